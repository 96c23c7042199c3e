//! Many designs.

use super::shared::{Assignments, RunOptions, progress_method, report, require, units_method};
use super::{Job, Table};
use crate::engine::outputs::Output;
use crate::error::Error;
use crate::input::environment;
use crate::job::setting::Address;
use crate::output::files::Writer;
use crate::output::summary;
use crate::output::sweep_table::SweepTable;
use crate::study;
use crate::study::Context;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::tally::{Spread, Tally};
use crate::study::sweep::{self, Request, Rows, Shard, Sink};
use std::path::{Path, PathBuf};

/// Evaluates many designs, on all the threads of the current rayon pool. It starts from the job's `[sweep]` table.
///
/// ```
/// use drillforce::{Job, Output, Sweep};
///
/// let job = Job::from_path("configs/drills/jobber-10mm-c15.toml")?;
/// let sweep = Sweep::new(&job).vary("web_thickness", "12..30%").vary("point_angle", "100..145").samples(10_000);
/// let mut light = 0;
/// let report = sweep.run_with(|designs| {
///     light += designs.output(Output::Thrust).unwrap().iter().filter(|thrust| **thrust < 2500.0).count();
/// })?;
/// assert!(0 < light && light < 10_000 && report.spread(Output::Thrust).unwrap().least < 2500.0);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep {
    job: Job,
    varied: Assignments,
    designs: Option<Table>,
    samples: Option<u64>,
    seed: Option<u64>,
    outputs: Vec<Output>,
    shard: Shard,
    table_file: Option<PathBuf>,
    is_resumed: bool,
    options: RunOptions,
}

impl Sweep {
    /// The job gives every key that is not varied.
    pub fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            varied: Assignments::new("Sweep::vary"),
            designs: None,
            samples: None,
            seed: None,
            outputs: Vec::new(),
            shard: Shard::WHOLE,
            table_file: None,
            is_resumed: false,
            options: RunOptions::default(),
        }
    }

    /// Varies a key as `--vary` does: over `"a,b,c"`, `"from:to:step"` or the range `"from..to"`.
    pub fn vary(mut self, key: &str, values: &str) -> Self {
        self.varied.push(key, values);
        self
    }

    /// Each is a `KEY=SPEC` that came with the flag `origin`.
    pub(crate) fn vary_all(self, origin: &'static str, texts: &[String]) -> Self {
        Self { varied: Assignments { origin, texts: texts.to_vec() }, ..self }
    }

    /// Takes one design from each row, crossed with the varied keys.
    pub fn designs(self, table: &Table) -> Self {
        Self { designs: Some(table.clone()), ..self }
    }

    /// Samples this many designs, in place of the full grid.
    pub fn samples(self, count: u64) -> Self {
        Self { samples: Some(count), ..self }
    }

    /// Seeds the sampling.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Chooses the outputs of the rows, the summary and the plots, in place of the usual ones.
    pub fn outputs(self, outputs: &[Output]) -> Self {
        Self { outputs: outputs.to_vec(), ..self }
    }

    /// Does only part `number` of `count` equal parts, counted from 1, so that several machines can share the sweep.
    pub fn shard(self, number: u32, count: u32) -> Self {
        Self { shard: Shard { number, count }, ..self }
    }

    /// Has [`Sweep::run`] write a row for each design to this `.csv` or `.parquet` file. The file has another name
    /// until it is whole, and never replaces one that the job or the designs were read from.
    pub fn table_file(self, path: impl AsRef<Path>) -> Self {
        Self { table_file: Some(path.as_ref().to_owned()), ..self }
    }

    /// Whether to finish the [table file](Sweep::table_file) of the same sweep that was interrupted or cancelled.
    pub fn resume(self, is_resumed: bool) -> Self {
        Self { is_resumed, ..self }
    }

    units_method!();
    progress_method!();

    /// Runs the sweep, and keeps only its summary in memory.
    pub fn run(&self) -> Result<SweepReport, Error> {
        self.run_into(None)
    }

    /// Runs the sweep, and hands every design to `visit`: in order, a few thousand at a time, on this thread.
    pub fn run_with(&self, mut visit: impl FnMut(Designs)) -> Result<SweepReport, Error> {
        self.run_into(Some(&mut Visitor(&mut visit)))
    }

    pub(super) fn run_into(&self, sink: Option<&mut dyn Sink>) -> Result<SweepReport, Error> {
        require(self.samples != Some(0), "a sweep of no samples has no result", "give 1 or more")?;
        require(
            self.table_file.is_some() || !self.is_resumed,
            "there is no table to resume",
            "name the file of the sweep that was interrupted",
        )?;
        require(
            self.table_file.is_none() || sink.is_none(),
            "the rows of a sweep go to a file or to the caller, and not to both",
            "call `run` to write the file, or leave the file out",
        )?;
        let context = Context { instructions: environment::instruction_set()?, ..self.options.context() };
        let stated = self.job.varied(&self.varied)?;
        let reader = &self.job.0.reader;
        let designs = match (&self.designs, &stated.designs) {
            (Some(table), _) => Some(table.clone()),
            (None, path) => path.as_ref().map(|path| Table::read(reader, path)).transpose()?,
        };
        let mut request = Request::new(self.job.0.job.clone(), stated.axes);
        request.designs = designs.as_ref().map(|table| table.designs(&self.job, &context)).transpose()?;
        request.samples = self.samples.or(stated.samples);
        request.seed = self.seed.or(stated.seed).unwrap_or(request.seed);
        request.shard = self.shard;
        request.outputs = self.outputs.clone();
        let report = match &self.table_file {
            Some(path) => {
                let mut inputs = reader.opened();
                inputs.extend(designs.iter().flat_map(|table| table.reader.opened()));
                let mut file = SweepTable::new(path, self.is_resumed, Writer { inputs })?;
                study::sweep(request, Some(&mut file), &context)?
            }
            None => study::sweep(request, sink, &context)?,
        };
        SweepReport::new(Finished { study: report, is_resumed: self.is_resumed }, &self.options, Vec::new())
    }
}

struct Finished {
    study: sweep::Report,
    is_resumed: bool,
}

struct Visitor<'a>(&'a mut dyn FnMut(Designs));

impl Sink for Visitor<'_> {
    fn open(&mut self, _rows: &Rows) -> Result<Tally, Error> {
        Ok(Tally::default())
    }

    fn take(&mut self, rows: &Rows, wave: &[Chunk], _tally: &Tally) -> Result<(), Error> {
        wave.iter().for_each(|chunk| self.0(Designs { rows, chunk }));
        Ok(())
    }
}

/// Consecutive designs of a sweep, by column.
#[derive(Clone, Copy)]
pub struct Designs<'a> {
    rows: &'a Rows,
    chunk: &'a Chunk,
}

impl std::fmt::Debug for Designs<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Designs").field(&self.numbers()).finish()
    }
}

impl<'a> Designs<'a> {
    /// Their places in the whole sweep, from 0.
    pub fn numbers(&self) -> std::ops::Range<u64> {
        self.chunk.first..self.chunk.first + self.chunk.count as u64
    }

    /// One value for each design, and NaN for an impossible one. `None` if it is not among [`Sweep::outputs`].
    pub fn output(&self, output: Output) -> Option<&'a [f32]> {
        self.rows.outputs.contains(&output).then(|| &self.chunk.results.outputs[output][..self.chunk.count])
    }

    /// A varied key's value for each design, in its base unit, or in per cent if it was given as a share. `None` if
    /// the key is not varied, or if its values are not numbers of one unit.
    pub fn values(&self, key: &str) -> Option<Vec<f64>> {
        let (space, axis) = (&self.rows.space, self.axis(key)?);
        space.axes[axis].unit()?;
        Some((0..self.chunk.count).map(|row| self.chunk.value(space, axis, row).number).collect())
    }

    /// The same as text, which any key has, a material too.
    pub fn texts(&self, key: &str) -> Option<Vec<String>> {
        let (space, axis) = (&self.rows.space, self.axis(key)?);
        Some((0..self.chunk.count).map(|row| space.axes[axis].text(self.chunk.value(space, axis, row))).collect())
    }

    /// The impossible designs: each one's place among these, and the reason.
    pub fn rejections(&self) -> impl Iterator<Item = (usize, String)> + use<'a> {
        self.chunk.results.faults.iter().map(|(row, fault)| (*row, fault.reason()))
    }

    fn axis(&self, key: &str) -> Option<usize> {
        let address = Address::find(key)?;
        self.rows.space.axes.iter().position(|axis| axis.address == address)
    }
}

report! {
    /// The result of [`Sweep`].
    SweepReport(Finished), |sweep: &Finished, style| Ok(summary::sweep::outcome(&sweep.study, sweep.is_resumed, style))
}

impl SweepReport {
    /// How many designs were evaluated.
    pub fn designs(&self) -> u64 {
        self.report.study.tally.designs
    }

    /// How many of them are impossible.
    pub fn rejected(&self) -> u64 {
        self.report.study.tally.rejected()
    }

    /// The range of thrust, torque, power or one of [`Sweep::outputs`], and the designs at its ends.
    /// `None` for any other output, or if every design is impossible.
    pub fn spread(&self, output: Output) -> Option<Spread> {
        self.report.study.tally.spread(output)
    }
}
