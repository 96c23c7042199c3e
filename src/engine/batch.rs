//! The batch kernel: the engine run on sixteen designs at a time, in the widest instructions at hand.

use super::headline::{Headline, removal_rate};
use crate::geometry::edge::Edge;
use crate::job::checks::Faults;
use crate::job::design::{Design, Plan};
use crate::job::faults::Fault;
use crate::job::keys::Slot;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::real::Real;
use crate::units::Dimension;
use fearless_simd::{Level, Simd, dispatch};

/// What is known of a design after one evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Thrust,
    Torque,
    Power,
    RadialForce,
    RemovalRate,
    SmallestWedge,
    MachineUse,
}

pub const OUTPUTS: usize = 7;

impl Output {
    pub const ALL: [Self; OUTPUTS] = [
        Self::Thrust,
        Self::Torque,
        Self::Power,
        Self::RadialForce,
        Self::RemovalRate,
        Self::SmallestWedge,
        Self::MachineUse,
    ];
    pub const LOADS: [Self; 2] = [Self::Thrust, Self::Torque];

    pub fn name(self) -> &'static str {
        ["thrust", "torque", "power", "radial_force", "removal_rate", "min_wedge_angle", "machine_use"][self as usize]
    }

    pub fn dimension(self) -> Dimension {
        use Dimension::*;
        [Force, Torque, Power, Force, RemovalRate, Angle, Ratio][self as usize]
    }

    /// The name with its unit, as in JSON and CSV.
    pub fn key(self) -> String {
        self.dimension().key(self.name())
    }
}

/// In the order of [`Output::ALL`].
#[inline(always)]
pub fn outputs<T: Real>(design: &Design<T>, headline: Headline<T>, wedge: T) -> [T; OUTPUTS] {
    let Headline { thrust, torque, power, radial_force, machine_use } = headline;
    [thrust, torque, power, radial_force, removal_rate(design), wedge, machine_use]
}

/// The results of a run of designs. A rejected design has NaN in every output.
#[derive(Default)]
pub struct Results {
    /// Padded to whole batches.
    pub outputs: [Vec<f32>; OUTPUTS],
    /// By rising row.
    pub faults: Vec<(usize, Fault)>,
}

impl Results {
    /// Makes room for `count` designs, in the memory that it already has.
    pub fn reset(&mut self, count: usize) {
        self.outputs.iter_mut().for_each(|column| column.resize(count.next_multiple_of(LANES), f32::NAN));
        self.faults.clear();
    }

    pub fn reject(&mut self, row: usize, fault: Fault) {
        self.outputs.iter_mut().for_each(|column| column[row] = f32::NAN);
        self.faults.push((row, fault));
    }
}

/// Designs that share a plan and differ in some numbers.
pub struct Batch<'a> {
    pub plan: &'a Plan,
    /// Each varied slot with its values, padded to whole batches of [`LANES`].
    pub columns: &'a [(Slot, &'a [f32])],
    pub count: usize,
    /// The smallest wedge angle costs a sixth of the time, and only tables show it.
    pub with_wedge: bool,
}

impl Batch<'_> {
    pub fn evaluate(&self, results: &mut Results) {
        self.evaluate_at(Level::new(), results);
    }

    pub fn evaluate_at(&self, level: Level, results: &mut Results) {
        results.reset(self.count);
        dispatch!(level, simd => self.evaluate_with(simd, results));
    }

    #[inline(always)]
    fn evaluate_with<S: Simd>(&self, simd: S, results: &mut Results) {
        let plan = self.plan;
        let mut values: Vec<Lanes<S>> = plan.values.iter().map(|value| Lanes::splat(simd, *value)).collect();
        let mut edge = Edge::new(&Design { plan, values: &values });
        let unsettled = plan.slots_to_check(|slot| self.columns.iter().any(|(varied, _)| *varied == slot));
        let mut faults = Faults::<LANES>::new();
        for first in (0..self.count).step_by(LANES) {
            for (slot, column) in self.columns {
                values[slot.index()] = Lanes::load(simd, &column[first..]);
            }
            let design = Design { plan, values: &values };
            faults.lanes = 0;
            for slot in &unsettled {
                faults.check_range(&design, *slot);
            }
            edge.rebuild(&design);
            faults.check_fit(&design, &edge);
            let headline = Headline::new(&design, &edge);
            faults.check_finite(headline.thrust + headline.torque);
            let wedge = if self.with_wedge { edge.smallest_wedge_angle() } else { headline.thrust.zero() };
            for (column, output) in results.outputs.iter_mut().zip(outputs(&design, headline, wedge)) {
                output.store(&mut column[first..]);
            }
            if faults.lanes != 0 {
                for lane in (0..LANES.min(self.count - first)).filter(|lane| faults.lanes >> lane & 1 == 1) {
                    results.reject(first + lane, faults.first[lane].unwrap_or_else(Fault::not_finite));
                }
            }
        }
    }
}
