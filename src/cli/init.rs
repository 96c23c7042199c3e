//! `drillforce init`

use super::Delivery;
use super::options::choice;
use crate::api::Preset;
use crate::error::Result;
use crate::output::document::Outcome;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write; one that exists is never overwritten
    #[arg(default_value = "drill.toml")]
    file: PathBuf,
    /// The kind of drill to start from
    #[arg(long, default_value = "jobber", value_parser = choice::<Preset>(), ignore_case = true)]
    preset: Preset,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        delivery.writer().create(&self.file, self.preset.to_toml())?;
        let mut outcome = Outcome { saved: vec![self.file.clone()], ..Outcome::default() };
        outcome.text(format!("Edit the job, and then: drillforce run {}", self.file.display()));
        delivery.deliver(outcome, None)
    }
}
