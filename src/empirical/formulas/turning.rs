//! The Ck45E paper's model of each force in turning.

use super::{Formula, Shape, names};

/// `F = C₁ + C₂ f + C₃ v + C₄ a_p + C₅ f a_p + C₆ f²`, from the feed, the speed and the depth of cut.
pub struct TurningPolynomial;

impl Formula for TurningPolynomial {
    fn constants(&self) -> Vec<String> {
        names(&["c1", "c2", "c3", "c4", "c5", "c6"])
    }

    fn shape(&self) -> Shape {
        Shape::Linear
    }

    fn regressors(&self, inputs: &[f64]) -> Vec<f64> {
        let (f, v, a) = (inputs[0], inputs[1], inputs[2]);
        vec![1.0, f, v, a, f * a, f * f]
    }

    fn equation(&self, c: &[String], inputs: &[String]) -> String {
        let (f, v, a) = (&inputs[0], &inputs[1], &inputs[2]);
        format!("{} + {} * {f} + {} * {v} + {} * {a} + {} * {f} * {a} + {} * {f}^2", c[0], c[1], c[2], c[3], c[4], c[5])
            .replace("+ -", "- ")
    }
}
