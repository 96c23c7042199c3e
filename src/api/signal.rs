//! The holes in recordings.

use super::shared::{Assignments, RunOptions, progress_method, report, require, units_method};
use super::{Channels, Loads, Recording, Table};
use crate::error::Error;
use crate::input::reader::Reader;
use crate::input::{recording, sweep_spec};
use crate::output::summary;
use crate::study;
use crate::study::signal::{self, Request};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Finds the holes in a recording, and their steady loads.
///
/// ```
/// use drillforce::{Recording, Signal};
///
/// let mut text = String::from("Time [s],Fz [N],Mz [Nm]\n");
/// for step in 0..6000 {
///     let time = f64::from(step) / 1000.0;
///     let share = (2.0 * (time - 1.0).min(5.0 - time)).clamp(0.0, 1.0);
///     text += &format!("{time},{},{}\n", 2000.0 * share, 8.0 * share);
/// }
/// let report = Signal::new(&Recording::from_bytes(text, None)?).key("feed", 0.2).run()?;
/// assert!((report.holes()[0].thrust_n - 2000.0).abs() < 1.0);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Signal {
    recordings: Recordings,
    keys: Assignments,
    reader: Reader,
    options: RunOptions,
}

#[derive(Clone, Debug)]
enum Recordings {
    InMemory(Recording),
    Files(Vec<PathBuf>, Channels),
}

impl Signal {
    /// Takes one recording, which may hold many holes.
    pub fn new(recording: &Recording) -> Self {
        Self::on(Recordings::InMemory(recording.clone()))
    }

    /// Takes the files of many, which it reads one at a time as it runs.
    pub fn files(paths: impl IntoIterator<Item = impl AsRef<Path>>, channels: &Channels) -> Self {
        Self::on(Recordings::Files(paths.into_iter().map(|path| path.as_ref().to_owned()).collect(), channels.clone()))
    }

    fn on(recordings: Recordings) -> Self {
        Self {
            recordings,
            keys: Assignments::new("Signal::key"),
            reader: Reader::default(),
            options: RunOptions::default(),
        }
    }

    /// Adds a job key to the table of holes, with one value, or with one for each hole as in `"0.1,0.2"`.
    pub fn key(mut self, key: &str, values: impl std::fmt::Display) -> Self {
        self.keys.push(key, values);
        self
    }

    /// Each is a `KEY=VALUES` that came with the flag `origin`.
    pub(crate) fn keys(self, origin: &'static str, texts: &[String]) -> Self {
        Self { keys: Assignments { origin, texts: texts.to_vec() }, ..self }
    }

    pub(crate) fn reader(self, reader: &Reader) -> Self {
        Self { reader: reader.clone(), ..self }
    }

    units_method!();
    progress_method!();

    /// Reduces the recordings.
    pub fn run(&self) -> Result<SignalReport, Error> {
        let context = self.options.context();
        let keys = sweep_spec::flagged(self.keys.origin, &self.keys.texts, &self.reader)?;
        let report = match &self.recordings {
            Recordings::InMemory(Recording { samples, channels }) => {
                let recordings = &mut std::iter::once(Ok(samples.clone()));
                study::signal(Request { recordings, channels: channels.clone(), keys }, &context)?
            }
            Recordings::Files(paths, channels) => {
                require(!paths.is_empty(), "there is no recording to reduce", "give one file or more")?;
                channels.check_torque_files(paths.len())?;
                let stated = channels.checked()?;
                let reader = self.reader.watched_by(&context.monitor);
                let recordings = &mut paths.iter().enumerate().map(|(index, path)| {
                    let torque_file = channels.torque_files.get(index).map(PathBuf::as_path);
                    recording::read_pair(&reader, path, torque_file, &stated).map(Arc::new)
                });
                study::signal(Request { recordings, channels: stated.clone(), keys }, &context)?
            }
        };
        SignalReport::new(report, &self.options, Vec::new())
    }
}

report! {
    /// The result of [`Signal`].
    SignalReport(signal::Report), |report, style| Ok(summary::recording::outcome(report, style))
}

impl SignalReport {
    /// Each hole's steady loads. One that was not recorded is NaN.
    pub fn holes(&self) -> Vec<Loads> {
        self.report.recordings.iter().flat_map(|digest| &digest.holes).map(|hole| Loads::of(hole.loads)).collect()
    }

    /// The holes with their keys, for a calibration or a fit.
    pub fn table(&self) -> Result<Table, Error> {
        Table::from_bytes(self.to_csv())
    }

    /// The same as the text of a CSV file, which `--table` writes.
    pub fn to_csv(&self) -> String {
        summary::recording::holes_csv(&self.report)
    }
}
