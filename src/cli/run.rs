//! `drillforce run`

use super::Delivery;
use super::options::Overrides;
use crate::api::binding::Each;
use crate::api::{Job, SideBySide};
use crate::error::Result;
use crate::input::reader::stem;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A job file; up to eight are set side by side
    #[arg(required = true, num_args = 1..=SideBySide::MOST_DESIGNS, value_name = "JOB")]
    jobs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let jobs: Vec<Job> =
            self.jobs.iter().map(|path| self.overrides.read(&delivery.reader, path)).collect::<Result<_>>()?;
        let mut outcome = match &jobs[..] {
            [job] => job.simulate_in(delivery.units)?.outcome(delivery.writes_results()),
            all => SideBySide::new()
                .each(all.iter().enumerate(), |designs, (index, job)| designs.design(&self.label(index), job))
                .run_options(delivery.run_options())
                .run()?
                .into_outcome(),
        };
        let folder = delivery.folder(jobs[0].name(), if jobs.len() > 1 { "side-by-side" } else { "" }, None)?;
        jobs.iter().for_each(|job| outcome.quote(job.name(), job.to_toml()));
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
