//! The point to scale, as a right-hand drill, with its edges coloured by load.

use super::edge::LINE_LOADS;
use super::{axis, curve};
use crate::engine::profile::{Along, Stretch};
use crate::geometry::element::Zone;
use crate::geometry::point::Point as DrillPoint;
use crate::numeric::stats::{extent, interpolate, spaced};
use crate::output::figure::colour::{Colour, GREY, GRID, SHADE, Scale};
use crate::output::figure::{Figure, Mark, Panel, Point};
use crate::study::simulation::Simulation;
use crate::units::Dimension::Length;
use crate::units::display::UnitSystem;
use crate::units::{ByLoad, Load};
use plotters::style::RGBColor;
use std::f64::consts::{PI, TAU};

/// The share of the circumference that the lands take up in the sketch of the body.
const LAND_SHARE: f64 = 0.47;
const FLUTE: Colour = RGBColor(196, 196, 196);
const EDGE_WIDTH: f64 = 5.0;
const SHADES: f64 = 32.0;

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

fn turned([x, y]: Point, angle: f64) -> Point {
    polar(x.hypot(y), y.atan2(x) + angle)
}

fn outlined(outline: Vec<Point>, colour: Colour) -> [Mark; 2] {
    [Mark::area(outline.clone(), colour), Mark::line(outline.iter().chain(&outline[..1]).copied(), GREY).sized(1.0)]
}

fn path(stretch: &Stretch, [across, up]: [Along; 2], units: UnitSystem) -> Vec<Point> {
    curve(stretch.column(across), stretch.column(up), [Length; 2], units)
}

/// Radius and height of the edge, from the axis to a little above the last corner.
pub fn silhouette(simulation: &Simulation, units: UnitSystem) -> Vec<Point> {
    let mut half: Vec<Point> =
        simulation.profile.iter().flat_map(|stretch| path(stretch, [Along::Radius, Along::Height], units)).collect();
    let [radius, height] = half[half.len() - 1];
    half.push([radius, (height + 0.8 * radius).max(1.7 * radius)]);
    half
}

pub fn mirrored(half: &[Point]) -> Vec<Point> {
    half.iter().rev().map(|[radius, height]| [-radius, *height]).chain(half.iter().copied()).collect()
}

/// Adds a copy of the edge for each of `copies`, coloured by thrust in the end view and by torque in the side view.
fn add_edges(
    panel: &mut Panel,
    simulation: &Simulation,
    load: Load,
    copies: &[Box<dyn Fn(Point) -> Point>],
    units: UnitSystem,
) {
    let (column, name, dimension) = LINE_LOADS[load];
    let loads = |stretch: &Stretch| stretch.column(column).mapv(|value| units.convert(dimension, value));
    let [low, high] = extent(simulation.profile.iter().flat_map(loads));
    let scale = Scale { label: units.label(name, dimension), range: [low.min(0.0), high], levels: Vec::new() };
    for stretch in &simulation.profile {
        let (points, loads) = (
            path(stretch, ByLoad { thrust: [Along::X, Along::Y], torque: [Along::Radius, Along::Height] }[load], units),
            loads(stretch),
        );
        for copy in copies {
            if !stretch.is_cutting {
                panel.add(
                    Mark::line(points.iter().copied().map(copy), GREY).sized(2.5).labelled("Inside the pilot hole"),
                );
                continue;
            }
            // A piece ends where the colour has changed enough to see, and runs on under the next to hide the seam.
            let shade = |sample: usize| ((loads[sample] - scale.range[0]) / (high - scale.range[0]) * SHADES).floor();
            for same in Vec::from_iter(0..points.len()).chunk_by(|a, b| shade(*a) == shade(*b)) {
                let piece = points[same[0]..points.len().min(same[0] + same.len() + 2)].iter().copied().map(copy);
                panel.add(Mark::line(piece, scale.colour(loads[same[same.len() / 2]])).sized(EDGE_WIDTH));
            }
        }
    }
    panel.colour_bar = Some(scale);
}

fn end_view(simulation: &Simulation, units: UnitSystem) -> Panel {
    let mut panel =
        Panel::new(axis("x", Length, units), axis("y", Length, units)).titled("From the end; it turns anticlockwise");
    let (flutes, pitch) = (simulation.plan.flutes, TAU / simulation.plan.flutes as f64);
    let lips = simulation.profile.iter().filter(|stretch| stretch.zone == Zone::Lip);
    let mut land: Vec<Point> = lips.flat_map(|stretch| path(stretch, [Along::X, Along::Y], units)).collect();
    let (Some(&inner), Some(&[x, y])) = (land.first(), land.last()) else { return panel };
    let (radius, corner) = (x.hypot(y), y.atan2(x));
    let circle = |radius: f64| spaced(0.0, TAU, 97).map(move |angle| polar(radius, angle));
    let heel = corner - LAND_SHARE * pitch;
    land.extend(spaced(corner, heel, 30).map(|angle| polar(radius, angle)));
    // The back of the flute is a parabola from the heel to the next lip's inner corner.
    let (from, to, bend) =
        (polar(radius, heel), turned(inner, -pitch), polar(1.15 * inner[0].hypot(inner[1]), heel + 0.1));
    land.extend(spaced(0.0, 1.0, 24).map(|u| {
        [0, 1].map(|axis| (1.0 - u).powi(2) * from[axis] + 2.0 * u * (1.0 - u) * bend[axis] + u * u * to[axis])
    }));
    let body = (0..flutes).flat_map(|flute| land.iter().map(move |point| turned(*point, -pitch * flute as f64)));
    panel = panel.with(outlined(body.collect(), GRID));
    let design = simulation.design();
    for radius in
        (0..=design.plan.spec.step_count).map(|section| design.section_radius(section)).chain([design.pilot_radius()])
    {
        panel.add(Mark::line(circle(units.convert(Length, radius)), GREY).sized(0.8).dashed(true));
    }
    let copy = |flute: usize| Box::new(move |point| turned(point, pitch * flute as f64)) as Box<dyn Fn(Point) -> Point>;
    add_edges(&mut panel, simulation, Load::Thrust, &(0..flutes).map(copy).collect::<Vec<_>>(), units);
    Panel { is_to_scale: true, ..panel }
}

fn side_view(simulation: &Simulation, units: UnitSystem) -> Panel {
    let half = silhouette(simulation, units);
    let mut panel =
        Panel::new(axis("radius", Length, units), axis("Height above the tip", Length, units)).titled("From the side");
    let [body, outline] = outlined(mirrored(&half), SHADE);
    panel.add(body);
    let (radii, mut heights): (Vec<f64>, Vec<f64>) = half.iter().map(|[radius, height]| (*radius, *height)).unzip();
    (1..heights.len()).for_each(|index| heights[index] = heights[index].max(heights[index - 1]));
    let (top, pitch) = (heights[heights.len() - 1], TAU / simulation.plan.flutes as f64);
    let twist = DrillPoint::new(&simulation.design()).twist * units.unit(Length).size;
    let corner = interpolate(&radii, &heights, units.convert(Length, simulation.design().section_radius(0)) * 0.999);
    // Each flute shows while it is on the near side, where its angle from the x axis is between 0 and π.
    for flute in -1..((twist * top + PI) / pitch).ceil().min(40.0) as i32 + 1 {
        let side = |offset: f64| {
            let across = |height: f64| {
                (pitch * f64::from(flute) + offset - twist * (height - corner).max(0.0)).clamp(0.0, PI).cos()
            };
            spaced(0.0, top, 160)
                .map(|height| [interpolate(&heights, &radii, height) * across(height), height])
                .collect::<Vec<_>>()
        };
        panel.add(Mark::band(&side(0.0), &side((1.0 - LAND_SHARE) * pitch), FLUTE));
    }
    panel.add(outline);
    add_edges(
        &mut panel,
        simulation,
        Load::Torque,
        &[Box::new(|point| point), Box::new(|[radius, height]| [-radius, height])],
        units,
    );
    Panel { is_to_scale: true, ..panel }
}

pub fn figure(simulation: &Simulation, units: UnitSystem) -> Figure {
    let figure = Figure::grid(
        "point",
        format!("{}: the point", simulation.name),
        2,
        [end_view(simulation, units), side_view(simulation, units)],
    );
    Figure { size: [900.0, 365.0], ..figure }
        .noted("The edges are to scale, coloured by the steady load on each length of edge, all flutes together. The grey body is a sketch.")
}
