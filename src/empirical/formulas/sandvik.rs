//! The drilling formulas of Sandvik's catalogue.

use super::{Formula, Shape, names};

/// With `k_c = kc11 ((f / 2) sin κ)^−mc`, thrust is `0.5 k_c (D / 2) f sin κ` in N and torque is
/// `k_c f D² / 8000` in N·m. Each has a factor, which is 1 in the catalogue. The inputs are the diameter,
/// the feed and the point angle `2κ`.
pub struct Sandvik {
    pub kc11: f64,
    pub mc: f64,
    pub is_torque: bool,
}

impl Formula for Sandvik {
    fn constants(&self) -> Vec<String> {
        names(&["factor"])
    }

    fn shape(&self) -> Shape {
        Shape::Products(vec![1])
    }

    fn regressors(&self, inputs: &[f64]) -> Vec<f64> {
        let (diameter, feed, sine) = (inputs[0], inputs[1], (inputs[2] / 2.0).to_radians().sin());
        let pressure = self.kc11 * (feed / 2.0 * sine).powf(-self.mc);
        vec![(pressure * feed * diameter * if self.is_torque { diameter / 8000.0 } else { sine / 4.0 }).ln()]
    }

    fn equation(&self, constants: &[String], inputs: &[String]) -> String {
        let (diameter, feed, sine) = (&inputs[0], &inputs[1], format!("SIN(RADIANS({} / 2))", inputs[2]));
        let rest = if self.is_torque { format!("{diameter}^2 / 8000") } else { format!("{diameter} / 4 * {sine}") };
        format!("{} * {} * ({feed} / 2 * {sine})^{} * {feed} * {rest}", constants[0], self.kc11, -self.mc)
    }
}
