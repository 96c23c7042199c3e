//! A fitted or published model, ready to predict.

use super::formula_fit::Objective;
use super::formulas::{Formula, Given, ModelKind};
use super::network::Network;
use super::observations::Variable;
use crate::error::Result;
use crate::fitting::search::Method;
use crate::job::spec::Spec;
use crate::material::library::pinned::Pinned;
use crate::training_rows::TrainingRows;
use crate::units::display::{UnitSystem, labelled, significant, slug};
use ndarray::{Array2, ArrayView2};

#[derive(Clone, Debug)]
pub struct Target {
    pub variable: Variable,
    /// In the order of the formula's; empty for a network.
    pub constants: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub name: String,
    pub kind: ModelKind,
    /// Where its constants come from, and any caveat.
    pub source: String,
    /// How it was fitted, so that a comparison can fit it again.
    pub method: Option<Method>,
    pub objective: Option<Objective>,
    pub inputs: Vec<Variable>,
    /// Keys that had one value in its data, which is their range. It knows nothing of any other.
    pub held: Vec<Variable>,
    pub targets: Vec<Target>,
    pub given: Given,
    pub network: Option<Network>,
    /// The job whose simulation a residual network corrects.
    pub residual_of: Option<Spec>,
    /// The materials that a table's rows may name in place of that job's.
    pub pinned: Pinned,
    /// Its own rows first, and then those of a material from which it took constants.
    pub seen: TrainingRows,
}

impl Model {
    pub fn formula(&self, target: &Target) -> Result<Box<dyn Formula>> {
        self.kind.formula(&self.inputs, &target.variable.name, &self.given)
    }

    /// By row and target. A residual model needs the `simulated` loads of the same rows.
    pub fn predict(&self, x: ArrayView2<f64>, simulated: Option<&Array2<f64>>) -> Result<Array2<f64>> {
        if let Some(network) = &self.network {
            return Ok(match simulated {
                Some(simulated) => simulated * network.faded(x),
                None => network.predict(x),
            });
        }
        let formulas = self.targets.iter().map(|target| self.formula(target)).collect::<Result<Vec<_>>>()?;
        Ok(Array2::from_shape_fn((x.nrows(), formulas.len()), |(row, target)| {
            formulas[target].predict(&self.targets[target].constants, &x.row(row).to_vec())
        }))
    }

    /// How many numbers were fitted, for all targets together.
    pub fn constant_count(&self) -> usize {
        self.network.as_ref().map_or(0, Network::weight_count)
            + self.targets.iter().map(|target| target.constants.len()).sum::<usize>()
    }

    pub fn target(&self, name: &str) -> Option<usize> {
        self.targets.iter().position(|target| target.variable.name == name)
    }

    /// Such as `thrust (N) = 525.5 * diameter^1.08 * feed^0.654`. An input that held its default stands as that number.
    pub fn equation(&self, target: &Target, units: UnitSystem) -> Result<String> {
        let held = |input: &Variable| input.default.filter(|default| input.range == Some([*default; 2]));
        let sizes =
            Vec::from_iter(self.inputs.iter().map(|input| held(input).map_or(input.shown_unit(units).1, |_| 1.0)));
        let (formula, (symbol, size)) = (self.formula(target)?, target.variable.shown_unit(units));
        let mut constants = target.constants.clone();
        // A power law's factor takes in the change of units. The other forms have constants that are tied to theirs.
        let is_folded = self.kind == ModelKind::PowerLaw && units == UnitSystem::Inch;
        if is_folded {
            constants[0] = formula.predict(&constants, &sizes) / size;
        }
        let input = |(input, size): (&Variable, &f64)| match held(input) {
            Some(default) => significant(default, 7),
            None if is_folded || *size == 1.0 => slug(&input.name),
            None => format!("({} * {})", significant(*size, 7), slug(&input.name)),
        };
        let constants = Vec::from_iter(constants.iter().map(|constant| significant(*constant, 7)));
        let value = formula.equation(&constants, &Vec::from_iter(self.inputs.iter().zip(&sizes).map(input)));
        let value = if is_folded || size == 1.0 { value } else { format!("({value}) / {}", significant(size, 7)) };
        Ok(format!("{} = {value}", labelled(&target.variable.name, symbol)))
    }
}
