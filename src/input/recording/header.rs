//! What the first lines of a recording say: where the data start, how they are parted, and what they are.

use super::cells::{Layout, split, value};
use crate::error::{Error, Result};
use crate::input::table::header::{bare_unit, name_and_unit, slug};
use crate::input::text::decode_bytes;
use crate::units::{Dimension, Unit};

const MOST_CHANNELS: usize = 256;
const TIME_NAMES: [&str; 10] =
    ["time", "t", "x_value", "zeit", "temps", "tiempo", "tempo", "timestamp", "messzeit", "seconds"];
const COUNTER_NAMES: [&str; 7] = ["", "index", "sample", "samples", "no", "nr", "row"];

pub struct Header {
    pub format: &'static str,
    pub first_data: usize,
    /// It reads the time first, unless `step` stands in for it.
    pub layout: Layout,
    /// The name and the unit of each.
    pub channels: Vec<(String, String)>,
    /// Seconds in the unit of the time column.
    pub time_unit: f64,
    /// Seconds between rows, for a file with no time column.
    pub step: Option<f64>,
    pub stated_samples: Option<usize>,
    /// Whether the format repeats its header, and may then start its time again.
    pub has_cycles: bool,
    /// The first word of each line above the data.
    openings: Vec<String>,
}

fn opening(line: &[u8]) -> String {
    decode_bytes(line)
        .split(|letter: char| !letter.is_alphabetic())
        .find(|word| !word.is_empty())
        .unwrap_or_default()
        .to_lowercase()
}

fn texts(line: &[u8], separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for cell in split(line, separator).map(|cell| {
        decode_bytes(cell).trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}').to_owned()
    }) {
        match cells.last_mut() {
            // Among spaces, a unit in brackets belongs to the name before it.
            Some(last) if separator == b' ' && cell.starts_with(['[', '(']) && !last.starts_with(['[', '(']) => {
                *last = format!("{last} {cell}")
            }
            _ if separator == b' ' && cell == "#" => {}
            _ => cells.push(cell),
        }
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Which cells are numbers, if the line is data: it starts with a number, and few of its cells are not.
fn numbers(line: &[u8], separator: u8) -> Option<Vec<usize>> {
    let cells: Vec<(usize, &[u8])> = split(line, separator).enumerate().filter(|(_, cell)| !cell.is_empty()).collect();
    let numeric: Vec<usize> =
        cells.iter().filter(|(_, cell)| value(cell, separator != b',').is_some()).map(|(column, _)| *column).collect();
    (numeric.first() == cells.first().map(|(column, _)| column) && 2 * numeric.len() > cells.len()).then_some(numeric)
}

/// The separator and the first line of data. The comma comes late, because it is also a decimal mark.
fn find_data(head: &[Vec<u8>]) -> Option<(u8, usize)> {
    let start = |separator: u8, least: usize| {
        let is_data = |line: &Vec<u8>| numbers(line, separator).is_some_and(|numeric| numeric.len() >= least);
        let starts_run = |first: &usize| {
            is_data(&head[*first])
                && head[*first..]
                    .iter()
                    .filter(|line| line.iter().any(u8::is_ascii_alphanumeric))
                    .take(4)
                    .filter(|line| is_data(line))
                    .count()
                    >= 3
        };
        (0..head.len()).find(starts_run).map(|first| (separator, first))
    };
    [b'\t', b';', b'|', b' ', b','].into_iter().find_map(|separator| start(separator, 2)).or_else(|| start(b'\t', 1))
}

impl Header {
    pub fn find(head: &[Vec<u8>], rate: Option<f64>) -> Result<Self> {
        let no_data = || {
            Error::input("no rows of numbers were found in its first 500 lines")
                .fix("give a text export with a time column and a column for each channel")
        };
        let (separator, first_data) = find_data(head).ok_or_else(no_data)?;
        let above: Vec<Vec<String>> =
            head[..first_data].iter().map(|line| texts(line, separator)).filter(|cells| !cells.is_empty()).collect();
        let data: Vec<&Vec<u8>> = head[first_data..].iter().filter(|line| numbers(line, separator).is_some()).collect();
        let (names, units) = names_and_units(&above);
        let mut numeric = numbers(data[0], separator).unwrap_or_default();
        let is_labview = above.iter().any(|cells| cells[0].contains("End_of_Header"));
        let named = names.len() - usize::from(is_labview && names.last().is_some_and(|name| name == "Comment"));
        let has_extra_cells =
            |line: &&&Vec<u8>| numbers(line, separator).is_some_and(|numeric| numeric.last() >= Some(&named));
        let split_decimals = (separator == b','
            && named > 0
            && 2 * data.iter().filter(has_extra_cells).count() > data.len()
            && !data.iter().any(|line| line.contains(&b'.')))
        .then_some(named);
        if split_decimals.is_some() {
            numeric = (0..named).collect();
        }
        if numeric.len() > MOST_CHANNELS {
            return Err(Error::input(format!("it has more than the limit of {MOST_CHANNELS} channels"))
                .fix("export only the forces and the torque"));
        }
        let label = |column: usize| {
            label(names.get(column).map_or("", String::as_str), units.get(column), column, names.is_empty())
        };
        let is_time = |column: &usize| {
            slug(&label(*column).0)
                .split('_')
                .chain([slug(&label(*column).0).as_str()])
                .any(|word| TIME_NAMES.contains(&word))
                && (*column == numeric[0] || slug(&label(*column).0) != "t")
        };
        let is_counter = |column: &usize| {
            !names.is_empty() && *column == numeric[0] && COUNTER_NAMES.contains(&slug(&label(*column).0).as_str())
        };
        let stated = |key: &str| head[..first_data].iter().find_map(|line| stated_number(&decode_bytes(line), key));
        let step = rate
            .or_else(|| stated("sampling rate"))
            .map(f64::recip)
            .or_else(|| stated("delta"))
            .filter(|step| step.is_normal() && *step > 0.0);
        let is_unnamed_time = |column: &usize| {
            numeric.len() > 1 && !is_counter(column) && Dimension::Time.unit(&label(*column).1).is_ok()
                || names.is_empty() && step.is_none() && numeric.len() > 1
        };
        let time = numeric.iter().copied().find(is_time).or(Some(numeric[0]).filter(is_unnamed_time));
        let channels: Vec<usize> = numeric
            .iter()
            .copied()
            .filter(|column| Some(*column) != time && !is_time(column) && !is_counter(column))
            .collect();
        if channels.is_empty() || time > Some(channels[0]) {
            return Err(Error::input("it has no channel to the right of its time column")
                .fix("put the time first, and then the forces"));
        }
        if time.is_none() && step.is_none() {
            return Err(Error::input("it has no time column and states no sampling rate")
                .fix("name the time column `time`, or give --rate"));
        }
        let time_unit = time
            .map(|time| label(time).1)
            .filter(|unit| !unit.is_empty() && !unit.contains(':'))
            .map(|unit| Dimension::Time.unit(&unit))
            .transpose()?;
        let is_comma = |line: &&Vec<u8>| {
            split(line, separator)
                .any(|cell| cell.iter().rposition(|byte| *byte == b',') > cell.iter().rposition(|byte| *byte == b'.'))
        };
        let has_point = data.iter().any(|line| split(line, separator).next().is_some_and(|cell| cell.contains(&b'.')));
        let is_dynoware = above
            .iter()
            .any(|cells| ["dynoware", "cycle no"].iter().any(|start| cells[0].to_lowercase().starts_with(start)));
        let format = match above.first() {
            _ if is_labview => "LabVIEW",
            _ if is_dynoware => "DynoWare",
            Some(cells) if cells[0].starts_with("DASYLab") => "DASYLab",
            _ => "table",
        };
        let width = if names.is_empty() || separator != b',' {
            usize::MAX
        } else {
            names.len().max(numeric[numeric.len() - 1] + 1)
        };
        Ok(Self {
            format,
            first_data,
            layout: Layout {
                separator,
                columns: time.into_iter().chain(channels.clone()).collect(),
                has_decimal_comma: !has_point && data.iter().any(is_comma),
                split_decimals,
                width,
            },
            channels: channels.into_iter().map(label).collect(),
            time_unit: time_unit.map_or(1.0, |unit| unit.size),
            step: step.filter(|_| time.is_none()),
            stated_samples: stated("samples per channel").map(|count| count as usize).filter(|count| *count > 0),
            has_cycles: is_labview || is_dynoware,
            openings: head[..first_data].iter().map(|line| opening(line)).collect(),
        })
    }

    /// Whether a line of text among the data is one of the header's again.
    pub fn repeats(&self, line: &[u8]) -> bool {
        self.openings.contains(&opening(line))
    }
}

/// The first number on a line that starts with `key`, as in `Sampling rate [Hz]:,10000` or `Delta: 0,001 sec`.
fn stated_number(line: &str, key: &str) -> Option<f64> {
    let line = line.trim_start_matches(['"', '#', ' ']).to_lowercase();
    let rest = line.strip_prefix(key)?.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let number =
        rest.split(|letter: char| !letter.is_ascii_digit() && !".,e-+".contains(letter)).next()?.trim_end_matches(',');
    let first = if number.contains('.') { number.split(',').next()? } else { number };
    value(first.as_bytes(), true).map(|number| if line.contains("khz") { 1e3 * number } else { number })
}

/// The row of names, and the units from a row of their own.
fn names_and_units(above: &[Vec<String>]) -> (Vec<String>, Vec<String>) {
    let is_unit = |cell: &&String| {
        bare_unit(cell).is_empty() || Unit::named(cell).is_some() || crate::signal::is_voltage(bare_unit(cell))
    };
    let is_units = |cells: &Vec<String>| 2 * cells.iter().filter(is_unit).count() > cells.len();
    let declared =
        above.iter().rfind(|cells| cells[0] == "Y_Unit_Label").map(|cells| [&[String::new()], &cells[1..]].concat());
    match above {
        [.., names, units] if is_units(units) && declared.is_none() => (names.clone(), units.clone()),
        [.., names] => (names.clone(), declared.unwrap_or_default()),
        [] => Default::default(),
    }
}

/// A column's name and unit, from `voltage [V]`, `thrust_n`, or a name with its unit below it.
fn label(header: &str, unit_below: Option<&String>, column: usize, is_unnamed: bool) -> (String, String) {
    let header = header.trim_start_matches(['#', ' ']);
    let (name, unit) = name_and_unit(header);
    let unit = unit.or(unit_below.map(|unit| bare_unit(unit)).filter(|unit| !unit.is_empty()));
    let suffix = || {
        name.match_indices(['_', ' ']).map(|(at, _)| &name[at + 1..]).find_map(|end| {
            Unit::named(end).map(|unit| unit.symbol).or(Some(end).filter(|end| crate::signal::is_voltage(end)))
        })
    };
    (
        if is_unnamed || name.is_empty() && column > 0 { format!("column {}", column + 1) } else { name.to_owned() },
        unit.or_else(suffix).unwrap_or_default().to_owned(),
    )
}
