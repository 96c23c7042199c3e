//! A drill as a solid.

use super::Job;
use super::shared::{RunOptions, report, units_method};
use crate::error::Error;
use crate::output::document::Style;
use crate::output::mesh_file::{self, MeshFormat};
use crate::output::summary;
use crate::study;

/// Makes a job's drill as a closed solid in mm, with the tip at the origin and the shank along +z.
///
/// ```
/// use drillforce::{Export, Job, MeshFormat};
///
/// let solid = Export::new(&Job::from_path("configs/drills/worn.toml")?).run()?;
/// assert!(solid.to_bytes(MeshFormat::Ply).starts_with(b"ply"));
/// assert!(solid.warnings()[0].contains("flank_wear"));
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    job: Job,
    options: RunOptions,
}

impl Export {
    /// The job must be one that can be simulated.
    pub fn new(job: &Job) -> Self {
        Self { job: job.clone(), options: RunOptions::default() }
    }

    units_method!();

    /// Makes the solid.
    pub fn run(&self) -> Result<ExportReport, Error> {
        ExportReport::new(study::solid(self.job.stated())?, &self.options, Vec::new())
    }
}

report! {
    /// The result of [`Export`].
    ExportReport(study::solid::Report), |report, style: Style| Ok(summary::mesh::exported(report, style.units))
}

impl ExportReport {
    /// The contents of a file of this format.
    pub fn to_bytes(&self, format: MeshFormat) -> Vec<u8> {
        mesh_file::bytes(&self.report.surface, format)
    }
}
