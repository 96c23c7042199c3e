//! The depth at which packed chips bring the loads to a limit.

use super::Simulation;
use crate::engine::checks::machine::largest_use;
use crate::engine::hole::SWELL;
use crate::job::design::Plan;
use crate::material::growth::Growth;
use crate::numeric::stats::spaced;
use crate::units::display::rounded;

/// The limit of packed chips is looked for down to this many diameters.
const DEEPEST_LIMIT: f64 = 100.0;
/// Estimate: the share of the way to that limit that a peck should go.
const PECK_SHARE: f64 = 0.8;

/// Where packed chips bring the loads to a limit, in a hole of one stroke.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    /// `drill` or `machine`.
    pub of: &'static str,
    pub depth: f64,
    /// A peck with full retracts that stays below it; `None` if cutting alone reaches it.
    pub peck: Option<f64>,
}

/// With the layer that it belongs to.
pub fn growths(plan: &Plan) -> impl Iterator<Item = (usize, Growth)> {
    plan.materials.iter().enumerate().filter_map(|(layer, material)| Some((layer, material.growth?)))
}

/// Chips begin to pack at the depth `engaged`.
pub fn limit(simulation: &Simulation, engaged: f64) -> Option<Limit> {
    let design = simulation.design();
    let reached = |packed: f64| {
        growths(&simulation.plan).find_map(|(layer, growth)| {
            let (steady, factors) = (simulation.layers[layer], growth.factors(packed));
            let (thrust, torque) = (steady.thrust * factors.thrust, steady.torque * factors.torque);
            let breaks = simulation.body.as_ref().is_some_and(|assessment| assessment.fails_under(thrust, torque));
            let stalls = design.plan.has_machine && largest_use(&design, design.motion(layer), thrust, torque) > 1.0;
            breaks.then_some("drill").or(stalls.then_some("machine"))
        })
    };
    let (packed, of) = spaced(0.0, DEEPEST_LIMIT, 10_001).find_map(|packed| Some((packed, reached(packed)?)))?;
    let length = packed * design.diameter();
    Some(Limit { of, depth: engaged + length, peck: (packed > 0.0).then(|| rounded(PECK_SHARE * length / SWELL, 2)) })
}
