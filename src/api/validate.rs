//! The material library beside its evidence.

use super::shared::{RunOptions, progress_method, report, units_method};
use crate::error::Error;
use crate::output::summary;
use crate::study::validation;

/// Sets the material library beside all the evidence that is shipped, and beside the rival formulas.
///
/// ```
/// let report = drillforce::Validate::new().run()?;
/// assert!(report.to_json().contains("left_out_errors"));
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Validate {
    options: RunOptions,
}

impl Validate {
    /// It needs no input, since the evidence is built in.
    pub fn new() -> Self {
        Self::default()
    }

    units_method!();
    progress_method!();

    /// Fits the library again with each source left out in turn, and judges it on that source.
    pub fn run(&self) -> Result<ValidateReport, Error> {
        ValidateReport::new(validation::validate(&self.options.context())?, &self.options, Vec::new())
    }
}

report! {
    /// The result of [`Validate`]. The errors on each source are in [`ValidateReport::to_json`].
    ValidateReport(validation::Report), |report, style| Ok(summary::validation::outcome(report, style))
}

impl ValidateReport {
    /// The library's constants as the fit gives them now: the text of `configs/materials/fitted.toml`.
    pub fn fitted_toml(&self) -> Result<String, Error> {
        summary::validation::fitted_text(&self.report.refitted)
    }
}
