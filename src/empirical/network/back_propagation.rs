//! Back-propagation with momentum, one random pattern at a time.

use super::weights::{Patterns, Weights, sigmoid};
use crate::fitting::search::Found;
use crate::numeric::stats::Random;
use crate::progress::Monitor;
use rand::RngExt;

const MOMENTUM: f64 = 0.8;
const ROUNDS: usize = 100;
/// Patterns shown in a round: a few passes over the table, within these bounds.
const ROUND_LENGTH: [usize; 2] = [6000, 100_000];
/// Training ends when this many rounds have brought no gain.
const PATIENCE: usize = 40;

/// Fills `slopes` with the slope of half the objective's share of one pattern, for each weight: the hidden
/// layer's first, row by row. `activations` is scratch.
fn gradient(weights: &Weights, patterns: &Patterns, pattern: usize, activations: &mut Vec<f64>, slopes: &mut Vec<f64>) {
    let (inputs, decay) = (patterns.inputs.row(pattern), patterns.decay / patterns.inputs.nrows() as f64);
    activations.clear();
    activations.extend(weights.hidden.rows().into_iter().map(|unit| sigmoid(unit.dot(&inputs))).chain([1.0]));
    let (units, width, outputs) = (weights.hidden.nrows(), inputs.len(), weights.hidden.len());
    slopes.clear();
    slopes.resize(outputs + weights.output.len(), 0.0);
    for (output, row) in weights.output.rows().into_iter().enumerate() {
        let error = row.iter().zip(&*activations).map(|(weight, value)| weight * value).sum::<f64>()
            - patterns.targets[[pattern, output]];
        for (unit, (weight, value)) in row.iter().zip(&*activations).enumerate() {
            slopes[outputs + output * (units + 1) + unit] = error * value;
            if unit < units {
                slopes[outputs + output * (units + 1) + unit] += decay * weight;
                // The slope of a unit's bias is the error that reaches the unit.
                slopes[unit * width + width - 1] += error * weight * value * (1.0 - value);
            }
        }
    }
    for (unit, row) in slopes[..outputs].chunks_exact_mut(width).enumerate() {
        for input in 0..width - 1 {
            row[input] = row[width - 1] * inputs[input] + decay * weights.hidden[[unit, input]];
        }
    }
}

/// Leaves the best weights seen in `weights`. The rate falls to nothing over the rounds, which stills the noise.
pub fn train(
    weights: &mut Weights,
    patterns: &Patterns,
    learning_rate: f64,
    random: &mut Random,
    monitor: &Monitor,
) -> Found {
    let (rows, mut current) = (patterns.inputs.nrows(), weights.clone());
    let mut found =
        Found { cost: weights.objective(patterns), stop: format!("its {ROUNDS} rounds were done"), ..Found::default() };
    let mut steps = vec![0.0; weights.hidden.len() + weights.output.len()];
    let (mut activations, mut slopes, mut best_round) = (Vec::new(), Vec::new(), 0);
    for round in (0..ROUNDS).take_while(|_| !monitor.is_cancelled()) {
        let (rate, length) =
            (learning_rate * (1.0 - round as f64 / ROUNDS as f64), (4 * rows).clamp(ROUND_LENGTH[0], ROUND_LENGTH[1]));
        for _ in 0..length {
            gradient(&current, patterns, random.random_range(0..rows), &mut activations, &mut slopes);
            for ((weight, step), slope) in
                current.hidden.iter_mut().chain(&mut current.output).zip(&mut steps).zip(&slopes)
            {
                *step = MOMENTUM * *step - rate * slope;
                *weight += *step;
            }
        }
        found.evaluations += length;
        let objective = current.objective(patterns);
        if objective.is_nan() || objective > 1e3 * patterns.targets.len() as f64 {
            return Found { cost: f64::NAN, ..found };
        }
        if objective < found.cost {
            (found.cost, best_round, *weights) = (objective, round, current.clone());
        }
        found.progress.push([found.evaluations as f64, found.cost]);
        if round - best_round >= PATIENCE {
            return Found { stop: format!("{PATIENCE} rounds brought no gain"), ..found };
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gradient_matches_finite_differences() {
        let (weights, patterns) = super::super::weights::example(0.01);
        let (mut total, mut slopes) = (vec![0.0; weights.hidden.len() + weights.output.len()], Vec::new());
        for pattern in 0..patterns.inputs.nrows() {
            gradient(&weights, &patterns, pattern, &mut Vec::new(), &mut slopes);
            total.iter_mut().zip(&slopes).for_each(|(total, slope)| *total += 2.0 * slope);
        }
        for (index, slope) in total.into_iter().enumerate() {
            let at = |step: f64| {
                let mut moved = weights.clone();
                *moved.hidden.iter_mut().chain(&mut moved.output).nth(index).unwrap() += step;
                moved.objective(&patterns)
            };
            assert!(((at(1e-6) - at(-1e-6)) / 2e-6 - slope).abs() < 1e-6, "weight {index}");
        }
    }
}
