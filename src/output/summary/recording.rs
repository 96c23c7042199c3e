//! Reduced recordings: their channels and their holes.

use crate::job::space::Axis;
use crate::output::csv::Csv;
use crate::output::document::{Outcome, Style, change, row};
#[cfg(feature = "plots")]
use crate::output::plots;

use crate::study::signal::{ChannelDigest, Digest, Reduced, Report};
use crate::units::Load;
use crate::units::display::{UnitSystem, counted, short_name, significant, time_span};
use serde_json::{Value, json};

pub fn outcome(report: &Report, style: Style) -> Outcome {
    let mut outcome = Outcome::new(match &report.recordings[..] {
        [only] => short_name(&only.name).to_owned(),
        all => counted(all.len(), "recording"),
    });
    let mut holes = Vec::new();
    for digest in &report.recordings {
        let name = short_name(&digest.name);
        outcome.heading(format!("{name}: {}, {}", digest.format, counted(digest.holes.len(), "hole")));
        outcome.table(
            row!["Channel", "Unit", "Read as", "Samples", "Set aside", "Raw mean", "Steady"],
            digest.channels.iter().map(channel_row),
        );
        holes.extend(
            digest
                .holes
                .iter()
                .enumerate()
                .map(|(index, hole)| [row![name, index + 1], hole_row(hole, style.units)].concat()),
        );
    }
    if !holes.is_empty() {
        outcome.table(row!["File", "Hole", "Drilling phase", "Window", "Thrust", "Rise", "Torque", "Rise"], holes);
    }
    if report.keys.is_empty() && report.hole_count() > 0 {
        outcome.text("To fit or calibrate on holes that differ, give each its keys, as in --set feed=0.1,0.2, or add those columns to the table.");
    }
    outcome.warn(report.warnings.iter().cloned());
    outcome.json = json!({ "files": Value::from_iter(report.recordings.iter().map(json)) });
    if style.with_files {
        #[cfg(feature = "plots")]
        outcome.figures.push(plots::recording::signals(&report.recordings));
        outcome.files.push(("holes.csv".to_owned(), holes_csv(report)));
    }
    outcome
}

fn channel_row(channel: &ChannelDigest) -> Vec<String> {
    let role = channel.read_as.map_or("", Load::name);
    let shown = |value: f64| if value.is_nan() { "–".to_owned() } else { significant(value, 5) };
    row![
        channel.name,
        channel.unit,
        role,
        channel.samples,
        set_aside(channel),
        shown(channel.raw_mean),
        shown(channel.steady)
    ]
}

fn set_aside(channel: &ChannelDigest) -> usize {
    channel.set_aside.iter().map(|(_, count)| count).sum()
}

fn hole_row(Reduced { hole, loads, rises }: &Reduced, units: UnitSystem) -> Vec<String> {
    let shown = |load: Load| match loads[load] {
        value if value.is_nan() => row!["–", "–"],
        value => row![
            units.show(load.dimension(), value),
            change(1.0 + rises[load] / 100.0, f64::from(rises[load].is_finite()))
        ],
    };
    let pecks = if hole.pecks.len() > 1 { format!(", {}", counted(hole.pecks.len(), "peck")) } else { String::new() };
    [row![time_span(hole.phase) + &pecks, time_span(hole.window)], Load::ALL.map(shown).concat()].concat()
}

fn json(digest: &Digest) -> Value {
    let channel = |channel: &ChannelDigest| {
        json!({
            "name": channel.name,
            "unit": channel.unit,
            "samples": channel.samples,
            "mean": channel.raw_mean,
            "steady": channel.steady,
            "read_as": channel.read_as.map(Load::name),
            "samples_set_aside": set_aside(channel),
            "set_aside": Value::from_iter(channel.set_aside.iter().map(|(span, count)| json!({ "span_s": span, "samples": count }))),
        })
    };
    let hole = |Reduced { hole, loads, rises }: &Reduced| {
        json!({
            "phase_s": hole.phase,
            "window_s": hole.window,
            "has_entry": hole.has_entry,
            "has_exit": hole.has_exit,
            "pecks": hole.pecks.len(),
            "thrust_n": loads.thrust,
            "torque_nm": loads.torque,
            "thrust_rise_percent": rises.thrust,
            "torque_rise_percent": rises.torque,
        })
    };
    json!({
        "file": digest.name,
        "format": digest.format,
        "zero_corrected": digest.stretches.iter().all(|hole| hole.has_entry || hole.has_exit),
        "channels": Value::from_iter(digest.channels.iter().map(channel)),
        "holes": Value::from_iter(digest.holes.iter().map(hole)),
    })
}

pub fn holes_csv(report: &Report) -> String {
    let keys = report.keys.iter().map(Axis::header);
    let mut csv =
        Csv::with_header(["file", "hole"].map(str::to_owned).into_iter().chain(keys).chain(Load::ALL.map(Load::key)));
    let holes =
        report.recordings.iter().flat_map(|digest| digest.holes.iter().enumerate().map(move |hole| (digest, hole)));
    for (place, (digest, (index, Reduced { loads, .. }))) in holes.enumerate() {
        csv.text(short_name(&digest.name));
        csv.numbers([index as f64 + 1.0]);
        report
            .keys
            .iter()
            .for_each(|key| csv.axis_value(key, key.at((place as f64 + 0.5) / report.hole_count() as f64)));
        loads.values().for_each(|load| csv.number(*load, 6));
        csv.end_row();
    }
    csv.finish()
}
