//! `drillforce signal`

use super::Delivery;
use super::options::ChannelArgs;
use crate::error::Result;
use crate::input::reader::stem;
use crate::input::sweep_spec;
use crate::output::summary;
use crate::study::signal;
use crate::study::signal::Request;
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
        let (reader, channels) = (&delivery.reader, self.channels.channels());
        let keys = sweep_spec::flagged("--set", &self.keys, reader)?;
        let folder = delivery.folder(&stem(&self.files[0]), "signal", self.table.as_deref())?;
        let mut recordings = self.channels.read(reader, &self.files)?;
        let report = signal(Request { recordings: &mut recordings, channels, keys }, &delivery.context())?;
        let mut outcome = summary::recording::outcome(&report, delivery.style());
        delivery.save(&mut outcome, self.table.as_deref(), || Ok(summary::recording::holes_csv(&report)))?;
        delivery.deliver(outcome, folder)
    }
}
