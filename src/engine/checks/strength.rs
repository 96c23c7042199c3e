//! The body under the loads of its hole.

pub use super::stress::Worst;

use super::stress::{LoadCase, Stresses};
use crate::body::beam::Beam;
use crate::body::properties::Properties;
use crate::body::store::{Section, Sections};
use crate::engine::hole::{Hole, Site, depth_to_reach};
use crate::engine::outputs::{Effort, Work};
use crate::geometry::edge::Edge;
use crate::geometry::layout::{Layout, Part, is_stated, untraced};
use crate::job::design::Design;
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::numeric::stats::extent;
use std::f64::consts::PI;

/// Each is NaN until its work has been done. The units are those of the outputs.
#[derive(Clone, Copy, Debug)]
pub struct BodyFigures {
    pub area: f64,
    pub flute_area: f64,
    pub max_stress: f64,
    pub safety_factor: f64,
    pub twist: f64,
    pub tip_stiffness: f64,
    pub tip_deflection: f64,
    pub buckling_free: f64,
    pub buckling_guided: f64,
    pub buckling_factor: f64,
    pub bending_frequency: f64,
    pub torsional_frequency: f64,
}

#[derive(Clone, Debug)]
pub struct Body {
    pub layout: Layout,
    pub figures: BodyFigures,
    pub worst: Option<Worst>,
    /// The thrust while nothing guides the tip, and the highest.
    pub thrusts: [f64; 2],
    /// How far the free tip gives way as it enters, in mm.
    pub walk: f64,
}

pub fn layout_of(design: &Design<f64>, edge: &Edge<f64>) -> Result<Layout, Fault> {
    Layout::new(design, edge, depth_to_reach(design, edge))
}

/// Why the job's own keys make its body impossible, if they do.
pub fn stated_fault(design: &Design<f64>) -> Option<Fault> {
    layout_of(design, &Edge::new(design)).err().filter(|fault| is_stated(fault, &design.plan.spec))
}

/// The one rule for bending, whatever pushes the tip sideways. The force bends the whole overhang until the point is
/// in. From then the hole's wall holds the drill, an estimated diameter above the face. And the tip gives way only
/// until its lips cut alike, so the force is no more than what moves it that far.
struct Bending {
    free_until: f64,
    guided_length: f64,
    /// The force that evens out the lips before the underside is met.
    evening_force: f64,
    /// What each mm of the underside's rise across the drill adds to that: while the tip is free, and once it is guided.
    forces_per_rise: [f64; 2],
    breakthrough: f64,
    exit_rise: f64,
}

impl Bending {
    const NONE: Self = Self {
        free_until: f64::NEG_INFINITY,
        guided_length: 0.0,
        evening_force: 0.0,
        forces_per_rise: [0.0; 2],
        breakthrough: 0.0,
        exit_rise: 0.0,
    };

    fn new(hole: &Hole<f64>, overhang: f64, tip_stiffness: f64) -> Self {
        let (design, point) = (hole.design, &hole.edge.point);
        let diameter = design.diameter();
        let leads = hole.edge.lips.iter().flat_map(|lips| {
            let spread = |radius: f64| extent((0..lips.count).map(|lip| lips.lead(lip, radius)));
            [point.inner_radius, point.radius].map(spread).map(|[least, most]| most - least)
        });
        let lead = leads.fold(0.0, f64::max);
        // A shift lowers one lip on its cone and lifts the other, and so does the tip's slope of 3 δ / 2 L.
        let force_per_rise = tip_stiffness / (2.0 * point.cone.1 / point.cone.0 + 1.5 * diameter / overhang);
        let [entry_rise, exit_rise] =
            [Key::EntryAngle, Key::ExitAngle].map(|key| diameter * design.value(key).to_radians().tan().abs());
        let guided_length = diameter + exit_rise;
        Self {
            free_until: hole.entry_end() + 1e-9 * diameter,
            guided_length,
            evening_force: tip_stiffness * design.value(Key::Runout) / 2.0 + force_per_rise * (lead + entry_rise),
            forces_per_rise: [force_per_rise, force_per_rise * (overhang / guided_length).max(1.0).powi(3)],
            breakthrough: hole.breakthrough(),
            exit_rise,
        }
    }

    /// With the rigid drill's sideways force.
    fn load_case(&self, hole: &Hole<f64>, site: Site<f64>) -> (LoadCase, f64) {
        let state = hole.state_at(site);
        let (mut parts, mut sideways) = (Vec::new(), 0.0);
        for sections in 1..=hole.design.plan.spec.step_count + 1 {
            let loads = hole.elements_at(sections, &state, None);
            parts.push(loads.totals());
            sideways = loads.radial_force();
        }
        let is_free = site.depth <= self.free_until;
        let rise_met = (site.depth - self.breakthrough).clamp(0.0, self.exit_rise);
        let bending_force = sideways.min(self.evening_force + self.forces_per_rise[usize::from(!is_free)] * rise_met);
        let unguided = if is_free { f64::INFINITY } else { self.guided_length };
        (LoadCase { parts, bending_force, unguided }, sideways)
    }
}

impl Body {
    pub fn new(hole: &Hole<f64>, sections: &dyn Sections, effort: Effort) -> Result<Self, Fault> {
        let layout = layout_of(hole.design, hole.edge)?;
        let sections = properties_of(hole.design, &layout, sections)?;
        let (point, area) = (&layout.parts[0], sections[0][0].figures().area);
        let coolant_holes = point.shapes[0].flutes as f64 * point.shapes[0].hole[0].powi(2);
        let figures = BodyFigures {
            area: area * point.radius.powi(2),
            flute_area: 100.0 * (1.0 - area / PI - coolant_holes),
            ..BodyFigures::UNKNOWN
        };
        let mut body = Self { layout, figures, worst: None, thrusts: [0.0; 2], walk: 0.0 };
        let needs = |works: &[Work]| works.iter().any(|work| effort.has(*work));
        let is_bent = hole.is_pushed_sideways() && effort.has(Work::Stress);
        let beam = (is_bent || needs(&[Work::Stiffness, Work::Buckling, Work::Vibration]))
            .then(|| Beam::new(&body.layout, &sections));
        if let Some(beam) = &beam {
            body.figures.tip_stiffness = beam.tip_stiffness();
        }
        if needs(&[Work::Stress, Work::Stiffness, Work::Buckling]) {
            body.add_loaded(hole, &sections, beam.as_ref(), effort);
        }
        if let Some(beam) = beam.as_ref().filter(|_| effort.has(Work::Buckling)) {
            body.add_buckling(hole, beam);
        }
        if let Some(beam) = beam.as_ref().filter(|_| effort.has(Work::Vibration)) {
            body.figures.bending_frequency = beam.bending_frequency();
            body.figures.torsional_frequency = beam.torsional_frequency();
        }
        Ok(body)
    }

    /// Thrust opposes the untwisting that torque causes, so stress can peak at breakthrough, where neither load does.
    fn add_loaded(&mut self, hole: &Hole<f64>, sections: &[Vec<Properties>], beam: Option<&Beam>, effort: Effort) {
        let (parts, stiffness) = (&self.layout.parts, self.figures.tip_stiffness);
        let is_pushed = hole.is_pushed_sideways() && beam.is_some();
        let bending = if is_pushed { Bending::new(hole, self.layout.overhang, stiffness) } else { Bending::NONE };
        let stresses = effort.has(Work::Stress).then(|| Stresses::new(&self.layout, sections, is_pushed));
        let top = |index: usize| parts.get(index + 1).map_or(f64::INFINITY, |next| next.ends[0]);
        let twists = |beam: &Beam| -> Vec<[f64; 2]> {
            (0..parts.len()).map(|index| beam.twist_between([parts[index].ends[0], top(index)])).collect()
        };
        let twists = beam.map(twists).unwrap_or_default();
        let is_stiff = effort.has(Work::Stiffness);
        // A steady cut's thrust has a plateau, on which some start lies, and at most a low hump beside it.
        let has_plateau = hole.is_steady() && hole.design.layer_count() == 1;
        let refined =
            [stresses.is_some(), is_stiff, is_stiff && is_pushed, effort.has(Work::Buckling) && !has_plateau, false];
        let [stress, twist, sideways, thrust, free_force] = hole.highest(refined, &mut |site| {
            let (case, sideways) = bending.load_case(hole, site);
            let by_part = case.parts.iter().zip(&twists);
            let twist: f64 = by_part
                .map(|(loads, [by_thrust, by_torque])| loads.thrust * by_thrust + 1e3 * loads.torque * by_torque)
                .sum();
            let stress = stresses.as_ref().map_or(0.0, |stresses| stresses.highest(&case));
            let free_force = if case.unguided.is_infinite() { case.bending_force } else { 0.0 };
            [stress, twist.abs(), sideways, case.parts[case.parts.len() - 1].thrust, free_force]
        });
        if let Some(stresses) = &stresses {
            self.worst = stresses.worst(&bending.load_case(hole, stress.site).0);
            self.figures.max_stress = stress.value;
            self.figures.safety_factor = self.layout.solid.strength / stress.value.max(1e-6);
        }
        if beam.is_some() {
            self.figures.twist = twist.value.to_degrees();
            self.figures.tip_deflection = 1e3 * sideways.value / stiffness;
            self.walk = free_force.value / stiffness;
        }
        self.thrusts[1] = thrust.value;
    }

    /// Once the first chip is taken, its dimple holds the tip.
    fn add_buckling(&mut self, hole: &Hole<f64>, beam: &Beam) {
        self.thrusts[0] = hole.first_thrust();
        let [entry, peak] = self.thrusts.map(|thrust| thrust.max(1e-6));
        self.figures.buckling_free = beam.buckling_free();
        self.figures.buckling_guided = beam.buckling_guided();
        self.figures.buckling_factor = (self.figures.buckling_free / entry).min(self.figures.buckling_guided / peak);
    }
}

impl BodyFigures {
    pub const UNKNOWN: Self = Self {
        area: f64::NAN,
        flute_area: f64::NAN,
        max_stress: f64::NAN,
        safety_factor: f64::NAN,
        twist: f64::NAN,
        tip_stiffness: f64::NAN,
        tip_deflection: f64::NAN,
        buckling_free: f64::NAN,
        buckling_guided: f64::NAN,
        buckling_factor: f64::NAN,
        bending_frequency: f64::NAN,
        torsional_frequency: f64::NAN,
    };
}

/// Those of each part's shapes.
fn properties_of(
    design: &Design<f64>,
    layout: &Layout,
    sections: &dyn Sections,
) -> Result<Vec<Vec<Properties>>, Fault> {
    let unmeshed = || match design.plan.spec.mesh {
        Some(_) => untraced(),
        None => Fault::new(
            Key::WebThickness,
            "leaves a section with walls too thin to mesh",
            "thicken the web or the lands",
        ),
    };
    let of_part = |part: &Part| {
        let section = |knot: usize| Section::of(part, knot, layout.solid.poisson_ratio);
        (0..part.shapes.len()).map(|knot| sections.properties(&section(knot)).ok_or_else(unmeshed)).collect()
    };
    layout.parts.iter().map(of_part).collect()
}
