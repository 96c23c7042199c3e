//! The 90 % prediction interval of a calibrated material.
//!
//! The variance of a load's logarithm is `gᵀ C g + s²`: `C` is the covariance of the constants, `g` the
//! load's sensitivity to them, and `s` the scatter of single holes.

use crate::engine::cutting::loads::Loads;
use crate::engine::hole::History;
use crate::engine::hole::PeakStates;
use crate::engine::hole::loads_along;
use crate::job::design::Plan;
use crate::material::Material;
use crate::units::{ByLoad, Load};
use std::sync::Arc;

/// The 95th percentile of the normal distribution.
pub const NORMAL_95: f64 = 1.644_853_626_951_472;
const STEP: f64 = 1e-5;

/// The 95th percentile of Student's t, by Fisher's expansion.
fn student_95(freedom: f64) -> f64 {
    let z = NORMAL_95;
    z + (z.powi(3) + z) / (4.0 * freedom)
        + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom.powi(2))
        + (3.0 * z.powi(7) + 19.0 * z.powi(5) + 17.0 * z.powi(3) - 15.0 * z) / (384.0 * freedom.powi(3))
}

pub fn ends(load: f64, half_width: f64) -> [f64; 2] {
    let (a, b) = (load * (-half_width).exp(), load * half_width.exp());
    [a.min(b), a.max(b)]
}

fn nudged(material: &Material, name: &str) -> Material {
    let mut nudged = material.clone();
    if let Some((constant, value)) = material.law.form.values().find(|(constant, _)| constant.name == name) {
        nudged.law.form.set(name, constant.stepped(value, STEP));
    }
    nudged
}

/// The half-width for each pair of thrust and torque that `loads` gives. `None` unless every layer is calibrated.
pub fn half_widths(plan: &Plan, loads: impl Fn(&Plan) -> Vec<ByLoad<f64>>) -> Option<Vec<ByLoad<f64>>> {
    let calibrations: Vec<_> =
        plan.materials.iter().map(|material| material.calibration.as_ref()).collect::<Option<_>>()?;
    let base = loads(plan);
    let scatter =
        ByLoad::new(|load| calibrations.iter().map(|calibration| calibration.scatter[load]).fold(0.0, f64::max));
    let mut variances = vec![scatter.map(|scatter| scatter * scatter); base.len()];
    for (layer, (material, calibration)) in plan.materials.iter().zip(&calibrations).enumerate() {
        if plan.materials[..layer].contains(material) {
            continue;
        }
        let shifted = |name: &String| {
            let (mut plan, nudged) = (plan.clone(), Arc::new(nudged(material, name)));
            plan.materials.iter_mut().filter(|own| *own == material).for_each(|own| *own = nudged.clone());
            loads(&plan)
        };
        let shifted: Vec<Vec<ByLoad<f64>>> = calibration.constants.iter().map(shifted).collect();
        for (case, variance) in variances.iter_mut().enumerate() {
            for load in Load::ALL.into_iter().filter(|load| base[case][*load] != 0.0) {
                let slopes: Vec<f64> =
                    shifted.iter().map(|loads| (loads[case][load] / base[case][load] - 1.0) / STEP).collect();
                let weighted =
                    |row: &Vec<f64>| row.iter().zip(&slopes).map(|(covariance, slope)| covariance * slope).sum::<f64>();
                variance[load] += calibration
                    .covariance
                    .iter()
                    .zip(&slopes)
                    .map(|(row, slope)| weighted(row) * slope)
                    .sum::<f64>()
                    .max(0.0);
            }
        }
    }
    let freedom = ByLoad::new(|load| {
        calibrations.iter().map(|calibration| calibration.degrees_of_freedom[load]).fold(f64::INFINITY, f64::min)
    });
    // A load near 0 has no meaningful ratio, and the cap keeps its interval finite.
    Some(
        variances
            .iter()
            .map(|variance| ByLoad::new(|load| (student_95(freedom[load]) * variance[load].sqrt()).min(3.0)))
            .collect(),
    )
}

/// For the summary's loads, and then for each moment of the history.
pub fn over_history(plan: &Plan, history: &History) -> Option<Vec<ByLoad<f64>>> {
    let peaks = plan.materials.iter().all(|material| material.calibration.is_some()).then(|| PeakStates::of(plan))?;
    half_widths(plan, |plan| {
        [peaks.loads(plan)].into_iter().chain(loads_along(plan, &history.states).iter().map(Loads::totals)).collect()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn student_percentiles_match_the_tables() {
        for (freedom, tabled) in [(8.0, 1.860), (16.0, 1.746), (120.0, 1.658)] {
            assert!((super::student_95(freedom) - tabled).abs() < 1e-3);
        }
    }
}
