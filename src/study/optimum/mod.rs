//! The best design under limits, or the Pareto front of two objectives.

mod problem;

pub use problem::{Candidate, Goal, Limit, Optimum};

use super::simulation::{Simulation, simulate};
use super::sweep::designs::space;
use super::{Context, JobUse};
use crate::engine::outputs::Output;
use crate::error::{Error, Result};
use crate::fitting::search::{Method, Tuning};
use crate::job::Job;
use crate::job::space::{Axis, Space};
use problem::Problem;

#[derive(Clone)]
pub struct Request {
    pub job: Job,
    pub axes: Vec<Axis>,
    /// One, or two for a Pareto front.
    pub goals: Vec<Goal>,
    pub limits: Vec<Limit>,
    pub tuning: Tuning,
}

pub struct Report {
    pub job: JobUse,
    pub space: Space,
    pub goals: Vec<Goal>,
    /// The request's, and those that always hold.
    pub limits: Vec<Limit>,
    pub method: Method,
    pub seed: u64,
    pub optimum: Optimum,
    /// The chosen design as a job, with its run. `None` if it breaks a limit.
    pub winner: Option<(Job, Simulation)>,
    pub warnings: Vec<String>,
}

pub fn optimize(request: Request, context: &Context) -> Result<Report> {
    let Request { job, axes, goals, mut limits, tuning } = request;
    if !matches!(goals[..], [_] | [_, _]) || goals.get(1).is_some_and(|second| second.output == goals[0].output) {
        return Err(Error::input("a search takes one objective, or two different ones")
            .fix("give --minimize or --maximize, such as --maximize removal_rate"));
    }
    let (space, search) = (space(&job, None, axes)?, tuning.search(Method::Ga, &context.watch));
    if search.method == Method::Lsq {
        return Err(Error::input("least squares cannot search under limits").fix("use --method ga, pso or sa"));
    }
    if space.has_machine() {
        limits.push(Limit { output: Output::MachineUse, is_upper: true, bound: 1.0 });
    }
    let found = Problem { space: &space, goals: &goals, limits: &limits, search: search.clone() }.solve();
    context.watch.check()?;
    let optimum = found.map_err(|fault| job.locate(&fault).within("no design in these ranges is possible"))?;
    let winner = (optimum.chosen.excess == 0.0).then(|| winner(&job, &space, &optimum.chosen, context)).transpose()?;
    let doubts = winner.iter().flat_map(|(_, simulation)| &simulation.warnings);
    let warnings = doubts.map(|warning| format!("in the winning design, {warning}")).collect();
    Ok(Report {
        job: JobUse::new(&job, &space.paths(), context.units),
        space,
        goals,
        limits,
        method: search.method,
        seed: search.seed,
        optimum,
        winner,
        warnings,
    })
}

fn winner(start: &Job, space: &Space, chosen: &Candidate, context: &Context) -> Result<(Job, Simulation)> {
    let (mut job, varied) = (start.clone(), space.paths());
    let stem: String = start.name().trim_end_matches(", optimised").chars().take(150).collect();
    job.spec = space.spec(&chosen.design)?;
    job.spec.name = Some(format!("{stem}, optimised"));
    job.marked_assumed.retain(|path| !varied.contains(path));
    let simulation = simulate(&job, context.units)?;
    Ok((job, simulation))
}
