//! The outline of a fluted section, whether it follows from keys or was traced on a mesh.

use crate::numeric::stats::{interpolate, spaced};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A point of the section, as `x + i y`.
pub type PlanePoint = Complex64;

/// One land with its share of the web. The others are the same, turned by the pitch.
#[derive(Clone, Debug)]
pub struct Outline {
    pub flutes: usize,
    /// Smooth pieces, anticlockwise from one flute's root to the next one's. Each begins where the last ends.
    pub pieces: Vec<Vec<PlanePoint>>,
    /// The coolant hole's centre and radius.
    pub hole: Option<(PlanePoint, f64)>,
    /// The sharp inner corners, as behind the margin.
    pub notches: Vec<PlanePoint>,
}

impl Outline {
    /// What turns a point onto a later land.
    pub fn turn(&self, lands: usize) -> PlanePoint {
        PlanePoint::cis(TAU * lands as f64 / self.flutes as f64)
    }

    /// The whole section, anticlockwise, with no point repeated.
    pub fn whole(&self) -> Vec<PlanePoint> {
        let land = || self.pieces.iter().flat_map(|piece| &piece[1..]);
        (0..self.flutes).flat_map(|lands| land().map(move |spot| spot * self.turn(lands))).collect()
    }

    /// Each coolant hole's rim.
    pub fn holes(&self) -> Vec<Vec<PlanePoint>> {
        let rim = |(centre, radius): (PlanePoint, f64), lands: usize| {
            spaced(0.0, TAU, 49)
                .skip(1)
                .map(|angle| centre * self.turn(lands) + PlanePoint::from_polar(radius, angle))
                .collect()
        };
        (0..self.flutes).filter_map(|lands| Some(rim(self.hole?, lands))).collect()
    }
}

/// The length of a curve up to each of its points.
pub fn lengths(curve: &[PlanePoint]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    curve.windows(2).for_each(|pair| lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm()));
    lengths
}

/// Straight between its points, which are found by their length along it.
pub struct Curve {
    pub lengths: Vec<f64>,
    coordinates: (Vec<f64>, Vec<f64>),
}

impl Curve {
    pub fn new(spots: &[PlanePoint]) -> Self {
        Self { lengths: lengths(spots), coordinates: spots.iter().map(|spot| (spot.re, spot.im)).unzip() }
    }

    pub fn at(&self, length: f64) -> PlanePoint {
        let (xs, ys) = &self.coordinates;
        PlanePoint::new(interpolate(&self.lengths, xs, length), interpolate(&self.lengths, ys, length))
    }
}

/// `count` points at even distances along a curve, with both its ends.
pub fn resampled(curve: &[PlanePoint], count: usize) -> Vec<PlanePoint> {
    let curve = Curve::new(curve);
    spaced(0.0, curve.lengths[curve.lengths.len() - 1], count).map(|length| curve.at(length)).collect()
}

pub fn sides(polygon: &[PlanePoint]) -> impl Iterator<Item = [PlanePoint; 2]> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
}

pub fn nearest_on([from, to]: [PlanePoint; 2], spot: PlanePoint) -> PlanePoint {
    let along = to - from;
    from + along * (((spot - from) * along.conj()).re / along.norm_sqr().max(1e-300)).clamp(0.0, 1.0)
}

/// The integral of `(x + i y)ⁿ` over a polygon, which is negative for a clockwise one.
pub fn moment(polygon: &[PlanePoint], power: i32) -> PlanePoint {
    let of_side = |[a, b]: [PlanePoint; 2]| {
        (0..=power).map(|own| a.powi(own) * b.powi(power - own)).sum::<PlanePoint>() * (a.conj() * b).im
    };
    sides(polygon).map(of_side).sum::<PlanePoint>() / f64::from((power + 1) * (power + 2))
}
