//! Everything that is worked out for one hole.

use super::{interval, validity};
use crate::engine::headline::{Headline, Peaks, removal_rate};
use crate::engine::history::History;
use crate::engine::loads::{Loads, Pass};
use crate::engine::machine::{self, HighestFeed, Margin};
use crate::engine::profile::{Stretch, profile};
use crate::engine::stroke::Stroke;
use crate::error::Result;
use crate::geometry::edge::Edge;
use crate::geometry::element::Zone;
use crate::input::job_file::JobFile;
use crate::job::design::{Design, Motion, Plan};
use crate::job::faults::Fault;
use crate::job::keys::Key;
use crate::job::setting::Address;
use crate::units::Dimension;
use crate::units::display::{UnitSystem, significant};

#[derive(Clone, Debug)]
pub struct Simulation {
    pub name: String,
    pub plan: Plan,
    pub headline: Headline<f64>,
    /// False if the whole edge never cuts at once, so that the headline is the peaks.
    pub is_steady: bool,
    pub peaks: Headline<f64>,
    /// Thrust and torque by [`Zone`]. They add up to the headline's.
    pub zones: [[f64; 4]; 2],
    /// Each layer's steady figures.
    pub layers: Vec<Headline<f64>>,
    /// The layer with the highest thrust, which `profile` shows.
    pub hardest_layer: usize,
    pub history: History,
    pub profile: Vec<Stretch>,
    /// Each lip's share of the lips' thrust and torque; empty for equal lips.
    pub lip_shares: Vec<[f64; 2]>,
    /// In the drill's frame, in the hardest layer.
    pub sideways: [f64; 2],
    pub smallest_wedge_angle: f64,
    pub machine: Option<(Vec<Margin>, HighestFeed)>,
    /// Half-widths of the 90 % interval on the logarithms: for the headline, and then each moment of the history.
    pub interval: Option<Vec<[f64; 2]>>,
    /// Keys and their values.
    pub assumed: Vec<(String, String)>,
    pub warnings: Vec<String>,
}

impl Simulation {
    pub fn new(job: &JobFile, units: UnitSystem) -> Result<Self> {
        let plan = job.plan()?;
        let design = plan.design();
        let edge = Edge::new(&design);
        let stroke = Stroke::new(&design, &edge);
        let (headline, history, peaks) = (Headline::new(&design, &edge), History::new(&stroke), Peaks::search(&stroke));
        if !(history.is_finite() && (headline.thrust + headline.torque).is_finite()) {
            return Err(job.locate(&Fault::not_finite()));
        }
        let steady: Vec<Loads<f64>> =
            (0..design.layer_count()).map(|layer| Pass::steady(&design, &edge, layer).loads()).collect();
        let highest = |load: fn(&Loads<f64>) -> f64| {
            (0..steady.len()).max_by(|a, b| load(&steady[*a]).total_cmp(&load(&steady[*b]))).unwrap_or(0)
        };
        let (hardest_layer, is_steady) = (highest(Loads::thrust), stroke.reaches_full_load());
        let [at_thrust, at_torque] = match is_steady {
            true => [steady[hardest_layer], steady[highest(Loads::torque)]],
            false => peaks.depths.map(|depth| stroke.loads_at(depth, stroke.motion_at(depth))),
        };
        let usual_depth = (stroke.thickness.is_none() && !plan.spec.has(Key::Depth)).then_some(stroke.end);
        let mut simulation = Self {
            name: job.name().to_owned(),
            headline,
            is_steady,
            peaks: peaks.headline,
            zones: [at_thrust.thrusts, at_torque.torques],
            layers: steady
                .iter()
                .enumerate()
                .map(|(layer, loads)| Headline::of(&design, loads, design.motion(layer)))
                .collect(),
            hardest_layer,
            profile: profile(&design, &edge, hardest_layer),
            lip_shares: lip_shares(&Pass::steady(&design, &edge, hardest_layer)),
            sideways: steady[hardest_layer].sideways,
            smallest_wedge_angle: edge.smallest_wedge_angle(),
            machine: plan.has_machine.then(|| (machine::margins(&design, &history), machine::highest_feed(&design))),
            interval: interval::over_history(&plan, &history),
            history,
            assumed: assumed(job, units),
            warnings: crate::job::advice::warnings(&design, units),
            plan,
        };
        simulation
            .assumed
            .extend(usual_depth.map(|depth| (Key::Depth.of(0).path(), units.show(Dimension::Length, depth))));
        simulation.warnings.extend(validity::warnings(&simulation, units));
        Ok(simulation)
    }

    pub fn design(&self) -> Design<'_, f64> {
        self.plan.design()
    }

    /// In the hardest layer.
    pub fn motion(&self) -> Motion<f64> {
        self.design().motion(self.hardest_layer)
    }

    /// In cm³/min.
    pub fn removal_rate(&self) -> f64 {
        removal_rate(&self.design())
    }

    /// The power that the thrust takes, in kW.
    pub fn feed_power(&self) -> f64 {
        self.headline.thrust * self.motion().feed_rate() * 1e-6
    }

    /// The work of torque and thrust in steady cutting for each volume removed, in J/mm³. On a stack, the highest.
    pub fn specific_energy(&self) -> f64 {
        let design = self.design();
        let of_layer = |(layer, steady): (usize, &Headline<f64>)| {
            let motion = design.motion(layer);
            (steady.power + steady.thrust * motion.feed_rate() * 1e-6) * 60.0 / design.removal_rate(motion)
        };
        self.layers.iter().enumerate().map(of_layer).fold(0.0, f64::max)
    }

    /// The ends of the 90 % prediction interval of thrust and of torque.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let widths = self.interval.as_ref()?[0];
        Some([0, 1].map(|load| interval::ends(self.headline.loads()[load], widths[load])))
    }

    /// The zones that carry any load.
    pub fn loaded_zones(&self) -> impl Iterator<Item = Zone> {
        Zone::ALL.into_iter().filter(|zone| self.history.zone(*zone)[0].iter().any(|thrust| *thrust != 0.0))
    }
}

fn lip_shares(pass: &Pass<f64>) -> Vec<[f64; 2]> {
    let Some(lips) = pass.edge.lips else { return Vec::new() };
    let mut loads = vec![[0.0; 2]; lips.count];
    pass.observed(&mut Loads::none(0.0), &mut |sample| {
        if sample.zone == Zone::Lip && sample.element.length > 0.0 {
            loads[sample.lip][0] += sample.cut.force.z;
            loads[sample.lip][1] += sample.cut.torque(sample.element);
        }
    });
    let totals = [0, 1].map(|load| loads.iter().map(|lip| lip[load]).sum::<f64>());
    loads
        .iter()
        .map(|lip| [0, 1].map(|load| if totals[load] == 0.0 { 0.0 } else { lip[load] / totals[load] }))
        .collect()
}

/// The defaults of the job and of its materials, and the values that the job marks as guesses.
pub fn assumed(job: &JobFile, units: UnitSystem) -> Vec<(String, String)> {
    let spec = &job.spec;
    let marked = job.marked_assumed.iter().filter_map(|path| {
        let value = match Address::find(path)? {
            Address::Number(slot) => units.show_quantity(slot.dimension(), spec.given(slot)?),
            Address::Substrate => spec.substrate?.name().to_owned(),
            Address::Material(None) => spec.material.as_ref()?.name.clone(),
            _ => return None,
        };
        Some((path.clone(), value))
    });
    let mut assumed: Vec<_> = marked.chain(spec.assumed(units)).collect();
    for material in spec.materials() {
        let constants = material.law.form.constants().iter().zip(material.law.form.values());
        let mut defaults: Vec<(&str, String)> = (constants
            .filter(|(constant, _)| material.defaulted.contains(&constant.name)))
        .map(|(constant, value)| {
            (constant.name, format!("{} {}", significant(value, 4), constant.unit).trim_end().to_owned())
        })
        .collect();
        if spec.has(Key::FlankWear) {
            let (pressure, friction) = material.wear_contact();
            defaults.extend(
                material
                    .wear_pressure
                    .is_none()
                    .then(|| ("wear_pressure", format!("{} (estimate)", units.show(Dimension::Pressure, pressure)))),
            );
            defaults
                .extend(material.wear_friction.is_none().then(|| ("wear_friction", format!("{friction} (estimate)"))));
        }
        let owner = if spec.is_stack() { material.name.as_str() } else { "workpiece.material" };
        assumed.extend(defaults.into_iter().map(|(name, value)| (format!("{owner}.{name}"), value)));
    }
    assumed
}
