//! Kienzle's law with a rake factor.

use super::law::{Conditions, Constant, Pressures, constant};
use crate::numeric::real::Real;

/// Estimates, chosen so that a conventional drill's chisel share and web effect are as handbooks report.
pub const RAKE_EXPONENTS: [f64; 2] = [0.7, 2.5];
/// Estimate of `kt11 / kc11`, chosen likewise.
const THRUST_RATIO: f64 = 0.40;
/// Estimate of `mt − mc`, chosen likewise.
const EXTRA_SIZE_EFFECT: f64 = 0.17;

pub const CONSTANTS: [Constant; 7] = [
    constant("kc11", "MPa", [1.0, 50_000.0]),
    constant("mc", "", [-0.5, 0.95]),
    constant("kt11", "MPa", [0.1, 50_000.0]),
    constant("mt", "", [-0.5, 1.15]),
    constant("rake_c", "", [-3.0, 8.0]),
    constant("rake_t", "", [-3.0, 8.0]),
    constant("hss_factor", "", [0.1, 10.0]),
];

/// `k_c = kc11 · h^−mc · s^rake_c` and `k_t = kt11 · h^−mt · s^rake_t`, with `h` in mm and `s = 1 − sin γ`.
/// An HSS drill multiplies both by `hss_factor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kienzle(pub [f64; 7]);

impl Kienzle {
    /// Gives the named constants their defaults.
    pub fn fill(&mut self, left_out: &[&str]) {
        let [kc11, mc, ..] = self.0;
        let [rake_c, rake_t] = RAKE_EXPONENTS;
        let defaults = [kc11, mc, THRUST_RATIO * kc11, mc + EXTRA_SIZE_EFFECT, rake_c, rake_t, 1.0];
        for ((value, default), constant) in self.0.iter_mut().zip(defaults).zip(CONSTANTS) {
            if left_out.contains(&constant.name) {
                *value = default;
            }
        }
    }

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>, is_hss: bool) -> Pressures<T> {
        let [kc11, mc, kt11, mt, rake_c, rake_t, hss_factor] = self.0;
        let factor = if is_hss { hss_factor } else { 1.0 };
        let (ln_h, ln_s) = (cut.thickness.ln(), cut.bluntness().ln());
        Pressures {
            cutting: (ln_s * rake_c - ln_h * mc).exp() * (kc11 * factor),
            thrust: (ln_s * rake_t - ln_h * mt).exp() * (kt11 * factor),
        }
    }
}
