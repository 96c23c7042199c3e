//! One simulated hole.

use crate::engine::outputs::Output;
use crate::geometry::element::Zone;
use crate::output::summary::hole_data;
use crate::study::simulation;
use crate::units::ByLoad;

/// A thrust and a torque.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loads {
    /// Along the axis, in N.
    pub thrust_n: f64,
    /// About the axis, in N·m.
    pub torque_nm: f64,
}

impl Loads {
    pub(super) fn of(loads: ByLoad<f64>) -> Self {
        Self { thrust_n: loads.thrust, torque_nm: loads.torque }
    }
}

/// One moment of a hole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// From first contact, in seconds.
    pub time_s: f64,
    /// Of the tip below the surface, in mm.
    pub depth_mm: f64,
    /// The whole drill's.
    pub loads: Loads,
}

/// The result of [`Job::simulate`](crate::Job::simulate).
///
/// Its loads are those of steady cutting; on a stack, the highest of its layers'; and where the whole
/// edge never cuts at once, the peaks.
#[derive(Clone, Debug)]
pub struct Simulation(pub(super) simulation::Simulation);

impl Simulation {
    /// Thrust in N.
    pub fn thrust_n(&self) -> f64 {
        self.0.summary.thrust
    }

    /// Torque in N·m.
    pub fn torque_nm(&self) -> f64 {
        self.0.summary.torque
    }

    /// The spindle's power at the drill, in kW.
    pub fn power_kw(&self) -> f64 {
        self.0.summary.power
    }

    /// The sideways force of unequal lips, in N.
    pub fn radial_force_n(&self) -> f64 {
        self.0.summary.radial_force
    }

    /// Any figure of the run, in the unit that [`Output`] gives.
    pub fn output(&self, output: Output) -> f64 {
        self.0.outputs[output]
    }

    /// For a catalogue material, the loads between which a real hole's should lie nine times in ten.
    pub fn band(&self) -> Option<[Loads; 2]> {
        self.0.band_bounds().map(|bounds| [0, 1].map(|end| Loads::of(bounds.map(|ends| ends[end]))))
    }

    /// One zone's part of the loads.
    pub fn zone(&self, zone: Zone) -> Loads {
        Loads::of(self.0.zone(zone))
    }

    /// The loads from first contact to the end of the hole. The moments are close together where the loads change.
    pub fn history(&self) -> impl Iterator<Item = Moment> {
        let history = &self.0.history;
        (0..history.len()).map(|moment| {
            let loads = history.loads(moment);
            Moment {
                time_s: history.times()[moment],
                depth_mm: history.depths()[moment],
                loads: Loads { thrust_n: loads.thrust(), torque_nm: loads.torque() },
            }
        })
    }

    /// What is doubtful about the job, in words.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The plots that `drillforce run` draws.
    #[cfg(feature = "plots")]
    pub fn plots(&self) -> Vec<super::Plot> {
        super::Plot::all(crate::output::summary::hole::outcome(&self.0, super::shared::DRAWN))
    }

    /// Every figure of the run, with the keys that `drillforce run --json` gives them.
    pub fn to_json(&self) -> String {
        hole_data::json(&self.0).to_string()
    }
}
