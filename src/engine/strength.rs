//! The body under the loads of its hole.

use super::hole::{Course, Moment};
use super::loads::Loads;
use super::outputs::{ByOutput, Effort, Output, Work};
use super::stroke::Stroke;
use crate::body::beam::Beam;
use crate::body::properties::Properties;
use crate::body::store::{Section, Sections};
use crate::geometry::edge::Edge;
use crate::geometry::layout::{Layout, Part, is_stated, untraced};
use crate::geometry::span::Span;
use crate::job::design::Design;
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::numeric::stats::{distinct, spaced};
use crate::units::ByLoad;
use std::f64::consts::PI;

/// Depths tried from one corner of the history to the next: where the loads have a steady value, and where they do not.
const TRIES: [usize; 2] = [4, 8];

/// The place and the loads of the peak stress.
#[derive(Clone, Debug)]
pub struct Worst {
    pub section: Section,
    pub radius: f64,
    /// Its distance from the tip.
    pub height: f64,
    pub loads: ByLoad<f64>,
    /// The stress of those loads alone, and that of a tilted face's sideways force.
    pub unbent: f64,
    pub bending: f64,
}

#[derive(Clone, Debug)]
pub struct Body {
    pub layout: Layout,
    /// Of the tip, at the end of the hole.
    pub depth: f64,
    /// NaN in those that are not of the body, or whose work was left undone.
    pub outputs: ByOutput<f64>,
    pub worst: Option<Worst>,
    /// The thrust while nothing guides the tip, and the highest.
    pub thrusts: [f64; 2],
}

/// What the body carries at one moment.
struct LoadCase {
    /// The loads in each part.
    parts: Vec<ByLoad<f64>>,
    sideways: f64,
    /// The length from the tip over which a tilted face's sideways force bends it.
    unguided: f64,
}

pub fn layout_of(design: &Design<f64>, edge: &Edge<f64>) -> Result<Layout, Fault> {
    Layout::new(design, edge, Stroke::new(design, edge).end)
}

/// Why the job's own keys make its body impossible, if they do.
pub fn stated_fault(design: &Design<f64>) -> Option<Fault> {
    layout_of(design, &Edge::new(design)).err().filter(|fault| is_stated(fault, &design.plan.spec))
}

/// Thrust opposes the untwisting that torque causes, so stress can peak at breakthrough, where neither load does.
fn burdens_along(stroke: &Stroke<f64>) -> Vec<LoadCase> {
    let (edge, steps, is_steady) = (stroke.edge, stroke.design.plan.spec.step_count, stroke.reaches_full_load());
    // Until the whole point is in, the loads only grow.
    let first = if is_steady && steps == 0 { stroke.engaged_depth(0) } else { stroke.start };
    let mut depths = vec![stroke.end];
    if stroke.thickness.is_some() || !is_steady {
        let corners = distinct(stroke.corners().into_iter().map(|depth| depth.min(stroke.end).max(first)));
        depths.extend(
            corners.windows(2).flat_map(|pair| spaced(pair[1], pair[0], TRIES[usize::from(!is_steady)] + 1).skip(1)),
        );
    }
    let part_of = |span: &Span<f64>| stroke.design.section_at(span.middle_radius());
    let own_edge = |part: usize| Edge {
        spans: edge.spans.iter().filter(|span| part_of(span) == part).copied().collect(),
        corner_heights: Vec::new(),
        ..*edge
    };
    let edges: Vec<Edge<f64>> = (0..=steps).map(own_edge).collect();
    let at = |depth: f64| {
        let (motion, mut carried, mut sideways) = (stroke.motion_at(depth), ByLoad::both(0.0), [0.0; 2]);
        let by_part = edges.iter().map(|edge| {
            let loads = Stroke { edge, ..*stroke }.loads_at(depth, motion);
            sideways = [0, 1].map(|axis| sideways[axis] + loads.sideways[axis]);
            carried = ByLoad::new(|load| carried[load] + loads.totals()[load]);
            carried
        });
        LoadCase { parts: by_part.collect(), sideways: f64::hypot(sideways[0], sideways[1]), unguided: 0.0 }
    };
    depths.into_iter().map(at).collect()
}

/// Nothing holds the tip on a tilted entry. At a tilted exit the hole's wall does, an estimated diameter above the face.
fn burdens_of(course: &Course) -> Vec<LoadCase> {
    let (design, layers) = (course.design, course.design.layer_count());
    let is_crossing = |index: usize, depth: f64| {
        course
            .crossings
            .iter()
            .any(|crossing| crossing.index == index && (crossing.depths[0]..=crossing.depths[1]).contains(&depth))
    };
    let burden = |moment: &Moment| {
        let loads: Vec<_> = (0..=design.plan.spec.step_count).map(|part| course.loads_up_to(part, moment)).collect();
        let unguided = match course.tilts {
            [entry, _] if entry != 0.0 && is_crossing(0, moment.depth) => f64::INFINITY,
            [_, exit] if exit != 0.0 && is_crossing(layers, moment.depth) => design.diameter() * (1.0 + exit.abs()),
            _ => 0.0,
        };
        LoadCase {
            parts: loads.iter().map(Loads::totals).collect(),
            sideways: loads[loads.len() - 1].radial_force(),
            unguided,
        }
    };
    course.moments().iter().filter(|moment| moment.chip > 0.0).map(burden).collect()
}

/// Once the centre has taken its first chip, its dimple holds the tip.
fn entry_thrust(stroke: &Stroke<f64>) -> f64 {
    let depth = (stroke.start.max(stroke.edge.point.inner_corner.z) + stroke.ramp(0)).min(stroke.end);
    stroke.loads_at(depth, stroke.motion_at(depth)).thrust()
}

impl Body {
    pub fn new(design: &Design<f64>, edge: &Edge<f64>, sections: &dyn Sections, effort: Effort) -> Result<Self, Fault> {
        let stroke = Stroke::new(design, edge);
        let layout = Layout::new(design, edge, stroke.end)?;
        let unmeshed = || {
            if design.plan.spec.mesh.is_some() {
                return untraced();
            }
            Fault::new(
                Key::WebThickness,
                "leaves a section with walls too thin to mesh",
                "thicken the web or the lands",
            )
        };
        let of_part = |part: &Part| {
            let of_knot =
                |knot| sections.properties(&Section::of(part, knot, layout.solid.poisson_ratio)).ok_or_else(unmeshed);
            (0..part.shapes.len()).map(of_knot).collect()
        };
        let sections: Vec<Vec<Properties>> = layout.parts.iter().map(of_part).collect::<Result<_, Fault>>()?;
        let mut body =
            Self { layout, depth: stroke.end, outputs: ByOutput::new(|_| f64::NAN), worst: None, thrusts: [0.0; 2] };
        body.add_areas(&sections[0][0]);
        let needs = |works: &[Work]| works.iter().any(|work| effort.has(*work));
        let burdens = match needs(&[Work::Stress, Work::Stiffness, Work::Buckling]) {
            true => Course::new(design)?.map_or_else(|| burdens_along(&stroke), |course| burdens_of(&course)),
            false => Vec::new(),
        };
        if effort.has(Work::Stress) {
            body.add_stress(&sections, &burdens);
        }
        if needs(&[Work::Stiffness, Work::Buckling, Work::Vibration]) {
            let beam = Beam::new(&body.layout, &sections);
            body.add_stiffness(&beam, &burdens);
            if effort.has(Work::Buckling) {
                let totals = burdens.iter().filter_map(|burden| burden.parts.last());
                body.thrusts = [entry_thrust(&stroke), totals.map(|loads| loads.thrust).fold(0.0, f64::max)];
                body.add_buckling(&beam);
            }
            if effort.has(Work::Vibration) {
                body.outputs[Output::BendingFrequency] = beam.bending_frequency();
                body.outputs[Output::TorsionalFrequency] = beam.torsional_frequency();
            }
        }
        Ok(body)
    }

    fn add_areas(&mut self, at_point: &Properties) {
        let (part, area) = (&self.layout.parts[0], at_point.figures().area);
        let holes = part.shapes[0].flutes as f64 * part.shapes[0].hole[0].powi(2);
        self.outputs[Output::Area] = area * part.radius.powi(2);
        self.outputs[Output::FluteArea] = 100.0 * (1.0 - area / PI - holes);
    }

    fn add_stress(&mut self, sections: &[Vec<Properties>], burdens: &[LoadCase]) {
        let (mut highest, is_bent) = (-1.0, burdens.iter().any(|burden| burden.unguided > 0.0));
        for (index, (part, knots)) in self.layout.parts.iter().zip(sections).enumerate() {
            let (heights, outlines) =
                (spaced(part.ends[0], part.ends[1], knots.len()), if is_bent { part.outlines() } else { Vec::new() });
            for ((knot, properties), height) in knots.iter().enumerate().zip(heights) {
                let (figures, top) = (properties.figures(), if knots.len() == 1 { part.ends[1] } else { height });
                let per_moment =
                    outlines.get(knot).map_or(0.0, |outline| figures.bending_stress(outline)) / part.radius.powi(3);
                for LoadCase { parts, sideways, unguided } in burdens {
                    let (loads, bending) = (parts[index], sideways * top.min(*unguided) * per_moment);
                    let own =
                        properties.peak_stress(loads.thrust, 1e3 * loads.torque / part.radius) / part.radius.powi(2);
                    // As if the two peaks lay at one point, which errs on the safe side.
                    let stress = (own * own
                        + bending * (bending + 2.0 * loads.thrust.abs() / (figures.area * part.radius.powi(2))))
                    .sqrt();
                    if stress > highest {
                        let (section, height) = (
                            Section::of(part, knot, self.layout.solid.poisson_ratio),
                            if bending > 0.0 { top.min(*unguided) } else { height },
                        );
                        (highest, self.worst) =
                            (stress, Some(Worst { section, radius: part.radius, height, loads, unbent: own, bending }));
                    }
                }
            }
        }
        let (shank, overhang) = (self.layout.parts[sections.len() - 1].radius, self.layout.overhang);
        let in_shank =
            burdens.iter().map(|burden| burden.sideways * overhang.min(burden.unguided) * 4.0 / (PI * shank.powi(3)));
        self.outputs[Output::MaxStress] = in_shank.fold(highest, f64::max);
        self.outputs[Output::SafetyFactor] = self.layout.solid.strength / self.outputs[Output::MaxStress].max(1e-6);
    }

    fn add_stiffness(&mut self, beam: &Beam, burdens: &[LoadCase]) {
        let (parts, stiffness) = (&self.layout.parts, beam.tip_stiffness());
        let top = |index: usize| parts.get(index + 1).map_or(f64::INFINITY, |next| next.ends[0]);
        let factors: Vec<[f64; 2]> =
            (0..parts.len()).map(|index| beam.twist_between([parts[index].ends[0], top(index)])).collect();
        let twist = |LoadCase { parts: loads, .. }: &LoadCase| {
            let of_part = |(loads, [by_thrust, by_torque]): (&ByLoad<f64>, &[f64; 2])| {
                loads.thrust * by_thrust + 1e3 * loads.torque * by_torque
            };
            loads.iter().zip(&factors).map(of_part).sum::<f64>().abs()
        };
        self.outputs[Output::Twist] = burdens.iter().map(twist).fold(0.0, f64::max).to_degrees();
        self.outputs[Output::TipStiffness] = stiffness;
        self.outputs[Output::TipDeflection] =
            1e3 * burdens.iter().map(|burden| burden.sideways).fold(0.0, f64::max) / stiffness;
    }

    fn add_buckling(&mut self, beam: &Beam) {
        let ([free, guided], [entry, peak]) =
            ([beam.buckling_free(), beam.buckling_guided()], self.thrusts.map(|thrust| thrust.max(1e-6)));
        self.outputs[Output::BucklingFree] = free;
        self.outputs[Output::BucklingGuided] = guided;
        self.outputs[Output::BucklingFactor] = (free / entry).min(guided / peak);
    }

    /// Puts its figures among a design's others.
    pub fn fill(&self, outputs: &mut ByOutput<f64>) {
        Output::of_body().for_each(|output| outputs[output] = self.outputs[output]);
    }
}
