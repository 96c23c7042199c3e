//! The body of one drill, with what is assumed of it.

use crate::body::elasticity::Solution;
use crate::body::store::{Section, Store};
use crate::engine::checks::strength::{Body, Worst, layout_of};
use crate::engine::hole::Hole;
use crate::engine::outputs::Effort;
use crate::geometry::layout::Layout;
use crate::job::design::Design;
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::numeric::parallel;
use crate::units::display::UnitSystem;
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
        thrust > self.body.figures.buckling_guided
            || self
                .body
                .worst
                .as_ref()
                .zip(self.solution.as_ref())
                .is_some_and(|pair| stress(pair) > self.body.layout.solid.strength)
    }
}

pub fn assess(hole: &Hole<f64>, store: &Store, units: UnitSystem) -> Result<Assessment, Fault> {
    let sections: Vec<Section> = Section::all_of(&layout_of(hole.design, hole.edge)?).collect();
    parallel::map(sections.len(), |index| store.solution(&sections[index]));
    let body = Body::new(hole, store, Effort::FULL)?;
    let solution = body.worst.as_ref().and_then(|worst| store.solution(&worst.section));
    Ok(Assessment { assumed: assumed(hole.design, &body, units), solution, body })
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
