//! The body as it is seen from the end and from the side, in the reader's units.

use crate::engine::cutting::profile::Along;
use crate::geometry::element::Zone;
use crate::geometry::layout::{Layout, Part};
use crate::geometry::section::Shape;
use crate::job::keys::Key;
use crate::numeric::stats::{extent, interpolate, spaced};
use crate::outline::{Outline, PlanePoint};
use crate::output::figure::colour::{Colour, GREY, GRID, SHADE, WHITE};
use crate::output::figure::{Mark, Point};
use crate::study::simulation::Simulation;
use plotters::style::RGBColor;
use std::f64::consts::PI;

const FLUTE: Colour = RGBColor(188, 188, 188);
const GASH: Colour = RGBColor(200, 211, 224);
/// No key says how wide a gash opens, so its wall is drawn this share of the pitch ahead of the chisel edge.
const GASH_OPENING: f64 = 0.55;
const SIDE_HEIGHTS: usize = 140;

pub fn points<'a>(spots: impl IntoIterator<Item = &'a PlanePoint>, scale: PlanePoint) -> Vec<Point> {
    spots.into_iter().map(|spot| spot * scale).map(|spot| [spot.re, spot.im]).collect()
}

pub fn outlined(outline: Vec<Point>, colour: Colour) -> [Mark; 2] {
    [Mark::area(outline.clone(), colour), Mark::line(outline.iter().chain(outline.first()).copied(), GREY).sized(1.0)]
}

pub fn dashed_circle(radius: f64) -> Mark {
    Mark::line(spaced(0.0, 2.0 * PI, 97).map(|angle| [radius * angle.cos(), radius * angle.sin()]), GREY)
        .sized(0.8)
        .dashed(true)
}

/// The section, carried down the helix onto the point's cone. In mm.
fn on_cone(part: &Part) -> Outline {
    let (shape, mut outline) = (&part.shapes[0], part.shapes[0].outline());
    let carried = |spot: PlanePoint| spot * PlanePoint::from_polar(part.radius, shape.lag_at(spot.norm()));
    outline.pieces.iter_mut().flatten().for_each(|spot| *spot = carried(*spot));
    Outline { hole: outline.hole.map(|(centre, radius)| (carried(centre), radius * part.radius)), ..outline }
}

/// What the thinning takes from the land ahead of it.
fn gash(simulation: &Simulation, point: &Outline) -> Option<Vec<PlanePoint>> {
    let thinning = || simulation.profile.iter().filter(|stretch| stretch.zone == Zone::Thinning);
    let [start, end] = [(thinning().next()?, 0), (thinning().next_back()?, 1)]
        .map(|(stretch, end)| PlanePoint::new(stretch.ends(Along::X)[end], stretch.ends(Along::Y)[end]));
    let wall = PlanePoint::cis(start.arg() + GASH_OPENING * 2.0 * PI / point.flutes as f64);
    let (face, land) = point.pieces.split_last()?;
    let face = face.iter().map(|spot| spot / point.turn(1)).filter(|spot| spot.norm() < end.norm());
    // With the wall along the x axis from the origin, the gash lies below it.
    let mut rim: Vec<PlanePoint> =
        [start, end].into_iter().chain(face).chain(land.concat()).map(|spot| (spot - start) / wall).collect();
    rim.truncate(rim.iter().rposition(|spot| spot.im < 0.0)? + 2);
    Some(rim.into_iter().map(|spot| start + PlanePoint::new(spot.re, spot.im.min(0.0)) * wall).collect())
}

/// `size` is the reader's unit in mm.
pub fn from_end(simulation: &Simulation, layout: &Layout, size: f64) -> Vec<Mark> {
    let (scale, point) = (PlanePoint::from(1.0 / size), on_cone(&layout.parts[0]));
    let mut marks: Vec<Mark> = layout.parts[1..]
        .iter()
        .rev()
        .flat_map(|part| outlined(points(&on_cone(part).whole(), scale), SHADE))
        .collect();
    marks.extend(outlined(points(&point.whole(), scale), GRID));
    let (gash, has_facets) = (gash(simulation, &point), simulation.plan.spec.has(Key::TipAngle));
    // Two facets meet on the line through the axis that runs along the lip.
    let across = point
        .whole()
        .windows(2)
        .filter(|pair| pair[0].im < 0.0 && pair[1].im >= 0.0)
        .map(|pair| pair[1].re)
        .fold(0.0, f64::max);
    for turn in (0..point.flutes).map(|lands| point.turn(lands) * scale) {
        if let Some([area, rim]) = gash.as_ref().map(|gash| outlined(points(gash, turn), GASH)) {
            marks.extend([area.labelled("Gash"), rim]);
        }
        let ridge = || {
            Mark::line(points(&[PlanePoint::ZERO, across.into()], turn), GREY).sized(1.0).labelled("Between the facets")
        };
        marks.extend(has_facets.then(ridge));
    }
    marks.extend(point.holes().iter().flat_map(|hole| outlined(points(hole, scale), WHITE)));
    marks
}

/// The body at one height, where the point or a step may have cut it back.
struct Slice {
    height: f64,
    /// Its ends, across the page.
    ends: [f64; 2],
    /// The radius and the two angles of the first land, and of its margin.
    arcs: [(f64, [f64; 2]); 2],
}

impl Slice {
    fn new(shape: &Shape, whole: &[PlanePoint], radius: f64, reach: f64, turn: f64, height: f64) -> Self {
        let (within, [back, _]) = (reach.min(shape.body_radius), shape.margin_ends());
        let front = |reach: f64| shape.face(reach.max(shape.half_web)) + shape.pitch();
        let land = (within, [shape.heel()(within.max(shape.half_web)), front(within)]);
        let margin = (reach, [if reach > within { back } else { front(reach) }, front(reach)]);
        let arcs = [land, margin].map(|(reach, angles)| (reach * radius, angles.map(|angle| angle + turn)));
        let on_arcs = (0..shape.flutes).flat_map(|lands| {
            arcs.into_iter().flat_map(move |(reach, [from, to])| {
                spaced(from, to, 16).map(move |angle| reach * (angle + shape.pitch() * lands as f64).cos())
            })
        });
        let turned = PlanePoint::from_polar(radius, turn);
        let inside = whole.iter().filter(|spot| spot.norm_sqr() <= reach * reach).map(|spot| (spot * turned).re);
        Self { height, ends: extent(on_arcs.chain(inside)), arcs }
    }
}

/// `swept` is the radius and height of what the turning drill sweeps, from the axis up. It and the marks are in units of `size` mm.
pub fn from_side(layout: &Layout, swept: &[Point], size: f64) -> Vec<Mark> {
    let (radii, mut heights): (Vec<f64>, Vec<f64>) =
        swept.iter().map(|[radius, height]| (radius * size, height * size)).unzip();
    (1..heights.len()).for_each(|index| heights[index] = heights[index].max(heights[index - 1]));
    let (top, point) = (heights[heights.len() - 1], &layout.parts[0]);
    let (first, corner) = (&point.shapes[0], interpolate(&radii, &heights, point.radius * 0.999));
    let (root, pitch, twist) = (|shape: &Shape| shape.face(shape.half_web), first.pitch(), first.twist / point.radius);
    let mut slices = Vec::new();
    for (index, part) in layout.parts.iter().enumerate() {
        let (shape, to) = (&part.shapes[0], layout.parts.get(index + 1).map_or(top, |next| next.ends[0]));
        let (whole, count) = (shape.outline().whole(), 8 + (SIDE_HEIGHTS as f64 * (to - part.ends[0]) / top) as usize);
        slices.extend(spaced(part.ends[0] + 1e-6 * top, to, count).map(|height| {
            let reach = (interpolate(&heights, &radii, height) / part.radius).min(1.0);
            Slice::new(shape, &whole, part.radius, reach, root(first) - root(shape) - twist * (height - corner), height)
        }));
    }
    let side =
        |end: usize| slices.iter().map(|slice| [slice.ends[end] / size, slice.height / size]).collect::<Vec<_>>();
    let [body, rim] = outlined(side(0).into_iter().chain(side(1).into_iter().rev()).collect(), FLUTE);
    let mut marks = vec![body.labelled("Flute")];
    // A land shows while it is on the near side, where its angle from the x axis is between 0 and π.
    let [least, most] = extent(slices.iter().flat_map(|slice| slice.arcs[0].1));
    let first_land = (-most / pitch).floor() as i32;
    for (arc, colour) in [(0, GRID), (1, WHITE)] {
        for land in (first_land..=((PI - least) / pitch).ceil() as i32).take(200) {
            let across = |slice: &Slice| {
                let (radius, angles) = slice.arcs[arc];
                angles.map(|angle| {
                    [radius * (angle + pitch * f64::from(land)).clamp(0.0, PI).cos() / size, slice.height / size]
                })
            };
            let spans: Vec<[Point; 2]> = slices.iter().map(across).collect();
            let shows = |[from, to]: &[Point; 2]| from[0] > to[0];
            for run in spans.chunk_by(|a, b| shows(a) == shows(b)).filter(|run| shows(&run[0])) {
                let [from, to] = [0, 1].map(|end| run.iter().map(|span| span[end]).collect::<Vec<_>>());
                marks.push(Mark::band(&from, &to, colour));
            }
        }
    }
    marks.push(rim);
    marks
}
