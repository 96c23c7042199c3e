//! What a hole's entry, its depth and its cycle call for.

use crate::engine::hole::cycle::Cycle;
use crate::engine::hole::{SWELL, Touch};
use crate::engine::machine::largest_use;
use crate::engine::outputs::Output;
use crate::engine::stroke::Stroke;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::job::design::{Design, Plan};
use crate::job::keys::Key;
use crate::material::growth::Growth;
use crate::numeric::stats::spaced;
use crate::study::simulation::Simulation;
use crate::units::Dimension::{Angle, Force, Length};
use crate::units::display::{UnitSystem, rounded, significant};

/// Estimates, in diameters: what makers allow in one stroke, without coolant holes and with them.
const DEEPEST_STROKE: [f64; 2] = [4.0, 30.0];
/// The limit of packed chips is looked for down to this many diameters.
const DEEPEST_LIMIT: f64 = 100.0;
/// Estimate: the share of the way to that limit that a peck should go.
const PECK_SHARE: f64 = 0.8;
/// Estimate: a tip that is pushed aside by this share of the diameter does not start its hole in place.
const WALKING: f64 = 0.02;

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

fn of_entry(simulation: &Simulation, units: UnitSystem) -> Vec<String> {
    let (design, Touch { zone, radius, .. }) = (simulation.design(), simulation.touch);
    let ([spot, point], diameter) = ([Key::SpotAngle, Key::PointAngle].map(|key| design.value(key)), design.diameter());
    let is_on_rim = zone == Zone::Lip
        && spot < point - 0.5
        && design.value(Key::SpotDiameter) > design.value(Key::PilotDiameter)
        && design.value(Key::EntryAngle) == 0.0;
    let sharp = is_on_rim.then(|| {
        let [spot, point] = [spot, point].map(|angle| units.show(Angle, angle));
        format!("the {spot} spot is sharper than the {point} point, so the lips touch its rim first, at a diameter of {}: they may chip, and the centre is not guided; spot at {point} or blunter", units.show(Length, 2.0 * radius))
    });
    let deflection = simulation.outputs[Output::TipDeflection] / 1e3;
    let walks = (design.value(Key::EntryAngle) != 0.0 && deflection > WALKING * diameter).then(|| {
        let (force, deflection) = (units.show(Force, rounded(simulation.outputs[Output::PeakRadialForce], 3)), units.show(Length, rounded(deflection, 2)));
        format!("the drill would walk on the tilted face: up to {force} sideways would bend its free tip by {deflection}, and the loads take it as rigid; mill a flat, use a bush, or shorten the overhang")
    });
    sharp.into_iter().chain(walks).collect()
}

fn of_cycle(design: &Design<f64>, cycle: &Cycle) -> Vec<String> {
    let (ends, back_off) = (Vec::from_iter(cycle.pecks()), design.value(Key::BackOff));
    let shortest = ends[..ends.len() - 1].windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let doubts = [
        (
            shortest < design.motion(0).feed / design.plan.flutes as f64,
            "a peck is shorter than one lip's chip, which then never grows to its full size: the loads and the energy do not describe that; lengthen the peck",
        ),
        (shortest < back_off, "cycle.back_off is longer than a peck, so most of the feed is in the air; shorten it"),
        (
            design.plan.spec.has(Key::MinPeck) && design.value(Key::PeckReduction) == 0.0,
            "cycle.min_peck has no effect without a peck_reduction",
        ),
    ];
    doubts.into_iter().filter(|(applies, _)| *applies).map(|(_, doubt)| doubt.to_owned()).collect()
}

/// `packed` is the longest that the chips stand, in diameters. Without a history it is estimated.
fn of_depth(design: &Design<f64>, cycle: &Cycle, packed: Option<f64>, units: UnitSystem) -> Vec<String> {
    let (diameter, bottom) = (
        design.diameter(),
        cycle.end().min((0..design.layer_count()).map(|layer| design.thickness(layer).unwrap_or(f64::INFINITY)).sum()),
    );
    let (times, mut warnings) = (|length: f64| significant(length / diameter, 3), Vec::new());
    let has_coolant = design.value(Key::CoolantHoleDiameter) > 0.0
        || design.plan.spec.recognised_drill().is_some_and(|recognised| recognised.has_coolant_holes());
    let (stretch, allowed) = (cycle.longest_stretch([0.0, bottom]), DEEPEST_STROKE[usize::from(has_coolant)]);
    let packed = packed.unwrap_or(bottom.min(SWELL * stretch) / diameter);
    for (_, growth) in growths(design.plan)
        .filter(|(_, growth)| packed > 1.1 * growth.recorded || (diameter / growth.diameter - 1.0).abs() > 0.1)
    {
        let (recorded, own) = (significant(growth.recorded, 3), units.show(Length, growth.diameter));
        warnings.push(format!("the growth with depth is extrapolated: it was recorded over {recorded} diameters of a {own} drill, and here acts over {}", significant(packed, 3)));
    }
    if growths(design.plan).next().is_none() && stretch > allowed * diameter * (1.0 + 1e-9) {
        let (kind, other) = if has_coolant { ("with", "") } else { ("without", ", or use a drill with coolant holes") };
        warnings.push(format!(
            "the drill goes {} diameters without coming out, and makers allow about {allowed} {kind} through-coolant: packed chips raise the loads, which is not modelled until `calibrate --signal` has fitted it; set cycle.type = \"peck\" and cycle.peck = {}{other}",
            times(stretch),
            significant(diameter, 3)
        ));
    }
    warnings
}

pub fn warnings(simulation: &Simulation, units: UnitSystem) -> Vec<String> {
    let (design, cycle) = (simulation.design(), &simulation.cycle);
    let packed = simulation.history.longest_packed();
    [of_entry(simulation, units), of_cycle(&design, cycle), of_depth(&design, cycle, Some(packed), units)].concat()
}

/// Those that need no history, as for a sweep.
pub fn doubts(design: &Design<f64>, units: UnitSystem) -> Vec<String> {
    let edge = Edge::new(design);
    let stroke = Stroke::new(design, &edge);
    Cycle::new(design, stroke.start, stroke.end)
        .map_or(Vec::new(), |cycle| [of_cycle(design, &cycle), of_depth(design, &cycle, None, units)].concat())
}
