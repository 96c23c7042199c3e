//! The point to scale, as a right-hand drill, with its edges coloured by load.

use super::edge::{LINE_LOADS, load_scale};
use super::{axis, curve, outline};
use crate::engine::cutting::profile::{Along, ProfilePart};
use crate::geometry::layout::Layout;
use crate::output::figure::colour::GREY;
use crate::output::figure::{Figure, Mark, Panel, Point};
use crate::study::simulation::Simulation;
use crate::units::Dimension::Length;
use crate::units::display::UnitSystem;
use crate::units::{ByLoad, Load};
use std::f64::consts::TAU;

const EDGE_WIDTH: f64 = 5.0;
const SHADES: f64 = 32.0;

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

fn turned([x, y]: Point, angle: f64) -> Point {
    polar(x.hypot(y), y.atan2(x) + angle)
}

fn path(stretch: &ProfilePart, [across, up]: [Along; 2], units: UnitSystem) -> Vec<Point> {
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
    let (column, _, dimension) = LINE_LOADS[load];
    let loads = |stretch: &ProfilePart| stretch.column(column).mapv(|value| units.convert(dimension, value));
    let scale = load_scale(simulation, load, units);
    let [low, high] = scale.range;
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
            let shade = |sample: usize| ((loads[sample].min(high) - low) / (high - low) * SHADES).floor();
            for same in Vec::from_iter(0..points.len()).chunk_by(|a, b| shade(*a) == shade(*b)) {
                let piece = points[same[0]..points.len().min(same[0] + same.len() + 2)].iter().copied().map(copy);
                panel.add(Mark::line(piece, scale.colour(loads[same[same.len() / 2]])).sized(EDGE_WIDTH));
            }
        }
    }
    panel.colour_bar = Some(scale);
}

/// These outlines follow from the keys. A mesh has its own figure.
fn drawn_body(simulation: &Simulation) -> Option<&Layout> {
    simulation.body.as_ref().filter(|_| simulation.plan.spec.mesh.is_none()).map(|assessment| &assessment.body.layout)
}

fn end_view(simulation: &Simulation, units: UnitSystem) -> Panel {
    let mut panel =
        Panel::new(axis("x", Length, units), axis("y", Length, units)).titled("From the end; it turns anticlockwise");
    let (flutes, pitch) = (simulation.plan.flutes, TAU / simulation.plan.flutes as f64);
    if let Some(layout) = drawn_body(simulation) {
        panel = panel.with(outline::from_end(simulation, layout, units.unit(Length).size));
    }
    let design = simulation.design();
    for radius in
        (0..=design.plan.spec.step_count).map(|section| design.section_radius(section)).chain([design.pilot_radius()])
    {
        panel.add(outline::dashed_circle(units.convert(Length, radius)));
    }
    let copy = |flute: usize| Box::new(move |point| turned(point, pitch * flute as f64)) as Box<dyn Fn(Point) -> Point>;
    add_edges(&mut panel, simulation, Load::Thrust, &(0..flutes).map(copy).collect::<Vec<_>>(), units);
    Panel { is_to_scale: true, ..panel }
}

fn side_view(simulation: &Simulation, units: UnitSystem) -> Panel {
    let half = silhouette(simulation, units);
    let mut panel =
        Panel::new(axis("radius", Length, units), axis("Height above the tip", Length, units)).titled("From the side");
    if let Some(layout) = drawn_body(simulation) {
        panel = panel.with(outline::from_side(layout, &half, units.unit(Length).size));
    }
    panel.add(Mark::line(mirrored(&half), GREY).sized(0.8).dashed(true));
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
        .noted("The edges are to scale, coloured by the steady load on each length of edge, all flutes together. From the side they are turned into the page, onto the dashed outline that the drill sweeps.")
}
