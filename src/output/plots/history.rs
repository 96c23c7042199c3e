//! Thrust and torque over time.

use super::{axis, curve, load_axis, zone_colour};
use crate::engine::hole::Phase;
use crate::engine::hole::phases::{AIR, DWELL, RAPID, STEADY};
use crate::numeric::stats::interpolate;
use crate::output::figure::colour::{self, INK};
use crate::output::figure::{Align, Axis, Figure, Mark, Panel, Point, Region};
use crate::study::simulation::Simulation;
use crate::study::simulation::depth::growths;
use crate::study::uncertainty::prediction_interval;
use crate::units::Dimension::{self, Force, Time};
use crate::units::Load;
use crate::units::display::{UnitSystem, title};
use ndarray::Array1;

/// An entry or an exit shorter than this share of the hole gets a figure of its own.
const BRIEF: f64 = 0.04;
/// A level phase is shortened if it lasts this many times as long as all that changes.
const LONG_PHASE: f64 = 1.5;
const MOST_PHASES: usize = 40;

pub fn time_axis() -> Axis {
    Axis::new("Time from first contact (s)").with_zero().tight()
}

pub fn total(simulation: &Simulation, load: Load, units: UnitSystem) -> Vec<Point> {
    curve(simulation.history.times(), &simulation.history.totals()[load], [Time, load.dimension()], units)
}

/// The middles of the phases in which nothing changes for long, each with the length of the gap that stands for it.
fn shortened(simulation: &Simulation) -> Vec<([f64; 2], f64)> {
    let (history, length) = (&simulation.history, |phase: &Phase| phase.times[1] - phase.times[0]);
    let is_level = |phase: &&Phase| [STEADY, AIR, DWELL].contains(&phase.name);
    let changing = history.duration() - history.phases.iter().filter(is_level).map(length).sum::<f64>();
    let is_even = simulation.cycle.pecks().count() == 1
        && (history.longest_packed() == 0.0 || growths(&simulation.plan).next().is_none());
    let long = history.phases.iter().filter(is_level).filter(|phase| is_even && length(phase) > LONG_PHASE * changing);
    long.map(|Phase { times: [from, to], .. }| ([from + 0.2 * changing, to - 0.2 * changing], 0.035 * changing))
        .collect()
}

pub fn figures(simulation: &Simulation, units: UnitSystem) -> Vec<Figure> {
    let (history, cuts) = (&simulation.history, shortened(simulation));
    let during = |name, what: &str, span: [f64; 2], cuts: &[([f64; 2], f64)]| {
        let panels = Load::ALL
            .map(|load| panel(simulation, load, span, units))
            .into_iter()
            .chain(sideways(simulation, span, units));
        let panels = panels.map(|panel| Panel { x: Axis { shortened: cuts.to_vec(), ..panel.x }, ..panel });
        let left_out = units.show(Time, cuts.iter().map(|([from, to], _)| to - from).sum());
        let note = if cuts.is_empty() {
            String::new()
        } else {
            format!("The time axis is broken: {left_out} in which nothing changes are left out.")
        };
        Figure::grid(name, format!("{}: {what}", simulation.name), 1, panels).noted(note)
    };
    let (whole, entry) = (history.duration(), history.phases.first().map_or(0.0, |phase| phase.times[1]));
    let exit = history
        .phases
        .last()
        .filter(|phase| phase.name == "breakthrough" && cuts.is_empty())
        .map_or(whole, |phase| whole - phase.times[0]);
    let zoomed = [
        ("entry", "loads during entry", entry, [0.0, 1.4 * entry]),
        ("exit", "loads during breakthrough", exit, [whole - 1.4 * exit, whole]),
    ];
    let zoomed = zoomed
        .into_iter()
        .filter(|(.., time, _)| *time < BRIEF * whole)
        .map(|(name, what, _, span)| during(name, what, span, &[]));
    [during("history", "loads over time", [0.0, whole], &cuts)].into_iter().chain(zoomed).collect()
}

/// A figure of the history between two times.
fn within(
    simulation: &Simulation,
    values: &Array1<f64>,
    [from, to]: [f64; 2],
    dimension: Dimension,
    units: UnitSystem,
) -> Vec<Point> {
    let (times, values) = (simulation.history.times().to_vec(), values.to_vec());
    let at = |time: f64| [time, interpolate(&times, &values, time)];
    let inside =
        times.iter().zip(&values).map(|(time, value)| [*time, *value]).filter(|[time, _]| from < *time && *time < to);
    [at(from)]
        .into_iter()
        .chain(inside)
        .chain([at(to)])
        .map(|[time, value]| [time, units.convert(dimension, value)])
        .collect()
}

/// With the phases marked, unless pecks make them too many to tell apart.
fn phased(simulation: &Simulation, y: Axis, [from, to]: [f64; 2], is_named: bool) -> Panel {
    let shown = simulation.history.phases.iter().filter(|phase| phase.times[0] < to && phase.times[1] > from);
    let region = |phase: &Phase| Region {
        name: if is_named && ![AIR, RAPID].contains(&phase.name) { phase.name } else { "" }.to_owned(),
        range: phase.times,
        is_shaded: phase.name != STEADY,
    };
    let regions =
        Some(Vec::from_iter(shown.map(region))).filter(|regions| regions.len() <= MOST_PHASES).unwrap_or_default();
    Panel {
        regions,
        has_dividers: simulation.cycle.pecks().count() == 1,
        ..Panel::new(Axis { includes: vec![from], ..time_axis() }, y)
    }
}

/// On a tilted face it changes through each turn.
fn sideways(simulation: &Simulation, span: [f64; 2], units: UnitSystem) -> Option<Panel> {
    let (history, is_tilted) = (&simulation.history, simulation.design().is_tilted());
    let forces =
        is_tilted.then(|| Array1::from_shape_fn(history.len(), |moment| history.loads(moment).radial_force()))?;
    let line = Mark::line(within(simulation, &forces, span, Force, units), colour::series(3)).sized(1.0);
    Some(phased(simulation, axis("radial_force", Force, units).with_zero(), span, false).with([line]))
}

/// The zones stacked.
fn panel(simulation: &Simulation, load: Load, span: [f64; 2], units: UnitSystem) -> Panel {
    let (history, points) =
        (&simulation.history, |values: &Array1<f64>| within(simulation, values, span, load.dimension(), units));
    let mut panel = phased(simulation, load_axis(load, units), span, load == Load::Thrust);
    let mut stack = Array1::zeros(history.len());
    for zone in simulation.loaded_zones() {
        let below = points(&stack);
        stack += &history.zone(zone)[load];
        panel.add(Mark::band(&below, &points(&stack), zone_colour(zone)).labelled(title(zone.name())));
    }
    panel.add(
        Mark::line(points(&stack), INK)
            .sized(if history.phases.len() > MOST_PHASES { 0.4 } else { 1.4 })
            .labelled("Total"),
    );
    for (widths, side) in simulation.interval.iter().flat_map(|widths| [(widths, 0), (widths, 1)]) {
        let bound = stack
            .iter()
            .zip(&widths[1..])
            .map(|(total, width)| prediction_interval::ends(*total, width[load])[side])
            .collect();
        panel.add(Mark::line(points(&bound), INK).sized(1.2).dashed(true).labelled("90 % prediction interval"));
    }
    panel.with(layer_marks(simulation, &points(&stack), span))
}

/// Names each layer of a stack above the curve, from the moment that the drill first touches it.
fn layer_marks(simulation: &Simulation, total: &[Point], [from, to]: [f64; 2]) -> Vec<Mark> {
    let (top, mut marks) = (total.iter().map(|point| point[1]).fold(0.0, f64::max), Vec::new());
    for (layer, material) in simulation.plan.materials.iter().enumerate().take(simulation.plan.spec.layers.len()) {
        let (first, height) =
            (simulation.history.states.iter().find(|moment| moment.layer == layer), top * [1.08, 1.18][layer % 2]);
        if let Some(time) = first.map(|moment| moment.time).filter(|time| (from..to).contains(time)) {
            let (name, align) = if time > to - 0.1 * (to - from) {
                (format!("{}\u{a0}", material.name), Align::Right)
            } else {
                (format!("\u{a0}{}", material.name), Align::Left)
            };
            marks.extend([
                Mark::line([[time, 0.0], [time, height + 0.04 * top]], INK).sized(1.0),
                Mark::text([time, height], name, align),
            ]);
        }
    }
    marks
}
