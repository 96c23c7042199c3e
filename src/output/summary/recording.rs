//! Reduced recordings: their channels and their holes.

use crate::job::space::Axis;
use crate::output::csv::Csv;
use crate::output::document::{Outcome, Style, row};
#[cfg(feature = "plots")]
use crate::output::plots;
use crate::signal::Hole;
use crate::study::recordings::{ChannelDigest, Digest, Report};
use crate::units::display::{UnitSystem, counted, short_name, significant};
use crate::units::{ByLoad, Load};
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
            row!["Channel", "Unit", "Read as", "Samples", "Raw mean", "Steady"],
            digest.channels.iter().map(channel_row),
        );
        holes.extend(
            digest
                .holes
                .iter()
                .enumerate()
                .map(|(index, (hole, loads))| [row![name, index + 1], hole_row(hole, *loads, style.units)].concat()),
        );
    }
    if !holes.is_empty() {
        outcome.table(row!["File", "Hole", "Drilling phase", "Window", "Thrust", "Torque"], holes);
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
    row![
        channel.name,
        channel.unit,
        role,
        channel.samples,
        significant(channel.raw_mean, 5),
        significant(channel.steady, 5)
    ]
}

fn hole_row(hole: &Hole, loads: ByLoad<f64>, units: UnitSystem) -> Vec<String> {
    let span = |[from, to]: [f64; 2]| format!("{} to {} s", significant(from, 4), significant(to, 4));
    let shown = Load::ALL
        .map(|load| if loads[load].is_nan() { "–".to_owned() } else { units.show(load.dimension(), loads[load]) });
    [span(hole.phase), span(hole.window)].into_iter().chain(shown).collect()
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
        })
    };
    let hole = |(hole, loads): &(Hole, ByLoad<f64>)| {
        json!({
            "phase_s": hole.phase,
            "window_s": hole.window,
            "has_entry": hole.has_entry,
            "has_exit": hole.has_exit,
            "thrust_n": loads.thrust,
            "torque_nm": loads.torque,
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
    for (place, (digest, (index, (_, loads)))) in holes.enumerate() {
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
