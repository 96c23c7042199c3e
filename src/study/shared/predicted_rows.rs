//! What models give for the rows of a table, beside what was measured.

use crate::empirical::observations::Variable;
use crate::numeric::error_record::{ErrorRecord, Errors};
use ndarray::Array2;

/// A variable's value in each row, in its base unit, with NaN where there is none.
#[derive(Clone, Debug)]
pub struct Series {
    pub variable: Variable,
    pub values: Vec<f64>,
}

impl Series {
    /// One for each column of `values`, which are in the variables' own units.
    pub fn all(variables: &[Variable], values: &Array2<f64>) -> Vec<Self> {
        let series = |(variable, column): (&Variable, ndarray::ArrayView1<f64>)| Self {
            variable: variable.clone(),
            values: column.iter().map(|value| value * variable.size()).collect(),
        };
        variables.iter().zip(values.columns()).map(series).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Predictions {
    pub inputs: Vec<Series>,
    pub measured: Vec<Series>,
    /// Each model's name, and its predictions laid out as `measured`.
    pub models: Vec<(String, Vec<Vec<f64>>)>,
}

/// The errors of `predicted`, which is laid out as `measured`.
pub fn errors(measured: &[Series], predicted: &[Vec<f64>]) -> Errors {
    let record = |(series, predicted): (&Series, &Vec<f64>)| {
        Some((series.variable.name.clone(), ErrorRecord::new(predicted, &series.values)?))
    };
    measured.iter().zip(predicted).filter_map(record).collect()
}
