//! `drillforce predict`

use super::Delivery;
use super::fit::in_base_units;
use super::options::{Overrides, TableArgs};
use crate::empirical::model::Target;
use crate::empirical::observations::{Variable, has_seen};
use crate::error::Result;
use crate::fitting::error_record::{ErrorRecord, Errors};
use crate::input::cases::Cases;
use crate::input::table::{Column, Role, Table};
use crate::input::text::{file_name, stem};
use crate::input::{holes, model_file};
use crate::output::document::Outcome;
use crate::output::plots::predictions::{Predictions, shown};
use crate::output::{model_toml, summary};
use crate::signal::Channels;
use crate::units::display::{UnitSystem, significant};
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

const MOST_SHOWN_ROWS: usize = 30;

#[derive(clap::Args)]
pub struct Args {
    /// A model file, as `fit --save` writes it
    model: PathBuf,
    /// A table of the model's inputs; if it has the targets too, the errors are given
    table: PathBuf,
    /// A job that gives the inputs which the table lacks
    #[arg(long)]
    job: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: Channels,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let (model, table) = (model_file::read(&self.model)?, self.tables.read(&self.table)?);
        let plans =
            self.overrides.read_if_given(self.job.as_deref())?.map(|job| holes::plans(&job, &table)).transpose()?;
        let cases = Cases { table: Some(&table), plans: plans.as_deref() };
        let folder = delivery.folder(&stem(&self.table), "predict", None)?;
        let mut outcome = Outcome::new(format!("{} on {}", model.name, file_name(&self.table)));
        let predicted: Vec<Vec<f64>> =
            cases.predict(&model, &mut outcome.warnings)?.columns().into_iter().map(|column| column.to_vec()).collect();
        let measured = model
            .targets
            .iter()
            .map(|target| Ok((target.variable.clone(), self.measured(&table, target, &mut outcome)?)))
            .collect::<Result<Vec<_>>>()?;
        let inputs = in_base_units(&model.inputs, &cases.inputs(&model.inputs, &mut Vec::new())?);
        let errors: Errors = measured
            .iter()
            .zip(&predicted)
            .filter_map(|((target, measured), predicted)| {
                Some((target.name.clone(), ErrorRecord::new(predicted, measured)?))
            })
            .collect();
        let is_seen = model
            .targets
            .iter()
            .zip(&measured)
            .any(|(target, (_, measured))| has_seen(&target.fitted_values, measured));
        let predictions = Predictions {
            subject: outcome.title.clone(),
            inputs,
            measured,
            models: vec![(model.name.clone(), predicted)],
            note: String::new(),
        };

        add_rows(&mut outcome, &table, &predictions, delivery.units);
        outcome.json["errors"] = json!(errors);
        summary::accuracy::add_to(
            &mut outcome,
            &[(if is_seen { "in-sample" } else { "on rows new to it" }.to_owned(), &errors)],
        );
        summary::fit::add_model(&mut outcome, &model)?;
        if !model.source.is_empty() {
            outcome.fact("Source", &model.source);
        }
        let is_named = |column: &Column| {
            predictions
                .inputs
                .iter()
                .chain(&predictions.measured)
                .any(|(variable, _)| table.find(&variable.name).is_ok_and(|found| std::ptr::eq(found, column)))
        };
        let takes_keys = plans.is_some() || model.residual_of.is_some();
        summary::columns::add_to(&mut outcome, &table, |column| {
            is_named(column) || column.role == Role::Recording || (takes_keys && matches!(column.role, Role::Key(_)))
        });
        if folder.is_some() {
            outcome.quote(&model.name, model_toml::text(&model)?);
            (outcome.figures, outcome.files) =
                (predictions.figures(delivery.units), vec![summary::accuracy::predictions_csv(&table, &predictions)]);
        }
        delivery.deliver(outcome, folder)
    }

    /// In the base unit, and NaN throughout if the table has no such column.
    fn measured(&self, table: &Table, target: &Target, outcome: &mut Outcome) -> Result<Vec<f64>> {
        let variable = &target.variable;
        let Some(load) = LOAD_NAMES.iter().position(|name| *name == variable.name) else {
            let values = |column: &Column| {
                Ok(holes::measurements(table, column)?
                    .iter()
                    .map(|value| value * if column.unit.is_none() { variable.size() } else { 1.0 })
                    .collect())
            };
            return table.find(&variable.name).map_or(Ok(vec![f64::NAN; table.len()]), values);
        };
        let mut notes = Vec::new();
        let values = holes::loads(table, &self.channels, &mut notes)?[load].clone();
        outcome.warn(notes.into_iter().chain(holes::looks_computed(table, &values).filter(|_| load == 0)));
        Ok(values)
    }
}

fn add_rows(outcome: &mut Outcome, table: &Table, predictions: &Predictions, units: UnitSystem) {
    let targets = || predictions.measured.iter().map(|(variable, _)| variable).zip(&predictions.models[0].1);
    let is_in_table = |variable: &Variable| table.find(&variable.name).is_ok();
    let columns: Vec<((String, f64), &Vec<f64>)> = predictions
        .inputs
        .iter()
        .filter(|(input, _)| is_in_table(input))
        .map(|(input, values)| (input, values))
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
    let column =
        |(variable, values): (&Variable, &Vec<f64>)| match LOAD_NAMES.iter().position(|name| *name == variable.name) {
            Some(load) => (LOAD_DIMENSIONS[load].key(&variable.name), json!(values)),
            None => (variable.key(), values.iter().map(|value| value / variable.size()).collect::<Value>()),
        };
    outcome.json["predictions"] = Map::from_iter(targets().map(column)).into();
}
