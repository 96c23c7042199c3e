//! Levenberg and Marquardt's method on any function that gives residuals. The coordinates should be of order 1.

use super::search::Found;
use crate::numeric::linear::Cholesky;
use crate::progress::Monitor;
use ndarray::{Array1, Array2};

/// Stands for a residual that is not finite, so that the step which led there is taken back.
const WALL: f64 = 1e6;
const STEP: f64 = 1e-6;
const MOST_ITERATIONS: usize = 500;
/// It has converged when a step can gain, or can move, less than this share.
const TOLERANCE: f64 = 1e-13;

pub type Residuals<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

fn finite(residuals: Residuals, point: &[f64]) -> Array1<f64> {
    residuals(point).into_iter().map(|residual| if residual.abs() < WALL { residual } else { WALL }).collect()
}

/// By residual and coordinate, from central differences.
pub fn jacobian(residuals: Residuals, point: &[f64]) -> Array2<f64> {
    let column = |axis: usize| {
        let at = |step: f64| {
            let mut moved = point.to_vec();
            moved[axis] += step;
            finite(residuals, &moved)
        };
        (at(STEP) - at(-STEP)) / (2.0 * STEP)
    };
    let columns: Vec<Array1<f64>> = (0..point.len()).map(column).collect();
    Array2::from_shape_fn((columns.first().map_or(0, Array1::len), point.len()), |(row, axis)| columns[axis][row])
}

fn length(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}

/// The step that minimises the linear model within `reach`: the damping rises until it fits.
fn step_within(normal: &Array2<f64>, slope: &Array1<f64>, reach: f64) -> Option<Array1<f64>> {
    let mut damping = 0.0;
    for _ in 0..200 {
        let factors = Cholesky::new(&(normal + Array2::<f64>::eye(slope.len()) * damping));
        match factors.map(|factors| (-factors.solve(slope.view()), factors)) {
            Some((step, _)) if length(&step) <= 1.1 * reach => return Some(step),
            // Newton's rule for the damping at which the step is as long as the reach (Moré, 1978).
            Some((step, factors)) => {
                damping += step.dot(&step) / step.dot(&factors.solve(step.view())) * (length(&step) / reach - 1.0)
            }
            None => damping = (10.0 * damping).max(1e-14 * normal.diag().sum()).max(1e-300),
        }
    }
    None
}

/// The cost is the sum of squares, and infinite if no point gave finite residuals.
pub fn minimise(residuals: Residuals, start: &[f64], monitor: &Monitor) -> Found {
    let mut found = Found { point: start.to_vec(), cost: f64::INFINITY, ..Found::default() };
    let evaluate = |point: &Array1<f64>, found: &mut Found| {
        let misses = finite(residuals, &point.to_vec());
        found.evaluations += 1;
        if misses.dot(&misses) < found.cost && misses.iter().all(|miss| *miss < WALL) {
            (found.cost, found.point) = (misses.dot(&misses), point.to_vec());
            found.progress.push([found.evaluations as f64, found.cost]);
        }
        misses
    };
    let mut point = Array1::from(start.to_vec());
    let (mut misses, mut reach) = (evaluate(&point, &mut found), length(&point).max(1.0));
    for _ in (0..MOST_ITERATIONS).take_while(|_| !monitor.is_cancelled()) {
        // On many rows a Jacobian is long work. The caller throws away what a cancelled search finds.
        let unless_cancelled = |point: &[f64]| if monitor.is_cancelled() { misses.to_vec() } else { residuals(point) };
        let (jacobian, cost) = (jacobian(&unless_cancelled, &point.to_vec()), misses.dot(&misses));
        let (normal, slope) = (jacobian.t().dot(&jacobian), jacobian.t().dot(&misses));
        found.evaluations += 2 * point.len();
        loop {
            let Some(step) = step_within(&normal, &slope, reach) else {
                return Found { stop: "it met numbers that are not finite".to_owned(), ..found };
            };
            let promised = -step.dot(&(2.0 * &slope + normal.dot(&step)));
            if promised <= TOLERANCE * cost || length(&step) <= TOLERANCE * length(&point).max(1.0) {
                return Found { stop: "converged".to_owned(), ..found };
            }
            let trial = evaluate(&(&point + &step), &mut found);
            let kept_share = (cost - trial.dot(&trial)) / promised;
            reach = match kept_share {
                share if share < 0.25 => 0.25 * length(&step),
                share if share > 0.75 => reach.max(2.0 * length(&step)),
                _ => reach,
            };
            if kept_share > 1e-4 {
                (point, misses) = (point + step, trial);
                break;
            }
        }
    }
    Found { stop: "it reached its limit of iterations".to_owned(), ..found }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Problems 1, 8 and 13 of Moré, Garbow and Hillstrom (1981), with their published minima.
    #[test]
    fn standard_problems_reach_their_published_minima() {
        let solve = |residuals: Residuals, start: &[f64]| minimise(residuals, start, &Monitor::default());
        let rosenbrock = solve(&|x| vec![10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]], &[-1.2, 1.0]);
        assert!(rosenbrock.point.iter().all(|x| (x - 1.0).abs() < 1e-8), "{rosenbrock:?}");
        let y = [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39];
        let miss = |x: &[f64], u: f64, y: f64| y - x[0] - u / ((16.0 - u) * x[1] + u.min(16.0 - u) * x[2]);
        let bard = solve(&|x| (1..).zip(y).map(|(u, y)| miss(x, f64::from(u), y)).collect(), &[1.0; 3]);
        assert!((bard.cost - 8.21487e-3).abs() < 1e-8 && bard.stop == "converged", "{bard:?}");
        let singular = |x: &[f64]| {
            vec![
                x[0] + 10.0 * x[1],
                5f64.sqrt() * (x[2] - x[3]),
                (x[1] - 2.0 * x[2]).powi(2),
                10f64.sqrt() * (x[0] - x[3]).powi(2),
            ]
        };
        assert!(solve(&singular, &[3.0, -1.0, 0.0, 1.0]).cost < 1e-20);
    }
}
