//! The loads on a drill, by the zone of its edge.

use crate::geometry::element::Zone;
use crate::numeric::real::Real;
use crate::units::ByLoad;

/// Thrust in N and torque in N·m by [`Zone`], and the sideways force in the drill's frame.
#[derive(Clone, Copy, Debug)]
pub struct Loads<T> {
    pub thrusts: [T; 4],
    pub torques: [T; 4],
    pub sideways: [T; 2],
}

impl<T: Real> Loads<T> {
    #[inline(always)]
    pub fn none(like: T) -> Self {
        Self { thrusts: [like.zero(); 4], torques: [like.zero(); 4], sideways: [like.zero(); 2] }
    }

    #[inline(always)]
    pub fn thrust(&self) -> T {
        self.thrusts[0] + self.thrusts[1] + self.thrusts[2] + self.thrusts[3]
    }

    #[inline(always)]
    pub fn torque(&self) -> T {
        self.torques[0] + self.torques[1] + self.torques[2] + self.torques[3]
    }

    #[inline(always)]
    pub fn totals(&self) -> ByLoad<T> {
        ByLoad { thrust: self.thrust(), torque: self.torque() }
    }

    #[inline(always)]
    pub fn zone(&self, zone: Zone) -> ByLoad<T> {
        ByLoad { thrust: self.thrusts[zone as usize], torque: self.torques[zone as usize] }
    }

    #[inline(always)]
    pub fn radial_force(&self) -> T {
        (self.sideways[0].squared() + self.sideways[1].squared()).sqrt()
    }

    #[inline(always)]
    pub fn add(&mut self, zone: Zone, thrust: T, torque: T) {
        self.thrusts[zone as usize] = self.thrusts[zone as usize] + thrust;
        self.torques[zone as usize] = self.torques[zone as usize] + torque;
    }

    /// Adds other loads, with their thrusts and their torques each multiplied by a factor.
    #[inline(always)]
    pub fn add_scaled(&mut self, other: &Self, factors: ByLoad<f64>) {
        for zone in Zone::ALL {
            self.add(zone, other.zone(zone).thrust * factors.thrust, other.zone(zone).torque * factors.torque);
        }
        self.sideways = [self.sideways[0] + other.sideways[0], self.sideways[1] + other.sideways[1]];
    }
}

impl Loads<f64> {
    pub fn in_lanes<T: Real>(&self, like: T) -> Loads<T> {
        let lanes = |value: f64| like.constant(value);
        Loads { thrusts: self.thrusts.map(lanes), torques: self.torques.map(lanes), sideways: self.sideways.map(lanes) }
    }
}
