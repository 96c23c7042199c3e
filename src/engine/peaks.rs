//! The highest loads of a stroke.

use super::headline::Headline;
use super::stroke::Stroke;
use crate::numeric::real::Real;
use crate::units::ByLoad;

/// Depths tried across the point's height at each surface, before the best is refined.
const SCAN_POINTS: usize = 8;
const REFINEMENTS: usize = 7;

/// The peaks over a stroke, and the depths of those of thrust and torque.
pub struct Peaks<T> {
    pub headline: Headline<T>,
    pub depths: ByLoad<T>,
}

impl<T: Real> Peaks<T> {
    /// Tries every corner of the history and a scan between them, and then closes in on the best.
    #[inline(never)]
    pub fn search(stroke: &Stroke<T>) -> Self {
        stroke.start.vectorized(
            #[inline(always)]
            || {
                let zero = stroke.start.zero();
                let headline =
                    Headline { thrust: zero, torque: zero, power: zero, radial_force: zero, machine_use: zero };
                let mut peaks = Self { headline, depths: ByLoad::both(stroke.start) };
                stroke.corners(|depth| peaks.try_depth(stroke, depth));
                let spacing = (stroke.engaged_depth(0) - stroke.start) * (1.0 / SCAN_POINTS as f64);
                for surface in 0..=stroke.design.layer_count() {
                    for point in 1..SCAN_POINTS {
                        peaks.try_depth(stroke, stroke.top(surface) + stroke.start + spacing * point as f64);
                    }
                }
                let mut step = spacing;
                for _ in 0..REFINEMENTS {
                    step = step * 0.5;
                    for depth in [peaks.depths.thrust, peaks.depths.torque] {
                        peaks.try_depth(stroke, depth - step);
                        peaks.try_depth(stroke, depth + step);
                    }
                }
                peaks
            },
        )
    }

    #[inline(never)]
    fn try_depth(&mut self, stroke: &Stroke<T>, depth: T) {
        depth.vectorized(
            #[inline(always)]
            || {
                let depth = depth.min(stroke.end).max(stroke.start);
                let motion = stroke.motion_at(depth);
                let here = Headline::of(stroke.design, &stroke.loads_at(depth, motion), motion);
                self.depths.thrust = T::select(self.headline.thrust.below(here.thrust), depth, self.depths.thrust);
                self.depths.torque = T::select(self.headline.torque.below(here.torque), depth, self.depths.torque);
                self.headline = self.headline.max(here);
            },
        );
    }
}
