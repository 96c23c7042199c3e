//! A table of holes: each row is the job with that row's keys, and what was measured.

use super::job_file::{JobFile, check_basis, setting};
use super::recording;
use super::table::{Column, Role, Table};
use super::text::path_in;
use super::toml_tree::Node;
use crate::empirical::observations::varies;
use crate::error::{Error, Place, Result};
use crate::job::design::Plan;
use crate::job::faults::Subject;
use crate::job::keys::Key;
use crate::job::setting::{Address, Setting};
use crate::job::spec::Spec;
use crate::numeric::stats::quantile;
use crate::signal::Channels;
use crate::units::Dimension;
use crate::units::display::significant;
use std::collections::HashMap;

/// Each row keeps a whole job, which takes about 2 kB.
const MOST_HOLES: usize = 50_000;
/// The share by which a row's cutting speed and spindle speed may disagree, as rounding makes them.
const SPEED_SLACK: f64 = 0.1;

/// What a column sets in each row; `None` for an empty cell.
pub fn settings(table: &Table, column: &Column, address: &Address) -> Result<Vec<Option<Setting>>> {
    let here = |row: usize| move |error: Error| error.within(table.cell_name(row, column));
    if column.role.dimension().is_some() {
        let number = |(row, quantity)| match (address, quantity) {
            (_, None) => Ok(None),
            (Address::Number(slot), Some(quantity)) => {
                Ok(Some(Setting::Number(*slot, check_basis(*slot, quantity).map_err(here(row))?)))
            }
            (_, Some(quantity)) => Ok(Some(Setting::MaterialConstant(address.name(), quantity.value))),
        };
        return table.quantities(column)?.into_iter().enumerate().map(number).collect();
    }
    let mut known: HashMap<&str, Setting> = HashMap::new();
    let word = |row: usize| {
        let cell = table.cell(row, column);
        if !cell.is_empty() && !known.contains_key(cell) {
            let node = Node::typed(cell, Place::whole(&table.name, cell));
            known.insert(
                cell,
                node.and_then(|node| setting(address, &node, &table.folder))
                    .map_err(|error| here(row)(error.unplaced()))?,
            );
        }
        Ok(known.get(cell).cloned())
    };
    (0..table.len()).map(word).collect()
}

/// The columns that are job keys, in the order in which they must be applied.
pub fn key_columns(table: &Table) -> Vec<(&Column, &Address)> {
    let mut columns: Vec<_> = table
        .columns
        .iter()
        .filter_map(|column| if let Role::Key(address) = &column.role { Some((column, address)) } else { None })
        .collect();
    columns.sort_by_key(|(_, address)| address.is_applied_last());
    columns
}

/// The job with each row's keys, not yet checked.
pub fn specs(job: &Spec, table: &Table) -> Result<Vec<Spec>> {
    if table.len() > MOST_HOLES {
        let cause = format!("{} has more than the limit of {MOST_HOLES} holes to simulate", table.name);
        return Err(Error::input(cause).fix("keep some with --where, or use `sweep --designs`"));
    }
    let mut specs = vec![job.clone(); table.len()];
    for (column, address) in key_columns(table) {
        for (row, setting) in settings(table, column, address)?.iter().enumerate() {
            setting
                .iter()
                .try_for_each(|setting| specs[row].apply(setting))
                .map_err(|error| error.within(table.cell_name(row, column)))?;
        }
    }
    Ok(specs)
}

pub fn plans(job: &JobFile, table: &Table) -> Result<Vec<Plan>> {
    let checked = |(row, spec)| {
        Plan::checked(spec).map_err(|fault| {
            let column =
                |subject: Subject| key_columns(table).into_iter().find(|(_, address)| address.path() == subject.path());
            match [Some(fault.subject), fault.other].into_iter().flatten().find_map(column) {
                Some((column, _)) => fault.error().within(table.cell_name(row, column)),
                None => job.locate(&fault).within(table.row_name(row)),
            }
        })
    };
    let plans = specs(&job.spec, table)?.into_iter().enumerate().map(checked).collect::<Result<Vec<_>>>()?;
    if let (Some(surface), Some(_)) = (table.key_column(Key::CuttingSpeed), table.key_column(Key::SpindleSpeed)) {
        for (row, (stated, plan)) in table.numbers(surface)?.into_iter().zip(&plans).enumerate() {
            let implied = plan.design().motion(0).cutting_speed(plan.design().diameter());
            if (stated / implied - 1.0).abs() > SPEED_SLACK {
                let cause = format!(
                    "the spindle speed and diameter give {} m/min, not {}",
                    significant(implied, 4),
                    significant(stated, 4)
                );
                return Err(Error::input(cause)
                    .fix(format!("correct it, or use --column '{}=ignore'", surface.header))
                    .within(table.cell_name(row, surface)));
            }
        }
    }
    Ok(plans)
}

/// A column of measurements, with NaN for an empty cell.
pub fn measurements(table: &Table, column: &Column) -> Result<Vec<f64>> {
    let values = table.numbers(column)?;
    match values.iter().position(|value| *value <= 0.0) {
        Some(row) => Err(Error::input(format!("a load must be positive, but this is {}", table.cell(row, column)))
            .fix("give its size without a sign, or leave the cell empty if it was not measured")
            .within(table.cell_name(row, column))),
        None => Ok(values),
    }
}

/// Thrust in N and torque in N·m, with NaN where none was measured. A recording fills what its row leaves empty.
pub fn loads(table: &Table, channels: &Channels, warnings: &mut Vec<String>) -> Result<[Vec<f64>; 2]> {
    let column =
        |role: &Role| table.column(role).map_or(Ok(vec![f64::NAN; table.len()]), |column| measurements(table, column));
    let mut loads = [column(&Role::Thrust)?, column(&Role::Torque)?];
    let Some(paths) = table.column(&Role::Recording) else { return Ok(loads) };
    let numbers = table.find("hole").ok().map(|column| table.numbers(column)).transpose()?;
    let mut reduced: HashMap<&str, Vec<[f64; 2]>> = HashMap::new();
    for row in (0..table.len()).filter(|row| !table.cell(*row, paths).is_empty()) {
        let (path, here) = (table.cell(row, paths), |error: Error| error.within(table.cell_name(row, paths)));
        if loads.iter().all(|load| !load[row].is_nan()) {
            continue;
        }
        if !reduced.contains_key(path) {
            let reduction = recording::reduce(&path_in(&table.folder, path), channels).map_err(here)?;
            reduced.insert(
                path,
                reduction
                    .found_holes(channels)
                    .map_err(here)?
                    .iter()
                    .map(|hole| reduction.steady_loads(hole))
                    .collect(),
            );
            warnings.extend(reduction.warnings);
        }
        let holes = &reduced[path];
        let hole = match numbers.as_ref().map(|numbers| numbers[row]).filter(|number| !number.is_nan()) {
            Some(number) => holes.get((number as usize).wrapping_sub(1)),
            None => holes.first().filter(|_| holes.len() == 1),
        };
        let unclear = || {
            here(
                Error::input(format!("{path} holds {} holes", holes.len()))
                    .fix("number this row's hole, from 1, in a column named `hole`"),
            )
        };
        for (load, steady) in loads.iter_mut().zip(hole.ok_or_else(unclear)?) {
            load[row] = if load[row].is_nan() { *steady } else { load[row] };
        }
    }
    Ok(loads)
}

/// Warns of thrusts that are one constant times diameter times feed, as no dynamometer would give.
pub fn looks_computed(table: &Table, thrusts: &[f64]) -> Option<String> {
    let numbers = |key| table.numbers(table.key_column(key)?).ok();
    let areas: Vec<f64> =
        numbers(Key::Diameter)?.iter().zip(numbers(Key::Feed)?).map(|(diameter, feed)| diameter * feed).collect();
    let ratios: Vec<f64> =
        thrusts.iter().zip(&areas).map(|(thrust, area)| thrust / area).filter(|ratio| ratio.is_finite()).collect();
    let ratio = (ratios.len() >= 8).then(|| quantile(&ratios, 0.5))?;
    let matches =
        thrusts.iter().zip(&areas).filter(|(thrust, area)| (*thrust / (ratio * *area) - 1.0).abs() < 1.5e-3).count();
    (2 * matches > ratios.len() && varies(areas)).then(|| {
        let (rows, ratio) = (ratios.len(), significant(ratio, 3));
        format!("{}: {matches} of the {rows} thrusts equal {ratio} · D · f to within rounding; they look computed, not measured", table.name)
    })
}

/// Warns where a diameter or a feed comes from the job and probably should not: merged cells and
/// summary rows leave empty cells, and a header in other words leaves its column unread.
fn left_to_the_job(table: &Table) -> Vec<String> {
    let is_unread = |column: &&Column| {
        column.role == Role::Other
            && column.unit.is_some_and(|unit| [Dimension::Length, Dimension::Feed].contains(&unit.dimension))
    };
    let unread: Vec<String> =
        table.columns.iter().filter(is_unread).take(6).map(|column| format!("`{}`", column.header)).collect();
    let of_key = |key: Key| {
        let name = key.info().name;
        match table.key_column(key) {
            Some(column) => {
                let empty: Vec<usize> = (0..table.len()).filter(|row| table.cell(*row, column).is_empty()).collect();
                table.note_rows(&empty, &format!("no {name}, so the job's is taken; if cells were merged, fill them in"))
            }
            None => (!unread.is_empty()).then(|| format!("{}: no column is read as {name}, so every row has the job's; if {} holds it, say --column 'HEADER={name}'", table.name, unread.join(" or "))),
        }
    };
    [Key::Diameter, Key::Feed].into_iter().filter_map(of_key).collect()
}

/// A job, a table and its loads, as `compare` and `calibrate` take them.
pub struct Holes {
    pub plans: Vec<Plan>,
    pub loads: [Vec<f64>; 2],
    pub warnings: Vec<String>,
}

impl Holes {
    pub fn new(job: &JobFile, table: &Table, channels: &Channels) -> Result<Self> {
        let mut warnings = Vec::new();
        let loads = loads(table, channels, &mut warnings)?;
        if loads.iter().flatten().all(|load| load.is_nan()) {
            let fix =
                "name a column thrust_n, torque_nm or recording, or say which it is with --column 'HEADER=thrust:N'";
            return Err(Error::input(format!("{} holds no thrust and no torque", table.name)).fix(fix));
        }
        let unmeasured: Vec<usize> =
            (0..table.len()).filter(|row| loads.iter().all(|load| load[*row].is_nan())).collect();
        warnings.extend(table.note_rows(&unmeasured, "no load, and counted in no error"));
        warnings.extend(looks_computed(table, &loads[0]).into_iter().chain(left_to_the_job(table)));
        Ok(Self { plans: plans(job, table)?, loads, warnings })
    }
}
