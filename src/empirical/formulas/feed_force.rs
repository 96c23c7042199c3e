//! The feed-force models of Frezgi and Gelli (Lund University, 2021), rebuilt from their appendix tables.

use super::{Formula, Shape, names};

/// `F = C k a_p^A f^B sin κ`: their eq. 12, of which eq. 4, 10, 11 and 13 are special cases. Here
/// `a_p = (D − d_pilot) / 2` and `k = kc11 h^−mc`, with Woxén's thickness `h = a_p f / (a_p / sin κ + f / 2)`.
///
/// The chisel term `E (chisel length / D) f^F` is ours: the thesis leaves one as future work.
/// The inputs are the diameter, feed, point angle `2κ`, pilot diameter and chisel length.
pub struct FeedForce {
    pub kc11: f64,
    pub mc: f64,
    pub has_chisel: bool,
}

impl Formula for FeedForce {
    fn constants(&self) -> Vec<String> {
        let all = ["factor", "depth_exponent", "feed_exponent", "chisel_factor", "chisel_feed_exponent"];
        names(&all[..if self.has_chisel { 5 } else { 3 }])
    }

    fn shape(&self) -> Shape {
        Shape::Products(if self.has_chisel { vec![3, 2] } else { vec![3] })
    }

    fn regressors(&self, inputs: &[f64]) -> Vec<f64> {
        let (diameter, feed, sine) = (inputs[0], inputs[1], (inputs[2] / 2.0).to_radians().sin());
        let depth = (diameter - inputs[3]) / 2.0;
        let thickness = depth * feed / (depth / sine + feed / 2.0);
        let mut regressors = vec![(self.kc11 * thickness.powf(-self.mc) * sine).ln(), depth.ln(), feed.ln()];
        if self.has_chisel {
            regressors.extend([(inputs[4] / diameter).ln(), feed.ln()]);
        }
        regressors
    }

    fn equation(&self, c: &[String], inputs: &[String]) -> String {
        let (diameter, feed, sine) = (&inputs[0], &inputs[1], format!("SIN(RADIANS({} / 2))", inputs[2]));
        let depth =
            if inputs[3] == "0" { format!("({diameter} / 2)") } else { format!("(({diameter} - {}) / 2)", inputs[3]) };
        let pressure = format!("{} * ({depth} * {feed} / ({depth} / {sine} + {feed} / 2))^{}", self.kc11, -self.mc);
        let chisel = if self.has_chisel {
            format!(" + {} * {} / {diameter} * {feed}^{}", c[3], inputs[4], c[4])
        } else {
            String::new()
        };
        format!("{} * {pressure} * {depth}^{} * {feed}^{} * {sine}{chisel}", c[0], c[1], c[2])
    }
}
