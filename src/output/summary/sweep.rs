//! What a sweep found, in all.

use crate::output::document::{Outcome, row};
use crate::study::sweep::sensitivity::Index;
use crate::study::sweep::space::{Axis, Space};
use crate::study::sweep::{TALLIED, Tally};
use crate::units::LOAD_NAMES;
use crate::units::display::{UnitSystem, counted, rounded, title};
use serde_json::{Map, json};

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

pub fn add_to(
    outcome: &mut Outcome,
    space: &Space,
    tally: &Tally,
    indices: Option<&[Vec<Index>; 2]>,
    units: UnitSystem,
) {
    outcome.json = json!({ "designs": tally.designs, "rejected": tally.rejected(), "reasons": tally.reasons });
    let mut rows = Vec::new();
    for (index, output) in TALLIED.into_iter().enumerate() {
        let spread = tally.spread(index);
        let [least, mean, greatest] = [0, 1, 2].map(|part| spread.map(|spread| rounded(spread[part], 7)));
        outcome.json[output.key()] = json!({ "min": least, "mean": mean, "max": greatest });
        rows.extend(spread.map(|spread| {
            [title(output.name())]
                .into_iter()
                .chain(spread.map(|value| units.show(output.dimension(), value)))
                .collect()
        }));
    }
    if rows.is_empty() {
        outcome.warn((tally.designs > 0).then(|| "every design is impossible".to_owned()));
    } else {
        outcome.table(row!["", "Least", "Mean", "Greatest"], rows);
    }
    if let Some(indices) = indices {
        let mut order: Vec<usize> = (0..space.axes.len()).collect();
        order.sort_by(|a, b| indices[0][*b].total.total_cmp(&indices[0][*a].total));
        let share = |load: usize, axis: usize| format!("{:.1} %", 100.0 * indices[load][axis].total);
        outcome.table(
            row!["Variance, with interactions", "Thrust", "Torque"],
            order.into_iter().map(|axis| row![space.axes[axis].address.name(), share(0, axis), share(1, axis)]),
        );
        let of_load = |load: usize| {
            Map::from_iter(space.axes.iter().zip(&indices[load]).map(|(axis, index)| {
                (axis.address.name(), json!({ "first_order": index.first_order, "total": index.total }))
            }))
        };
        outcome.json["sobol_indices"] =
            Map::from_iter([0, 1].map(|load| (LOAD_NAMES[load].to_owned(), of_load(load).into()))).into();
    }
    outcome.fact("Designs", format!("{}, of which {} rejected", tally.designs, tally.rejected()));
    for (reason, count) in &tally.reasons {
        outcome.fact("", format!("{count}: {reason}"));
    }
    let from_table = space.axes[..space.tabled].iter().map(|axis| format!("{} from the table", axis.address.name()));
    outcome.fact(
        "Varied",
        from_table
            .chain(space.axes[space.tabled..].iter().map(|axis| describe_axis(axis, units)))
            .collect::<Vec<_>>()
            .join("; "),
    );
}
