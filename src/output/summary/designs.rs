//! Several designs in one table: the keys in which they differ, and what that does.

use crate::job::keys::Slot;
use crate::output::document::{Outcome, change};
use crate::output::plots::designs::Named;
use crate::study::simulation::Simulation;
use crate::units::Dimension::{self, *};
use crate::units::display::UnitSystem;

type Figure = (&'static str, Dimension, fn(&Simulation) -> f64);

const FIGURES: [Figure; 9] = [
    ("Thrust", Force, |design| design.headline.thrust),
    ("Torque", Torque, |design| design.headline.torque),
    ("Power", Power, |design| design.headline.power),
    ("Radial force", Force, |design| design.headline.radial_force),
    ("Peak thrust", Force, |design| design.peaks.thrust),
    ("Cutting time", Time, |design| design.history.duration()),
    ("Energy", Energy, |design| design.history.energy()),
    ("Removal rate", RemovalRate, Simulation::removal_rate),
    ("Smallest wedge", Angle, |design| design.smallest_wedge_angle),
];

/// Each design is set against the first.
pub fn add_to(outcome: &mut Outcome, designs: &Named, units: UnitSystem) {
    let row = |label: String, cell: &dyn Fn(usize, &Simulation) -> String| {
        [label]
            .into_iter()
            .chain(designs.iter().enumerate().map(|(index, (_, design))| cell(index, design)))
            .collect::<Vec<_>>()
    };
    let mut slots: Vec<Slot> = designs.iter().flat_map(|(_, design)| design.plan.spec.slots()).collect();
    slots.sort_by_key(|slot| slot.index());
    slots.dedup();
    let numbers = slots.into_iter().map(|slot| {
        row(slot.name(), &|_, design| {
            design.design().resolved(slot).map_or("–".to_owned(), |value| units.show(slot.dimension(), value))
        })
    });
    let words = [
        row("material".into(), &|_, design| {
            design.plan.materials.iter().map(|material| material.name.as_str()).collect::<Vec<_>>().join(" + ")
        }),
        row("substrate".into(), &|_, design| design.plan.spec.substrate.unwrap_or_default().name().to_owned()),
        row("chisel_model".into(), &|_, design| design.plan.chisel_model.name().to_owned()),
        row("measured_edge".into(), &|_, design| {
            design
                .plan
                .spec
                .measured_edge
                .as_ref()
                .map_or("–".to_owned(), |edge| format!("{} points", edge.points.len()))
        }),
    ];
    let differences = numbers.chain(words).filter(|row| row[2..].iter().any(|cell| *cell != row[1]));
    let shown = FIGURES.into_iter().filter(|(.., value)| designs.iter().any(|(_, design)| value(design) != 0.0));
    let results = shown.map(|(name, dimension, value)| {
        row(name.to_owned(), &|index, design| match units.show(dimension, value(design)) {
            shown if index == 0 || value(designs[0].1) == 0.0 => shown,
            shown => format!("{shown} ({})", change(value(design), value(designs[0].1))),
        })
    });
    outcome.table(row(String::new(), &|index, _| designs[index].0.clone()), differences.chain(results));
}
