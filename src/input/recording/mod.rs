//! Reads a dynamometer's file, a line at a time: Kistler DynoWare, LabVIEW, DASYLab or a plain table.

mod cells;
mod header;
mod lines;

use super::archive;
use super::reader::{MEGABYTE, Reader, unreadable};
use super::table::workbook;
use crate::error::{Error, Result, excerpt};
use crate::signal::{Channel, Channels, Recording};
use crate::units::display::counted;
use cells::Unread;
use header::{Clock, Header};
use lines::Lines;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

const LARGEST_FILE: u64 = 4096 * MEGABYTE;
const LARGEST_WORKBOOK: u64 = 128 * MEGABYTE;
/// Rows times columns.
const MOST_VALUES: usize = 200_000_000;
/// The header and the first data must lie within this many lines.
const HEAD_LINES: usize = 500;

pub fn read(reader: &Reader, path: &Path, channels: &Channels) -> Result<Recording> {
    let name = path.display().to_string();
    let mut file = BufReader::new(reader.open(path, LARGEST_FILE)?);
    if archive::is_zip(file.fill_buf().map_err(|error| unreadable(path, &error))?) {
        parse(&name, workbook::as_text(&name, &reader.bytes(path, LARGEST_WORKBOOK)?)?.as_bytes(), channels.rate)
    } else {
        parse(&name, file.take(LARGEST_FILE), channels.rate)
    }
}

pub fn parse(name: &str, source: impl BufRead, rate: Option<f64>) -> Result<Recording> {
    let mut lines = Lines::new(source).map_err(|error| error.within(name))?;
    let mut head: Vec<Vec<u8>> = Vec::new();
    while head.len() < HEAD_LINES
        && let Some(line) = lines.next_line().map_err(|error| error.within(name))?
    {
        head.push(line.to_vec());
    }
    let header = Header::find(&head, rate).map_err(|error| error.within(name))?;
    let channel =
        |(name, unit): &(String, String)| Channel { name: name.clone(), unit: unit.clone(), values: Vec::new() };
    let recording = Recording {
        name: name.to_owned(),
        format: header.format,
        times: Vec::new(),
        channels: header.channels.iter().map(channel).collect(),
        warnings: Vec::new(),
    };
    let mut rows = Rows {
        header: &header,
        recording,
        row: Vec::new(),
        short_line: None,
        offset: 0.0,
        is_new_segment: false,
        notes: Vec::new(),
    };
    let at = |number: usize| move |error: Error| error.within(format!("{name}, line {number}"));
    for (index, line) in head.iter().enumerate().skip(header.first_data) {
        rows.add(line, index + 1).map_err(|(number, error)| at(number)(error))?;
    }
    let mut number = head.len();
    while let Some(line) = lines.next_line().map_err(at(number + 1))? {
        number += 1;
        rows.add(line, number).map_err(|(number, error)| at(number)(error))?;
    }
    Ok(rows.finish())
}

struct Rows<'a> {
    header: &'a Header,
    recording: Recording,
    /// Scratch for one line's numbers.
    row: Vec<f64>,
    /// A line that could not be read, which is forgiven if it is the last.
    short_line: Option<(usize, Error)>,
    /// Added to the file's times, because each cycle of a file may start from 0 again.
    offset: f64,
    is_new_segment: bool,
    /// Lines of text among the data.
    notes: Vec<usize>,
}

impl Rows<'_> {
    /// An error comes with the number of the line that it is about.
    fn add(&mut self, line: &[u8], number: usize) -> Result<(), (usize, Error)> {
        let times = &self.recording.times;
        let expected = times.last_chunk().map(|[before, last]| [last - self.offset, last - before]);
        match self.header.layout.read(line, expected, &mut self.row) {
            Ok(()) => {
                self.short_line.take().map_or(Ok(()), Err).and_then(|()| self.push().map_err(|error| (number, error)))
            }
            Err(Unread::Empty) => Ok(()),
            Err(Unread::Text) => {
                self.is_new_segment = true;
                self.notes.extend((!self.header.repeats(line)).then_some(number));
                Ok(())
            }
            Err(Unread::Faulty(error)) => self.short_line.replace((number, error)).map_or(Ok(()), Err),
        }
    }

    fn push(&mut self) -> Result<()> {
        let Recording { times, channels, .. } = &mut self.recording;
        let mut time = match self.header.clock {
            Clock::Step(step) => step * times.len() as f64,
            Clock::Column { place, seconds } => self.row.remove(place) * seconds + self.offset,
        };
        if let Some(&last) = times.last().filter(|last| time < **last) {
            if !(self.is_new_segment && self.header.has_cycles) {
                let cause = format!("time runs backwards, from {last} s to {time} s");
                return Err(Error::input(cause).fix("save each recording in a file of its own, with its rows in order"));
            }
            let next = last + (last - times[0]) / times.len().max(2) as f64;
            (self.offset, time) = (self.offset + next - time, next);
        }
        if times.len() * (channels.len() + 1) > MOST_VALUES {
            return Err(Error::input(format!("the recording is past the limit of {MOST_VALUES} values"))
                .fix("export fewer channels, or a shorter time"));
        }
        self.is_new_segment = false;
        times.push(time);
        channels.iter_mut().zip(&self.row).for_each(|(channel, value)| channel.values.push(*value as f32));
        Ok(())
    }

    fn finish(mut self) -> Recording {
        let name = &self.recording.name;
        let mut warnings = Vec::from_iter(
            self.short_line
                .map(|(number, _)| format!("{name}, line {number}: the last line is cut short, and is left out")),
        );
        if let Some(first) = self.notes.first() {
            warnings.push(format!(
                "{name}: {} of text among the data left out, from line {first}",
                counted(self.notes.len(), "line")
            ));
        }
        if let Some(stated) =
            self.header.stated_samples.filter(|stated| !self.recording.times.len().is_multiple_of(*stated))
        {
            warnings.push(format!(
                "{name}: the header says {stated} samples, and the file holds {}",
                self.recording.times.len()
            ));
        }
        self.recording.warnings = warnings;
        self.recording
    }
}

fn not_a_number(cell: &[u8], column: usize) -> Error {
    let cell = excerpt(&super::encoding::decode_bytes(cell));
    let cause = if cell.is_empty() {
        format!("column {} is empty", column + 1)
    } else {
        format!("`{cell}` in column {} is not a finite number", column + 1)
    };
    Error::input(cause).fix("correct or delete the line, or export the recording again")
}
