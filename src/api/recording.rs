//! A recording.

use super::Channels;
use crate::error::Error;
use crate::input::reader::Reader;
use crate::input::recording;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A dynamometer's recording, and how to read its channels.
#[derive(Clone)]
pub struct Recording {
    pub(super) samples: Arc<crate::signal::Recording>,
    pub(super) channels: crate::signal::Channels,
}

impl std::fmt::Debug for Recording {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Recording").field(&self.samples.name).finish()
    }
}

fn at_rate(rate_hz: Option<f64>) -> Channels {
    rate_hz.into_iter().fold(Channels::new(), Channels::rate)
}

impl Recording {
    /// Reads a file in any of the command's formats. The rate is for one that has no times.
    pub fn from_path(path: impl AsRef<Path>, rate_hz: Option<f64>) -> Result<Self, Error> {
        Self::from_path_with(path, &at_rate(rate_hz))
    }

    /// The same, with all that there is to say of its channels.
    pub fn from_path_with(path: impl AsRef<Path>, channels: &Channels) -> Result<Self, Error> {
        Self::read(&Reader::default(), path.as_ref(), channels)
    }

    pub(crate) fn read(reader: &Reader, path: &Path, channels: &Channels) -> Result<Self, Error> {
        channels.check_torque_files(1)?;
        let torque_file = channels.torque_files.first().map(PathBuf::as_path);
        let channels = channels.checked()?;
        Ok(Self { samples: recording::read_pair(reader, path, torque_file, &channels)?.into(), channels })
    }

    /// Reads the contents of such a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, rate_hz: Option<f64>) -> Result<Self, Error> {
        Self::from_bytes_with(bytes, &at_rate(rate_hz))
    }

    /// The same, with all that there is to say of its channels.
    pub fn from_bytes_with(bytes: impl AsRef<[u8]>, channels: &Channels) -> Result<Self, Error> {
        channels.check_torque_files(1)?;
        let bytes = bytes.as_ref();
        let stated = channels.checked()?;
        let mut samples = recording::parse("recording", bytes, bytes.len() as u64, stated.rate)?;
        if let Some(path) = channels.torque_files.first() {
            samples = samples.with_torque_file(recording::read(&Reader::default(), path, &stated)?);
        }
        Ok(Self { samples: samples.into(), channels: stated })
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
