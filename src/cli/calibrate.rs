//! `drillforce calibrate`

use super::Delivery;
use super::compare::{describe_holes, hole_predictions};
use super::options::{Overrides, SearchArgs, TableArgs, describe_job};
use crate::empirical::observations::Variable;
use crate::error::{Error, Result};
use crate::fitting::error_record::Errors;
use crate::fitting::folds::Folds;
use crate::fitting::search::Method;
use crate::input::cases::Cases;
use crate::input::holes::Holes;
use crate::input::job_file::JobFile;
use crate::input::table::{Role, Table};
use crate::input::text::file_name;
use crate::input::{cuts, recording, selection};
use crate::job::spec::Substrate;
use crate::material::Material;
use crate::output::document::Outcome;
use crate::output::plots::predictions::Predictions;
use crate::output::{files, material_toml, plots, summary};
use crate::signal::Channels;
use crate::study::calibration::cuts::LawName;
use crate::study::calibration::holes::HoleData;
use crate::study::calibration::{self, Calibrated, Settings, USUAL_SCATTER, only_material};
use crate::study::comparison::{Predictor, load_errors, unit_warnings};
use crate::study::overlay::Overlay;
use crate::study::simulation::Simulation;
use crate::units::Dimension;
use crate::units::display::UnitSystem;
use crate::units::quantity::Quantity;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Args {
    /// A job file; its material is the prior
    job: PathBuf,
    /// A table of measured holes, or of orthogonal cuts
    #[arg(required_unless_present = "signal")]
    table: Option<PathBuf>,
    /// Fit to the whole trace of this recording of the job's hole, best into a pilot hole
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table", "cv"])]
    signal: Option<PathBuf>,
    /// The form of law to fit [default: the material's own]
    #[arg(long, value_enum, ignore_case = true)]
    law: Option<LawName>,
    /// Cross-validate, leaving out one row or one value of a column at a time
    #[arg(long, value_name = "rows|COLUMN")]
    cv: Option<String>,
    /// How much one hole's loads scatter, where the data are too few to say [default: 4%]
    #[arg(long, value_name = "SHARE", value_parser = scatter)]
    scatter: Option<f64>,
    /// Save the material to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    channels: Channels,
}

fn scatter(text: &str) -> Result<f64, String> {
    let share = Quantity::parse(text, Dimension::Ratio)
        .ok()
        .map(|share| share.value)
        .filter(|share| (0.001..=0.5).contains(share));
    share.ok_or_else(|| "give a share from 0.1% to 50%".to_owned())
}

struct Task<'a> {
    args: &'a Args,
    job: &'a JobFile,
    settings: Settings,
    units: UnitSystem,
    outcome: Outcome,
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let job = self.overrides.read(&self.job)?;
        let path = self.table.as_ref().or(self.signal.as_ref()).unwrap_or(&self.job);
        let folder = delivery.folder(job.name(), "calibrate", self.save.as_deref())?;

        let settings =
            Settings { search: self.search.search(Method::Lsq), scatter: self.scatter.unwrap_or(USUAL_SCATTER) };
        let mut task = Task {
            args: self,
            job: &job,
            settings,
            units: delivery.units,
            outcome: Outcome::new(format!("Calibration on {}", file_name(path))),
        };
        let mut calibrated = match self.table.as_ref().map(|path| cuts::table(path, &self.tables.options)) {
            None => task.on_trace(path)?,
            Some(Some(table)) => task.on_cuts(&self.tables.filtered(table)?)?,
            Some(None) => task.on_holes(&self.tables.read(path)?, folder.is_some())?,
        };
        let mut outcome = task.outcome;
        calibrated.record().data = file_name(path);
        calibrated.material.source = format!(
            "Calibrated on {} by {}, with {} as the prior",
            file_name(path),
            settings.search.method.description(),
            calibrated.record().prior
        );
        let text = material_toml::text(&calibrated.material);
        if let Some(path) = &self.save {
            files::write(path, &text)?;
            outcome.saved.push(path.clone());
        }
        outcome.files.push(("material.toml".to_owned(), text));
        delivery.deliver(outcome, folder)
    }
}

impl Task<'_> {
    /// The material to start from, with the law that was asked for.
    fn prior(&self, material: &Material) -> Result<Material> {
        let is_hss = self.job.spec.substrate.unwrap_or_default() == Substrate::Hss;
        self.args.law.map_or(Ok(material.clone()), |law| calibration::cuts::converted(material, law, is_hss))
    }

    /// `left_out` is how the rows were left out, and the errors then.
    fn describe(&mut self, calibrated: &mut Calibrated, left_out: Option<(&str, Errors)>) {
        summary::calibration::add_constants(&mut self.outcome, calibrated);
        let record = calibrated.record();
        let mut sets = vec![("in-sample".to_owned(), &record.errors)];
        if let Some((method, errors)) = left_out {
            (self.outcome.json["cv_errors"], record.cv_errors) = (json!(errors), errors);
            sets.push((method.to_owned(), &record.cv_errors));
        }
        summary::accuracy::add_to(&mut self.outcome, &sets);
        summary::calibration::add_facts(&mut self.outcome, calibrated, self.settings.search.method);
    }

    fn folds(&self, table: &Table) -> Result<Option<Folds>> {
        self.args.cv.as_ref().map(|by| selection::folds(table, by, self.settings.search.seed)).transpose()
    }

    fn on_holes(&mut self, table: &Table, with_files: bool) -> Result<Calibrated> {
        let holes = Holes::new(self.job, table, &self.args.channels)?;
        let (prior, folds) = (self.prior(&*only_material(holes.plans.iter())?)?, self.folds(table)?);
        let before =
            Predictor::Simulation(None).predict(Cases { table: None, plans: Some(&holes.plans) }, &mut Vec::new())?;
        let data = HoleData { plans: &holes.plans, loads: &holes.loads, prior: &prior, settings: self.settings };
        let mut calibrated = data.calibrate()?;
        let left_out = folds.as_ref().map(|folds| data.cross_validate(folds)).transpose()?;
        let unseen = left_out
            .as_ref()
            .map(|rows| [0, 1].map(|load| rows.iter().map(|row| row.loads[load]).collect::<Vec<f64>>()));
        self.describe(
            &mut calibrated,
            folds
                .as_ref()
                .zip(unseen.as_ref())
                .map(|(folds, unseen)| (folds.description.as_str(), load_errors(unseen, &holes.loads))),
        );
        if let Some([thrust, torque]) = left_out.map(|rows| data.coverage(&rows)) {
            self.outcome.fact(
                "Coverage",
                format!(
                    "the 90 % intervals hold {} of {} left-out thrusts and {} of {} torques",
                    thrust[0], thrust[1], torque[0], torque[1]
                ),
            );
            let count = |[covered, rows]: [usize; 2]| json!({ "covered": covered, "rows": rows });
            self.outcome.json["cv_coverage"] = json!({ "thrust": count(thrust), "torque": count(torque) });
        }
        describe_holes(&mut self.outcome, self.job, table, &holes, self.units);
        self.outcome.warn(unit_warnings(&before, &holes.loads, table));
        if with_files {
            let mut models =
                vec![("calibrated".to_owned(), calibrated.predicted.clone()), ("prior".to_owned(), before.to_vec())];
            models.extend(unseen.map(|unseen| ("cross-validated".to_owned(), unseen.to_vec())));
            let predictions = hole_predictions(&self.outcome.title, &holes, models, "");
            let curves = [
                ("calibrated", &Predictor::Simulation(Some(Arc::new(calibrated.material.clone())))),
                ("prior", &Predictor::Simulation(None)),
            ];
            let by_feed = plots::response::over_holes(&self.outcome.title, &curves, &holes, self.units)
                .into_iter()
                .filter(|figure| figure.name != "surfaces");
            self.outcome.figures = predictions.figures(self.units).into_iter().chain(by_feed).collect();
            self.outcome.files.push(summary::accuracy::predictions_csv(table, &predictions));
        }
        Ok(calibrated)
    }

    fn on_cuts(&mut self, table: &Table) -> Result<Calibrated> {
        let no_material = || {
            Error::input("the job has no workpiece.material to start from").fix("name the library's nearest material")
        };
        let (rows, prior, folds) = (
            cuts::read(table)?,
            self.prior(self.job.spec.material.as_ref().ok_or_else(no_material)?)?,
            self.folds(table)?,
        );
        let mut calibrated = calibration::cuts::calibrate(&rows, &prior, &self.settings)?;
        let left_out = folds
            .as_ref()
            .map(|folds| calibration::cuts::cross_validate(&rows, &prior, &self.settings, folds))
            .transpose()?;
        let errors = folds
            .as_ref()
            .zip(left_out)
            .map(|(folds, left_out)| (folds.description.as_str(), calibration::errors(&calibrated.series, &left_out)));
        self.describe(&mut calibrated, errors);
        let feed = table.columns.iter().find(|column| column.role == Role::Other && column.name().starts_with("feed"));
        self.outcome.warn(feed.map(|feed| format!("chip_thickness is read as the uncut thickness; if it is the cut chip's, ignore it and say --column '{}=chip_thickness:mm'", feed.header)));
        let is_bank = calibrated.series.len() > 2;
        summary::columns::add_to(&mut self.outcome, table, |column| {
            matches!(column.role, Role::Wanted(_)) && (is_bank || column.name() != "chip_ratio")
        });
        let variable = |name: &str, dimension: Dimension| Variable::new(name, Some(dimension.base()));
        let measured = calibrated
            .series
            .iter()
            .zip([Dimension::Force, Dimension::Force, Dimension::Ratio])
            .map(|(series, dimension)| (variable(series.name, dimension), series.measured.clone()));
        let predictions = Predictions {
            subject: self.outcome.title.clone(),
            inputs: vec![
                (variable("rake", Dimension::Angle), rows.iter().map(|cut| cut.rake).collect()),
                (
                    variable("chip_thickness", Dimension::Length),
                    rows.iter().map(|cut| cut.conditions.thickness).collect(),
                ),
            ],
            measured: measured.collect(),
            models: vec![("calibrated".to_owned(), calibrated.predicted.clone())],
            note: "In-sample.".to_owned(),
        };
        self.outcome.figures = predictions.figures(self.units);
        self.outcome.files.push(summary::accuracy::predictions_csv(table, &predictions));
        Ok(calibrated)
    }

    fn on_trace(&mut self, path: &Path) -> Result<Calibrated> {
        let (before, channels) = (Simulation::new(self.job, self.units)?, &self.args.channels);
        let prior = self.prior(&*only_material([&before.plan].into_iter())?)?;
        let mut overlay = Overlay::new(&before, recording::reduce(path, channels)?, channels)?;
        let mut calibrated = calibration::trace::calibrate(&before, &mut overlay, &prior, &self.settings)?;
        self.describe(&mut calibrated, None);
        describe_job(&mut self.outcome, self.job, &[], self.units);
        let mut job = self.job.clone();
        job.spec.material = Some(Arc::new(calibrated.material.clone()));
        self.outcome.figures.push(plots::recording::overlay(
            &overlay,
            &[("Prior", &before), ("Calibrated", &Simulation::new(&job, self.units)?)],
            self.units,
        ));
        self.outcome.warn(overlay.warnings);
        Ok(calibrated)
    }
}
