//! The library's public face. It is kept small, because all of it must keep working in every later release.

use crate::error::{Error, Source};
use crate::geometry::element::Zone;
use crate::input::job_file::JobFile;
use crate::output::summary::hole_data;
use crate::study::simulation;
use crate::units::display::UnitSystem;

use crate::input::reader::Reader;
use std::path::Path;

/// A drill, a workpiece and the cutting conditions, as a job file describes them.
#[derive(Clone, Debug)]
pub struct Job(JobFile);

impl Job {
    /// Reads the text of a job file. Paths in it are relative to the working folder.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        JobFile::parse(&Source::new("job", text), Reader::default(), "job".to_owned()).map(Self)
    }

    /// Reads a job file. Paths in it are relative to that file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        JobFile::read(&Reader::default(), path.as_ref()).map(Self)
    }

    /// Changes one key, as `--set` does: `job.set("cutting.feed", 0.15)` or `job.set("drill.diameter", "3/8 in")`.
    /// A new speed of either kind replaces the old one.
    pub fn set(&mut self, key: &str, value: impl std::fmt::Display) -> Result<&mut Self, Error> {
        self.0.assign("Job::set", &format!("{key}={value}"))?;
        Ok(self)
    }

    /// The job as the text of a file that names no other file.
    pub fn to_toml(&self) -> String {
        crate::output::job_toml::text(&self.0.job)
    }

    /// Simulates the hole. Fails if a key is missing, or if the drill is impossible.
    pub fn simulate(&self) -> Result<Simulation, Error> {
        simulation::simulate(&self.0.job, UnitSystem::Metric).map(Simulation)
    }
}

/// A thrust and a torque.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loads {
    /// Along the axis, in N.
    pub thrust_n: f64,
    /// About the axis, in N·m.
    pub torque_nm: f64,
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

/// The result of [`Job::simulate`].
///
/// Its loads are those of steady cutting; on a stack, the highest of its layers'; and where the whole
/// edge never cuts at once, the peaks.
#[derive(Clone, Debug)]
pub struct Simulation(simulation::Simulation);

impl Simulation {
    /// Thrust in N.
    pub fn thrust_n(&self) -> f64 {
        self.0.headline.thrust
    }

    /// Torque in N·m.
    pub fn torque_nm(&self) -> f64 {
        self.0.headline.torque
    }

    /// The spindle's power at the drill, in kW.
    pub fn power_kw(&self) -> f64 {
        self.0.headline.power
    }

    /// The sideways force of unequal lips, in N.
    pub fn radial_force_n(&self) -> f64 {
        self.0.headline.radial_force
    }

    /// One zone's part of the loads.
    pub fn zone(&self, zone: Zone) -> Loads {
        Loads { thrust_n: self.0.zone(zone).thrust, torque_nm: self.0.zone(zone).torque }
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

    /// Every figure of the run, with the keys that `drillforce run --json` gives them.
    pub fn to_json(&self) -> String {
        hole_data::json(&self.0).to_string()
    }
}
