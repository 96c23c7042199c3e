//! From a dynamometer's recording to the steady loads of its holes.

pub mod channels;
mod detect;

pub use channels::{Channels, Pickup, is_voltage};

use crate::error::{Error, Result};
use crate::numeric::stats::standard_deviation;
use crate::units::display::significant;
use crate::units::{ByLoad, Load};
use detect::{Activity, Cut};
use std::ops::Range;
use std::sync::Arc;

const FEWEST_SAMPLES: usize = 20;
/// The part of the drilling phase that is averaged, as in the Novi Sad paper.
const STEADY_PART: [f64; 2] = [0.25, 0.75];
/// The same for a cut whose end was not recorded, so that its true quarters are not known.
const OPEN_ENDED_PART: [f64; 2] = [1.0 / 3.0, 0.95];
/// A load that changes by this share between the halves of its window is not steady.
const UNSTEADY: f64 = 0.05;
/// An idle stretch that wanders by this share of the load is no sure zero.
const UNEVEN_ZERO: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    /// As the file labels it.
    pub unit: String,
    pub values: Vec<f32>,
}

#[derive(Clone, Debug)]
pub struct Recording {
    pub name: String,
    pub format: &'static str,
    /// In seconds, never falling.
    pub times: Vec<f64>,
    pub channels: Vec<Channel>,
    pub warnings: Vec<String>,
}

pub fn mean(values: &[f32]) -> f64 {
    values.iter().map(|value| f64::from(*value)).sum::<f64>() / values.len() as f64
}

impl Recording {
    /// The samples between two times; at least one.
    fn between(&self, [from, to]: [f64; 2]) -> Range<usize> {
        let first = self.times.partition_point(|time| *time < from).min(self.times.len() - 1);
        first..self.times.partition_point(|time| *time <= to).max(first + 1)
    }

    /// The middle of some samples' time, and a channel's average over that time. Unevenly spaced samples are weighted by it.
    fn average(&self, channel: usize, samples: Range<usize>) -> [f64; 2] {
        let (times, values) = (&self.times[samples.clone()], &self.channels[channel].values[samples]);
        let (first, last) = (times[0], times[times.len() - 1]);
        let area: f64 = times
            .windows(2)
            .zip(values.windows(2))
            .map(|(time, value)| (time[1] - time[0]) * (f64::from(value[0]) + f64::from(value[1])) / 2.0)
            .sum();
        [(first + last) / 2.0, if last > first && times.len() > 8 { area / (last - first) } else { mean(values) }]
    }

    pub fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.times.len() - 1]]
    }
}

/// A channel's zero over time: a time, the level then, and the drift each second.
#[derive(Clone, Copy, Debug, Default)]
pub struct Baseline([f64; 3]);

impl Baseline {
    fn through([from, level]: [f64; 2], [to, later]: [f64; 2]) -> Self {
        Self([from, level, if to > from { (later - level) / (to - from) } else { 0.0 }])
    }

    pub fn at(&self, time: f64) -> f64 {
        self.0[1] + self.0[2] * (time - self.0[0])
    }
}

#[derive(Clone, Debug)]
pub struct Hole {
    /// From first contact to the end of the cut, or of the recording.
    pub phase: [f64; 2],
    pub window: [f64; 2],
    pub has_entry: bool,
    pub has_exit: bool,
    /// For each channel, in its own unit.
    pub baselines: Vec<Baseline>,
    pub steady: Vec<f64>,
}

pub struct Reduction {
    pub recording: Arc<Recording>,
    /// With each scale's sign put right.
    pub loads: ByLoad<Option<Pickup>>,
    /// A recording that is never idle has one, with neither entry nor exit.
    pub holes: Vec<Hole>,
    pub warnings: Vec<String>,
}

impl Reduction {
    pub fn new(recording: Arc<Recording>, options: &Channels) -> Result<Self> {
        let name = recording.name.clone();
        Self::reduce(recording, options).map_err(|error| error.within(name))
    }

    fn reduce(recording: Arc<Recording>, options: &Channels) -> Result<Self> {
        if recording.times.len() < FEWEST_SAMPLES || recording.span()[0] >= recording.span()[1] {
            return Err(Error::input(format!("it has fewer than {FEWEST_SAMPLES} samples, or its time stands still"))
                .fix("give the whole recording"));
        }
        let mut notes = Vec::new();
        let loads = options.pick(&recording, &mut notes)?;
        let lead = loads.values().flatten().next().map_or(0, |pickup| pickup.channel);
        let cuts = match detect::cuts(&recording, lead) {
            Activity::Cuts(cuts) => cuts,
            Activity::Level if options.window.is_none() => {
                let cause = format!(
                    "no cut was found: channel `{}` never leaves its level by more than its noise",
                    recording.channels[lead].name
                );
                return Err(Error::input(cause).fix("check that the recording covers the hole and that --thrust names the right channel; or give --window"));
            }
            _ => vec![Cut { samples: 0..recording.times.len(), idle: [None, None] }],
        };
        let mut warnings = recording.warnings.clone();
        let mut reduction = Self { recording, loads, holes: Vec::new(), warnings: Vec::new() };
        let window = options.window(reduction.recording.span())?;
        let distance = |cut: &&Cut| {
            window.map_or(0, |window| {
                reduction
                    .recording
                    .between(window)
                    .start
                    .abs_diff(reduction.recording.between(window).start.clamp(cut.samples.start, cut.samples.end))
            })
        };
        let chosen: Vec<&Cut> = if window.is_some() {
            cuts.iter().min_by_key(distance).into_iter().collect()
        } else {
            cuts.iter().collect()
        };
        reduction.holes = chosen.iter().map(|cut| reduction.hole(cut, window)).collect();
        for Pickup { channel, scale } in
            [&mut reduction.loads.thrust, &mut reduction.loads.torque].into_iter().flatten()
        {
            if reduction.holes.iter().map(|hole| hole.steady[*channel]).sum::<f64>() * *scale < 0.0 {
                *scale = -*scale;
            }
            chosen.iter().try_for_each(|cut| detect::check_clipping(&reduction.recording.channels[*channel], cut))?;
        }
        for (number, (hole, cut)) in reduction.holes.iter().zip(chosen).enumerate() {
            let which = if reduction.holes.len() > 1 { format!("hole {}: ", number + 1) } else { String::new() };
            let doubts = [reduction.doubts(hole, lead, window.is_some()), reduction.doubts_of_levels(hole, cut, lead)];
            notes.extend(doubts.iter().flatten().map(|doubt| format!("{which}{doubt}")));
        }
        warnings.extend(notes.iter().map(|note| format!("{}: {note}", reduction.recording.name)));
        Ok(Self { warnings, ..reduction })
    }

    fn hole(&self, cut: &Cut, window: Option<[f64; 2]>) -> Hole {
        let recording = &self.recording;
        let phase = [recording.times[cut.samples.start], recording.times[cut.samples.end - 1]];
        let [has_entry, has_exit] = [0, 1].map(|side| cut.idle[side].is_some());
        let part = if has_entry && !has_exit { OPEN_ENDED_PART } else { STEADY_PART };
        let window = window.unwrap_or(part.map(|share| phase[0] + share * (phase[1] - phase[0])));
        let baseline = |channel: usize| match cut.idle.clone() {
            [Some(before), Some(after)] => {
                Baseline::through(recording.average(channel, before), recording.average(channel, after))
            }
            [Some(idle), None] | [None, Some(idle)] => detect::one_sided_baseline(recording, channel, idle),
            [None, None] => Baseline::default(),
        };
        let baselines: Vec<Baseline> = (0..recording.channels.len()).map(baseline).collect();
        let corrected = |(channel, baseline): (usize, &Baseline)| {
            let [time, level] = recording.average(channel, recording.between(window));
            level - baseline.at(time)
        };
        Hole {
            phase,
            window,
            has_entry,
            has_exit,
            steady: baselines.iter().enumerate().map(corrected).collect(),
            baselines,
        }
    }

    fn doubts(&self, hole: &Hole, lead: usize, has_window: bool) -> Vec<String> {
        let [from, to] = hole.window;
        let averaged = format!("the mean from {} to {} s is given", significant(from, 4), significant(to, 4));
        let mut doubts = Vec::from_iter(match (hole.has_entry, hole.has_exit) {
            (true, true) => None,
            (true, false) => Some(format!(
                "no exit was found: the recording ends during the cut, so drift is judged from the idle time before it alone, and {averaged}"
            )),
            (false, true) => Some(format!(
                "no entry was found: the recording starts during the cut, so the zero is taken after it, and {averaged}"
            )),
            (false, false) => Some(format!(
                "no hole was found: there is no idle time, no entry and no exit, so zero and drift cannot be corrected, and {averaged} as recorded"
            )),
        });
        let [early, late] = [[from, (from + to) / 2.0], [(from + to) / 2.0, to]].map(|half| {
            let [time, level] = self.recording.average(lead, self.recording.between(half));
            level - hole.baselines[lead].at(time)
        });
        if !has_window && (late - early).abs() > UNSTEADY * hole.steady[lead].abs() {
            let change = significant(100.0 * (late - early).abs() / late.abs().max(early.abs()), 2);
            doubts.push(format!("the load is not steady: it differs by {change} % between the halves of the window; look at the plot, and give --window"));
        }
        doubts
    }

    /// A window outside the cut, a zero that is not level, and a channel that shows no load.
    fn doubts_of_levels(&self, hole: &Hole, cut: &Cut, lead: usize) -> Vec<String> {
        let (recording, slack) = (&self.recording, 0.02 * (hole.phase[1] - hole.phase[0]));
        let offsets = |channel: usize, span: [f64; 2], count: usize| -> Vec<f64> {
            self.binned(channel, span, count)
                .iter()
                .map(|[time, level]| level - hole.baselines[channel].at(*time))
                .collect()
        };
        let mut doubts = Vec::new();
        if hole.window[0] < hole.phase[0] - slack || hole.window[1] > hole.phase[1] + slack {
            let [from, to] = hole.phase.map(|time| significant(time, 4));
            doubts.push(format!("the window reaches outside the nearest hole, which cuts from {from} to {to} s"));
        }
        let mut idle = cut
            .idle
            .iter()
            .flatten()
            .filter(|idle| idle.len() > 100)
            .map(|idle| [recording.times[idle.start], recording.times[idle.end - 1]]);
        if idle.any(|span| standard_deviation(&offsets(lead, span, 6)) > UNEVEN_ZERO * hole.steady[lead].abs()) {
            doubts.push("the idle time beside it is not level, so its zero is doubtful; look at the plot".to_owned());
        }
        for Pickup { channel, .. } in self.loads.values().flatten() {
            if hole.steady[*channel].abs() <= standard_deviation(&offsets(*channel, hole.window, 20)) {
                doubts.push(format!("channel `{}` shows no load above its noise", recording.channels[*channel].name));
            }
        }
        doubts
    }

    /// The holes whose zero is known, or that the user has marked out.
    pub fn found_holes(&self, options: &Channels) -> Result<&[Hole]> {
        if options.window.is_none() && self.holes.iter().any(|hole| !hole.has_entry && !hole.has_exit) {
            let cause = format!(
                "no hole was found in {}: it has no idle time from which to take the zero",
                self.recording.name
            );
            return Err(Error::input(cause)
                .fix("record from before first contact, or give --window if the zero is already right"));
        }
        Ok(&self.holes)
    }

    /// Thrust in N and torque in N·m, with NaN for one that was not recorded.
    pub fn steady_loads(&self, hole: &Hole) -> ByLoad<f64> {
        self.loads.map(|load| load.map_or(f64::NAN, |Pickup { channel, scale }| hole.steady[channel] * scale))
    }

    /// A channel between two times as at most `count` averages, each with its time.
    pub fn binned(&self, channel: usize, span: [f64; 2], count: usize) -> Vec<[f64; 2]> {
        let samples = self.recording.between(span);
        let size = samples.len().div_ceil(count);
        samples
            .clone()
            .step_by(size)
            .map(|first| self.recording.average(channel, first..samples.end.min(first + size)))
            .collect()
    }

    /// As [`Self::binned`], for thrust or torque in its base unit and corrected by one hole's baseline.
    pub fn trace(&self, load: Load, hole: &Hole, span: [f64; 2], count: usize) -> Option<Vec<[f64; 2]>> {
        let Pickup { channel, scale } = self.loads[load]?;
        Some(
            self.binned(channel, span, count)
                .into_iter()
                .map(|[time, level]| [time, (level - hole.baselines[channel].at(time)) * scale])
                .collect(),
        )
    }
}
