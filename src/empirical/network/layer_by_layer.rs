//! Optimisation layer by layer: steps 1 to 9 of section 3 of Karri and Kiatcharoenpol's paper.
//!
//! The one departure is the weight decay, which enters both linear systems and the error that a step must lower.

use super::weights::{Patterns, Weights};
use crate::fitting::search::Found;
use crate::numeric::linear::Cholesky;
use crate::progress::Monitor;
use ndarray::{Array2, Axis, s};

const FIRST_PENALTY: f64 = 1e-4;
/// What `μ` is multiplied by after a step that failed, and after one that was kept.
const PENALTY_FACTORS: [f64; 2] = [1.2, 0.9];
const MOST_RETRIES: usize = 150;
const MOST_ITERATIONS: usize = 1000;
/// Training ends when this many iterations together gain less than this share.
const LEAST_GAIN: (usize, f64) = (20, 1e-3);

/// Solves a symmetric system with the decay added for each unknown that is no bias. Every `width`-th is one.
fn solve(matrix: &Array2<f64>, right: &Array2<f64>, decay: f64, width: usize) -> Option<Array2<f64>> {
    let mut matrix = matrix.clone();
    for unknown in 0..matrix.nrows() {
        // The small term keeps the system solvable when a unit has no say in the output.
        matrix[[unknown, unknown]] += 1e-12 + if (unknown + 1) % width == 0 { 0.0 } else { decay };
    }
    Some(Cholesky::new(&matrix)?.solve_all(right))
}

/// The best output weights for the present hidden layer, by linear least squares.
fn output_step(weights: &Weights, patterns: &Patterns) -> Option<Weights> {
    let activations = weights.activations(&patterns.inputs);
    let output = solve(
        &activations.t().dot(&activations),
        &activations.t().dot(&patterns.targets),
        patterns.decay,
        activations.ncols(),
    )?;
    Some(Weights { hidden: weights.hidden.clone(), output: output.reversed_axes() })
}

/// The linearised hidden layer. A step solves `(normal + μ penalty) Δ = right`.
struct Linearised {
    normal: Array2<f64>,
    penalty: Array2<f64>,
    right: Array2<f64>,
}

impl Linearised {
    fn new(weights: &Weights, patterns: &Patterns) -> Self {
        let (inputs, (units, width)) = (&patterns.inputs, weights.hidden.dim());
        let activations = weights.activations(inputs);
        let (outward, errors) =
            (weights.output.slice(s![.., ..-1]), &patterns.targets - activations.dot(&weights.output.t()));
        let slopes = activations.mapv(|value| value * (1.0 - value));
        let regressors = Array2::from_shape_fn((inputs.nrows(), units * width), |(row, unknown)| {
            slopes[[row, unknown / width]] * inputs[[row, unknown % width]]
        });
        let (mut normal, couplings) = (regressors.t().dot(&regressors), outward.t().dot(&outward));
        normal.indexed_iter_mut().for_each(|((row, column), value)| *value *= couplings[[row / width, column / width]]);

        // The penalty is the size of the second-order term that the linearisation leaves out.
        let mut penalty = Array2::zeros(normal.dim());
        for unit in 0..units {
            let curvatures = activations
                .column(unit)
                .mapv(|value| (value * (1.0 - value) * (1.0 - 2.0 * value)).abs())
                .insert_axis(Axis(1));
            let block = inputs.t().dot(&(inputs * &curvatures)) * (outward.column(unit).abs().sum() / units as f64);
            let place = unit * width..(unit + 1) * width;
            penalty.slice_mut(s![place.clone(), place]).assign(&block);
        }
        let mut right = (errors.dot(&outward) * slopes.slice(s![.., ..-1])).t().dot(inputs);
        right.slice_mut(s![.., ..-1]).scaled_add(-patterns.decay, &weights.hidden.slice(s![.., ..-1]));
        Self { normal, penalty, right: ndarray::Array1::from_iter(right).insert_axis(Axis(1)) }
    }

    fn step(&self, weights: &Weights, decay: f64, mu: f64) -> Option<Weights> {
        let step = solve(&(&self.normal + mu * &self.penalty), &self.right, decay, weights.hidden.ncols())?;
        let mut moved = weights.clone();
        moved.hidden.iter_mut().zip(&step).for_each(|(weight, step)| *weight += step);
        Some(moved)
    }
}

pub fn train(weights: &mut Weights, patterns: &Patterns, monitor: &Monitor) -> Found {
    let mut found = Found {
        cost: weights.objective(patterns),
        stop: format!("it reached its limit of {MOST_ITERATIONS} iterations"),
        ..Found::default()
    };
    let keep_if_better = |trial: Option<Weights>, weights: &mut Weights, found: &mut Found| {
        found.evaluations += 1;
        let better =
            trial.map(|trial| (trial.objective(patterns), trial)).filter(|(objective, _)| *objective < found.cost);
        better.map(|better| (found.cost, *weights) = better).is_some()
    };
    let mut mu = FIRST_PENALTY;
    for iteration in (0..MOST_ITERATIONS).take_while(|_| !monitor.is_cancelled()) {
        let linearised = Linearised::new(weights, patterns);
        // The first pass has only the output step, as the paper begins.
        for _ in 0..if iteration == 0 { 0 } else { MOST_RETRIES } {
            let is_kept = keep_if_better(linearised.step(weights, patterns.decay, mu), weights, &mut found);
            mu = (mu * PENALTY_FACTORS[usize::from(is_kept)]).min(1e12);
            if is_kept {
                break;
            }
        }
        keep_if_better(output_step(weights, patterns), weights, &mut found);
        found.progress.push([found.evaluations as f64, weights.objective(patterns)]);
        if iteration
            .checked_sub(LEAST_GAIN.0)
            .is_some_and(|earlier| found.cost > found.progress[earlier][1] * (1.0 - LEAST_GAIN.1))
        {
            return Found {
                stop: format!("converged; {} iterations gained under {} %", LEAST_GAIN.0, 100.0 * LEAST_GAIN.1),
                ..found
            };
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::super::weights::example;
    use super::*;
    use crate::numeric::linear::least_squares;

    #[test]
    fn the_output_step_is_the_least_squares_solution() {
        let (weights, patterns) = example(0.0);
        let (stepped, activations) = (output_step(&weights, &patterns).unwrap(), weights.activations(&patterns.inputs));
        for (target, row) in stepped.output.rows().into_iter().enumerate() {
            let by_svd = ndarray::Array1::from(
                least_squares(activations.view(), &patterns.targets.column(target).to_vec()).unwrap(),
            );
            let miss = &row - &by_svd;
            assert!(miss.dot(&miss).sqrt() < 1e-5 * by_svd.dot(&by_svd).sqrt());
        }
    }

    #[test]
    fn the_objective_never_rises_and_the_hidden_steps_lower_it() {
        let (mut weights, patterns) = example(1e-5);
        let progress = train(&mut weights, &patterns, &Monitor::default()).progress;
        assert!(progress.is_sorted_by(|a, b| a[1] >= b[1]));
        assert!(weights.objective(&patterns) < 0.2 * progress[0][1], "{progress:?}");
    }
}
