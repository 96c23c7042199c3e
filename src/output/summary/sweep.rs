//! What a sweep found, in all.

use super::{add_job, columns};
use crate::job::keys::Key;
use crate::job::space::{Axis, Space};
use crate::numeric::order::Arrange;
use crate::numeric::stats::unique;
use crate::output::document::{Outcome, Style, row};
#[cfg(feature = "plots")]
use crate::output::plots;
use crate::study::JobUse;
use crate::study::sweep::Report;
use crate::study::sweep::checks::describe;
use crate::study::sweep::chunk::Chunk;
use crate::study::sweep::tally::ALWAYS_TALLIED;
use crate::study::sweep::trials::Finding;
use crate::table::Role;
use crate::units::display::{UnitSystem, counted, rounded};
use serde_json::{Map, Value, json};

/// Such as `feed 0.05 mm/rev to 0.3 mm/rev (6 values)`.
pub fn describe_axis(axis: &Axis, units: UnitSystem) -> String {
    let show = |share: f64| axis.show(axis.at(share), units);
    let values = match axis.count() {
        Some(count @ ..=6) if count < 5 || axis.unit().is_none() => {
            (0..count).map(|place| show((place as f64 + 0.5) / count as f64)).collect::<Vec<_>>().join(", ")
        }
        Some(count) => format!("{} to {} ({})", show(0.0), show(1.0), counted(count, "value")),
        None => format!("{} to {}", show(0.0), show(1.0)),
    };
    format!("{} {values}", axis.address.name())
}

pub fn add_space(outcome: &mut Outcome, job: &JobUse, space: &Space) {
    if !space.paths().iter().any(|path| path.contains("material")) {
        let spec = &job.job.spec;
        let is_scaled = spec.has(Key::Hardness) || space.paths().iter().any(|path| path.ends_with("hardness"));
        outcome.fact(
            "Material",
            spec.describe_materials() + if is_scaled { "; scaled to the hardness given" } else { "" },
        );
    }
    add_job(outcome, job);
}

/// `is_resumed` is whether the user asked to go on from an earlier run.
pub fn outcome(report: &Report, is_resumed: bool, style: Style) -> Outcome {
    let mut outcome = Outcome::new(format!("{}: sweep", report.job.job.name()));
    let (space, tally) = (&report.space, &report.tally);
    outcome.json = json!({ "designs": tally.designs, "rejected": tally.rejected(), "reasons": tally.reasons });
    add_spreads(&mut outcome, report, style.units);
    add_ranking(&mut outcome, report);
    outcome.fact("Designs", format!("{}, of which {} rejected", tally.designs, tally.rejected()));
    for (reason, count) in &tally.reasons {
        outcome.fact("", format!("{count}: {reason}"));
    }
    let from_table = space.axes[..space.tabled].iter().map(|axis| format!("{} from the table", axis.address.name()));
    let varied = space.axes[space.tabled..].iter().map(|axis| describe_axis(axis, style.units));
    outcome.fact("Varied", from_table.chain(varied).collect::<Vec<_>>().join("; "));
    outcome.json["warning_counts"] = unique(report.findings.iter().map(count_json)).into();
    if report.shard.count > 1 {
        outcome.fact(
            "Shard",
            format!("{} of {}, from {} designs in all", report.shard.number, report.shard.count, report.total),
        );
    }
    if let Some((solved, miss)) = report.interpolated {
        outcome.fact("Body", format!("interpolated between {solved} solved sections; the largest miss on the last ones, before they were added, was {:.1} %", 100.0 * miss));
        outcome.json["body_interpolation"] = json!({ "solved_sections": solved, "largest_miss_percent": 100.0 * miss });
    }
    if is_resumed {
        outcome.fact("Resumed", format!("after {} designs", report.resumed_after));
        outcome.json["resumed_after"] = json!(report.resumed_after);
    }
    report
        .designs
        .iter()
        .for_each(|table| columns::add_to(&mut outcome, table, |column| matches!(column.role, Role::Key(_))));
    add_space(&mut outcome, &report.job, &report.space);
    outcome.warn(report.warnings.iter().cloned());
    #[cfg(feature = "plots")]
    outcome.figures.extend(style.with_files.then(|| plots::sweep::figure(report, style.units)).flatten());
    outcome
}

fn count_json(finding: &Finding) -> Value {
    json!({
        "code": finding.warning.code.name(),
        "designs": finding.designs,
        "checked": finding.checked,
        "is_sample": finding.is_sample,
    })
}

/// Its number and its keys, as in a row of the sweep's table.
fn design_json(report: &Report, number: u64) -> Value {
    let design = Chunk::default().design(&report.space, &report.order, number);
    let mut json = json!({ "design": number + 1 });
    for (axis, value) in report.space.axes.iter().zip(design) {
        json[axis.header()] =
            if axis.unit().is_some() { json!(rounded(value.number, 7)) } else { json!(axis.text(value)) };
    }
    json
}

fn add_spreads(outcome: &mut Outcome, report: &Report, units: UnitSystem) {
    for output in ALWAYS_TALLIED.iter().chain(&report.summarised) {
        let spread = report.tally.spread(*output);
        outcome.json[output.key()] = json!({
            "min": spread.map(|spread| rounded(spread.least, 7)),
            "mean": spread.map(|spread| rounded(spread.mean, 7)),
            "max": spread.map(|spread| rounded(spread.greatest, 7)),
            "min_design": spread.map(|spread| design_json(report, spread.least_design)),
            "max_design": spread.map(|spread| design_json(report, spread.greatest_design)),
        });
    }
    let spreads =
        Vec::from_iter(report.summarised.iter().filter_map(|output| Some((*output, report.tally.spread(*output)?))));
    if spreads.is_empty() {
        return;
    }
    let rows = spreads.iter().map(|(output, spread)| {
        let [least, mean, greatest] =
            [spread.least, spread.mean, spread.greatest].map(|value| units.show(output.dimension(), value));
        let is_level = spread.least == spread.greatest;
        let [least_design, greatest_design] = [spread.least_design, spread.greatest_design]
            .map(|number| if is_level { "–".to_owned() } else { (number + 1).to_string() });
        row![output.info().title, least, mean, greatest, least_design, greatest_design]
    });
    outcome.table(row!["", "Least", "Mean", "Greatest", "Least in design", "Greatest in design"], rows);
    let varying = spreads.iter().filter(|(_, spread)| spread.least < spread.greatest);
    let mut numbers = unique(varying.flat_map(|(_, spread)| [spread.least_design, spread.greatest_design]));
    numbers.arrange_by_key(|number| *number as usize);
    for number in numbers {
        let design = Chunk::default().design(&report.space, &report.order, number);
        outcome.fact(&format!("Design {}", number + 1), describe(&report.space, &design, units));
    }
}

fn add_ranking(outcome: &mut Outcome, report: &Report) {
    let axes = &report.space.axes;
    let shown =
        Vec::from_iter(report.plotted.iter().filter_map(|output| report.indices.iter().find(|(own, _)| own == output)));
    if let Some((_, first)) = shown.first() {
        let mut order: Vec<usize> = (0..axes.len()).collect();
        order.arrange(|a, b| first[*b].total.total_cmp(&first[*a].total));
        let titles = shown.iter().map(|(output, _)| output.info().title.to_owned());
        let row = |axis: usize| {
            let shares = shown.iter().map(|(_, indices)| format!("{:.1} %", 100.0 * indices[axis].total));
            [axes[axis].address.name()].into_iter().chain(shares).collect()
        };
        outcome.table(
            ["Variance, with interactions".to_owned()].into_iter().chain(titles).collect(),
            order.into_iter().map(row),
        );
    }
    for (output, indices) in &report.indices {
        let by_key = axes.iter().zip(indices).map(|(axis, index)| {
            (axis.address.name(), json!({ "first_order": index.first_order, "total": index.total }))
        });
        outcome.json["sobol_indices"][output.name()] = Map::from_iter(by_key).into();
    }
}
