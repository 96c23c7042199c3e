//! The ranked table of a comparison.

use crate::fitting::error_record::Errors;
use crate::output::document::{Block, Outcome, row};
use crate::study::comparison::Entry;
use crate::units::LOAD_NAMES;
use crate::units::display::title;
use serde_json::{Value, json};

fn rank(entries: &[Entry], index: usize) -> Option<usize> {
    entries[index].score().map(|_| index + 1)
}

/// `folds` says how the fitted models were cross-validated.
pub fn add_to(outcome: &mut Outcome, entries: &[Entry], folds: Option<&str>) {
    let loads: Vec<&str> =
        LOAD_NAMES.into_iter().filter(|load| entries.iter().any(|entry| entry.errors.contains_key(*load))).collect();
    let cells = |errors: Option<&Errors>, missing: &str| -> Vec<String> {
        loads
            .iter()
            .map(|load| {
                errors
                    .and_then(|errors| errors.get(*load))
                    .map_or(missing.to_owned(), |record| format!("{:.2} %", record.mape_percent))
            })
            .collect()
    };
    let rows = entries.iter().enumerate().map(|(index, entry)| {
        let start =
            row![rank(entries, index).map_or("–".to_owned(), |rank| rank.to_string()), entry.name, entry.fitted];
        [start, cells(entry.fair_errors(), "–"), cells(Some(&entry.errors).filter(|_| entry.fitted > 0), "")].concat()
    });
    let named = |suffix: &str| loads.iter().map(|load| format!("{}{suffix}", title(load))).collect::<Vec<_>>();
    outcome.table([row!["Rank", "Model", "Fitted"], named(" error"), named(" in-sample")].concat(), rows);
    let judged = folds.map_or("cannot be cross-validated on one row, and is not ranked".to_owned(), |folds| {
        format!("is judged with {folds}")
    });
    outcome.text(format!(
        "Errors are mean absolute percentages, and the rank is by their mean over the loads that a model gives. \
         \"Fitted\" counts the constants taken from this table; a model that took any {judged}."
    ));
    outcome.blocks.push(Block::Facts(entries.iter().map(|entry| [entry.name.clone(), entry.basis.clone()]).collect()));
    outcome.heading("Data");
}

pub fn json(entries: &[Entry]) -> Value {
    let model = |(index, entry): (usize, &Entry)| json!({ "name": entry.name, "rank": rank(entries, index), "fitted_constants": entry.fitted, "errors": entry.errors, "cv_errors": entry.cv_errors, "basis": entry.basis });
    entries.iter().enumerate().map(model).collect()
}
