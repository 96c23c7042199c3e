//! The few figures that stand for a design: its steady loads, or its peaks if it never cuts steadily.

use super::loads::{Loads, Pass};
use super::machine;
use super::stroke::Stroke;
use crate::geometry::edge::Edge;
use crate::job::design::{Design, Motion};
use crate::job::keys::Key;
use crate::numeric::real::Real;

/// Depths tried across the point's height at each surface, before the best is refined.
const SCAN_POINTS: usize = 8;
const REFINEMENTS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub struct Headline<T> {
    pub thrust: T,
    pub torque: T,
    /// At the spindle, in kW.
    pub power: T,
    pub radial_force: T,
    /// The largest share of any machine limit that is used; 0 with no limits.
    pub machine_use: T,
}

/// The peaks over a stroke, and the depths of those of thrust and torque.
pub struct Peaks<T> {
    pub headline: Headline<T>,
    pub depths: [T; 2],
}

impl<T: Real> Headline<T> {
    #[inline(always)]
    pub fn of(design: &Design<T>, loads: &Loads<T>, motion: Motion<T>) -> Self {
        let (thrust, torque) = (loads.thrust(), loads.torque());
        let machine_use =
            if design.plan.has_machine { machine::largest_use(design, motion, thrust, torque) } else { thrust.zero() };
        Self { thrust, torque, power: motion.power(torque), radial_force: loads.radial_force(), machine_use }
    }

    /// Each figure of `other` where `takes` holds for the pair of them, and otherwise this one's.
    #[inline(always)]
    fn merged(self, other: Self, takes: impl Fn(T, T) -> T::Mask) -> Self {
        Self {
            thrust: T::select(takes(self.thrust, other.thrust), other.thrust, self.thrust),
            torque: T::select(takes(self.torque, other.torque), other.torque, self.torque),
            power: T::select(takes(self.power, other.power), other.power, self.power),
            radial_force: T::select(
                takes(self.radial_force, other.radial_force),
                other.radial_force,
                self.radial_force,
            ),
            machine_use: T::select(takes(self.machine_use, other.machine_use), other.machine_use, self.machine_use),
        }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.merged(other, T::below)
    }

    /// On a stack, each figure is the highest of the layers' steady values.
    #[inline(always)]
    pub fn new(design: &Design<T>, edge: &Edge<T>) -> Self {
        let first = Pass::steady(design, edge, 0);
        let mut steady = Self::of(design, &first.loads(), first.motion);
        for layer in 1..design.layer_count() {
            let pass = Pass::steady(design, edge, layer);
            steady = steady.max(Self::of(design, &pass.loads(), pass.motion));
        }
        if design.thickness(0).is_none() && !design.plan.spec.has(Key::Depth) {
            return steady;
        }
        let stroke = Stroke::new(design, edge);
        let falls_short = !stroke.reaches_full_load();
        if T::bits(falls_short) == 0 {
            return steady;
        }
        steady.merged(
            Peaks::search(&stroke).headline,
            #[inline(always)]
            |_, _| falls_short,
        )
    }
}

impl Headline<f64> {
    pub fn of_design(design: &Design<f64>) -> Self {
        Self::new(design, &Edge::new(design))
    }

    /// Thrust and torque.
    pub fn loads(&self) -> [f64; 2] {
        [self.thrust, self.torque]
    }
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
                let mut peaks = Self { headline, depths: [stroke.start; 2] };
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
                    for depth in peaks.depths {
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
                self.depths[0] = T::select(self.headline.thrust.below(here.thrust), depth, self.depths[0]);
                self.depths[1] = T::select(self.headline.torque.below(here.torque), depth, self.depths[1]);
                self.headline = self.headline.max(here);
            },
        );
    }
}

/// Volume removed in cm³/min; on a stack, the mean over the time spent in its layers.
#[inline(always)]
pub fn removal_rate<T: Real>(design: &Design<T>) -> T {
    if design.layer_count() == 1 {
        return design.removal_rate(design.motion(0));
    }
    let (mut total, mut time) = (design.diameter().zero(), design.diameter().zero());
    for layer in 0..design.layer_count() {
        let thickness = design.value(Key::LayerThickness.of(layer));
        (total, time) = (total + thickness, time + thickness / design.removal_rate(design.motion(layer)));
    }
    total / time
}
