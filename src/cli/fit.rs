//! `drillforce fit`

use super::Delivery;
use super::options::{ChannelArgs, Overrides, SearchArgs, TableArgs, choice, tuned};
use crate::api::binding::Each;
use crate::api::{Fit, Holdout, MOST_HIDDEN, ModelKind, NetworkSettings, Objective, Scaling};
use crate::error::Result;
use crate::input::reader::stem;
use crate::units::number::positive;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A CSV, TSV or xlsx table
    table: PathBuf,
    /// The form of the model
    #[arg(long, value_parser = choice::<ModelKind>(), ignore_case = true, default_value = "power-law")]
    model: ModelKind,
    /// A column to fit; may be repeated [default: thrust and torque]
    #[arg(long = "target", value_name = "COLUMN")]
    targets: Vec<String>,
    /// The input columns [default: the model's own, or the job keys that vary]
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    inputs: Vec<String>,
    /// Cross-validate, leaving out one row or one value of a column at a time
    #[arg(long, value_name = "rows|COLUMN")]
    cv: Option<String>,
    /// Keep this many rows, or this share such as 20%, out of the fit to test it
    #[arg(long, value_name = "N|SHARE", value_parser = holdout)]
    holdout: Option<Holdout>,
    /// What to minimise [default: mape; with lsq, log for a product and rmse for a polynomial]
    #[arg(long, value_parser = choice::<Objective>())]
    objective: Option<Objective>,
    /// Save the model to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// A job that gives the inputs which the table lacks, and the material's kc11 and mc
    #[arg(long, conflicts_with = "residual_of")]
    job: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    network: NetworkArgs,
    /// Let a network learn only the ratio of the measured load to this job's simulation
    #[arg(long, value_name = "JOB", help_heading = "Networks")]
    residual_of: Option<PathBuf>,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: ChannelArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Networks")]
struct NetworkArgs {
    /// The number of hidden units
    #[arg(long, value_name = "N", default_value_t = NetworkSettings::default().hidden as u8, value_parser = clap::value_parser!(u8).range(1..=MOST_HIDDEN as i64))]
    hidden: u8,
    /// How values are scaled to 0..1
    #[arg(long, value_parser = choice::<Scaling>(), default_value = Scaling::default().name())]
    scaling: Scaling,
    /// The penalty on squared weights [default: the data's variance about a straight line]
    #[arg(long, value_name = "X", value_parser = positive)]
    decay: Option<f64>,
    /// The first step size of back-propagation
    #[arg(long, value_name = "X", value_parser = positive, default_value_t = NetworkSettings::default().learning_rate)]
    learning_rate: f64,
}

fn holdout(text: &str) -> Result<Holdout, String> {
    let read = match text.trim().strip_suffix('%') {
        Some(percent) => positive(percent).map(|percent| Holdout::Share(percent / 100.0)),
        None => positive(text).map(Holdout::from),
    };
    read.map_err(|_| "give a number of rows such as 15, or a share such as 20%".to_owned())
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let reader = &delivery.reader;
        let job = self.overrides.read_if_given(reader, self.residual_of.as_deref().or(self.job.as_deref()))?;
        let table = self.tables.read(reader, &self.table)?.channels(&self.channels.channels());
        let folder = delivery.folder(&stem(&self.table), "fit", self.save.as_deref())?;
        let report = tuned!(Fit::new(&table, self.model), self.search)
            .each(self.targets.iter().map(String::as_str), Fit::target)
            .each(self.inputs.iter().map(String::as_str), Fit::input)
            .each(self.cv.as_deref(), Fit::cross_validate)
            .each(self.holdout, |fit, holdout| match holdout {
                Holdout::Rows(rows) => fit.hold_out(rows),
                Holdout::Share(share) => fit.hold_out_share(share),
            })
            .each(self.objective, Fit::objective)
            .each(&job, if self.residual_of.is_some() { Fit::residual_of } else { Fit::job })
            .hidden_units(self.network.hidden.into())
            .scaling(self.network.scaling)
            .each(self.network.decay, Fit::decay)
            .learning_rate(self.network.learning_rate)
            .run_options(delivery.run_options())
            .run()?;
        let name = self.save.as_deref().map(stem).unwrap_or_default();
        let saved = delivery.save(self.save.as_deref(), || report.model().named(&name).to_toml())?;
        let mut outcome = report.into_outcome();
        outcome.saved.extend(saved);
        delivery.deliver(outcome, folder)
    }
}
