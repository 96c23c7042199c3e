//! Columns that a program holds in memory, as a table or as designs.

use super::job_file::setting;
use super::reader::Reader;
use crate::engine::outputs::Output;
use crate::error::{Error, Place, Result, excerpt, nearest};
use crate::job::keys::Key;
use crate::job::setting::{Address, Setting};
use crate::job::space::{Axis, Listing, Values, Variant};
use crate::numeric::parallel;
use crate::study::sweep::columns::{Columns, Direct};
use crate::table::grid::Grid;
use crate::table::{Role, header};
use crate::toml_tree::{Node, Value};
use crate::units::Unit;
use crate::units::quantity::Quantity;
use crate::warning::Code;
use std::collections::HashMap;

/// The cells of one column.
#[derive(Clone, Copy, Debug)]
pub enum Cells<'a> {
    /// NaN is an empty cell.
    Numbers(&'a [f64]),
    /// As a file would have them.
    Words(&'a [String]),
}

impl Cells<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Words(words) => words.len(),
        }
    }

    fn text(&self, row: usize) -> String {
        match self {
            Self::Words(words) => words[row].clone(),
            Self::Numbers(numbers) if numbers[row].is_nan() => String::new(),
            Self::Numbers(numbers) => {
                // A point before three digits could be taken for a mark of thousands.
                let text = numbers[row].to_string();
                if text.split_once('.').is_some_and(|(_, digits)| digits.len() == 3) { text + "0" } else { text }
            }
        }
    }
}

fn row_count(columns: &[(&str, Cells)]) -> Result<usize> {
    let rows = columns.first().map_or(0, |(_, cells)| cells.len());
    match columns.iter().find(|(_, cells)| cells.len() != rows) {
        Some((header, cells)) => Err(Error::input(format!(
            "the table's columns differ in length: `{}` has {rows} values, and `{}` has {}",
            excerpt(columns[0].0),
            excerpt(header),
            cells.len()
        ))
        .fix("give every column one value for each row")),
        None => Ok(rows),
    }
}

pub fn grid(columns: &[(&str, Cells)]) -> Result<Grid> {
    let (rows, mut grid) = (row_count(columns)?, Grid::default());
    for (column, (header, _)) in columns.iter().enumerate() {
        grid.push("table", 1, column, header)?;
    }
    for row in 0..rows {
        for (column, (_, cells)) in columns.iter().enumerate() {
            grid.push("table", row + 2, column, &cells.text(row))?;
        }
    }
    Ok(grid)
}

/// As CSV.
pub fn text(columns: &[(&str, Cells)]) -> Result<Vec<u8>> {
    let (rows, mut file) = (row_count(columns)?, csv::Writer::from_writer(Vec::new()));
    file.write_record(columns.iter().map(|(header, _)| header)).map_err(Error::failure)?;
    for row in 0..rows {
        file.write_record(columns.iter().map(|(_, cells)| cells.text(row))).map_err(Error::failure)?;
    }
    file.into_inner().map_err(Error::failure)
}

/// The key that a header names, with its unit if it states one. A near miss is an error.
fn key_of(text: &str) -> Result<Option<(Address, Option<&'static Unit>)>> {
    let meaning = header::interpret(text, None, &[])?;
    let is_near =
        || nearest(text, Key::ALL.iter().map(|key| key.info().name)).is_some_and(|(_, likeness)| likeness > 0.75);
    match (meaning.role, Address::parse(text)) {
        (Role::Key(address), _) => Ok(Some((address, meaning.unit))),
        (_, Ok(address)) => Ok(Some((address, None))),
        (Role::Other, _) if text.parse::<Output>().is_ok() => Ok(None),
        (Role::Other, Err(error)) if is_near() => Err(error),
        (Role::Other, _) => header::failed_unit(text, &[]).map_or(Ok(None), |(_, error)| Err(error)),
        _ => Ok(None),
    }
}

fn missing(row: usize) -> Error {
    Error::input(format!("the value at position {row} is missing, or not finite"))
        .fix("give every design a value, or leave the column out")
}

/// The least and the greatest. Four of each are kept, which lets the processor work on them at once.
fn finite_range(numbers: &[f64]) -> Result<[f64; 2]> {
    let (mut lows, mut highs, mut zeros) = ([numbers[0]; 4], [numbers[0]; 4], [0.0; 4]);
    let (fours, rest) = numbers.as_chunks::<4>();
    let last = std::array::from_fn(|lane| *rest.get(lane).unwrap_or(&numbers[0]));
    for four in fours.iter().chain([&last]) {
        for lane in 0..4 {
            lows[lane] = if four[lane] < lows[lane] { four[lane] } else { lows[lane] };
            highs[lane] = if four[lane] > highs[lane] { four[lane] } else { highs[lane] };
            zeros[lane] += 0.0 * four[lane];
        }
    }
    match zeros == [0.0; 4] {
        true => {
            Ok([lows.into_iter().fold(f64::INFINITY, f64::min), highs.into_iter().fold(f64::NEG_INFINITY, f64::max)])
        }
        false => Err(missing(numbers.iter().position(|number| !number.is_finite()).unwrap_or(0))),
    }
}

fn axis<'a>(address: &Address, unit: Option<&'static Unit>, cells: Cells<'a>) -> Result<(Axis, Option<Direct<'a>>)> {
    if let (Address::Number(slot), Cells::Numbers(numbers)) = (address, cells)
        && !slot.key.is_whole_number()
    {
        let unit = unit.unwrap_or(slot.dimension().base());
        let [low, high] = finite_range(numbers)?.map(|end| Quantity::new(end, unit));
        let variants = vec![Variant::Lanes(*slot, slot.accept(low)?.basis)];
        let axis = Axis { address: address.clone(), variants, values: Values::Range([low.value, high.value]) };
        return Ok((axis, Some(Direct { numbers, size: unit.size })));
    }
    let read = |text: &str| match (address, unit) {
        (Address::Number(slot), Some(unit)) if let Ok(number) = text.parse() => {
            slot.accept(Quantity::new(number, unit)).map(|quantity| Setting::Number(*slot, quantity))
        }
        _ => {
            let place = Place::whole("value", text);
            let node = if text.starts_with('{') {
                Node::typed(text, place)?
            } else {
                Node { value: Value::Text(text.to_owned()), place }
            };
            setting(address, &node, &Reader::default()).map_err(Error::unplaced)
        }
    };
    let (mut listing, mut known) = (Listing::new(address), HashMap::<String, Setting>::new());
    for (row, text) in (0..cells.len()).map(|row| (row, cells.text(row))) {
        if text.is_empty() {
            return Err(missing(row));
        }
        if !known.contains_key(&text) {
            known.insert(text.clone(), read(&text).map_err(|error| error.within(format!("position {row}")))?);
        }
        listing.push(Some(known[&text].clone()), &text);
    }
    Ok((listing.finish(), None))
}

/// One design in each row. Unlike a table it has no limit of size and no empty cell, and its numbers are never text.
pub fn designs<'a>(columns: &[(&str, Cells<'a>)]) -> Result<Columns<'a>> {
    let count = row_count(columns)?;
    if count == 0 {
        return Err(
            Error::input("there is no design to evaluate").fix("give a column such as `feed` one or more values")
        );
    }
    let read = parallel::map(columns.len(), |index| {
        let (header, cells) = columns[index];
        let read = key_of(header).and_then(|key| key.map(|(address, unit)| axis(&address, unit, cells)).transpose());
        read.map_err(|error| error.within(format!("column `{}`", excerpt(header))))
    });
    let mut designs = Columns { axes: Vec::new(), direct: Vec::new(), count, warnings: Vec::new() };
    for ((header, _), read) in columns.iter().zip(read) {
        let Some((axis, direct)) = read? else {
            designs
                .warnings
                .push(Code::ColumnNotUsed.warn(format!("column `{}` is no job key, and is not used", excerpt(header))));
            continue;
        };
        designs.axes.push(axis);
        designs.direct.push(direct);
    }
    if designs.axes.is_empty() {
        return Err(Address::parse(columns[0].0).err().unwrap_or_else(|| Error::input("no column is a job key")));
    }
    Ok(designs)
}
