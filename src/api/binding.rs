//! What the Python package needs beyond the public interface. It is built with this crate, so all this may change.

#![allow(missing_docs, reason = "it is hidden")]

use super::{
    Calibrate, Channels, Fit, GrowthFit, Import, Job, Plot, Recording, RunOptions, Simulation, Sweep, SweepReport,
    Table,
};
use crate::engine::outputs::Output;
use crate::error::{Error, Result};
use crate::input::columns;
use crate::job::faults::by_reason;
use crate::job::setting::Address;
use crate::names::Named;
use crate::output::document::Outcome;
use crate::output::figure::Figure;
use crate::output::files::Writer;
use crate::output::mesh_file::MeshFormat;
use crate::output::{job_toml, report, summary, terminal};
use crate::study::fit::Holdout;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::columns::Evaluator;
use crate::study::sweep::tally::Tally;
use crate::study::sweep::{Rows, Sink};
use crate::units::display::UnitSystem;
use std::path::Path;

pub use crate::input::columns::Cells;
pub use crate::progress::Hook;

/// The most designs of a sweep whose rows are kept in memory.
const MOST_KEPT: u64 = 50_000_000;

/// Calls a builder's method once for each value, of which an option has none or one.
pub trait Each: Sized {
    fn each<T>(self, values: impl IntoIterator<Item = T>, method: impl FnMut(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, method)
    }
}

impl<Builder> Each for Builder {}

/// A result that can be shown as the command shows it.
pub trait Presented: std::any::Any + Send + Sync {
    /// `with_files` adds the plots and the tables.
    fn page(&self, with_files: bool) -> Result<Page>;
}

impl Presented for Simulation {
    fn page(&self, with_files: bool) -> Result<Page> {
        Ok(Page(self.outcome(with_files)))
    }
}

pub struct Page(pub(super) Outcome);

impl Page {
    pub fn json(&self) -> String {
        self.0.whole_json().to_string()
    }

    pub fn text(&self) -> String {
        terminal::render(&self.0.title, &self.0.blocks)
    }

    /// A whole report, or else a part of a page, as for a notebook.
    pub fn html(&self, is_whole: bool) -> Result<String> {
        let drawings: Vec<String> = self.0.figures.iter().map(Figure::svg).collect::<Result<_>>()?;
        Ok(if is_whole { report::html(&self.0, &drawings) } else { report::fragment(&self.0, &drawings) })
    }

    pub fn plots(self) -> Vec<Plot> {
        Plot::all(self.0)
    }

    /// The name and the text of each CSV file.
    pub fn tables(self) -> Vec<(String, String)> {
        self.0.files
    }
}

/// The history and the edge, as CSV, without the cost of the plots.
pub fn hole_tables(simulation: &Simulation) -> Vec<(String, String)> {
    summary::hole::tables(&simulation.hole)
}

pub fn table(columns: &[(&str, Cells)]) -> Result<Table> {
    Table::of_cells(columns)
}

/// One channel for each column, as if from a text file.
pub fn recording(columns: &[(&str, Cells)], channels: &Channels) -> Result<Recording> {
    Recording::from_bytes_with(columns::text(columns)?, channels)
}

/// By any name that `--growth` takes.
pub fn growth(calibration: Calibrate, name: &str) -> Result<Calibrate> {
    Ok(calibration.growth_fit(GrowthFit::named("growth", name)?))
}

pub fn mesh_format(path: &Path) -> Result<MeshFormat> {
    MeshFormat::of_path(path)
}

/// Each assignment is a `KEY=VALUE`.
pub fn import_with_keys(import: Import, unset: &[String], assignments: &[String]) -> Import {
    import.change_all(unset, assignments)
}

/// The text from which the job can be read again, with its `[sweep]` table and the name that it took from its file.
pub fn job_text(Job(file): &Job) -> String {
    let mut job = file.job.clone();
    job.spec.name = Some(job.name().to_owned());
    job_toml::text(&job) + &file.sweep.as_ref().map_or(String::new(), job_toml::sweep_text)
}

/// As the `--set` flags of one command, which may not contradict each other.
pub fn with_keys(job: &Job, assignments: &[String]) -> Result<Job> {
    let mut job = job.clone();
    job.change_all(&[], assignments).map(|()| job)
}

/// As if its file had given the keys that were set.
pub fn as_filed(job: &Job) -> Job {
    let mut job = job.clone();
    job.0.job.overridden.retain(|address| matches!(address, Address::MaterialConstant(_)));
    job
}

/// Whether a key takes a number, and so a range.
pub fn is_number(key: &str) -> bool {
    Address::find(key).is_some_and(|address| address.is_number())
}

/// A number of rows, or below 1 a share of them.
pub fn hold_out(mut fit: Fit, amount: f64) -> Fit {
    fit.holdout = Some(Holdout::from(amount));
    fit
}

/// Whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Writer { inputs: Default::default() }.write(path, bytes)
}

/// The batch kernel, on the caller's columns.
pub struct Batch<'a>(Evaluator<'a>);

impl<'a> Batch<'a> {
    pub fn new(job: &Job, designs: &[(&str, Cells<'a>)], outputs: Vec<Output>) -> Result<Self> {
        Evaluator::new(&job.0.job, columns::designs(designs)?, outputs).map(Self)
    }

    /// The outputs, and the length of each one's column.
    pub fn shape(&self) -> (&[Output], usize) {
        (&self.0.outputs, self.0.count)
    }

    pub fn run(&self, columns: Vec<&mut [f32]>, units: UnitSystem, hook: Hook) -> Result<Evaluated> {
        let mut options = RunOptions { hook: Some(hook), ..RunOptions::default() };
        options.style.units = units;
        let evaluated = self.0.run(columns, &options.context())?;
        let warnings = evaluated.warnings.into_iter().map(|warning| (warning.code.name(), warning.text)).collect();
        Ok(Evaluated { rejections: evaluated.rejections, warnings })
    }
}

/// What a batch gives beside its columns.
pub struct Evaluated {
    /// Each reason, with the rows of the designs that it makes impossible.
    pub rejections: Vec<(String, Vec<usize>)>,
    /// The code and the text of each.
    pub warnings: Vec<(&'static str, String)>,
}

/// A key's value in each design.
pub enum Varied {
    Numbers(Vec<f64>),
    Words(Vec<String>),
}

/// The rows of a sweep, by the names of their columns.
#[derive(Default)]
pub struct Kept {
    pub keys: Vec<(String, Varied)>,
    pub outputs: Vec<(String, Vec<f32>)>,
    /// Each reason, with the rows of the designs that it makes impossible.
    pub rejections: std::collections::BTreeMap<String, Vec<usize>>,
}

impl Sink for Kept {
    fn open(&mut self, rows: &Rows) -> Result<Tally> {
        if rows.designs.end - rows.designs.start > MOST_KEPT {
            return Err(Error::input(format!("the rows of more than {MOST_KEPT} designs are not kept in memory"))
                .fix("pass rows=False for the summary alone, or table_file= to write them to a file"));
        }
        let empty = |is_number| if is_number { Varied::Numbers(Vec::new()) } else { Varied::Words(Vec::new()) };
        self.keys = rows.space.axes.iter().map(|axis| (axis.header(), empty(axis.unit().is_some()))).collect();
        self.outputs = rows.outputs.iter().map(|output| (output.key(), Vec::new())).collect();
        Ok(Tally::default())
    }

    fn take(
        &mut self,
        Rows { space, outputs, designs, .. }: &Rows,
        wave: &[Chunk],
        _tally: &Tally,
    ) -> Result<(), Error> {
        for chunk in wave {
            for (axis, (_, column)) in self.keys.iter_mut().enumerate() {
                let values = (0..chunk.count).map(|row| chunk.value(space, axis, row));
                match column {
                    Varied::Numbers(numbers) => numbers.extend(values.map(|value| value.number)),
                    Varied::Words(words) => words.extend(values.map(|value| space.axes[axis].text(value))),
                }
            }
            for ((_, column), output) in self.outputs.iter_mut().zip(outputs) {
                column.extend(&chunk.results.outputs[*output][..chunk.count]);
            }
            for (reason, rows) in by_reason(
                chunk.results.faults.iter().map(|(row, fault)| ((chunk.first - designs.start) as usize + row, *fault)),
            ) {
                self.rejections.entry(reason).or_default().extend(rows);
            }
        }
        Ok(())
    }
}

pub fn sweep_kept(sweep: &Sweep) -> Result<(SweepReport, Kept)> {
    let mut kept = Kept::default();
    Ok((sweep.run_into(Some(&mut kept))?, kept))
}
