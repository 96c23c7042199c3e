//! `fit` for library users.

use super::shared::{ProgressHook, progress_method, report, search_methods};
use super::{Accuracy, Job, Model, Table};
use crate::empirical::formulas::ModelKind;
use crate::error::Error;
use crate::fitting::search::Tuning;
use crate::output::summary;
use crate::study::fit::{self, Holdout, Request, Trial};

/// Fits an empirical formula or a network to a table.
///
/// ```
/// use drillforce::{Fit, ModelKind, Table};
///
/// let holes = Table::from_path("configs/measurements/c15-novi-sad.csv")?;
/// let report = Fit::new(&holes, ModelKind::PowerLaw).cross_validate("rows").run()?;
/// let (seen, unseen) = (report.in_sample("torque").unwrap(), report.cross_validated("torque").unwrap());
/// assert!(seen.mape_percent < unseen.mape_percent);
/// println!("{}", report.model().to_toml()?);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fit {
    table: Table,
    kind: ModelKind,
    targets: Vec<String>,
    inputs: Vec<String>,
    leave_out: Option<String>,
    pub(super) holdout: Option<Holdout>,
    job: Option<Job>,
    is_residual: bool,
    tuning: Tuning,
    progress_hook: ProgressHook,
}

impl Fit {
    /// By default the targets are the measured loads, and the inputs the keys that vary.
    pub fn new(table: &Table, kind: ModelKind) -> Self {
        Self {
            table: table.clone(),
            kind,
            targets: Vec::new(),
            inputs: Vec::new(),
            leave_out: None,
            holdout: None,
            job: None,
            is_residual: false,
            tuning: Tuning::default(),
            progress_hook: ProgressHook::default(),
        }
    }

    /// Adds a column to predict.
    pub fn target(mut self, column: &str) -> Self {
        self.targets.push(column.to_owned());
        self
    }

    /// Adds a column to predict from.
    pub fn input(mut self, column: &str) -> Self {
        self.inputs.push(column.to_owned());
        self
    }

    /// Takes from a job the inputs that the table lacks.
    pub fn job(self, job: &Job) -> Self {
        Self { job: Some(job.clone()), is_residual: false, ..self }
    }

    /// Has a network learn only the ratio of the measured loads to this job's simulation.
    pub fn residual_of(self, job: &Job) -> Self {
        Self { job: Some(job.clone()), is_residual: true, ..self }
    }

    /// Cross-validates by leaving out `"rows"`, or in turn each value of the column of this name.
    pub fn cross_validate(mut self, by: &str) -> Self {
        self.leave_out = Some(by.to_owned());
        self
    }

    /// Keeps this many rows, chosen by the seed, out of the fit, and tests on them.
    pub fn hold_out(self, rows: usize) -> Self {
        Self { holdout: (rows > 0).then_some(Holdout::Rows(rows)), ..self }
    }

    search_methods!();
    progress_method!();

    /// Runs the fit.
    pub fn run(&self) -> Result<FitReport, Error> {
        let request = Request {
            targets: self.targets.clone(),
            inputs: self.inputs.clone(),
            leave_out: self.leave_out.clone(),
            holdout: self.holdout,
            job: self.job.as_ref().map(|job| job.0.job.clone()),
            is_residual: self.is_residual,
            tuning: self.tuning,
            ..Request::new(self.table.holes(self.job.as_ref())?, self.kind)
        };
        FitReport::new(fit::fit(request, &self.progress_hook.context())?)
    }
}

report! {
    /// The result of [`Fit`]. A target goes by its name without a unit, such as `"thrust"`.
    FitReport(fit::Report), summary::fit::outcome
}

impl FitReport {
    /// The fitted model, named after its kind.
    pub fn model(&self) -> Model {
        Model(self.report.fit.model.clone()).named(self.report.request.kind.name())
    }

    /// On the rows that it was fitted to.
    pub fn in_sample(&self, target: &str) -> Option<Accuracy> {
        self.accuracy(target, |trial| *trial == Trial::InSample)
    }

    /// On the rows of [`Fit::hold_out`].
    pub fn held_out(&self, target: &str) -> Option<Accuracy> {
        self.accuracy(target, |trial| *trial == Trial::HeldOut)
    }

    /// On the rows that [`Fit::cross_validate`] left out in turn.
    pub fn cross_validated(&self, target: &str) -> Option<Accuracy> {
        self.accuracy(target, |trial| matches!(trial, Trial::CrossValidated(_)))
    }

    fn accuracy(&self, target: &str, is_wanted: fn(&Trial) -> bool) -> Option<Accuracy> {
        self.report
            .errors
            .iter()
            .find(|(trial, _)| is_wanted(trial))
            .and_then(|(_, errors)| Accuracy::of(errors, target))
    }
}
