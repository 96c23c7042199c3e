//! A network's weights, and the objective that both trainings lower.

use crate::numeric::stats::Random;
use ndarray::{Array2, s};
use rand::RngExt;

/// Scaled training data. The last column of `inputs` is all ones.
pub struct Patterns {
    pub inputs: Array2<f64>,
    pub targets: Array2<f64>,
    /// The penalty on the square of each weight that is no bias.
    pub decay: f64,
}

/// One row for each unit, with its bias last.
#[derive(Clone, Debug)]
pub struct Weights {
    pub hidden: Array2<f64>,
    pub output: Array2<f64>,
}

pub fn sigmoid(sum: f64) -> f64 {
    1.0 / (1.0 + (-sum).exp())
}

impl Weights {
    /// Between −1 and 1, as in the paper.
    pub fn random(patterns: &Patterns, units: usize, random: &mut Random) -> Self {
        let mut layer = |shape| Array2::from_shape_simple_fn(shape, || random.random_range(-1.0..1.0));
        Self { hidden: layer((units, patterns.inputs.ncols())), output: layer((patterns.targets.ncols(), units + 1)) }
    }

    /// By pattern and hidden unit, and then a column of ones.
    pub fn activations(&self, inputs: &Array2<f64>) -> Array2<f64> {
        let mut activations = Array2::ones((inputs.nrows(), self.hidden.nrows() + 1));
        activations.slice_mut(s![.., ..-1]).assign(&inputs.dot(&self.hidden.t()).mapv_into(sigmoid));
        activations
    }

    /// The sum of squared errors, and the penalty.
    pub fn objective(&self, patterns: &Patterns) -> f64 {
        let errors = self.activations(&patterns.inputs).dot(&self.output.t()) - &patterns.targets;
        errors.pow2().sum()
            + patterns.decay
                * [&self.hidden, &self.output].map(|layer| layer.slice(s![.., ..-1]).pow2().sum()).iter().sum::<f64>()
    }
}

#[cfg(test)]
pub fn example(decay: f64) -> (Weights, Patterns) {
    let mut random = crate::numeric::stats::seeded(5);
    let inputs = Array2::from_shape_fn((30, 4), |(_, column)| if column == 3 { 1.0 } else { random.random() });
    let targets =
        Array2::from_shape_fn((30, 2), |(row, target)| (3.0_f64 * inputs[[row, target]]).sin() * inputs[[row, 2]]);
    let patterns = Patterns { inputs, targets, decay };
    (Weights::random(&patterns, 4, &mut random), patterns)
}
