//! One simulated hole, for a person to read.

use crate::engine::machine::HighestFeed;
use crate::job::keys::Key;
use crate::job::spec::Spec;
use crate::material::{Material, Status};
use crate::numeric::stats::unique;
use crate::output::document::{Outcome, row};
use crate::study::simulation::Simulation;
use crate::units::Dimension::*;
use crate::units::LOAD_DIMENSIONS;
use crate::units::display::{UnitSystem, counted, rounded, significant, title};

/// Mean error in percent of the library's C15 on the measured C15 table, for thrust and torque.
pub const DOCUMENTED_ERROR: [f64; 2] = [8.4, 4.3];

fn percent(share: f64) -> String {
    format!("{:.0} %", 100.0 * share)
}

pub fn describe_materials(job: &Spec) -> String {
    unique(job.materials().map(|material| describe_material(material))).join("; ")
}

fn describe_material(material: &Material) -> String {
    let basis = match &material.calibration {
        Some(calibration) if calibration.kind == "trace" => format!(" on the recording {}", calibration.data),
        Some(calibration) => {
            format!(" on {} of {}", counted(calibration.rows, calibration.kind.trim_end_matches('s')), calibration.data)
        }
        None => String::new(),
    };
    format!("{} ({}{basis})", material.name, material.status.description())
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
    let (headline, peaks, bounds) = (simulation.headline, simulation.peaks, simulation.bounds());
    let mut header = row!["", if simulation.is_steady { "Steady" } else { "Highest" }];
    let mut rows = vec![
        row!["Thrust", units.show(Force, headline.thrust)],
        row!["Torque", units.show(Torque, headline.torque)],
        row!["Power", units.show(Power, headline.power)],
    ];
    if let Some(bounds) = bounds {
        header.push("90 % interval".to_owned());
        for (load, [low, high]) in bounds.into_iter().enumerate() {
            let dimension = LOAD_DIMENSIONS[load];
            rows[load].push(format!(
                "{} to {}",
                significant(units.convert(dimension, low), 3),
                units.show(dimension, rounded(high, 4))
            ));
        }
        rows[2].push(String::new());
    }
    if simulation.is_steady {
        header.push("Peak".to_owned());
        for (row, (dimension, peak)) in
            rows.iter_mut().zip([(Force, peaks.thrust), (Torque, peaks.torque), (Power, peaks.power)])
        {
            row.push(units.show(dimension, peak));
        }
    }
    for zone in simulation.loaded_zones() {
        header.push(title(zone.name()));
        for (load, total) in headline.loads().into_iter().enumerate() {
            rows[load].push(if total == 0.0 {
                "–".to_owned()
            } else {
                percent(simulation.zones[load][zone as usize] / total)
            });
        }
    }
    outcome.table(header, rows);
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
    let (rate, specific) =
        (show(RemovalRate, simulation.removal_rate()), show(SpecificEnergy, simulation.specific_energy()));
    outcome.fact("Hole", format!("time {time}, energy {energy}, removal rate {rate}, specific energy {specific}"));
    if !simulation.lip_shares.is_empty() {
        let shares = |load: usize| {
            simulation.lip_shares.iter().map(|share| percent(share[load])).collect::<Vec<_>>().join(" / ")
        };
        outcome.fact(
            "Lips",
            format!(
                "radial force {}; shares of thrust {}, of torque {}",
                show(Force, simulation.headline.radial_force),
                shares(0),
                shares(1)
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
    outcome.fact("Material", describe_materials(&design.plan.spec));
    if design.plan.materials.iter().any(|material| material.status == Status::Catalogue) {
        let [thrust, torque] = DOCUMENTED_ERROR;
        outcome.fact("Accuracy", format!("the catalogue's C15 misses 18 measured holes by {thrust} % (thrust) and {torque} % (torque) on average, in a test that was not blind; the other entries are less certain"));
    }
    if !simulation.assumed.is_empty() {
        outcome.fact("Assumed", describe_assumed(&simulation.assumed));
    }
}
