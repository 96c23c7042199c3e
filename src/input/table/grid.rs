//! The cells of a CSV, TSV or xlsx file, before anything is known of their meaning.

use super::header::is_unit_of;
use crate::error::{Error, Result};
use crate::input::{archive, text};
use crate::units::number;
use calamine::{DataRef, Reader, Xlsx};
use std::io::Cursor;

pub const MOST_ROWS: usize = 2_000_000;
pub const MOST_COLUMNS: usize = 1000;
const MOST_CELLS: usize = 20_000_000;
const MOST_TEXT: usize = 1 << 28;

/// All cells share one string, which keeps a long table near the size of its file.
#[derive(Debug, Default)]
pub struct Grid {
    /// The sheet's name, for a workbook.
    pub sheet: Option<String>,
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Each row's first cell, and its number in the file. Empty rows are left out.
    rows: Vec<(u32, u32)>,
}

impl Grid {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row's number as an editor or a spreadsheet shows it.
    pub fn line(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    /// Up to and including the last cell that is not empty.
    pub fn width(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.cell_ends.len(), |next| next.0 as usize) - self.rows[row].0 as usize
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let index = self.rows[row].0 as usize + column;
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Cells must come row by row, and from left to right.
    fn push(&mut self, name: &str, line: usize, column: usize, cell: &str) -> Result<()> {
        let cell = clean(cell);
        if cell.is_empty() {
            return Ok(());
        }
        if self.rows.last().is_none_or(|last| last.1 as usize != line) {
            self.rows.push((self.cell_ends.len() as u32, line as u32));
        }
        if self.len() > MOST_ROWS
            || column >= MOST_COLUMNS
            || self.cell_ends.len() > MOST_CELLS
            || self.text.len() > MOST_TEXT
        {
            let cause =
                format!("{name} is past the limit of {MOST_ROWS} rows, {MOST_COLUMNS} columns or {MOST_CELLS} cells");
            return Err(Error::input(cause).fix("split the table, or delete stray cells far from it"));
        }
        let gap = column.saturating_sub(self.width(self.len() - 1));
        self.cell_ends.extend(std::iter::repeat_n(self.text.len() as u32, gap));
        self.text.push_str(cell);
        self.cell_ends.push(self.text.len() as u32);
        Ok(())
    }

    /// One grid for a text file, and one for each sheet of a workbook.
    pub fn all(name: &str, bytes: &[u8]) -> Result<Vec<Self>> {
        if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
            return Err(
                Error::input(format!("{name} is an old or encrypted Excel file")).fix("save it as .xlsx or CSV")
            );
        }
        if archive::is_zip(bytes) {
            Self::sheets(name, bytes)
        } else {
            Ok(vec![Self::delimited(name, &text::decode(name, bytes)?)?])
        }
    }

    fn delimited(name: &str, text: &str) -> Result<Self> {
        let mut grid = Self::default();
        let Some(separator) = separator(text) else {
            for (index, line) in text.lines().enumerate() {
                words(line)
                    .iter()
                    .enumerate()
                    .try_for_each(|(column, cell)| grid.push(name, index + 1, column, cell))?;
            }
            return Ok(grid);
        };
        let (mut reader, mut record) = (csv_reader(text, separator), csv::StringRecord::new());
        while reader.read_record(&mut record).map_err(|error| archive::damaged(name, error))? {
            // The reader's position is that of the empty lines before a record.
            let position = record.position().cloned().unwrap_or_else(csv::Position::new);
            let skipped = text.as_bytes()[position.byte() as usize..].iter().take_while(|byte| **byte == b'\n').count();
            let line = position.line() as usize + skipped;
            if record
                .iter()
                .any(|cell| cell.matches('\n').count() > 2 && cell.matches(char::from(separator)).count() > 2)
            {
                return Err(
                    Error::input(format!("{name}, row {line}: a quote is never closed")).fix("close it, or remove it")
                );
            }
            record.iter().enumerate().try_for_each(|(column, cell)| grid.push(name, line, column, cell))?;
        }
        Ok(grid)
    }

    /// Read cell by cell, because a sheet with one cell in its far corner would not fit in memory whole.
    fn sheets(name: &str, bytes: &[u8]) -> Result<Vec<Self>> {
        archive::open(name, bytes)?;
        let damaged = |error: calamine::XlsxError| archive::damaged(name, error).fix("save it as .xlsx or CSV");
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let is_shown = |sheet: &&calamine::Sheet| {
            sheet.typ == calamine::SheetType::WorkSheet && sheet.visible == calamine::SheetVisible::Visible
        };
        let names: Vec<String> =
            workbook.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();
        let (mut grids, mut size) = (Vec::new(), 0);
        for sheet in names {
            let mut reader = workbook.worksheet_cells_reader(&sheet).map_err(damaged)?;
            let mut grid = Self { sheet: Some(sheet), ..Self::default() };
            while let Some(cell) = reader.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                grid.push(name, row as usize + 1, column as usize, &cell_text(cell.get_value()))?;
            }
            size += grid.text.len() + 4 * grid.cell_ends.len();
            if size > MOST_TEXT {
                return Err(
                    Error::input(format!("{name} holds too many cells")).fix("save the one sheet that is needed")
                );
            }
            grids.push(grid);
        }
        Ok(grids)
    }
}

/// Without the spaces, invisible marks and text guards that spreadsheets leave around a value.
fn clean(cell: &str) -> &str {
    let cell = cell
        .trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}'));
    let guarded = cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    guarded.unwrap_or_else(|| cell.trim_start_matches('\'').trim_end_matches('\'')).trim()
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(whole) => whole.to_string(),
        // A stored number is never ambiguous, and a fourth decimal keeps 1.125 from looking so.
        DataRef::Float(number) => match number.to_string() {
            text if text.rfind('.').is_some_and(|point| text.len() - point == 4) && number.abs() >= 1.0 => text + "0",
            text => text,
        },
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(_) => "(a date)".to_owned(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn csv_reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The separator that splits most lines; `None` for columns set out with spaces. The comma comes
/// last, because it is also a decimal mark.
fn separator(text: &str) -> Option<u8> {
    let sample = &text[..text.floor_char_boundary(1 << 16)];
    let lines: Vec<&str> = sample.lines().filter(|line| !line.trim().is_empty() && !line.starts_with("# ")).collect();
    let split_lines =
        |separator: u8| lines.iter().filter(|line| line.trim_matches(' ').contains(char::from(separator))).count();
    let is_spaced = |line: &&&str| {
        let cells: Vec<&str> = line.split_whitespace().collect();
        cells.len() > 1 && cells.iter().all(|cell| !cell.ends_with(',') && number::read(cell).is_some())
    };
    let spaced_lines = lines.iter().filter(is_spaced).count();
    let counts = [b'\t', b';', b'|', b','].map(|separator| (separator, split_lines(separator)));
    let most = counts.iter().map(|(_, count)| *count).max().unwrap_or(0).max(spaced_lines);
    let is_common = |count: usize| count > 0 && 3 * count >= 2 * most;
    match counts.into_iter().find(|(_, count)| is_common(*count)) {
        Some((b',', _)) | None if is_common(spaced_lines) => None,
        // One column with decimal commas has a header with none.
        Some((b',', _)) if !lines[0].contains(',') && lines[1..].iter().all(|line| is_comma_decimal(line)) => {
            Some(b';')
        }
        Some((separator, _)) => Some(separator),
        None => Some(b','),
    }
}

fn is_comma_decimal(line: &str) -> bool {
    !line.contains('.') && number::read(line).is_some()
}

/// The cells of a line that is set out with spaces. A unit in brackets, or after a comma, stays with its name.
fn words(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match cells.last_mut() {
            Some(last) if is_unit_of(last, word) || last.ends_with(',') => *last = format!("{last} {word}"),
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}
