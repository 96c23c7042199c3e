//! Designs that a caller holds as columns in memory, evaluated straight into the caller's own columns.

use super::chunk::Chunk;
use super::{CHUNK, bodies, checks, designs};
use crate::engine::outputs::Output;
use crate::error::Result;
use crate::job::Job;
use crate::job::faults::{self, Fault};
use crate::job::space::{Axis, Space};
use crate::numeric::parallel;
use crate::study::Context;
use crate::warning::Warning;

/// A thread takes this many chunks at a time, with one set of scratch memory.
const CHUNKS_AT_ONCE: usize = 16;

/// Numbers that go to the kernel as they are, but for their unit.
#[derive(Clone, Copy)]
pub struct Direct<'a> {
    pub numbers: &'a [f64],
    /// Base units in one of them.
    pub size: f64,
}

/// An axis that is not direct lists a value for every design. A direct one holds only its range.
pub struct Columns<'a> {
    pub axes: Vec<Axis>,
    pub direct: Vec<Option<Direct<'a>>>,
    pub count: usize,
    pub warnings: Vec<Warning>,
}

pub struct Evaluator<'a> {
    space: Space,
    direct: Vec<Option<Direct<'a>>>,
    pub count: usize,
    pub outputs: Vec<Output>,
    warnings: Vec<Warning>,
}

/// What an evaluation gives beside its columns.
pub struct Evaluated {
    /// Each reason, with the rows of the designs that it makes impossible.
    pub rejections: Vec<(String, Vec<usize>)>,
    /// What is doubtful.
    pub warnings: Vec<Warning>,
}

/// One thread's share of the rows.
#[derive(Default)]
struct Part<'a> {
    columns: Vec<&'a mut [f32]>,
    faults: Vec<(usize, Fault)>,
    bodiless: usize,
}

impl<'a> Evaluator<'a> {
    /// With no `outputs`, it gives those of a sweep's table.
    pub fn new(
        job: &Job,
        Columns { axes, direct, count, warnings }: Columns<'a>,
        outputs: Vec<Output>,
    ) -> Result<Self> {
        let space = designs::space(job, None, axes)?;
        Ok(Self { outputs: designs::outputs(&space, outputs)?, space, direct, count, warnings })
    }

    /// Fills one column for each output.
    pub fn run(&self, columns: Vec<&mut [f32]>, context: &Context) -> Result<Evaluated> {
        let (space, monitor) = (&self.space, &context.monitor);
        let sections = bodies::for_sweep(space, &self.outputs, self.count as u64, monitor)?;
        let step = CHUNK as usize;
        let share = step * CHUNKS_AT_ONCE;
        let mut parts = Vec::from_iter((0..self.count.div_ceil(share)).map(|_| Part::default()));
        for column in columns {
            parts.iter_mut().zip(column.chunks_mut(share)).for_each(|(part, piece)| part.columns.push(piece));
        }
        parallel::each(&mut parts, |index, part| {
            let (mut chunk, start) = (Chunk::default(), index * share);
            for first in (start..self.count.min(start + share)).step_by(step).take_while(|_| !monitor.is_cancelled()) {
                let count = step.min(self.count - first);
                chunk.fill_rows(space, first..first + count, &self.direct);
                chunk.evaluate(space, &self.outputs, &context.means(&sections));
                for (column, output) in part.columns.iter_mut().zip(&self.outputs) {
                    column[first - start..][..count].copy_from_slice(&chunk.results.outputs[*output][..count]);
                }
                part.faults.extend(chunk.results.faults.iter().map(|(row, fault)| (first + row, *fault)));
                part.bodiless += chunk.results.bodiless;
            }
        });
        monitor.check()?;

        let rejections = faults::by_reason(parts.iter().flat_map(|part| part.faults.iter().copied()));
        let mut warnings = self.warnings.clone();
        warnings.extend(bodies::warnings(&sections, parts.iter().map(|part| part.bodiless).sum()));
        warnings
            .extend(checks::of_rows(space, &self.direct, self.count, context)?.into_iter().map(|found| found.warning));
        Ok(Evaluated { rejections, warnings })
    }
}
