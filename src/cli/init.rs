//! `drillforce init`

use super::Delivery;
use crate::error::Result;
use crate::output::document::Outcome;

use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write; one that exists is never overwritten
    #[arg(default_value = "drill.toml")]
    file: PathBuf,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        delivery.writer().create(&self.file, include_str!("template.toml"))?;
        let mut outcome = Outcome { saved: vec![self.file.clone()], ..Outcome::default() };
        outcome.text(format!("Edit the job, and then: drillforce run {}", self.file.display()));
        delivery.deliver(outcome, None)
    }
}
