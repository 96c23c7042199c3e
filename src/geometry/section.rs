//! The fluted body's section at the height of the outer corner. Lengths are in radii, and angles in radians.

use crate::numeric::stats::spaced;
use crate::outline::{Outline, PlanePoint};
use std::f64::consts::{PI, TAU};

/// Estimates: the usual flute opens this share of the pitch, or this far past its root if that is more.
const USUAL_OPENING: f64 = 0.51;
const USUAL_PAST_ROOT: f64 = 15.0 * PI / 180.0;
/// A wall thinner than this is taken to be cut through.
const THINNEST_WALL: f64 = 0.02;
pub const THINNEST_HALF_WEB: f64 = 0.01;
/// Points on each smooth piece of an outline, and radii at which the walls are checked.
const PIECE_POINTS: usize = 65;
const CHECKED_RADII: usize = 12;

/// All that the section depends on. Drills that differ only in size have the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub flutes: usize,
    pub half_web: f64,
    /// How far the flute turns along one radius of the axis.
    pub twist: f64,
    /// How far it turns while the lip, seen from the end, runs one radius outwards.
    pub lag: f64,
    /// From the corner, across the flute, to the heel.
    pub opening: f64,
    /// The margin's arc.
    pub margin: f64,
    pub body_radius: f64,
    /// A coolant hole's own radius and that of its circle; 0 with none.
    pub hole: [f64; 2],
    /// A bowed lip's curvature and the `x` of its inner end; 0 for a straight lip.
    pub bow: [f64; 2],
}

/// Why a shape is no body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    WebTooThin,
    WebTooThick,
    FluteClosed,
    LandCutAway,
    MarginUndercut,
    HoleBreaksOut,
}

impl Shape {
    pub fn pitch(&self) -> f64 {
        TAU / self.flutes as f64
    }

    /// The `x` at which a straight lip reaches `radius`.
    pub fn along_lip(&self, radius: f64) -> f64 {
        (radius * radius - self.half_web * self.half_web).max(0.0).sqrt()
    }

    /// How far the flute has turned between the lip's point at `radius` and the corner.
    pub fn lag_at(&self, radius: f64) -> f64 {
        self.lag * (self.along_lip(1.0) - self.along_lip(radius))
    }

    /// The polar angle of the flute's face: the lip, carried up the helix.
    pub fn face(&self, radius: f64) -> f64 {
        let (x, [curvature, inner]) = (self.along_lip(radius), self.bow);
        let straight = self.half_web.atan2(x);
        let lip = match () {
            _ if curvature == 0.0 => straight,
            _ if x >= inner => {
                ((self.half_web - curvature * (x - inner) * (self.along_lip(1.0) - x)) / radius).clamp(-1.0, 1.0).asin()
            }
            // Inside the lip the bow dies away, with no kink at either end.
            _ => straight - curvature * (self.along_lip(1.0) - inner) * (x - inner) * x * x / inner.powi(3),
        };
        lip - self.lag_at(radius)
    }

    fn corner(&self) -> f64 {
        self.half_web.asin()
    }

    fn root(&self) -> f64 {
        PI / 2.0 - self.lag * self.along_lip(1.0)
    }

    pub fn usual_opening(&self) -> f64 {
        (USUAL_OPENING * self.pitch()).max(self.root() - self.corner() + USUAL_PAST_ROOT)
    }

    /// The polar angle of the flute's other side at each radius: an arc from the root, where it touches the web's circle.
    pub fn heel(&self) -> impl Fn(f64) -> f64 + use<> {
        let (web, body, root) = (self.half_web, self.body_radius, self.root());
        let cosine = (self.corner() + self.opening - root).cos();
        let curvature = 2.0 * (body * cosine - web) / (body * body + web * web - 2.0 * body * web * cosine);
        move |radius| {
            let cosine =
                (curvature * (radius * radius + web * web) + 2.0 * web) / (2.0 * radius * (curvature * web + 1.0));
            root + cosine.clamp(-1.0, 1.0).acos()
        }
    }

    /// The angles of the margin's back and of its corner, on the land that follows the first flute.
    pub fn margin_ends(&self) -> [f64; 2] {
        let corner = self.corner() + self.pitch();
        [corner - self.margin, corner]
    }

    fn hole_centre(&self) -> PlanePoint {
        let circle = self.hole[1];
        PlanePoint::from_polar(circle, (self.heel()(circle) + self.face(circle) + self.pitch()) / 2.0)
    }

    /// Radii from the web's circle out to `outer`. They crowd at the root, where the sides run along that circle.
    fn radii(&self, outer: f64, count: usize) -> impl DoubleEndedIterator<Item = f64> + use<> {
        let web = self.half_web;
        spaced(0.0, self.along_lip(outer), count).map(move |x| (x * x + web * web).sqrt())
    }

    pub fn flaw(&self) -> Option<Flaw> {
        let (body, pitch, heel, [back, _]) = (self.body_radius, self.pitch(), self.heel(), self.margin_ends());
        if self.half_web < THINNEST_HALF_WEB {
            return Some(Flaw::WebTooThin);
        }
        if self.half_web > body - THINNEST_WALL {
            return Some(Flaw::WebTooThick);
        }
        let past_root = self.corner() + self.opening - self.root();
        if past_root < THINNEST_WALL || self.lag * self.half_web > 0.9 {
            return Some(Flaw::FluteClosed);
        }
        if past_root > 0.95 * PI || heel(body) > back - THINNEST_WALL {
            return Some(Flaw::LandCutAway);
        }
        for radius in self.radii(body, CHECKED_RADII).skip(1) {
            let gap = heel(radius) - self.face(radius);
            if gap <= 0.0 {
                return Some(Flaw::FluteClosed);
            }
            if (pitch - gap) * radius < THINNEST_WALL {
                return Some(Flaw::LandCutAway);
            }
        }
        if body < 1.0
            && [body, (body + 1.0) / 2.0, 1.0]
                .iter()
                .any(|radius| self.face(*radius) + pitch < back + THINNEST_WALL / 4.0)
        {
            return Some(Flaw::MarginUndercut);
        }
        (self.hole[0] > 0.0 && self.hole[0] > self.room_for_hole()).then_some(Flaw::HoleBreaksOut)
    }

    /// The radius of the largest coolant hole on this circle; 0 or less if none fits.
    pub fn room_for_hole(&self) -> f64 {
        let (centre, circle, heel, pitch) = (self.hole_centre(), self.hole[1], self.heel(), self.pitch());
        let sides = self.radii(self.body_radius, 2 * CHECKED_RADII).flat_map(|radius| {
            [heel(radius), self.face(radius) + pitch]
                .map(|angle| (PlanePoint::from_polar(radius, angle) - centre).norm_sqr())
        });
        let to_cut = circle
            * (centre.arg() - self.root())
                .rem_euclid(TAU)
                .min((self.root() + pitch - centre.arg()).rem_euclid(TAU))
                .min(PI / 2.0)
                .sin();
        sides.fold(f64::INFINITY, f64::min).sqrt().min(self.body_radius - circle).min(to_cut) - THINNEST_WALL
    }

    /// For a shape with no flaw.
    pub fn outline(&self) -> Outline {
        let (body, heel, [back, corner]) = (self.body_radius, self.heel(), self.margin_ends());
        let arc = |radius: f64, from: f64, to: f64| {
            spaced(from, to, PIECE_POINTS).map(|angle| PlanePoint::from_polar(radius, angle)).collect()
        };
        let has_step = body < 1.0;
        let mut pieces: Vec<Vec<PlanePoint>> =
            vec![self.radii(body, PIECE_POINTS).map(|radius| PlanePoint::from_polar(radius, heel(radius))).collect()];
        match has_step {
            true => pieces.extend([
                arc(body, heel(body), back),
                vec![PlanePoint::from_polar(body, back), PlanePoint::from_polar(1.0, back)],
                arc(1.0, back, corner),
            ]),
            false => pieces.push(arc(1.0, heel(body), corner)),
        }
        pieces.push(
            self.radii(1.0, PIECE_POINTS)
                .rev()
                .map(|radius| PlanePoint::from_polar(radius, self.face(radius) + self.pitch()))
                .collect(),
        );
        Outline {
            flutes: self.flutes,
            pieces,
            hole: (self.hole[0] > 0.0).then(|| (self.hole_centre(), self.hole[0])),
            notches: Vec::from_iter(has_step.then(|| PlanePoint::from_polar(body, back))),
        }
    }
}
