//! Cross-validation: which rows are left out together, and what is predicted for them.

use crate::error::{Error, Result};
use crate::numeric::order::Arrange;
use crate::numeric::parallel;
use crate::numeric::stats::seeded;
use crate::progress::Monitor;
use rand::seq::SliceRandom;

/// Past this many groups they are dealt into [`DEALT_FOLDS`], so that the time stays linear in the rows.
const MOST_FOLDS: usize = 200;
const DEALT_FOLDS: usize = 10;

#[derive(Clone, Debug)]
pub struct Folds {
    /// Such as `one diameter left out at a time`.
    pub description: String,
    /// Each row's fold.
    folds: Vec<usize>,
    count: usize,
}

impl Folds {
    /// `groups` numbers each row's group from 0, and `noun` says what a group is.
    pub fn new(noun: &str, groups: Vec<usize>, seed: u64) -> Result<Self> {
        let count = groups.iter().max().map_or(0, |last| last + 1);
        if count < 2 {
            return Err(Error::input(format!("there is only one {noun}, so none can be left out"))
                .fix("cross-validate by something that varies"));
        }
        if count <= MOST_FOLDS {
            return Ok(Self { description: format!("one {noun} left out at a time"), folds: groups, count });
        }
        let order = shuffled(count, seed);
        let folds = groups.iter().map(|group| order[*group] % DEALT_FOLDS).collect();
        Ok(Self { description: format!("{DEALT_FOLDS} seeded folds by {noun}"), folds, count: DEALT_FOLDS })
    }

    /// What `predict(training rows, left-out rows)` gives for each row when it is left out.
    pub fn predictions<T: Send>(
        &self,
        monitor: &Monitor,
        predict: impl Fn(&[usize], &[usize]) -> Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        monitor.expect(self.count as u64);
        let run = |fold: usize| {
            monitor.check()?;
            let (left_out, training): (Vec<usize>, Vec<usize>) =
                (0..self.folds.len()).partition(|row| self.folds[*row] == fold);
            let predicted =
                predict(&training, &left_out).map_err(|error| error.within(format!("with {}", self.description)))?;
            monitor.advance(1)?;
            Ok(left_out.into_iter().zip(predicted).collect())
        };
        // Collected whole, so that the error reported is the first fold's on any number of threads.
        let results: Vec<Result<Vec<(usize, T)>>> = parallel::map(self.count, run);
        let mut rows: Vec<(usize, T)> =
            results.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        rows.arrange_by_key(|(row, _)| *row);
        Ok(rows.into_iter().map(|(_, predicted)| predicted).collect())
    }
}

fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(&mut seeded(seed));
    order
}

/// The rows to train on and the `held` rows to test on.
pub fn split(rows: usize, held: usize, seed: u64) -> (Vec<usize>, Vec<usize>) {
    let order = shuffled(rows, seed);
    (0..rows).partition(|row| order[*row] >= held)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_row_is_predicted_by_a_fit_that_saw_its_group() {
        for groups in [vec![0, 1, 0, 2, 1], (0..900).map(|row| row / 3).collect()] {
            let is_unseen = |training: &[usize], row: usize| training.iter().all(|seen| groups[*seen] != groups[row]);
            let folds = Folds::new("group", groups.clone(), 1).unwrap();
            let predicted = folds.predictions(&Monitor::default(), |training, left_out| {
                Ok(left_out.iter().map(|row| (*row, is_unseen(training, *row))).collect())
            });
            assert!(predicted.unwrap().into_iter().eq((0..groups.len()).map(|row| (row, true))));
        }
    }
}
