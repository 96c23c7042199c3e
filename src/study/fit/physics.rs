//! Whether a fitted model grows with diameter and feed as a drill's loads do.

use crate::empirical::model::Model;
use crate::empirical::observations::Observations;
use crate::numeric::stats::{extent, quantile};
use crate::study::shared::model_inputs::Cases;
use crate::units::display::significant;
use crate::warning::{Code, Warning};
use ndarray::Array2;

/// A load, an input, the exponent that the size of the chip gives, and an estimate of the range that data can show.
const EXPONENTS: [(&str, &str, f64, [f64; 2]); 4] = [
    ("thrust", "diameter", 1.0, [0.3, 1.9]),
    ("torque", "diameter", 2.0, [1.2, 2.8]),
    ("thrust", "feed", 0.7, [0.15, 1.35]),
    ("torque", "feed", 0.8, [0.15, 1.35]),
];

/// Each exponent is taken across the input's range, with the others at their medians.
pub fn warnings(model: &Model, data: &Observations) -> Vec<Warning> {
    let medians: Vec<f64> = data.x.columns().into_iter().map(|column| quantile(&column.to_vec(), 0.5)).collect();
    let warning = |(load, name, usual, [least, most]): (&str, &str, f64, [f64; 2])| {
        let (target, input) = (model.target(load)?, data.inputs.iter().position(|input| input.name == name)?);
        let ends = Some(extent(data.x.column(input).iter().copied()))
            .filter(|[low, high]| *low > 0.0 && *high > 1.05 * low)?;
        let x =
            Array2::from_shape_fn((2, medians.len()), |(end, own)| if own == input { ends[end] } else { medians[own] });
        let loads = Cases { table: None, plans: None }.apply(model, &x).ok()?;
        let exponent = (loads[[1, target]] / loads[[0, target]]).ln() / (ends[1] / ends[0]).ln();
        (exponent < least || exponent > most).then(|| {
            Code::ExponentUnphysical.warn(format!("the fitted {load} goes as {name}^{}, where about {name}^{usual} is physical; check that column, its unit, and what else differs between the rows", significant(exponent, 2)))
        })
    };
    EXPONENTS.into_iter().filter_map(warning).collect()
}
