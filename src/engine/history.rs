//! The loads over time, from first contact to the end of the hole.
//!
//! Samples are placed by the corners of the history and not by the clock, so a deep hole costs no
//! more than a shallow one.

use super::loads::Loads;
use super::peaks::Peaks;
use super::stroke::Stroke;
use crate::geometry::element::Zone;
use crate::job::design::Motion;
use crate::numeric::stats::{distinct, spaced};
use crate::units::ByLoad;
use ndarray::{Array1, Array2, ArrayView1, Axis, s};

/// Samples while the whole point crosses a surface, and the fewest between two corners.
const SAMPLES_PER_POINT: f64 = 80.0;
const FEWEST_SAMPLES: f64 = 8.0;

const TIME: usize = 0;
const DEPTH: usize = 1;
const FEED: usize = 2;
const SPEED: usize = 3;
const THRUSTS: usize = 4;
const TORQUES: usize = 8;
const BY_ZONE: ByLoad<usize> = ByLoad { thrust: THRUSTS, torque: TORQUES };
const SIDEWAYS: usize = 12;
const COLUMNS: usize = 14;

#[derive(Clone, Debug, PartialEq)]
pub struct Phase {
    pub name: &'static str,
    /// Its start and end in seconds.
    pub times: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct History {
    /// One row for each moment.
    samples: Array2<f64>,
    pub phases: Vec<Phase>,
}

impl History {
    pub fn new(stroke: &Stroke<f64>) -> Self {
        let depths = sample_depths(stroke);
        let mut history = Self { samples: Array2::zeros((depths.len(), COLUMNS)), phases: Vec::new() };
        let mut time = 0.0;
        for (moment, &depth) in depths.iter().enumerate() {
            if let Some(&before) = depths[..moment].last() {
                let (middle, earlier) = ((before + depth) / 2.0, time);
                time += (depth - before) / stroke.motion_at(middle).feed_rate();
                history.extend_phase(phase_at(stroke, middle), [earlier, time]);
            }
            let motion = stroke.motion_at(depth);
            let loads = stroke.loads_at(depth, motion);
            let row = [
                &[time, depth, motion.feed, motion.spindle_speed][..],
                &loads.thrusts,
                &loads.torques,
                &loads.sideways,
            ];
            history.samples.row_mut(moment).assign(&Array1::from(row.concat()));
        }
        history
    }

    fn extend_phase(&mut self, name: &'static str, times: [f64; 2]) {
        match self.phases.last_mut() {
            Some(last) if last.name == name => last.times[1] = times[1],
            _ => self.phases.push(Phase { name, times }),
        }
    }

    pub fn len(&self) -> usize {
        self.samples.nrows()
    }

    pub fn times(&self) -> ArrayView1<'_, f64> {
        self.samples.column(TIME)
    }

    pub fn depths(&self) -> ArrayView1<'_, f64> {
        self.samples.column(DEPTH)
    }

    pub fn duration(&self) -> f64 {
        self.samples[[self.len() - 1, TIME]]
    }

    /// At every moment.
    pub fn totals(&self) -> ByLoad<Array1<f64>> {
        BY_ZONE.map(|first| self.samples.slice(s![.., first..first + 4]).sum_axis(Axis(1)))
    }

    /// One zone's thrust and torque at every moment.
    pub fn zone(&self, zone: Zone) -> ByLoad<ArrayView1<'_, f64>> {
        BY_ZONE.map(|first| self.samples.column(first + zone as usize))
    }

    pub fn motion(&self, moment: usize) -> Motion<f64> {
        Motion { feed: self.samples[[moment, FEED]], spindle_speed: self.samples[[moment, SPEED]] }
    }

    pub fn loads(&self, moment: usize) -> Loads<f64> {
        let row = self.samples.row(moment);
        Loads {
            thrusts: std::array::from_fn(|zone| row[THRUSTS + zone]),
            torques: std::array::from_fn(|zone| row[TORQUES + zone]),
            sideways: [row[SIDEWAYS], row[SIDEWAYS + 1]],
        }
    }

    /// The work of torque and thrust together, in J.
    pub fn energy(&self) -> f64 {
        let ByLoad { thrust, torque } = self.totals();
        let per_mm = Array1::from_shape_fn(self.len(), |moment| {
            thrust[moment] / 1000.0 + torque[moment] * std::f64::consts::TAU / self.motion(moment).feed
        });
        let depths = self.depths();
        (1..self.len()).map(|next| (per_mm[next - 1] + per_mm[next]) / 2.0 * (depths[next] - depths[next - 1])).sum()
    }

    pub fn is_finite(&self) -> bool {
        self.samples.iter().all(|value| value.is_finite())
    }
}

fn sample_depths(stroke: &Stroke<f64>) -> Vec<f64> {
    let mut corners = Vec::from_iter(Peaks::search(stroke).depths.values().copied());
    corners.extend(stroke.corners());
    let corners = distinct(corners.into_iter().map(|depth| depth.min(stroke.end).max(stroke.start)));
    let point_height = stroke.engaged_depth(0) - stroke.start;
    let mut depths = vec![stroke.start];
    for pair in corners.windows(2) {
        let count =
            (SAMPLES_PER_POINT * (pair[1] - pair[0]) / point_height).ceil().clamp(FEWEST_SAMPLES, SAMPLES_PER_POINT);
        let count = count as usize;
        // The corner itself is pushed unchanged, because rounding could put it on the wrong side of a jump.
        depths.extend(spaced(pair[0], pair[1], count + 1).take(count).skip(1));
        depths.push(pair[1]);
    }
    depths
}

fn phase_at(stroke: &Stroke<f64>, depth: f64) -> &'static str {
    let layers = stroke.design.layer_count();
    let is_crossing = |surface: usize| {
        let past = depth - stroke.top(surface);
        stroke.start < past && past < stroke.engaged_depth(surface.min(layers - 1))
    };
    match (is_crossing(0), is_crossing(layers)) {
        (true, true) => "entry and exit",
        (true, false) => "entry",
        (false, true) => "breakthrough",
        _ if (1..layers).any(is_crossing) => "transition",
        _ => "steady",
    }
}
