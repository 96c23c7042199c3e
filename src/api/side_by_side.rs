//! A few designs in one table.

use super::shared::{RunOptions, report, require, units_method};
use super::{Job, Simulation};
use crate::error::Error;
use crate::output::document::{Outcome, Style};
use crate::output::summary;

/// Sets two to eight designs side by side, as `drillforce run` does with several jobs. It needs the `plots` feature.
///
/// ```
/// use drillforce::{Job, SideBySide};
///
/// let plain = Job::from_path("configs/drills/jobber-10mm-c15.toml")?;
/// let mut split = plain.clone();
/// split.set("chisel_length", "3%")?;
/// let report = SideBySide::new().design("plain", &plain).design("split", &split).run()?;
/// let thrusts: Vec<f64> = report.simulations().map(|(_, hole)| hole.thrust_n()).collect();
/// assert!(thrusts[1] < thrusts[0]);
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SideBySide {
    designs: Vec<(String, Job)>,
    options: RunOptions,
}

impl SideBySide {
    /// As many as the plots can tell apart.
    pub(crate) const MOST_DESIGNS: usize = 8;

    /// Has no design yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a design under a short label. The others are set against the first.
    pub fn design(mut self, label: &str, job: &Job) -> Self {
        self.designs.push((label.to_owned(), job.clone()));
        self
    }

    units_method!();

    /// Simulates each design.
    pub fn run(&self) -> Result<SideBySideReport, Error> {
        require(
            (2..=Self::MOST_DESIGNS).contains(&self.designs.len()),
            &format!("2 to {} designs can be set side by side, and not {}", Self::MOST_DESIGNS, self.designs.len()),
            "simulate a single design by itself, and sweep over many",
        )?;
        let simulate = |(label, job): &(String, Job)| Ok((label.clone(), job.simulate_in(self.options.style.units)?));
        let simulations = self.designs.iter().map(simulate).collect::<Result<_, Error>>()?;
        SideBySideReport::new(Labelled(simulations), &self.options, Vec::new())
    }
}

struct Labelled(Vec<(String, Simulation)>);

fn outcome(Labelled(simulations): &Labelled, style: Style) -> Result<Outcome, Error> {
    let labelled = Vec::from_iter(simulations.iter().map(|(label, simulation)| (label.clone(), &simulation.hole)));
    Ok(summary::designs::outcome(&labelled, style.units))
}

report! {
    /// The result of [`SideBySide`].
    SideBySideReport(Labelled), outcome
}

impl SideBySideReport {
    /// Each design's label and its hole, in the order in which they were added.
    pub fn simulations(&self) -> impl Iterator<Item = (&str, &Simulation)> {
        self.report.0.iter().map(|(label, simulation)| (label.as_str(), simulation))
    }
}
