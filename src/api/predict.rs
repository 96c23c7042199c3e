//! A model applied to a table.

use super::shared::{RunOptions, progress_method, report, units_method};
use super::{Accuracy, Job, Model, Table};
use crate::error::Error;
use crate::output::summary;
use crate::study;
use crate::study::prediction::{self, Request};

/// Applies a model to the rows of a table.
///
/// ```
/// use drillforce::{Fit, ModelKind, Predict, Table};
///
/// let holes = Table::from_path("configs/measurements/c15-novi-sad.csv")?;
/// let model = Fit::new(&holes.clone().filter("diameter<=12"), ModelKind::PowerLaw).run()?.model();
/// let report = Predict::new(&model, &holes).run()?;
/// assert!(report.values("thrust").unwrap().iter().all(|thrust| *thrust > 500.0));
/// assert!(report.unseen_accuracy("thrust").unwrap().rows < report.accuracy("thrust").unwrap().rows);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Predict {
    model: Model,
    table: Table,
    job: Option<Job>,
    options: RunOptions,
}

impl Predict {
    /// The table has the model's inputs, and may have measured values of its targets.
    pub fn new(model: &Model, table: &Table) -> Self {
        Self { model: model.clone(), table: table.clone(), job: None, options: RunOptions::default() }
    }

    /// Takes from a job the inputs that the table lacks.
    pub fn job(self, job: &Job) -> Self {
        Self { job: Some(job.clone()), ..self }
    }

    units_method!();
    progress_method!();

    /// Runs the model.
    pub fn run(&self) -> Result<PredictReport, Error> {
        let request = Request {
            model: self.model.0.clone(),
            table: self.table.holes(self.job.as_ref(), &self.options.context())?,
            job: self.job.as_ref().map(|job| job.0.job.clone()),
        };
        PredictReport::new(study::predict(request)?, &self.options, Vec::new())
    }
}

report! {
    /// The result of [`Predict`]. A target goes by its name without a unit, such as `"thrust"`.
    PredictReport(prediction::Report), summary::prediction::outcome
}

impl PredictReport {
    /// A target's value for each row: thrust in N, and torque in N·m.
    pub fn values(&self, target: &str) -> Option<&[f64]> {
        let predictions = &self.report.predictions;
        let place = predictions.measured.iter().position(|series| series.variable.name == target)?;
        predictions.models.first().map(|(_, values)| &values[place][..])
    }

    /// Over every measured row.
    pub fn accuracy(&self, target: &str) -> Option<Accuracy> {
        Accuracy::of(&self.report.errors, target)
    }

    /// Over the measured rows that the model was not fitted to.
    pub fn unseen_accuracy(&self, target: &str) -> Option<Accuracy> {
        Accuracy::of(&self.report.unseen_errors, target)
    }
}
