//! One simulated hole, for a person to read.

use super::hole_data;
use crate::engine::machine::HighestFeed;
use crate::engine::outputs::Output;
use crate::job::keys::Key;
use crate::material::Status;
use crate::output::document::{Outcome, Style, row};
#[cfg(feature = "plots")]
use crate::output::plots;
use crate::study::simulation::Simulation;
use crate::units::Dimension::*;
use crate::units::display::{UnitSystem, rounded, significant, title};
use crate::units::{ByLoad, Load};

/// Mean error in percent of the library's C15 on the measured C15 table.
pub const DOCUMENTED_ERROR: ByLoad<f64> = ByLoad { thrust: 8.4, torque: 4.3 };

pub fn outcome(simulation: &Simulation, Style { units, with_files }: Style) -> Outcome {
    let mut outcome = Outcome {
        json: hole_data::json(simulation),
        warnings: simulation.warnings.clone(),
        ..Outcome::new(&simulation.name)
    };
    add_to(&mut outcome, simulation, units);
    if with_files {
        #[cfg(feature = "plots")]
        outcome.figures.extend(plots::history::figures(simulation, units));
        #[cfg(feature = "plots")]
        outcome.figures.extend([
            plots::edge::angles(simulation, units),
            plots::edge::loads(simulation, units),
            plots::point::figure(simulation, units),
        ]);
        #[cfg(feature = "plots")]
        outcome
            .figures
            .extend((!simulation.lip_shares.is_empty()).then(|| plots::edge::unequal_lips(simulation, units)));
        #[cfg(feature = "plots")]
        outcome.figures.extend(plots::machine::figure(simulation, units));
        outcome.files = vec![
            ("history.csv".to_owned(), hole_data::history_csv(simulation)),
            ("edge.csv".to_owned(), hole_data::edge_csv(simulation)),
        ];
    }
    outcome
}

fn percent(share: f64) -> String {
    format!("{:.0} %", 100.0 * share)
}

pub fn describe_assumed(assumed: &[(String, String)]) -> String {
    let short = |(key, value): &(String, String)| {
        let key = key
            .split_once('.')
            .filter(|(section, _)| ["drill", "cutting", "workpiece", "machine"].contains(section))
            .map_or(key.as_str(), |(_, rest)| rest);
        format!("{key} = {value}")
    };
    assumed.iter().map(short).collect::<Vec<_>>().join("; ")
}

pub fn add_to(outcome: &mut Outcome, simulation: &Simulation, units: UnitSystem) {
    add_loads(outcome, simulation, units);
    if simulation.plan.spec.is_stack() {
        add_layers(outcome, simulation, units);
    }
    if let Some((margins, _)) = &simulation.machine {
        let rows = margins.iter().map(|margin| {
            row![
                title(margin.name),
                units.show(margin.dimension, margin.needed),
                units.show(margin.dimension, margin.available),
                percent(margin.spare())
            ]
        });
        outcome.table(row!["Machine", "Needed", "Limit", "Margin"], rows);
    }
    add_facts(outcome, simulation, units);
}

fn add_loads(outcome: &mut Outcome, simulation: &Simulation, units: UnitSystem) {
    let (bounds, zones) = (simulation.bounds(), simulation.loaded_zones().collect::<Vec<_>>());
    let mut header = row!["", if simulation.is_steady { "Steady" } else { "Highest" }];
    header.extend(bounds.map(|_| "90 % interval".to_owned()));
    header.extend(simulation.is_steady.then(|| "Peak".to_owned()));
    header.extend(zones.iter().map(|zone| title(zone.name())));
    let row = |output: Output| {
        let (dimension, total, load) = (output.dimension(), simulation.outputs[output], Load::named(output.name()));
        let interval = |[low, high]: [f64; 2]| {
            format!("{} to {}", significant(units.convert(dimension, low), 3), units.show(dimension, rounded(high, 4)))
        };
        let mut row = row![output.info().title, units.show(dimension, total)];
        row.extend(bounds.map(|bounds| load.map_or(String::new(), |load| interval(bounds[load]))));
        row.extend(simulation.is_steady.then(|| units.show(dimension, simulation.outputs[output.at_peak()])));
        for (load, zone) in load.into_iter().flat_map(|load| zones.iter().map(move |zone| (load, *zone))) {
            row.push(if total == 0.0 { "–".to_owned() } else { percent(simulation.zone(zone)[load] / total) });
        }
        row
    };
    outcome.table(header, [Output::Thrust, Output::Torque, Output::Power].map(row));
}

fn add_layers(outcome: &mut Outcome, simulation: &Simulation, units: UnitSystem) {
    let design = simulation.design();
    let rows = simulation.layers.iter().enumerate().map(|(layer, steady)| {
        let motion = design.motion(layer);
        let values = [
            (Length, design.value(Key::LayerThickness.of(layer))),
            (Feed, motion.feed),
            (SpindleSpeed, motion.spindle_speed),
            (Force, steady.thrust),
            (Torque, steady.torque),
        ];
        [format!("{} {}", layer + 1, design.plan.materials[layer].name)]
            .into_iter()
            .chain(values.map(|(dimension, value)| units.show(dimension, value)))
            .collect()
    });
    outcome.table(row!["Layer", "Thickness", "Feed", "Speed", "Steady thrust", "Steady torque"], rows);
}

fn add_facts(outcome: &mut Outcome, simulation: &Simulation, units: UnitSystem) {
    let (design, history, motion) = (simulation.design(), &simulation.history, simulation.motion());
    let show = |dimension, value| units.show(dimension, value);
    if !design.plan.spec.is_stack() {
        let speed = motion.cutting_speed(design.diameter());
        outcome.fact(
            "Cutting",
            format!(
                "{} drill, {}, {}, {}",
                show(Length, design.diameter()),
                show(Feed, motion.feed),
                show(SpindleSpeed, motion.spindle_speed),
                show(CuttingSpeed, speed)
            ),
        );
    }
    let (time, energy) = (show(Time, history.duration()), show(Energy, history.energy()));
    let (rate, specific) = (
        show(RemovalRate, simulation.outputs[Output::RemovalRate]),
        show(SpecificEnergy, simulation.specific_energy()),
    );
    outcome.fact("Hole", format!("time {time}, energy {energy}, removal rate {rate}, specific energy {specific}"));
    if !simulation.lip_shares.is_empty() {
        let shares =
            |load: Load| simulation.lip_shares.iter().map(|share| percent(share[load])).collect::<Vec<_>>().join(" / ");
        outcome.fact(
            "Lips",
            format!(
                "radial force {}; shares of thrust {}, of torque {}",
                show(Force, simulation.headline.radial_force),
                shares(Load::Thrust),
                shares(Load::Torque)
            ),
        );
    }
    match simulation.machine.as_ref().map(|(_, highest)| *highest) {
        Some(HighestFeed::Factor(factor)) if design.plan.spec.is_stack() => {
            outcome.fact("Feed", format!("the highest that fits the machine is {factor:.2} times each layer's"))
        }
        Some(HighestFeed::Factor(factor)) => {
            outcome.fact("Feed", format!("the highest that fits the machine is {}", show(Feed, factor * motion.feed)))
        }
        Some(HighestFeed::Unlimited) => {
            outcome.fact("Feed", "the machine's limits allow any feed that the drill would survive")
        }
        Some(HighestFeed::None) => outcome.fact("Feed", "none fits the machine at this speed"),
        None => {}
    }
    outcome.fact("Material", design.plan.spec.describe_materials());
    if design.plan.materials.iter().any(|material| material.status == Status::Catalogue) {
        let ByLoad { thrust, torque } = DOCUMENTED_ERROR;
        outcome.fact("Accuracy", format!("the catalogue's C15 misses 18 measured holes by {thrust} % (thrust) and {torque} % (torque) on average, in a test that was not blind; the other entries are less certain"));
    }
    if !simulation.assumed.is_empty() {
        outcome.fact("Assumed", describe_assumed(&simulation.assumed));
    }
}
