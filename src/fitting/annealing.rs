//! Simulated annealing, with moves that adapt to the temperature and to the valley.

use super::search::{Optimiser, Problem};
use crate::numeric::stats::{Random, quantile};
use rand::RngExt;
use rand_distr::StandardNormal;
use std::collections::VecDeque;

const STAGES: usize = 100;
/// The last temperature over the first.
const COOLING: f64 = 1e-7;
const REMEMBERED_STATES: usize = 60;
const TARGET_ACCEPTANCE: f64 = 0.25;

pub struct Annealing;

impl Optimiser for Annealing {
    fn run(&self, problem: &mut Problem, random: &mut Random) {
        let mut recent: VecDeque<Vec<f64>> = (0..REMEMBERED_STATES).map(|_| problem.random_point(random)).collect();
        let costs: Vec<f64> = recent.iter().map(|point| problem.cost(point)).collect();
        let start = (0..costs.len()).min_by(|a, b| costs[*a].total_cmp(&costs[*b])).unwrap_or(0);
        let (mut state, mut cost) = (recent[start].clone(), costs[start]);
        // Hot enough to climb from the best of the random points to a typical good one.
        let mut temperature = Some(quantile(&costs, 0.25) - cost).filter(|rise| rise.is_normal()).unwrap_or(1.0);
        let moves = (20 + 8 * problem.dimensions.pow(2)).min(problem.remaining() / STAGES + 1);
        // The sizes of a move in any direction, and of one along the difference of two recent states.
        let mut sizes = [0.3, 0.5];
        for _ in 0..STAGES {
            for step in 0..moves.min(problem.remaining()) {
                let kind = usize::from(step % 3 != 0);
                let [from, to] = [(); 2].map(|()| &recent[random.random_range(0..recent.len())]);
                let moved = |axis: usize| {
                    let direction = if kind == 0 { random.sample(StandardNormal) } else { to[axis] - from[axis] };
                    (state[axis] + sizes[kind] * direction).clamp(-1.0, 1.0)
                };
                let trial: Vec<f64> = (0..state.len()).map(moved).collect();
                let trial_cost = problem.cost(&trial);
                let is_taken = trial_cost <= cost || random.random::<f64>() < ((cost - trial_cost) / temperature).exp();
                sizes[kind] = (sizes[kind] * (0.1 * (f64::from(is_taken) - TARGET_ACCEPTANCE)).exp()).min(1.5);
                if is_taken {
                    recent.pop_front();
                    recent.push_back(trial.clone());
                    (state, cost) = (trial, trial_cost);
                }
            }
            temperature *= COOLING.powf(1.0 / STAGES as f64);
        }
    }
}
