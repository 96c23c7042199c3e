//! `calibrate` for library users.

use super::shared::{ProgressHook, progress_method, report, require, search_methods};
use super::{Accuracy, Job, Material, Recording, Table};
use crate::error::Error;
use crate::fitting::search::Tuning;
use crate::material::law::LawKind;
use crate::output::summary;
use crate::study::calibration::{self, Data, GrowthFit, Request, SCATTER_RANGE, USUAL_SCATTER};

/// Fits the constants of the job's material to measurements, starting from that material and holding to it where the
/// data say little.
///
/// ```
/// use drillforce::{Calibrate, Job, Table};
///
/// let mut job = Job::from_path("configs/drills/jobber-10mm-c15.toml")?;
/// let holes = Table::from_path("configs/measurements/c15-novi-sad.csv")?;
/// let report = Calibrate::new(&job, &holes).cross_validate("diameter").run()?;
/// assert!(report.cross_validated("thrust").unwrap().mape_percent < 10.0);
/// println!("{:.0} N", job.set_material(&report.material())?.simulate()?.thrust_n());
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibrate {
    job: Job,
    evidence: Evidence,
    law: Option<LawKind>,
    leave_out: Option<String>,
    scatter: f64,
    tuning: Tuning,
    growth: GrowthFit,
    progress_hook: ProgressHook,
}

#[derive(Clone, Debug)]
enum Evidence {
    Table(Table),
    Recording(Recording),
}

impl Calibrate {
    /// On a table of holes or of orthogonal cuts.
    pub fn new(job: &Job, table: &Table) -> Self {
        Self::on(job, Evidence::Table(table.clone()))
    }

    /// On the recorded entry of one hole.
    pub fn recording(job: &Job, recording: &Recording) -> Self {
        Self::on(job, Evidence::Recording(recording.clone()))
    }

    fn on(job: &Job, evidence: Evidence) -> Self {
        Self {
            job: job.clone(),
            evidence,
            law: None,
            leave_out: None,
            scatter: USUAL_SCATTER,
            tuning: Tuning::default(),
            growth: GrowthFit::default(),
            progress_hook: ProgressHook::default(),
        }
    }

    /// Fits another law than the material's own.
    pub fn law(self, law: LawKind) -> Self {
        Self { law: Some(law), ..self }
    }

    /// The scatter of one hole's loads, as a share from 0.001 to 0.5, where the data are too few to say.
    pub fn scatter(self, scatter: f64) -> Self {
        Self { scatter, ..self }
    }

    /// Whether a recording also gives the growth of the loads with depth. By default it does if it clearly shows one.
    pub fn growth(self, is_fitted: bool) -> Self {
        Self { growth: if is_fitted { GrowthFit::Always } else { GrowthFit::Never }, ..self }
    }

    /// Cross-validates by leaving out `"rows"`, or in turn each value of the column of this name.
    pub fn cross_validate(mut self, by: &str) -> Self {
        self.leave_out = Some(by.to_owned());
        self
    }

    search_methods!();
    progress_method!();

    /// Runs the calibration. One on a recording fails if it gives constants that are not physical.
    pub fn run(&self) -> Result<CalibrateReport, Error> {
        require(
            SCATTER_RANGE.contains(&self.scatter),
            "the scatter is out of range",
            "give a share from 0.001 to 0.5",
        )?;
        let data = match &self.evidence {
            Evidence::Recording(recording) => Data::Trace(recording.samples.clone(), recording.channels.clone()),
            Evidence::Table(table) => match table.cuts(&self.job)? {
                Some(cuts) => Data::Cuts(cuts),
                None => Data::Holes(table.holes(Some(&self.job))?),
            },
        };
        let request = Request {
            law: self.law,
            leave_out: self.leave_out.clone(),
            scatter: self.scatter,
            tuning: self.tuning,
            growth: self.growth,
            ..Request::new(self.job.0.job.clone(), data)
        };
        let report = calibration::calibrate(request, &self.progress_hook.context())?;
        report.refusal.clone().map_or_else(|| CalibrateReport::new(report), Err)
    }
}

report! {
    /// The result of [`Calibrate`].
    CalibrateReport(calibration::Report), |report, style| Ok(summary::calibration::outcome(report, style))
}

impl CalibrateReport {
    /// The calibrated material.
    pub fn material(&self) -> Material {
        Material(self.report.calibrated.material.clone().into())
    }

    /// Of a load, such as `"thrust"`, on the rows that it was fitted to.
    pub fn in_sample(&self, load: &str) -> Option<Accuracy> {
        Accuracy::of(&self.report.calibrated.material.calibration.as_ref()?.errors, load)
    }

    /// On the rows that [`Calibrate::cross_validate`] left out in turn.
    pub fn cross_validated(&self, load: &str) -> Option<Accuracy> {
        Accuracy::of(&self.report.calibrated.material.calibration.as_ref()?.cv_errors, load)
    }
}
