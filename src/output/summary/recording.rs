//! A reduced recording: its channels and its holes.

use crate::output::document::row;
use crate::signal::{Channel, Hole, Reduction, mean};
use crate::units::display::{UnitSystem, significant};
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use serde_json::{Value, json};

/// Over all the holes. The thrust and the torque have their sign put right.
fn steady(reduction: &Reduction, channel: usize) -> f64 {
    let sign =
        reduction.loads.iter().flatten().find(|(load, _)| *load == channel).map_or(1.0, |(_, scale)| scale.signum());
    sign * reduction.holes.iter().map(|hole| hole.steady[channel]).sum::<f64>() / reduction.holes.len() as f64
}

fn role(reduction: &Reduction, channel: usize) -> Option<&'static str> {
    reduction.loads.iter().position(|load| load.is_some_and(|(own, _)| own == channel)).map(|load| LOAD_NAMES[load])
}

pub fn channel_rows(reduction: &Reduction) -> Vec<Vec<String>> {
    let row = |(index, channel): (usize, &Channel)| {
        row![
            channel.name,
            channel.unit,
            role(reduction, index).unwrap_or_default(),
            channel.values.len(),
            significant(mean(&channel.values), 5),
            significant(steady(reduction, index), 5)
        ]
    };
    reduction.recording.channels.iter().enumerate().map(row).collect()
}

pub fn hole_row(reduction: &Reduction, hole: &Hole, units: UnitSystem) -> Vec<String> {
    let span = |[from, to]: [f64; 2]| format!("{} to {} s", significant(from, 4), significant(to, 4));
    let loads = reduction.steady_loads(hole);
    let shown = [0, 1]
        .map(|load| if loads[load].is_nan() { "–".to_owned() } else { units.show(LOAD_DIMENSIONS[load], loads[load]) });
    [span(hole.phase), span(hole.window)].into_iter().chain(shown).collect()
}

pub fn json(reduction: &Reduction, holes: &[Hole]) -> Value {
    let recording = &reduction.recording;
    let channel = |(index, channel): (usize, &Channel)| json!({ "name": channel.name, "unit": channel.unit, "samples": channel.values.len(), "mean": mean(&channel.values), "steady": steady(reduction, index), "read_as": role(reduction, index) });
    let hole = |hole: &Hole| {
        let [thrust, torque] = reduction.steady_loads(hole);
        json!({ "phase_s": hole.phase, "window_s": hole.window, "has_entry": hole.has_entry, "has_exit": hole.has_exit, "thrust_n": thrust, "torque_nm": torque })
    };
    json!({
        "file": recording.name,
        "format": recording.format,
        "zero_corrected": reduction.holes.iter().all(|hole| hole.has_entry || hole.has_exit),
        "channels": Value::from_iter(recording.channels.iter().enumerate().map(channel)),
        "holes": Value::from_iter(holes.iter().map(hole)),
    })
}
