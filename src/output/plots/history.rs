//! Thrust and torque over time.

use super::{curve, load_axis, zone_colour};
use crate::engine::history::Phase;
use crate::numeric::stats::interpolate;
use crate::output::figure::colour::INK;
use crate::output::figure::{Align, Axis, Figure, Mark, Panel, Point, Region};
use crate::study::interval;
use crate::study::simulation::Simulation;
use crate::units::Dimension::Time;
use crate::units::Load;
use crate::units::display::{UnitSystem, title};
use ndarray::Array1;

/// An entry shorter than this share of the hole gets a figure of its own.
const BRIEF_ENTRY: f64 = 0.04;

pub fn time_axis() -> Axis {
    Axis::new("Time from first contact (s)").with_zero().tight()
}

pub fn total(simulation: &Simulation, load: Load, units: UnitSystem) -> Vec<Point> {
    curve(simulation.history.times(), &simulation.history.totals()[load], [Time, load.dimension()], units)
}

pub fn figures(simulation: &Simulation, units: UnitSystem) -> Vec<Figure> {
    let history = &simulation.history;
    let until = |name, what: &str, end: f64| {
        Figure::grid(
            name,
            format!("{}: {what}", simulation.name),
            1,
            Load::ALL.map(|load| panel(simulation, load, end, units)),
        )
    };
    let entry = history.phases.first().map_or(0.0, |phase| phase.times[1]);
    let zoomed = (entry < BRIEF_ENTRY * history.duration()).then(|| until("entry", "loads during entry", 1.4 * entry));
    [until("history", "loads over time", history.duration())].into_iter().chain(zoomed).collect()
}

/// The zones stacked, up to the time `end`.
pub fn panel(simulation: &Simulation, load: Load, end: f64, units: UnitSystem) -> Panel {
    let history = &simulation.history;
    let times: Vec<f64> = history.times().iter().map(|time| time.min(end)).collect();
    let shown = (times.partition_point(|time| *time < end) + 1).min(times.len());
    let points = |values: &Array1<f64>| curve(&times[..shown], values, [Time, load.dimension()], units);
    let mut panel = Panel::new(time_axis(), load_axis(load, units));
    let mut stack = Array1::zeros(history.len());
    for zone in simulation.loaded_zones() {
        let below = points(&stack);
        stack += &history.zone(zone)[load];
        panel.add(Mark::band(&below, &points(&stack), zone_colour(zone)).labelled(title(zone.name())));
    }
    panel.add(Mark::line(points(&stack), INK).sized(1.4).labelled("Total"));
    for (widths, side) in simulation.interval.iter().flat_map(|widths| [(widths, 0), (widths, 1)]) {
        let bound =
            stack.iter().zip(&widths[1..]).map(|(total, width)| interval::ends(*total, width[load])[side]).collect();
        panel.add(Mark::line(points(&bound), INK).sized(1.2).dashed(true).labelled("90 % prediction interval"));
    }
    panel = panel.with(layer_marks(simulation, &points(&stack), end));
    let region = |phase: &Phase| Region {
        name: if load == Load::Thrust { phase.name.to_owned() } else { String::new() },
        range: phase.times,
        is_shaded: phase.name != "steady",
    };
    panel.regions = history.phases.iter().filter(|phase| phase.times[0] < end).map(region).collect();
    Panel { has_dividers: true, ..panel }
}

/// Names each layer of a stack above the curve, from the moment that the drill first touches it.
fn layer_marks(simulation: &Simulation, total: &[Point], end: f64) -> Vec<Mark> {
    let (design, history) = (simulation.design(), &simulation.history);
    let (depths, times) = (history.depths().to_vec(), history.times().to_vec());
    let (mut depth, top, mut marks) = (depths[0], total.iter().map(|point| point[1]).fold(0.0, f64::max), Vec::new());
    for (layer, material) in design.plan.materials.iter().enumerate().take(design.plan.spec.layers.len()) {
        let (time, height) = (interpolate(&depths, &times, depth), top * [1.08, 1.18][layer % 2]);
        if time < end {
            let is_late = time > 0.85 * end;
            marks.push(Mark::line([[time, 0.0], [time, height + 0.04 * top]], INK).sized(1.0));
            marks.push(Mark::text(
                [time + end * if is_late { -0.006 } else { 0.006 }, height],
                &material.name,
                if is_late { Align::Right } else { Align::Left },
            ));
        }
        depth += design.thickness(layer).unwrap_or(0.0);
    }
    marks
}
