//! `optimize` for library users.

use super::shared::{ProgressHook, progress_method, report, require, search_methods};
use super::{Job, Simulation};
use crate::engine::outputs::Output;
use crate::error::Error;
use crate::fitting::search::Tuning;
use crate::input::job_file::JobFile;
use crate::input::reader::Reader;
use crate::input::sweep_spec::Stated;
use crate::output::summary;
use crate::study::optimum::{self, Goal, Limit, Request};

/// Finds the best design under limits, or the Pareto front of two objectives.
///
/// The job's machine is always a limit, and a design whose flank rubs is never feasible.
///
/// ```
/// use drillforce::{Job, Optimize, Output};
///
/// let job = Job::from_path("configs/drills/jobber-10mm-c15.toml")?;
/// let search = Optimize::new(&job).vary("feed", "0.05..0.4").minimize(Output::CuttingTime);
/// let winner = search.at_most(Output::Thrust, 2000.0).run()?.winner().expect("a light feed is feasible");
/// assert!((1990.0..=2000.0).contains(&winner.simulate()?.output(Output::PeakThrust)));
/// # Ok::<(), drillforce::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Optimize {
    job: Job,
    varied: Vec<String>,
    goals: Vec<Goal>,
    pub(super) limits: Vec<Limit>,
    tuning: Tuning,
    progress_hook: ProgressHook,
}

impl Optimize {
    /// The job gives every key that is not varied. The keys of its `[sweep]` table are varied.
    pub fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            varied: Vec::new(),
            goals: Vec::new(),
            limits: Vec::new(),
            tuning: Tuning::default(),
            progress_hook: ProgressHook::default(),
        }
    }

    /// Varies a key as `--vary` does: over `"a,b,c"`, `"from:to:step"` or the range `"from..to"`.
    pub fn vary(mut self, key: &str, values: &str) -> Self {
        self.varied.push(format!("{key}={values}"));
        self
    }

    /// Adds an objective to make small.
    pub fn minimize(mut self, output: Output) -> Self {
        self.goals.push(Goal { output, is_maximised: false });
        self
    }

    /// Adds an objective to make large.
    pub fn maximize(mut self, output: Output) -> Self {
        self.goals.push(Goal { output, is_maximised: true });
        self
    }

    /// Adds an upper limit, in the output's unit. On a load it holds at the peak of the hole.
    pub fn at_most(mut self, output: Output, bound: f64) -> Self {
        self.limits.push(Limit { output, is_upper: true, bound });
        self
    }

    /// Adds a lower limit, in the output's unit.
    pub fn at_least(mut self, output: Output, bound: f64) -> Self {
        self.limits.push(Limit { output, is_upper: false, bound });
        self
    }

    search_methods!();
    progress_method!();

    /// Runs the search. That no design is feasible is no error: the report then has no winner.
    pub fn run(&self) -> Result<OptimizeReport, Error> {
        require(
            self.limits.iter().all(|limit| limit.bound.is_finite()),
            "a limit is not a finite number",
            "give a number, or leave the limit out",
        )?;
        let mut stated = Stated::read(&self.job.0)?;
        stated.vary("Optimize::vary", &self.varied, &Reader::default())?;
        let request = Request {
            job: self.job.0.job.clone(),
            axes: stated.ranges()?,
            goals: self.goals.clone(),
            limits: self.limits.clone(),
            tuning: self.tuning,
        };
        OptimizeReport::new(optimum::optimize(request, &self.progress_hook.context())?)
    }
}

report! {
    /// The result of [`Optimize`].
    OptimizeReport(optimum::Report), |report, style| Ok(summary::optimum::outcome(report, style))
}

fn public(job: crate::job::Job) -> Job {
    Job(JobFile { job, reader: Reader::default(), sweep: None })
}

impl OptimizeReport {
    /// The best design, or the knee of a front. `None` if no design keeps every limit.
    pub fn winner(&self) -> Option<Job> {
        self.report.winner().map(|(job, _)| public(job.clone()))
    }

    /// The run of the job as it was given, if that can be run.
    pub fn start(&self) -> Option<Simulation> {
        self.report.start.clone().map(Simulation)
    }

    /// The designs of the Pareto front; empty for one objective.
    pub fn front(&self) -> Result<Vec<Job>, Error> {
        let optimum::Report { job, space, optimum, .. } = &self.report;
        optimum.front.iter().map(|candidate| optimum::as_job(&job.job, space, candidate).map(public)).collect()
    }

    /// The names of the machine's limits that hold the best design back.
    pub fn machine_limits(&self) -> Vec<&str> {
        self.report.machine_limits()
    }
}
