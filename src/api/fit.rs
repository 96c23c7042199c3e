//! An empirical model, from a table.

use super::shared::{RunOptions, checked, is_positive, progress_method, report, require, search_methods, units_method};
use super::{Accuracy, Job, Model, Table};
use crate::empirical::formula_fit::Objective;
use crate::empirical::formulas::ModelKind;
use crate::empirical::network::{self, MOST_HIDDEN, Scaling};
use crate::error::Error;
use crate::fitting::search::Tuning;
use crate::output::summary;
use crate::study;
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
    objective: Option<Objective>,
    network: network::Settings,
    job: Option<Job>,
    is_residual: bool,
    tuning: Tuning,
    options: RunOptions,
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
            objective: None,
            network: network::Settings::default(),
            job: None,
            is_residual: false,
            tuning: Tuning::default(),
            options: RunOptions::default(),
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

    /// The same for a share of the rows, between 0 and 1.
    pub fn hold_out_share(self, share: f64) -> Self {
        Self { holdout: Some(Holdout::Share(share)), ..self }
    }

    /// Chooses what the fit of a formula minimises.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective: Some(objective), ..self }
    }

    /// The number of a network's hidden units, from 1 to 64.
    pub fn hidden_units(mut self, count: usize) -> Self {
        self.network.hidden = count;
        self
    }

    /// Chooses how a network scales its values.
    pub fn scaling(mut self, scaling: Scaling) -> Self {
        self.network.scaling = scaling;
        self
    }

    /// The penalty on a network's squared weights. By default it is the data's variance about a straight line.
    pub fn decay(mut self, decay: f64) -> Self {
        self.network.decay = Some(decay);
        self
    }

    /// The first step size of back-propagation.
    pub fn learning_rate(mut self, rate: f64) -> Self {
        self.network.learning_rate = rate;
        self
    }

    search_methods!();
    units_method!();
    progress_method!();

    /// Runs the fit.
    pub fn run(&self) -> Result<FitReport, Error> {
        let network::Settings { hidden, decay, learning_rate, .. } = self.network;
        require(
            (1..=MOST_HIDDEN).contains(&hidden),
            "the number of hidden units is out of range",
            &format!("give 1 to {MOST_HIDDEN}"),
        )?;
        require(decay.is_none_or(is_positive), "the decay is not a positive number", "give one such as 0.001")?;
        require(is_positive(learning_rate), "the learning rate is not a positive number", "give one such as 0.05")?;
        let context = self.options.context();
        let request = Request {
            targets: self.targets.clone(),
            inputs: self.inputs.clone(),
            leave_out: self.leave_out.clone(),
            holdout: self.holdout,
            job: self.job.as_ref().map(|job| job.0.job.clone()),
            is_residual: self.is_residual,
            tuning: checked(self.tuning)?,
            objective: self.objective,
            network: self.network,
            ..Request::new(self.table.holes(self.job.as_ref(), &context)?, self.kind)
        };
        FitReport::new(study::fit(request, &context)?, &self.options, Vec::new())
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
