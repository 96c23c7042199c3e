//! The point: a flank behind the edge and, where the rake is not the flute's, a ground face ahead of it.
//!
//! The keys fix both only at the edge. Further off, the flank rises as a sine, and a face ends in a floor that leads to the flute.

use super::contour::Contour;
use super::stations::{Station, along};
use super::{Builder, Corner, Place};
use crate::geometry::element::Zone;
use crate::numeric::stats::spaced;
use crate::numeric::triangulation;
use crate::numeric::vector::vector;
use crate::outline::{PlanePoint, nearest_on, sides};
use std::f64::consts::TAU;

/// The length of a ground face, in radii. Near the axis it is no more than its own radius.
const FACE_LENGTH: f64 = 0.22;
/// The least angle between the edge and the flute's root, in radians.
const BEFORE_ROOT: f64 = 0.1;
/// Between the flank's vertices, in radians.
const FLANK_STEP: f64 = 0.06;
const HOLE_SIDES: usize = 32;
/// A lip's own height sets in over this many radii, and its flank takes over from the centre's.
const BLEND: f64 = 0.08;

/// Where the point meets the wall.
pub struct Rim {
    /// Anticlockwise, as [`Contour::places`].
    pub places: Vec<Place>,
    pub corners: Vec<Corner>,
    pub shares: Vec<f64>,
    /// A coolant hole's mouth, anticlockwise.
    pub hole: Vec<(Place, Corner)>,
}

/// How far a flank has risen, for each unit of its first slope, at an angle behind the edge. Two flutes get planes.
pub fn rise(behind: f64, flutes: usize) -> f64 {
    let half = flutes as f64 / 2.0;
    (behind * half).clamp(0.0, 0.49 * TAU).sin() / half
}

/// Up the ground face from a station, and then to the helix at `flute`. `None` where the face is the flute itself.
fn ground_face(station: &Station, flute: f64, size: f64, twist: f64) -> Option<[Place; 3]> {
    const STEPS: usize = 24;
    let (edge, element, gap) = (station.place, station.element, flute - station.place.angle);
    if !station.is_ground || edge.radius == 0.0 || (station.zone != Zone::Lip && gap * edge.radius < 1e-3 * size) {
        return None;
    }
    let length = if station.zone == Zone::Chisel { 3.0 * edge.radius } else { (FACE_LENGTH * size).min(edge.radius) };
    let (normal, turn) =
        (element.tangent.cross(element.rake_face), edge.angle - Place::of(element.position, twist).angle);
    let (mut path, mut at) = (vec![edge], element.position);
    for _ in 0..STEPS {
        let heading = normal.cross(vector(at.x, at.y, 0.0)).unit();
        at = at + heading * (heading.dot(element.rake_face).signum() * length / STEPS as f64);
        for _ in 0..3 {
            at = vector(at.x * edge.radius / at.radius(), at.y * edge.radius / at.radius(), at.z);
            let around = normal - vector(at.x, at.y, 0.0) * (normal.plan_dot(at) / at.plan_dot(at));
            at = at - around * (normal.dot(at - element.position) / around.dot(around).max(1e-3));
        }
        let (last, own) = (path[path.len() - 1], Place::of(at, twist));
        let next = Place {
            radius: edge.radius,
            angle: own.angle + turn + TAU * ((last.angle - own.angle - turn) / TAU).round(),
            ..own
        };
        if gap * edge.radius > 1e-3 * size && next.angle >= flute {
            let end = last.towards(next, (flute - last.angle) / (next.angle - last.angle));
            let third = |thirds: usize| {
                if path.len() < 4 { edge.towards(end, thirds as f64 / 3.0) } else { path[thirds * path.len() / 3] }
            };
            return Some([third(1), third(2), end]);
        }
        path.push(next);
    }
    let top = path[STEPS];
    let floor = Place {
        angle: flute,
        height: top.height + 0.4 * (flute - top.angle).abs() * edge.radius + 0.2 * length,
        ..top
    };
    Some([path[STEPS / 2], top, floor])
}

fn is_within(polygon: &[PlanePoint], spot: PlanePoint, clearance: f64) -> bool {
    let is_crossed = |[a, b]: &[PlanePoint; 2]| {
        (a.im > spot.im) != (b.im > spot.im) && spot.re < a.re + (b.re - a.re) * (spot.im - a.im) / (b.im - a.im)
    };
    sides(polygon).filter(is_crossed).count() % 2 == 1
        && sides(polygon).all(|side| (nearest_on(side, spot) - spot).norm() > clearance)
}

pub fn add(builder: &mut Builder, stations: &[Station], contour: &Contour) -> Option<Rim> {
    let (size, pitch, flutes) = (stations[stations.len() - 1].place.radius, builder.pitch(), builder.flutes);
    let lip = stations.iter().position(|station| station.zone == Zone::Lip)?;
    let (lip_start, web) = (stations[lip].place, contour.face_at(0.0).radius);
    let at_web = (1..lip.max(2))
        .min_by(|a, b| (stations[*a].place.radius - web).abs().total_cmp(&(stations[*b].place.radius - web).abs()))?;
    let (root, face_at) = (stations[at_web].place, |radius: f64| contour.face_at(contour.share_at(radius)).angle);
    let root_angle = (face_at(0.0) + lip_start.angle - face_at(lip_start.radius)).max(root.angle + BEFORE_ROOT);
    let flute = |(index, Station { place, .. }): (usize, &Station)| match index {
        _ if index <= at_web => place.angle + root_angle - root.angle,
        _ if index < lip => {
            (face_at(place.radius) + lip_start.angle - face_at(lip_start.radius)).min(root_angle).max(place.angle)
        }
        _ => place.angle,
    };
    let faces: Vec<Option<[Place; 3]>> =
        stations.iter().enumerate().map(|each| ground_face(each.1, flute(each), size, builder.twist)).collect();
    let joint = |index: usize| faces[index].map_or(stations[index].place, |face| face[2]);
    // Near the axis a flank ends on the next tooth's face, which may lie higher than it would.
    let width = joint(at_web).angle - root.angle;
    let mut flank = stations.to_vec();
    for (index, station) in flank.iter_mut().enumerate() {
        let share = ((station.place.radius - lip_start.radius) / (2.0 * BLEND * size)).clamp(0.0, 1.0);
        station.relief +=
            if index >= lip { (1.0 - share) * (stations[lip.max(1) - 1].relief - station.relief) } else { 0.0 };
        let own = index.min(at_web);
        station.element.length = joint(own).height
            - stations[own].place.height
            - stations[own].relief * stations[own].place.radius * rise(pitch - width, flutes);
    }
    let on_flank = |radius: f64, angle: f64| {
        let behind = along(&flank, radius, |station| station.place.angle) - angle;
        let lift = along(&flank, radius, |station| station.element.length)
            * (2.0 * behind / (pitch - width) - 1.0).clamp(0.0, 1.0);
        let height = along(&flank, radius, |station| station.place.height)
            + along(&flank, radius, |station| station.relief) * radius * rise(behind, flutes)
            + lift;
        Place { radius, angle, height }
    };
    let on_lip = |place: Place| ((place.radius - lip_start.radius) / (BLEND * size)).clamp(0.0, 1.0);
    let added = |builder: &mut Builder, place: Place| (place, builder.add(place, on_lip(place)));
    let edge: Vec<(Place, Corner)> = stations.iter().map(|station| added(builder, station.place)).collect();
    let (mut joints, mut outside) = (edge.clone(), vec![edge[edge.len() - 1].1]);
    for column in 0..3 {
        let lower: Vec<Corner> = joints.iter().rev().map(|(_, corner)| *corner).collect();
        (0..joints.len())
            .filter_map(|index| Some((index, faces[index]?[column])))
            .for_each(|(index, place)| joints[index] = added(builder, place));
        builder.strip(&lower, &Vec::from_iter(joints.iter().rev().map(|(_, corner)| *corner)));
        outside.push(joints[joints.len() - 1].1);
    }
    let valley = joints[1..=at_web]
        .iter()
        .map(|(place, corner)| (Place { angle: place.angle - pitch, ..*place }, builder.on_last_land(*corner)));
    let mut around: Vec<(Place, Corner)> = valley.collect();
    let (own_root, usual_root) = (around[at_web - 1].0, contour.back[0]);
    for place in &contour.back[1..] {
        let share = (1.0 - (place.radius - usual_root.radius) / (0.5 * (size - usual_root.radius))).max(0.0);
        around.push(added(
            builder,
            on_flank(
                place.radius + share * (own_root.radius - usual_root.radius),
                place.angle + share * (own_root.angle - usual_root.angle),
            ),
        ));
    }
    // A face that is ground out to the corner has a side, on the margin.
    outside.windows(2).for_each(|pair| builder.triangle([around[around.len() - 1].1, pair[0], pair[1]]));
    let (places, corners): (Vec<Place>, _) =
        around[at_web - 1..].iter().chain(joints[at_web + 1..].iter().rev()).copied().unzip();
    around.extend(edge.iter().rev());
    let mouth = |(centre, radius): (PlanePoint, f64), angle: f64| {
        let spot = centre + PlanePoint::from_polar(radius, angle);
        on_flank(spot.norm(), root.angle - pitch / 2.0 + (spot * PlanePoint::cis(pitch / 2.0 - root.angle)).arg())
    };
    let hole: Vec<_> = contour
        .hole
        .into_iter()
        .flat_map(|hole| spaced(0.0, TAU, HOLE_SIDES + 1).skip(1).map(move |angle| mouth(hole, angle)))
        .map(|place| added(builder, place))
        .collect();
    let loops: Vec<Vec<PlanePoint>> = [&around, &hole]
        .iter()
        .filter(|points| !points.is_empty())
        .map(|points| points.iter().map(|(place, _)| place.spot()).collect())
        .collect();
    let mut inner = Vec::new();
    for pair in stations.windows(3) {
        let [before, Place { radius, angle, .. }, after] = [0, 1, 2].map(|index| pair[index].place);
        let step = FLANK_STEP * (0.4 * size / radius).log2().ceil().clamp(0.0, 2.0).exp2();
        let clearance = 0.4 * (step * radius).min(after.radius - before.radius);
        let is_free = |place: &Place| {
            is_within(&loops[0], place.spot(), clearance)
                && contour.hole.is_none_or(|(centre, own)| (place.spot() - centre).norm() > own + clearance)
        };
        inner.extend(
            (1..(pitch / step) as usize)
                .map(|count| on_flank(radius, angle - step * count as f64))
                .filter(is_free)
                .map(|place| added(builder, place)),
        );
    }
    let all = [&around[..], &hole, &inner].concat();
    for [a, b, c] in triangulation::within(&loops, &Vec::from_iter(inner.iter().map(|(place, _)| place.spot())))? {
        builder.triangle([a, c, b].map(|index| all[index].1));
    }
    let count = places.len() - contour.back.len();
    let mut shares: Vec<f64> =
        places[contour.back.len()..].iter().map(|place| contour.share_at(place.radius)).collect();
    (0..count).for_each(|index| shares[index] = shares[index].max(1e-3 * (count - index) as f64));
    Some(Rim { places, corners, shares, hole })
}
