//! Levenberg-Marquardt on any function that gives residuals.

use super::search::Found;
use crate::watch::Watch;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use std::cell::RefCell;

/// Stands for a residual that is not finite, so that the step which led there is taken back.
const WALL: f64 = 1e6;
const STEP: f64 = 1e-6;

pub type Residuals<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

fn finite(residuals: Residuals, point: &[f64]) -> DVector<f64> {
    DVector::from_vec(residuals(point)).map(|residual| if residual.abs() < WALL { residual } else { WALL })
}

/// By central differences. The coordinates should be of order 1.
pub fn jacobian(residuals: Residuals, point: &[f64]) -> DMatrix<f64> {
    let column = |axis: usize| {
        let at = |step: f64| {
            let mut moved = point.to_vec();
            moved[axis] += step;
            finite(residuals, &moved)
        };
        (at(STEP) - at(-STEP)) / (2.0 * STEP)
    };
    DMatrix::from_columns(&(0..point.len()).map(column).collect::<Vec<_>>())
}

struct Adapter<'a> {
    residuals: Residuals<'a>,
    point: DVector<f64>,
    watch: &'a Watch,
    found: RefCell<Found>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Adapter<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, point: &DVector<f64>) {
        self.point.copy_from(point);
    }

    fn params(&self) -> DVector<f64> {
        self.point.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let (residuals, mut found) = (finite(self.residuals, self.point.as_slice()), self.found.borrow_mut());
        found.evaluations += 1;
        if residuals.norm_squared() < found.cost && residuals.max() < WALL {
            (found.cost, found.point) = (residuals.norm_squared(), self.point.as_slice().to_vec());
            let entry = [found.evaluations as f64, found.cost];
            found.progress.push(entry);
        }
        (!self.watch.is_cancelled()).then_some(residuals)
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        self.found.borrow_mut().evaluations += 2 * self.point.len();
        Some(jacobian(self.residuals, self.point.as_slice()))
    }
}

/// The cost is the sum of squares, and infinite if no point gave finite residuals.
pub fn minimise(residuals: Residuals, start: &[f64], watch: &Watch) -> Found {
    let found = Found { point: start.to_vec(), cost: f64::INFINITY, ..Found::default() };
    let adapter = Adapter { residuals, point: DVector::from_column_slice(start), watch, found: found.into() };
    let (adapter, report) =
        LevenbergMarquardt::new().with_tol(1e-12).with_scale_diag(false).with_stepbound(1.0).minimize(adapter);
    let stop = match report.termination {
        TerminationReason::LostPatience => "it reached its limit of iterations",
        TerminationReason::Numerical(_) => "it met numbers that are not finite",
        _ => "converged",
    };
    Found { stop: stop.to_owned(), ..adapter.found.into_inner() }
}
