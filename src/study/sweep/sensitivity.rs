//! Sobol's indices: the share of an output's variance that each key accounts for.

use crate::numeric::sobol::Sobol;
use crate::numeric::stats::{mean, standard_deviation};

#[derive(Clone, Copy, Debug)]
pub struct Index {
    /// By the key alone.
    pub first_order: f64,
    /// With all its interactions.
    pub total: f64,
}

/// Evaluates `count` points of the unit cube, given as `share(point, axis)`. NaN marks a point with no value.
pub type Evaluate<'a> = &'a mut dyn FnMut(usize, &dyn Fn(usize, usize) -> f64) -> Vec<Vec<f64>>;

/// For each output and axis, by Saltelli's (2010) and Jansen's estimators. `None` if too few points have a value.
pub fn indices(axes: usize, samples: usize, seed: u64, evaluate: Evaluate) -> Vec<Option<Vec<Index>>> {
    let points: Vec<Vec<f64>> = (0..2 * axes).map(|axis| Sobol::new(axis, seed).shares(samples)).collect();
    let mut mixed = |from_second: &dyn Fn(usize) -> bool| {
        evaluate(samples, &|point, axis| points[2 * axis + usize::from(from_second(axis))][point])
    };
    let (first, second) = (mixed(&|_| false), mixed(&|_| true));
    let swapped: Vec<Vec<Vec<f64>>> = (0..axes).map(|swapped| mixed(&|axis| axis == swapped)).collect();
    let of_output = |output: usize| {
        let (a, b) = (&first[output], &second[output]);
        let finite = |values: &mut dyn Iterator<Item = f64>| {
            Some(values.filter(|value| value.is_finite()).collect::<Vec<_>>())
                .filter(|values| values.len() > samples / 20)
        };
        let all = finite(&mut a.iter().chain(b).copied())?;
        let (centre, variance) =
            (mean(&all), standard_deviation(&all).powi(2).max(1e-12 * mean(&all).powi(2)).max(1e-300));
        let index = |swapped: &Vec<Vec<f64>>| {
            let share = |term: &dyn Fn(usize, f64) -> f64| {
                Some(
                    mean(&finite(&mut (0..samples).map(|point| term(point, swapped[output][point] - a[point])))?)
                        / variance,
                )
            };
            let total = share(&|_, change| change * change / 2.0)?.min(1.0);
            Some(Index { first_order: share(&|point, change| (b[point] - centre) * change)?.clamp(0.0, total), total })
        };
        swapped.iter().map(index).collect::<Option<Vec<_>>>()
    };
    (0..first.len()).map(of_output).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    #[test]
    fn ishigamis_function_has_its_known_indices() {
        let ishigami = |[x, y, z]: [f64; 3]| x.sin() + 7.0 * y.sin().powi(2) + 0.1 * z.powi(4) * x.sin();
        let found = super::indices(3, 4096, 1, &mut |count, share| {
            vec![
                (0..count).map(|point| ishigami([0, 1, 2].map(|axis| PI * (2.0 * share(point, axis) - 1.0)))).collect(),
            ]
        })
        .remove(0)
        .unwrap();
        for (index, (first_order, total)) in found.iter().zip([(0.3139, 0.5576), (0.4424, 0.4424), (0.0, 0.2437)]) {
            assert!((index.first_order - first_order).abs() < 0.02 && (index.total - total).abs() < 0.02, "{found:?}");
        }
    }
}
