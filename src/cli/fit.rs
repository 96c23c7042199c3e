//! `drillforce fit`

use super::Delivery;
use super::options::{Overrides, SearchArgs, TableArgs};
use crate::empirical::formula_fit::Objective;
use crate::empirical::formulas::Kind;
use crate::empirical::network::{MOST_HIDDEN, Scaling, Settings};
use crate::empirical::observations::{Observations, Variable};
use crate::empirical::recipe::{Fit, Recipe};
use crate::error::{Error, Result};
use crate::fitting::error_record::{ErrorRecord, Errors};
use crate::fitting::folds::split;
use crate::fitting::search::Method;
use crate::input::cases::Cases;
use crate::input::job_file::JobFile;
use crate::input::table::{Role, Table};
use crate::input::text::{file_name, stem};
use crate::input::{holes, selection};
use crate::output::document::Outcome;
use crate::output::plots::predictions::Predictions;
use crate::output::summary::fit::describe_stop;
use crate::output::summary::{self};
use crate::output::{files, job_toml, model_toml, plots};
use crate::signal::Channels;
use crate::study::fit::Request;
use crate::study::rivals::kienzle_constants;
use crate::units::display::counted;
use crate::units::number::positive;
use ndarray::Array2;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A CSV, TSV or xlsx table
    table: PathBuf,
    /// The form of the model
    #[arg(long, value_enum, ignore_case = true, default_value = "power-law")]
    model: Kind,
    /// A column to fit; may be repeated [default: thrust and torque]
    #[arg(long = "target", value_name = "COLUMN")]
    targets: Vec<String>,
    /// The input columns [default: the model's own, or the job keys that vary]
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    inputs: Vec<String>,
    /// Cross-validate, leaving out one row or one value of a column at a time
    #[arg(long, value_name = "rows|COLUMN")]
    cv: Option<String>,
    /// Keep this many rows, or this share such as 20%, out of the fit to test it
    #[arg(long, value_name = "N|SHARE")]
    holdout: Option<String>,
    /// What to minimise [default: mape; with lsq, log for a product and rmse for a polynomial]
    #[arg(long, value_enum)]
    objective: Option<Objective>,
    /// Save the model to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// A job that gives the inputs which the table lacks, and the material's kc11 and mc
    #[arg(long, conflicts_with = "residual_of")]
    job: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    network: NetworkArgs,
    /// Let a network learn only the ratio of the measured load to this job's simulation
    #[arg(long, value_name = "JOB", help_heading = "Networks")]
    residual_of: Option<PathBuf>,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: Channels,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Networks")]
struct NetworkArgs {
    /// The number of hidden units
    #[arg(long, value_name = "N", default_value_t = Settings::default().hidden as u8, value_parser = clap::value_parser!(u8).range(1..=MOST_HIDDEN as i64))]
    hidden: u8,
    /// How values are scaled to 0..1
    #[arg(long, value_enum, default_value_t)]
    scaling: Scaling,
    /// The penalty on squared weights [default: the data's variance about a straight line]
    #[arg(long, value_name = "X", value_parser = positive)]
    decay: Option<f64>,
    /// The first step size of back-propagation
    #[arg(long, value_name = "X", value_parser = positive, default_value_t = Settings::default().learning_rate)]
    learning_rate: f64,
}

fn errors(data: &Observations, predicted: &Array2<f64>, rows: &[usize]) -> Errors {
    let of_target = |(index, target): (usize, &Variable)| {
        Some((
            target.name.clone(),
            ErrorRecord::new(
                rows.iter().map(|row| &predicted[[*row, index]]),
                rows.iter().map(|row| &data.y[[*row, index]]),
            )?,
        ))
    };
    data.targets.iter().enumerate().filter_map(of_target).collect()
}

/// Each variable with its column, in base units.
pub fn in_base_units(variables: &[Variable], values: &Array2<f64>) -> Vec<(Variable, Vec<f64>)> {
    variables
        .iter()
        .zip(values.columns())
        .map(|(variable, column)| (variable.clone(), column.iter().map(|value| value * variable.size()).collect()))
        .collect()
}

impl Args {
    fn recipe(&self, job: Option<&JobFile>) -> Result<Recipe> {
        let search = self.search.search(Method::Ga);
        let misplaced = match () {
            _ if self.residual_of.is_some() && !self.model.is_network() => {
                Some(("--residual-of is for the networks", "add --model oll or --model bp"))
            }
            _ if self.model.is_network() && (self.search.method.is_some() || self.objective.is_some()) => {
                Some(("a network has its own training", "leave out --method and --objective"))
            }
            _ if search.method == Method::Lsq && self.objective == Some(Objective::Mape) => {
                Some(("least squares cannot minimise the mean absolute percentage error", "use --method ga, pso or sa"))
            }
            _ => None,
        };
        misplaced.map_or(Ok(()), |(cause, fix)| Err(Error::input(cause).fix(fix)))?;
        let NetworkArgs { hidden, scaling, decay, learning_rate } = self.network;
        let mut recipe = Recipe {
            objective: self.objective,
            network: Settings { hidden: hidden.into(), scaling, decay, learning_rate },
            ..Recipe::new(self.model, search)
        };
        recipe.residual_of = job.filter(|_| self.residual_of.is_some()).map(|job| job.spec.clone());
        if let Some(given) = job
            .and_then(|job| kienzle_constants(job.spec.material.as_ref()?))
            .filter(|_| recipe.given.contains_key("kc11"))
        {
            recipe.given = given;
        }
        Ok(recipe)
    }

    fn held_rows(&self, rows: usize) -> Result<usize> {
        let Some(text) = &self.holdout else { return Ok(0) };
        let count = match text
            .trim()
            .strip_suffix('%')
            .map_or(positive(text), |share| positive(share).map(|share| share / 100.0))
        {
            Ok(share) if share < 1.0 => (share * rows as f64).round() as usize,
            count => count.map_or(0, |count| if text.contains('%') { rows } else { count as usize }),
        };
        Some(count).filter(|count| (1..rows).contains(count)).ok_or_else(|| {
            Error::input(format!("--holdout {text} does not part {rows} rows in two"))
                .fix("give a number of rows such as 15, or a share such as 20%")
        })
    }

    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let table = self.tables.read(&self.table)?;
        let job = self.overrides.read_if_given(self.residual_of.as_deref().or(self.job.as_deref()))?;
        let (recipe, plans) =
            (self.recipe(job.as_ref())?, job.as_ref().map(|job| holes::plans(job, &table)).transpose()?);
        let mut outcome = Outcome::default();
        let request = Request {
            table: &table,
            cases: Cases { table: Some(&table), plans: plans.as_deref() },
            channels: &self.channels,
            targets: &self.targets,
            inputs: &self.inputs,
        };
        let data = request.observations(&recipe, &mut outcome.warnings)?;
        let folds = self.cv.as_ref().map(|by| selection::folds(&table, by, self.search.seed)).transpose()?;
        let (training, held) = split(data.len(), self.held_rows(data.len())?, self.search.seed);

        let folder = delivery.folder(&stem(&self.table), "fit", self.save.as_deref())?;

        let trained_on = data.subset(&training);
        let mut fit = recipe.fit(&trained_on).map_err(|error| error.within(&table.name))?;
        fit.model.source = format!(
            "Fitted to {} of {}: {}, seed {}.",
            counted(training.len(), "row"),
            file_name(&self.table),
            fit.method,
            self.search.seed
        );
        let predicted = fit.model.predict(data.x.view(), data.simulated.as_ref())?;
        let left_out = folds
            .as_ref()
            .map(|folds| recipe.cross_validate(&data, folds))
            .transpose()
            .map_err(|error| error.within(&table.name))?;

        outcome.title = format!("{} fitted to {}", fit.model.name, file_name(&self.table));
        summary::fit::add_model(&mut outcome, &fit.model)?;
        let mut judged = vec![("errors", "in-sample".to_owned(), errors(&data, &predicted, &training))];
        judged.extend(
            (!held.is_empty()).then(|| ("test_errors", "held out".to_owned(), errors(&data, &predicted, &held))),
        );
        judged.extend(folds.iter().zip(&left_out).map(|(folds, left_out)| {
            ("cv_errors", folds.description.clone(), errors(&data, left_out, &(0..data.len()).collect::<Vec<_>>()))
        }));
        judged.iter().for_each(|(key, _, errors)| outcome.json[key] = json!(errors));
        summary::accuracy::add_to(
            &mut outcome,
            &judged.iter().map(|(_, how, errors)| (how.clone(), errors)).collect::<Vec<_>>(),
        );
        self.describe(&mut outcome, &fit, &table, &data, job.as_ref());

        if folder.is_some() {
            let only = |rows: &[usize]| {
                let mut part = Array2::from_elem(predicted.dim(), f64::NAN);
                rows.iter().for_each(|row| part.row_mut(*row).assign(&predicted.row(*row)));
                part
            };
            let series =
                [Some(only(&training)), (!held.is_empty()).then(|| only(&held)), left_out].into_iter().flatten();
            let models = judged.iter().zip(series).map(|((key, how, _), values)| {
                (
                    if *key == "cv_errors" { "cross-validated".to_owned() } else { how.clone() },
                    in_base_units(&data.targets, &values).into_iter().map(|(_, values)| values).collect(),
                )
            });
            let predictions = Predictions {
                subject: outcome.title.clone(),
                inputs: in_base_units(&data.inputs, &data.x),
                measured: in_base_units(&data.targets, &data.y),
                models: models.collect(),
                note: String::new(),
            };
            add_figures(&mut outcome, &fit, &trained_on, &predictions, delivery)?;
            outcome.files = vec![
                summary::accuracy::predictions_csv(&table, &predictions),
                ("model.toml".to_owned(), model_toml::text(&fit.model)?),
            ];
        }
        if let Some(path) = &self.save {
            fit.model.name = stem(path);
            files::write(path, model_toml::text(&fit.model)?)?;
            outcome.saved.push(path.clone());
        }
        delivery.deliver(outcome, folder)
    }

    fn describe(&self, outcome: &mut Outcome, fit: &Fit, table: &Table, data: &Observations, job: Option<&JobFile>) {
        outcome.fact("Method", format!("{}; seed {}", fit.method, self.search.seed));
        for (found, target) in fit.searches.iter().zip(&data.targets) {
            outcome.fact(
                "Stopped",
                if fit.searches.len() > 1 {
                    format!("{} {}", target.name, describe_stop(found))
                } else {
                    describe_stop(found)
                },
            );
        }
        outcome.json["method"] = fit.model.method.map_or(self.model.name(), |method| method.name().to_owned()).into();
        outcome.json["seed"] = self.search.seed.into();
        outcome.json["searches"] = fit.searches.iter().map(summary::fit::search_json).collect();
        let is_named = |name: &str| data.inputs.iter().chain(&data.targets).any(|variable| variable.name == name);
        summary::columns::add_to(outcome, table, |column| {
            is_named(&column.header)
                || is_named(&column.name())
                || column.role == Role::Recording
                || (job.is_some() && matches!(column.role, Role::Key(_)))
        });
        job.into_iter().for_each(|job| outcome.quote(job.name(), job_toml::text(&job.spec, &[])));
    }
}

fn add_figures(
    outcome: &mut Outcome,
    fit: &Fit,
    data: &Observations,
    predictions: &Predictions,
    delivery: &Delivery,
) -> Result<()> {
    let (subject, is_network) = (&predictions.subject, fit.model.kind.is_network());
    let searches: Vec<_> = fit
        .searches
        .iter()
        .zip(&data.targets)
        .map(|(found, target)| (if is_network { fit.model.name.clone() } else { target.name.clone() }, found))
        .collect();
    outcome.figures = predictions.figures(delivery.units);
    outcome.figures.extend(plots::fitting::shape(subject, &fit.model, data, delivery.units));
    outcome.figures.push(plots::fitting::convergence(
        subject,
        if is_network { "Scaled RMS error with penalty (%)" } else { "Best error so far (%)" },
        &searches,
    ));
    outcome.figures.extend((!is_network).then(|| plots::fitting::constants(subject, &fit.model, data)).transpose()?);
    Ok(())
}
