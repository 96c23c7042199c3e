//! Particle swarm with Clerc and Kennedy's constriction, on a ring.

use super::search::{Optimiser, Problem};
use crate::numeric::stats::Random;
use rand::RngExt;

const INERTIA: f64 = 0.7298;
const ATTRACTION: f64 = 1.496;
/// Each particle follows the best within this many places of itself.
const NEIGHBOURS: usize = 2;

pub struct Swarm {
    pub size: Option<usize>,
}

struct Particle {
    position: Vec<f64>,
    velocity: Vec<f64>,
    best: Vec<f64>,
    best_cost: f64,
}

impl Optimiser for Swarm {
    fn run(&self, problem: &mut Problem, random: &mut Random) {
        let size = self.size.unwrap_or(20 + 5 * problem.dimensions).max(2 * NEIGHBOURS);
        let mut swarm: Vec<Particle> = Vec::new();
        for _ in 0..size {
            let (position, velocity) = (problem.random_point(random), problem.random_point(random));
            swarm.push(Particle { best_cost: problem.cost(&position), best: position.clone(), position, velocity });
        }
        let (mut stall, mut leader) = (problem.stall(60), Vec::new());
        while !stall.is_over(problem) {
            for index in 0..size {
                let neighbours = (0..=2 * NEIGHBOURS).map(|offset| &swarm[(index + size + offset - NEIGHBOURS) % size]);
                neighbours
                    .min_by(|a, b| a.best_cost.total_cmp(&b.best_cost))
                    .inspect(|best| leader.clone_from(&best.best));
                swarm[index].fly(&leader, problem, random);
            }
        }
    }
}

impl Particle {
    fn fly(&mut self, leader: &[f64], problem: &mut Problem, random: &mut Random) {
        // Pulls drawn for each axis explore well; one pull for all axes can follow a slanting valley.
        let (is_straight, mut pulls) = (random.random_bool(0.7), random.random::<[f64; 2]>());
        for (axis, (position, velocity)) in self.position.iter_mut().zip(&mut self.velocity).enumerate() {
            if !is_straight {
                pulls = random.random();
            }
            *velocity = INERTIA * *velocity
                + ATTRACTION * (pulls[0] * (self.best[axis] - *position) + pulls[1] * (leader[axis] - *position));
            *position += *velocity;
            if position.abs() > 1.0 {
                (*position, *velocity) = (position.signum(), -0.5 * *velocity);
            }
        }
        let cost = problem.cost(&self.position);
        if cost <= self.best_cost {
            self.best_cost = cost;
            self.best.clone_from(&self.position);
        }
    }
}
