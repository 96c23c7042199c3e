//! Chandrasekharan's law, as Zhang et al. give it in their eq. 14 and 15.

use super::law::{Conditions, Pressures, law};
use crate::numeric::real::Real;

const LEVEL: [f64; 2] = [-5.0, 15.0];
const SIZE: [f64; 2] = [-1.15, 1.0];
const SPEED: [f64; 2] = [-1.0, 1.0];
const RAKE: [f64; 2] = [-4.0, 8.0];

law! {
    /// `ln k_n = x₀ + x₁ ln h + x₂ ln V + x₃ ln(1 − sin γ)` normal to the rake face, and `ln k_f` along it
    /// likewise with `y`. Pressures are in MPa, `h` in mm and `V` in m/min.
    pub struct LogLinear {
        x0: LogPressure, "ln MPa", LEVEL, 0.6, Always;
        x1: Coefficient, "", SIZE, 0.08, WithThickness;
        x2: Coefficient, "", SPEED, 0.05, WithSpeed;
        x3: Coefficient, "", RAKE, 0.5, WithRake;
        y0: LogPressure, "ln MPa", LEVEL, 0.8, Always;
        y1: Coefficient, "", SIZE, 0.12, WithThickness;
        y2: Coefficient, "", SPEED, 0.05, WithSpeed;
        y3: Coefficient, "", RAKE, 0.8, WithRake;
    }
}

impl LogLinear {
    /// The two lists in which a file holds the constants.
    pub const LISTS: [(&str, [&str; 4]); 2] =
        [("normal", ["x0", "x1", "x2", "x3"]), ("friction", ["y0", "y1", "y2", "y3"])];

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>) -> Pressures<T> {
        let Self { x0, x1, x2, x3, y0, y1, y2, y3 } = *self;
        let (ln_h, ln_v, ln_s) = (cut.thickness.ln(), cut.speed_squared.ln() * 0.5, cut.bluntness().ln());
        let normal = (ln_h * x1 + ln_v * x2 + ln_s * x3 + x0).exp();
        let friction = (ln_h * y1 + ln_v * y2 + ln_s * y3 + y0).exp();
        Pressures {
            cutting: normal * cut.cos_rake + friction * cut.sin_rake,
            thrust: friction * cut.cos_rake - normal * cut.sin_rake,
        }
    }
}
