//! Applies a saved or published model to a table.

use super::cases::Cases;
use super::holes;
use super::predictions::{Predictions, Series, errors};
use crate::empirical::model::Model;
use crate::empirical::observations::{Variable, has_seen};
use crate::error::Result;
use crate::job::Job;
use crate::numeric::error_record::Errors;
use crate::table::Table;
use crate::units::Load;
use std::sync::Arc;

#[derive(Clone)]
pub struct Request {
    pub model: Model,
    pub table: Arc<Table>,
    /// It gives the inputs that the table lacks.
    pub job: Option<Job>,
}

pub struct Report {
    pub request: Request,
    pub predictions: Predictions,
    /// Empty if the table has none of the targets.
    pub errors: Errors,
    pub is_seen: bool,
    pub warnings: Vec<String>,
}

pub fn predict(request: Request) -> Result<Report> {
    let (Request { model, table, job }, mut warnings) = (&request, Vec::new());
    let plans = job.as_ref().map(|job| holes::plans(job, table)).transpose()?;
    let cases = Cases { table: Some(table), plans: plans.as_deref() };
    let predicted: Vec<Vec<f64>> =
        cases.predict(model, &mut warnings)?.columns().into_iter().map(|column| column.to_vec()).collect();
    let measured = model.targets.iter().map(|target| measured(table, &target.variable)).collect::<Result<Vec<_>>>()?;
    let thrusts = measured.iter().find(|series| series.variable.name == Load::Thrust.name());
    warnings.extend(thrusts.and_then(|thrusts| holes::looks_computed(table, &thrusts.values)));
    let inputs = Series::all(&model.inputs, &cases.inputs(&model.inputs, &mut Vec::new())?);
    Ok(Report {
        errors: errors(&measured, &predicted),
        is_seen: model
            .targets
            .iter()
            .zip(&measured)
            .any(|(target, series)| has_seen(&target.fitted_values, &series.values)),
        predictions: Predictions { inputs, measured, models: vec![(model.name.clone(), predicted)] },
        request,
        warnings,
    })
}

/// NaN throughout if the table has no such column.
fn measured(table: &Table, variable: &Variable) -> Result<Series> {
    let values = match (Load::named(&variable.name), table.find(&variable.name)) {
        (Some(load), _) => table.loads()?[load].clone(),
        (None, Ok(column)) => {
            let size = if column.unit.is_none() { variable.size() } else { 1.0 };
            table.measurements(column)?.iter().map(|value| value * size).collect()
        }
        (None, Err(_)) => vec![f64::NAN; table.len()],
    };
    Ok(Series { variable: variable.clone(), values })
}
