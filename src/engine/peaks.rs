//! The highest loads of a stroke.

use super::sketch::Sketch;
use super::stroke::Stroke;
use super::summary_loads::SummaryLoads;
use crate::numeric::real::{Real, apart};
use crate::units::{ByLoad, Load};

/// Depths tried across the point's height at each surface, before the best is refined.
const SCAN_POINTS: usize = 8;
const REFINEMENTS: usize = 7;
/// A corner whose sketched load is within this share of the sketch's best may be the true peak.
const SKETCH_DOUBT: ByLoad<f64> = ByLoad { thrust: 0.03, torque: 0.05 };

/// The peaks over a stroke, and the depths of those of thrust and torque.
pub struct Peaks<T> {
    pub summary: SummaryLoads<T>,
    pub depths: ByLoad<T>,
}

impl<T: Real> Peaks<T> {
    /// One design is searched with the engine itself. A batch finds the depths on a sketch where it can, and
    /// asks the engine only there.
    #[inline(never)]
    pub fn search(stroke: &Stroke<T>) -> Self {
        apart!(stroke.start, {
            let mut corners: Vec<T> = Vec::with_capacity(8);
            for corner in stroke.corners() {
                let corner = corner.min(stroke.end).max(stroke.start);
                let mut is_new = stroke.start.below(corner);
                for known in &corners {
                    is_new = is_new & corner.zero().below((corner - *known).abs());
                }
                if T::bits(is_new) != 0 {
                    corners.push(corner);
                }
            }
            if T::WIDTH == 1 || !Sketch::suits(stroke) {
                return Self::climb(stroke, &corners);
            }
            let sketch = Sketch::new(stroke);
            let (guess, at_corners) = Self::climb_sketch(stroke, &corners, &sketch);
            let (mut peaks, mut tried) = (Self::none(stroke), vec![guess.depths.thrust, guess.depths.torque]);
            for depth in &tried {
                peaks.try_depth(stroke, *depth);
            }
            for (corner, here) in corners.iter().copied().zip(at_corners) {
                let mut is_rival = (guess.summary.thrust * (1.0 - SKETCH_DOUBT.thrust)).below(here.thrust)
                    | (guess.summary.torque * (1.0 - SKETCH_DOUBT.torque)).below(here.torque);
                for depth in &tried {
                    is_rival = is_rival & corner.zero().below((corner - *depth).abs());
                }
                if T::bits(is_rival) != 0 {
                    // The other lanes repeat a depth, so that no design's result depends on its neighbours.
                    tried.push(T::select(is_rival, corner, tried[0]));
                    peaks.try_depth(stroke, tried[tried.len() - 1]);
                }
            }
            if T::bits(sketch.is_foil()) != 0 {
                let searched = Self::climb(stroke, &corners).depths;
                for depth in searched.values() {
                    peaks.try_depth(stroke, T::select(sketch.is_foil(), *depth, tried[0]));
                }
            }
            peaks
        })
    }

    #[inline(always)]
    fn none(stroke: &Stroke<T>) -> Self {
        Self { summary: SummaryLoads::none(stroke.start), depths: ByLoad::both(stroke.start) }
    }

    /// Tries every corner of the history and a scan between them, and then closes in on the best.
    #[inline(never)]
    fn climb(stroke: &Stroke<T>, corners: &[T]) -> Self {
        apart!(stroke.start, {
            let (mut peaks, (scan, mut step)) = (Self::none(stroke), scan(stroke, SCAN_POINTS));
            for depth in corners.iter().chain(&scan) {
                peaks.try_depth(stroke, *depth);
            }
            for _ in 0..REFINEMENTS {
                step = step * 0.5;
                let ByLoad { thrust, torque } = peaks.depths;
                for depth in [thrust - step, thrust + step, torque - step, torque + step] {
                    peaks.try_depth(stroke, depth);
                }
            }
            peaks
        })
    }

    /// The same on a sketch, which is smoother, with its loads at the corners. A plain point's thrust mostly peaks
    /// on a corner, so it is closed in on only if a small step improves it.
    #[inline(always)]
    fn climb_sketch(stroke: &Stroke<T>, corners: &[T], sketch: &Sketch<T>) -> (Self, Vec<ByLoad<T>>) {
        let is_plain = stroke.edge.spans.len() <= 2;
        let (mut peaks, (scan, spacing)) =
            (Self::none(stroke), scan(stroke, if is_plain { SCAN_POINTS / 2 } else { SCAN_POINTS }));
        let mut seen = Vec::with_capacity(corners.len() + scan.len());
        for depth in corners.iter().chain(&scan) {
            seen.push(peaks.try_sketch(stroke, *depth, sketch));
        }
        for load in Load::ALL {
            let (before, finest) = (peaks.depths[load], spacing * 0.5f64.powi(REFINEMENTS as i32 + 1));
            let mut step = spacing;
            if is_plain && load == Load::Thrust {
                peaks.try_sketch(stroke, before - finest, sketch);
                peaks.try_sketch(stroke, before + finest, sketch);
                step = T::select(before.zero().below((peaks.depths[load] - before).abs()), spacing, spacing.zero());
            }
            for _ in 0..if T::bits(step.zero().below(step)) == 0 { 0 } else { REFINEMENTS - 1 } {
                step = step * 0.5;
                let best = peaks.depths[load];
                peaks.try_sketch(stroke, best - step, sketch);
                peaks.try_sketch(stroke, best + step, sketch);
            }
        }
        (peaks, seen)
    }

    #[inline(never)]
    fn try_sketch(&mut self, stroke: &Stroke<T>, depth: T, sketch: &Sketch<T>) -> ByLoad<T> {
        apart!(depth, {
            let depth = depth.min(stroke.end).max(stroke.start);
            let loads = sketch.loads_at(depth);
            self.keep(depth, SummaryLoads { thrust: loads.thrust, torque: loads.torque, ..SummaryLoads::none(depth) });
            loads
        })
    }

    #[inline(never)]
    fn try_depth(&mut self, stroke: &Stroke<T>, depth: T) {
        apart!(depth, {
            let depth = depth.min(stroke.end).max(stroke.start);
            let motion = stroke.motion_at(depth);
            self.keep(depth, SummaryLoads::of(stroke.design, &stroke.loads_at(depth, motion), motion));
        });
    }

    #[inline(always)]
    fn keep(&mut self, depth: T, here: SummaryLoads<T>) {
        self.depths.thrust = T::select(self.summary.thrust.below(here.thrust), depth, self.depths.thrust);
        self.depths.torque = T::select(self.summary.torque.below(here.torque), depth, self.depths.torque);
        self.summary = self.summary.max(here);
    }
}

/// Depths that part the point's crossing of each surface into `parts`, and their spacing.
#[inline(always)]
fn scan<T: Real>(stroke: &Stroke<T>, parts: usize) -> (Vec<T>, T) {
    let (spacing, mut depths) =
        ((stroke.engaged_depth(0) - stroke.start) * (1.0 / parts as f64), Vec::with_capacity(2 * parts));
    for surface in 0..=stroke.design.layer_count() {
        let first = stroke.top(surface) + stroke.start;
        for part in 1..parts {
            depths.push(first + spacing * part as f64);
        }
    }
    (depths, spacing)
}
