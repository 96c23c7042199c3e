//! Kienzle's law, with factors for the rake and the speed, and a ploughing force on a rounded edge.

use super::law::{Conditions, Pressures, law};
use crate::numeric::real::{Real, five};

/// Estimates, chosen so that a conventional drill's chisel share and web effect are as handbooks report.
pub const RAKE_EXPONENTS: Pressures<f64> = Pressures { cutting: 0.7, thrust: 2.5 };
/// Estimate of `kt11 / kc11`, chosen likewise.
const THRUST_RATIO: f64 = 0.40;
/// Estimate of `mt − mc`, chosen likewise.
const EXTRA_SIZE_EFFECT: f64 = 0.17;

/// The speed in m/min at which the pressures are stated, and an estimate of that below which they rise no more.
const SPEEDS: [f64; 2] = [100.0, 5.0];

law! {
    /// `k_c = kc11 · h^−mc · s^rake_c` and `k_t = kt11 · h^−mt · s^rake_t`, with `h` in mm and `s = 1 − sin γ`.
    /// Each also has the factor `(V / 100)^−speed`. An HSS drill multiplies both by `hss_factor`, and `k_t` by
    /// `hss_thrust_factor` too; in a fit these would only repeat `kc11` and `kt11`. The ploughing pressures, times the
    /// edge's radius, are forces on each mm of edge.
    pub struct Kienzle {
        kc11: Pressure, "MPa", [1.0, 50_000.0], 0.4, Always;
        mc: Coefficient, "", [-0.5, 0.95], 0.06, WithThickness;
        kt11: Pressure, "MPa", [0.1, 50_000.0], 0.5, Always;
        mt: Coefficient, "", [-0.5, 1.15], 0.1, WithThickness;
        rake_c: Coefficient, "", [-3.0, 8.0], 0.3, WithRake;
        rake_t: Coefficient, "", [-3.0, 8.0], 0.8, WithRake;
        hss_factor: Coefficient, "", [0.1, 10.0];
        hss_thrust_factor: Coefficient, "", [0.1, 10.0];
        speed_c: Coefficient, "", [-1.0, 1.0], 0.12, WithSpeed;
        speed_t: Coefficient, "", [-1.0, 1.0], 0.12, WithSpeed;
        ploughing_c: Pressure, "MPa", [0.0, 50_000.0], 0.5, WithEdge;
        ploughing_t: Pressure, "MPa", [0.0, 50_000.0], 0.5, WithEdge;
    }
}

impl Kienzle {
    /// The constants whose defaults depend on others.
    pub const DEPENDENT: [&str; 4] = ["kt11", "mt", "ploughing_c", "ploughing_t"];
    /// Those that change nothing if they are left out.
    pub const OPTIONAL: [&str; 5] = ["hss_thrust_factor", "speed_c", "speed_t", "ploughing_c", "ploughing_t"];
    /// Ploughing pressures over `kc11`, from the cuts in Ti-6Al-4V of Klippel et al. (2024): 435 and 1536 over 1003 MPa.
    pub const PLOUGHING_SHARES: Pressures<f64> = Pressures { cutting: 0.434, thrust: 1.531 };

    /// Keeps the named constants at the share of `kc11`, or the distance from `mc`, that they had `before`.
    pub fn follow(&mut self, before: &Self, following: &[&str]) {
        let ratio = self.kc11 / before.kc11;
        for (name, own, old) in [
            ("kt11", &mut self.kt11, before.kt11),
            ("ploughing_c", &mut self.ploughing_c, before.ploughing_c),
            ("ploughing_t", &mut self.ploughing_t, before.ploughing_t),
        ] {
            *own = if following.contains(&name) { old * ratio } else { *own };
        }
        if following.contains(&"mt") {
            self.mt = before.mt + (self.mc - before.mc);
        }
    }

    /// With the defaults of all other constants.
    pub fn usual(kc11: f64, mc: f64) -> Self {
        let Pressures { cutting: rake_c, thrust: rake_t } = RAKE_EXPONENTS;
        Self {
            kc11,
            mc,
            kt11: THRUST_RATIO * kc11,
            mt: mc + EXTRA_SIZE_EFFECT,
            rake_c,
            rake_t,
            hss_factor: 1.0,
            hss_thrust_factor: 1.0,
            ..Self::default()
        }
    }

    /// Gives a law that has no ploughing some to start a fit from.
    pub fn seed_ploughing(&mut self) {
        if self.ploughing_c + self.ploughing_t == 0.0 {
            self.ploughing_c = Self::PLOUGHING_SHARES.cutting * self.kc11;
            self.ploughing_t = Self::PLOUGHING_SHARES.thrust * self.kc11;
        }
    }

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>, is_hss: bool) -> Pressures<T> {
        self.at_logarithms(logarithms(cut), is_hss)
    }

    #[inline(always)]
    pub fn five_pressures<T: Real>(&self, cuts: &[Conditions<T>; 5], is_hss: bool) -> [Pressures<T>; 5] {
        let logarithms = five!(|cut| logarithms(&cuts[cut]));
        five!(|cut| self.at_logarithms(logarithms[cut], is_hss))
    }

    #[inline(always)]
    fn at_logarithms<T: Real>(&self, [log_h, log_s, log_v]: [T; 3], is_hss: bool) -> Pressures<T> {
        let (factor, more) = if is_hss { (self.hss_factor, self.hss_thrust_factor) } else { (1.0, 1.0) };
        Pressures {
            cutting: (log_s * self.rake_c - log_h * self.mc - log_v * (0.5 * self.speed_c)).exp2()
                * (self.kc11 * factor),
            thrust: (log_s * self.rake_t - log_h * self.mt - log_v * (0.5 * self.speed_t)).exp2()
                * (self.kt11 * factor * more),
        }
    }
}

/// Of the thickness, the bluntness, and the square of the speed over its reference.
#[inline(always)]
fn logarithms<T: Real>(cut: &Conditions<T>) -> [T; 3] {
    let speed_squared = cut.speed_squared.floored(SPEEDS[1] * SPEEDS[1]) * (1.0 / (SPEEDS[0] * SPEEDS[0]));
    [cut.thickness.log2(), cut.bluntness().log2(), speed_squared.rough_log2()]
}
