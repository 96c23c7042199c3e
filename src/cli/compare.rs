//! `drillforce compare`

use super::Delivery;
use super::options::{Overrides, TableArgs, USUAL_SEED, describe_job};
use crate::empirical::model::Model;
use crate::empirical::observations::Variable;
use crate::error::{Result, unknown};
use crate::input::cases::Cases;
use crate::input::holes::{Holes, key_columns};
use crate::input::job_file::JobFile;
use crate::input::table::Table;
use crate::input::text::file_name;
use crate::input::{model_file, recording, selection};
use crate::job::keys::Key;
use crate::output::document::{Block, Outcome, change, row};
use crate::output::plots::predictions::Predictions;
use crate::output::{plots, summary};
use crate::signal::Channels;
use crate::study::comparison::{Comparison, Entry, Predictor, SIMULATION, load_errors};
use crate::study::overlay::Overlay;
use crate::study::rivals;
use crate::study::simulation::Simulation;
use crate::units::display::{UnitSystem, title};
use crate::units::{Dimension, LOAD_DIMENSIONS, LOAD_NAMES};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// More would not stay apart in a plot.
const MOST_DRAWN: usize = 6;

#[derive(clap::Args)]
pub struct Args {
    /// A job file
    job: PathBuf,
    /// A table of measured holes; its columns override the job row by row
    table: Option<PathBuf>,
    /// A model file to add; may be repeated
    #[arg(long = "with", value_name = "MODEL_FILE")]
    models: Vec<PathBuf>,
    /// Show only the models with these names
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    only: Vec<String>,
    /// How fitted models are cross-validated
    #[arg(long, value_name = "rows|COLUMN", default_value = "rows")]
    cv: String,
    /// Lay this recording of the job's hole over the simulated history
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table", "models", "only"])]
    signal: Option<PathBuf>,
    /// The seed of the models that are fitted here
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    seed: u64,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: Channels,
}

/// The measured loads of a table, against its diameters and feeds.
pub fn hole_predictions(subject: &str, holes: &Holes, models: Vec<(String, Vec<Vec<f64>>)>, note: &str) -> Predictions {
    let input = |key: Key| {
        (
            Variable::new(key.info().name, Some(key.info().dimension.base())),
            holes.plans.iter().map(|plan| plan.design().resolved(key.of(0)).unwrap_or(f64::NAN)).collect(),
        )
    };
    let measured = [0, 1].map(|load| (Variable::load(load), holes.loads[load].clone()));
    Predictions {
        subject: subject.to_owned(),
        inputs: [Key::Diameter, Key::Feed].map(input).into(),
        measured: measured.into(),
        models,
        note: note.to_owned(),
    }
}

/// Says how a table of holes was read, and which of the job's defaults its rows rely on.
pub fn describe_holes(outcome: &mut Outcome, job: &JobFile, table: &Table, holes: &Holes, units: UnitSystem) {
    summary::columns::add_to(outcome, table, summary::columns::is_of_hole);
    describe_job(
        outcome,
        job,
        &key_columns(table).iter().map(|(_, address)| address.path()).collect::<Vec<_>>(),
        units,
    );
    outcome.warn(holes.warnings.iter().cloned());
    let advised: Vec<usize> = (0..table.len())
        .filter(|row| !crate::job::advice::warnings(&holes.plans[*row].design(), units).is_empty())
        .collect();
    let first = advised.first().map(|row| crate::job::advice::warnings(&holes.plans[*row].design(), units).join("; "));
    outcome.warn(first.and_then(|first| table.note_rows(&advised, &format!("doubtful values; in the first, {first}"))));
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let job = self.overrides.read(&self.job)?;
        let models: Vec<Model> = self.models.iter().map(|path| model_file::read(path)).collect::<Result<_>>()?;
        let folder = delivery.folder(job.name(), "compare", None)?;
        let outcome = match (&self.table, &self.signal) {
            (Some(path), _) => self.with_table(&job, path, models, folder.is_some(), delivery.units)?,
            (None, Some(path)) => self.with_recording(&job, path, delivery.units)?,
            (None, None) => self.with_job_alone(&job, models, delivery.units)?,
        };
        delivery.deliver(outcome, folder)
    }

    /// Keeps what `--only` names.
    fn select<T>(&self, items: &mut Vec<T>, name: fn(&T) -> &str) -> Result<()> {
        let is_named = |item: &T, asked: &String| name(item).to_lowercase().starts_with(&asked.to_lowercase());
        if let Some(asked) = self.only.iter().find(|asked| !items.iter().any(|item| is_named(item, asked))) {
            return Err(unknown("model", asked, items.iter().map(name)).within("--only"));
        }
        items.retain(|item| self.only.is_empty() || self.only.iter().any(|asked| is_named(item, asked)));
        Ok(())
    }

    fn with_table(
        &self,
        job: &JobFile,
        path: &Path,
        models: Vec<Model>,
        with_files: bool,
        units: UnitSystem,
    ) -> Result<Outcome> {
        let table = self.tables.read(path)?;
        let holes = Holes::new(job, &table, &self.channels)?;
        let folds = (table.len() > 1).then(|| selection::folds(&table, &self.cv, self.seed)).transpose()?;
        let mut comparison = Comparison {
            table: &table,
            holes: &holes,
            folds: folds.as_ref(),
            seed: self.seed,
            entries: Vec::new(),
            warnings: Vec::new(),
        };
        let asked_for: Vec<String> = models.iter().map(|model| model.name.clone()).collect();
        comparison.run(models)?;
        let Comparison { mut entries, warnings, .. } = comparison;
        self.select(&mut entries, |entry| &entry.name)?;

        let mut outcome = Outcome::new(format!("{} against {}", job.name(), file_name(path)));
        let method = folds.as_ref().map(|folds| folds.description.as_str());
        outcome.json = json!({ "models": summary::comparison::json(&entries), "cross_validation": method });
        summary::comparison::add_to(&mut outcome, &entries, method);
        describe_holes(&mut outcome, job, &table, &holes, units);
        outcome.warn(warnings);
        if with_files {
            let of = |entries: &[&Entry], note| {
                hole_predictions(
                    &file_name(path),
                    &holes,
                    entries.iter().map(|entry| (entry.name.clone(), entry.predicted.to_vec())).collect(),
                    note,
                )
            };
            let drawn = drawn(&entries, &asked_for);
            let note = if drawn.len() < entries.len() {
                "The best of each kind of model. Those that took constants from the table are drawn in-sample."
            } else {
                "Models that took constants from the table are drawn in-sample."
            };
            let curves: Vec<(&str, &Predictor)> =
                drawn.iter().map(|entry| (entry.name.as_str(), &entry.predictor)).collect();
            outcome.figures = [
                of(&drawn, note).figures(units),
                plots::response::over_holes(&file_name(path), &curves, &holes, units),
            ]
            .concat();
            outcome
                .files
                .push(summary::accuracy::predictions_csv(&table, &of(&entries.iter().collect::<Vec<_>>(), "")));
        }
        Ok(outcome)
    }

    fn with_job_alone(&self, job: &JobFile, extra: Vec<Model>, units: UnitSystem) -> Result<Outcome> {
        let simulation = Simulation::new(job, units)?;
        let (plans, mut outcome) = (
            [simulation.plan.clone()],
            Outcome {
                warnings: simulation.warnings.clone(),
                ..Outcome::new(format!("{}: the models side by side", job.name()))
            },
        );
        let published = job.spec.material.as_deref().map(rivals::published).transpose()?.unwrap_or_default();
        outcome.warn(
            job.spec
                .is_stack()
                .then(|| "the handbook formulas take one material, and are left out: this job is a stack".to_owned()),
        );
        let own = (
            SIMULATION.to_owned(),
            format!("the job's geometry in {}", summary::hole::describe_materials(&job.spec)),
            Predictor::Simulation(None),
        );
        let mut models: Vec<_> = [own]
            .into_iter()
            .chain(
                published
                    .into_iter()
                    .chain(extra)
                    .map(|model| (model.name.clone(), model.source.clone(), Predictor::Model(model.into()))),
            )
            .collect();
        self.select(&mut models, |(name, ..)| name)?;
        let (mut rows, mut listed) = (Vec::new(), Vec::new());
        for (name, basis, predictor) in &models {
            let loads = predictor
                .predict(Cases { table: None, plans: Some(&plans) }, &mut outcome.warnings)
                .map_err(|error| error.within(name))?
                .map(|load| load[0]);
            let cells = [0, 1].map(|load| {
                if loads[load].is_nan() {
                    row!["–", ""]
                } else {
                    row![
                        units.show(LOAD_DIMENSIONS[load], loads[load]),
                        change(loads[load], simulation.headline.loads()[load])
                    ]
                }
            });
            rows.push([row![name], cells.concat()].concat());
            listed.push(json!({ "name": name, "thrust_n": loads[0], "torque_nm": loads[1], "basis": basis }));
        }
        outcome.table(row!["Model", "Thrust", "", "Torque", ""], rows);
        outcome
            .blocks
            .push(Block::Facts(models.iter().map(|(name, basis, _)| [name.clone(), basis.clone()]).collect()));
        outcome.heading("Job");
        outcome.json = json!({ "models": listed });
        describe_job(&mut outcome, job, &[], units);
        outcome.figures = plots::response::around_job(
            job.name(),
            &models.iter().map(|(name, _, predictor)| (name.as_str(), predictor)).collect::<Vec<_>>(),
            &plans[0],
            units,
        );
        Ok(outcome)
    }

    fn with_recording(&self, job: &JobFile, path: &Path, units: UnitSystem) -> Result<Outcome> {
        let simulation = Simulation::new(job, units)?;
        let overlay = Overlay::new(&simulation, recording::reduce(path, &self.channels)?, &self.channels)?;
        let mut outcome = Outcome::new(format!("{} against {}", job.name(), file_name(path)));
        let (simulated, recorded) = (simulation.headline.loads(), overlay.steady);
        let rows = (0..2).filter(|load| !recorded[*load].is_nan()).map(|load| {
            let [recorded_text, simulated_text] =
                [recorded[load], simulated[load]].map(|value| units.show(LOAD_DIMENSIONS[load], value));
            row![title(LOAD_NAMES[load]), recorded_text, simulated_text, change(simulated[load], recorded[load])]
        });
        outcome.table(row!["Steady", "Recorded", "Simulated", "Error"], rows);
        let seconds = |time: f64| units.show(Dimension::Time, time);
        outcome.fact("Contact", format!("at {} of the recording", seconds(overlay.contact)));
        outcome.fact(
            "Duration",
            format!("{} recorded, {} simulated", seconds(overlay.duration()), seconds(simulation.history.duration())),
        );
        outcome.fact("Material", summary::hole::describe_materials(&job.spec));
        let model = json!({ "name": SIMULATION, "thrust_n": simulated[0], "torque_nm": simulated[1], "errors": load_errors(&simulated.map(|load| vec![load]), &recorded.map(|load| vec![load])) });
        outcome.json = json!({ "models": Value::from_iter([model]), "recording": { "contact_s": overlay.contact, "thrust_n": recorded[0], "torque_nm": recorded[1] } });
        describe_job(&mut outcome, job, &[], units);
        outcome.warn(simulation.warnings.iter().chain(&overlay.warnings).cloned());
        outcome.figures.push(plots::recording::overlay(&overlay, &[("Simulated", &simulation)], units));
        Ok(outcome)
    }
}

/// The simulation, the models that were asked for, and then the best of each other kind.
fn drawn<'a>(entries: &'a [Entry], asked_for: &[String]) -> Vec<&'a Entry> {
    let kind = |entry: &Entry| entry.name.split(' ').next().map(str::to_owned);
    let is_wanted = |entry: &Entry| entry.name == SIMULATION || asked_for.contains(&entry.name);
    let is_best_of_kind = |index: usize| entries[..index].iter().all(|better| kind(better) != kind(&entries[index]));
    let mut drawn: Vec<&Entry> = (0..entries.len())
        .filter(|index| is_wanted(&entries[*index]) || is_best_of_kind(*index))
        .map(|index| &entries[index])
        .collect();
    drawn.sort_by_key(|entry| (entry.name != SIMULATION, !is_wanted(entry), entry.name == "roukema"));
    drawn.truncate(MOST_DRAWN);
    drawn
}
