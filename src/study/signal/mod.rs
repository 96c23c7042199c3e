//! Reduces recordings to a table of holes.

use crate::error::{Error, Result};
use crate::job::space::Axis;
use crate::signal::{Channels, Hole, Recording, Reduction};
use crate::study::Context;
use crate::units::display::counted;
use crate::units::{ByLoad, Load};
use crate::warning::Warning;
use std::sync::Arc;

/// A trace is drawn as this many averages.
pub const TRACE_POINTS: usize = 1200;

pub struct Request<'a> {
    /// Taken one at a time, so that only one is held in memory.
    pub recordings: &'a mut dyn ExactSizeIterator<Item = Result<Arc<Recording>>>,
    pub channels: Channels,
    /// Job keys for the table of holes, with one value or one for each hole.
    pub keys: Vec<Axis>,
}

pub struct ChannelDigest {
    pub name: String,
    pub unit: String,
    pub read_as: Option<Load>,
    pub samples: usize,
    pub raw_mean: f64,
    /// Over all the holes, in the channel's unit. A load has its sign put right.
    pub steady: f64,
    /// Times, and how many samples were set aside then.
    pub set_aside: Vec<([f64; 2], usize)>,
    /// What its zero is counted from.
    pub origin: f64,
    /// Times and averages, without the samples that were set aside; empty unless it is drawn.
    pub trace: Vec<[f64; 2]>,
}

/// What is kept of one recording.
pub struct Digest {
    pub name: String,
    pub format: &'static str,
    pub channels: Vec<ChannelDigest>,
    /// Every stretch that was averaged, whether or not its zero is known.
    pub stretches: Vec<Hole>,
    /// Those that count as holes.
    pub holes: Vec<Reduced>,
}

/// NaN stands for a load that was not recorded.
pub struct Reduced {
    pub hole: Hole,
    pub loads: ByLoad<f64>,
    /// Across the window, in percent.
    pub rises: ByLoad<f64>,
}

pub struct Report {
    pub recordings: Vec<Digest>,
    pub keys: Vec<Axis>,
    pub warnings: Vec<Warning>,
}

impl Report {
    pub fn hole_count(&self) -> usize {
        self.recordings.iter().map(|digest| digest.holes.len()).sum()
    }
}

pub fn signal(request: Request, context: &Context) -> Result<Report> {
    let Request { recordings, channels, keys } = request;
    let mut report = Report { recordings: Vec::new(), keys, warnings: Vec::new() };
    context.monitor.expect(recordings.len() as u64);
    for recording in recordings {
        let reduction = Reduction::new(recording?, &channels)?;
        report.recordings.push(digest(&reduction, &channels, context));
        report.warnings.extend(reduction.warnings);
        context.monitor.advance(1)?;
    }
    let holes = report.hole_count();
    if let Some(key) = report.keys.iter().find(|key| key.count().is_none_or(|count| count != 1 && count != holes)) {
        let cause = format!(
            "--set {} does not give one value for each of the {} found",
            key.address.name(),
            counted(holes, "hole")
        );
        return Err(Error::input(cause)
            .fix("give one value for all, or one for each in order; run without --set to see the holes"));
    }
    Ok(report)
}

fn digest(reduction: &Reduction, channels: &Channels, context: &Context) -> Digest {
    let recording = &reduction.recording;
    let channel = |index: usize| {
        let pickup = |load: Load| Some((load, reduction.loads[load].filter(|pickup| pickup.channel == index)?));
        let (channel, read_as) = (&recording.channels[index], Load::ALL.into_iter().find_map(pickup));
        let steady =
            reduction.holes.iter().map(|hole| hole.readings[index].steady).sum::<f64>() / reduction.holes.len() as f64;
        let is_drawn = context.with_curves && read_as.is_some();
        let trace = if is_drawn { channel.binned(channel.span(), TRACE_POINTS) } else { Vec::new() };
        ChannelDigest {
            name: recording.label(index),
            unit: channel.unit.clone(),
            read_as: read_as.map(|(load, _)| load),
            samples: channel.values.len(),
            raw_mean: reduction.raw_means[index],
            set_aside: reduction.set_aside[index].places(channel),
            origin: channel.origin,
            steady: steady * read_as.map_or(1.0, |(_, pickup)| pickup.scale.signum()),
            trace: trace.into_iter().map(|[time, level]| [time, channel.origin + level]).collect(),
        }
    };
    let found = reduction.found_holes(channels).unwrap_or_default();
    Digest {
        name: recording.name.clone(),
        format: recording.format,
        channels: (0..recording.channels.len()).map(channel).collect(),
        stretches: reduction.holes.clone(),
        holes: found
            .iter()
            .map(|hole| Reduced {
                hole: hole.clone(),
                loads: reduction.steady_loads(hole),
                rises: reduction.rises(hole),
            })
            .collect(),
    }
}
