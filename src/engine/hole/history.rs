//! The loads over time, from first contact to the end of the hole.

use super::{Hole, HoleState};
use crate::engine::cutting::loads::Loads;
use crate::geometry::element::Zone;
use crate::job::design::Motion;
use crate::units::ByLoad;
use ndarray::{Array1, Array2, ArrayView1, Axis, s};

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
    pub states: Vec<HoleState>,
    /// On a tilted face, where that of the samples would depend on the angle at which they start.
    mean_energy: Option<f64>,
}

impl History {
    pub(super) fn new(hole: &Hole<f64>, states: Vec<HoleState>) -> Self {
        let mut history = Self {
            samples: Array2::zeros((states.len(), COLUMNS)),
            phases: Vec::new(),
            states: Vec::new(),
            mean_energy: hole.design.is_tilted().then(|| hole.mean_energy()),
        };
        for (mut row, state) in history.samples.rows_mut().into_iter().zip(&states) {
            let (motion, loads) = (hole.design.motion(state.layer), hole.loads_at(state));
            let place = [state.time, state.depth, motion.feed, motion.spindle_speed];
            let values = place.into_iter().chain(loads.thrusts).chain(loads.torques).chain(loads.sideways);
            row.iter_mut().zip(values).for_each(|(cell, value)| *cell = value);
        }
        states.windows(2).for_each(|pair| history.extend_phase(pair[1].phase, [pair[0].time, pair[1].time]));
        Self { states, ..history }
    }

    /// Between the samples. Before the first and after the last the drill feeds on.
    pub fn state_at(&self, time: f64) -> HoleState {
        let next = self.states.partition_point(|state| state.time < time).clamp(1, self.len() - 1);
        let (before, after) = (self.states[next - 1], self.states[next]);
        let blend = |figure: fn(&HoleState) -> f64| {
            figure(&before)
                + (figure(&after) - figure(&before)) * (time - before.time) / (after.time - before.time).max(1e-12)
        };
        HoleState {
            time,
            depth: blend(|state| state.depth),
            rotation: blend(|state| state.rotation),
            chip: blend(|state| state.chip).clamp(0.0, 1.0),
            packed: blend(|state| state.packed),
            ..after
        }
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
        self.mean_energy.unwrap_or_else(|| self.sampled_energy())
    }

    fn sampled_energy(&self) -> f64 {
        let ByLoad { thrust, torque } = self.totals();
        let per_mm = Array1::from_shape_fn(self.len(), |moment| {
            thrust[moment] / 1000.0 + torque[moment] * std::f64::consts::TAU / self.motion(moment).feed
        });
        let depths = self.depths();
        (1..self.len()).map(|next| (per_mm[next - 1] + per_mm[next]) / 2.0 * (depths[next] - depths[next - 1])).sum()
    }

    /// The longest that the chips stand in the flutes, in diameters.
    pub fn longest_packed(&self) -> f64 {
        self.states.iter().map(|state| state.packed).fold(0.0, f64::max)
    }

    pub fn is_finite(&self) -> bool {
        self.samples.iter().all(|value| value.is_finite())
    }
}
