//! A hole's entry, its cycle with the G-code for it, and the growth of its loads with depth.

use crate::engine::outputs::Output;
use crate::job::keys::Key;
use crate::job::spec::CycleType;
use crate::numeric::stats::varies;
use crate::output::document::Outcome;
use crate::study::simulation::Simulation;
use crate::study::simulation::depth::{Limit, growths};
use crate::units::Dimension::{Force, Length, Time};
use crate::units::display::{UnitSystem, counted, rounded, significant};
use serde_json::{Value, json};

/// With `Z` from the surface. Shrinking pecks, a full retract and a dwell while pecking are in Haas's words.
pub fn gcode(simulation: &Simulation, units: UnitSystem) -> String {
    let (design, cycle) = (simulation.design(), &simulation.cycle);
    let word = |letter: char, value: f64, places: usize| {
        format!(" {letter}{}", format!("{value:.places$}").trim_end_matches('0').trim_end_matches('.'))
    };
    let length = |letter: char, value: f64| {
        word(letter, units.convert(Length, value), if units == UnitSystem::Inch { 4 } else { 3 })
    };
    let [peck, reduction, least, every, dwell] =
        [Key::Peck, Key::PeckReduction, Key::MinPeck, Key::FullRetractEvery, Key::Dwell].map(|key| design.value(key));
    let code = match design.plan.spec.cycle_type.unwrap_or_default() {
        CycleType::Plain if dwell > 0.0 => 82,
        CycleType::Plain => 81,
        CycleType::Peck => 83,
        CycleType::ChipBreak => 73,
    };
    let pecks = match () {
        _ if peck == 0.0 => String::new(),
        _ if reduction > 0.0 => length('I', peck) + &length('J', reduction) + &length('K', least.max(0.01 * peck)),
        _ if every > 0.0 => length('Q', peck) + &length('K', every * peck),
        _ => length('Q', peck),
    };
    let rates = || (0..design.layer_count()).map(|layer| 60.0 * design.motion(layer).feed_rate());
    let notes = [
        (reduction > 0.0 && every > 0.0, " (THE FULL RETRACTS NEED THEIR OWN LINES)"),
        (varies(rates()), " (F IS THE FIRST LAYER'S)"),
    ];
    let notes: String = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note).collect();
    let (dwell, feed) = (
        if dwell > 0.0 { word('P', dwell, 3) } else { String::new() },
        word('F', units.convert(Length, rates().next().unwrap_or(0.0)), 2),
    );
    format!("G99 G{code}{}{}{pecks}{dwell}{feed}{notes}", length('Z', -cycle.end()), length('R', cycle.clearance))
}

pub fn add_to(outcome: &mut Outcome, simulation: &Simulation, units: UnitSystem) {
    let (design, contact, pecks) = (simulation.design(), simulation.first_contact, simulation.cycle.pecks().count());
    let (length, time) =
        (|value: f64| units.show(Length, rounded(value, 3)), units.show(Time, simulation.outputs[Output::CycleTime]));
    let is_tilted = design.is_tilted();
    if is_tilted || design.value(Key::SpotDiameter) + design.value(Key::PilotDiameter) > 0.0 {
        let sideways = if is_tilted {
            format!(
                "; the hole's radial force peaks at {}",
                units.show(Force, rounded(simulation.outputs[Output::PeakRadialForce], 3))
            )
        } else {
            String::new()
        };
        let side = if contact.depth < 0.0 { "above" } else { "below" };
        outcome.fact(
            "Entry",
            format!(
                "the {} touches first, at a diameter of {}, with the tip {} {side} the surface{sideways}",
                contact.zone.name(),
                length(2.0 * contact.radius),
                length(contact.depth.abs())
            ),
        );
    }
    outcome.fact(
        "Cycle",
        format!(
            "{} takes {time}{}",
            gcode(simulation, units),
            if pecks > 1 { format!(", in {}", counted(pecks, "peck")) } else { String::new() }
        ),
    );
    let packed = simulation.history.longest_packed();
    let Some((_, growth)) = growths(&simulation.plan).next() else { return };
    let [thrust, torque] =
        <[f64; 2]>::from(growth.factors(packed)).map(|factor| significant(100.0 * (factor - 1.0), 2));
    let limit = match simulation.depth_limit {
        Some(Limit { of, depth, peck: Some(peck) }) => format!(
            "in one stroke the {of} reaches its limit at a depth of {}, and a G83 peck of {} stays below it",
            length(depth),
            length(peck)
        ),
        Some(Limit { of, .. }) => format!("the {of} is at its limit before any chips pack"),
        None => "they reach no limit within 100 diameters".to_owned(),
    };
    outcome.fact(
        "Depth",
        format!("packed chips add up to {thrust} % to the thrust and {torque} % to the torque; {limit}"),
    );
}

pub fn json(simulation: &Simulation) -> Value {
    let (contact, limit) = (simulation.first_contact, simulation.depth_limit);
    let moves =
        simulation.cycle.moves.iter().map(
            |each| json!({ "kind": if each.is_feed { "feed" } else { "rapid" }, "z_mm": rounded(-each.depth, 12) }),
        );
    json!({
        "pecks": simulation.cycle.pecks().count(),
        "gcode": gcode(simulation, UnitSystem::Metric),
        "moves": Value::from_iter(moves),
        "first_contact": { "zone": contact.zone.name(), "diameter_mm": 2.0 * contact.radius, "depth_mm": contact.depth },
        "depth_limit": limit.map(|Limit { of, depth, peck }| json!({ "of": of, "depth_mm": depth, "peck_mm": peck })),
    })
}
