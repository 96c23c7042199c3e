//! The loads over time, from first contact to the end of the hole.
//!
//! Samples are placed by the corners of the history and not by the clock, so a deep hole costs no
//! more than a shallow one.

use super::hole::{Course, Moment};
use super::loads::Loads;
use super::peaks::Peaks;
use super::phases;
use super::stroke::Stroke;
use super::summary_loads::SummaryLoads;
use crate::geometry::element::Zone;
use crate::job::design::{Design, Motion};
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
    pub moments: Vec<Moment>,
}

impl History {
    pub fn new(stroke: &Stroke<f64>) -> Self {
        let (crossings, mut moments) = (phases::crossings(stroke), Vec::<Moment>::new());
        for depth in sample_depths(stroke) {
            let (before, earlier) = moments.last().map_or((depth, 0.0), |last| (last.depth, last.time));
            let (middle, layers) = ((before + depth) / 2.0, 1..stroke.design.layer_count());
            let time = earlier + (depth - before) / stroke.motion_at(middle).feed_rate();
            let layer = layers.take_while(|layer| stroke.top(*layer) + stroke.start <= depth).count();
            moments.push(Moment {
                time,
                depth,
                layer,
                chip: 1.0,
                packed: 0.0,
                phase: phases::name(&crossings, middle),
            });
        }
        Self::at(moments, stroke.design, |moment| stroke.loads_at(moment.depth, stroke.motion_at(moment.depth)))
    }

    pub fn of_course(course: &Course) -> Self {
        Self::at(course.moments(), course.design, |moment| course.loads(moment))
    }

    fn at(moments: Vec<Moment>, design: &Design<f64>, loads: impl Fn(&Moment) -> Loads<f64>) -> Self {
        let mut history =
            Self { samples: Array2::zeros((moments.len(), COLUMNS)), phases: Vec::new(), moments: Vec::new() };
        for (mut row, moment) in history.samples.rows_mut().into_iter().zip(&moments) {
            let (motion, loads) = (design.motion(moment.layer), loads(moment));
            let values = [
                &[moment.time, moment.depth, motion.feed, motion.spindle_speed][..],
                &loads.thrusts,
                &loads.torques,
                &loads.sideways,
            ];
            row.assign(&Array1::from(values.concat()));
        }
        moments.windows(2).for_each(|pair| history.extend_phase(pair[1].phase, [pair[0].time, pair[1].time]));
        Self { moments, ..history }
    }

    /// Between the samples. Before the first and after the last the drill feeds on.
    pub fn moment_at(&self, time: f64) -> Moment {
        let next = self.moments.partition_point(|moment| moment.time < time).clamp(1, self.len() - 1);
        let (before, after) = (self.moments[next - 1], self.moments[next]);
        let blend = |figure: fn(&Moment) -> f64| {
            figure(&before)
                + (figure(&after) - figure(&before)) * (time - before.time) / (after.time - before.time).max(1e-12)
        };
        Moment {
            time,
            depth: blend(|moment| moment.depth),
            chip: blend(|moment| moment.chip).clamp(0.0, 1.0),
            packed: blend(|moment| moment.packed),
            ..after
        }
    }

    pub fn peaks(&self, design: &Design<f64>) -> SummaryLoads<f64> {
        (0..self.len())
            .map(|moment| SummaryLoads::of(design, &self.loads(moment), self.motion(moment)))
            .fold(SummaryLoads::none(0.0), SummaryLoads::max)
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

    /// The longest that the chips stand in the flutes, in diameters.
    pub fn longest_packed(&self) -> f64 {
        self.moments.iter().map(|moment| moment.packed).fold(0.0, f64::max)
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
