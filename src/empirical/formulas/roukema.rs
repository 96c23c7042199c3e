//! Roukema's thrust formula. The Lund thesis cites it; this is its usual form.

use super::{Formula, Shape, names};

/// `F = K (f D)^0.8`, from the diameter and the feed.
pub struct Roukema;

impl Formula for Roukema {
    fn constants(&self) -> Vec<String> {
        names(&["factor"])
    }

    fn shape(&self) -> Shape {
        Shape::Products(vec![1])
    }

    fn regressors(&self, inputs: &[f64]) -> Vec<f64> {
        vec![0.8 * (inputs[0] * inputs[1]).ln()]
    }

    fn equation(&self, constants: &[String], inputs: &[String]) -> String {
        format!("{} * ({} * {})^0.8", constants[0], inputs[1], inputs[0])
    }
}
