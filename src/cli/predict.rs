//! `drillforce predict`

use super::Delivery;
use super::options::{ChannelArgs, Overrides, TableArgs};
use crate::error::Result;
use crate::input::model_file;
use crate::input::reader::stem;
use crate::output::summary;
use crate::study::predict;
use crate::study::prediction::Request;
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
        let (model, job) =
            (model_file::read(reader, &self.model)?, self.overrides.read_if_given(reader, self.job.as_deref())?);
        let table = self.tables.read(reader, &self.table, job.as_ref(), Some(&self.channels))?;
        let folder = delivery.folder(&stem(&self.table), "predict", None)?;
        let report = predict(Request { model, table, job })?;
        delivery.deliver(summary::prediction::outcome(&report, delivery.style())?, folder)
    }
}
