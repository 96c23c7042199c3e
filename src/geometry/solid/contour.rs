//! A land's outline in mm, turned to have its corner on the edge, and with as many places in every section.

use super::Place;
use super::stations::Station;
use crate::geometry::layout::Layout;
use crate::numeric::stats::{extent, interpolate};
use crate::outline::{Outline, PlanePoint, lengths, resampled};

/// Between the places of a land's back, in radii.
const SPACING: f64 = 0.055;

#[derive(Clone, Debug)]
pub struct Contour {
    /// From one root, over the heel and the land, to just short of the corner.
    pub back: Vec<Place>,
    /// From the next root out to the corner: shares of its length, radii and angles.
    face: [Vec<f64>; 3],
    /// The centre of a coolant hole, and its radius.
    pub hole: Option<(PlanePoint, f64)>,
}

impl Contour {
    pub fn face_at(&self, share: f64) -> Place {
        let [shares, radii, angles] = &self.face;
        Place { radius: interpolate(shares, radii, share), angle: interpolate(shares, angles, share), height: 0.0 }
    }

    pub fn share_at(&self, radius: f64) -> f64 {
        interpolate(&self.face[1], &self.face[0], radius)
    }

    /// Anticlockwise from one root to just short of the next, with its face's places at falling `shares`.
    pub fn places(&self, shares: &[f64]) -> Vec<Place> {
        self.back.iter().copied().chain(shares.iter().map(|share| self.face_at(*share))).collect()
    }
}

/// The pieces of the back, and the face. The corner is the last point on the outside.
fn parted(outline: &Outline) -> Option<(Vec<Vec<PlanePoint>>, Vec<PlanePoint>)> {
    let outside = extent(outline.pieces.iter().flatten().map(|spot| spot.norm()))[1];
    let last = outline.pieces.iter().rposition(|piece| piece.iter().any(|spot| spot.norm() > 0.985 * outside))?;
    let (mut back, piece) = (outline.pieces[..last].to_vec(), &outline.pieces[last]);
    let corner = Some(piece.iter().rposition(|spot| spot.norm() > 0.995 * outside).unwrap_or(0))
        .filter(|corner| *corner > 2)
        .unwrap_or(0);
    back.extend((corner > 0).then(|| piece[..=corner].to_vec()));
    let mut face: Vec<PlanePoint> = piece[corner..]
        .iter()
        .chain(outline.pieces[last + 1..].iter().flat_map(|piece| &piece[1..]))
        .copied()
        .collect();
    face.reverse();
    (!back.is_empty() && face.len() > 1).then_some((back, face))
}

/// With angles that run on without a jump.
fn unwound(curve: &[PlanePoint], start: f64, radius: f64) -> Vec<Place> {
    let mut angle = start;
    let place = |(index, spot): (usize, &PlanePoint)| {
        angle += (spot / curve[index.saturating_sub(1)]).arg();
        Place { radius: spot.norm() * radius, angle, height: 0.0 }
    };
    curve.iter().enumerate().map(place).collect()
}

/// Those of each part's sections.
pub fn by_part(layout: &Layout, stations: &[Vec<Station>]) -> Option<Vec<Vec<Contour>>> {
    let (mut counts, mut parts): (Option<Vec<usize>>, _) = (None, Vec::new());
    for (part, stations) in layout.parts.iter().zip(stations) {
        let corner = stations.get(1).and(stations.last())?.place;
        let contour = |outline: &Outline| {
            let (back, face) = parted(outline)?;
            let sides = |piece: &Vec<PlanePoint>| (lengths(piece)[piece.len() - 1] / SPACING).ceil().max(1.0) as usize;
            let counts = counts.get_or_insert_with(|| back.iter().map(sides).collect());
            let divided = |piece: &[PlanePoint], count: usize| resampled(piece, count + 1).into_iter().take(count);
            let mut spots: Vec<PlanePoint> = match counts.len() == back.len() {
                true => back.iter().zip(&*counts).flat_map(|(piece, count)| divided(piece, *count)).collect(),
                false => divided(&back.concat(), counts.iter().sum()).collect(),
            };
            spots.push(face[face.len() - 1]);
            spots.reverse();
            let mut back = unwound(&spots, corner.angle, part.radius).split_off(1);
            back.reverse();
            let (lengths, turn) = (lengths(&face), PlanePoint::from_polar(part.radius, corner.angle - spots[0].arg()));
            let mut places = unwound(&Vec::from_iter(face.iter().rev().copied()), corner.angle, part.radius);
            places[0].radius = corner.radius;
            (1..places.len())
                .for_each(|index| places[index].radius = places[index].radius.min(places[index - 1].radius - 1e-9));
            let (radii, angles) = places.iter().rev().map(|place| (place.radius, place.angle)).unzip();
            let shares = lengths.iter().map(|length| length / lengths[lengths.len() - 1]).collect();
            Some(Contour {
                back,
                face: [shares, radii, angles],
                hole: outline.hole.map(|(centre, radius)| (centre * turn, radius * part.radius)),
            })
        };
        parts.push(part.outlines().iter().map(contour).collect::<Option<_>>()?);
    }
    Some(parts)
}
