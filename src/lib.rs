//! Predicts the thrust and torque of a twist drill from its geometry.
//!
//! ```
//! use drillforce::{Job, Zone};
//!
//! let mut job = Job::from_toml(r#"
//!     drill.diameter = 10
//!     workpiece.material = "C45"
//!     cutting = { feed = 0.2, cutting_speed = 22 }
//! "#)?;
//! let plain = job.simulate()?;
//! println!("{:.0} N, {:.1} N·m", plain.thrust_n(), plain.torque_nm());
//! assert!(plain.zone(Zone::Chisel).thrust_n > plain.zone(Zone::Lip).thrust_n);
//!
//! // Split the point, and most of the chisel edge's thrust goes.
//! job.set("drill.chisel_length", "3%")?;
//! assert!(job.simulate()?.thrust_n() < 0.7 * plain.thrust_n());
//! # Ok::<(), drillforce::Error>(())
//! ```
//!
//! A [`Job`] takes every key of a job file, so every point shape, stack and material of the
//! `drillforce` command is here. Fitting, calibration and sweeps are in the command, which gives JSON.

mod api;
mod cli;
mod empirical;
mod engine;
mod error;
mod fitting;
mod geometry;
mod input;
mod job;
mod live;
mod material;
mod names;
mod numeric;
mod output;
mod seen;
mod signal;
mod study;
mod table;
mod toml_tree;
mod units;
mod watch;

#[cfg(test)]
mod fuzz;

pub use api::{Job, Loads, Moment, Simulation};
pub use error::Error;
pub use geometry::element::Zone;

/// The binary's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command_line;
