//! Kienzle's law with a rake factor.

use super::law::{Conditions, Pressures, law};
use crate::numeric::real::{Real, five};

/// Estimates, chosen so that a conventional drill's chisel share and web effect are as handbooks report.
pub const RAKE_EXPONENTS: Pressures<f64> = Pressures { cutting: 0.7, thrust: 2.5 };
/// Estimate of `kt11 / kc11`, chosen likewise.
const THRUST_RATIO: f64 = 0.40;
/// Estimate of `mt − mc`, chosen likewise.
const EXTRA_SIZE_EFFECT: f64 = 0.17;

law! {
    /// `k_c = kc11 · h^−mc · s^rake_c` and `k_t = kt11 · h^−mt · s^rake_t`, with `h` in mm and `s = 1 − sin γ`.
    /// An HSS drill multiplies both by `hss_factor`, which in a fit would only repeat `kc11` and `kt11`.
    pub struct Kienzle {
        kc11: "MPa", [1.0, 50_000.0], 0.4, Always;
        mc: "", [-0.5, 0.95], 0.06, WithThickness;
        kt11: "MPa", [0.1, 50_000.0], 0.5, Always;
        mt: "", [-0.5, 1.15], 0.1, WithThickness;
        rake_c: "", [-3.0, 8.0], 0.3, WithRake;
        rake_t: "", [-3.0, 8.0], 0.8, WithRake;
        hss_factor: "", [0.1, 10.0];
    }
}

impl Kienzle {
    /// The constants whose defaults depend on others.
    pub const DEPENDENT: [&str; 2] = ["kt11", "mt"];

    /// Keeps the named constants at the share of `kc11`, or the distance from `mc`, that they had `before`.
    pub fn follow(&mut self, before: &Self, following: &[&str]) {
        if following.contains(&"kt11") {
            self.kt11 = before.kt11 * (self.kc11 / before.kc11);
        }
        if following.contains(&"mt") {
            self.mt = before.mt + (self.mc - before.mc);
        }
    }

    /// With the defaults of all other constants.
    pub fn usual(kc11: f64, mc: f64) -> Self {
        let Pressures { cutting: rake_c, thrust: rake_t } = RAKE_EXPONENTS;
        Self { kc11, mc, kt11: THRUST_RATIO * kc11, mt: mc + EXTRA_SIZE_EFFECT, rake_c, rake_t, hss_factor: 1.0 }
    }

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>, is_hss: bool) -> Pressures<T> {
        self.at_logarithms((cut.thickness.log2(), cut.bluntness().log2()), is_hss)
    }

    #[inline(always)]
    pub fn five_pressures<T: Real>(&self, cuts: &[Conditions<T>; 5], is_hss: bool) -> [Pressures<T>; 5] {
        let logarithms = five!(|cut| (cuts[cut].thickness.log2(), cuts[cut].bluntness().log2()));
        five!(|cut| self.at_logarithms(logarithms[cut], is_hss))
    }

    #[inline(always)]
    fn at_logarithms<T: Real>(&self, (log_h, log_s): (T, T), is_hss: bool) -> Pressures<T> {
        let factor = if is_hss { self.hss_factor } else { 1.0 };
        Pressures {
            cutting: (log_s * self.rake_c - log_h * self.mc).exp2() * (self.kc11 * factor),
            thrust: (log_s * self.rake_t - log_h * self.mt).exp2() * (self.kt11 * factor),
        }
    }
}
