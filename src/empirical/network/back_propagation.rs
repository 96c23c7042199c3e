//! Back-propagation with momentum, one random pattern at a time.

use super::weights::{Patterns, Weights, sigmoid};
use crate::fitting::search::Found;
use crate::numeric::stats::Random;
use crate::progress::Monitor;
use ndarray::{Array2, aview1};
use rand::RngExt;

const MOMENTUM: f64 = 0.8;
const ROUNDS: usize = 100;
/// Patterns shown in a round: a few passes over the table, within these bounds.
const ROUND_LENGTH: [usize; 2] = [6000, 100_000];
/// Training ends when this many rounds have brought no gain.
const PATIENCE: usize = 40;

/// Row by row. Indexing an array of a few numbers costs more than the arithmetic on them.
fn numbers(layer: &Array2<f64>) -> &[f64] {
    layer.as_slice().expect("a layer is kept row by row")
}

/// Fills `slopes` with the slope of half the objective's share of one pattern, for each weight: the hidden
/// layer's first, row by row. `activations` is scratch.
fn gradient(weights: &Weights, patterns: &Patterns, pattern: usize, activations: &mut Vec<f64>, slopes: &mut Vec<f64>) {
    let decay = patterns.decay / patterns.inputs.nrows() as f64;
    let (units, width) = weights.hidden.dim();
    let inputs = &numbers(&patterns.inputs)[pattern * width..][..width];
    let hidden = numbers(&weights.hidden);
    activations.resize(units + 1, 1.0);
    for (activation, row) in activations.iter_mut().zip(hidden.chunks_exact(width)) {
        *activation = sigmoid(aview1(row).dot(&aview1(inputs)));
    }
    slopes.resize(hidden.len() + weights.output.len(), 0.0);
    let (hidden_slopes, output_slopes) = slopes.split_at_mut(hidden.len());
    hidden_slopes.fill(0.0);
    for (output, row) in numbers(&weights.output).chunks_exact(units + 1).enumerate() {
        let error = row.iter().zip(&*activations).map(|(weight, value)| weight * value).sum::<f64>()
            - patterns.targets[[pattern, output]];
        let own_slopes = &mut output_slopes[output * (units + 1)..][..=units];
        for unit in 0..units {
            let value = activations[unit];
            own_slopes[unit] = error * value + decay * row[unit];
            // The slope of a unit's bias is the error that reaches the unit.
            hidden_slopes[unit * width + width - 1] += error * row[unit] * value * (1.0 - value);
        }
        own_slopes[units] = error;
    }
    for (own_slopes, row) in hidden_slopes.chunks_exact_mut(width).zip(hidden.chunks_exact(width)) {
        let error = own_slopes[width - 1];
        for input in 0..width - 1 {
            own_slopes[input] = error * inputs[input] + decay * row[input];
        }
    }
}

/// Moves a layer's weights by their `steps`, which keep some of their last size.
fn descend(layer: &mut Array2<f64>, steps: &mut [f64], slopes: &[f64], rate: f64) {
    let weights = layer.as_slice_mut().expect("a layer is kept row by row");
    for index in 0..weights.len() {
        steps[index] = MOMENTUM * steps[index] - rate * slopes[index];
        weights[index] += steps[index];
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
            let hidden = current.hidden.len();
            descend(&mut current.hidden, &mut steps[..hidden], &slopes[..hidden], rate);
            descend(&mut current.output, &mut steps[hidden..], &slopes[hidden..], rate);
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
