//! `drillforce run`

use super::Delivery;
use super::options::Overrides;
use crate::error::Result;
use crate::input::reader::stem;
use crate::job::Job;
use crate::output::{job_toml, summary};
use crate::study::simulate;
use crate::study::simulation::Simulation;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A job file; up to eight are set side by side
    #[arg(required = true, num_args = 1..=8, value_name = "JOB")]
    jobs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let jobs: Vec<Job> =
            self.jobs.iter().map(|path| Ok(self.overrides.read(&delivery.reader, path)?.job)).collect::<Result<_>>()?;
        let simulations: Vec<Simulation> =
            jobs.iter().map(|job| simulate(job, delivery.units)).collect::<Result<_>>()?;
        let folder = delivery.folder(jobs[0].name(), if jobs.len() > 1 { "side-by-side" } else { "" }, None)?;
        let mut outcome = match &simulations[..] {
            [simulation] => summary::hole::outcome(simulation, delivery.style()),
            all => summary::designs::outcome(
                &(0..all.len()).map(|index| self.label(index)).zip(all).collect::<Vec<_>>(),
                delivery.units,
            ),
        };
        jobs.iter().for_each(|job| outcome.quote(job.name(), job_toml::text(job)));
        delivery.deliver(outcome, folder)
    }

    /// File names are short enough for columns, and tell apart jobs that were copied with their name.
    fn label(&self, index: usize) -> String {
        let name = stem(&self.jobs[index]);
        if self.jobs.iter().filter(|other| stem(other) == name).count() > 1 {
            format!("{name} ({})", index + 1)
        } else {
            name
        }
    }
}
