//! The few figures that stand for a design: its steady loads, or its peaks if it never cuts steadily.

use super::checks::machine;
use super::cutting::loads::Loads;
use super::cutting::pass::Pass;
use crate::geometry::edge::Edge;
use crate::job::design::{Design, Motion};
use crate::job::keys::Key;
use crate::numeric::real::Real;
use crate::units::ByLoad;

#[derive(Clone, Copy, Debug)]
pub struct SummaryLoads<T> {
    pub thrust: T,
    pub torque: T,
    /// At the spindle, in kW.
    pub power: T,
    pub radial_force: T,
    /// The largest share of any machine limit that is used; 0 with no limits.
    pub machine_use: T,
}

impl<T: Real> SummaryLoads<T> {
    #[inline(always)]
    pub fn none(like: T) -> Self {
        let zero = like.zero();
        Self { thrust: zero, torque: zero, power: zero, radial_force: zero, machine_use: zero }
    }

    #[inline(always)]
    pub fn of(design: &Design<T>, loads: &Loads<T>, motion: Motion<T>) -> Self {
        let (thrust, torque) = (loads.thrust(), loads.torque());
        let machine_use =
            if design.plan.has_machine { machine::largest_use(design, motion, thrust, torque) } else { thrust.zero() };
        Self { thrust, torque, power: motion.power(torque), radial_force: loads.radial_force(), machine_use }
    }

    /// Each figure of `other` where `takes` holds for the pair of them, and otherwise this one's.
    #[inline(always)]
    pub fn merged(self, other: Self, takes: impl Fn(T, T) -> T::Mask) -> Self {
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
    pub fn steady(design: &Design<T>, edge: &Edge<T>) -> Self {
        let mut steady = Self::none(design.diameter());
        for layer in 0..design.layer_count() {
            let pass = Pass::new(design, edge, layer);
            let own = Self::of(design, &pass.loads(), pass.motion);
            steady = if layer == 0 { own } else { steady.max(own) };
        }
        steady
    }
}

impl SummaryLoads<f64> {
    pub fn loads(&self) -> ByLoad<f64> {
        ByLoad { thrust: self.thrust, torque: self.torque }
    }

    pub fn in_lanes<T: Real>(&self, like: T) -> SummaryLoads<T> {
        let [thrust, torque, power, radial_force, machine_use] =
            [self.thrust, self.torque, self.power, self.radial_force, self.machine_use]
                .map(|value| like.constant(value));
        SummaryLoads { thrust, torque, power, radial_force, machine_use }
    }
}

/// Volume removed in cm³/min; on a stack, the mean over the time spent in its layers.
#[inline(always)]
pub fn removal_rate<T: Real>(design: &Design<T>, pilot_radius: T) -> T {
    if design.layer_count() == 1 {
        return design.removal_rate(design.motion(0), pilot_radius);
    }
    let (mut total, mut time) = (design.diameter().zero(), design.diameter().zero());
    for layer in 0..design.layer_count() {
        let thickness = design.value(Key::LayerThickness.of(layer));
        (total, time) = (total + thickness, time + thickness / design.removal_rate(design.motion(layer), pilot_radius));
    }
    total / time
}
