//! The edge of one drill among the surfaces of its workpiece: where it first touches, and when it crosses each.

use super::phases::{Crossing, Surface};
use super::stroke::Stroke;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::geometry::span::{Path, Span};
use crate::job::design::Design;
use crate::job::keys::Key;
use crate::numeric::stats::{distinct, extent, spaced};
use crate::numeric::vector::Vector;

/// Stations on a straight element and on a rounded one. Between two, the distance to a surface is taken as linear.
const STATIONS: [usize; 2] = [9, MOST_STATIONS];
pub const MOST_STATIONS: usize = 25;

/// Where the edge first meets the work.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    pub zone: Zone,
    pub radius: f64,
    /// Of the tip.
    pub depth: f64,
}

#[derive(Clone, Copy)]
pub struct Station {
    pub position: Vector<f64>,
    /// The depth of the spot or the blind pilot hole under it; minus infinity outside them.
    floor: f64,
}

/// A span, or the part of one on one side of the rim of a spot or a pilot hole.
pub struct EdgeElement {
    pub span: Span<f64>,
    /// The section of a step drill that it leads to.
    pub section: usize,
    pub is_in_pilot: bool,
    /// Evenly spread over the span's range.
    pub stations: Vec<Station>,
}

/// The depths between which one element crosses one surface. Its chips have crossed it one chip's depth later.
#[derive(Clone, Copy)]
pub struct Passage {
    pub element: usize,
    pub surface: usize,
    pub depths: [f64; 2],
    pub chip_depth: f64,
}

pub struct Survey {
    pub elements: Vec<EdgeElement>,
    /// On the axis: the depth of each layer's top, and of the underside.
    pub surfaces: Vec<f64>,
    /// Of the top and of the underside.
    pub slopes: [f64; 2],
    pub contact: Contact,
    /// By surface, and then from the axis outwards. An element that meets no metal has none.
    pub passages: Vec<Passage>,
}

impl Survey {
    /// `edge` is not trimmed by a blind pilot hole.
    pub fn new(stroke: &Stroke<f64>, edge: &Edge<f64>) -> Self {
        let (design, layers) = (stroke.design, stroke.design.layer_count());
        let mut survey = Self {
            elements: elements(design, edge),
            surfaces: (0..=layers).map(|surface| stroke.top(surface)).collect(),
            slopes: [Key::EntryAngle, Key::ExitAngle].map(|key| design.value(key).to_radians().tan()),
            contact: Contact { zone: Zone::Lip, radius: 0.0, depth: f64::INFINITY },
            passages: Vec::new(),
        };
        for surface in 0..=layers {
            let chip_depth = stroke.chip_depth(surface.min(layers - 1));
            for element in 0..survey.elements.len() {
                let meetings = survey.meetings(&survey.elements[element], surface);
                let depths = extent(meetings.iter().map(|contact| contact.depth));
                survey.passages.extend((!meetings.is_empty()).then_some(Passage {
                    element,
                    surface,
                    depths,
                    chip_depth,
                }));
                for contact in meetings.into_iter().filter(|_| surface == 0) {
                    if contact.depth < survey.contact.depth - 1e-9 {
                        survey.contact = contact;
                    }
                }
            }
        }
        survey
    }

    /// The depth of a surface under a station that lies `across` from the axis, down the tilt.
    pub fn depth_of(&self, surface: usize, station: &Station, across: f64) -> f64 {
        let last = self.surfaces.len() - 1;
        let top = station.floor.max(self.slopes[0] * across);
        let underside = self.surfaces[last] + self.slopes[1] * across;
        match surface {
            0 => top,
            _ if surface == last => underside.max(top),
            _ => self.surfaces[surface].min(underside).max(top),
        }
    }

    /// The metal under a station; negative where the top lies below the underside.
    fn thickness(&self, station: &Station, across: f64) -> f64 {
        self.surfaces[self.surfaces.len() - 1] + self.slopes[1] * across - self.depth_of(0, station, across)
    }

    /// Where the element meets a surface on the high and the low side of a tilt: at its stations, and where the metal ends.
    fn meetings(&self, element: &EdgeElement, surface: usize) -> Vec<Contact> {
        let mut meetings = Vec::with_capacity(2 * element.stations.len());
        let sides: &[f64] = if self.slopes == [0.0; 2] { &[1.0] } else { &[-1.0, 1.0] };
        for side in sides {
            let across = |station: &Station| side * station.position.radius();
            let mut meet = |station: &Station| {
                let depth = station.position.z + self.depth_of(surface, station, across(station));
                meetings.push(Contact { zone: element.span.zone, radius: station.position.radius(), depth });
            };
            let mut last: Option<(&Station, f64)> = None;
            for station in &element.stations {
                let thickness = self.thickness(station, across(station));
                if let Some((before, earlier)) = last.filter(|(_, earlier)| (*earlier > 0.0) != (thickness > 0.0)) {
                    meet(&before.towards(station, earlier / (earlier - thickness)));
                }
                if thickness > 0.0 {
                    meet(station);
                }
                last = Some((station, thickness));
            }
        }
        // In a wedge the metal ends part of the way round.
        for station in element.stations.iter().filter(|_| sides.len() > 1) {
            let radius = station.position.radius();
            let [high, low] = [-radius, radius].map(|across| self.thickness(station, across));
            if (high > 0.0) != (low > 0.0) {
                let depth = station.position.z + self.depth_of(surface, station, radius * (high + low) / (high - low));
                meetings.push(Contact { zone: element.span.zone, radius, depth });
            }
        }
        meetings
    }

    pub fn passages_of(&self, surface: usize) -> impl Iterator<Item = &Passage> {
        self.passages.iter().filter(move |passage| passage.surface == surface)
    }

    pub fn is_tilted_at(&self, surface: usize) -> bool {
        (surface == 0 && self.slopes[0] != 0.0) || (surface + 1 == self.surfaces.len() && self.slopes[1] != 0.0)
    }

    /// The passages, joined for each section of the drill inside and outside a pilot hole.
    pub fn crossings(&self) -> Vec<Crossing> {
        let group = |passage: &Passage| {
            let element = &self.elements[passage.element];
            (passage.surface, element.section, element.is_in_pilot)
        };
        let crossing = |passages: &[Passage]| {
            let (index, _, is_in_pilot) = group(&passages[0]);
            let is_pilot_end = index == 0 && is_in_pilot;
            let surface = if is_pilot_end { Surface::PilotEnd } else { Surface::at(index, self.surfaces.len() - 1) };
            Crossing { surface, index, depths: extent(passages.iter().flat_map(Passage::with_chips)) }
        };
        self.passages.chunk_by(|a, b| group(a) == group(b)).map(crossing).collect()
    }
}

impl Passage {
    /// From the first touch until the last chip has crossed.
    pub fn with_chips(&self) -> [f64; 2] {
        [self.depths[0], self.depths[1] + self.chip_depth]
    }

    /// The depths at which its load may have a corner.
    pub fn corners(&self) -> [f64; 4] {
        let [first, last] = self.depths;
        [first, first + self.chip_depth, last, last + self.chip_depth]
    }
}

impl Station {
    fn towards(&self, other: &Self, share: f64) -> Self {
        let floor = if self.floor.is_finite() { self.floor + (other.floor - self.floor) * share } else { self.floor };
        Self { position: self.position + (other.position - self.position) * share, floor }
    }
}

/// Without those inside a pilot hole that goes right through.
fn elements(design: &Design<f64>, edge: &Edge<f64>) -> Vec<EdgeElement> {
    let [pilot, spot] = [Key::PilotDiameter, Key::SpotDiameter].map(|key| design.value(key) / 2.0);
    let [pilot_slope, spot_slope] =
        [Key::PilotPointAngle, Key::SpotAngle].map(|key| (90.0 - design.value(key) / 2.0).to_radians().tan());
    let mut elements = Vec::new();
    for span in edge.spans.iter().filter(|span| span.exists()) {
        let rims = [pilot, spot].into_iter().filter(|radius| *radius > 0.0);
        let breaks = rims.map(|radius| span.clamp(span.path.parameter_at_radius(radius)));
        for pair in distinct(span.range.into_iter().chain(breaks)).windows(2) {
            let span = Span { range: [pair[0], pair[1]], ..*span };
            let middle = span.middle_radius();
            if middle < pilot && !design.plan.spec.has(Key::PilotDepth) {
                continue;
            }
            let station = |parameter: f64| {
                let position = span.element(parameter, 0.0, edge.point.twist).position;
                let of_pilot =
                    (middle < pilot).then(|| design.value(Key::PilotDepth) - position.radius() * pilot_slope);
                let of_spot = (middle < spot).then(|| (spot - position.radius()) * spot_slope);
                Station { position, floor: of_pilot.into_iter().chain(of_spot).fold(f64::NEG_INFINITY, f64::max) }
            };
            let count = STATIONS[usize::from(matches!(span.path, Path::Arc { .. }))];
            elements.push(EdgeElement {
                span,
                section: design.section_at(middle),
                is_in_pilot: middle < pilot,
                stations: spaced(pair[0], pair[1], count).map(station).collect(),
            });
        }
    }
    elements
}
