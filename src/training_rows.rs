//! Which measurements a model or a material was fitted to, so that it is never judged on them unawares.
//!
//! A row is known again by its diameter, its feed and its loads, to within the rounding of the two tables. So
//! neither the units nor the other rows matter.

use crate::numeric::order::Arrange;
use crate::numeric::stats::thinned;
use crate::units::display::rounded;
use serde::{Deserialize, Serialize};

/// Of a longer table, this many rows are remembered, evenly picked.
pub const MOST_ROWS: usize = 2000;
/// A conversion factor such as 4.45 N/lbf is off by up to this share.
const CONVERSION_SLACK: f64 = 5e-4;
/// A diameter or a feed in other units is often rounded to two digits.
const CONDITION_SLACK: f64 = 0.03;
/// Loads that are shifted by these multiples of their tolerance can match only by chance.
const DECOYS: [f64; 6] = [-10.0, -7.0, -4.0, 4.0, 7.0, 10.0];

/// One quantity over the rows of a table, in its base unit, with 0 where it has no value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Column {
    pub name: String,
    /// The share by which rounding may have moved a measured value; `None` for a condition of the cut.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rounding: Option<f64>,
    pub values: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Measurements {
    /// How many the table had, which may be more than the columns hold.
    pub rows: usize,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TrainingRows {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<Measurements>,
    /// Some measured values with no rows to them, as the first release kept.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
}

fn is_near(a: f64, b: f64, share: f64) -> bool {
    (a - b).abs() <= share * a.abs()
}

/// Whether `matches(0)` stands clear of what chance gives.
fn beats_chance(matches: &dyn Fn(f64) -> usize) -> bool {
    let by_chance = DECOYS.iter().map(|shift| matches(*shift)).sum::<usize>() as f64 / DECOYS.len() as f64;
    matches(0.0) as f64 > by_chance + 3.0 * by_chance.sqrt()
}

impl Measurements {
    pub fn add(&mut self, name: &str, rounding: Option<f64>, values: &[f64]) {
        let values: Vec<f64> = values.iter().map(|value| if value.is_finite() { *value } else { 0.0 }).collect();
        self.rows = values.len();
        if values.iter().any(|value| *value != 0.0) {
            self.columns.push(Column { name: name.to_owned(), rounding, values });
        }
    }

    /// What a file keeps of some of its rows.
    pub fn memory(&self, rows: &[usize]) -> Self {
        let kept = |column: &Column| Column {
            name: column.name.clone(),
            rounding: column.rounding.map(|rounding| rounded(rounding, 2)),
            values: thinned(rows.len(), MOST_ROWS).map(|place| rounded(column.values[rows[place]], 7)).collect(),
        };
        Self { rows: rows.len(), columns: self.columns.iter().map(kept).collect() }
    }

    pub fn is_sound(&self) -> bool {
        let is_sound = |column: &Column| {
            column.values.len() == self.columns[0].values.len()
                && column.rounding.is_none_or(|share| (0.0..0.05).contains(&share))
        };
        self.columns.iter().all(is_sound)
    }

    /// For each row of `other`, whether it is one of these.
    fn rows_among(&self, other: &Self) -> Vec<bool> {
        let twin = |own: &Column| other.columns.iter().find(|column| column.name == own.name);
        let shared: Vec<(&Column, &Column)> = self.columns.iter().filter_map(|own| Some((own, twin(own)?))).collect();
        let tolerance = |(own, twin): &(&Column, &Column)| Some(own.rounding? + twin.rounding? + CONVERSION_SLACK);
        let agree = |known: usize, row: usize, shift: f64| {
            shared.iter().all(|pair @ (own, twin)| match (own.values[known], twin.values[row], tolerance(pair)) {
                (0.0, ..) | (_, 0.0, _) => true,
                (known, value, Some(share)) => is_near(known, value * (1.0 + shift * share), share),
                (known, value, None) => is_near(known, value, CONDITION_SLACK),
            })
        };
        // Each load's rows by rising value, so that a long table is searched and not scanned.
        let indexed = |pair: &(&Column, &Column)| {
            let mut order: Vec<usize> = (0..pair.0.values.len()).collect();
            order.arrange_by_number(|known| pair.0.values[*known]);
            Some((order, tolerance(pair)?))
        };
        let indices: Vec<_> = shared.iter().filter_map(|pair| Some((pair, indexed(pair)?))).collect();
        let is_known = |row: usize, shift: f64| {
            indices.iter().filter(|((_, twin), _)| twin.values[row] != 0.0).any(|((own, twin), (order, share))| {
                let value = twin.values[row] * (1.0 + shift * share);
                let [first, end] = [-2.0, 2.0]
                    .map(|side| order.partition_point(|known| own.values[*known] < value + side * share * value.abs()));
                order[first..end].iter().any(|known| agree(*known, row, shift))
            })
        };
        let found: Vec<bool> = (0..other.rows).map(|row| is_known(row, 0.0)).collect();
        let is_real = !found.contains(&false)
            || beats_chance(&|shift| (0..other.rows).filter(|row| is_known(*row, shift)).count());
        if is_real { found } else { vec![false; other.rows] }
    }
}

impl TrainingRows {
    pub fn of(table: Measurements) -> Self {
        Self { tables: vec![table], values: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty() && self.values.is_empty()
    }

    pub fn inherit(&mut self, other: &Self) {
        self.values.extend(&other.values);
        self.tables
            .extend(other.tables.iter().filter(|table| !self.tables.contains(table)).cloned().collect::<Vec<_>>());
    }

    /// Whether it was fitted to rows that it has had no room to remember.
    pub fn is_partial(&self) -> bool {
        self.tables.iter().any(|table| table.rows > MOST_ROWS)
    }

    /// For each row of `measured`, whether it has been seen. Bare values cannot tell which, and so mark all.
    pub fn rows_among(&self, measured: &Measurements) -> Vec<bool> {
        let mut seen = vec![self.has_values_of(measured); measured.rows];
        for table in &self.tables {
            seen.iter_mut().zip(table.rows_among(measured)).for_each(|(seen, is_here)| *seen |= is_here);
        }
        seen
    }

    pub fn count_among(&self, measured: &Measurements) -> usize {
        self.rows_among(measured).into_iter().filter(|is_seen| *is_seen).count()
    }

    fn has_values_of(&self, measured: &Measurements) -> bool {
        let loads =
            || measured.columns.iter().filter_map(|column| Some((&column.values, column.rounding? + CONVERSION_SLACK)));
        let matches = |shift: f64, narrowing: f64| {
            let is_here = |known: &&f64| {
                loads().any(|(values, share)| {
                    values.iter().any(|value| is_near(**known, value * (1.0 + shift * share), share * narrowing))
                })
            };
            self.values.iter().filter(is_here).count()
        };
        let is_many = |count: usize| count > 0 && 4 * count >= (self.values.len() / 2).min(measured.rows);
        is_many(matches(0.0, 1e-4)) || (is_many(matches(0.0, 1.0) / 2) && beats_chance(&|shift| matches(shift, 1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::stats::{Random, seeded};
    use rand::RngExt;

    /// Simulated holes on a grid of 18, with 3 % of scatter, written to `digits` digits in units of `size`.
    fn table(rows: usize, random: &mut Random, digits: i32, size: f64) -> Measurements {
        let feeds: Vec<f64> = (0..rows).map(|row| 0.05 * 1.2f64.powi(row as i32 % 18)).collect();
        let mut table = Measurements::default();
        table.add("feed", None, &feeds);
        for (name, level) in [("thrust", 6000.0), ("torque", 20.0)] {
            let load =
                |feed: &f64| size * rounded(level * feed.powf(0.7) * random.random_range(0.95..1.05) / size, digits);
            table.add(name, Some(5.0 * 0.1f64.powi(digits)), &feeds.iter().map(load).collect::<Vec<_>>());
        }
        table
    }

    #[test]
    fn rows_are_known_in_other_units_and_in_any_subset_and_repeated_holes_are_not() {
        let mut mistaken = 0;
        for seed in 0..100 {
            let seen = TrainingRows::of(table(18, &mut seeded(seed), 4, 1.0).memory(&Vec::from_iter(0..12)));
            let in_pounds = table(18, &mut seeded(seed), 3, 4.448);
            assert!(seen.rows_among(&in_pounds).into_iter().eq((0..18).map(|row| row < 12)), "{seed}");
            assert_eq!(seen.count_among(&in_pounds.memory(&[3, 15])), 1, "{seed}");
            mistaken += seen.count_among(&table(18, &mut seeded(seed + 1000), 4, 1.0));
        }
        assert!(mistaken <= 3, "{mistaken} of 1,800");
    }

    #[test]
    fn a_long_table_is_known_again_and_another_as_dense_is_not() {
        let long = table(20_000, &mut seeded(1), 6, 1.0);
        let seen = TrainingRows::of(long.memory(&Vec::from_iter(0..long.rows)));
        assert!(seen.is_partial() && seen.count_among(&long) >= MOST_ROWS);
        assert_eq!(seen.count_among(&table(20_000, &mut seeded(2), 6, 1.0)), 0);
    }
}
