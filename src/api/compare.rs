//! The simulation beside its rivals.

use super::shared::{RunOptions, progress_method, report, units_method, without_effect};
use super::{Accuracy, Job, Loads, Model, Recording, Table};
use crate::error::Error;
use crate::numeric::error_record::Errors;
use crate::output::summary;
use crate::study;
use crate::study::comparison::{self, Against, Finding, Request};
use crate::units::ByLoad;

/// Sets the simulation beside the empirical models, and beside measurements if there are any.
///
/// ```
/// use drillforce::{Compare, Job, Table};
///
/// let job = Job::from_path("configs/drills/jobber-10mm-c15.toml")?;
/// let holes = Table::from_path("configs/measurements/c15-novi-sad.csv")?;
/// let report = Compare::holes(&job, &holes).run()?;
/// for contender in report.contenders() {
///     println!("{}: {:?}", contender.name(), contender.fair_accuracy("thrust"));
/// }
/// assert!(report.contenders()[0].fair_accuracy("thrust").unwrap().mape_percent < 5.0);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Compare {
    job: Job,
    holes: Option<Table>,
    recording: Option<Recording>,
    models: Vec<Model>,
    only: Vec<String>,
    leave_out: Option<String>,
    seed: Option<u64>,
    options: RunOptions,
}

impl Compare {
    /// Asks every model for the job's loads.
    pub fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            holes: None,
            recording: None,
            models: Vec::new(),
            only: Vec::new(),
            leave_out: None,
            seed: None,
            options: RunOptions::default(),
        }
    }

    /// Ranks the models by their errors on measured holes. The job gives the keys that the table lacks.
    pub fn holes(job: &Job, holes: &Table) -> Self {
        Self { holes: Some(holes.clone()), ..Self::new(job) }
    }

    /// Lays the simulated history over a recorded one. The figures are in [`CompareReport::to_json`].
    pub fn recording(job: &Job, recording: &Recording) -> Self {
        Self { recording: Some(recording.clone()), ..Self::new(job) }
    }

    /// Adds a model to the built-in ones.
    pub fn with(mut self, model: &Model) -> Self {
        self.models.push(model.clone());
        self
    }

    /// Keeps only the models whose names start with this, or with another that is given so.
    pub fn only(mut self, name: &str) -> Self {
        self.only.push(name.to_owned());
        self
    }

    /// Cross-validates by leaving out `"rows"`, or in turn each value of the column of this name.
    pub fn cross_validate(mut self, by: &str) -> Self {
        self.leave_out = Some(by.to_owned());
        self
    }

    /// Seeds the fits and the folds.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    units_method!();
    progress_method!();

    /// Runs the comparison.
    pub fn run(&self) -> Result<CompareReport, Error> {
        let context = self.options.context();
        let against = match (&self.holes, &self.recording) {
            (Some(holes), _) => Against::Holes(holes.holes(Some(&self.job), &context)?),
            (None, Some(recording)) => Against::Recording(recording.samples.clone(), recording.channels.clone()),
            (None, None) => Against::Nothing,
        };
        let mut request = Request::new(self.job.0.job.clone(), against);
        request.models = self.models.iter().map(|model| model.0.clone()).collect();
        request.only.clone_from(&self.only);
        let has_folds = self.leave_out.as_ref().is_some_and(|by| *by != request.leave_out);
        request.leave_out = self.leave_out.clone().unwrap_or(request.leave_out);
        request.seed = self.seed.unwrap_or(request.seed);
        let mut warnings = without_effect(&[("cv", has_folds && self.holes.is_none())], "no table is given");
        if self.recording.is_some() {
            let given = [("with", !self.models.is_empty()), ("only", !self.only.is_empty())];
            warnings.extend(without_effect(&given, "only the simulation is laid over a recording"));
        }
        CompareReport::new(study::compare(request, &context)?, &self.options, warnings)
    }
}

report! {
    /// The result of [`Compare`].
    CompareReport(comparison::Report), |report, style| Ok(summary::comparison::outcome(report, style))
}

/// One model of a comparison.
#[derive(Clone, Debug)]
pub struct Contender {
    name: String,
    loads: Vec<Loads>,
    errors: Errors,
    fair_errors: Errors,
}

impl Contender {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its loads for each row, or for the job alone. A load that it does not give is NaN.
    pub fn loads(&self) -> &[Loads] {
        &self.loads
    }

    /// Of `"thrust"` or `"torque"` over all rows, which is in-sample for a model that was fitted to them.
    pub fn accuracy(&self, load: &str) -> Option<Accuracy> {
        Accuracy::of(&self.errors, load)
    }

    /// On rows that it had not seen, by cross-validation if need be. The ranking goes by this.
    pub fn fair_accuracy(&self, load: &str) -> Option<Accuracy> {
        Accuracy::of(&self.fair_errors, load)
    }
}

impl CompareReport {
    /// The models; against holes, the best first.
    pub fn contenders(&self) -> Vec<Contender> {
        let unscored = |name: &str, loads: ByLoad<f64>| Contender {
            name: name.to_owned(),
            loads: vec![Loads::of(loads)],
            errors: Errors::new(),
            fair_errors: Errors::new(),
        };
        match &self.report.finding {
            Finding::SideBySide(opinions, _) => {
                opinions.iter().map(|opinion| unscored(&opinion.name, opinion.loads)).collect()
            }
            Finding::Overlaid(simulation, _) => {
                vec![unscored(
                    "simulation",
                    ByLoad { thrust: simulation.summary.thrust, torque: simulation.summary.torque },
                )]
            }
            Finding::Ranked(ranked) => ranked
                .entries
                .iter()
                .map(|entry| Contender {
                    name: entry.name.clone(),
                    loads: (0..ranked.table.len()).map(|row| Loads::of(entry.predicted.row(row))).collect(),
                    errors: entry.errors.clone(),
                    fair_errors: entry.fair_errors().cloned().unwrap_or_default(),
                })
                .collect(),
        }
    }
}
