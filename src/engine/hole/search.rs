//! Finds where in a hole some figures are highest: it tries a list of places, and climbs each hump that may be the top.

use super::ridge;
use crate::numeric::real::{Real, apart};

/// A peak is rounded over one chip's depth, and is closed in on to this share of that.
const FINEST: f64 = 1.0 / 32.0;
/// Values that differ by less than this share are equal.
const ROUNDING: f64 = 1e-6;
/// Where much of a load cancels, single precision leaves a plateau uneven by up to this share.
const NOISE: f64 = 1e-4;
const MOST_HALVINGS: usize = 16;
/// A hump is climbed if its best start has this share of the highest value so far: in depth alone, and on a tilted face.
const RIVAL_SHARES: [f64; 2] = [0.9, 0.6];
const MOST_HUMPS: [usize; 2] = [4, 8];

/// A position of the drill.
#[derive(Clone, Copy, Debug)]
pub struct Site<T> {
    pub depth: T,
    /// In radians. It matters only on a tilted face.
    pub rotation: T,
}

impl<T: Real> Site<T> {
    #[inline(always)]
    pub fn at(depth: T) -> Self {
        Self { depth, rotation: depth.zero() }
    }

    #[inline(always)]
    pub fn select(mask: T::Mask, yes: Self, no: Self) -> Self {
        Self { depth: T::select(mask, yes.depth, no.depth), rotation: T::select(mask, yes.rotation, no.rotation) }
    }
}

/// A place to try, and how far its neighbours lie in depth and in rotation.
#[derive(Clone, Copy)]
struct Start<T> {
    site: Site<T>,
    spacing: Site<T>,
}

/// The highest value of a figure, and where it is.
#[derive(Clone, Copy, Debug)]
pub struct Highest<T> {
    pub value: T,
    pub site: Site<T>,
}

impl<T: Real> Highest<T> {
    #[inline(always)]
    pub fn keep(&mut self, value: T, site: Site<T>) {
        let is_higher = self.value.below(value);
        self.value = T::select(is_higher, value, self.value);
        self.site = Site::select(is_higher, site, self.site);
    }
}

/// Gives the figures at a site.
pub type Measure<'a, T, const N: usize> = &'a mut dyn FnMut(Site<T>) -> [T; N];

pub struct Search<T> {
    starts: Vec<Start<T>>,
    depths: [T; 2],
    /// The last step in depth.
    finest: T,
    /// The rotation after which the loads repeat themselves; `None` if they do not depend on it.
    pub period: Option<f64>,
}

impl Search<f64> {
    /// Adds a place whose neighbours may also lie round the axis.
    pub fn start_turning(&mut self, site: Site<f64>, spacing: Site<f64>) {
        self.starts.push(Start { site: self.within(site), spacing });
    }

    pub fn in_lanes<T: Real>(&self, like: T) -> Search<T> {
        let site = |site: Site<f64>| Site { depth: like.constant(site.depth), rotation: like.constant(site.rotation) };
        let start = |start: &Start<f64>| Start { site: site(start.site), spacing: site(start.spacing) };
        Search {
            starts: self.starts.iter().map(start).collect(),
            depths: self.depths.map(|depth| like.constant(depth)),
            finest: like.constant(self.finest),
            period: self.period,
        }
    }
}

impl<T: Real> Search<T> {
    #[inline(always)]
    pub fn between(depths: [T; 2], chip_depth: T) -> Self {
        Self { starts: Vec::with_capacity(24), depths, finest: chip_depth * FINEST, period: None }
    }

    /// Adds a depth to try, unless it is there already.
    #[inline(always)]
    pub fn start_at(&mut self, depth: T, spacing: T) {
        let site = self.within(Site::at(depth));
        let mut is_new = depth.zero().at_most(depth.zero());
        for known in &self.starts {
            is_new = is_new & depth.zero().below((site.depth - known.site.depth).abs());
        }
        if T::bits(is_new) != 0 {
            self.starts.push(Start { site, spacing: Site::at(spacing) });
        }
    }

    #[inline(always)]
    fn within(&self, site: Site<T>) -> Site<T> {
        Site { depth: site.depth.min(self.depths[1]).max(self.depths[0]), ..site }
    }

    /// The highest of each figure, or 0 if none is positive. Only those that are `refined` are closed in on.
    #[inline(never)]
    pub fn climb<const N: usize>(&self, refined: [bool; N], measure: Measure<T, N>) -> [Highest<T>; N] {
        apart!(self.finest, {
            let mut best = [Highest { value: self.finest.zero(), site: Site::at(self.depths[0]) }; N];
            let mut tried = |site: Site<T>| {
                apart!(self.finest, {
                    let values = measure(site);
                    for (highest, value) in best.iter_mut().zip(values) {
                        highest.keep(value, site);
                    }
                    values
                })
            };
            let at_starts: Vec<[T; N]> = self.starts.iter().map(|start| tried(start.site)).collect();
            for figure in (0..N).filter(|figure| refined[*figure]) {
                let values: Vec<T> = at_starts.iter().map(|values| values[figure]).collect();
                self.humps(&values, false, &mut |site| tried(site)[figure], &mut |_| {});
            }
            best
        })
    }

    /// The top of each hump of one figure that is worth climbing. A lane with fewer humps repeats its first.
    #[inline(never)]
    pub fn tops<const N: usize>(&self, measure: Measure<T, N>) -> [Vec<Highest<T>>; N] {
        let at_starts: Vec<[T; N]> = self.starts.iter().map(|start| measure(start.site)).collect();
        std::array::from_fn(|figure| {
            let (values, mut tops) = (Vec::from_iter(at_starts.iter().map(|values| values[figure])), Vec::new());
            self.humps(&values, true, &mut |site| measure(site)[figure], &mut |top| tops.push(top));
            tops
        })
    }

    /// Climbs the humps of one figure from its `values` at the starts, the highest first. A lane that has finished tries
    /// its best again, so that no design's result depends on its neighbours. If it `is_hasty`, a start from which the
    /// finest steps both lead down is taken for the top, as a corner mostly is.
    #[inline(never)]
    fn humps(
        &self,
        values: &[T],
        is_hasty: bool,
        measure: &mut dyn FnMut(Site<T>) -> T,
        reached: &mut dyn FnMut(Highest<T>),
    ) {
        apart!(self.finest, {
            let (zero, kind) = (self.finest.zero(), usize::from(self.period.is_some()));
            let mut left = self.crests(values, RIVAL_SHARES[kind]);
            let mut best = Highest { value: zero, site: Site::at(self.depths[0]) };
            for _ in 0..MOST_HUMPS[kind] {
                let (mut value, mut start) = (zero, self.starts[0]);
                for (other, own) in self.starts.iter().zip(&left) {
                    let is_higher = value.below(*own);
                    value = T::select(is_higher, *own, value);
                    start.site = Site::select(is_higher, other.site, start.site);
                    start.spacing = Site::select(is_higher, other.spacing, start.spacing);
                }
                let is_rival = (best.value * RIVAL_SHARES[kind]).below(value);
                if T::bits(is_rival) == 0 {
                    break;
                }
                // Equal values lie on one plateau, each of whose two edges is climbed. On a tilted face it has many.
                for (other, own) in self.starts.iter().zip(&mut left) {
                    let reach = if self.period.is_some() { zero.constant(f64::INFINITY) } else { self.finest };
                    let is_near = (other.site.depth - start.site.depth).abs().at_most(reach);
                    *own = T::select(is_near & (value * (1.0 - ROUNDING)).at_most(*own), zero, *own);
                }
                let foot = Highest {
                    value: T::select(is_rival, value, best.value),
                    site: Site::select(is_rival, start.site, best.site),
                };
                let mut goes_up = is_rival;
                if is_hasty {
                    let [before, after] = [foot.site.depth - self.finest, foot.site.depth + self.finest];
                    let beside = measure(self.within(Site::at(before))).max(measure(self.within(Site::at(after))));
                    goes_up = is_rival & foot.value.below(beside);
                }
                let top =
                    self.close_in(foot, Site::select(goes_up, start.spacing, Site::at(zero)), best.value, measure);
                best.keep(top.value, top.site);
                reached(top);
            }
        });
    }

    /// The values of the starts that have no higher neighbour and `share` of the highest, and 0 for the others.
    #[inline(always)]
    fn crests(&self, values: &[T], share: f64) -> Vec<T> {
        let mut least = self.finest.zero();
        for value in values {
            least = least.max(*value * share);
        }
        let mut crests = Vec::with_capacity(values.len());
        for (start, value) in self.starts.iter().zip(values) {
            let mut is_crest = least.at_most(*value);
            for (other, rival) in self.starts.iter().zip(values) {
                if T::bits(is_crest) == 0 {
                    break;
                }
                let mut is_near = (other.site.depth - start.site.depth).abs().at_most(start.spacing.depth * 1.01);
                if let Some(period) = self.period {
                    let turn = (other.site.rotation - start.site.rotation).abs();
                    is_near = is_near & turn.min(-turn + period).at_most(start.spacing.rotation * 1.01);
                }
                is_crest = is_crest & !(is_near & (*value * (1.0 + NOISE)).below(*rival));
            }
            crests.push(T::select(is_crest, *value, value.zero()));
        }
        crests
    }

    /// Halves the step around the best so far. `to_beat` is the top of the humps before this one.
    #[inline(always)]
    fn close_in(
        &self,
        mut best: Highest<T>,
        spacing: Site<T>,
        to_beat: T,
        measure: &mut dyn FnMut(Site<T>) -> T,
    ) -> Highest<T> {
        let (mut step, zero) = (spacing.depth, self.finest.zero());
        if T::WIDTH == 1 && spacing.rotation.lane(0) > 0.0 {
            let plain = |site: Site<T>| [site.depth.lane(0), site.rotation.lane(0)];
            let foot = (best.value.lane(0), plain(best.site));
            ridge::climb(foot, plain(spacing), self.finest.lane(0), to_beat.lane(0), &mut |[depth, rotation]| {
                let site = self.within(Site { depth: zero.constant(depth), rotation: zero.constant(rotation) });
                let value = measure(site);
                best.keep(value, site);
                (value.lane(0), plain(site))
            });
            return best;
        }
        for _ in 0..MOST_HALVINGS {
            let goes_on = self.finest.below(step);
            if T::bits(goes_on) == 0 {
                break;
            }
            step = T::select(goes_on, step * 0.5, zero);
            let centre = best.site;
            for depth in [centre.depth - step, centre.depth + step] {
                let site = self.within(Site { depth, ..centre });
                // Rounding must not lead it off along a plateau, away from a hump at its edge.
                let value = measure(site);
                best.keep(T::select((best.value * (1.0 + ROUNDING)).below(value), value, zero), site);
            }
        }
        best
    }
}
