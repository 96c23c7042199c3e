//! Fits a formula's constants, with no bounds or starting values from the user.
//!
//! The optimisers search a box in orthonormal combinations of the regressors. The box is centred on the
//! mean of the target and sized by its spread, so no earlier fit steers them.

use super::formulas::{Formula, Shape};
use super::observations::{Observations, check_rows};
use crate::error::{Error, Result};
use crate::fitting::least_squares;
use crate::fitting::search::{Found, Method, Search};
use crate::names::named_enum;
use crate::numeric::linear::orthonormalise;
use crate::numeric::sobol::Sobol;
use crate::numeric::stats::{mean, standard_deviation, varies};
use ndarray::{Array2, ArrayView1, s};

/// Rows times evaluations that one search may take: a few seconds.
const MOST_WORK: usize = 1_000_000_000;
const FEWEST_EVALUATIONS: usize = 10_000;
/// Starts of a least-squares fit whose cost can have several minima.
const STARTS: usize = 16;

named_enum! {
    /// What the fit of a formula minimises.
    #[non_exhaustive]
    pub enum Objective {
        /// Mean absolute percentage error, as the papers use
        Mape = "mape",
        /// Root mean square of the error in the logarithm
        Log = "log",
        /// Root mean square error
        Rmse = "rmse",
    }
}

impl Objective {
    /// Least squares works on logarithms where that makes the formula linear.
    pub(crate) fn usual(method: Method, shape: &Shape) -> Self {
        match (method, shape) {
            (Method::Lsq, Shape::Linear) => Self::Rmse,
            (Method::Lsq, _) => Self::Log,
            _ => Self::Mape,
        }
    }

    pub(crate) fn description(self) -> &'static str {
        ["mean absolute percentage error", "squares of the errors in the logarithm", "squares of the errors"]
            [self as usize]
    }
}

/// One product, or the whole of a linear formula, in the coordinates of the box.
struct Term {
    /// The term, or its logarithm, in each row at the centre of the box.
    centre: Vec<f64>,
    /// For each coordinate, its change in each row.
    slopes: Vec<Vec<f64>>,
    /// The first constant at the centre, and every constant's change for each coordinate.
    level: f64,
    to_constants: Array2<f64>,
}

impl Term {
    /// Fails with the column that the earlier ones already account for.
    fn new(mut regressors: Array2<f64>, is_product: bool, share: f64, measured: &[f64]) -> Result<Self, usize> {
        let rows = measured.len();
        let fixed = if is_product { regressors.column(0).to_vec() } else { vec![0.0; rows] };
        regressors.column_mut(0).fill(1.0);
        let rest: Vec<f64> = measured
            .iter()
            .zip(&fixed)
            .map(|(value, fixed)| if is_product { (share * value).ln() - fixed } else { *value })
            .collect();
        let floor = if is_product { 0.05 + 2.0 * (1.0 - share) } else { 0.05 * mean(&rest).abs() };
        let reach = (1.5 * standard_deviation(&rest) + floor) * (rows as f64).sqrt();
        let (basis, mixture) = orthonormalise(regressors.view(), 1e-8)?;
        let level = mean(&rest);
        Ok(Self {
            centre: fixed.iter().map(|fixed| fixed + level).collect(),
            slopes: basis.iter().map(|column| column.iter().map(|value| value * reach).collect()).collect(),
            level,
            to_constants: mixture * reach,
        })
    }
}

struct Conditioned {
    terms: Vec<Term>,
    is_product: bool,
}

impl Conditioned {
    fn parts<'a>(&'a self, mut point: &'a [f64]) -> impl Iterator<Item = (&'a Term, &'a [f64])> {
        self.terms.iter().map(move |term| (term, point.split_off(..term.slopes.len()).unwrap_or_default()))
    }

    fn predict(&self, point: &[f64], sums: &mut [f64], scratch: &mut [f64]) {
        sums.fill(0.0);
        for (term, coordinates) in self.parts(point) {
            scratch.copy_from_slice(&term.centre);
            for (slopes, coordinate) in term.slopes.iter().zip(coordinates) {
                scratch.iter_mut().zip(slopes).for_each(|(value, slope)| *value += slope * coordinate);
            }
            sums.iter_mut()
                .zip(&*scratch)
                .for_each(|(sum, value)| *sum += if self.is_product { value.exp() } else { *value });
        }
    }

    fn constants(&self, point: &[f64]) -> Vec<f64> {
        let of_term = |(term, coordinates): (&Term, &[f64])| {
            let mut constants = term.to_constants.dot(&ArrayView1::from(coordinates)).to_vec();
            constants[0] = if self.is_product { (constants[0] + term.level).exp() } else { constants[0] + term.level };
            constants
        };
        self.parts(point).flat_map(of_term).collect()
    }
}

fn condition(formula: &dyn Formula, data: &Observations, rows: &[usize], measured: &[f64]) -> Result<Conditioned> {
    let names = formula.constants();
    let values: Vec<f64> = rows.iter().flat_map(|row| formula.regressors(&data.x.row(*row).to_vec())).collect();
    let regressors = Array2::from_shape_vec((rows.len(), names.len()), values).map_err(Error::failure)?;
    let (is_product, sizes) = match formula.shape() {
        Shape::Products(sizes) => (true, sizes),
        Shape::Linear => (false, vec![names.len()]),
    };
    let undetermined = |constant: usize| {
        let is_constant = |input: &usize| {
            data.inputs[*input].default.is_none() && !varies(rows.iter().map(|row| data.x[[*row, *input]]))
        };
        let name = &names[constant];
        match (0..data.inputs.len()).find(is_constant).map(|input| &data.inputs[input].name) {
            Some(input) => Error::input(format!(
                "the input `{input}` never varies, so its exponent or coefficient cannot be found"
            ))
            .fix("add rows in which it differs, or leave it out of a power law with --inputs"),
            None => Error::input(format!(
                "`{name}` cannot be found: in these rows its input follows from the others, or takes too few values"
            ))
            .fix("add rows that vary the inputs separately, or leave one out of a power law with --inputs"),
        }
    };
    let mut terms = Vec::new();
    for (index, size) in sizes.iter().enumerate() {
        let first: usize = sizes[..index].iter().sum();
        let term = Term::new(
            regressors.slice(s![.., first..first + size]).to_owned(),
            is_product,
            1.0 / sizes.len() as f64,
            measured,
        );
        terms.push(term.map_err(|column| undetermined(first + column))?);
    }
    Ok(Conditioned { terms, is_product })
}

/// The constants for one target, and the search that found them. Its costs are in percent.
pub fn fit(
    formula: &dyn Formula,
    data: &Observations,
    target: usize,
    search: &Search,
    objective: Objective,
) -> Result<(Vec<f64>, Found)> {
    let (rows, count) = (data.measured(target), formula.constants().len());
    check_rows(&data.targets[target], rows.len(), count, &format!("a model with {count} constants"))?;
    let measured: Vec<f64> = rows.iter().map(|row| data.y[[*row, target]]).collect();
    let conditioned = condition(formula, data, &rows, &measured)?;
    let (scale, size) = (mean(&measured), rows.len() as f64);
    let fill = |point: &[f64], residuals: &mut [f64], scratch: &mut [f64]| {
        conditioned.predict(point, residuals, scratch);
        for (value, measured) in residuals.iter_mut().zip(&measured) {
            *value = match objective {
                Objective::Mape => *value / measured - 1.0,
                Objective::Log => (*value / measured).ln(),
                Objective::Rmse => (*value - measured) / scale,
            };
        }
    };
    let mut found = if search.method == Method::Lsq {
        let residuals = |point: &[f64]| {
            let mut residuals = vec![0.0; rows.len()];
            fill(point, &mut residuals, &mut vec![0.0; rows.len()]);
            residuals
        };
        let mut found = best_of_starts(&residuals, count, if conditioned.terms.len() > 1 { STARTS } else { 1 }, search);
        found.progress.iter_mut().for_each(|[_, cost]| *cost = 100.0 * (*cost / size).sqrt());
        found
    } else {
        let (mut residuals, mut scratch) = (vec![0.0; rows.len()], vec![0.0; rows.len()]);
        let budget = search.budget.min((MOST_WORK / rows.len()).max(FEWEST_EVALUATIONS));
        Search { budget, ..search.clone() }.minimise(count, &mut |point| {
            fill(point, &mut residuals, &mut scratch);
            100.0
                * match objective {
                    Objective::Mape => residuals.iter().map(|residual| residual.abs()).sum::<f64>() / size,
                    _ => (residuals.iter().map(|residual| residual * residual).sum::<f64>() / size).sqrt(),
                }
        })
    };
    search.monitor.check()?;
    let constants = conditioned.constants(&found.point);
    if !found.cost.is_finite() || constants.iter().any(|constant| !constant.is_normal() && *constant != 0.0) {
        return Err(Error::input(format!("the fit of `{}` diverged", data.targets[target].name))
            .fix("check the table for stray values, or try another model"));
    }
    if search.method != Method::Lsq && found.point.iter().any(|coordinate| coordinate.abs() == 1.0) {
        found.stop += "; it rests on the edge of the region searched";
    }
    Ok((constants, found))
}

fn best_of_starts(residuals: least_squares::Residuals, dimensions: usize, starts: usize, search: &Search) -> Found {
    let mut best = least_squares::minimise(residuals, &vec![0.0; dimensions], &search.monitor);
    let shares: Vec<Vec<f64>> = (0..dimensions).map(|axis| Sobol::new(axis, search.seed).shares(starts)).collect();
    for start in 1..starts {
        let point: Vec<f64> = shares.iter().map(|axis| axis[start] - 0.5).collect();
        best = std::cmp::min_by(best, least_squares::minimise(residuals, &point, &search.monitor), |a, b| {
            a.cost.total_cmp(&b.cost)
        });
    }
    best
}
