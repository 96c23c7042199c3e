//! What the studies have in common.

use crate::error::{Error, Result};
use crate::numeric::error_record::Errors;
use crate::output::document::Style;
use crate::progress::{Hook, Monitor};
use crate::study::Context;
use crate::units::display::UnitSystem;

pub const PLAIN: Style = Style { units: UnitSystem::Metric, with_files: false };
#[cfg(feature = "plots")]
pub const DRAWN: Style = Style { with_files: true, ..PLAIN };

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

/// A caller's progress hook, if any.
#[derive(Clone, Default)]
pub struct ProgressHook(pub Option<Hook>);

impl std::fmt::Debug for ProgressHook {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.is_some().fmt(formatter)
    }
}

impl ProgressHook {
    /// Fresh for each run, so that one run's cancellation does not end the next.
    pub fn context(&self) -> Context {
        let monitor = self.0.clone().map(Monitor::new).unwrap_or_default();
        Context { units: PLAIN.units, with_curves: cfg!(feature = "plots"), monitor }
    }
}

/// Refuses a value that the command's flag would refuse.
pub fn require(holds: bool, cause: &str, fix: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(cause).fix(fix)) }
}

/// `on_progress`, for a builder with a `progress_hook`.
macro_rules! progress_method {
    () => {
        /// Calls `hook` as the work goes on, from any of its threads. If it gives `Break`, the study ends with an
        /// error that [is cancelled](crate::Error::is_cancelled).
        pub fn on_progress(
            mut self,
            hook: impl Fn($crate::progress::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'static,
        ) -> Self {
            self.progress_hook.0 = Some(std::sync::Arc::new(hook));
            self
        }
    };
}
pub(super) use progress_method;

/// `method` and `seed`, for a builder with a `tuning`.
macro_rules! search_methods {
    () => {
        /// Chooses the optimiser.
        pub fn method(mut self, method: $crate::fitting::search::Method) -> Self {
            self.tuning.method = Some(method);
            self
        }

        /// Seeds every random choice. The same seed gives the same result on any number of threads.
        pub fn seed(mut self, seed: u64) -> Self {
            self.tuning.seed = seed;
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
            outcome: $crate::output::document::Outcome,
            warnings: Vec<String>,
        }

        impl $name {
            fn new(report: $inner) -> $crate::error::Result<Self> {
                let outcome = Self::outcome(&report, $crate::api::shared::PLAIN)?;
                Ok(Self { warnings: outcome.warnings.iter().map(ToString::to_string).collect(), outcome, report })
            }

            fn outcome(
                report: &$inner,
                style: $crate::output::document::Style,
            ) -> $crate::error::Result<$crate::output::document::Outcome> {
                $outcome(report, style)
            }

            /// What is doubtful about the inputs or the result, in words.
            pub fn warnings(&self) -> &[String] {
                &self.warnings
            }

            /// Every figure of the study, with the keys that the command's `--json` gives them.
            pub fn to_json(&self) -> String {
                self.outcome.whole_json().to_string()
            }

            /// The plots that the command draws.
            #[cfg(feature = "plots")]
            pub fn plots(&self) -> Result<Vec<$crate::api::Plot>, $crate::error::Error> {
                Self::outcome(&self.report, $crate::api::shared::DRAWN).map($crate::api::Plot::all)
            }
        }

        #[cfg(feature = "cli")]
        impl $crate::api::binding::Presented for $name {
            fn page(&self, with_files: bool) -> Result<$crate::api::binding::Page, $crate::error::Error> {
                let style = $crate::output::document::Style { with_files, ..$crate::api::shared::PLAIN };
                Self::outcome(&self.report, style).map($crate::api::binding::Page)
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
