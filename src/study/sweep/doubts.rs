//! What `run` would warn of, in a few designs that stand for many.

use super::columns::Direct;
use crate::geometry::checks::checked_plan;
use crate::job::space::{AxisValue, Space, Values};
use crate::numeric::order::Arrange;
use crate::numeric::parallel;
use crate::numeric::stats::thinned;
use crate::study::simulation::body;
use crate::study::simulation::depth;
use crate::study::warnings::handbook;
use crate::study::warnings::input;
use crate::study::warnings::model_range;
use crate::units::display::UnitSystem;

/// Designs that are looked at for each listed word, and for an even spread.
const MOST_TRIED: usize = 32;

/// A design, the words that say where it is, and whether a value that is only unusual counts there.
type Trial = (String, Vec<AxisValue>, bool);

/// Each kind of doubt once, with the first design that raises it.
fn of_trials(space: &Space, trials: &[Trial], units: UnitSystem) -> Vec<String> {
    let of_trial = |index: usize| {
        let (_, values, is_advised) = &trials[index];
        let plan = checked_plan(space.spec(values).ok()?).ok()?;
        let design = plan.design();
        let found = [
            if *is_advised { input::warnings(&design, units) } else { Vec::new() },
            handbook::warnings(&design, units),
            Vec::from_iter(body::impossibility(&design)),
            depth::doubts(&design, units),
            model_range::doubts(&design, units),
        ];
        Some(found.concat())
    };
    let subject = |warning: &str| warning.split(|letter: char| letter.is_ascii_digit()).next().map(str::to_owned);
    let mut doubts: Vec<(&str, String)> = Vec::new();
    for ((place, ..), found) in trials.iter().zip(parallel::map(trials.len(), of_trial)) {
        let mut found = found.unwrap_or_default();
        found.retain(|warning| doubts.iter().all(|(_, known)| subject(known) != subject(warning)));
        doubts.extend(found.into_iter().map(|warning| (place.as_str(), warning)));
    }
    doubts.into_iter().map(|(place, warning)| format!("{place}, {warning}")).collect()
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

/// Of the middle design, the two ends, and the middle with each listed word.
pub fn of_sweep(space: &Space, units: UnitSystem) -> Vec<String> {
    let at = |share: f64| space.design_at(&vec![share; space.axes.len()]);
    let mut trials = vec![
        ("in the middle of the sweep".to_owned(), at(0.5), true),
        ("at the start of the sweep".to_owned(), at(0.0), false),
        ("at the end of the sweep".to_owned(), at(1.0), false),
    ];
    for (index, axis) in space.axes.iter().enumerate().filter(|(_, axis)| axis.variants.len() > 1) {
        for place in first_places(&axis.values) {
            let own = (place as f64 + 0.5) / axis.count().unwrap_or(1) as f64;
            let moves = |other: usize| other == index || other.max(index) < space.tabled;
            let design = space
                .design_at(&Vec::from_iter((0..space.axes.len()).map(|other| if moves(other) { own } else { 0.5 })));
            trials.push((format!("with {} {}", axis.address.name(), axis.text(design[index])), design, false));
        }
    }
    of_trials(space, &trials, units)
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

/// Of a caller's own rows: an even spread of them, each column's extremes, and the first with each word.
pub fn of_rows(space: &Space, direct: &[Option<Direct>], count: usize, units: UnitSystem) -> Vec<String> {
    let of_axis = |index: usize| match (&direct[index], &space.axes[index].values) {
        (Some(direct), _) => places_of_extremes(direct.numbers.iter().copied()).into(),
        (None, values @ Values::Listed(listed)) => {
            [first_places(values), places_of_extremes(listed.iter().map(|value| value.number)).into()].concat()
        }
        (None, Values::Range(_)) => Vec::new(),
    };
    let mut rows = parallel::map(space.axes.len(), of_axis).concat();
    rows.extend(thinned(count, MOST_TRIED));
    rows.arrange_by_key(|row| *row);
    rows.dedup();
    let trial = |row: usize| {
        let values = space.axes.iter().zip(direct).map(|(axis, direct)| match direct {
            Some(Direct { numbers, size }) => AxisValue { variant: 0, number: numbers[row] * size },
            None => axis.at((row as f64 + 0.5) / count as f64),
        });
        (format!("at position {row}"), values.collect(), true)
    };
    of_trials(space, &Vec::from_iter(rows.into_iter().map(trial)), units)
}
