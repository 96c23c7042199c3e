//! The best design, and what holds it there.

use super::fit::{describe_stop, search_json};
use super::sweep::{add_space, describe_axis};
use crate::engine::outputs::{Output, Shown};
use crate::job::space::Space;
use crate::output::csv::Csv;
use crate::output::document::{Outcome, Style, row};
use crate::output::{job_toml, plots};
use crate::study::optimum::{Candidate, Limit, Report};
use crate::units::display::{UnitSystem, counted, rounded, title};
use serde_json::{Map, Value, json};

pub fn outcome(report: &Report, Style { units, with_files }: Style) -> Outcome {
    let (name, optimum) = (report.job.job.name(), &report.optimum);
    let mut outcome = Outcome::new(format!("{name}: search"));
    add_to(&mut outcome, report, units);
    add_space(&mut outcome, &report.job, &report.space);
    outcome.warn(report.warnings.iter().cloned());
    if let Some((job, winner)) = report.winner.as_ref().filter(|_| with_files) {
        if let [first, second] = report.goals[..]
            && optimum.front.len() > 1
        {
            outcome.figures.push(plots::optimum::front(name, optimum, [first, second], units));
            outcome.files.push(("pareto.csv".to_owned(), front_csv(&report.space, &optimum.front)));
        }
        outcome
            .figures
            .extend([plots::point::figure(winner, units)].into_iter().chain(plots::machine::figure(winner, units)));
        outcome.files.push(("optimum.toml".to_owned(), job_toml::text(job)));
    }
    outcome
}

fn outputs(space: &Space) -> Vec<Output> {
    Output::shown(Shown::Column, space.has_machine())
}

fn describe_limit(limit: &Limit, units: UnitSystem) -> String {
    format!(
        "{} {} {}",
        limit.output.name(),
        if limit.is_upper { "≤" } else { "≥" },
        units.show(limit.output.dimension(), limit.bound)
    )
}

fn candidate_json(space: &Space, candidate: &Candidate) -> Value {
    let keys = space.axes.iter().zip(&candidate.design).map(|(axis, value)| {
        (axis.header(), if axis.unit().is_some() { json!(rounded(value.number, 12)) } else { json!(axis.text(*value)) })
    });
    Map::from_iter(
        keys.chain(outputs(space).into_iter().map(|output| (output.key(), json!(candidate.outputs[output])))),
    )
    .into()
}

fn add_to(outcome: &mut Outcome, report: &Report, units: UnitSystem) {
    let (space, optimum, chosen) = (&report.space, &report.optimum, &report.optimum.chosen);
    let is_feasible = chosen.excess == 0.0;
    outcome.heading(match () {
        _ if !is_feasible => "No design in these ranges is feasible. The nearest is:".to_owned(),
        _ if optimum.front.len() == 1 => "The two objectives do not conflict here. The best on both is:".to_owned(),
        _ if optimum.front.is_empty() => "The best design found:".to_owned(),
        _ => format!("The knee of a Pareto front of {}:", counted(optimum.front.len(), "design")),
    });
    let keys = space.axes.iter().enumerate().map(|(index, axis)| {
        row![
            title(&axis.address.name()),
            axis.show(chosen.design[index], units),
            chosen.bound_on(space, index).map_or(String::new(), |end| format!("at its {end} bound"))
        ]
    });
    let results = outputs(space).into_iter().filter(|output| chosen.outputs[*output] != 0.0).map(|output| {
        let goals = report
            .goals
            .iter()
            .filter(|goal| goal.output == output)
            .map(|goal| if goal.is_maximised { "maximised" } else { "minimised" }.to_owned());
        let limits = report.limits.iter().filter(|limit| limit.output == output).map(|limit| {
            match describe_limit(limit, units) {
                text if limit.excess(&chosen.outputs) > 0.0 => format!("fails {text}"),
                text if limit.binds(&chosen.outputs) => format!("rests on {text}"),
                text => format!("within {text}"),
            }
        });
        row![
            title(output.name()),
            units.show(output.dimension(), chosen.outputs[output]),
            goals.chain(limits).collect::<Vec<_>>().join("; ")
        ]
    });
    outcome.table(row!["", "Value", ""], keys.chain(results));
    outcome.fact("Varied", space.axes.iter().map(|axis| describe_axis(axis, units)).collect::<Vec<_>>().join("; "));
    outcome.fact(
        "Method",
        format!("{}, seed {}, {}", report.method.description(), report.seed, describe_stop(&optimum.search)),
    );
    let limits = |is_named: &dyn Fn(&Limit) -> bool| {
        report.limits.iter().filter(|limit| is_named(limit)).map(|limit| json!({ "output": limit.output.key(), if limit.is_upper { "at_most" } else { "at_least" }: limit.bound })).collect::<Value>()
    };
    let bounds = (0..space.axes.len()).filter_map(|axis| {
        Some(json!({ "key": space.axes[axis].address.path(), "bound": chosen.bound_on(space, axis)? }))
    });
    outcome.json = json!({
        "feasible": is_feasible,
        if is_feasible { "best" } else { "nearest" }: candidate_json(space, chosen),
        "active_limits": limits(&|limit| limit.binds(&chosen.outputs)),
        "failed_limits": limits(&|limit| limit.excess(&chosen.outputs) > 0.0),
        "active_bounds": Value::from_iter(bounds),
        "front": Value::from_iter(optimum.front.iter().map(|candidate| candidate_json(space, candidate))),
        "search": search_json(&optimum.search),
    });
}

fn front_csv(space: &Space, front: &[Candidate]) -> String {
    let mut csv = Csv::with_header(
        space.axes.iter().map(|axis| axis.header()).chain(outputs(space).into_iter().map(|output| output.key())),
    );
    for candidate in front {
        space.axes.iter().zip(&candidate.design).for_each(|(axis, value)| csv.axis_value(axis, *value));
        csv.numbers(outputs(space).into_iter().map(|output| candidate.outputs[output]));
        csv.end_row();
    }
    csv.finish()
}
