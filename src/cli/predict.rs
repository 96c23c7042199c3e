//! `drillforce predict`

use super::Delivery;
use super::options::{ChannelArgs, Overrides, TableArgs};
use crate::api::binding::Each;
use crate::api::{Model, Predict};
use crate::error::Result;
use crate::input::reader::stem;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A model file, as `fit --save` writes it
    model: PathBuf,
    /// A table of the model's inputs; if it has the targets too, the errors are given
    table: PathBuf,
    /// A job that gives the inputs which the table lacks
    #[arg(long)]
    job: Option<PathBuf>,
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
        let model = Model::read(reader, &self.model)?;
        let job = self.overrides.read_if_given(reader, self.job.as_deref())?;
        let table = self.tables.read(reader, &self.table)?.channels(&self.channels.channels());
        let folder = delivery.folder(&stem(&self.table), "predict", None)?;
        let report = Predict::new(&model, &table).each(&job, Predict::job).run_options(delivery.run_options()).run()?;
        delivery.deliver(report.into_outcome(), folder)
    }
}
