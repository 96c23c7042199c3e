//! One simulated hole, for a program to read.

use super::hole::DOCUMENTED_ERROR;
use crate::engine::headline::Headline;
use crate::engine::machine::HighestFeed;
use crate::engine::profile::COLUMNS;
use crate::geometry::element::Zone;
use crate::material::Status;
use crate::output::csv::Csv;
use crate::study::simulation::Simulation;
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use serde_json::{Map, Value, json};

pub fn assumed_json(assumed: &[(String, String)]) -> Value {
    assumed.iter().map(|(key, value)| format!("{key} = {value}")).collect()
}

pub fn json(simulation: &Simulation) -> Value {
    let Simulation { headline, peaks, history, zones, .. } = simulation;
    let (design, motion) = (simulation.design(), simulation.motion());
    let zone = |zone: Zone| {
        (zone.name().to_owned(), json!({ "thrust_n": zones[0][zone as usize], "torque_nm": zones[1][zone as usize] }))
    };
    let layer = |(layer, steady): (usize, &Headline<f64>)| {
        let (material, motion) = (&design.plan.materials[layer], design.motion(layer));
        json!({
            "material": material.name,
            "material_status": material.status.name(),
            "feed_mm_rev": motion.feed,
            "spindle_speed_rpm": motion.spindle_speed,
            "thrust_n": steady.thrust,
            "torque_nm": steady.torque,
            "power_kw": steady.power,
        })
    };
    let material = &design.plan.materials[simulation.hardest_layer];
    json!({
        "name": simulation.name,
        "thrust_n": headline.thrust,
        "torque_nm": headline.torque,
        "power_kw": headline.power,
        "radial_force_n": headline.radial_force,
        "reaches_full_load": simulation.is_steady,
        "zones": Map::from_iter(Zone::ALL.map(zone)),
        "interval": simulation.bounds().map(|[thrust, torque]| json!({ "level_percent": 90, "thrust_n": thrust, "torque_nm": torque })),
        "peak_thrust_n": peaks.thrust,
        "peak_torque_nm": peaks.torque,
        "peak_power_kw": peaks.power,
        "feed_power_kw": simulation.feed_power(),
        "specific_energy_j_mm3": simulation.specific_energy(),
        "removal_rate_cm3_min": simulation.removal_rate(),
        "cutting_time_s": history.duration(),
        "energy_j": history.energy(),
        "min_wedge_angle_deg": simulation.smallest_wedge_angle,
        "diameter_mm": design.diameter(),
        "feed_mm_rev": motion.feed,
        "spindle_speed_rpm": motion.spindle_speed,
        "cutting_speed_m_min": motion.cutting_speed(design.diameter()),
        "material": material.name,
        "material_status": material.status.name(),
        "catalogue_error_percent": (material.status == Status::Catalogue).then(|| json!({ "thrust": DOCUMENTED_ERROR[0], "torque": DOCUMENTED_ERROR[1] })),
        "layers": Value::from_iter(simulation.layers.iter().enumerate().map(layer)),
        "lips": Value::from_iter(simulation.lip_shares.iter().map(|[thrust, torque]| json!({ "thrust_percent": 100.0 * thrust, "torque_percent": 100.0 * torque }))),
        "phases": Value::from_iter(history.phases.iter().map(|phase| json!({ "name": phase.name, "start_s": phase.times[0], "end_s": phase.times[1] }))),
        "machine": machine_json(simulation),
        "assumed": assumed_json(&simulation.assumed),
        "warnings": simulation.warnings,
    })
}

fn machine_json(simulation: &Simulation) -> Option<Value> {
    let (margins, highest) = simulation.machine.as_ref()?;
    let limits = margins.iter().map(|margin| {
        let key = |name| margin.dimension.key(name);
        (margin.name.to_owned(), json!({ key("needed"): margin.needed, key("limit"): margin.available, "margin_percent": 100.0 * margin.spare() }))
    });
    let factor = if let HighestFeed::Factor(factor) = highest { Some(*factor) } else { None };
    Some(json!({
        "fits": margins.iter().all(|margin| margin.spare() >= 0.0),
        "limits": Map::from_iter(limits),
        "highest_feed_factor": factor,
        "highest_feed_mm_rev": factor.map(|factor| factor * simulation.motion().feed),
    }))
}

pub fn history_csv(simulation: &Simulation) -> String {
    let history = &simulation.history;
    let by_zone =
        |load: usize| Zone::ALL.map(|zone| format!("{}_{}", zone.name(), LOAD_DIMENSIONS[load].key(LOAD_NAMES[load])));
    let totals = ["time_s", "depth_mm", "thrust_n", "torque_nm", "power_kw", "radial_force_n"].map(str::to_owned);
    let mut csv = Csv::with_header(totals.into_iter().chain(by_zone(0)).chain(by_zone(1)).chain(["phase".to_owned()]));
    for (moment, (&time, &depth)) in history.times().iter().zip(history.depths()).enumerate() {
        let loads = history.loads(moment);
        // A deep hole needs every digit to keep the moments of its breakthrough apart.
        [time, depth].into_iter().for_each(|value| csv.number(value, 12));
        csv.numbers([
            loads.thrust(),
            loads.torque(),
            history.motion(moment).power(loads.torque()),
            loads.radial_force(),
        ]);
        csv.numbers(loads.thrusts.into_iter().chain(loads.torques));
        csv.text(history.phases.iter().find(|phase| time <= phase.times[1]).map_or("", |phase| phase.name));
        csv.end_row();
    }
    csv.finish()
}

pub fn edge_csv(simulation: &Simulation) -> String {
    let mut csv = Csv::with_header(
        ["zone".to_owned()].into_iter().chain(COLUMNS.map(|(_, name, dimension)| dimension.key(name))),
    );
    for stretch in &simulation.profile {
        for sample in 0..stretch.column(COLUMNS[0].0).len() {
            csv.text(stretch.zone.name());
            csv.numbers(COLUMNS.map(|(column, ..)| stretch.column(column)[sample]));
            csv.end_row();
        }
    }
    csv.finish()
}
