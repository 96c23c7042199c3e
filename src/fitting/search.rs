//! What the global optimisers share: the box that they search, their budget, and their restarts.

use super::annealing::Annealing;
use super::genetic::{Genetic, Operators};
use super::swarm::Swarm;
use crate::names::named_enum;
use crate::numeric::stats::{Random, seeded};
use crate::progress::Monitor;
use rand::RngExt;

/// Costs that differ by less than this share are the same.
const SAME_COST: f64 = 1e-3;
/// Costs below this are zero, for the purpose of comparing them.
const NEGLIGIBLE_COST: f64 = 1e-7;
/// How often a search looks whether it is cancelled.
const EVALUATIONS_PER_LOOK: usize = 128;
pub const USUAL_SEED: u64 = 1;

named_enum! {
    /// An optimiser.
    #[non_exhaustive]
    pub enum Method {
        /// Genetic algorithm
        Ga = "ga",
        /// Particle swarm
        Pso = "pso",
        /// Simulated annealing
        Sa = "sa",
        /// Least squares
        Lsq = "lsq",
    }
}

impl Method {
    pub(crate) fn description(self) -> &'static str {
        ["genetic algorithm", "particle swarm", "simulated annealing", "least squares"][self as usize]
    }
}

pub trait Optimiser {
    /// One run from a random start, which ends when it has settled or the budget is spent.
    fn run(&self, problem: &mut Problem, random: &mut Random);
}

/// A cost over the box from −1 to 1 on every axis, which remembers the best point that it has seen.
pub struct Problem<'a> {
    pub dimensions: usize,
    cost: &'a mut dyn FnMut(&[f64]) -> f64,
    budget: usize,
    monitor: &'a Monitor,
    best_of_run: f64,
    found: Found,
}

#[derive(Clone, Debug, Default)]
pub struct Found {
    pub point: Vec<f64>,
    pub cost: f64,
    pub evaluations: usize,
    /// The evaluations so far and the best cost, at each improvement.
    pub progress: Vec<[f64; 2]>,
    /// Why the search stopped.
    pub stop: String,
}

impl Problem<'_> {
    /// A cost that is not finite counts as worse than any other.
    pub fn cost(&mut self, point: &[f64]) -> f64 {
        let cost = Some((self.cost)(point)).filter(|cost| cost.is_finite()).unwrap_or(f64::INFINITY);
        self.found.evaluations += 1;
        if self.found.evaluations.is_multiple_of(EVALUATIONS_PER_LOOK) && self.monitor.is_cancelled() {
            self.budget = 0;
        }
        self.best_of_run = self.best_of_run.min(cost);
        if cost < self.found.cost {
            (self.found.cost, self.found.point) = (cost, point.to_vec());
            self.found.progress.push([self.found.evaluations as f64, cost]);
        }
        cost
    }

    pub fn remaining(&self) -> usize {
        self.budget.saturating_sub(self.found.evaluations)
    }

    pub fn random_point(&self, random: &mut Random) -> Vec<f64> {
        (0..self.dimensions).map(|_| random.random_range(-1.0..=1.0)).collect()
    }

    pub fn stall(&self, patience: usize) -> Stall {
        Stall { patience, waited: 0, reference: f64::INFINITY }
    }
}

/// Tells when a run has stopped getting better.
pub struct Stall {
    patience: usize,
    waited: usize,
    reference: f64,
}

impl Stall {
    /// Call once in each generation.
    pub fn is_over(&mut self, problem: &Problem) -> bool {
        self.waited += 1;
        if problem.best_of_run < self.reference - 1e-6 * problem.best_of_run.abs() - NEGLIGIBLE_COST {
            (self.reference, self.waited) = (problem.best_of_run, 0);
        }
        self.waited >= self.patience || problem.remaining() == 0
    }
}

/// What a user can choose of a search.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// `None` for the study's usual one.
    pub method: Option<Method>,
    pub seed: u64,
    pub operators: Operators,
    pub population: Option<usize>,
    pub polish: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { method: None, seed: USUAL_SEED, operators: Operators::Tuned, population: None, polish: false }
    }
}

impl Tuning {
    pub fn search(&self, usual: Method, monitor: &Monitor) -> Search {
        let Self { method, seed, operators, population, polish } = *self;
        Search { operators, population, polish, monitor: monitor.clone(), ..Search::new(method.unwrap_or(usual), seed) }
    }
}

#[derive(Clone, Debug)]
pub struct Search {
    pub method: Method,
    pub seed: u64,
    pub operators: Operators,
    pub population: Option<usize>,
    /// Whether a simplex search follows.
    pub polish: bool,
    /// The most evaluations of the cost.
    pub budget: usize,
    /// How many runs must end at the best cost before it is believed.
    pub agreeing_runs: usize,
    /// A cancelled search ends early, and its caller must then check this.
    pub monitor: Monitor,
}

impl Search {
    pub fn new(method: Method, seed: u64) -> Self {
        Self {
            method,
            seed,
            operators: Operators::Tuned,
            population: None,
            polish: false,
            budget: 400_000,
            agreeing_runs: 4,
            monitor: Monitor::default(),
        }
    }

    /// Least squares is no global optimiser, and stands here for the genetic algorithm.
    fn optimiser(&self) -> Box<dyn Optimiser> {
        match self.method {
            Method::Pso => Box::new(Swarm { size: self.population }),
            Method::Sa => Box::new(Annealing),
            Method::Ga | Method::Lsq => Box::new(Genetic { operators: self.operators, population: self.population }),
        }
    }

    pub fn minimise(&self, dimensions: usize, cost: &mut dyn FnMut(&[f64]) -> f64) -> Found {
        let found = Found { point: vec![0.0; dimensions], cost: f64::INFINITY, ..Found::default() };
        let mut problem = Problem {
            dimensions,
            cost,
            budget: self.budget,
            monitor: &self.monitor,
            best_of_run: f64::INFINITY,
            found,
        };
        let (optimiser, mut random, mut results) = (self.optimiser(), seeded(self.seed), Vec::new());
        let mut stop = loop {
            problem.best_of_run = f64::INFINITY;
            optimiser.run(&mut problem, &mut random);
            results.push(problem.best_of_run);
            let best = problem.found.cost;
            let agreeing =
                results.iter().filter(|cost| **cost <= best + SAME_COST * best.abs() + 100.0 * NEGLIGIBLE_COST).count();
            let tally = format!("{agreeing} of {} runs ended at the best value", results.len());
            match () {
                _ if problem.remaining() == 0 => {
                    break format!("its budget of {} evaluations was spent; {tally}", self.budget);
                }
                _ if agreeing >= self.agreeing_runs => break format!("converged; {tally}"),
                _ if results.len() >= 3 * self.agreeing_runs => break format!("it reached its limit of runs; {tally}"),
                _ => {}
            }
        };
        if self.polish {
            let start = problem.found.point.clone();
            super::simplex::polish(&mut problem, start);
            stop += "; then polished by a simplex search";
        }
        problem.found.progress.push([problem.found.evaluations as f64, problem.found.cost]);
        Found { stop, ..problem.found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLOBAL: [Method; 3] = [Method::Ga, Method::Pso, Method::Sa];

    #[test]
    fn every_method_finds_rosenbrocks_minimum() {
        for method in GLOBAL {
            let found = Search::new(method, 1)
                .minimise(2, &mut |p| 100.0 * (2.0 * p[1] - 4.0 * p[0] * p[0]).powi(2) + (1.0 - 2.0 * p[0]).powi(2));
            assert!(found.point.iter().all(|value| (value - 0.5).abs() < 0.01), "{method:?} {found:?}");
            assert!(found.progress.is_sorted_by(|a, b| a[1] >= b[1]));
        }
    }

    #[test]
    fn every_method_survives_costs_that_are_not_finite() {
        for method in GLOBAL {
            let holed = |p: &[f64]| {
                if p[0] < 0.3 {
                    f64::NAN
                } else if p[1] > 0.0 {
                    f64::NEG_INFINITY
                } else {
                    1.0 + (p[0] - 0.6).abs() + (p[1] + 0.4).abs()
                }
            };
            assert!(Search::new(method, 2).minimise(2, &mut |p| holed(p)).cost < 1.001, "{method:?}");
            assert_eq!(Search::new(method, 2).minimise(2, &mut |_| f64::NAN).cost, f64::INFINITY);
        }
    }

    #[test]
    fn a_spent_budget_is_the_reason_given() {
        for method in GLOBAL {
            let found = Search { budget: 500, ..Search::new(method, 3) }
                .minimise(3, &mut |p| p.iter().map(|value| value * value).sum());
            assert!(found.stop.contains("budget") && found.evaluations < 700, "{method:?} {found:?}");
        }
    }

    #[test]
    fn polishing_only_helps() {
        let rough = Search { budget: 300, ..Search::new(Method::Ga, 4) };
        let cost = |search: Search| search.minimise(3, &mut |p| p.iter().map(|value| (value - 0.2).powi(2)).sum()).cost;
        assert!(cost(Search { polish: true, ..rough.clone() }) < 1e-6 * cost(rough));
    }
}
