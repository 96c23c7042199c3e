//! From edge elements and a law to loads.

pub mod batch;
pub mod clearance;
pub mod cut;
pub mod history;
pub mod hole;
pub mod loads;
pub mod machine;
pub mod outputs;
pub mod peaks;
pub mod phases;
pub mod profile;
mod sketch;
pub mod strength;
pub mod stroke;
pub mod summary_loads;

#[cfg(test)]
mod tests;
