//! `drillforce validate`

use super::Delivery;
use crate::api::Validate;
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Save the library's constants as the fit gives them now; the build takes them from configs/materials/fitted.toml
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let folder = delivery.folder("validation", "", self.save.as_deref())?;
        let report = Validate::new().run_options(delivery.run_options()).run()?;
        let saved = delivery.save(self.save.as_deref(), || report.fitted_toml())?;
        let mut outcome = report.into_outcome();
        outcome.saved.extend(saved);
        delivery.deliver(outcome, folder)
    }
}
