//! The cut against what the spindle can give.

use super::{axis, curve, load_axis};
use crate::engine::checks::machine::available_torque;
use crate::engine::outputs::Output;
use crate::job::design::Motion;
use crate::job::keys::Key;
use crate::numeric::stats::{distinct, spaced};
use crate::output::figure::colour::{self, GREY};
use crate::output::figure::{Axis, Figure, Mark, Panel};
use crate::study::simulation::Simulation;
use crate::units::Dimension::{SpindleSpeed, Torque};
use crate::units::Load;
use crate::units::display::UnitSystem;

/// `None` if the machine limits neither torque nor power.
pub fn figure(simulation: &Simulation, units: UnitSystem) -> Option<Figure> {
    let (design, history) = (simulation.design(), &simulation.history);
    let speeds = distinct((0..history.len()).map(|moment| history.motion(moment).spindle_speed));
    let peak_at = |speed: &f64| {
        let moments =
            (0..history.len()).filter(|moment| (history.motion(*moment).spindle_speed / speed - 1.0).abs() < 1e-6);
        moments.map(|moment| history.loads(moment).torque()).fold(0.0, f64::max)
    };
    let peaks: Vec<f64> = speeds.iter().map(peak_at).collect();
    let curve_speeds = || design.plan.spec.torque_curve.iter().map(|point| point[0]);
    let stated_top = design.get(Key::MaxSpindleSpeed).into_iter().chain(curve_speeds().next_back()).reduce(f64::min);
    let top = stated_top.unwrap_or(2.5 * speeds[speeds.len() - 1]);
    let by_power = |spindle_speed: f64| {
        Some(
            design.get(Key::MaxPower)? * design.value(Key::Efficiency) / Motion { feed: 0.0, spindle_speed }.power(1.0),
        )
    };
    // A power limit alone allows any torque at standstill, so the plot needs a ceiling.
    let ceiling = if available_torque(&design, 0.0).is_some() {
        f64::INFINITY
    } else {
        2.5 * by_power(speeds[0])?.max(simulation.outputs[Output::PeakTorque])
    };
    let across = distinct(spaced(top * 1e-6, top, 200).chain(curve_speeds().filter(|speed| *speed < top)));
    let limit =
        |speed: &f64| available_torque(&design, *speed).into_iter().chain(by_power(*speed)).fold(ceiling, f64::min);
    let envelope = curve(&across, &across.iter().map(limit).collect::<Vec<_>>(), [SpindleSpeed, Torque], units);
    let mut panel = Panel::new(
        axis("spindle_speed", SpindleSpeed, units).with_zero(),
        Axis { is_tight: ceiling.is_finite(), ..load_axis(Load::Torque, units) },
    )
    .with([
        Mark::band(&[[0.0, 0.0], [top, 0.0]], &envelope, colour::pale(colour::series(5))),
        Mark::line(
            envelope.iter().copied().filter(|point| point[1] < units.convert(Torque, ceiling)),
            colour::series(0),
        )
        .labelled("Available at the drill"),
    ]);
    if stated_top.is_some() {
        panel.add(Mark::line([[top, 0.0], envelope[envelope.len() - 1]], GREY).dashed(true).labelled("Highest speed"));
    }
    panel.add(
        Mark::dots(curve(&speeds, &peaks, [SpindleSpeed, Torque], units), colour::series(3), 0)
            .sized(6.0)
            .labelled("This hole, at its peak"),
    );
    Some(Figure::grid("machine", format!("{}: operating point", simulation.name), 1, [panel]))
}
