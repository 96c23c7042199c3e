//! Error records as a table, and predictions as a file.

use crate::empirical::observations::Variable;
use crate::numeric::error_record::{Errors, deviation_percent};
use crate::numeric::order::Arrange;
use crate::output::csv::Csv;
use crate::output::document::{Outcome, row};
use crate::study::shared::predicted_rows::{Predictions, Series};
use crate::table::Table;
use crate::units::Load;

/// Each set of errors comes with how it was judged, such as `in-sample`.
pub fn add_to(outcome: &mut Outcome, sets: &[(String, &Errors)]) {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (judged, errors) in sets {
        rows.extend(errors.iter().map(|(target, record)| {
            row![
                target,
                judged,
                format!("{:.2} %", record.mape_percent),
                format!("{:.1} %", record.max_ape_percent),
                format!("{:+.2} %", record.bias_percent),
                record.rows
            ]
        }));
    }
    rows.arrange(|a, b| a[0].cmp(&b[0]));
    if !rows.is_empty() {
        outcome.table(row!["Error of", "Judged", "Mean", "Worst", "Bias", "Rows"], rows);
    }
}

/// One line for each row of the table and each model, in the units that the headers name.
pub fn predictions_csv(table: &Table, predictions: &Predictions) -> (String, String) {
    let in_base = |variable: &Variable| {
        let is_load = Load::named(&variable.name).is_some();
        Variable {
            unit: variable.unit.map(|unit| if is_load { unit.dimension.base() } else { unit }),
            ..variable.clone()
        }
    };
    let targets = predictions.measured.iter().map(|series| in_base(&series.variable));
    let of_targets = targets.clone().flat_map(|target| {
        [
            format!("measured_{}", target.key()),
            format!("predicted_{}", target.key()),
            format!("{}_error_percent", target.name),
        ]
    });
    let mut csv = Csv::with_header(
        ["row".to_owned(), "model".to_owned()]
            .into_iter()
            .chain(predictions.inputs.iter().map(|input| input.variable.key()))
            .chain(of_targets),
    );
    let sizes: Vec<f64> = targets.map(|target| target.size()).collect();
    for (name, predicted) in &predictions.models {
        for row in 0..table.len() {
            csv.numbers([table.line(row) as f64]);
            csv.text(name);
            csv.numbers(predictions.inputs.iter().map(|input| input.values[row] / input.variable.size()));
            for ((Series { values: measured, .. }, predicted), size) in
                predictions.measured.iter().zip(predicted).zip(&sizes)
            {
                csv.numbers([
                    measured[row] / size,
                    predicted[row] / size,
                    deviation_percent(predicted[row], measured[row]),
                ]);
            }
            csv.end_row();
        }
    }
    ("predictions.csv".to_owned(), csv.finish())
}
