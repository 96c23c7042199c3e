//! `drillforce import`

use super::Delivery;
use super::options::Overrides;
use crate::api::Import;
use crate::error::Result;
use crate::input::reader::stem;
use crate::output::files;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A mesh (.stl, .obj, .ply), a Fusion 360 (.json, .tools) or HSMWorks (.hsmlib) library, or FreeCAD bits or a library (.fctb, .fctl)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let report = Import::new(&self.files)
            .change_all(&self.overrides.unset, &self.overrides.assignments)
            .reader(&delivery.reader)
            .run_options(delivery.run_options())
            .run()?;
        let folder =
            delivery.out.clone().unwrap_or_else(|| Path::new("results").join(files::slug(&stem(&self.files[0]))));
        let mut saved = if delivery.writes_results() { report.save(&folder)? } else { Vec::new() };
        // A library may hold thousands of drills, so a person is told only where they are.
        if !delivery.json {
            saved = vec![folder.join("")];
        }
        let results = report.is_drawn().then_some(folder);
        let mut outcome = report.into_outcome();
        outcome.saved = saved;
        delivery.deliver(outcome, results)
    }
}
