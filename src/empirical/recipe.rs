//! How to fit a model: its kind and the settings of its optimiser.

use super::formula_fit::{self, Objective};
use super::formulas::{Given, ModelKind};
use super::model::{Model, Target};
use super::network::{Network, Settings};
use super::observations::{Observations, Variable};
use crate::error::Result;
use crate::fitting::folds::Folds;
use crate::fitting::search::{Found, Method, Search};
use crate::job::spec::Spec;
use crate::numeric::parallel;
use ndarray::Array2;

#[derive(Clone, Debug)]
pub struct Recipe {
    pub kind: ModelKind,
    pub given: Given,
    pub search: Search,
    /// `None` for the method's usual one.
    pub objective: Option<Objective>,
    pub network: Settings,
    pub residual_of: Option<Spec>,
}

pub struct Fit {
    pub model: Model,
    /// One for each target of a formula, or one for a network.
    pub searches: Vec<Found>,
    /// Such as `genetic algorithm, minimising the mean absolute percentage error`.
    pub method: String,
}

impl Recipe {
    pub fn new(kind: ModelKind, search: Search) -> Self {
        Self { kind, given: kind.given(), search, objective: None, network: Settings::default(), residual_of: None }
    }

    /// The recipe that would make `model` again from other rows.
    pub fn of(model: &Model, search: &Search) -> Self {
        Self {
            given: model.given.clone(),
            objective: model.objective,
            network: model.network.as_ref().map(Network::settings).unwrap_or_default(),
            residual_of: model.residual_of.clone(),
            ..Self::new(model.kind, Search { method: model.method.unwrap_or(Method::Ga), ..search.clone() })
        }
    }

    pub fn fit(&self, data: &Observations) -> Result<Fit> {
        let target = |variable: &Variable| Target { variable: variable.clone(), constants: Vec::new() };
        let mut model = Model {
            held: Vec::new(),
            name: self.kind.name().to_owned() + if self.residual_of.is_some() { " residual" } else { "" },
            kind: self.kind,
            source: String::new(),
            method: (!self.kind.is_network()).then_some(self.search.method),
            inputs: data.ranged_inputs(),
            targets: data.targets.iter().map(target).collect(),
            given: self.given.clone(),
            objective: self.objective,
            seen: Default::default(),
            network: None,
            residual_of: self.residual_of.clone(),
            pinned: Default::default(),
        };
        if self.kind.is_network() {
            let (network, found) = Network::train(self.kind, data, &self.network, &self.search)?;
            let method = network.describe(self.kind);
            return Ok(Fit { model: Model { network: Some(network), ..model }, searches: vec![found], method });
        }
        let objective =
            self.objective.unwrap_or(Objective::usual(self.search.method, &model.formula(&model.targets[0])?.shape()));
        let fit = |index: usize| {
            formula_fit::fit(&*model.formula(&model.targets[index])?, data, index, &self.search, objective)
        };
        let fits = parallel::map(model.targets.len(), fit);
        let (constants, searches): (Vec<_>, _) = fits.into_iter().collect::<Result<Vec<_>>>()?.into_iter().unzip();
        model.targets.iter_mut().zip(constants).for_each(|(target, constants)| target.constants = constants);
        Ok(Fit {
            model,
            searches,
            method: format!("{}, minimising the {}", self.search.method.description(), objective.description()),
        })
    }

    /// Each row as predicted by a fit that did not see it, laid out as `data.y`.
    pub fn cross_validate(&self, data: &Observations, folds: &Folds) -> Result<Array2<f64>> {
        let rows = folds.predictions(&self.search.monitor, |training, left_out| {
            let left_out = data.subset(left_out);
            let predicted =
                self.fit(&data.subset(training))?.model.predict(left_out.x.view(), left_out.simulated.as_ref())?;
            Ok(predicted.rows().into_iter().map(|row| row.to_vec()).collect())
        })?;
        Ok(Array2::from_shape_fn(data.y.dim(), |(row, target)| rows[row][target]))
    }
}
