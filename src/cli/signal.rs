//! `drillforce signal`

use super::Delivery;
use crate::error::{Error, Result};
use crate::input::job_file::split_assignment;
use crate::input::text::{file_name, stem};
use crate::input::{recording, sweep_spec};
use crate::output::csv::Csv;
use crate::output::document::{Outcome, row};
use crate::output::{files, plots, summary};
use crate::signal::Channels;
use crate::study::sweep::space::Axis;
use crate::units::display::counted;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// DynoWare, LabVIEW or DASYLab exports, or plain tables of time and loads
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A job key for the table of holes, with one value or one for each hole, as in feed=0.1,0.2; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUES")]
    keys: Vec<String>,
    /// Write the table of holes to this CSV file, as well as to the results folder
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    #[command(flatten)]
    channels: Channels,
}

/// A hole's file, its number in that file, and its thrust and torque.
type HoleRow = (String, usize, [f64; 2]);

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let read_key = |text: &String| {
            split_assignment("--set", text).and_then(|(address, node)| sweep_spec::axis(&address, &node, Path::new("")))
        };
        let keys: Vec<Axis> = self.keys.iter().map(read_key).collect::<Result<_>>()?;
        let folder = delivery.folder(&stem(&self.files[0]), "signal", self.table.as_deref())?;
        let mut outcome = Outcome::new(if let [only] = &self.files[..] {
            file_name(only)
        } else {
            counted(self.files.len(), "recording")
        });
        let (mut listed, mut panels, mut holes, mut rows) = (Vec::new(), Vec::new(), Vec::<HoleRow>::new(), Vec::new());
        // One recording at a time is held in memory.
        for path in &self.files {
            let (reduction, name) = (recording::reduce(path, &self.channels)?, file_name(path));
            let found = reduction.found_holes(&self.channels).unwrap_or_default();
            outcome.heading(format!("{name}: {}, {}", reduction.recording.format, counted(found.len(), "hole")));
            outcome.table(
                row!["Channel", "Unit", "Read as", "Samples", "Raw mean", "Steady"],
                summary::recording::channel_rows(&reduction),
            );
            for (index, hole) in found.iter().enumerate() {
                rows.push(
                    [row![name, index + 1], summary::recording::hole_row(&reduction, hole, delivery.units)].concat(),
                );
                holes.push((name.clone(), index + 1, reduction.steady_loads(hole)));
            }
            listed.push(summary::recording::json(&reduction, found));
            panels.extend(folder.is_some().then(|| (name, plots::recording::signal_panels(&reduction))));
            outcome.warn(reduction.warnings);
        }
        if !rows.is_empty() {
            outcome.table(row!["File", "Hole", "Drilling phase", "Window", "Thrust", "Torque"], rows);
        }
        if keys.is_empty() && !holes.is_empty() {
            outcome.text("To fit or calibrate on holes that differ, give each its keys, as in --set feed=0.1,0.2, or add those columns to the table.");
        }
        let table = table(&keys, &holes)?;
        if let Some(path) = &self.table {
            files::write(path, &table)?;
            outcome.saved.push(path.clone());
        }
        outcome.json = json!({ "files": listed });
        outcome.figures.push(plots::recording::signals(&panels));
        outcome.files.push(("holes.csv".to_owned(), table));
        delivery.deliver(outcome, folder)
    }
}

fn table(keys: &[Axis], holes: &[HoleRow]) -> Result<String> {
    if let Some(key) = keys.iter().find(|key| key.count().is_none_or(|count| count != 1 && count != holes.len())) {
        let cause = format!(
            "--set {} does not give one value for each of the {} found",
            key.address.name(),
            counted(holes.len(), "hole")
        );
        return Err(Error::input(cause)
            .fix("give one value for all, or one for each in order; run without --set to see the holes"));
    }
    let mut csv = Csv::with_header(
        ["file", "hole"]
            .map(str::to_owned)
            .into_iter()
            .chain(keys.iter().map(Axis::header))
            .chain(["thrust_n", "torque_nm"].map(str::to_owned)),
    );
    for (index, (file, number, loads)) in holes.iter().enumerate() {
        csv.text(file);
        csv.numbers([*number as f64]);
        keys.iter().for_each(|key| csv.axis_value(key, key.at((index as f64 + 0.5) / holes.len() as f64)));
        loads.iter().for_each(|load| csv.number(*load, 6));
        csv.end_row();
    }
    Ok(csv.finish())
}
