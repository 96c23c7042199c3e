//! The drill among the surfaces of its workpiece: where it touches them, and its loads at any moment.

use super::cycle::Cycle;
use super::elements::{Cutter, Past, cutters};
use super::path::Moment;
use crate::engine::history::History;
use crate::engine::loads::{Loads, PROPORTIONS, Pass};
use crate::engine::outputs::Evaluation;
use crate::engine::phases::{Crossing, Surface};
use crate::engine::stroke::Stroke;
use crate::engine::summary_loads::SummaryLoads;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::geometry::lips::lip_angle;
use crate::job::design::Design;
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::job::spec::ChiselModel;
use crate::numeric::stats::extent;
use crate::units::ByLoad;
use std::f64::consts::TAU;

/// Where the edge first meets the work.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub zone: Zone,
    pub radius: f64,
    /// Of the tip.
    pub depth: f64,
}

impl Touch {
    /// In a plain hole.
    pub fn of(stroke: &Stroke<f64>) -> Self {
        let ends = stroke
            .edge
            .spans
            .iter()
            .filter(|span| span.exists())
            .flat_map(|span| span.range.map(|end| (span.zone, span.path.at(end).0)));
        let (zone, radius) = ends
            .into_iter()
            .find(|(_, at)| at.z <= stroke.start + 1e-9)
            .map_or((Zone::Lip, 0.0), |(zone, at)| (zone, at.radius()));
        Self { zone, radius, depth: stroke.start }
    }
}

pub struct Course<'a> {
    pub design: &'a Design<'a, f64>,
    edge: Edge<f64>,
    /// At each layer's feed and speed.
    cutters: Vec<Vec<Cutter>>,
    /// On the axis: the depth of each layer's top, and of the underside.
    surfaces: Vec<f64>,
    /// The slopes of the top and of the underside.
    pub tilts: [f64; 2],
    pub touch: Touch,
    pub crossings: Vec<Crossing>,
    /// The depth from which each layer's feed and speed hold.
    pub reaches: Vec<f64>,
    pub cycle: Cycle,
    /// Whether the whole edge at some time cuts each layer alone.
    pub is_steady: bool,
}

/// What one lip of one element cuts in one layer.
pub struct Bite<'a> {
    pub cutter: &'a Cutter,
    pub lip: usize,
    pub layer: usize,
    /// The shares of its full chip, and of its length.
    pub chip: f64,
    pub length: f64,
}

impl<'a> Course<'a> {
    /// `None` for a plain hole, which is also one whose further keys all have their neutral values.
    pub fn new(design: &'a Design<'a, f64>) -> Result<Option<Self>, Fault> {
        if !design.plan.may_have_course() {
            return Ok(None);
        }
        let usual = Edge::new(design);
        let stroke = Stroke::new(design, &usual);
        let is_shaped = [Key::SpotDiameter, Key::EntryAngle, Key::ExitAngle, Key::Dwell]
            .iter()
            .any(|key| design.value(*key) != 0.0);
        let is_packed = design.plan.materials.iter().any(|material| material.growth.is_some());
        if !is_shaped
            && !is_packed
            && 2.0 * design.pilot_radius() == design.value(Key::PilotDiameter)
            && Cycle::new(design, stroke.start, stroke.end)?.pecks().count() == 1
        {
            return Ok(None);
        }
        Self::of(design, &stroke).map(Some)
    }

    pub fn of(design: &'a Design<'a, f64>, stroke: &Stroke<f64>) -> Result<Self, Fault> {
        let (edge, layers) = (Edge::untrimmed(design), design.layer_count());
        let mut course = Self {
            design,
            cutters: (0..layers).map(|layer| cutters(&Pass::steady(design, &edge, layer))).collect(),
            edge,
            surfaces: (0..=layers).map(|surface| stroke.top(surface)).collect(),
            tilts: [Key::EntryAngle, Key::ExitAngle].map(|key| design.value(key).to_radians().tan()),
            touch: Touch { zone: Zone::Lip, radius: 0.0, depth: f64::INFINITY },
            crossings: Vec::new(),
            reaches: Vec::new(),
            cycle: Cycle { clearance: 0.0, moves: Vec::new() },
            is_steady: false,
        };
        course.survey();
        let bounds = |surface: usize| {
            extent(
                course
                    .crossings
                    .iter()
                    .filter(|crossing| crossing.index == surface)
                    .flat_map(|crossing| crossing.depths),
            )
        };
        let end = match (stroke.thickness, design.get(Key::Depth)) {
            (Some(_), depth) => bounds(layers)[1].min(depth.unwrap_or(f64::INFINITY)),
            (None, _) => stroke.end,
        };
        // Under a spot that takes the whole plate away, nothing marks the end.
        course.check(if end.is_finite() { end.min(course.surfaces[layers]) } else { course.surfaces[layers] }, end)?;
        let is_steady = (0..layers).all(|layer| bounds(layer)[1] <= end.min(bounds(layer + 1)[0]));
        course.reaches = (0..layers).map(|layer| bounds(layer)[0]).collect();
        Ok(Self { cycle: Cycle::new(design, course.touch.depth, end)?, is_steady, ..course })
    }

    fn check(&self, bottom: f64, end: f64) -> Result<(), Fault> {
        let [pilot, spot] = [Key::PilotDiameter, Key::SpotDiameter].map(|key| self.design.value(key));
        let widest = pilot + 2.0 * bottom * (self.design.value(Key::SpotAngle) / 2.0).to_radians().tan();
        if spot >= widest {
            let fault = Fault::new(
                Key::SpotDiameter,
                "makes the spot deeper than the hole",
                "make it less than {}, or give a blunter spot_angle",
            );
            return Err(fault.with(Key::SpotAngle).bounded(widest));
        }
        if self.touch.depth >= end {
            let fault = Fault::new(
                Key::Depth,
                "ends before the drill touches the work",
                "depth is measured to the tip: make it more than {}",
            );
            return Err(fault.bounded(self.touch.depth.min(1e7)));
        }
        Ok(())
    }

    /// The depth of a surface under one end of an element that lies `across` from the axis, down the tilt.
    fn surface(&self, index: usize, floor: f64, across: f64) -> f64 {
        let (last, top) = (self.surfaces.len() - 1, floor.max(self.tilts[0] * across));
        let underside = self.surfaces[last] + self.tilts[1] * across;
        match index {
            0 => top,
            _ if index == last => underside.max(top),
            _ => self.surfaces[index].min(underside).max(top),
        }
    }

    /// Finds the depths between which each part of the edge crosses each surface, and where it first touches.
    fn survey(&mut self) {
        let (layers, mut crossings) = (self.design.layer_count(), Vec::new());
        for index in 0..=layers {
            let alike = |a: &Cutter, b: &Cutter| (a.part, a.is_in_pilot) == (b.part, b.is_in_pilot);
            for group in self.cutters[index.min(layers - 1)].chunk_by(alike) {
                let mut depths = [f64::INFINITY, f64::NEG_INFINITY];
                for (cutter, end, side) in group.iter().flat_map(|cutter| {
                    [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)].map(|(end, side)| (cutter, end, side))
                }) {
                    let (at, floor) = (cutter.ends[end], cutter.floor[end]);
                    let depth = at.z + self.surface(index, floor, side * at.radius());
                    // Inside a pre-hole that breaks through the underside there is nothing to meet.
                    if self.surface(0, floor, side * at.radius())
                        >= self.surface(layers, floor, side * at.radius()) + f64::from(self.tilts != [0.0; 2])
                    {
                        continue;
                    }
                    depths = [
                        depths[0].min(depth),
                        depths[1].max(depth + extent(cutter.chips[..self.design.plan.flutes].iter().copied())[1]),
                    ];
                    if index == 0 && depth < self.touch.depth - 1e-9 {
                        let zone = if cutter.zone == Zone::Centre { Zone::Chisel } else { cutter.zone };
                        self.touch = Touch { zone, radius: at.radius(), depth };
                    }
                }
                let surface =
                    if index == 0 && group[0].is_in_pilot { Surface::PilotEnd } else { Surface::at(index, layers) };
                crossings.extend((depths[0] < depths[1]).then_some(Crossing { surface, index, depths }));
            }
        }
        self.crossings = crossings;
    }

    pub fn layer_at(&self, depth: f64) -> usize {
        self.reaches.iter().rposition(|reach| *reach <= depth).unwrap_or(0)
    }

    /// Whether every lip meets the same.
    fn is_even(&self) -> bool {
        self.tilts == [0.0; 2] && self.edge.lips.is_none()
    }

    /// Shows every bite to `visit`, or only the first lip's if all are alike.
    pub fn visit(&self, moment: &Moment, mut visit: impl FnMut(Bite)) {
        let (flutes, layers, rotation) = (
            self.design.plan.flutes,
            self.design.layer_count(),
            TAU * moment.depth / self.design.motion(moment.layer).feed,
        );
        for lip in (0..if self.is_even() { 1 } else { flutes }).filter(|_| moment.chip > 0.0) {
            let turn = (rotation + lip_angle(lip, flutes).to_radians()).sin_cos();
            for cutter in self.cutters[moment.layer].iter().filter(|cutter| cutter.chips[lip] > 0.0) {
                let across = cutter.ends.map(|at| at.turned(turn).x);
                let past = |index: usize| {
                    Past::new(
                        [0, 1].map(|end| {
                            moment.depth - cutter.ends[end].z - self.surface(index, cutter.floor[end], across[end])
                        }),
                        cutter.chips[lip],
                    )
                };
                let (top, underside) = (past(0), past(layers));
                let (chip, length, mut above) = (top.chip - underside.chip, top.partly - underside.wholly, top.chip);
                for layer in (0..layers).take_while(|_| chip > 1e-9 && length > 0.0) {
                    let below = if layer + 1 == layers { underside.chip } else { past(layer + 1).chip };
                    if above > below {
                        visit(Bite {
                            cutter,
                            lip,
                            layer,
                            chip: moment.chip * (chip / length).min(1.0),
                            length: length * (above - below) / chip,
                        });
                    }
                    above = below;
                }
            }
        }
    }

    pub fn loads(&self, moment: &Moment) -> Loads<f64> {
        self.loads_up_to(usize::MAX, moment)
    }

    /// Those of the edges up to one section of a step drill.
    pub fn loads_up_to(&self, part: usize, moment: &Moment) -> Loads<f64> {
        let (design, mut loads) = (self.design, Loads::none(0.0));
        let (flutes, motion) = (design.plan.flutes, design.motion(moment.layer));
        let passes: Vec<_> =
            (0..design.layer_count()).map(|layer| Pass { motion, ..Pass::steady(design, &self.edge, layer) }).collect();
        let growth: Vec<ByLoad<f64>> = passes
            .iter()
            .map(|pass| pass.material.growth.map_or(ByLoad::both(1.0), |growth| growth.factors(moment.packed)))
            .collect();
        let (turns, copies) = (
            Vec::from_iter((0..flutes).map(|lip| lip_angle(lip, flutes).to_radians().sin_cos())),
            if self.is_even() { flutes as f64 } else { 1.0 },
        );
        self.visit(moment, |Bite { cutter, lip, layer, chip, length }| {
            let (force, torque) = if chip == 1.0 && layer == moment.layer {
                cutter.full[lip]
            } else {
                cutter.cut(&passes[layer], lip, chip)
            };
            let (weight, zone) = (length * copies * f64::from(cutter.part <= part), cutter.zone as usize);
            let sideways = force.turned(turns[lip]) * (weight * f64::from(copies == 1.0));
            loads.thrusts[zone] += force.z * weight * growth[layer].thrust;
            loads.torques[zone] += torque * weight * growth[layer].torque;
            loads.sideways = [loads.sideways[0] + sideways.x, loads.sideways[1] + sideways.y];
        });
        if design.plan.chisel_model == ChiselModel::Proportional {
            loads.thrusts[Zone::Chisel as usize] = loads.thrusts[Zone::Lip as usize] * (PROPORTIONS.thrust - 1.0);
            loads.torques[Zone::Chisel as usize] = loads.torques[Zone::Lip as usize] * (PROPORTIONS.torque - 1.0);
        }
        // Equal forces on all lips cancel but for rounding.
        Loads {
            sideways: if loads.radial_force() < 1e-9 * loads.thrust().abs() { [0.0; 2] } else { loads.sideways },
            ..loads
        }
    }

    /// Puts this hole's times and peaks in place of a plain one's. One that is never steady needs its `history`.
    pub fn amend(&self, evaluation: &mut Evaluation<f64>, edge: &Edge<f64>, history: Option<&History>) {
        [evaluation.cutting_time, evaluation.cycle_time] = self.times();
        evaluation.summary = SummaryLoads::steady(self.design, edge);
        evaluation.peaks = history.map_or(evaluation.summary, |history| history.peaks(self.design));
        match self.is_steady {
            // The two sums differ in the fourth digit, and a peak is never the lower.
            true => evaluation.peaks = evaluation.peaks.max(evaluation.summary),
            false => evaluation.summary = evaluation.peaks,
        }
    }
}
