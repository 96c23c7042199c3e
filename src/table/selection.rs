//! Picks and groups a table's rows by what a user typed: `--where` and `--cv`.

use super::{Role, Table};
use crate::error::{Error, Place, Result};
use crate::job::spec::Spec;

use crate::units::Dimension;
use crate::units::display::counted;
use crate::units::number::Reading;
use crate::units::quantity::Quantity;
use crate::warning::Code;
use std::cmp::Ordering;
use std::collections::HashMap;

/// Each sign with the orderings for which it holds. Longer signs come first.
const SIGNS: [(&str, &[Ordering]); 9] = {
    use Ordering::*;
    [
        ("<=", &[Less, Equal]),
        (">=", &[Greater, Equal]),
        ("≤", &[Less, Equal]),
        ("≥", &[Greater, Equal]),
        ("!=", &[Less, Greater]),
        ("==", &[Equal]),
        ("<", &[Less]),
        (">", &[Greater]),
        ("=", &[Equal]),
    ]
};

/// Such as `diameter>=8`.
pub struct Condition<'a> {
    pub name: &'a str,
    pub holds_for: &'static [Ordering],
    pub value: &'a str,
}

impl<'a> Condition<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let split = |(sign, holds_for): (&str, &'static [Ordering])| {
            text.split_once(sign).map(|(name, value)| Self { name: name.trim(), holds_for, value: value.trim() })
        };
        let condition = SIGNS
            .into_iter()
            .find_map(split)
            .filter(|condition| !condition.name.is_empty() && !condition.value.is_empty());
        condition.ok_or_else(|| {
            Error::input("this is no comparison").fix("write a name, one of < <= = != >= > and a value, all in quotes")
        })
    }
}

/// Keeps the rows that meet every condition, and notes how many that left out. `job` gives what a row needs to work
/// out a share or a feed rate, if the table does not.
pub fn filter(table: &mut Table, conditions: &[String], job: Option<&Spec>) -> Result<()> {
    let before = table.len();
    for text in conditions {
        let keep = matching(table, text, job).map_err(|error| error.at(&Place::whole("--where", text)))?;
        table.retain(&keep);
    }
    let described = conditions.join(" and ");
    if table.len() == 0 {
        return Err(Error::input(format!("no row of {} has {described}", table.name))
            .fix("loosen --where; a bare number is in the column's own unit"));
    }
    let kept = format!("{}: {described} keeps {} of {}", table.name, table.len(), counted(before, "row"));
    table.warnings.extend((!conditions.is_empty()).then(|| Code::RowsFiltered.warn(kept)));
    Ok(())
}

fn matching(table: &Table, text: &str, job: Option<&Spec>) -> Result<Vec<bool>> {
    let Condition { name, holds_for, value } = Condition::parse(text)?;
    let column = table.find(name)?;
    let unit = column.unit.unwrap_or(column.role.dimension().unwrap_or(Dimension::Plain).base());
    let bound = Quantity::parse_in(value, unit, Reading::alone);
    let is_equality = holds_for.contains(&Ordering::Less) == holds_for.contains(&Ordering::Greater);
    let is_words = column.role.dimension().is_none()
        && (column.role != Role::Other || bound.is_err() || table.quantities(column).is_err());
    if is_equality && is_words {
        return Ok((0..table.len())
            .map(|row| holds_for.contains(&table.cell(row, column).to_lowercase().cmp(&value.to_lowercase())))
            .collect());
    }
    let (bound, mut factors) = (bound?, HashMap::new());
    let mut absolute = |quantity: Quantity, row: usize| {
        let factors: &Result<Vec<f64>> =
            factors.entry(quantity.basis).or_insert_with(|| table.factors(quantity.basis, job));
        let value = quantity.value * factors.as_ref().map_err(Error::clone)?[row];
        if value.is_finite() { Ok(value) } else { Err(table.lacks_factor(quantity.basis, row, column)) }
    };
    let mut keep = Vec::new();
    for (row, cell) in table.quantities(column)?.into_iter().enumerate() {
        let pair = match cell {
            Some(cell) if cell.basis == bound.basis => Some((cell.value, bound.value)),
            Some(cell) => Some((absolute(cell, row)?, absolute(bound, row)?)),
            None => None,
        };
        let order = |(value, bound): (f64, f64)| {
            if (value - bound).abs() <= 1e-9 * bound.abs() { Ordering::Equal } else { value.total_cmp(&bound) }
        };
        keep.push(pair.is_some_and(|pair| holds_for.contains(&order(pair))));
    }
    Ok(keep)
}

/// What a group is called, and each row's group from 0. `by` is `rows`, or the name of a column.
pub fn groups(table: &Table, by: &str) -> Result<(String, Vec<usize>)> {
    if ["rows", "row"].contains(&by.to_lowercase().as_str()) {
        return Ok(("row".to_owned(), (0..table.len()).collect()));
    }
    let column = table.find(by)?;
    let labels: Vec<String> = match table.quantities(column) {
        Ok(numbers) => numbers
            .iter()
            .map(|number| number.map(|number| format!("{:.8e} {:?}", number.value, number.basis)).unwrap_or_default())
            .collect(),
        Err(_) => (0..table.len()).map(|row| table.cell(row, column).to_lowercase()).collect(),
    };
    let mut groups: HashMap<&str, usize> = HashMap::new();
    let numbered = labels.iter().map(|label| {
        let next = groups.len();
        *groups.entry(label).or_insert(next)
    });
    Ok((column.name(), numbered.collect()))
}
