//! `drillforce sweep`

use super::Delivery;
use super::options::{Overrides, TableArgs, USUAL_SEED, describe_job};
use crate::error::Result;
use crate::input::job_file::JobFile;
use crate::input::sweep_spec::{self, Stated};
use crate::input::table::Role;
use crate::job::advice::warnings;
use crate::job::design::Plan;
use crate::output::document::Outcome;
use crate::output::sweep_table::SweepTable;
use crate::output::{plots, summary};
use crate::study::sweep::space::{Axis, Space};
use crate::study::sweep::{Sweep, Tally, loads_at, sensitivity};
use crate::units::display::UnitSystem;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Varied {
    /// A job key and its values: a,b,c or from:to:step or from..to; may be repeated
    #[arg(long = "vary", value_name = "KEY=SPEC")]
    specs: Vec<String>,
}

impl Varied {
    /// The axes of the job's `[sweep]` table and of the flags. A flag replaces the table's entry for its key.
    pub fn axes(&self, mut stated: Vec<Axis>) -> Result<Vec<Axis>> {
        let flagged = sweep_spec::flagged(&self.specs)?;
        stated.retain(|axis| flagged.iter().all(|flag| !flag.address.clashes_with(&axis.address)));
        stated.extend(flagged);
        Ok(stated)
    }
}

pub fn describe_space(outcome: &mut Outcome, job: &JobFile, space: &Space, units: UnitSystem) {
    let varied: Vec<String> = space.axes.iter().map(|axis| axis.address.path()).collect();
    if !varied.iter().any(|path| path.contains("material")) {
        outcome.fact("Material", summary::hole::describe_materials(&job.spec));
    }
    describe_job(outcome, job, &varied, units);
}

#[derive(clap::Args)]
pub struct Args {
    /// A job file; its [sweep] table does what the flags do
    job: PathBuf,
    #[command(flatten)]
    varied: Varied,
    /// Take this many space-filling samples in place of the full grid
    #[arg(long, value_name = "N", value_parser = count)]
    samples: Option<u64>,
    /// The seed of the samples [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A table with one design in each row
    #[arg(long, value_name = "FILE")]
    designs: Option<PathBuf>,
    /// Write a row for each design to this .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Finish a table that was interrupted
    #[arg(long, requires = "table")]
    resume: bool,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<[u64; 2]>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    tables: TableArgs,
}

fn count(text: &str) -> Result<u64, String> {
    let number = text.replace('_', "").parse::<f64>().ok().filter(|number| number.fract() == 0.0 && *number >= 1.0);
    number.map(|number| number as u64).ok_or_else(|| "give a whole number from 1 up, such as 100000 or 1e6".to_owned())
}

fn shard(text: &str) -> Result<[u64; 2], String> {
    let parts = text
        .split_once('/')
        .and_then(|(part, of)| Some([part.trim().parse::<u32>().ok()?.into(), of.trim().parse::<u32>().ok()?.into()]));
    parts
        .filter(|[part, of]| (1..=*of).contains(part))
        .ok_or_else(|| "write I/N with I from 1 to N, such as 1/4".to_owned())
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let (job, units) = (self.overrides.read(&self.job)?, delivery.units);
        let stated = Stated::read(&job)?;
        let designs =
            self.designs.as_ref().or(stated.designs.as_ref()).map(|path| self.tables.read(path)).transpose()?;
        let space = sweep_spec::space(&job, designs.as_ref(), self.varied.axes(stated.axes)?)?;
        let seed = self.seed.or(stated.seed).unwrap_or(USUAL_SEED);
        let (order, total) = space.order(self.samples.or(stated.samples), seed)?;
        let [part, of] = self.shard.unwrap_or([1, 1]);
        let sweep = Sweep {
            space: &space,
            order: &order,
            rows: total * (part - 1) / of..total * part / of,
            with_wedge: self.table.is_some(),
        };
        // Shards run at the same time, and must not write over one another's reports.
        let subfolder = if of > 1 { format!("sweep-{part}-of-{of}") } else { "sweep".to_owned() };
        let folder = delivery.folder(job.name(), &subfolder, self.table.as_deref())?;

        let mut outcome = Outcome::new(format!("{}: sweep", job.name()));
        let (tally, resumed) = self.evaluate(&sweep)?;
        let is_ranked = space.tabled == 0 && plots::sweep::moving_axes(&space).len() > 2;
        let indices = is_ranked
            .then(|| sensitivity::indices(space.axes.len(), seed, &|count, share| loads_at(&space, count, share)))
            .flatten();
        summary::sweep::add_to(&mut outcome, &space, &tally, indices.as_ref(), units);
        if of > 1 {
            outcome.fact("Shard", format!("{part} of {of}, from {total} designs in all"));
        }
        if self.resume {
            outcome.fact("Resumed", format!("after {resumed} designs"));
            outcome.json["resumed_after"] = json!(resumed);
        }
        designs.iter().for_each(|table| {
            summary::columns::add_to(&mut outcome, table, |column| matches!(column.role, Role::Key(_)))
        });
        describe_space(&mut outcome, &job, &space, units);
        outcome.warn(advice(&space, units));
        outcome.saved.extend(self.table.clone());
        outcome
            .figures
            .extend(folder.as_ref().and_then(|_| plots::sweep::figure(job.name(), &space, indices.as_ref(), units)));
        delivery.deliver(outcome, folder)
    }

    /// The tally, and how many of its designs an earlier run had done.
    fn evaluate(&self, sweep: &Sweep) -> Result<(Tally, u64)> {
        // The bar draws itself only on a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} designs, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(sweep.rows.end - sweep.rows.start)
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear);
        if let Some(path) = &self.table {
            return SweepTable { path, resume: self.resume }.write(sweep, |done| bar.set_position(done));
        }
        let mut tally = Tally::default();
        sweep.run(
            &mut tally,
            |_, _: &mut ()| {},
            |_, tally| {
                bar.set_position(tally.designs);
                Ok(())
            },
        )?;
        Ok((tally, 0))
    }
}

/// The warnings that `run` would give for the design in the middle of every range.
fn advice(space: &Space, units: UnitSystem) -> Vec<String> {
    let plan =
        space.spec(&space.design_at(&vec![0.5; space.axes.len()])).ok().and_then(|spec| Plan::checked(spec).ok());
    plan.iter()
        .flat_map(|plan| warnings(&plan.design(), units))
        .map(|warning| format!("in the middle of the sweep, {warning}"))
        .collect()
}
