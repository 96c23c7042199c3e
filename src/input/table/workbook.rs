//! The cells of an xlsx workbook.

use crate::error::{Error, Result};
use crate::input::archive;
use crate::table::grid::{self, Grid, MOST_TEXT};
use calamine::{DataRef, Reader, Xlsx};
use std::io::Cursor;

/// Read cell by cell, because a sheet with one cell in its far corner would not fit in memory whole.
pub fn sheets(name: &str, bytes: &[u8]) -> Result<Vec<Grid>> {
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
        let mut grid = Grid::of_sheet(sheet);
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            grid.push(name, row as usize + 1, column as usize, &cell_text(cell.get_value()))?;
        }
        size += grid.bytes();
        if size > MOST_TEXT {
            return Err(Error::input(format!("{name} holds too many cells")).fix("save the one sheet that is needed"));
        }
        grids.push(grid);
    }
    Ok(grids)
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

/// The largest sheet of a workbook as tab-separated text, with each row on the line of its number.
pub fn as_text(name: &str, bytes: &[u8]) -> Result<String> {
    let grid = sheets(name, bytes)?.into_iter().max_by_key(Grid::len).unwrap_or_default();
    let (mut text, mut line) = (String::new(), 1);
    for row in 0..grid.len() {
        text.extend(std::iter::repeat_n('\n', grid.line(row).saturating_sub(line).min(grid::MOST_ROWS)));
        text += &grid.cells(row).collect::<Vec<_>>().join("\t");
        line = grid.line(row);
    }
    Ok(text + "\n")
}
