//! Many designs, evaluated in parallel and handed on in a fixed order.

pub mod chunk;
pub mod sensitivity;
pub mod space;

use crate::engine::batch::Output;
use crate::error::Result;
use crate::job::faults::Fault;
use crate::numeric::lanes::LANES;
use chunk::Chunk;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use space::{Order, Space};
use std::collections::BTreeMap;
use std::ops::Range;

/// Designs in a chunk, which stays in cache, and chunks in a wave. Neither depends on the number of
/// threads, so neither does any result.
const CHUNK: u64 = 2048;
const WAVE: u64 = 64;

pub const TALLIED: [Output; 3] = [Output::Thrust, Output::Torque, Output::Power];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub designs: u64,
    /// How many designs each reason rejected.
    pub reasons: BTreeMap<String, u64>,
    /// The least, the sum and the greatest of each of [`TALLIED`], once a design has been accepted.
    figures: Option<[[f64; 3]; 3]>,
}

/// Kept by lane, so that the loop is vectorised. NaN fails every comparison, and so is left out.
fn least_sum_greatest(values: &[f32]) -> [f64; 3] {
    let (mut least, mut sums, mut greatest) = ([f32::MAX; LANES], [0.0; LANES], [f32::MIN; LANES]);
    let (batches, rest) = values.as_chunks::<LANES>();
    let last: [f32; LANES] = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f32::NAN));
    for batch in batches.iter().chain([&last]) {
        for (lane, value) in batch.iter().copied().enumerate() {
            least[lane] = if value < least[lane] { value } else { least[lane] };
            greatest[lane] = if value > greatest[lane] { value } else { greatest[lane] };
            sums[lane] += if value.is_nan() { 0.0 } else { value };
        }
    }
    [
        least.into_iter().fold(f32::MAX, f32::min).into(),
        sums.into_iter().map(f64::from).sum(),
        greatest.into_iter().fold(f32::MIN, f32::max).into(),
    ]
}

impl Tally {
    fn of(chunk: &Chunk) -> Self {
        let mut kinds: Vec<(Fault, u64)> = Vec::new();
        for (_, fault) in &chunk.results.faults {
            match kinds.iter_mut().find(|(known, _)| known.is_like(fault)) {
                Some((_, count)) => *count += 1,
                None => kinds.push((*fault, 1)),
            }
        }
        let figures =
            || TALLIED.map(|output| least_sum_greatest(&chunk.results.outputs[output as usize][..chunk.count]));
        Self {
            designs: chunk.count as u64,
            reasons: kinds.iter().map(|(fault, count)| (fault.reason(), *count)).collect(),
            figures: (chunk.results.faults.len() < chunk.count).then(figures),
        }
    }

    fn add(&mut self, other: Self) {
        self.designs += other.designs;
        other.reasons.into_iter().for_each(|(reason, count)| *self.reasons.entry(reason).or_default() += count);
        self.figures = match (self.figures, other.figures) {
            (Some(own), Some(other)) => Some([0, 1, 2].map(|index| {
                [
                    own[index][0].min(other[index][0]),
                    own[index][1] + other[index][1],
                    own[index][2].max(other[index][2]),
                ]
            })),
            (own, other) => own.or(other),
        };
    }

    pub fn rejected(&self) -> u64 {
        self.reasons.values().sum()
    }

    /// The least, the mean and the greatest of one of [`TALLIED`].
    pub fn spread(&self, index: usize) -> Option<[f64; 3]> {
        self.figures
            .map(|figures| figures[index])
            .map(|[least, sum, greatest]| [least, sum / (self.designs - self.rejected()) as f64, greatest])
    }
}

pub struct Sweep<'a> {
    pub space: &'a Space,
    pub order: &'a Order,
    /// The numbers of its designs: all of them, or a shard's.
    pub rows: Range<u64>,
    pub with_wedge: bool,
}

impl Sweep<'_> {
    /// Goes on from the designs that `tally` has counted. Each chunk is encoded on the thread that
    /// evaluated it, and `deliver` then takes a wave of them in order.
    pub fn run<B: Default + Send>(
        &self,
        tally: &mut Tally,
        encode: impl Fn(&Chunk, &mut B) + Sync,
        mut deliver: impl FnMut(&[(Chunk, B)], &Tally) -> Result<()>,
    ) -> Result<()> {
        let mut wave: Vec<(Chunk, B)> = Vec::new();
        while self.rows.start + tally.designs < self.rows.end {
            let start = self.rows.start + tally.designs;
            wave.resize_with((self.rows.end - start).div_ceil(CHUNK).min(WAVE) as usize, Default::default);
            let work = |(index, (chunk, encoded)): (usize, &mut (Chunk, B))| {
                let first = start + index as u64 * CHUNK;
                chunk.fill(self.space, self.order, first, (self.rows.end - first).min(CHUNK) as usize);
                chunk.evaluate(self.space, self.with_wedge);
                encode(chunk, encoded);
                Tally::of(chunk)
            };
            wave.par_iter_mut()
                .with_max_len(1)
                .enumerate()
                .map(work)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|part| tally.add(part));
            deliver(&wave, tally)?;
        }
        Ok(())
    }
}

/// Thrust and torque of the designs that lie `share(design, axis)` of the way along each axis; NaN if rejected.
pub fn loads_at(space: &Space, count: usize, share: impl Fn(usize, usize) -> f64) -> [Vec<f64>; 2] {
    let mut chunk = Chunk::default();
    chunk.fill_shares(space, count, share);
    chunk.evaluate(space, false);
    Output::LOADS
        .map(|load| chunk.results.outputs[load as usize][..count].iter().map(|value| f64::from(*value)).collect())
}
