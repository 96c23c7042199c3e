//! Finds where a recording cuts and where it is idle.

use super::{Baseline, Channel, Recording, mean};
use crate::error::{Error, Result};
use crate::numeric::stats::{distinct, extent, quantile, standard_deviation};
use std::ops::Range;

/// The search works on averages of this many blocks of samples.
const BLOCKS: usize = 4000;
/// A cut rises past the first share of the largest swing, or past the second if it also lasts. Less is a bump.
const CUT_LEVELS: [f64; 2] = [0.2, 0.03];
/// It starts and ends where it is within this share of the swing of the baseline, or within the noise.
const IDLE_LEVEL: f64 = 0.01;
/// A swing must be this many times the noise of the block averages.
const LEAST_SWING: f64 = 8.0;
/// More cuts than this, close together, are the teeth of a milling cutter or a vibration.
const MOST_DENSE_CUTS: usize = 12;

pub struct Cut {
    pub samples: Range<usize>,
    /// The idle samples before it and after it.
    pub idle: [Option<Range<usize>>; 2],
}

pub enum Activity {
    /// Nothing but noise and drift.
    Level,
    /// Something happens all the time, so there is no zero to go by.
    Unbroken,
    Cuts(Vec<Cut>),
}

/// The standard deviation of the part that does not carry over from one value to the next.
fn noise(values: &[f64], lag: usize) -> f64 {
    let steps: Vec<f64> = values.iter().zip(&values[lag..]).map(|(value, next)| (next - value).abs()).collect();
    // The median of |a − b| is 0.954 σ for normal noise.
    quantile(&steps, 0.5) / 0.954
}

/// A running median, which drops spikes and keeps edges.
fn smoothed(values: &[f64], reach: usize) -> Vec<f64> {
    (0..values.len())
        .map(|index| quantile(&values[index.saturating_sub(reach)..values.len().min(index + reach + 1)], 0.5))
        .collect()
}

/// The least-squares line through points, as its values at each index up to `count`.
fn line_through(points: &[(usize, f64)], count: usize) -> Vec<f64> {
    let centre = |value: fn(&(usize, f64)) -> f64| points.iter().map(value).sum::<f64>() / points.len() as f64;
    let (x, y) = (centre(|point| point.0 as f64), centre(|point| point.1));
    let moment = |other: &dyn Fn(&(usize, f64)) -> f64| {
        points.iter().map(|point| (point.0 as f64 - x) * other(point)).sum::<f64>()
    };
    let slope = moment(&|point| point.1 - y) / moment(&|point| point.0 as f64 - x).max(1e-12);
    (0..count).map(|index| y + slope * (index as f64 - x)).collect()
}

pub fn cuts(recording: &Recording, channel: usize) -> Activity {
    let values = &recording.channels[channel].values;
    let size = values.len().div_ceil(BLOCKS);
    let blocks: Vec<f64> = values.chunks(size).map(mean).collect();
    let (count, reach) = (blocks.len(), blocks.len() / 500 + 1);
    let (levels, edge) = (smoothed(&blocks, reach), (count / 100).max(3));
    let noise = noise(&levels, 2 * reach + 1).max(noise(&blocks, 1) / (reach as f64).sqrt());
    let all: Vec<(usize, f64)> = levels.iter().copied().enumerate().collect();
    let [low, high] = extent(
        levels
            .iter()
            .zip(line_through(&all, count))
            .map(|(level, line)| level - line)
            .skip(reach)
            .take(count - 2 * reach),
    );
    if high - low <= LEAST_SWING * noise + 1e-5 * levels[0].abs() {
        return if is_white(values) { Activity::Level } else { Activity::Unbroken };
    }
    // One end at least is taken to be idle: both if they agree, and else the one nearer to zero.
    let ends = [&all[..edge], &all[count - edge..]];
    let [first, last] = ends.map(|end| end.iter().map(|(_, level)| level).sum::<f64>() / edge as f64);
    let chord = line_through(&ends.concat(), count);
    // Under a strong drift the ends differ too, but then the signal follows the line between them.
    let follows = |part: Range<usize>| {
        (part.clone().map(|block| levels[block] - chord[block]).sum::<f64>() / part.len() as f64).abs()
            < 0.015 * (first - last).abs()
    };
    let is_drift = count >= 100 && follows(count / 25..count / 12) && follows(count - count / 12..count - count / 25);
    let mut baseline = match is_drift || (first - last).abs() < 0.5 * (high - low) {
        true => chord,
        false => vec![if first.abs() <= last.abs() { first } else { last }; count],
    };
    let mut runs = Vec::new();
    for _ in 0..3 {
        runs = find_runs(&levels, &baseline, noise);
        let idle: Vec<(usize, f64)> =
            all.iter().copied().filter(|(block, _)| !runs.iter().any(|run| run.contains(block))).collect();
        if runs.is_empty() || runs[0].start == 0 || runs[runs.len() - 1].end == count {
            break;
        }
        baseline = line_through(&idle, count);
    }
    let gap = |from: usize, to: usize| {
        // The samples next to a cut may hold its first touch or its ringing.
        let margin = |is_beside_cut: bool| if is_beside_cut { (to - from).div_ceil(8) } else { 0 };
        let idle = (from + margin(from > 0)) * size..((to - margin(to < count)) * size).min(values.len());
        (to - from > reach && !idle.is_empty()).then_some(idle)
    };
    let cut = |(index, run): (usize, &Range<usize>)| Cut {
        samples: run.start * size..(run.end * size).min(values.len()),
        idle: [
            gap(index.checked_sub(1).map_or(0, |before| runs[before].end), run.start),
            gap(run.end, runs.get(index + 1).map_or(count, |next| next.start)),
        ],
    };
    let cuts: Vec<Cut> = runs.iter().enumerate().map(cut).collect();
    let is_rapid =
        cuts.len() > MOST_DENSE_CUTS && (recording.span()[1] - recording.span()[0]) / (cuts.len() as f64) < 0.1;
    if cuts.is_empty() || is_rapid { Activity::Unbroken } else { Activity::Cuts(cuts) }
}

/// Whether each sample is nearly independent of the last, as in an idle amplifier's noise.
fn is_white(values: &[f32]) -> bool {
    let start: Vec<f64> = values.iter().take(500).map(|value| f64::from(*value)).collect();
    let steps: Vec<f64> = start.windows(2).map(|pair| pair[1] - pair[0]).collect();
    standard_deviation(&start) <= 1.5 * standard_deviation(&steps)
        || standard_deviation(&steps) <= 1e-4 * standard_deviation(&start) + 1e-5 * start[0].abs()
}

/// The stretches that stand off the baseline, on the side of the largest swing.
fn find_runs(levels: &[f64], baseline: &[f64], noise: f64) -> Vec<Range<usize>> {
    let offsets: Vec<f64> = levels.iter().zip(baseline).map(|(level, baseline)| level - baseline).collect();
    let [low, high] = extent(offsets.iter().copied());
    let (sign, swing) = if high >= -low { (1.0, high) } else { (-1.0, -low) };
    let is_off = |offset: &f64| sign * offset > (IDLE_LEVEL * swing).max(2.0 * noise);
    let (mut runs, mut start) = (Vec::new(), 0);
    for stretch in offsets.chunk_by(|a, b| is_off(a) == is_off(b)) {
        let height = quantile(stretch, 0.5 + 0.4 * sign) * sign;
        if is_off(&stretch[0]) && height > (CUT_LEVELS[1] * swing).max(5.0 * noise) {
            runs.push((start..start + stretch.len(), height > CUT_LEVELS[0] * swing));
        }
        start += stretch.len();
    }
    // Something far briefer than the longest cut is a knock.
    let longest = runs.iter().map(|(run, _)| run.len()).max().unwrap_or(0);
    let is_cut =
        |(run, is_high): &(Range<usize>, bool)| run.len() >= 4 && run.len() * if *is_high { 20 } else { 5 } > longest;
    runs.into_iter().filter(is_cut).map(|(run, _)| run).collect()
}

/// The level of an idle stretch, with its drift only if that stands well clear of its noise.
pub fn one_sided_baseline(recording: &Recording, channel: usize, idle: Range<usize>) -> Baseline {
    const PARTS: usize = 12;
    let (level, size) = (recording.average(channel, idle.clone()), idle.len() / PARTS);
    if size < 2 {
        return Baseline::through(level, level);
    }
    let parts: Vec<[f64; 2]> = (0..PARTS)
        .map(|part| recording.average(channel, idle.start + part * size..idle.start + (part + 1) * size))
        .collect();
    let line = line_through(&parts.iter().map(|part| part[1]).enumerate().collect::<Vec<_>>(), PARTS);
    let scatter = standard_deviation(&parts.iter().zip(&line).map(|(part, line)| part[1] - line).collect::<Vec<_>>());
    // The rise over twelve parts has a standard error of about the scatter itself.
    match (line[PARTS - 1] - line[0]).abs() > 5.0 * scatter {
        true => Baseline::through([parts[0][0], line[0]], [parts[PARTS - 1][0], line[PARTS - 1]]),
        false => Baseline::through(level, level),
    }
}

/// A noisy channel that sits on its extreme value has hit the end of the amplifier's range.
pub fn check_clipping(channel: &Channel, cut: &Cut) -> Result<()> {
    let values = &channel.values[cut.samples.clone()];
    let idle = cut.idle.iter().flatten().next().map_or(values, |idle| &channel.values[idle.clone()]);
    let turns = idle.windows(3).take(2000).filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0).count();
    let levels = distinct(idle.iter().take(2000).map(|value| f64::from(*value))).len();
    // A noiseless or coarsely stepped signal has a level top by nature.
    if turns < 3 || levels < 5 {
        return Ok(());
    }
    for sign in [1.0, -1.0] {
        let highest_below = |ceiling: f32| {
            values.iter().map(|value| sign * value).filter(|value| *value < ceiling).fold(f32::NEG_INFINITY, f32::max)
        };
        let count = |level: f32| values.iter().filter(|value| sign * **value == level).count();
        let top = highest_below(f32::INFINITY);
        let at_top = count(top);
        if at_top >= (values.len() / 50).max(8) && at_top > 3 * count(highest_below(top)) {
            let cause = format!(
                "channel `{}` is clipped: {} % of the cut sits at {} {}",
                channel.name,
                100 * at_top / values.len(),
                sign * top,
                channel.unit
            );
            return Err(Error::input(cause.trim_end()).fix("record the hole again with a wider range, or leave the channel out with --thrust none or --torque none"));
        }
    }
    Ok(())
}
