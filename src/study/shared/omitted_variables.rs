//! Finds a column that a study did not use, and that explains what its model misses.

use crate::numeric::stats::{thinned, unique};
use crate::study::shared::predicted_rows::{Predictions, Series};
use crate::table::{Column, Role, Table};
use crate::units::Dimension;
use crate::warning::{Code, Warning};
use ndarray::Array1;

const MOST_ROWS: usize = 2000;
const MOST_GROUPS: usize = 20;
/// Estimates of what is worth a word: the share of the misses' variance, the size of the part that is explained, and
/// the chance that a column with no bearing would explain as much.
const LEAST_SHARE: f64 = 0.4;
const LEAST_EFFECT: f64 = 0.02;
const MOST_CHANCE: f64 = 0.01;

/// Orthonormal vectors.
#[derive(Clone, Default)]
struct Basis(Vec<Array1<f64>>);

impl Basis {
    fn remainder(&self, vector: Array1<f64>) -> Array1<f64> {
        self.0.iter().fold(vector, |rest, unit| &rest - &(unit * rest.dot(unit)))
    }

    fn add(&mut self, vector: Array1<f64>) {
        let (size, rest) = (vector.dot(&vector), self.remainder(vector));
        self.0.extend((rest.dot(&rest) > 1e-10 * size).then(|| &rest / rest.dot(&rest).sqrt()));
    }
}

/// The chance of a `share` or more from `added` idle terms, with `freedom` left: Fisher's test, with `added` rounded
/// up to an even number, for which it has a closed form.
fn chance(share: f64, added: usize, freedom: usize) -> f64 {
    let half = freedom as f64 / 2.0;
    let terms = (0..added.div_ceil(2)).scan(1.0, |term, index| {
        let next = *term * share * (half + index as f64) / (index as f64 + 1.0);
        Some(std::mem::replace(term, next))
    });
    (1.0 - share).max(0.0).powf(half) * terms.sum::<f64>()
}

fn logarithmic(values: Vec<f64>) -> Array1<f64> {
    let is_positive = values.iter().all(|value| *value > 0.0);
    values.into_iter().map(|value| if is_positive { value.ln() } else { value }).collect()
}

/// The ways in which a column could bear on the rows: as a number, and as a label.
fn terms(table: &Table, column: &Column, rows: &[usize]) -> Vec<Vec<Array1<f64>>> {
    let numbers = table.numbers(column).ok().map(|numbers| rows.iter().map(|row| numbers[*row]).collect::<Vec<_>>());
    let numeric = numbers
        .filter(|numbers| numbers.iter().all(|number| number.is_finite()))
        .map(|numbers| vec![logarithmic(numbers)]);
    let labels = unique(rows.iter().map(|row| table.cell(*row, column)).take(400));
    let marks = |label: &&str| rows.iter().map(|row| f64::from(table.cell(*row, column) == *label)).collect();
    let grouped = (labels.len() <= MOST_GROUPS.min(rows.len() / 2)).then(|| labels.iter().map(marks).collect());
    numeric.into_iter().chain(grouped).collect()
}

/// Whether a column is an input or a target of these predictions.
pub fn is_among(table: &Table, column: &Column, predictions: &Predictions) -> bool {
    let is_it = |series: &Series| table.find(&series.variable.name).is_ok_and(|found| std::ptr::eq(found, column));
    predictions.inputs.iter().chain(&predictions.measured).any(is_it)
}

/// The misses are those of the first model, beyond what a power law of its inputs would mend.
pub fn warnings(table: &Table, predictions: &Predictions, is_used: &dyn Fn(&Column) -> bool) -> Vec<Warning> {
    // Another result of the same hole follows its misses without being their cause.
    let is_result = |column: &Column| {
        let dimension = column.role.dimension().or(column.unit.map(|unit| unit.dimension));
        let is_force =
            ["fx", "fy", "fz", "mx", "my", "force", "thrust", "torque"].iter().any(|word| column.name().contains(word));
        is_force
            || matches!(dimension, Some(Dimension::Force | Dimension::Torque | Dimension::Power | Dimension::Energy))
    };
    let is_idle = |column: &&Column| {
        !matches!(column.role, Role::Ignored | Role::Recording)
            && !column.is_repeat
            && !is_used(column)
            && !is_result(column)
    };
    let explained = |column: &Column, (measured, predicted): (&Series, &Vec<f64>)| {
        let miss = |row: usize| (measured.values[row] / predicted[row]).ln();
        let rows: Vec<usize> = thinned(table.len(), MOST_ROWS).filter(|row| miss(*row).is_finite()).collect();
        let mut known = Basis::default();
        known.add(Array1::ones(rows.len()));
        predictions
            .inputs
            .iter()
            .for_each(|input| known.add(logarithmic(rows.iter().map(|row| input.values[*row]).collect())));
        let misses = known.remainder(rows.iter().map(|row| miss(*row)).collect());
        let share = |terms: Vec<Array1<f64>>| {
            let mut wider = known.clone();
            terms.into_iter().for_each(|term| wider.add(term));
            let (rest, total) = (wider.remainder(misses.clone()), misses.dot(&misses));
            let (share, freedom) = (1.0 - rest.dot(&rest) / total, rows.len().checked_sub(wider.0.len() + 1)? + 1);
            let is_large = share >= LEAST_SHARE && share * total >= LEAST_EFFECT.powi(2) * rows.len() as f64;
            (is_large && chance(share, wider.0.len() - known.0.len(), freedom) < MOST_CHANCE).then_some(share)
        };
        Some((terms(table, column, &rows).into_iter().find_map(share)?, measured.variable.name.clone()))
    };
    let warning = |column: &Column| {
        let (share, load) =
            predictions.measured.iter().zip(&predictions.models.first()?.1).find_map(|pair| explained(column, pair))?;
        let (header, percent) = (&column.header, 100.0 * share);
        Some(Code::OmittedVariable.warn(format!(
            "{}: column `{header}` is not used, yet it explains {percent:.0} % of the variance of the misses in {load}; if it is a cause, use it, or keep one of its values with --where; if not, say --column '{header}=ignore'",
            table.name
        )))
    };
    table.columns.iter().filter(is_idle).take(50).filter_map(warning).collect()
}

/// For a study in which every key of a table goes into the job.
pub fn beside_keys(table: &Table, predictions: &Predictions) -> Vec<Warning> {
    warnings(table, predictions, &|column| column.role != Role::Other)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_chance_is_that_of_the_published_f_table() {
        for (ratio, added, freedom) in [(7.559, 2, 10), (4.431, 4, 20), (3.473, 6, 30)] {
            let share = ratio * added as f64 / (ratio * added as f64 + freedom as f64);
            assert!((super::chance(share, added, freedom) - 0.01).abs() < 2e-5);
        }
    }
}
