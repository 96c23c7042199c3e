//! The highest loads of a stroke.

use super::headline::Headline;
use super::sketch::Sketch;
use super::stroke::Stroke;
use crate::numeric::real::{Real, apart};
use crate::units::ByLoad;

/// Depths tried across the point's height at each surface, before the best is refined.
const SCAN_POINTS: usize = 8;
const REFINEMENTS: usize = 7;
/// A corner whose sketched load is within this share of the sketch's best may be the true peak.
const SKETCH_DOUBT: f64 = 0.02;

/// The peaks over a stroke, and the depths of those of thrust and torque.
pub struct Peaks<T> {
    pub headline: Headline<T>,
    pub depths: ByLoad<T>,
}

impl<T: Real> Peaks<T> {
    /// One design is searched with the engine itself. A batch finds the depths on a sketch where it can, and
    /// asks the engine only there.
    #[inline(never)]
    pub fn search(stroke: &Stroke<T>) -> Self {
        apart!(stroke.start, {
            let corners = stroke.corners();
            if T::WIDTH == 1 || !Sketch::suits(stroke) {
                return Self::climb(stroke, &corners, None);
            }
            let sketch = Sketch::new(stroke);
            let guess = Self::climb(stroke, &corners, Some(&sketch));
            let (mut peaks, mut tried) = (Self::none(stroke), vec![guess.depths.thrust, guess.depths.torque]);
            for depth in &tried {
                peaks.try_depth(stroke, *depth, None);
            }
            for corner in corners {
                let corner = corner.min(stroke.end).max(stroke.start);
                let (here, share) = (sketch.loads_at(corner), 1.0 - SKETCH_DOUBT);
                let mut is_rival = (guess.headline.thrust * share).below(here.thrust)
                    | (guess.headline.torque * share).below(here.torque);
                for depth in &tried {
                    is_rival = is_rival & corner.zero().below((corner - *depth).abs());
                }
                if T::bits(is_rival) != 0 {
                    // The other lanes repeat a depth, so that no design's result depends on its neighbours.
                    tried.push(T::select(is_rival, corner, tried[0]));
                    peaks.try_depth(stroke, tried[tried.len() - 1], None);
                }
            }
            peaks
        })
    }

    #[inline(always)]
    fn none(stroke: &Stroke<T>) -> Self {
        Self { headline: Headline::none(stroke.start), depths: ByLoad::both(stroke.start) }
    }

    /// Tries every corner of the history and a scan between them, and then closes in on the best.
    #[inline(never)]
    fn climb(stroke: &Stroke<T>, corners: &[T], sketch: Option<&Sketch<T>>) -> Self {
        apart!(stroke.start, {
            let mut peaks = Self::none(stroke);
            for corner in corners {
                peaks.try_depth(stroke, *corner, sketch);
            }
            let spacing = (stroke.engaged_depth(0) - stroke.start) * (1.0 / SCAN_POINTS as f64);
            for surface in 0..=stroke.design.layer_count() {
                let first = stroke.top(surface) + stroke.start;
                for point in 1..SCAN_POINTS {
                    peaks.try_depth(stroke, first + spacing * point as f64, sketch);
                }
            }
            let mut step = spacing;
            for _ in 0..REFINEMENTS {
                step = step * 0.5;
                let ByLoad { thrust, torque } = peaks.depths;
                for depth in [thrust - step, thrust + step, torque - step, torque + step] {
                    peaks.try_depth(stroke, depth, sketch);
                }
            }
            peaks
        })
    }

    #[inline(never)]
    fn try_depth(&mut self, stroke: &Stroke<T>, depth: T, sketch: Option<&Sketch<T>>) {
        apart!(depth, {
            let depth = depth.min(stroke.end).max(stroke.start);
            let here = if let Some(sketch) = sketch {
                let ByLoad { thrust, torque } = sketch.loads_at(depth);
                Headline { thrust, torque, ..Headline::none(depth) }
            } else {
                let motion = stroke.motion_at(depth);
                Headline::of(stroke.design, &stroke.loads_at(depth, motion), motion)
            };
            self.depths.thrust = T::select(self.headline.thrust.below(here.thrust), depth, self.depths.thrust);
            self.depths.torque = T::select(self.headline.torque.below(here.torque), depth, self.depths.torque);
            self.headline = self.headline.max(here);
        });
    }
}
