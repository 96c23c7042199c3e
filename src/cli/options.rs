//! Flags that several commands share.

use crate::error::{Error, Result};
use crate::fitting::genetic::Operators;
use crate::fitting::search::{Method, Search};
use crate::input::job_file::JobFile;
use crate::input::selection;
use crate::input::table::{Table, TableOptions};
use crate::output::document::Outcome;
use crate::output::{job_toml, summary};
use crate::study::simulation::assumed;
use crate::units::display::UnitSystem;
use std::path::Path;

pub const USUAL_SEED: u64 = 1;

#[derive(Clone, clap::Args)]
pub struct Overrides {
    /// Override a job key, as in drill.diameter=12; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub assignments: Vec<String>,
}

impl Overrides {
    pub fn read(&self, path: &Path) -> Result<JobFile> {
        let mut job = JobFile::read(path)?;
        job.set_all(&self.assignments)?;
        Ok(job)
    }

    /// For a command in which a job is optional.
    pub fn read_if_given(&self, path: Option<&Path>) -> Result<Option<JobFile>> {
        if path.is_none() && !self.assignments.is_empty() {
            return Err(Error::input("--set changes a job, and none is given").fix("add --job JOB"));
        }
        path.map(|path| self.read(path)).transpose()
    }
}

/// Puts a job into the report, and says which of its defaults were relied on, leaving out the keys that vary.
pub fn describe_job(outcome: &mut Outcome, job: &JobFile, varied: &[String], units: UnitSystem) {
    let mut defaults = assumed(job, units);
    defaults.retain(|(key, _)| !varied.contains(key));
    if !defaults.is_empty() {
        outcome.fact("Assumed", summary::hole::describe_assumed(&defaults));
    }
    outcome.json["assumed"] = summary::hole_data::assumed_json(&defaults);
    outcome.quote(job.name(), job_toml::text(&job.spec, &job.marked_assumed));
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    #[command(flatten)]
    pub options: TableOptions,
    /// Keep only the rows for which this holds, as in 'diameter>=8'; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
}

impl TableArgs {
    pub fn read(&self, path: &Path) -> Result<Table> {
        self.filtered(Table::read(path, &self.options)?)
    }

    pub fn filtered(&self, mut table: Table) -> Result<Table> {
        let note = selection::filter(&mut table, &self.conditions)?;
        table.warnings.extend(note.map(|note| format!("{}: {note}", table.name)));
        Ok(table)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Optimiser")]
pub struct SearchArgs {
    /// The optimiser [default: ga; for calibrate, lsq]
    #[arg(long, value_enum, ignore_case = true)]
    pub method: Option<Method>,
    /// The seed of everything random
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    pub seed: u64,
    /// The genetic algorithm's operators
    #[arg(long, value_enum, default_value_t)]
    operators: Operators,
    /// The size of the population or the swarm [default: by the number of unknowns]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(4..=20_000))]
    population: Option<u16>,
    /// Follow ga, pso or sa with a simplex search
    #[arg(long)]
    polish: bool,
}

impl SearchArgs {
    pub fn search(&self, usual: Method) -> Search {
        Search {
            operators: self.operators,
            population: self.population.map(usize::from),
            polish: self.polish,
            ..Search::new(self.method.unwrap_or(usual), self.seed)
        }
    }
}
