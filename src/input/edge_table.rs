//! Reads a measured edge from a table, or from arrays in the job.

use super::reader::Reader;
use super::table::Sheets;
use crate::error::{Error, Result};
use crate::job::measured_edge::{AngleKind, EdgePoint, MeasuredEdge};
use crate::table::Wanted;
use crate::toml_tree::Node;
use crate::units::Dimension::{Angle, Length};
use std::path::Path;

const MOST_POINTS: usize = 100_000;

/// The first three are required.
const COLUMNS: [Wanted; 5] = [
    Wanted { names: &["radius", "r"], dimension: Length },
    Wanted { names: &["height", "z", "h"], dimension: Length },
    Wanted { names: &["offset", "y", "w"], dimension: Length },
    Wanted { names: &["rake", "rake_angle", "normal_rake", "gamma"], dimension: Angle },
    Wanted { names: &["wedge", "wedge_angle", "beta"], dimension: Angle },
];

pub fn read(reader: &Reader, path: &Path) -> Result<MeasuredEdge> {
    let table = Sheets::read(reader, path)?.table(&Default::default(), &COLUMNS)?;
    let columns = COLUMNS.iter().map(|wanted| table.wanted(wanted)).collect::<Result<Vec<_>>>()?;
    build(&columns).map_err(|(row, error)| error.within(row.map_or(table.name.clone(), |row| table.row_name(row))))
}

pub fn inline(table: &Node) -> Result<MeasuredEdge> {
    table.check_keys(&COLUMNS.map(|wanted| wanted.names[0]))?;
    let column = |wanted: &Wanted| {
        let values = |list: &Node| list.items()?.iter().map(|item| item.fixed(wanted.dimension)).collect();
        table.get(wanted.names[0]).map(values).transpose()
    };
    build(&COLUMNS.iter().map(column).collect::<Result<Vec<_>>>()?).map_err(|(row, error)| match row {
        Some(row) => error.within(format!("point {}", row + 1)).at(&table.place),
        None => error.at(&table.place),
    })
}

fn build(columns: &[Option<Vec<f64>>]) -> Result<MeasuredEdge, (Option<usize>, Error)> {
    let fail = |cause: &str, fix: &str| Err((None, Error::input(format!("drill.measured_edge {cause}")).fix(fix)));
    let [Some(radii), Some(heights), Some(offsets), rakes, wedges] = columns else {
        let missing = COLUMNS[columns.iter().position(Option::is_none).unwrap_or(0)].names[0];
        return fail(
            &format!("has no `{missing}` column"),
            "give radius, height and offset, and rake or wedge if measured",
        );
    };
    let (kind, angles) = match (rakes, wedges) {
        (Some(_), Some(_)) => {
            return fail("has both rake and wedge", "keep one: the other follows from the relief angle");
        }
        (Some(rakes), None) => (Some(AngleKind::Rake), Some(rakes)),
        (None, Some(wedges)) => (Some(AngleKind::Wedge), Some(wedges)),
        (None, None) => (None, None),
    };
    if columns.iter().flatten().any(|column| column.len() != radii.len()) {
        return fail("has columns of different lengths", "give one value in each for every point");
    }
    if radii.len() > MOST_POINTS {
        return fail(&format!("has more than the limit of {MOST_POINTS} points"), "thin the scan out");
    }
    let point = |row: usize| EdgePoint {
        radius: radii[row],
        height: heights[row],
        offset: offsets[row],
        angle: angles.map_or(0.0, |angles| angles[row]),
    };
    MeasuredEdge::new((0..radii.len()).map(point).collect(), kind)
        .map_err(|(row, error)| ((row < radii.len()).then_some(row), error))
}
