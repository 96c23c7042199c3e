//! `drillforce optimize`

use super::Delivery;
use super::options::{Overrides, SearchArgs};
use super::sweep::{Varied, describe_space};
use crate::engine::batch::Output;
use crate::error::{Error, Place, Result, unknown};
use crate::fitting::search::Method;
use crate::input::selection::Condition;
use crate::input::sweep_spec::{self, Stated};
use crate::output::document::Outcome;
use crate::output::{files, job_toml, plots, summary, sweep_table};
use crate::study::optimum::{Goal, Limit, Problem};
use crate::study::simulation::Simulation;
use crate::units::display::slug;
use crate::units::quantity::Quantity;
use std::cmp::Ordering;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Outputs: thrust_n, torque_nm, power_kw, radial_force_n, removal_rate_cm3_min, min_wedge_angle_deg and machine_use.\nThe unit may be left off. The limits of the job's [machine] always hold."
)]
pub struct Args {
    /// A job file; the keys of its [sweep] table are varied too
    job: PathBuf,
    #[command(flatten)]
    varied: Varied,
    /// An output to make small; two objectives give a Pareto front
    #[arg(long, alias = "minimise", value_name = "OUTPUT")]
    minimize: Vec<String>,
    /// An output to make large
    #[arg(long, alias = "maximise", value_name = "OUTPUT")]
    maximize: Vec<String>,
    /// A limit on an output, as in 'thrust_n<=2000' or 'power<=2 hp'; may be repeated
    #[arg(long = "limit", value_name = "LIMIT")]
    limits: Vec<String>,
    /// Save the winner to this job file, as well as to the results folder
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    search: SearchArgs,
}

fn output(name: &str) -> Result<Output> {
    let typed = slug(name).replace("smallest_", "min_");
    let is_named = |output: &Output| {
        [output.name(), &output.key()].iter().any(|known| *known == typed || known.strip_prefix("min_") == Some(&typed))
    };
    let keys = Output::ALL.map(Output::key);
    Output::ALL.into_iter().find(is_named).ok_or_else(|| unknown("output", name, keys.iter().map(String::as_str)))
}

fn limit(text: &str) -> Result<Limit> {
    let Condition { name, holds_for, value } = Condition::parse(text)?;
    let (output, is_upper) = (output(name)?, holds_for.contains(&Ordering::Less));
    if is_upper == holds_for.contains(&Ordering::Greater) {
        return Err(Error::input("a limit is an upper or a lower one").fix("write <= or >="));
    }
    Ok(Limit { output, is_upper, bound: Quantity::parse(value, output.dimension())?.fixed()? })
}

impl Args {
    fn goals(&self) -> Result<Vec<Goal>> {
        let named = self.maximize.iter().map(|name| (name, true)).chain(self.minimize.iter().map(|name| (name, false)));
        let goals: Vec<Goal> = named
            .map(|(name, is_maximised)| Ok(Goal { output: output(name)?, is_maximised }))
            .collect::<Result<_>>()?;
        match goals[..] {
            [_] => Ok(goals),
            [first, second] if first.output != second.output => Ok(goals),
            _ => Err(Error::input("a search takes one objective, or two different ones")
                .fix("give --minimize or --maximize, such as --maximize removal_rate")),
        }
    }

    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let (mut job, goals, units) = (self.overrides.read(&self.job)?, self.goals()?, delivery.units);
        let mut limits: Vec<Limit> = self
            .limits
            .iter()
            .map(|text| limit(text).map_err(|error| error.at(&Place::whole("--limit", text))))
            .collect::<Result<_>>()?;
        let space = sweep_spec::space(&job, None, self.varied.axes(Stated::read(&job)?.axes)?)?;
        if sweep_table::outputs(&space).contains(&Output::MachineUse) {
            limits.push(Limit { output: Output::MachineUse, is_upper: true, bound: 1.0 });
        }
        let search = self.search.search(Method::Ga);
        if search.method == Method::Lsq {
            return Err(Error::input("least squares cannot search under limits").fix("use --method ga, pso or sa"));
        }

        let folder = delivery.folder(job.name(), "optimize", self.save.as_deref())?;

        let problem = Problem { space: &space, goals: &goals, limits: &limits, search };
        let optimum =
            problem.solve().map_err(|fault| job.locate(&fault).within("no design in these ranges is possible"))?;
        let mut outcome = Outcome::new(format!("{}: search", job.name()));
        summary::optimum::add_to(&mut outcome, &problem, &optimum, units);
        describe_space(&mut outcome, &job, &space, units);
        if optimum.chosen.excess > 0.0 {
            delivery.deliver(outcome, None)?;
            return Err(Error::failure(
                "nothing is feasible: no design in these ranges keeps every limit, so none is saved",
            )
            .fix("widen a range, or loosen a limit that the nearest design fails"));
        }
        if let [first, second] = goals[..]
            && optimum.front.len() > 1
        {
            outcome.figures.push(plots::optimum::front(job.name(), &optimum, [first, second], units));
            outcome.files.push(("pareto.csv".to_owned(), summary::optimum::front_csv(&space, &optimum.front)));
        }
        let name =
            format!("{}, optimised", job.name().trim_end_matches(", optimised").chars().take(150).collect::<String>());
        job.spec = space.spec(&optimum.chosen.design)?;
        job.spec.name = Some(name);
        job.marked_assumed.retain(|path| space.axes.iter().all(|axis| axis.address.path() != *path));
        let (winner, text) = (Simulation::new(&job, units)?, job_toml::text(&job.spec, &job.marked_assumed));
        outcome.warn(winner.warnings.iter().map(|warning| format!("in the winning design, {warning}")));
        outcome
            .figures
            .extend([plots::point::figure(&winner, units)].into_iter().chain(plots::machine::figure(&winner, units)));
        if let Some(path) = &self.save {
            files::write(path, &text)?;
            outcome.saved.push(path.clone());
        }
        outcome.files.push(("optimum.toml".to_owned(), text));
        delivery.deliver(outcome, folder)
    }
}
