//! A real-coded genetic algorithm.

use super::search::{Optimiser, Problem};
use crate::names::named_enum;
use crate::numeric::order::Arrange;
use crate::numeric::stats::Random;
use rand::RngExt;
use rand_distr::StandardNormal;

const ELITE: usize = 2;
/// For the paper's operators, our choice of the share of children that come from crossover, and of the
/// chance that a mutant's gene is redrawn.
const PAPER_RATES: [f64; 2] = [0.8, 0.3];

named_enum! {
    /// The operators of the genetic algorithm.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Operators {
        /// Tournament selection, blending crossover and Gaussian mutation, which converge closely
        #[default]
        Tuned = "tuned",
        /// The Novi Sad paper's: rank scaling, roulette selection, two elite, crossover and uniform mutation
        Paper = "paper",
    }
}

pub struct Genetic {
    pub operators: Operators,
    pub population: Option<usize>,
}

type Individual = (f64, Vec<f64>);

impl Optimiser for Genetic {
    fn run(&self, problem: &mut Problem, random: &mut Random) {
        let usual = if self.operators == Operators::Paper { 500 } else { 30 + 12 * problem.dimensions };
        let size = self.population.unwrap_or(usual).max(2 * ELITE);
        let mut population: Vec<Individual> = Vec::new();
        for _ in 0..size {
            let genes = problem.random_point(random);
            population.push((problem.cost(&genes), genes));
        }
        // Rank scaling: the slice of the wheel is 1 / √rank.
        let wheel: Vec<f64> = (1..=size)
            .scan(0.0, |sum, rank| Some(*sum + (rank as f64).powf(-0.5)).inspect(|next| *sum = *next))
            .collect();
        let mut stall = problem.stall(30);
        while !stall.is_over(problem) {
            population.arrange_by_number(|(cost, _)| *cost);
            let mut next = population[..ELITE].to_vec();
            while next.len() < size {
                let genes = match self.operators {
                    Operators::Tuned => tuned_child(&population, random),
                    Operators::Paper => paper_child(&population, &wheel, random),
                };
                next.push((problem.cost(&genes), genes));
            }
            population = next;
        }
    }
}

/// Every step is made of differences between parents, so the search shrinks and turns with the valley it is in.
fn tuned_child(ranked: &[Individual], random: &mut Random) -> Vec<f64> {
    let mut tournament = || (0..3).map(|_| random.random_range(0..ranked.len())).min().unwrap_or(0);
    let mut parents = [tournament(), tournament(), tournament(), tournament()];
    if parents[0] > parents[1] {
        parents.swap(0, 1);
    }
    let [better, worse, third, fourth] = parents.map(|rank| &ranked[rank].1);
    let (blend, spread): (f64, f64) = (random.random_range(-0.6..0.7), random.sample(StandardNormal));
    let gene = |index: usize| {
        let difference = third[index] - fourth[index];
        let mutation = 0.6 * spread + 0.15 * random.sample::<f64, _>(StandardNormal);
        (better[index] + blend * (worse[index] - better[index]) + mutation * difference).clamp(-1.0, 1.0)
    };
    (0..better.len()).map(gene).collect()
}

fn paper_child(ranked: &[Individual], wheel: &[f64], random: &mut Random) -> Vec<f64> {
    let mut spin = || {
        let pointer = random.random_range(0.0..wheel[wheel.len() - 1]);
        &ranked[wheel.partition_point(|end| *end < pointer)].1
    };
    let (mother, father) = (spin(), spin());
    let is_crossed = random.random_bool(PAPER_RATES[0]);
    let gene = |(own, other): (&f64, &f64)| match is_crossed {
        true if random.random_bool(0.5) => *other,
        false if random.random_bool(PAPER_RATES[1]) => random.random_range(-1.0..=1.0),
        _ => *own,
    };
    mother.iter().zip(father).map(gene).collect()
}
