//! A drill as a closed surface of triangles, whose edges are those that the engine cuts with.
//!
//! It is built unscrewed: a [`Place`] has the angle that its helix has at the tip, so a flute is a straight wall. The
//! point closes that wall from below, and loops of equally many places carry it up through the steps to the shank.

mod contour;
mod point;
mod stations;
mod wall;

use super::edge::Edge;
use super::layout::Layout;
use super::lips::Lips;
use crate::job::design::Design;
use crate::numeric::vector::{Vector, vector};
use crate::outline::PlanePoint;
use std::f64::consts::TAU;

/// In mm, with the tip at the origin. Seen from outside, each triangle runs anticlockwise.
#[derive(Clone, Debug, Default)]
pub struct Surface {
    pub vertices: Vec<Vector<f64>>,
    pub triangles: Vec<[usize; 3]>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    radius: f64,
    angle: f64,
    height: f64,
}

impl Place {
    fn of(at: Vector<f64>, twist: f64) -> Self {
        Self { radius: at.radius(), angle: at.y.atan2(at.x) + twist * at.z, height: at.z }
    }

    fn spot(self) -> PlanePoint {
        PlanePoint::from_polar(self.radius, self.angle)
    }

    fn in_space(self, twist: f64) -> Vector<f64> {
        let spot = PlanePoint::from_polar(self.radius, self.angle - twist * self.height);
        vector(spot.re, spot.im, self.height)
    }

    fn towards(self, other: Self, share: f64) -> Self {
        let blend = |own: f64, other: f64| own + (other - own) * share;
        Self {
            radius: blend(self.radius, other.radius),
            angle: blend(self.angle, other.angle),
            height: blend(self.height, other.height),
        }
    }
}

/// One land is built, and each of its vertices stands for one on every land.
struct Builder {
    surface: Surface,
    flutes: usize,
    twist: f64,
    lips: Option<Lips<f64>>,
}

/// A vertex on the land that is being built, or on a neighbour.
#[derive(Clone, Copy, Debug)]
struct Corner {
    index: usize,
    /// How many lands further anticlockwise it lies; `None` on the axis.
    lands: Option<usize>,
}

impl Builder {
    fn pitch(&self) -> f64 {
        TAU / self.flutes as f64
    }

    /// `on_lip` is the share of a lip's own height that it takes.
    fn add(&mut self, place: Place, on_lip: f64) -> Corner {
        let index = self.surface.vertices.len();
        for land in 0..if place.radius > 0.0 { self.flutes } else { 1 } {
            let behind = |lips: &Lips<f64>| {
                lips.lead(0, place.radius) - lips.lead((self.flutes - land) % self.flutes, place.radius)
            };
            let height = place.height + on_lip * self.lips.as_ref().map_or(0.0, behind);
            self.surface
                .vertices
                .push(Place { angle: place.angle + self.pitch() * land as f64, height, ..place }.in_space(self.twist));
        }
        Corner { index, lands: (place.radius > 0.0).then_some(0) }
    }

    fn vertex(&self, corner: Corner, land: usize) -> usize {
        corner.index + corner.lands.map_or(0, |lands| (land + lands) % self.flutes)
    }

    fn on_next_land(&self, corner: Corner) -> Corner {
        Corner { lands: corner.lands.map(|lands| lands + 1), ..corner }
    }

    fn on_last_land(&self, corner: Corner) -> Corner {
        Corner { lands: corner.lands.map(|lands| lands + self.flutes - 1), ..corner }
    }

    /// One whose corners meet is left out.
    fn triangle(&mut self, corners: [Corner; 3]) {
        for land in 0..self.flutes {
            let [a, b, c] = corners.map(|corner| self.vertex(corner, land));
            self.surface.triangles.extend((a != b && b != c && c != a).then_some([a, b, c]));
        }
    }

    /// Joins two rows. Seen from outside, `lower` runs to the right.
    fn strip(&mut self, lower: &[Corner], upper: &[Corner]) {
        for (lower, upper) in lower.windows(2).zip(upper.windows(2)) {
            self.triangle([lower[0], lower[1], upper[1]]);
            self.triangle([lower[0], upper[1], upper[0]]);
        }
    }
}

/// By how many radians the solid has each part's edge turned from where the engine has it.
pub fn edge_turns(edge: &Edge<f64>, layout: &Layout) -> Vec<f64> {
    let turn =
        |station: &stations::Station| station.place.angle - Place::of(station.element.position, edge.point.twist).angle;
    stations::by_part(edge, layout).iter().map(|stations| stations.last().map_or(0.0, turn)).collect()
}

impl Surface {
    /// Up to `length` from the tip, or to just above the last corner. `None` if a section crosses itself.
    pub fn new(design: &Design<f64>, layout: &Layout, length: f64) -> Option<Self> {
        let edge = Edge::as_ground(design);
        let mut builder =
            Builder { surface: Self::default(), flutes: design.plan.flutes, twist: edge.point.twist, lips: edge.lips };
        let stations = stations::by_part(&edge, layout);
        let contours = contour::by_part(layout, &stations)?;
        let rim = point::add(&mut builder, &stations[0], &contours[0][0])?;
        wall::add(&mut builder, rim, &stations, &contours, layout, length)?;
        let mut surface = builder.surface;
        if !design.plan.spec.is_left_hand() {
            surface.vertices.iter_mut().for_each(|at| at.y = -at.y);
            surface.triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        surface.vertices.iter().all(|at| at.length().is_finite()).then_some(surface)
    }

    pub fn corners(&self) -> impl ExactSizeIterator<Item = [Vector<f64>; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|vertex| self.vertices[vertex]))
    }

    /// In mm³.
    pub fn volume(&self) -> f64 {
        self.corners().map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / 6.0
    }
}
