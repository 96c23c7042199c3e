//! `signal` for library users.

use super::shared::{ProgressHook, progress_method, report, require};
use super::{Loads, Table};
use crate::error::Error;
use crate::input::reader::Reader;
use crate::input::{recording, sweep_spec};
use crate::output::summary;
use crate::signal::channels::Channels;
use crate::study::signal::{self, Request};
use std::path::Path;
use std::sync::Arc;

/// A dynamometer's recording, and how to read its channels.
#[derive(Clone)]
pub struct Recording {
    pub(super) samples: Arc<crate::signal::Recording>,
    pub(super) channels: Channels,
}

impl std::fmt::Debug for Recording {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Recording").field(&self.samples.name).finish()
    }
}

fn at_rate(rate_hz: Option<f64>) -> Result<Channels, Error> {
    let is_sound = rate_hz.is_none_or(|rate| rate.is_finite() && rate > 0.0);
    require(is_sound, "the sampling rate is not a positive number", "give it in Hz")?;
    Ok(Channels { rate: rate_hz, ..Channels::default() })
}

impl Recording {
    /// Reads a file in any of the command's formats. The rate is for one that has no times.
    pub fn from_path(path: impl AsRef<Path>, rate_hz: Option<f64>) -> Result<Self, Error> {
        let channels = at_rate(rate_hz)?;
        Ok(Self { samples: recording::read(&Reader::default(), path.as_ref(), &channels)?.into(), channels })
    }

    /// Reads the contents of such a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, rate_hz: Option<f64>) -> Result<Self, Error> {
        let channels = at_rate(rate_hz)?;
        Ok(Self {
            samples: recording::parse("recording", bytes.as_ref(), bytes.as_ref().len() as u64, rate_hz)?.into(),
            channels,
        })
    }

    /// Takes the torque from a second recording, which was started at the same moment.
    pub fn with_torque_from(self, other: &Self) -> Self {
        let samples = Arc::unwrap_or_clone(self.samples).with_torque_file((*other.samples).clone());
        let mut channels = self.channels;
        channels.names.torque = other.channels.names.torque.clone().or(channels.names.torque);
        channels.scales.torque = other.channels.scales.torque.clone().or(channels.scales.torque);
        Self { samples: samples.into(), channels }
    }

    /// Names the thrust's channel. A channel in volts also needs the force of one volt, such as `"500 N"`.
    pub fn thrust(mut self, channel: &str, scale: Option<&str>) -> Self {
        (self.channels.names.thrust, self.channels.scales.thrust) =
            (Some(channel.to_owned()), scale.map(str::to_owned));
        self
    }

    /// The same for the torque.
    pub fn torque(mut self, channel: &str, scale: Option<&str>) -> Self {
        (self.channels.names.torque, self.channels.scales.torque) =
            (Some(channel.to_owned()), scale.map(str::to_owned));
        self
    }

    /// Averages between these times, in seconds, and not over the steady stretch that would be found.
    pub fn window(mut self, from_s: f64, to_s: f64) -> Self {
        self.channels.window = Some(format!("{from_s}..{to_s}"));
        self
    }
}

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
    recording: Recording,
    keys: Vec<String>,
    progress_hook: ProgressHook,
}

impl Signal {
    /// Takes one recording, which may hold many holes.
    pub fn new(recording: &Recording) -> Self {
        Self { recording: recording.clone(), keys: Vec::new(), progress_hook: ProgressHook::default() }
    }

    /// Adds a job key to the table of holes, with one value, or with one for each hole as in `"0.1,0.2"`.
    pub fn key(mut self, key: &str, values: impl std::fmt::Display) -> Self {
        self.keys.push(format!("{key}={values}"));
        self
    }

    progress_method!();

    /// Reduces the recording.
    pub fn run(&self) -> Result<SignalReport, Error> {
        let request = Request {
            recordings: &mut std::iter::once(Ok(self.recording.samples.clone())),
            channels: self.recording.channels.clone(),
            keys: sweep_spec::flagged("Signal::key", &self.keys, &Reader::default())?,
        };
        SignalReport::new(signal::signal(request, &self.progress_hook.context())?)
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
        Table::from_bytes(summary::recording::holes_csv(&self.report))
    }
}
