//! How far predictions lie from measurements.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// By the name of the target.
pub type Errors = BTreeMap<String, ErrorRecord>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ErrorRecord {
    /// The mean of `|predicted − measured| / measured`: the papers' "error".
    pub mape_percent: f64,
    pub max_ape_percent: f64,
    /// The mean signed deviation; positive where the model is high.
    pub bias_percent: f64,
    /// In the target's unit.
    pub rmse: f64,
    pub rows: usize,
}

pub fn deviation_percent(predicted: f64, measured: f64) -> f64 {
    100.0 * (predicted - measured) / measured.abs()
}

impl ErrorRecord {
    /// Over the rows that have both values. NaN stands for a missing one.
    pub fn new<'a>(
        predicted: impl IntoIterator<Item = &'a f64>,
        measured: impl IntoIterator<Item = &'a f64>,
    ) -> Option<Self> {
        let mut sums = Self::default();
        for (&predicted, &measured) in predicted.into_iter().zip(measured) {
            let deviation = deviation_percent(predicted, measured);
            if deviation.is_finite() {
                sums.mape_percent += deviation.abs();
                sums.max_ape_percent = sums.max_ape_percent.max(deviation.abs());
                sums.bias_percent += deviation;
                sums.rmse = sums.rmse.hypot(predicted - measured);
                sums.rows += 1;
            }
        }
        let rows = sums.rows as f64;
        (sums.rows > 0).then(|| Self {
            mape_percent: sums.mape_percent / rows,
            bias_percent: sums.bias_percent / rows,
            rmse: sums.rmse / rows.sqrt(),
            ..sums
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_example() {
        let record = ErrorRecord::new(&[110.0, 160.0, 5.0], &[100.0, 200.0, f64::NAN]).unwrap();
        assert_eq!(
            (record.mape_percent, record.max_ape_percent, record.bias_percent, record.rows),
            (15.0, 20.0, -5.0, 2)
        );
        assert!((record.rmse - 850f64.sqrt()).abs() < 1e-12);
    }
}
