//! How a table's columns were read.

use crate::output::document::{Block, Outcome};
use crate::table::{Column, Role, Table};
use crate::units::Basis;
use crate::units::Load;
use crate::units::display::{counted, labelled};
use crate::warning::Code;
use serde_json::{Value, json};

const MOST_QUOTED_ROWS: usize = 100;

/// Says what each column that `is_used` was taken for, and names the others. Call it once the JSON is an object.
pub fn add_to(outcome: &mut Outcome, table: &Table, is_used: impl Fn(&Column) -> bool) {
    let unit = |column: &Column| {
        column.unit.or(column.role.dimension().map(|dimension| dimension.base())).map_or("", |unit| unit.symbol)
    };
    // A feed rate or a feed for each tooth is worked out with another column.
    let has_basis = |basis: Basis| {
        table.columns.iter().any(|column| is_used(column) && column.unit.is_some_and(|unit| unit.basis == basis))
    };
    let helpers = [(Basis::PerMinute, "spindle_speed"), (Basis::PerTooth, "flutes")];
    let is_used = |column: &Column| {
        is_used(column) || helpers.iter().any(|(basis, name)| column.name() == *name && has_basis(*basis))
    };
    let (used, ignored): (Vec<&Column>, Vec<&Column>) =
        table.columns.iter().partition(|column| column.role != Role::Ignored && is_used(column));
    let reading = |column: &&Column| {
        let note = if column.unit.is_none() && !unit(column).is_empty() {
            format!("{}, assumed", unit(column))
        } else {
            unit(column).to_owned()
        };
        format!("`{}` as {}", column.header, labelled(&column.name(), &note))
    };
    outcome.fact("Table", format!("{}, {}", table.name, counted(table.len(), "row")));
    outcome.fact("Columns", used.iter().map(reading).collect::<Vec<_>>().join("; "));
    if !ignored.is_empty() {
        outcome.fact(
            "Ignored",
            ignored.iter().take(40).map(|column| format!("`{}`", column.header)).collect::<Vec<_>>().join(", "),
        );
    }
    let describe = |column: &Column| match used.iter().any(|used| std::ptr::eq(*used, column)) {
        true => json!({ "header": column.header, "read_as": column.name(), "unit": unit(column) }),
        false => json!({ "header": column.header, "read_as": null, "unit": null }),
    };
    outcome.json["columns"] = table.columns.iter().map(describe).collect::<Value>();
    let bare_torque = used.iter().find(|column| column.role == Role::Load(Load::Torque) && column.unit.is_none());
    outcome.warn(bare_torque.map(|column| {
        Code::UnitAssumed.warn(format!("{}: column `{}` has no unit, so it is read as N·m", table.name, column.header))
    }));
    outcome.warn(table.warnings.iter().cloned().chain(table.misspellings()).chain(table.overlooked(&is_used)));

    let cells = |row: usize| used.iter().map(|column| table.cell(row, column).to_owned()).collect();
    let rows = [used.iter().map(|column| column.header.clone()).collect()]
        .into_iter()
        .chain((0..table.len().min(MOST_QUOTED_ROWS)).map(cells));
    let part =
        if table.len() > MOST_QUOTED_ROWS { format!(", its first {MOST_QUOTED_ROWS} rows") } else { String::new() };
    outcome.inputs.extend([Block::Heading(format!("{}{part}", table.name)), Block::Table(rows.collect())]);
}

/// Whether a column is a job key, a load, or the recording that stands in for one.
pub fn is_of_hole(column: &Column) -> bool {
    column.role != Role::Other || column.name() == "hole"
}
