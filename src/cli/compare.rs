//! `drillforce compare`

use super::Delivery;
use super::options::{ChannelArgs, Overrides, TableArgs};
use crate::api::binding::Each;
use crate::api::{Compare, Model, Recording, USUAL_SEED};
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A job file
    job: PathBuf,
    /// A table of measured holes; its columns override the job row by row
    table: Option<PathBuf>,
    /// A model file to add; may be repeated
    #[arg(long = "with", value_name = "MODEL_FILE")]
    models: Vec<PathBuf>,
    /// Show only the models with these names
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    only: Vec<String>,
    /// How fitted models are cross-validated
    #[arg(long, value_name = "rows|COLUMN", default_value = "rows")]
    cv: String,
    /// Lay this recording of the job's hole over the simulated history
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table", "models", "only"])]
    signal: Option<PathBuf>,
    /// The seed of the models that are fitted here
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    seed: u64,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: ChannelArgs,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let reader = &delivery.reader;
        let job = self.overrides.read(reader, &self.job)?;
        let models: Vec<Model> = self.models.iter().map(|path| Model::read(reader, path)).collect::<Result<_>>()?;
        let channels = self.channels.channels();
        let comparison = match (&self.table, &self.signal) {
            (Some(path), _) => Compare::holes(&job, &self.tables.read(reader, path)?.channels(&channels)),
            (None, Some(path)) => Compare::recording(&job, &Recording::read(reader, path, &channels)?),
            (None, None) => Compare::new(&job),
        };
        let folder = delivery.folder(job.name(), "compare", None)?;
        let report = comparison
            .each(&models, Compare::with)
            .each(self.only.iter().map(String::as_str), Compare::only)
            .cross_validate(&self.cv)
            .seed(self.seed)
            .run_options(delivery.run_options())
            .run()?;
        let mut outcome = report.into_outcome();
        outcome.warn(self.tables.unused(self.table.is_some(), "no table is given"));
        if self.table.is_none() && self.signal.is_none() {
            outcome.warn(channels.without_effect());
        }
        delivery.deliver(outcome, folder)
    }
}
