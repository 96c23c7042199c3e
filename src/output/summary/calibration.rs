//! A calibrated law: its constants, and which of them the data fixed.

use super::fit::{describe_stop, search_json};
use crate::fitting::search::Method;
use crate::output::document::{Outcome, row};
use crate::study::calibration::{Calibrated, Estimate};
use crate::units::display::{labelled, significant};
use serde_json::{Map, json};

/// Estimate: good data miss a calibrated law by a third of this.
const POOR_FIT_PERCENT: f64 = 10.0;

pub fn add_constants(outcome: &mut Outcome, calibrated: &Calibrated) {
    let rows = calibrated.estimates.iter().map(|estimate| {
        let verdict = match estimate.uncertainty {
            None => "held at the prior",
            Some(_) if estimate.is_determined => "determined by the data",
            Some(spread) if (estimate.value - estimate.prior).abs() > 2.0 * spread => "weakly determined",
            Some(_) => "mostly the prior's",
        };
        let uncertainty = estimate.uncertainty.map_or(String::new(), |spread| significant(spread, 2));
        row![
            labelled(estimate.name, estimate.unit),
            significant(estimate.prior, 4),
            significant(estimate.value, 4),
            uncertainty,
            verdict
        ]
    });
    outcome.table(row!["Constant", "Prior", "Calibrated", "± 1 σ", ""], rows);
    let names = |is_determined: bool| {
        calibrated
            .estimates
            .iter()
            .filter(|estimate| estimate.is_determined == is_determined)
            .map(|estimate| estimate.name)
            .collect::<Vec<_>>()
    };
    let by_name = |value: fn(&Estimate) -> Option<f64>| {
        Map::from_iter(
            calibrated
                .estimates
                .iter()
                .filter_map(|estimate| Some((estimate.name.to_owned(), json!(value(estimate)?)))),
        )
    };
    let record = calibrated.material.calibration.as_ref();
    outcome.json = json!({
        "material": calibrated.material.name,
        "law": calibrated.material.law.form.name(),
        "coefficients": by_name(|estimate| Some(estimate.value)),
        "standard_deviations": by_name(|estimate| estimate.uncertainty),
        "determined": names(true),
        "at_prior": names(false),
        "errors": record.map(|record| &record.errors),
        "search": search_json(&calibrated.search),
    });
}

pub fn add_facts(outcome: &mut Outcome, calibrated: &Calibrated, method: Method) {
    let material = &calibrated.material;
    let Some(record) = &material.calibration else { return };
    outcome.fact("Law", format!("{}, from {} as the prior", material.law.form.name(), record.prior));
    outcome.fact("Method", format!("{}, {}", method.description(), describe_stop(&calibrated.search)));
    outcome.fact(
        "Scatter",
        format!(
            "the intervals allow one hole {:.1} % in thrust and {:.1} % in torque (1 σ)",
            100.0 * record.scatter[0],
            100.0 * record.scatter[1]
        ),
    );
    outcome.warn(calibrated.notes.iter().cloned());
    let poor = record.errors.iter().filter(|(_, error)| error.mape_percent > POOR_FIT_PERCENT);
    outcome.warn(poor.map(|(name, error)| format!("the law fits the data poorly: {name} is {:.0} % off on average; check how the columns were read, and that the job describes the tool", error.mape_percent)));
    outcome.warn(
        material
            .chisel_law
            .map(|_| "the material's chisel_law is kept as it is; only its main law is calibrated".to_owned()),
    );
}
