//! Armarego's unified mechanics of cutting, from an orthogonal data bank.

use super::kienzle::RAKE_EXPONENTS;
use super::law::{Conditions, Pressures, law};
use crate::numeric::real::Real;

law! {
    /// A shear stress `τ`, a friction angle `β = β₀ + β₁ γ`, a chip ratio `ρ = (a₀ + a₁ γ) h^(b₀ + b₁ γ)`
    /// and two edge forces, with `γ` in degrees and `h` in mm.
    pub struct ShearPlane {
        shear_stress: Pressure, "MPa", [1.0, 20_000.0], 0.4, Always;
        friction_angle: Angle, "°", [0.0, 75.0], 7.0, Always;
        friction_angle_slope: Coefficient, "°/°", [-2.0, 2.0], 0.15, WithRake;
        chip_ratio: Coefficient, "", [0.01, 10.0], 0.3, Always;
        chip_ratio_slope: Coefficient, "1/°", [-0.2, 0.2], 0.01, WithRake;
        chip_exponent: Coefficient, "", [-0.5, 0.95], 0.08, WithThickness;
        chip_exponent_slope: Coefficient, "1/°", [-0.05, 0.05], 0.004, WithRake;
        edge_cutting: EdgeForce, "N/mm", [0.0, 2000.0], 25.0, Always;
        edge_thrust: EdgeForce, "N/mm", [0.0, 2000.0], 30.0, Always;
    } and {
        /// The formula blows up far outside the rakes that were measured. Past them the pressures go on
        /// from the range's end with Kienzle's rake factors.
        pub rake_range: [f64; 2],
    }
}

impl ShearPlane {
    #[inline(always)]
    pub fn chip_ratio<T: Real>(&self, rake: T, thickness: T) -> T {
        let exponent = rake * self.chip_exponent_slope + self.chip_exponent;
        (rake * self.chip_ratio_slope + self.chip_ratio).floored(1e-3) * (thickness.ln() * exponent).exp()
    }

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>) -> Pressures<T> {
        let rake = cut.sin_rake.asin_degrees().floored(self.rake_range[0]).capped(self.rake_range[1]);
        let (sin_rake, cos_rake) = rake.sin_cos_degrees();

        // tan βn = tan β cos η, where the chip flows at η = i.
        let (sin_friction, cos_friction) = (rake * self.friction_angle_slope + self.friction_angle).sin_cos_degrees();
        let tan_flow_squared = cut.tan_inclination.squared();
        let (sin_normal, cos_normal) = unit_pair(sin_friction, cos_friction * (tan_flow_squared + 1.0).sqrt());
        // tan φn = ρ cos γ / (1 − ρ sin γ)
        let ratio = self.chip_ratio(rake, cut.thickness);
        let (sin_shear, cos_shear) = unit_pair(ratio * cos_rake, -ratio * sin_rake + 1.0);

        // The resultant leans from the cutting direction by βn − γ.
        let cos_lean = cos_normal * cos_rake + sin_normal * sin_rake;
        let sin_lean = sin_normal * cos_rake - cos_normal * sin_rake;
        let along_shear = cos_shear * cos_lean - sin_shear * sin_lean;
        let c = (along_shear.squared() + tan_flow_squared * sin_normal.squared()).sqrt();
        // The floor on c binds only where the resultant is within 3° of square to the shear plane.
        let resultant = (c.floored(0.05) * sin_shear).recip() * self.shear_stress;

        let beyond = (cut.bluntness() / (-sin_rake + 1.0)).log2();
        Pressures {
            cutting: resultant * cos_lean * (beyond * RAKE_EXPONENTS.cutting).exp2(),
            thrust: resultant * sin_lean * (beyond * RAKE_EXPONENTS.thrust).exp2(),
        }
    }
}

/// The sine and cosine of the angle with this rise and run.
#[inline(always)]
fn unit_pair<T: Real>(rise: T, run: T) -> (T, T) {
    let scale = (rise.squared() + run.squared()).sqrt().recip();
    (rise * scale, run * scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TITANIUM: ShearPlane = ShearPlane {
        shear_stress: 613.0,
        friction_angle: 19.1,
        friction_angle_slope: 0.29,
        chip_ratio: 1.755,
        chip_ratio_slope: -0.028,
        chip_exponent: 0.331,
        chip_exponent_slope: -0.0082,
        edge_cutting: 24.0,
        edge_thrust: 43.0,
        rake_range: [0.0, 15.0],
    };

    #[test]
    fn worked_example() {
        let pressures = TITANIUM.pressures(&Conditions::orthogonal(10.0, 0.1, 20.0));
        assert!((pressures.cutting - 1541.0).abs() < 0.5, "{pressures:?}");
        assert!((pressures.thrust - 327.4).abs() < 0.05, "{pressures:?}");
    }

    #[test]
    fn continuous_at_the_ends_of_its_range() {
        for end in TITANIUM.rake_range {
            let [below, above] =
                [-1e-6, 1e-6].map(|step| TITANIUM.pressures(&Conditions::orthogonal(end + step, 0.1, 20.0)));
            assert!((below.cutting - above.cutting).abs() < 1e-3 && (below.thrust - above.thrust).abs() < 1e-3);
        }
    }
}
