//! Calibration on the whole trace of one hole. Each radius joins the cut in turn, which shows how the law depends on rake.

use super::holes::{loads, record_range, with_material};
use super::priors::{self, Effect, Shows, Unknown};
use super::{Calibrated, Evidence, LEAST_FREEDOM, Series, Settings, errors};
use crate::engine::stroke::Stroke;
use crate::error::Result;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::material::Material;
use crate::study::overlay::Overlay;
use crate::study::simulation::Simulation;
use crate::units::LOAD_NAMES;
use std::sync::Arc;

const LEAST_SCATTER: f64 = 2e-4;

/// Moves `overlay` to the time of first contact that fits best.
pub fn calibrate(
    simulation: &Simulation,
    overlay: &mut Overlay,
    prior: &Material,
    settings: &Settings,
) -> Result<Calibrated> {
    let plan = &simulation.plan;
    let (times, measured) = overlay.for_fitting(simulation);
    let steady = overlay.steady;
    let series = [0, 1].map(|load| Series {
        name: LOAD_NAMES[load],
        measured: measured[load].clone(),
        scales: Some(vec![steady[load]; times.len()]),
    });
    // The extras are the shift in time, and this hole's own scatter in each load.
    let predict = |material: &Arc<Material>, extras: &[f64]| {
        let plan = with_material(plan, material);
        let design = plan.design();
        let edge = Edge::new(&design);
        let (stroke, motion) = (Stroke::new(&design, &edge), design.motion(0));
        let at = |time: &f64| {
            let loads = stroke.loads_at(stroke.start + (time - extras[0]) * motion.feed_rate(), motion);
            (loads.thrust() * extras[1].exp(), loads.torque() * extras[2].exp())
        };
        let (thrusts, torques) = times.iter().map(at).unzip();
        vec![thrusts, torques]
    };
    let mut unknowns = priors::of_law(&prior.law.form, 1.0, |shows| shows == Shows::WithRake);
    let extra = |spread: f64, is_fitted: bool| Unknown { effect: Effect::Extra, spread, is_fitted };
    unknowns.extend([
        extra(0.05 * simulation.history.phases[0].times[1], true),
        extra(settings.scatter, false),
        extra(settings.scatter, false),
    ]);
    let mut calibrated = Evidence { series: series.into(), unknowns, predict: &predict, least_scatter: LEAST_SCATTER }
        .fit(prior, settings)?;
    overlay.contact += calibrated.extras[0];

    // Percentages of a load that starts from 0 mean nothing, so the errors are those of the steady values.
    let fitted = loads(&with_material(plan, &Arc::new(calibrated.material.clone())));
    calibrated.series =
        [0, 1].map(|load| Series { name: LOAD_NAMES[load], measured: vec![steady[load]], scales: None }).into();
    calibrated.predicted = fitted.map(|load| vec![load]).into();
    let errors = errors(&calibrated.series, &calibrated.predicted);
    let record = calibrated.record();
    (record.kind, record.errors, record.fitted_values) =
        ("trace".to_owned(), errors, steady.into_iter().filter(|load| load.is_finite()).collect());
    (record.scatter, record.degrees_of_freedom) = ([settings.scatter; 2], [LEAST_FREEDOM; 2]);
    record_range(record, &[plan]);
    calibrated.notes.push("one feed cannot fix the size effect, so its constants stay at the prior; calibrate on holes at two feeds to find them".to_owned());
    if simulation.zones[0][Zone::Chisel as usize] > 0.0 {
        calibrated.notes.push("the chisel edge cuts in this hole and blurs the rake's effect; a pilot hole wider than the chisel edge shows it best".to_owned());
    }
    Ok(calibrated)
}
