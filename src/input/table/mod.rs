//! The one table reader: CSV, TSV and xlsx as people save them.

mod delimited;
pub mod links;
pub mod workbook;

use super::reader::{MEGABYTE, Reader};
use super::{archive, encoding};
use crate::error::{Error, Result, unknown};
use crate::numeric::order::Arrange;
use crate::table::grid::Grid;
use crate::table::layout::Layout;
use crate::table::{Table, Wanted, cuts};
use crate::units::display::{counted, slug};
use crate::warning::{Code, Warning};
use std::path::Path;
use std::sync::Arc;

const LARGEST_FILE: u64 = 128 * MEGABYTE;

/// What the user can say about a table that it does not say itself.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// Each `HEADER=key[:unit]` or `HEADER=ignore`.
    pub columns: Vec<String>,
    pub sheet: Option<String>,
}

/// The sheets of a file, from which a table of any kind can be taken.
#[derive(Clone, Debug)]
pub struct Sheets {
    name: String,
    grids: Vec<Arc<Grid>>,
}

impl Sheets {
    pub fn read(reader: &Reader, path: &Path) -> Result<Self> {
        Self::parse(&path.display().to_string(), &reader.bytes(path, LARGEST_FILE)?)
    }

    /// One for a text file, and one for each sheet of a workbook.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        let grids = match archive::is_zip(bytes) {
            true => workbook::sheets(name, bytes)?,
            false => vec![delimited::grid(name, &encoding::decode(name, bytes)?)?],
        };
        Ok(Self::of(name, grids))
    }

    pub fn of(name: &str, grids: Vec<Grid>) -> Self {
        Self { name: name.to_owned(), grids: grids.into_iter().map(Arc::new).collect() }
    }

    /// A table of the `wanted` columns, or else of job keys and loads.
    pub fn table(&self, options: &TableOptions, wanted: &[Wanted]) -> Result<Table> {
        let mut warnings = Vec::new();
        let (name, grid, layout) = choose_sheet(&self.name, &self.grids, options, wanted, &mut warnings)?;
        let mut table = Table::new(&self.name, name, grid, &layout, &options.columns, wanted)?;
        table.warnings.splice(..0, warnings);
        Ok(table)
    }

    /// The table, if it is one of orthogonal cuts.
    pub fn cuts(&self, options: &TableOptions) -> Option<Table> {
        self.table(options, &cuts::wanted()).ok().filter(cuts::is_of_cuts)
    }
}

fn choose_sheet(
    name: &str,
    grids: &[Arc<Grid>],
    options: &TableOptions,
    wanted: &[Wanted],
    warnings: &mut Vec<Warning>,
) -> Result<(String, Arc<Grid>, Layout)> {
    let sheets: Vec<String> = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
    if let Some(sheet) = options
        .sheet
        .as_ref()
        .filter(|sheet| !sheets.is_empty() && !sheets.iter().any(|known| slug(known) == slug(sheet)))
    {
        return Err(unknown("sheet", sheet, sheets.iter().map(String::as_str)).within(name));
    }
    warnings.extend(
        (sheets.is_empty() && options.sheet.is_some())
            .then(|| Code::OptionHasNoEffect.warn(format!("--sheet has no effect: {name} is no workbook"))),
    );
    let is_asked = |grid: &&Arc<Grid>| {
        options
            .sheet
            .as_ref()
            .zip(grid.sheet.as_ref())
            .map_or(!grid.is_hidden, |(asked, sheet)| slug(asked) == slug(sheet))
    };
    let mut tables: Vec<(Layout, Arc<Grid>)> =
        grids.iter().filter(is_asked).filter_map(|grid| Some((Layout::find(grid, wanted)?, grid.clone()))).collect();
    tables.arrange_by_key(|(layout, _)| std::cmp::Reverse(layout.recognised));
    let hidden = grids.iter().find(|grid| {
        grid.is_hidden
            && options.sheet.is_none()
            && Layout::find(grid, wanted).is_some_and(|layout| layout.recognised > 0)
    });
    if let Some(sheet) = hidden
        .and_then(|grid| grid.sheet.as_ref())
        .filter(|_| tables.first().is_none_or(|(layout, _)| layout.recognised == 0))
    {
        return Err(Error::input(format!("the only table of {name} is on the hidden sheet `{sheet}`"))
            .fix(format!("ask for it with --sheet '{sheet}'")));
    }
    let rivals = tables.iter().skip(1).filter(|(layout, _)| layout.recognised > 1).count();
    let Some((layout, grid)) = tables.into_iter().next() else {
        return Err(Error::input(format!("{name} has no row of column names with data below it"))
            .fix("put a header such as `diameter_mm,feed_mm_rev,thrust_n` above the numbers"));
    };
    let name = match &grid.sheet {
        Some(sheet) if sheets.len() > 1 => format!("{name} (sheet `{sheet}`)"),
        _ => name.to_owned(),
    };
    if rivals > 0 {
        warnings.push(Code::OtherSheetsNotRead.warn(format!(
            "only {name} is read, of {} that hold tables; choose another with --sheet",
            counted(rivals + 1, "sheet")
        )));
    }
    Ok((name, grid, layout))
}
