//! How much of a machine's limits a cut uses.

use crate::engine::hole::{Hole, Site};
use crate::geometry::edge::Edge;
use crate::job::design::{Design, Motion};
use crate::job::keys::Key;
use crate::numeric::real::{Real, apart};
use crate::units::Dimension;
use crate::warning::Code;

/// Each with the warning for passing it.
const LIMITS: [(&str, Dimension, Code); 4] = [
    ("thrust", Dimension::Force, Code::MachineThrustExceeded),
    ("torque", Dimension::Torque, Code::MachineTorqueExceeded),
    ("power", Dimension::Power, Code::MachinePowerExceeded),
    ("spindle_speed", Dimension::SpindleSpeed, Code::MachineSpeedExceeded),
];

/// The search for the highest feed stops at this share of the diameter, well past any real drill's feed.
const HEAVIEST_FEED: f64 = 0.1;

/// The torque that the spindle can give: linear between the curve's points, and level beyond them.
#[inline(always)]
pub fn available_torque<T: Real>(design: &Design<T>, speed: T) -> Option<T> {
    let (curve, fixed) = (&design.plan.spec.torque_curve, design.get(Key::MaxTorque));
    let Some(first) = curve.first() else { return fixed };
    let mut torque = speed.constant(first[1]);
    for pair in curve.windows(2) {
        let share = ((speed - pair[0][0]) * (1.0 / (pair[1][0] - pair[0][0]))).floored(0.0).capped(1.0);
        torque = torque + share * (pair[1][1] - pair[0][1]);
    }
    Some(torque.min(fixed.unwrap_or(torque)))
}

/// What is needed and what is available, for each of [`LIMITS`] that the machine states.
#[inline(always)]
fn demands<T: Real>(design: &Design<T>, motion: Motion<T>, thrust: T, torque: T) -> [(T, Option<T>); 4] {
    let mut top_speed = design.get(Key::MaxSpindleSpeed);
    if let Some([curve_end, _]) = design.plan.spec.torque_curve.last() {
        top_speed = Some(top_speed.unwrap_or(thrust.constant(*curve_end)).capped(*curve_end));
    }
    [
        (thrust, design.get(Key::MaxThrust)),
        (torque, available_torque(design, motion.spindle_speed)),
        (motion.power(torque) / design.value(Key::Efficiency), design.get(Key::MaxPower)),
        (motion.spindle_speed, top_speed),
    ]
}

#[inline(never)]
pub fn largest_use<T: Real>(design: &Design<T>, motion: Motion<T>, thrust: T, torque: T) -> T {
    apart!(thrust, {
        let mut largest = thrust.zero();
        for (needed, available) in demands(design, motion, thrust, torque) {
            if let Some(available) = available {
                largest = largest.max(needed / available);
            }
        }
        largest
    })
}

/// One limit at the moment of the hole when most of it is used.
#[derive(Clone, Copy, Debug)]
pub struct Headroom {
    pub name: &'static str,
    pub dimension: Dimension,
    pub code: Code,
    pub needed: f64,
    pub available: f64,
}

impl Headroom {
    /// The share of the limit that is left; negative if it is exceeded.
    pub fn spare(&self) -> f64 {
        1.0 - self.needed / self.available
    }
}

/// For each limit that the machine states.
pub fn headroom(hole: &Hole<f64>) -> Vec<Headroom> {
    if !hole.design.plan.has_machine {
        return Vec::new();
    }
    let demands_at = |site: Site<f64>| {
        let state = hole.state_at(site);
        let loads = hole.loads_at(&state);
        demands(hole.design, hole.design.motion(state.layer), loads.thrust(), loads.torque())
    };
    let used = |(needed, available): (f64, Option<f64>)| available.map_or(0.0, |available| needed / available);
    let is_stated = demands_at(Site::at(0.0)).map(|(_, available)| available.is_some());
    let highest = hole.highest(is_stated, &mut |site| demands_at(site).map(used));
    let headroom = |(index, (name, dimension, code)): (usize, (&'static str, Dimension, Code))| {
        let (needed, available) = demands_at(highest[index].site)[index];
        Some(Headroom { name, dimension, code, needed, available: available? })
    };
    LIMITS.into_iter().enumerate().filter_map(headroom).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HighestFeed {
    /// Every feed of the job can be multiplied by this.
    Factor(f64),
    /// No limit is reached at any feed that a drill would survive.
    Unlimited,
    /// No feed fits, as when the spindle is too slow.
    None,
}

/// Found by bisection, with the spindle speed kept.
pub fn highest_feed(design: &Design<f64>) -> HighestFeed {
    let fits = |factor: f64| {
        let mut values = design.values.to_vec();
        for slot in (0..design.layer_count()).map(|layer| design.feed_slot(layer)) {
            values[slot.index()] = design.values[slot.index()] * factor;
        }
        let design = Design { plan: design.plan, values: &values };
        Hole::new(&design, &Edge::new(&design)).is_ok_and(|hole| hole.summary_and_peaks(true)[1].machine_use <= 1.0)
    };
    let (mut low, mut high) = (1e-4, (HEAVIEST_FEED * design.diameter() / design.motion(0).feed).max(1.0));
    if !fits(low) {
        return HighestFeed::None;
    }
    if fits(high) {
        return HighestFeed::Unlimited;
    }
    while high / low > 1.0 + 1e-5 {
        let middle = (low * high).sqrt();
        if fits(middle) { low = middle } else { high = middle }
    }
    HighestFeed::Factor(low)
}
