//! The flutes, the steps and the shank, as loops from the point's rim upwards, and the cap on top.

use super::contour::Contour;
use super::point::{Rim, rise};
use super::stations::{Station, along};
use super::{Builder, Corner, Place};
use crate::geometry::layout::Layout;
use crate::numeric::stats::{extent, interpolate, spaced};
use crate::numeric::triangulation;
use crate::outline::{PlanePoint, lengths};
use std::f64::consts::TAU;

/// Between loops: at most this turn of the helix in radians, and this many radii.
const ROW: [f64; 2] = [0.07, 0.15];
const MOST_ROWS: f64 = 3000.0;
/// Above an edge the face is the helix through it for the first of these radii, and is the body's own from the second.
const SETTLING: [f64; 2] = [0.15, 0.45];
/// The flutes run out over this many radii, about their length.
const RUN_OUT: f64 = 1.0;
/// On a step, what lies further in lies higher by this share, so that a flat one has no fold.
const DISH: f64 = 0.3;
const STEP_ROWS: usize = 10;

struct Wall<'a> {
    builder: &'a mut Builder,
    places: Vec<Place>,
    corners: Vec<Corner>,
    /// Of the face's length, for each of its places.
    shares: Vec<f64>,
    /// The least that a place rises from loop to loop.
    least_rise: f64,
}

impl Wall<'_> {
    /// `on_lip` gives the share of a lip's own height that a place takes.
    fn add(&mut self, mut places: Vec<Place>, on_lip: &dyn Fn(&Place) -> f64) {
        for (place, below) in
            places.iter_mut().zip(&self.places).filter(|(place, below)| place.radius < below.radius + self.least_rise)
        {
            place.height = place.height.max(below.height + self.least_rise);
        }
        let corners: Vec<Corner> = places.iter().map(|place| self.builder.add(*place, on_lip(place))).collect();
        let closed = |row: &[Corner]| [row, &[self.builder.on_next_land(row[0])]].concat();
        let (lower, upper) = (closed(&self.corners), closed(&corners));
        self.builder.strip(&lower, &upper);
        (self.places, self.corners) = (places, corners);
    }

    fn row_length(&self, radius: f64) -> f64 {
        (ROW[0] / self.builder.twist).min(ROW[1] * radius)
    }

    /// Up a part whose contours are spread between `ends`, to the heights that `top` gives.
    fn climb(
        &mut self,
        contours: &[Contour],
        ends: [f64; 2],
        top: &dyn Fn(&[Place]) -> Vec<f64>,
        on_lip: &dyn Fn(&Place) -> f64,
    ) {
        let at = |shares: &[f64], height: &dyn Fn(usize) -> f64| {
            let knots: Vec<Vec<Place>> = contours.iter().map(|contour| contour.places(shares)).collect();
            let place = |index: usize| {
                let knot = interpolate(&ends, &[0.0, (knots.len() - 1) as f64], height(index));
                let upper = &knots[(knot as usize + 1).min(knots.len() - 1)];
                knots[knot as usize][index].towards(upper[index], knot.fract())
            };
            Vec::from_iter((0..knots[0].len()).map(place))
        };
        let (bottom, first_shares, size) = (self.places.clone(), self.shares.clone(), contours[0].face_at(1.0).radius);
        let even = Vec::from_iter(spaced(1.0, 0.0, self.shares.len() + 1).take(self.shares.len()));
        let tops = top(&at(&even, &|_| ends[1]));
        let room = extent(tops.iter().zip(&bottom).map(|(top, place)| top - place.height))[0].max(0.02 * size);
        let rows = (room / self.row_length(size)).ceil().clamp(3.0, MOST_ROWS);
        let [held, settled] = SETTLING.map(|length| length * size.min(room / (1.5 * SETTLING[1])));
        for share in spaced(0.0, 1.0, rows as usize + 1).skip(1) {
            let own = 1.0 - interpolate(&[held, settled], &[0.0, 1.0], share * room);
            let spread = interpolate(&[held, (held + 2.0 * size).min(room)], &[0.0, 1.0], share * room);
            self.shares = first_shares.iter().zip(&even).map(|(first, even)| first + (even - first) * spread).collect();
            let height = |index: usize| bottom[index].height + share * (tops[index] - bottom[index].height).max(room);
            let (mut places, usual) = (at(&self.shares, &height), at(&first_shares, &height));
            for (index, place) in places.iter_mut().enumerate() {
                let (start, usual) = (bottom[index], usual[index]);
                *place = Place {
                    radius: place.radius + own * (start.radius - usual.radius),
                    angle: place.angle + own * (start.angle - usual.angle),
                    height: height(index),
                };
            }
            self.add(places, on_lip);
        }
    }

    /// The heights of a loop whose corner lies on a step's edge.
    fn on_step(places: &[Place], stations: &[Station], corner: usize, flutes: usize) -> Vec<f64> {
        let (edge, web) = (places[corner], places[0].radius);
        let (height, relief) = (
            along(stations, edge.radius, |station| station.place.height),
            along(stations, edge.radius, |station| station.relief),
        );
        let flank = |place: &Place| {
            relief
                * edge.radius
                * rise((edge.angle - place.angle).min(TAU / 2.0 / flutes as f64), flutes)
                * (place.radius - web)
                / (edge.radius - web)
        };
        places
            .iter()
            .enumerate()
            .map(|(index, place)| {
                height + DISH * (edge.radius - place.radius) + if index < corner { flank(place) } else { 0.0 }
            })
            .collect()
    }

    /// Widens the loop along a step's edge, from the contour `below` to the one `above`.
    fn step(&mut self, stations: &[Station], [below, above]: [&Contour; 2], on_lip: &dyn Fn(&Place) -> f64) {
        let (lower, corner, upper) = (self.places.clone(), below.back.len(), above.places(&self.shares));
        let root_turn = below.face_at(0.0).angle - above.face_at(0.0).angle;
        for share in spaced(0.0, 1.0, STEP_ROWS + 1).skip(1) {
            let mut places: Vec<Place> =
                lower.iter().zip(&upper).map(|(lower, upper)| lower.towards(*upper, share)).collect();
            for place in &mut places[corner..] {
                let is_on_step = place.radius > lower[corner].radius;
                place.angle = if is_on_step {
                    along(stations, place.radius, |station| station.place.angle)
                } else {
                    below.face_at(below.share_at(place.radius)).angle
                };
            }
            // The land follows the corner, and the root stays on its helix.
            let (corner_turn, edge, web) = (
                places[corner].angle - lower[corner].towards(upper[corner], share).angle,
                places[corner].radius,
                places[0].radius,
            );
            for place in &mut places[..corner] {
                place.angle += interpolate(&[web, 0.85 * edge], &[share * root_turn, corner_turn], place.radius);
            }
            let heights = Self::on_step(&places, stations, corner, self.builder.flutes);
            self.add(
                places.into_iter().zip(heights).map(|(place, height)| Place { height, ..place }).collect(),
                on_lip,
            );
        }
        self.shares = self.places[corner..].iter().map(|place| above.share_at(place.radius)).collect();
    }

    /// Fills the flutes in, with the land where it is, and goes on as a cylinder.
    fn shank(&mut self, corner: usize, [from, to]: [f64; 2]) {
        let (fluted, pitch, radius) = (self.places.clone(), self.builder.pitch(), self.places[corner].radius);
        let spots: Vec<PlanePoint> =
            fluted.iter().map(|place| place.spot()).chain([fluted[0].spot() * PlanePoint::cis(pitch)]).collect();
        let (lengths, heel) =
            (lengths(&spots), fluted.iter().position(|place| place.radius > 0.85 * radius).unwrap_or(0));
        let (whole, [heel_angle, corner_angle]) =
            (lengths[fluted.len()], [heel, corner].map(|index| fluted[index].angle));
        let anchors = [
            [lengths[corner] - whole, lengths[heel], lengths[corner], lengths[heel] + whole],
            [corner_angle - pitch, heel_angle, corner_angle, heel_angle + pitch],
        ];
        let round: Vec<Place> = lengths[..fluted.len()]
            .iter()
            .map(|length| Place { radius, angle: interpolate(&anchors[0], &anchors[1], *length), height: from })
            .collect();
        for share in spaced(0.0, 1.0, (RUN_OUT * radius / self.row_length(radius)).ceil() as usize + 1).skip(1) {
            let blend = |(fluted, round): (&Place, &Place)| {
                let spot = fluted.spot() + (round.spot() - fluted.spot()) * share;
                Place {
                    radius: spot.norm(),
                    angle: round.angle + (spot / round.spot()).arg(),
                    ..fluted.towards(*round, share)
                }
            };
            self.add(fluted.iter().zip(&round).map(blend).collect(), &|_| 0.0);
        }
        for height in spaced(from, to, ((to - from) / radius * 2.0).clamp(1.0, MOST_ROWS) as usize + 1).skip(1) {
            self.add(
                round
                    .iter()
                    .map(|place| Place { angle: place.angle + self.builder.twist * (height - from), height, ..*place })
                    .collect(),
                &|_| 0.0,
            );
        }
    }

    /// Bores the coolant holes up to the top, and closes that.
    fn finish(self, mouth: &[(Place, Corner)]) -> Option<()> {
        let (top, mut hole) = (
            extent(self.places.iter().map(|place| place.height))[1],
            Vec::from_iter(mouth.iter().map(|(_, corner)| *corner)),
        );
        let rows =
            (top / self.row_length(extent(self.places.iter().map(|place| place.radius))[1])).ceil().min(MOST_ROWS);
        for share in spaced(0.0, 1.0, rows as usize + 1).skip(1).filter(|_| !mouth.is_empty()) {
            let upper: Vec<Corner> = mouth
                .iter()
                .map(|(place, _)| self.builder.add(place.towards(Place { height: top, ..*place }, share), 1.0 - share))
                .collect();
            let closed = |row: &[Corner]| Vec::from_iter(row.iter().chain(&row[..1]).rev().copied());
            self.builder.strip(&closed(&hole), &closed(&upper));
            hole = upper;
        }
        let (builder, lands) = (&*self.builder, 0..self.builder.flutes);
        let on_land =
            |row: &[Corner], land: usize| Vec::from_iter(row.iter().map(|corner| builder.vertex(*corner, land)));
        let mut loops: Vec<Vec<usize>> = vec![lands.clone().flat_map(|land| on_land(&self.corners, land)).collect()];
        loops.extend(lands.filter(|_| !hole.is_empty()).map(|land| on_land(&hole, land)));
        let flat = |vertices: &Vec<usize>| {
            vertices
                .iter()
                .map(|vertex| builder.surface.vertices[*vertex])
                .map(|at| PlanePoint::new(at.x, at.y))
                .collect()
        };
        let (triangles, vertices) =
            (triangulation::within(&Vec::from_iter(loops.iter().map(flat)), &[])?, loops.concat());
        self.builder
            .surface
            .triangles
            .extend(triangles.into_iter().map(|triangle| triangle.map(|index| vertices[index])));
        Some(())
    }
}

pub fn add(
    builder: &mut Builder,
    rim: Rim,
    stations: &[Vec<Station>],
    contours: &[Vec<Contour>],
    layout: &Layout,
    length: f64,
) -> Option<()> {
    let (corner, flutes, last) = (contours[0][0].back.len(), builder.flutes, layout.parts.len() - 1);
    let (radius, web, point) = (layout.parts[last].radius, rim.places[0].radius, layout.parts[0].radius);
    let mut wall =
        Wall { builder, places: rim.places, corners: rim.corners, shares: rim.shares, least_rise: 1e-4 * radius };
    let on_lip = |place: &Place| interpolate(&[web, web + 0.3 * (point - web)], &[0.0, 1.0], place.radius);
    for part in 0..last {
        let next = &stations[part + 1];
        wall.climb(
            &contours[part],
            layout.parts[part].ends,
            &|places| Wall::on_step(places, next, corner, flutes),
            &on_lip,
        );
        wall.step(next, [contours[part].last()?, &contours[part + 1][0]], &on_lip);
    }
    let lowest_end = extent(wall.places.iter().map(|place| place.height))[1] + 0.2 * radius;
    let end = (layout.flute_length - RUN_OUT * radius / 2.0).min(length).max(lowest_end);
    let fading =
        |place: &Place| on_lip(place) * interpolate(&[lowest_end - 0.2 * radius, end], &[1.0, 0.0], place.height);
    wall.climb(&contours[last], layout.parts[last].ends, &|places| vec![end; places.len()], &fading);
    if length > layout.flute_length {
        wall.shank(corner, [end + RUN_OUT * radius, length.max(end + 2.0 * RUN_OUT * radius)]);
    }
    wall.finish(&rim.hole)
}
