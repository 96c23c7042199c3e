//! The properties of very many sections, interpolated between a few hundred that are solved.

use super::properties::{COUNT, Properties};
use super::store::{FEATURES, Section, Sections, Store, Traced};
use crate::error::Result;
use crate::numeric::lanes::{InstructionSet, Kernel, dispatch};
use crate::numeric::linear::Cholesky;
use crate::numeric::parallel;
use crate::numeric::stats::{extent, unique};
use crate::progress::Monitor;
use fearless_simd::Simd;
use ndarray::Array2;
use std::collections::HashSet;

/// Up to this many distinct sections are all solved.
pub const MOST_EXACT: usize = 500;
/// Sections are solved in rounds, each of which first tests the interpolation, until it misses by less than [`AIM`].
const ROUND: usize = 40;
const MOST_CENTRES: usize = 480;
const AIM: f64 = 0.012;
/// The kernel's length, over a feature's range, and the noise that meshing leaves, over the kernel's variance.
const REACH: f64 = 2.5;
const NOISE: f64 = 1e-6;
/// A section this many times further from every solved one than any of the sample was is solved itself.
const FURTHEST: f64 = 2.0;

type Place = [f64; FEATURES];

fn distance(a: &Place, b: &Place) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// Matérn's of order 5/2.
fn kernel(distance: f64) -> f64 {
    let scaled = distance * (5f64.sqrt() / REACH);
    (1.0 + scaled + scaled * scaled / 3.0) * (-scaled).exp()
}

type Kind = (usize, bool, Option<Traced>);

fn kind(section: &Section) -> Kind {
    (section.flutes, section.has_hole(), section.traced.clone())
}

/// For sections of one [`kind`].
struct Fit {
    kind: Kind,
    scales: Place,
    centres: Vec<(Place, [f64; COUNT])>,
    mean: [f64; COUNT],
    /// The furthest that a section of the sample lies from a solved one.
    gap: f64,
    /// The largest share by which it missed any figure of the last round.
    error: f64,
}

impl Fit {
    fn new(sample: &[Section], store: &Store, monitor: &Monitor) -> Result<Self> {
        // A feature that hardly varies must not look as important as one that does.
        let scales = std::array::from_fn(|feature| {
            let [low, high] = extent(sample.iter().map(|section| section.features()[feature]));
            1.0 / (high - low).max(0.25 * high.abs()).max(0.01)
        });
        let mut fit =
            Self { kind: kind(&sample[0]), scales, centres: Vec::new(), mean: [0.0; COUNT], gap: 0.0, error: 0.0 };
        let places: Vec<Place> = sample.iter().map(|section| fit.place(section)).collect();
        let (mut gaps, mut solved) = (vec![f64::INFINITY; sample.len()], Vec::<(Place, Properties)>::new());
        for round in 0..MOST_CENTRES / ROUND {
            let mut chosen = Vec::new();
            for _ in 0..ROUND {
                let furthest =
                    (0..gaps.len()).max_by(|a, b| gaps[*a].total_cmp(&gaps[*b])).filter(|index| gaps[*index] > 0.0);
                let Some(furthest) = furthest else { break };
                gaps.iter_mut()
                    .zip(&places)
                    .for_each(|(gap, place)| *gap = gap.min(distance(place, &places[furthest])));
                chosen.push(furthest);
            }
            let fresh = parallel::map(chosen.len(), |index| {
                Some((places[chosen[index]], store.properties(&sample[chosen[index]])?))
            });
            monitor.check()?;
            fit.error = fresh.iter().flatten().map(|(place, exact)| fit.at(place).0.miss(exact)).fold(0.0, f64::max);
            solved.extend(fresh.into_iter().flatten());
            fit.gap = extent(gaps.iter().copied())[1];
            fit.interpolate(&solved);
            if fit.gap == 0.0 {
                // Every section of the sample is solved, so none is interpolated.
                (fit.centres, fit.error) = (Vec::new(), 0.0);
            }
            if fit.gap == 0.0 || (round > 1 && fit.error < AIM) {
                break;
            }
        }
        Ok(fit)
    }

    fn place(&self, section: &Section) -> Place {
        let features = section.features();
        std::array::from_fn(|feature| features[feature] * self.scales[feature])
    }

    fn interpolate(&mut self, solved: &[(Place, Properties)]) {
        let count = solved.len();
        self.mean =
            std::array::from_fn(|figure| solved.iter().map(|(_, exact)| exact.0[figure]).sum::<f64>() / count as f64);
        let matrix = Array2::from_shape_fn((count, count), |(a, b)| {
            kernel(distance(&solved[a].0, &solved[b].0)) + NOISE * f64::from(a == b)
        });
        let values = Array2::from_shape_fn((count, COUNT), |(row, figure)| solved[row].1.0[figure] - self.mean[figure]);
        self.centres = Cholesky::new(&matrix).map_or(Vec::new(), |factors| {
            let weights = factors.solve_all(&values);
            (0..count).map(|row| (solved[row].0, std::array::from_fn(|figure| weights[[row, figure]]))).collect()
        });
    }

    /// With the distance to the nearest solved section.
    fn at(&self, place: &Place) -> (Properties, f64) {
        let mut found = (Properties(self.mean), f64::INFINITY);
        dispatch(InstructionSet::default(), (self, place, &mut found));
        found
    }
}

/// A sweep spends its time here, so the sum is compiled for the widest registers. All widths give the same bits.
impl Kernel for (&Fit, &Place, &mut (Properties, f64)) {
    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let (fit, place, (Properties(values), nearest)) = self;
        let distances: Vec<f64> = fit.centres.iter().map(|(centre, _)| distance(place, centre)).collect();
        let shares: Vec<f64> = distances.iter().copied().map(kernel).collect();
        let mut sums = *values;
        for ((_, weights), share) in fit.centres.iter().zip(shares) {
            for figure in 0..COUNT {
                sums[figure] += share * weights[figure];
            }
        }
        (*values, *nearest) = (sums, extent(distances)[0]);
    }
}

/// With no fits, every section is solved.
#[derive(Default)]
pub struct Surrogate {
    fits: Vec<Fit>,
    store: Store,
}

impl Surrogate {
    /// `sample` stands for the sections that will be asked for.
    pub fn new(mut sample: Vec<Section>, monitor: &Monitor) -> Result<Self> {
        let (mut seen, mut surrogate) = (HashSet::new(), Self::default());
        sample.retain(|section| seen.insert(section.clone()));
        if sample.len() <= MOST_EXACT {
            for sections in sample.chunks(ROUND) {
                parallel::map(sections.len(), |index| surrogate.store.properties(&sections[index]));
                monitor.check()?;
            }
            return Ok(surrogate);
        }
        for wanted in unique(sample.iter().map(kind)) {
            let own: Vec<Section> = sample.iter().filter(|section| kind(section) == wanted).cloned().collect();
            surrogate.fits.push(Fit::new(&own, &surrogate.store, monitor)?);
        }
        Ok(surrogate)
    }

    /// The sections that it interpolates between, and its largest miss on those that it had not yet seen. `None` if it is exact.
    pub fn accuracy(&self) -> Option<(usize, f64)> {
        let solved = self.fits.iter().map(|fit| fit.centres.len()).sum();
        (solved > 0).then(|| (solved, self.fits.iter().map(|fit| fit.error).fold(0.0, f64::max)))
    }
}

impl Sections for Surrogate {
    fn properties(&self, section: &Section) -> Option<Properties> {
        let interpolated = self.fits.iter().find(|fit| fit.kind == kind(section)).and_then(|fit| {
            let (properties, nearest) = fit.at(&fit.place(section));
            (nearest <= FURTHEST * fit.gap).then_some(properties)
        });
        interpolated.or_else(|| self.store.properties(section))
    }
}
