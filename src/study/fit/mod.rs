//! Fits an empirical formula or a network to a table, and judges it.

pub mod columns;
mod physics;
pub mod shape;

use crate::empirical::formula_fit::Objective;
use crate::empirical::formulas::ModelKind;
use crate::empirical::network;
use crate::empirical::observations::{Observations, Variable};
use crate::empirical::recipe::{Fit, Recipe};
use crate::error::{Error, Result};
use crate::fitting::folds::split;
use crate::fitting::search::{Method, Tuning};
use crate::job::Job;
use crate::material::library::pinned::Pinned;
use crate::numeric::error_record::{ErrorRecord, Errors};
use crate::study::shared::measured_holes;
use crate::study::shared::model_inputs::Cases;
use crate::study::shared::omitted_variables;
use crate::study::shared::predicted_rows::{Predictions, Series};
use crate::study::shared::reference_formulas::kienzle_constants;
use crate::study::shared::training_overlap;
use crate::study::{Context, folds};
use crate::table::{Column, Role, Table};
use crate::training_rows::{Measurements, TrainingRows};
use crate::units::display::{counted, short_name, significant};
use crate::warning::{Code, Warning};
use columns::Columns;
use ndarray::Array2;
use shape::Shape;
use std::sync::Arc;

/// Rows that are kept out of a fit, to test it.
#[derive(Clone, Copy, Debug)]
pub enum Holdout {
    Rows(usize),
    /// From 0 to 1.
    Share(f64),
}

impl From<f64> for Holdout {
    fn from(amount: f64) -> Self {
        if amount < 1.0 { Self::Share(amount) } else { Self::Rows(amount as usize) }
    }
}

impl Holdout {
    fn of(self, rows: usize) -> Result<usize> {
        let (count, shown) = match self {
            Self::Rows(count) => (count, count.to_string()),
            Self::Share(share) => {
                ((share * rows as f64).round() as usize, format!("{}%", significant(100.0 * share, 6)))
            }
        };
        Some(count).filter(|count| (1..rows).contains(count)).ok_or_else(|| {
            Error::input(format!("--holdout {shown} does not part {rows} rows in two"))
                .fix("give a number of rows such as 15, or a share such as 20%")
        })
    }
}

#[derive(Clone)]
pub struct Request {
    pub table: Arc<Table>,
    pub kind: ModelKind,
    /// Either may be empty, for the usual ones.
    pub targets: Vec<String>,
    pub inputs: Vec<String>,
    /// `rows`, or the column by which to cross-validate.
    pub leave_out: Option<String>,
    pub holdout: Option<Holdout>,
    pub objective: Option<Objective>,
    /// It gives the inputs that the table lacks, and the material's `kc11` and `mc`.
    pub job: Option<Job>,
    /// Whether a network learns only the ratio of the measured load to the job's simulation.
    pub is_residual: bool,
    pub tuning: Tuning,
    pub network: network::Settings,
}

/// How a set of predictions stands to the rows that the fit saw.
#[derive(Clone, Debug, PartialEq)]
pub enum Trial {
    InSample,
    HeldOut,
    /// With how the rows were left out.
    CrossValidated(String),
}

pub struct Report {
    pub request: Request,
    pub fit: Fit,
    /// The rows that it was fitted to.
    pub training: Observations,
    pub errors: Vec<(Trial, Errors)>,
    /// One model for each of `errors`.
    pub predictions: Predictions,
    pub shape: Option<Shape>,
    pub warnings: Vec<Warning>,
}

impl Request {
    pub fn new(table: Arc<Table>, kind: ModelKind) -> Self {
        Self {
            table,
            kind,
            targets: Vec::new(),
            inputs: Vec::new(),
            leave_out: None,
            holdout: None,
            objective: None,
            job: None,
            is_residual: false,
            tuning: Tuning::default(),
            network: network::Settings::default(),
        }
    }

    fn recipe(&self, job: Option<&Job>, context: &Context) -> Result<Recipe> {
        let search = self.tuning.search(Method::Ga, &context.monitor);
        let misplaced = match () {
            _ if self.is_residual && !self.kind.is_network() => {
                Some(("--residual-of is for the networks", "add --model oll or --model bp"))
            }
            _ if self.kind.is_network() && (self.tuning.method.is_some() || self.objective.is_some()) => {
                Some(("a network has its own training", "leave out --method and --objective"))
            }
            _ if search.method == Method::Lsq && self.objective == Some(Objective::Mape) => {
                Some(("least squares cannot minimise the mean absolute percentage error", "use --method ga, pso or sa"))
            }
            _ => None,
        };
        misplaced.map_or(Ok(()), |(cause, fix)| Err(Error::input(cause).fix(fix)))?;
        let mut recipe = Recipe { objective: self.objective, network: self.network, ..Recipe::new(self.kind, search) };
        recipe.residual_of = job.filter(|_| self.is_residual).map(|job| job.spec.clone());
        if let Some(given) = job
            .and_then(|job| kienzle_constants(job.spec.material.as_ref()?))
            .filter(|_| recipe.given.contains_key("kc11"))
        {
            recipe.given = given;
        }
        Ok(recipe)
    }

    /// The recipe and the numbers to fit, with `job` in place of the request's.
    fn prepare(
        &self,
        job: Option<&Job>,
        context: &Context,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Recipe, Observations, Measurements)> {
        let (table, recipe) = (&*self.table, self.recipe(job, context)?);
        let plans = job.map(|job| measured_holes::plans(job, table)).transpose()?;
        warnings.extend(job.into_iter().flat_map(|job| measured_holes::void_overrides(job, table)));
        let cases = Cases { table: Some(table), plans: plans.as_deref() };
        let data =
            Columns { table, cases, targets: &self.targets, inputs: &self.inputs }.observations(&recipe, warnings)?;
        let measured = training_overlap::measurements(cases, &Series::all(&data.targets, &data.y));
        Ok((recipe, data, measured))
    }
}

pub fn fit(request: Request, context: &Context) -> Result<Report> {
    let (table, seed, mut warnings) = (&request.table, request.tuning.seed, Vec::new());
    if !request.kind.is_network() && request.network != network::Settings::default() {
        warnings.push(
            Code::OptionHasNoEffect
                .warn(format!("the options of a network have no effect on the {} model", request.kind.name())),
        );
    }
    let (recipe, data, measured) = request.prepare(request.job.as_ref(), context, &mut warnings)?;
    let folds = request.leave_out.as_ref().map(|by| folds(table, by, seed)).transpose()?;
    let (trained, held) = split(data.len(), request.holdout.map_or(Ok(0), |holdout| holdout.of(data.len()))?, seed);
    let (training, in_table) = (data.subset(&trained), |error: Error| error.within(&table.name));

    context.monitor.expect(1);
    let mut fit = recipe.fit(&training).map_err(in_table)?;
    context.monitor.advance(1)?;
    fit.model.source = format!(
        "Fitted to {} of {}: {}, seed {seed}.",
        counted(trained.len(), "row"),
        short_name(&table.file),
        fit.method
    );
    if let Some(job) = &recipe.residual_of {
        fit.model.pinned = Pinned::of(table.specs(job)?.iter().flat_map(|spec| spec.materials()));
    }
    fit.model.seen = TrainingRows::of(measured.memory(&trained));
    fit.model.held = Columns { table, cases: Cases { table: Some(table), plans: None }, targets: &[], inputs: &[] }
        .held(&data.inputs);
    warnings.extend(physics::warnings(&fit.model, &training));
    let job = request.job.as_ref().filter(|_| request.is_residual || recipe.given != request.kind.given());
    job.iter()
        .filter(|_| !request.is_residual)
        .for_each(|job| fit.model.seen.inherit(&training_overlap::seen_by(&job.spec)));
    let predict = |fit: &Fit, data: &Observations| fit.model.predict(data.x.view(), data.simulated.as_ref());
    let mut trials = vec![(Trial::InSample, only(&predict(&fit, &data)?, &trained))];

    // Rows that are left out must be new to the job's material too.
    let is_tested = folds.is_some() || !held.is_empty();
    let earlier =
        job.filter(|_| is_tested).map(|job| training_overlap::job_before(&job.spec, &measured)).transpose()?.flatten();
    let unsure = job.filter(|_| is_tested && earlier.is_none());
    warnings.extend(unsure.and_then(|job| {
        training_overlap::warn_if_partial("the job's material", &training_overlap::seen_by(&job.spec))
    }));
    let twin =
        earlier.map(|spec| request.prepare(Some(&Job::of(spec, Vec::new())), context, &mut Vec::new())).transpose()?;
    warnings.extend(twin.as_ref().map(|_| {
        Code::EarlierPriorUsed
            .warn("the job's material has seen these rows, so rows are left out of fits that take its earlier prior")
    }));
    let (test_recipe, test_data) = twin.as_ref().map_or((&recipe, &data), |(recipe, data, _)| (recipe, data));
    if !held.is_empty() {
        let twin_fit =
            twin.as_ref().map(|_| test_recipe.fit(&test_data.subset(&trained))).transpose().map_err(in_table)?;
        trials.push((Trial::HeldOut, only(&predict(twin_fit.as_ref().unwrap_or(&fit), test_data)?, &held)));
    }
    if let Some(folds) = folds {
        let left_out = test_recipe.cross_validate(test_data, &folds).map_err(in_table)?;
        trials.push((Trial::CrossValidated(folds.description), left_out));
    }
    let model = |(trial, predicted): &(Trial, Array2<f64>)| {
        (
            trial.name().to_owned(),
            Series::all(&data.targets, predicted).into_iter().map(|series| series.values).collect(),
        )
    };
    let predictions = Predictions {
        inputs: Series::all(&data.inputs, &data.x),
        measured: Series::all(&data.targets, &data.y),
        models: trials.iter().map(model).collect(),
    };
    let is_used = |column: &Column| {
        omitted_variables::is_among(table, column, &predictions)
            || (request.is_residual && matches!(column.role, Role::Key(_)))
    };
    warnings.extend(omitted_variables::warnings(table, &predictions, &is_used));
    Ok(Report {
        predictions,
        errors: trials.into_iter().map(|(trial, predicted)| (trial, errors(&data, &predicted))).collect(),
        shape: context.with_curves.then(|| Shape::new(&fit.model, &training)).flatten(),
        request,
        fit,
        training,
        warnings,
    })
}

impl Trial {
    pub fn name(&self) -> &'static str {
        match self {
            Self::InSample => "in-sample",
            Self::HeldOut => "held out",
            Self::CrossValidated(_) => "cross-validated",
        }
    }
}

/// With NaN in all other rows.
fn only(predicted: &Array2<f64>, rows: &[usize]) -> Array2<f64> {
    let mut part = Array2::from_elem(predicted.dim(), f64::NAN);
    rows.iter().for_each(|row| part.row_mut(*row).assign(&predicted.row(*row)));
    part
}

fn errors(data: &Observations, predicted: &Array2<f64>) -> Errors {
    let of_target = |(index, target): (usize, &Variable)| {
        Some((target.name.clone(), ErrorRecord::new(predicted.column(index), data.y.column(index))?))
    };
    data.targets.iter().enumerate().filter_map(of_target).collect()
}
