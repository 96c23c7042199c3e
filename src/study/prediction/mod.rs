//! Applies a saved or published model to a table.

use crate::empirical::model::Model;
use crate::empirical::observations::Variable;
use crate::error::Result;
use crate::job::Job;
use crate::numeric::error_record::Errors;
use crate::study::shared::measured_holes;
use crate::study::shared::model_inputs::Cases;
use crate::study::shared::omitted_variables;
use crate::study::shared::predicted_rows::{Predictions, Series, errors};
use crate::study::shared::training_overlap;
use crate::table::{Column, Role, Table};
use crate::units::Load;
use crate::warning::Warning;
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
    /// For each row, whether the model has seen it.
    pub seen: Vec<bool>,
    /// Over the rows that it has not.
    pub unseen_errors: Errors,
    pub warnings: Vec<Warning>,
}

pub fn predict(request: Request) -> Result<Report> {
    let (Request { model, table, job }, mut warnings) = (&request, Vec::new());
    let plans = job.as_ref().map(|job| measured_holes::plans(job, table)).transpose()?;
    warnings.extend(job.iter().flat_map(|job| measured_holes::void_overrides(job, table)));
    let cases = Cases { table: Some(table), plans: plans.as_deref() };
    let predicted: Vec<Vec<f64>> =
        cases.predict(model, &mut warnings)?.columns().into_iter().map(|column| column.to_vec()).collect();
    let measured = model.targets.iter().map(|target| measured(table, &target.variable)).collect::<Result<Vec<_>>>()?;
    let thrusts = measured.iter().find(|series| series.variable.name == Load::Thrust.name());
    warnings.extend(thrusts.and_then(|thrusts| measured_holes::looks_computed(table, &thrusts.values)));
    let inputs = Series::all(&model.inputs, &cases.inputs(&model.inputs, &mut Vec::new())?);
    let memory = training_overlap::seen_by_model(model);
    let seen = memory.rows_among(&training_overlap::measurements(cases, &measured));
    let is_measured = measured.iter().flat_map(|series| &series.values).any(|value| !value.is_nan());
    warnings.extend(training_overlap::warn_if_partial(&model.name, &memory).filter(|_| is_measured));
    let unseen = |values: &Vec<f64>| {
        values.iter().zip(&seen).map(|(value, is_seen)| if *is_seen { f64::NAN } else { *value }).collect()
    };
    let (unseen_errors, errors) =
        (errors(&measured, &predicted.iter().map(unseen).collect::<Vec<_>>()), errors(&measured, &predicted));
    let predictions = Predictions { inputs, measured, models: vec![(model.name.clone(), predicted)] };
    let is_used = |column: &Column| {
        omitted_variables::is_among(table, column, &predictions)
            || (model.residual_of.is_some() && column.role != Role::Other)
    };
    warnings.extend(omitted_variables::warnings(table, &predictions, &is_used));
    Ok(Report { unseen_errors, errors, seen, predictions, request, warnings })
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
