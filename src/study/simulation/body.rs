//! The body of one drill, with what is assumed of it and what it cannot bear.

use crate::body::elasticity::Solution;
use crate::body::store::{Section, Store};
use crate::engine::outputs::{Effort, Output};
use crate::engine::strength::{Body, Worst, layout_of, stated_fault};
use crate::geometry::edge::Edge;
use crate::geometry::layout::Layout;
use crate::job::design::Design;
use crate::job::faults::{Fault, Subject};
use crate::job::keys::Key;
use crate::numeric::parallel;
use crate::units::Dimension::{Force, Length, Pressure};
use crate::units::display::{UnitSystem, rounded};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Assessment {
    pub body: Body,
    /// Of the section with the peak stress.
    pub solution: Option<Arc<Solution>>,
    /// Keys and their values.
    pub assumed: Vec<(String, String)>,
}

impl Assessment {
    /// Whether loads in N and N·m would break the section with the peak stress, or buckle the drill in its hole.
    pub fn fails_under(&self, thrust: f64, torque: f64) -> bool {
        let stress = |(worst, solution): (&Worst, &Arc<Solution>)| {
            solution.properties.peak_stress(thrust, 1e3 * torque / worst.radius) / worst.radius.powi(2)
        };
        thrust > self.body.outputs[Output::BucklingGuided]
            || self
                .body
                .worst
                .as_ref()
                .zip(self.solution.as_ref())
                .is_some_and(|pair| stress(pair) > self.body.layout.solid.strength)
    }
}

pub fn assess(design: &Design<f64>, edge: &Edge<f64>, store: &Store, units: UnitSystem) -> Result<Assessment, Fault> {
    let sections: Vec<Section> = Section::all_of(&layout_of(design, edge)?).collect();
    parallel::map(sections.len(), |index| store.solution(&sections[index]));
    let body = Body::new(design, edge, store, Effort::FULL)?;
    let solution = body.worst.as_ref().and_then(|worst| store.solution(&worst.section));
    Ok(Assessment { assumed: assumed(design, &body, units), solution, body })
}

/// The value that a key of the body takes if the job leaves it out, in its base unit.
pub fn usual(key: Key, design: &Design<f64>, layout: &Layout) -> Option<f64> {
    let (point, solid) = (&layout.parts[0], layout.solid);
    match key {
        Key::FluteLength => Some(layout.flute_length),
        Key::Overhang => Some(layout.overhang),
        Key::FluteOpening => Some(point.shapes[0].opening.to_degrees()),
        Key::CoolantHoleCircle => design.get(Key::CoolantHoleDiameter).map(|_| point.radius),
        Key::YoungsModulus => Some(solid.modulus),
        Key::PoissonRatio => Some(solid.poisson_ratio),
        Key::Density => Some(solid.density),
        Key::Strength => Some(solid.strength),
        _ => None,
    }
}

fn assumed(design: &Design<f64>, body: &Body, units: UnitSystem) -> Vec<(String, String)> {
    let value = |key: Key| match key.info().default {
        Some(default) => Some(units.show_quantity(key.info().dimension, default)),
        None => Some(units.show(key.info().dimension, usual(key, design, &body.layout)?)),
    };
    let left_out = Key::ALL
        .iter()
        .filter(|key| key.is_of_body() && !design.plan.spec.has(**key) && !design.plan.spec.is_from_mesh(**key));
    left_out.filter_map(|key| Some((key.of(0).path(), value(*key)?))).collect()
}

fn in_one_line(fault: &Fault) -> String {
    format!("{}; {}", fault.reason(), fault.remedy())
}

/// For a study that does not work the body out: why the job's own keys make it impossible, if they do.
pub fn impossibility(design: &Design<f64>) -> Option<String> {
    stated_fault(design).as_ref().map(in_one_line)
}

pub fn unbuilt(fault: &Fault) -> String {
    format!(
        "the {}body cannot be built, so the drill is not checked for breaking or buckling, though the loads hold: {}",
        if fault.subject == Subject::Mesh { "" } else { "default " },
        in_one_line(fault)
    )
}

pub fn warnings(body: &Body, units: UnitSystem) -> Vec<String> {
    let (outputs, layout, mut warnings) = (&body.outputs, &body.layout, Vec::new());
    let show = |dimension, value: f64| units.show(dimension, rounded(value, 3));
    if outputs[Output::SafetyFactor] < 1.0 {
        let [stress, strength] = [outputs[Output::MaxStress], layout.solid.strength].map(|value| show(Pressure, value));
        let is_bent = body.worst.as_ref().is_some_and(|worst| worst.bending > worst.unbent);
        let fix = if is_bent {
            "most of that is bending on the tilted face, so shorten the overhang or mill a flat"
        } else {
            "lower the feed or thicken the web"
        };
        warnings.push(format!(
            "the drill would break: its stress reaches {stress}, against a strength of {strength}; {fix}"
        ));
    }
    let ([free, guided], [entry, peak]) =
        ([outputs[Output::BucklingFree], outputs[Output::BucklingGuided]], body.thrusts);
    let overhang = units.show(Length, layout.overhang);
    if guided < peak {
        let [bears, thrust] = [guided, peak].map(|value| show(Force, value));
        warnings.push(format!("the drill would buckle in the hole: with an overhang of {overhang} it bears {bears}, and the thrust reaches {thrust}; shorten the overhang or lower the feed"));
    } else if free < entry {
        let [bears, thrust] = [free, entry].map(|value| show(Force, value));
        warnings.push(format!("the drill would buckle and wander as it enters: with an overhang of {overhang} its free tip bears {bears}, and the first chip takes {thrust}; shorten the overhang, thin the point, or guide the tip"));
    }
    if body.depth > layout.flute_length {
        let [depth, flutes] = [body.depth, layout.flute_length].map(|value| units.show(Length, value));
        warnings.push(format!("the hole, at {depth}, is deeper than the flutes, at {flutes}: the chips cannot leave, and the loads take no account of that"));
    }
    warnings
}
