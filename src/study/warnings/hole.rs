//! Warnings of a hole's entry, its cycle and its depth.

use super::Case;
use crate::engine::hole::Contact;
use crate::geometry::element::Zone;
use crate::job::keys::Key;
use crate::units::Dimension::{Angle, Length};
use crate::units::display::significant;
use crate::warning::{Code, Warning};

/// Estimates, in diameters: what makers allow in one stroke, without coolant holes and with them.
const DEEPEST_STROKE: [f64; 2] = [4.0, 30.0];

pub fn of_spot(&Case { hole, units, .. }: &Case) -> Vec<Warning> {
    let [spot, point] = [Key::SpotAngle, Key::PointAngle].map(|key| hole.design.value(key));
    let is_sharper = spot < point - 0.5 && hole.design.value(Key::SpotDiameter) > hole.design.value(Key::PilotDiameter);
    let Some(Contact { zone: Zone::Lip, radius, .. }) = is_sharper.then(|| hole.first_contact()) else {
        return Vec::new();
    };
    // On a steep face a lip may touch outside the spot.
    if 2.0 * radius > 1.001 * hole.design.value(Key::SpotDiameter) {
        return Vec::new();
    }
    let [spot, point] = [spot, point].map(|angle| units.show(Angle, angle));
    let rim = units.show(Length, 2.0 * radius);
    vec![Code::SpotSharperThanPoint.warn(format!("the {spot} spot is sharper than the {point} point, so the lips touch its rim first, at a diameter of {rim}: they may chip, and the centre is not guided; spot at {point} or blunter"))]
}

pub fn of_cycle(Case { hole, .. }: &Case) -> Vec<Warning> {
    let (design, ends) = (hole.design, Vec::from_iter(hole.cycle().pecks()));
    let shortest = ends[..ends.len() - 1].windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let mut warnings = Vec::new();
    if shortest < design.motion(0).feed / design.plan.flutes as f64 {
        warnings.push(Code::PeckShorterThanChip.warn("a peck is shorter than one lip's chip, which then never grows to its full size: the loads and the energy do not describe that; lengthen the peck"));
    }
    if shortest < design.value(Key::BackOff) {
        let text = "cycle.back_off is longer than a peck, so most of the feed is in the air; shorten it";
        warnings.push(Code::BackOffLongerThanPeck.warn(text));
    }
    if design.plan.spec.has(Key::MinPeck) && design.value(Key::PeckReduction) == 0.0 {
        warnings.push(Code::KeyHasNoEffect.warn("cycle.min_peck has no effect without a peck_reduction"));
    }
    warnings
}

pub fn of_depth(case: &Case) -> Vec<Warning> {
    match case.hole.longest_packed() {
        Some(packed) => of_growth(case, packed),
        None => Vec::from_iter(of_long_stroke(case)),
    }
}

/// `packed` is the longest that the chips stand, in diameters.
fn of_growth(&Case { hole, units, .. }: &Case, packed: f64) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for growth in hole.design.plan.materials.iter().filter_map(|material| material.growth) {
        if packed > 1.1 * growth.recorded || (hole.design.diameter() / growth.diameter - 1.0).abs() > 0.1 {
            let [recorded, packed] = [growth.recorded, packed].map(|length| significant(length, 3));
            let own = units.show(Length, growth.diameter);
            warnings.push(Code::GrowthExtrapolated.warn(format!("the growth with depth is extrapolated: it was recorded over {recorded} diameters of a {own} drill, and here acts over {packed}")));
        }
    }
    warnings
}

fn of_long_stroke(Case { hole, .. }: &Case) -> Option<Warning> {
    let (design, cycle) = (hole.design, hole.cycle());
    let thickness: f64 = (0..design.layer_count()).map(|layer| design.thickness(layer).unwrap_or(f64::INFINITY)).sum();
    let stretch = cycle.longest_stretch([0.0, cycle.end().min(thickness)]) / design.diameter();
    let has_coolant = design.value(Key::CoolantHoleDiameter) > 0.0
        || design.plan.spec.recognised_drill().is_some_and(|drill| drill.has_coolant_holes());
    let allowed = DEEPEST_STROKE[usize::from(has_coolant)];
    let (kind, other) = if has_coolant { ("with", "") } else { ("without", ", or use a drill with coolant holes") };
    (stretch > allowed * (1.0 + 1e-9)).then(|| {
        let [stretch, peck] = [stretch, design.diameter()].map(|value| significant(value, 3));
        Code::DeepStroke.warn(format!("the drill goes {stretch} diameters without coming out, and makers allow about {allowed} {kind} through-coolant: packed chips raise the loads, which is not modelled until `calibrate --signal` has fitted it; set cycle.type = \"peck\" and cycle.peck = {peck}{other}"))
    })
}
