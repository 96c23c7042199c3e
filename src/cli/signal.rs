//! `drillforce signal`

use super::Delivery;
use super::options::ChannelArgs;
use crate::api::Signal;
use crate::error::Result;
use crate::input::reader::stem;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// DynoWare, LabVIEW or DASYLab exports, TDMS or MATLAB files, or plain tables of time and loads
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A job key for the table of holes, with one value or one for each hole, as in feed=0.1,0.2; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUES")]
    keys: Vec<String>,
    /// Write the table of holes to this CSV file, as well as to the results folder
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    #[command(flatten)]
    channels: ChannelArgs,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let folder = delivery.folder(&stem(&self.files[0]), "signal", self.table.as_deref())?;
        let report = Signal::files(&self.files, &self.channels.channels())
            .keys("--set", &self.keys)
            .reader(&delivery.reader)
            .run_options(delivery.run_options())
            .run()?;
        let saved = delivery.save(self.table.as_deref(), || Ok(report.to_csv()))?;
        let mut outcome = report.into_outcome();
        outcome.saved.extend(saved);
        delivery.deliver(outcome, folder)
    }
}
