//! What the studies have in common.

use crate::error::{Error, Result};
use crate::fitting::search::Tuning;
use crate::numeric::error_record::Errors;
use crate::output::document::Style;
use crate::progress::{Hook, Monitor};
use crate::study::Context;
use crate::warning::{Code, Warning};
use std::ops::RangeInclusive;

pub const POPULATION_RANGE: RangeInclusive<usize> = 4..=20_000;

/// How far a model's values lie from measured ones.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The mean of |predicted − measured| / measured.
    pub mape_percent: f64,
    /// The greatest of the same.
    pub max_ape_percent: f64,
    /// The mean signed deviation; positive where the model is high.
    pub bias_percent: f64,
    /// The rows that were compared.
    pub rows: usize,
}

impl Accuracy {
    pub(super) fn of(errors: &Errors, target: &str) -> Option<Self> {
        errors.get(target).map(|record| Self {
            mape_percent: record.mape_percent,
            max_ape_percent: record.max_ape_percent,
            bias_percent: record.bias_percent,
            rows: record.rows,
        })
    }
}

/// How a study is run and shown, which changes none of its numbers.
#[derive(Clone, Default)]
pub struct RunOptions {
    /// Of the outcome that the report keeps.
    pub style: Style,
    /// Whether no plot will be asked for, which saves working out their curves.
    pub is_never_drawn: bool,
    pub hook: Option<Hook>,
}

impl std::fmt::Debug for RunOptions {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("RunOptions").field("units", &self.style.units).finish_non_exhaustive()
    }
}

impl RunOptions {
    /// Fresh for each run, so that one run's cancellation does not end the next.
    pub fn context(&self) -> Context {
        let monitor = self.hook.clone().map(Monitor::new).unwrap_or_default();
        let with_curves = cfg!(feature = "plots") && !self.is_never_drawn;
        Context { units: self.style.units, with_curves, monitor, ..Context::default() }
    }
}

/// Texts of the form `KEY=VALUE`, and the method or the flag that an error in one should name.
#[derive(Clone, Debug)]
pub struct Assignments {
    pub origin: &'static str,
    pub texts: Vec<String>,
}

impl Assignments {
    pub fn new(origin: &'static str) -> Self {
        Self { origin, texts: Vec::new() }
    }

    pub fn push(&mut self, key: &str, value: impl std::fmt::Display) {
        self.texts.push(format!("{key}={value}"));
    }
}

/// Refuses a value that the command's flag would refuse.
pub fn require(holds: bool, cause: &str, fix: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(cause).fix(fix)) }
}

pub fn is_positive(value: f64) -> bool {
    value.is_finite() && value > 0.0
}

pub fn checked(tuning: Tuning) -> Result<Tuning> {
    let fix = format!("give a number from {} to {}", POPULATION_RANGE.start(), POPULATION_RANGE.end());
    let is_in_range = tuning.population.is_none_or(|size| POPULATION_RANGE.contains(&size));
    require(is_in_range, "the population is out of range", &fix).map(|()| tuning)
}

/// A warning for each option that is given, by the name of its flag, with `why` it is to no purpose.
pub fn without_effect(options: &[(&str, bool)], why: &str) -> Vec<Warning> {
    let given = options.iter().filter(|(_, is_given)| *is_given);
    given.map(|(flag, _)| Code::OptionHasNoEffect.warn(format!("--{flag} has no effect: {why}"))).collect()
}

/// `units`, for a builder with `options`.
macro_rules! units_method {
    () => {
        /// Chooses the units of the warnings and the plots. The report's numbers keep the units in their names.
        pub fn units(mut self, units: $crate::units::display::UnitSystem) -> Self {
            self.options.style.units = units;
            self
        }

        pub(crate) fn run_options(mut self, options: $crate::api::RunOptions) -> Self {
            self.options = options;
            self
        }
    };
}
pub(super) use units_method;

/// `on_progress`, for a builder with `options`.
macro_rules! progress_method {
    () => {
        /// Calls `hook` as the work goes on, from any of its threads. If it gives `Break`, the study ends with an
        /// error that [is cancelled](crate::Error::is_cancelled).
        pub fn on_progress(
            mut self,
            hook: impl Fn($crate::progress::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'static,
        ) -> Self {
            self.options.hook = Some(std::sync::Arc::new(hook));
            self
        }
    };
}
pub(super) use progress_method;

/// The options of the optimiser, for a builder with a `tuning`.
macro_rules! search_methods {
    () => {
        /// Chooses the optimiser.
        pub fn method(mut self, method: $crate::api::Method) -> Self {
            self.tuning.method = Some(method);
            self
        }

        /// Seeds every random choice. The same seed gives the same result on any number of threads.
        pub fn seed(mut self, seed: u64) -> Self {
            self.tuning.seed = seed;
            self
        }

        /// Chooses the operators of the genetic algorithm.
        pub fn operators(mut self, operators: $crate::api::Operators) -> Self {
            self.tuning.operators = operators;
            self
        }

        /// The size of the population or the swarm, from 4 to 20,000. By default it follows the number of unknowns.
        pub fn population(mut self, size: usize) -> Self {
            self.tuning.population = Some(size);
            self
        }

        /// Whether a simplex search follows the genetic algorithm, the swarm or the annealing. By default none does.
        pub fn polish(mut self, is_polished: bool) -> Self {
            self.tuning.polish = is_polished;
            self
        }
    };
}
pub(super) use search_methods;

/// Declares a public report around a study's own, with its warnings, JSON and plots.
macro_rules! report {
    ($(#[doc = $doc:literal])+ $name:ident($inner:ty), $outcome:expr) => {
        $(#[doc = $doc])+
        pub struct $name {
            report: $inner,
            style: $crate::output::document::Style,
            outcome: $crate::output::document::Outcome,
            warnings: Vec<String>,
        }

        impl $name {
            /// `of_options` are the builder's own warnings, which follow the study's.
            fn new(
                report: $inner,
                options: &$crate::api::RunOptions,
                of_options: Vec<$crate::warning::Warning>,
            ) -> $crate::error::Result<Self> {
                let mut outcome = Self::summary(&report, options.style)?;
                outcome.warn(of_options);
                let warnings = outcome.warnings.iter().map(ToString::to_string).collect();
                Ok(Self { report, style: options.style, outcome, warnings })
            }

            fn summary(
                report: &$inner,
                style: $crate::output::document::Style,
            ) -> $crate::error::Result<$crate::output::document::Outcome> {
                $outcome(report, style)
            }

            /// The outcome anew, with or without its plots and tables.
            #[cfg(feature = "plots")]
            fn restyled(&self, with_files: bool) -> $crate::error::Result<$crate::output::document::Outcome> {
                let mut outcome = Self::summary(&self.report, $crate::output::document::Style { with_files, ..self.style })?;
                outcome.warnings.clone_from(&self.outcome.warnings);
                Ok(outcome)
            }

            /// In the style of the builder's options.
            pub(crate) fn into_outcome(self) -> $crate::output::document::Outcome {
                self.outcome
            }

            /// What is doubtful about the inputs or the result, in words.
            pub fn warnings(&self) -> &[String] {
                &self.warnings
            }

            /// The code of each of those warnings, in the same order. A code never changes, though a text may.
            pub fn warning_codes(&self) -> Vec<&'static str> {
                self.outcome.warnings.iter().map(|warning| warning.code.name()).collect()
            }

            /// Every figure of the study, with the keys that the command's `--json` gives them.
            pub fn to_json(&self) -> String {
                self.outcome.whole_json().to_string()
            }

            /// The plots that the command draws.
            #[cfg(feature = "plots")]
            pub fn plots(&self) -> Result<Vec<$crate::api::Plot>, $crate::error::Error> {
                self.restyled(true).map($crate::api::Plot::all)
            }
        }

        #[cfg(feature = "cli")]
        impl $crate::api::binding::Presented for $name {
            fn page(&self, with_files: bool) -> Result<$crate::api::binding::Page, $crate::error::Error> {
                self.restyled(with_files).map($crate::api::binding::Page)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.debug_tuple(stringify!($name)).field(&self.outcome.json).finish()
            }
        }
    };
}
pub(super) use report;
