//! What the first lines of a recording say: where the data start, how they are parted, and what they are.

use super::cells::{Layout, split, value};
use crate::error::{Error, Result};
use crate::input::encoding::decode_bytes;
use crate::numeric::order::Arrange;
use crate::signal::is_voltage;
use crate::table::header::{bare_unit, is_unit_of, name_and_unit};
use crate::units::display::slug;
use crate::units::{Dimension, Unit};

const MOST_CHANNELS: usize = 256;
const TIME_NAMES: [&str; 10] =
    ["time", "t", "x_value", "zeit", "temps", "tiempo", "tempo", "timestamp", "messzeit", "seconds"];
const COUNTER_NAMES: [&str; 7] = ["", "index", "sample", "samples", "no", "nr", "row"];

#[derive(Clone, Copy)]
pub enum Clock {
    /// The time's place among the numbers of a row, and the seconds in its unit.
    Column { place: usize, seconds: f64 },
    /// Seconds between rows, for a file with no time column.
    Step(f64),
}

pub struct Header {
    pub format: &'static str,
    pub first_data: usize,
    pub layout: Layout,
    /// The name and the unit of each.
    pub channels: Vec<(String, String)>,
    pub clock: Clock,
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
            Some(last) if separator == b' ' && is_unit_of(last, &cell) => *last = format!("{last} {cell}"),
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
        let is_data = |line: &&Vec<u8>| {
            numbers(line, separator).is_some_and(|numeric| numeric.len() >= least)
                && !(separator == b' ' && line.windows(2).any(|pair| pair == b", "))
        };
        let filled = |first: usize| head[first..].iter().filter(|line| line.iter().any(u8::is_ascii_alphanumeric));
        let run = (0..head.len())
            .find(|first| is_data(&&head[*first]) && filled(*first).take(4).filter(is_data).count() >= 3)?;
        // Faulty lines just above the first good run are data too, and must be reported.
        let has_number = |line: &&Vec<u8>| {
            split(line, separator).find(|cell| !cell.is_empty()).is_some_and(|cell| value(cell, true).is_some())
        };
        Some((separator, run - head[..run].iter().rev().take_while(has_number).count()))
    };
    [b'\t', b';', b'|', b' ', b','].into_iter().find_map(|separator| start(separator, 2)).or_else(|| start(b'\t', 1))
}

/// The columns that hold numbers, each with its name and unit.
struct Columns {
    numeric: Vec<usize>,
    names: Vec<String>,
    units: Vec<String>,
}

impl Columns {
    /// From `voltage [V]`, from `thrust_n`, or from a name with its unit below it.
    fn label(&self, column: usize) -> (String, String) {
        let (name, unit) = name_and_unit(self.names.get(column).map_or("", |name| name.trim_start_matches(['#', ' '])));
        let unit = unit.or(self.units.get(column).map(|unit| bare_unit(unit)).filter(|unit| !unit.is_empty()));
        let as_unit = |end| Unit::named(end).map(|unit| unit.symbol).or(Some(end).filter(|end| is_voltage(end)));
        let suffix = || name.match_indices(['_', ' ']).find_map(|(at, _)| as_unit(&name[at + 1..]));
        let is_unnamed = self.names.is_empty() || (name.is_empty() && column > 0);
        (
            if is_unnamed { format!("column {}", column + 1) } else { name.to_owned() },
            unit.or_else(suffix).unwrap_or_default().to_owned(),
        )
    }

    /// A lone T further right is a torque or a temperature, unless its unit says otherwise.
    fn is_time(&self, column: usize) -> bool {
        let (name, unit) = self.label(column);
        let (name, is_in_seconds) = (slug(&name), Dimension::Time.unit(&unit).is_ok());
        let is_so_named = name
            .split('_')
            .chain([name.as_str()])
            .any(|word| TIME_NAMES.contains(&word) && (word != "t" || column == self.numeric[0]));
        is_so_named || (is_in_seconds && self.numeric.len() > 1)
    }

    fn is_counter(&self, column: usize) -> bool {
        column == self.numeric[0] && COUNTER_NAMES.contains(&slug(&self.label(column).0).as_str())
    }

    /// The time column, and the channels. With no names and no rate, the first column is the time.
    fn time_and_channels(&self, has_rate: bool) -> Result<(Option<usize>, Vec<usize>)> {
        let unnamed = (self.names.is_empty() && !has_rate && self.numeric.len() > 1).then_some(self.numeric[0]);
        let time = self.numeric.iter().copied().find(|column| self.is_time(*column)).or(unnamed);
        let channels: Vec<usize> = self
            .numeric
            .iter()
            .copied()
            .filter(|column| Some(*column) != time && !self.is_time(*column) && !self.is_counter(*column))
            .collect();
        if !(1..=MOST_CHANNELS).contains(&channels.len()) {
            return Err(Error::input(format!("it has no channel, or more than the limit of {MOST_CHANNELS}"))
                .fix("export the time, the forces and the torque"));
        }
        if time.is_none() && !has_rate {
            return Err(Error::input("it has no time column and states no sampling rate")
                .fix("name the time column `time`, or give --rate"));
        }
        Ok((time, channels))
    }
}

fn format_of(above: &[Vec<String>]) -> &'static str {
    let has_line = |starts: &[&str]| {
        above.iter().any(|cells| starts.iter().any(|start| cells[0].to_lowercase().starts_with(start)))
    };
    let formats: [(&str, &[&str]); 3] =
        [("LabVIEW", &["***end_of_header"]), ("DynoWare", &["dynoware", "cycle no"]), ("DASYLab", &["dasylab"])];
    formats.into_iter().find(|(_, starts)| has_line(starts)).map_or("table", |(name, _)| name)
}

/// Whether the cells mark decimals with a comma. A point in the first column rules that out.
fn has_decimal_comma(data: &[&Vec<u8>], separator: u8) -> bool {
    let last = |cell: &[u8], mark: u8| cell.iter().rposition(|byte| *byte == mark);
    data.iter().any(|line| split(line, separator).any(|cell| last(cell, b',') > last(cell, b'.')))
        && !data.iter().any(|line| split(line, separator).next().is_some_and(|cell| cell.contains(&b'.')))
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
        let (data, mut shapes): (Vec<&Vec<u8>>, Vec<Vec<usize>>) =
            head[first_data..].iter().filter_map(|line| Some((line, numbers(line, separator)?))).unzip();
        shapes.arrange_by_key(Vec::len);
        let ((names, units), format, usual) =
            (names_and_units(&above), format_of(&above), shapes.swap_remove(shapes.len() / 2));
        let named =
            names.len() - usize::from(format == "LabVIEW" && names.last().is_some_and(|name| name == "Comment"));
        let is_split = separator == b','
            && named > 0
            && usual.last() >= Some(&named)
            && !data.iter().any(|line| line.contains(&b'.'));
        let width = if names.is_empty() || separator != b',' {
            usize::MAX
        } else {
            names.len().max(usual[usual.len() - 1] + 1)
        };
        let columns = Columns { numeric: if is_split { (0..named).collect() } else { usual }, names, units };

        let stated = |key: &str| head[..first_data].iter().find_map(|line| stated_number(&decode_bytes(line), key));
        let step = rate
            .or_else(|| stated("sampling rate"))
            .map(f64::recip)
            .or_else(|| stated("delta"))
            .filter(|step| (1e-12..1e12).contains(step));
        let (time, channels) = columns.time_and_channels(step.is_some())?;
        let clock = match time {
            Some(time) => {
                let unit = Some(columns.label(time).1).filter(|unit| !unit.is_empty() && !unit.contains(':'));
                let seconds = unit.map_or(Ok(1.0), |unit| Dimension::Time.unit(&unit).map(|unit| unit.size))?;
                Clock::Column { place: channels.partition_point(|channel| *channel < time), seconds }
            }
            None => Clock::Step(step.unwrap_or(1.0)),
        };
        let mut read: Vec<usize> = channels.iter().copied().chain(time).collect();
        read.arrange(Ord::cmp);
        Ok(Self {
            format,
            first_data,
            layout: Layout {
                separator,
                columns: read,
                has_decimal_comma: has_decimal_comma(&data, separator),
                split_decimals: is_split.then_some(named),
                width,
            },
            channels: channels.into_iter().map(|channel| columns.label(channel)).collect(),
            clock,
            stated_samples: stated("samples per channel").map(|count| count as usize).filter(|count| *count > 0),
            has_cycles: ["LabVIEW", "DynoWare"].contains(&format),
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
    let is_unit =
        |cell: &&String| bare_unit(cell).is_empty() || Unit::named(cell).is_some() || is_voltage(bare_unit(cell));
    let is_units = |cells: &Vec<String>| 2 * cells.iter().filter(is_unit).count() > cells.len();
    let declared =
        above.iter().rfind(|cells| cells[0] == "Y_Unit_Label").map(|cells| [&[String::new()], &cells[1..]].concat());
    match above {
        [.., names, units] if is_units(units) && declared.is_none() => (names.clone(), units.clone()),
        [.., names] => (names.clone(), declared.unwrap_or_default()),
        [] => Default::default(),
    }
}
