//! Many designs, evaluated in parallel and handed on in a fixed order.

pub mod bodies;
pub mod chunk;
pub mod columns;
pub mod designs;
mod doubts;
pub mod sensitivity;
pub mod tally;
pub mod view;

use crate::body::surrogate::Surrogate;
use crate::engine::outputs::{Effort, Output};
use crate::error::{Error, Result};
use crate::fitting::search::USUAL_SEED;
use crate::job::Job;
use crate::job::space::{Axis, Order, Space};
use crate::numeric::parallel;
use crate::numeric::stats::unique;
use crate::progress::Monitor;
use crate::study::shared::measured_holes::LoadColumns;
use crate::study::{Context, JobUse};
use crate::table::Table;
use crate::units::ByLoad;
use chunk::Chunk;
use sensitivity::Index;
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::{Mutex, PoisonError};
use tally::{TALLIED, Tally};
use view::View;

/// Designs in a chunk, which stays in cache, and chunks in a wave. Neither depends on the number of
/// threads, so neither does any result.
const CHUNK: u64 = 2048;
const WAVE: u64 = 64;
/// Estimate: impossible designs up to this share move no index by more than its own sampling error.
const FEW_REJECTED: f64 = 0.01;

/// Part `number` of `count` equal parts, from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub number: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    fn rows(self, total: u64) -> Result<Range<u64>> {
        let (number, count) = (u64::from(self.number), u64::from(self.count));
        if !(1..=count).contains(&number) {
            return Err(Error::input(format!("there is no shard {number} of {count}")).fix("shards count from 1"));
        }
        Ok(total * (number - 1) / count..total * number / count)
    }
}

#[derive(Clone)]
pub struct Request {
    pub job: Job,
    /// One design in each row, crossed with `axes`.
    pub designs: Option<Arc<Table>>,
    pub axes: Vec<Axis>,
    /// `None` for the full grid.
    pub samples: Option<u64>,
    pub seed: u64,
    pub shard: Shard,
    /// The columns that a sink gets; empty for the usual ones.
    pub outputs: Vec<Output>,
}

impl Request {
    pub fn new(job: Job, axes: Vec<Axis>) -> Self {
        Self { job, designs: None, axes, samples: None, seed: USUAL_SEED, shard: Shard::WHOLE, outputs: Vec::new() }
    }
}

pub struct Report {
    pub job: JobUse,
    pub designs: Option<Arc<Table>>,
    pub space: Space,
    pub tally: Tally,
    pub shard: Shard,
    /// The designs of all shards.
    pub total: u64,
    /// How many of the tally's designs an earlier run had done.
    pub resumed_after: u64,
    /// For each axis, if more than two vary.
    pub indices: Option<ByLoad<Vec<Index>>>,
    pub view: Option<View>,
    /// As [`Surrogate::accuracy`] gives it.
    pub interpolated: Option<(usize, f64)>,
    pub warnings: Vec<String>,
}

/// The rows that a sink gets.
pub struct Rows {
    pub space: Space,
    pub order: Order,
    /// The numbers of the designs: all of them, or a shard's.
    pub designs: Range<u64>,
    pub outputs: Vec<Output>,
}

/// Takes the row of every design.
pub trait Sink {
    /// Gives the tally of the rows that it already holds, which the sweep then skips.
    fn open(&mut self, rows: &Rows) -> Result<Tally>;
    /// What fills a chunk's `encoded`, on the thread that evaluated it.
    fn encoder(&self) -> Option<fn(&Rows, &mut Chunk)> {
        None
    }
    /// The next chunks in order, and the tally up to their end.
    fn take(&mut self, rows: &Rows, wave: &[Chunk], tally: &Tally) -> Result<()>;
    fn close(&mut self, _rows: &Rows) -> Result<()> {
        Ok(())
    }
}

pub fn sweep(request: Request, mut sink: Option<&mut dyn Sink>, context: &Context) -> Result<Report> {
    let Request { job, designs, axes, samples, seed, shard, outputs } = request;
    let space = designs::space(&job, designs.as_deref(), axes)?;
    let outputs = designs::outputs(&space, outputs)?;
    let (order, total) = space.order(samples, seed)?;

    let has_body = Effort::of(&outputs).has_body();
    let sections = bodies::for_sweep(&space, &outputs, total, &context.monitor)?;
    let rows = Rows { space, order, designs: shard.rows(total)?, outputs };
    let mut tally = sink.as_mut().map_or(Ok(Tally::default()), |sink| sink.open(&rows))?;
    let resumed_after = tally.designs;
    run(&rows, &sections, &mut tally, sink, &context.monitor)?;

    let space = rows.space;
    let mut warnings = designs::idle_parts(&job, &space, &[], has_body);
    warnings.extend(bodies::warnings(&sections, tally.bodiless as usize));
    let indices = ranking(&space, seed, &mut warnings);

    warnings.extend(
        (tally.designs > 0 && tally.rejected() == tally.designs).then(|| "every design is impossible".to_owned()),
    );
    warnings.extend(doubts::of_sweep(&space, context.units));
    Ok(Report {
        job: JobUse::new(&job, &space.paths(), context.units),
        view: context.with_curves.then(|| View::new(&space)).flatten(),
        interpolated: sections.accuracy(),
        designs,
        space,
        tally,
        shard,
        total,
        resumed_after,
        indices,
        warnings,
    })
}

/// Sobol's indices, if more keys vary than a plot can show.
fn ranking(space: &Space, seed: u64, warnings: &mut Vec<String>) -> Option<ByLoad<Vec<Index>>> {
    if space.tabled > 0 || space.axes.iter().filter(|axis| axis.moves()).count() <= 2 {
        return None;
    }
    let rejected = Cell::new(0.0);
    let indices = sensitivity::indices(space.axes.len(), seed, &|count, share| {
        let loads = loads_at(space, count, share);
        rejected.set(loads.thrust.iter().filter(|thrust| thrust.is_nan()).count() as f64 / count as f64);
        loads.into()
    });
    if rejected.get() > FEW_REJECTED {
        let effect = if indices.is_some() {
            "Sobol's indices take the keys to be independent, and can be far off"
        } else {
            "the keys are not ranked"
        };
        warnings.push(format!("{:.0} % of these ranges is impossible, so {effect}; narrow the ranges, or give sizes as shares of the diameter", 100.0 * rejected.get()));
    }
    indices.map(ByLoad::from)
}

/// Goes on from the designs that `tally` has counted.
fn run(
    rows: &Rows,
    sections: &Surrogate,
    tally: &mut Tally,
    mut sink: Option<&mut dyn Sink>,
    monitor: &Monitor,
) -> Result<()> {
    let wanted = unique(
        TALLIED.iter().chain(rows.outputs.iter().filter(|output| sink.is_some() || output.is_of_body())).copied(),
    );
    let (Range { start, end }, mut wave) = (rows.designs.clone(), Vec::<Chunk>::new());
    let spares = Mutex::new(Vec::<Box<Chunk>>::new());
    let spares = || spares.lock().unwrap_or_else(PoisonError::into_inner);
    monitor.expect(end - start);
    monitor.advance(tally.designs)?;
    while start + tally.designs < end {
        let (next, encoder) = (start + tally.designs, sink.as_ref().and_then(|sink| sink.encoder()));
        let is_kept = sink.is_some();
        wave.resize_with(
            (end - next).div_ceil(CHUNK).min(if is_kept { WAVE } else { 4 * WAVE }) as usize,
            Chunk::default,
        );
        let work = |index: usize, place: &mut Chunk| {
            if monitor.is_cancelled() {
                return;
            }
            // Rows that nobody takes go into the few chunks that are still in the cache.
            let mut borrowed = (!is_kept).then(|| spares().pop().unwrap_or_default());
            let (chunk, first) = (borrowed.as_deref_mut().unwrap_or(place), next + index as u64 * CHUNK);
            chunk.fill(&rows.space, &rows.order, first, (end - first).min(CHUNK) as usize);
            chunk.evaluate_with(&rows.space, &wanted, sections);
            encoder.iter().for_each(|encode| encode(rows, chunk));
            place.tally = Tally::of(chunk, &wanted);
            spares().extend(borrowed);
        };
        parallel::each(&mut wave, work);
        monitor.check()?;
        wave.iter_mut().for_each(|chunk| tally.add(std::mem::take(&mut chunk.tally)));
        sink.iter_mut().try_for_each(|sink| sink.take(rows, &wave, tally))?;
        monitor.advance(start + tally.designs - next)?;
    }
    sink.map_or(Ok(()), |sink| sink.close(rows))
}

/// The loads of the designs that lie `share(design, axis)` of the way along each axis; NaN if rejected.
pub fn loads_at(space: &Space, count: usize, share: &dyn Fn(usize, usize) -> f64) -> LoadColumns {
    let mut chunk = Chunk::default();
    chunk.fill_shares(space, count, share);
    chunk.evaluate(space, &TALLIED);
    Output::LOADS.map(|load| chunk.results.outputs[load][..count].iter().map(|value| f64::from(*value)).collect())
}
