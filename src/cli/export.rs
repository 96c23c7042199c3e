//! `drillforce export`

use super::Delivery;
use super::options::Overrides;
use crate::api::Export;
use crate::error::Result;
use crate::output::files;
use crate::output::mesh_file::MeshFormat;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A job file
    job: PathBuf,
    /// The solid to write: .stl, .obj or .ply [default: results/<name>/drill.stl]
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let job = self.overrides.read(&delivery.reader, &self.job)?;
        let folder = delivery.out.clone().unwrap_or_else(|| Path::new("results").join(files::slug(job.name())));
        let path = self.save.clone().unwrap_or_else(|| folder.join("drill.stl"));
        let format = MeshFormat::of_path(&path)?;
        let report = Export::new(&job).run_options(delivery.run_options()).run()?;
        let is_written = self.save.is_some() || delivery.writes_results();
        if is_written {
            self.save.is_none().then(|| files::make_folder(&folder)).transpose()?;
            delivery.writer().write(&path, report.to_bytes(format))?;
        }
        let mut outcome = report.into_outcome();
        outcome.saved.extend(is_written.then_some(path));
        delivery.deliver(outcome, None)
    }
}
