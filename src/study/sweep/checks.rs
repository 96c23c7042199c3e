//! What `run` would warn of in many designs, and in how many.

use super::chunk::Chunk;
use super::columns::Direct;
use super::trials::{self, Finding, Trial};
use crate::error::Result;
use crate::job::space::{AxisValue, Order, Space, Values};
use crate::numeric::order::Arrange;
use crate::numeric::parallel;
use crate::numeric::sobol::Sobol;
use crate::study::Context;
use crate::units::display::UnitSystem;

/// Up to this many designs are all checked. Of more, a sample is.
const MOST_CHECKED: u64 = 500;
const SAMPLE: usize = 64;
/// Of each key's listed words.
const MOST_TRIED: usize = 32;

/// The numbers of all of a few designs, or of a sample of many. Every first part of the list is spread over them all.
fn counted_numbers(total: u64) -> Vec<u64> {
    if total > MOST_CHECKED {
        return Sobol::new(0, 1).shares(SAMPLE).into_iter().map(|share| (share * total as f64) as u64).collect();
    }
    let mut numbers = Vec::from_iter(0..total);
    numbers.arrange_by_number(|number| (*number as f64 * 0.618_034).fract());
    numbers
}

/// Such as `feed 0.2 mm/rev, diameter 8 mm`.
pub fn describe(space: &Space, design: &[AxisValue], units: UnitSystem) -> String {
    let shown = space.axes.iter().zip(design).map(|(axis, value)| (axis.address.name(), axis.show(*value, units)));
    let parts = shown.filter(|(_, value)| !value.is_empty()).map(|(name, value)| format!("{name} {value}"));
    parts.collect::<Vec<_>>().join(", ")
}

/// The middle design, the two ends, the middle with each listed word and with each key at its ends, and those that count.
pub fn of_sweep(space: &Space, order: &Order, total: u64, context: &Context) -> Result<Vec<Finding>> {
    let at = |share: f64| space.design_at(&vec![share; space.axes.len()]);
    let mut trials = vec![
        Trial::probe("in the middle of the sweep".to_owned(), at(0.5)),
        Trial::probe("at the start of the sweep".to_owned(), at(0.0)),
        Trial::probe("at the end of the sweep".to_owned(), at(1.0)),
    ];
    for (index, axis) in space.axes.iter().enumerate() {
        let places = match &axis.values {
            Values::Listed(values) => telling_places(&axis.values, values),
            Values::Range(_) => Vec::new(),
        };
        let shares = places.iter().map(|place| (*place as f64 + 0.5) / axis.count().unwrap_or(1) as f64);
        for own in shares.chain([0.0, 1.0].into_iter().filter(|_| places.is_empty())) {
            let moves = |other: usize| other == index || other.max(index) < space.tabled;
            let shares = Vec::from_iter((0..space.axes.len()).map(|other| if moves(other) { own } else { 0.5 }));
            let design = space.design_at(&shares);
            trials.push(Trial::probe(format!("with {}", describe(space, &design, context.units)), design));
        }
    }
    let mut chunk = Chunk::default();
    // A sampled sweep's own first designs are the evenest sample of it.
    let numbers = match order {
        Order::Sampled(_) if total > MOST_CHECKED => (0..SAMPLE as u64).collect(),
        _ => counted_numbers(total),
    };
    for number in numbers {
        let design = chunk.design(space, order, number);
        trials.push(Trial { place: format!("with {}", describe(space, &design, context.units)), design, counts: true });
    }
    trials::judge(space, &trials, total, context)
}

/// Of a caller's own rows: each column's extremes, the first with each word, and those that count.
pub fn of_rows(space: &Space, direct: &[Option<Direct>], count: usize, context: &Context) -> Result<Vec<Finding>> {
    let of_axis = |index: usize| match (&direct[index], &space.axes[index].values) {
        (Some(direct), _) => places_of_extremes(direct.numbers.iter().copied()).into(),
        (None, values @ Values::Listed(listed)) => telling_places(values, listed),
        (None, Values::Range(_)) => Vec::new(),
    };
    let mut probed = parallel::map(space.axes.len(), of_axis).concat();
    probed.arrange_by_key(|row| *row);
    probed.dedup();
    let trial = |row: usize, counts: bool| {
        let values = space.axes.iter().zip(direct).map(|(axis, direct)| match direct {
            Some(Direct { numbers, size }) => AxisValue { variant: 0, number: numbers[row] * size },
            None => axis.at((row as f64 + 0.5) / count as f64),
        });
        Trial { place: format!("at position {row}"), design: values.collect(), counts }
    };
    let counted = counted_numbers(count as u64).into_iter().map(|row| trial(row as usize, true));
    let trials = Vec::from_iter(probed.into_iter().filter(|_| count > 0).map(|row| trial(row, false)).chain(counted));
    trials::judge(space, &trials, count as u64, context)
}

/// Those of a list's words, and of its least and its greatest number.
fn telling_places(values: &Values, listed: &[AxisValue]) -> Vec<usize> {
    [first_places(values), places_of_extremes(listed.iter().map(|value| value.number)).into()].concat()
}

/// The first place of each of an axis's words, such as materials.
fn first_places(values: &Values) -> Vec<usize> {
    let (Values::Listed(values), mut seen) = (values, 0) else { return Vec::new() };
    // Variants are numbered as they first come.
    let is_new = |place: &usize| {
        let is_new = values[*place].variant == seen;
        seen += u32::from(is_new);
        is_new
    };
    (0..values.len()).filter(is_new).take(MOST_TRIED).collect()
}

fn places_of_extremes(numbers: impl Iterator<Item = f64>) -> [usize; 2] {
    let (mut least, mut greatest) = ((0, f64::INFINITY), (0, f64::NEG_INFINITY));
    for (place, number) in numbers.enumerate() {
        if number < least.1 {
            least = (place, number);
        }
        if number > greatest.1 {
            greatest = (place, number);
        }
    }
    [least.0, greatest.0]
}
