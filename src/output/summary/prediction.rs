//! A saved model's predictions for a table.

use super::{accuracy, columns, fit};
use crate::empirical::observations::Variable;
use crate::error::Result;
use crate::output::document::{Outcome, Style};
use crate::output::labels::shown;
use crate::output::model_toml;
#[cfg(feature = "plots")]
use crate::output::plots;
use crate::study::prediction::{Report, Request};
use crate::study::shared::predicted_rows::Predictions;
use crate::table::{Column, Role, Table};
use crate::units::Load;
use crate::units::display::{UnitSystem, counted, short_name, significant};
use serde_json::{Map, Value, json};

const MOST_SHOWN_ROWS: usize = 30;

pub fn outcome(report: &Report, style: Style) -> Result<Outcome> {
    let (Request { model, table, job }, predictions) = (&report.request, &report.predictions);
    let mut outcome = Outcome::new(format!("{} on {}", model.name, short_name(&table.file)));
    outcome.warn(report.warnings.iter().cloned());
    add_rows(&mut outcome, table, predictions, style.units);
    outcome.json["errors"] = json!(report.errors);
    let seen = report.seen.iter().filter(|is_seen| **is_seen).count();
    (outcome.json["seen_rows"], outcome.json["unseen_errors"]) = (json!(seen), json!(report.unseen_errors));
    let whole = if report.unseen_errors.is_empty() {
        "in-sample".to_owned()
    } else {
        format!("with {} that it has seen", counted(seen, "row"))
    };
    let sets = [(whole, &report.errors), ("on rows new to it".to_owned(), &report.unseen_errors)];
    accuracy::add_to(&mut outcome, &sets[usize::from(seen == 0)..]);
    fit::add_model(&mut outcome, model, style.units)?;
    if !model.source.is_empty() {
        outcome.fact("Source", &model.source);
    }
    let is_named = |column: &Column| {
        (predictions.inputs.iter().chain(&predictions.measured))
            .any(|series| table.find(&series.variable.name).is_ok_and(|found| std::ptr::eq(found, column)))
    };
    let takes_keys = job.is_some() || model.residual_of.is_some();
    columns::add_to(&mut outcome, table, |column| {
        is_named(column) || column.role == Role::Recording || (takes_keys && matches!(column.role, Role::Key(_)))
    });
    if style.with_files {
        outcome.quote(&model.name, model_toml::text(model)?);
        #[cfg(feature = "plots")]
        outcome.figures.extend(plots::predictions::figures(&outcome.title, "", predictions, style.units));
        outcome.files = vec![accuracy::predictions_csv(table, predictions)];
    }
    Ok(outcome)
}

fn add_rows(outcome: &mut Outcome, table: &Table, predictions: &Predictions, units: UnitSystem) {
    let targets = || predictions.measured.iter().map(|series| &series.variable).zip(&predictions.models[0].1);
    let is_in_table = |variable: &Variable| table.find(&variable.name).is_ok();
    let columns: Vec<((String, f64), &Vec<f64>)> = predictions
        .inputs
        .iter()
        .filter(|input| is_in_table(&input.variable))
        .map(|input| (&input.variable, &input.values))
        .chain(targets())
        .map(|(variable, values)| (shown(variable, units), values))
        .collect();
    let cells = |row: usize| {
        [table.line(row).to_string()]
            .into_iter()
            .chain(columns.iter().map(|((_, size), values)| significant(values[row] / size, 6)))
            .collect()
    };
    outcome.table(
        ["Row".to_owned()].into_iter().chain(columns.iter().map(|((label, _), _)| label.clone())).collect(),
        (0..table.len().min(MOST_SHOWN_ROWS)).map(cells),
    );
    if table.len() > MOST_SHOWN_ROWS {
        outcome.text(format!("These are the first {MOST_SHOWN_ROWS} predictions; predictions.csv has them all."));
    }
    let column = |(variable, values): (&Variable, &Vec<f64>)| match Load::named(&variable.name) {
        Some(load) => (load.key(), json!(values)),
        None => (variable.key(), values.iter().map(|value| value / variable.size()).collect::<Value>()),
    };
    outcome.json["predictions"] = Map::from_iter(targets().map(column)).into();
}
