//! The simulation beside its rivals: for one job, on a table of measured holes, or against a recording.

mod ranking;

pub use ranking::Entry;

use crate::empirical::model::Model;
use crate::error::{Result, unknown};
use crate::fitting::search::{Method, Search, USUAL_SEED};
use crate::job::Job;
use crate::numeric::order::Arrange;
use crate::signal::{Channels, Recording};
use crate::study::shared::measured_holes::Holes;
use crate::study::shared::overlay::Overlay;
use crate::study::shared::predicted_rows::Predictions;
use crate::study::shared::predictor::Predictor;
use crate::study::shared::reference_formulas;
use crate::study::shared::response_curves::{self, Response};
use crate::study::shared::training_overlap;
use crate::study::simulation::{Simulation, simulate};
use crate::study::{Context, JobUse, folds};
use crate::table::Table;
use crate::units::ByLoad;
use crate::warning::{Code, Warning};
use ranking::Ranking;
use std::sync::Arc;

pub const SIMULATION: &str = "mechanistic";
/// More would not stay apart in a plot.
const MOST_DRAWN: usize = 6;

#[derive(Clone)]
pub enum Against {
    Nothing,
    Holes(Arc<Table>),
    Recording(Arc<Recording>, Channels),
}

#[derive(Clone)]
pub struct Request {
    pub job: Job,
    pub against: Against,
    /// Beside the built-in ones.
    pub models: Vec<Model>,
    /// The starts of the names to keep; empty for all.
    pub only: Vec<String>,
    /// `rows`, or the column by which fitted models are cross-validated.
    pub leave_out: String,
    pub seed: u64,
}

impl Request {
    pub fn new(job: Job, against: Against) -> Self {
        Self { job, against, models: Vec::new(), only: Vec::new(), leave_out: "rows".to_owned(), seed: USUAL_SEED }
    }
}

pub struct Report {
    pub job: JobUse,
    pub finding: Finding,
    pub response: Option<Response>,
    pub warnings: Vec<Warning>,
}

pub enum Finding {
    /// What each model gives for the job, and the simulation's loads to set them against.
    SideBySide(Vec<Opinion>, ByLoad<f64>),
    Ranked(Ranked),
    Overlaid(Box<Simulation>, Box<Overlay>),
}

pub struct Opinion {
    pub name: String,
    pub basis: String,
    /// NaN for one that the model does not give.
    pub loads: ByLoad<f64>,
}

pub struct Ranked {
    pub table: Arc<Table>,
    /// Best first.
    pub entries: Vec<Entry>,
    /// How fitted models were cross-validated; `None` if the table has a single row.
    pub cross_validation: Option<String>,
    /// Of every entry, and of those that are drawn.
    pub predictions: Predictions,
    pub drawn: Predictions,
}

pub fn compare(request: Request, context: &Context) -> Result<Report> {
    let Request { job, against, .. } = &request;
    match against {
        Against::Nothing => side_by_side(&request, context),
        Against::Holes(table) => on_holes(&request, table, context),
        Against::Recording(recording, channels) => {
            let simulation = simulate(job, context.units)?;
            context.monitor.check()?;
            let overlay = Overlay::new(&simulation, recording.clone(), channels)?;
            context.monitor.check()?;
            let mut warnings = simulation.warnings.clone();
            warnings.extend(overlay.warnings.iter().cloned());
            if training_overlap::seen_by(&job.spec).count_among(&overlay.measurements()) > 0 {
                warnings.push(
                    Code::ErrorsInSample
                        .warn("the job's material was calibrated on this hole, so these errors are in-sample"),
                );
            }
            Ok(Report {
                job: JobUse::new(job, &[], context.units),
                warnings,
                finding: Finding::Overlaid(simulation.into(), overlay.into()),
                response: None,
            })
        }
    }
}

/// Keeps what `only` names.
fn select<T>(only: &[String], items: &mut Vec<T>, name: fn(&T) -> &str) -> Result<()> {
    let is_named = |item: &T, asked: &String| name(item).to_lowercase().starts_with(&asked.to_lowercase());
    if let Some(asked) = only.iter().find(|asked| !items.iter().any(|item| is_named(item, asked))) {
        return Err(unknown("model", asked, items.iter().map(name)).within("--only"));
    }
    items.retain(|item| only.is_empty() || only.iter().any(|asked| is_named(item, asked)));
    Ok(())
}

fn on_holes(request: &Request, table: &Arc<Table>, context: &Context) -> Result<Report> {
    let holes = Holes::new(&request.job, table, context.units)?;
    let folds = (table.len() > 1).then(|| folds(table, &request.leave_out, request.seed)).transpose()?;
    let search = Search { monitor: context.monitor.clone(), ..Search::new(Method::Ga, request.seed) };
    let mut ranking = Ranking {
        table,
        holes: &holes,
        folds: folds.as_ref(),
        units: context.units,
        search,
        entries: Vec::new(),
        warnings: holes.warnings.clone(),
    };
    ranking.run(request.models.clone())?;
    let Ranking { mut entries, warnings, .. } = ranking;
    select(&request.only, &mut entries, |entry| &entry.name)?;

    let shown = drawn(&entries, &request.models.iter().map(|model| model.name.clone()).collect::<Vec<_>>());
    let curves: Vec<(&str, &Predictor)> = shown.iter().map(|entry| (entry.name.as_str(), &entry.predictor)).collect();
    let predicted = |entry: &Entry| (entry.name.clone(), entry.predicted.clone());
    Ok(Report {
        job: JobUse::under_table(&request.job, table, context.units),
        response: context.with_curves.then(|| response_curves::over_holes(&curves, &holes)),
        finding: Finding::Ranked(Ranked {
            table: table.clone(),
            cross_validation: folds.map(|folds| folds.description),
            predictions: holes.predictions(entries.iter().map(predicted)),
            drawn: holes.predictions(shown.into_iter().map(predicted)),
            entries,
        }),
        warnings,
    })
}

fn side_by_side(request: &Request, context: &Context) -> Result<Report> {
    let (job, simulation) = (&request.job, simulate(&request.job, context.units)?);
    let mut warnings = simulation.warnings.clone();
    if job.spec.is_stack() {
        warnings.push(
            Code::ModelLeftOut.warn("the handbook formulas take one material, and are left out: this job is a stack"),
        );
    }
    let own = (
        SIMULATION.to_owned(),
        format!("the job's geometry in {}", job.spec.describe_materials()),
        Predictor::Simulation(None),
    );
    let rivals =
        if job.spec.is_stack() { Vec::new() } else { reference_formulas::all(&simulation.plan.material_as_cut()) };
    let asked_for = request
        .models
        .iter()
        .map(|model| (model.name.clone(), model.source.clone(), Predictor::Model(model.clone().into())));
    let rivals = rivals.into_iter().chain(asked_for);

    let mut models: Vec<_> = [own].into_iter().chain(rivals).collect();
    select(&request.only, &mut models, |(name, ..)| name)?;
    let mut opinions = Vec::new();
    for (name, basis, predictor) in &models {
        context.monitor.check()?;
        let loads = predictor
            .predict(std::slice::from_ref(&simulation.plan), None, &mut warnings)
            .map_err(|error| error.within(name))?;
        opinions.push(Opinion { name: name.clone(), basis: basis.clone(), loads: loads.row(0) });
    }
    let curves: Vec<(&str, &Predictor)> =
        models.iter().map(|(name, _, predictor)| (name.as_str(), predictor)).collect();
    Ok(Report {
        job: JobUse::new(job, &[], context.units),
        finding: Finding::SideBySide(opinions, simulation.summary.loads()),
        response: context.with_curves.then(|| response_curves::around_job(&curves, &simulation.plan)),
        warnings,
    })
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
    drawn.arrange_by_key(|entry| (entry.name != SIMULATION, !is_wanted(entry), entry.name == "roukema"));
    drawn.truncate(MOST_DRAWN);
    drawn
}
