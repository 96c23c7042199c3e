//! Calibration on the steady loads of drilled holes, through the engine.

use super::priors::{self, Shows};
use super::{Calibrated, Evidence, Series, Settings};
use crate::engine::headline::Headline;
use crate::error::Result;
use crate::fitting::folds::Folds;
use crate::geometry::point::Point;
use crate::job::design::Plan;
use crate::job::keys::Key;
use crate::material::Material;
use crate::material::calibration::Calibration;
use crate::numeric::stats::extent;
use crate::study::interval;
use crate::study::validity::{CALIBRATED_TRAITS, Trait};
use crate::units::LOAD_NAMES;
use crate::units::display::rounded;
use std::sync::Arc;

/// No dynamometer repeats better than about this.
const LEAST_SCATTER: f64 = 0.005;

pub fn with_material(plan: &Plan, material: &Arc<Material>) -> Plan {
    let mut spec = plan.spec.clone();
    spec.material = Some(material.clone());
    // A plan that was complete stays so with another material.
    Plan::new(spec).unwrap_or_else(|_| plan.clone())
}

pub fn loads(plan: &Plan) -> [f64; 2] {
    Headline::of_design(&plan.design()).loads()
}

/// Whether the holes differ enough in a way that shows a constant.
fn is_varied(plans: &[&Plan], shows: Shows) -> bool {
    let spans = |least: f64, value: &dyn Fn(&Plan) -> f64| {
        let [low, high] = extent(plans.iter().map(|plan| value(plan)));
        high - low >= least
    };
    let angle = |key: Key| spans(5.0, &|plan| plan.design().value(key));
    let share =
        |least: f64, radius: &dyn Fn(&Plan) -> f64| spans(least, &|plan| 2.0 * radius(plan) / plan.design().diameter());
    match shows {
        // The prior holds the size effect where the feeds say nothing of it.
        Shows::Always | Shows::WithThickness => true,
        Shows::WithSpeed => spans(0.2, &|plan| plan.design().motion(0).cutting_speed(plan.design().diameter()).ln()),
        Shows::WithRake => {
            angle(Key::HelixAngle)
                || angle(Key::PointAngle)
                || share(0.05, &|plan| plan.design().pilot_radius())
                || share(0.03, &|plan| Point::new(&plan.design()).chisel_end)
        }
    }
}

/// Writes down the drills and the cuts on which a calibration rests.
pub fn record_range(calibration: &mut Calibration, plans: &[&Plan]) {
    let range = |(name, _, _, value): Trait| {
        (
            name.to_owned(),
            extent(plans.iter().map(|plan| value(&plan.design(), plan.design().motion(0)))).map(|end| rounded(end, 9)),
        )
    };
    calibration.range = CALIBRATED_TRAITS.into_iter().map(range).collect();
    calibration.chisel_model = Some(plans[0].chisel_model.name().to_owned());
    let substrate = |plan: &Plan| plan.spec.substrate.unwrap_or_default();
    calibration.substrate =
        plans.iter().all(|plan| substrate(plan) == substrate(plans[0])).then(|| substrate(plans[0]).name().to_owned());
}

pub struct HoleData<'a> {
    pub plans: &'a [Plan],
    pub loads: &'a [Vec<f64>; 2],
    pub prior: &'a Material,
    pub settings: Settings,
}

/// A hole as predicted by a calibration that did not see it.
pub struct LeftOut {
    pub loads: [f64; 2],
    /// Of the 90 % interval, on the logarithms.
    pub half_widths: [f64; 2],
}

impl HoleData<'_> {
    pub fn calibrate(&self) -> Result<Calibrated> {
        self.calibrate_on(&(0..self.plans.len()).collect::<Vec<_>>())
    }

    pub fn calibrate_on(&self, rows: &[usize]) -> Result<Calibrated> {
        let plans: Vec<&Plan> = rows.iter().map(|row| &self.plans[*row]).collect();
        let predict = |material: &Arc<Material>, _: &[f64]| {
            let (thrusts, torques) =
                plans.iter().map(|plan| <(f64, f64)>::from(loads(&with_material(plan, material)))).unzip();
            vec![thrusts, torques]
        };
        let series = [0, 1].map(|load| Series {
            name: LOAD_NAMES[load],
            measured: rows.iter().map(|row| self.loads[load][*row]).collect(),
            scales: None,
        });
        let unknowns = priors::of_law(&self.prior.law.form, 1.0, |shows| is_varied(&plans, shows));
        let mut calibrated =
            Evidence { series: series.into(), unknowns, predict: &predict, least_scatter: LEAST_SCATTER }
                .fit(self.prior, &self.settings)?;
        calibrated.record().kind = "holes".to_owned();
        record_range(calibrated.record(), &plans);
        Ok(calibrated)
    }

    pub fn predict(&self, calibrated: &Calibrated, rows: &[usize]) -> Vec<LeftOut> {
        let material = Arc::new(calibrated.material.clone());
        let left_out = |row: &usize| {
            let plan = with_material(&self.plans[*row], &material);
            LeftOut {
                loads: loads(&plan),
                half_widths: interval::half_widths(&plan, |plan| vec![loads(plan)])
                    .map_or([0.0; 2], |widths| widths[0]),
            }
        };
        rows.iter().map(left_out).collect()
    }

    pub fn cross_validate(&self, folds: &Folds) -> Result<Vec<LeftOut>> {
        folds.predictions(|training, left_out| Ok(self.predict(&self.calibrate_on(training)?, left_out)))
    }

    /// For thrust and torque: how many of the measured values lie in their intervals, and of how many.
    pub fn coverage(&self, left_out: &[LeftOut]) -> [[usize; 2]; 2] {
        [0, 1].map(|load| {
            let measured = || left_out.iter().zip(&self.loads[load]).filter(|(_, measured)| !measured.is_nan());
            [
                measured()
                    .filter(|(hole, measured)| (*measured / hole.loads[load]).ln().abs() <= hole.half_widths[load])
                    .count(),
                measured().count(),
            ]
        })
    }
}
