//! How far a real load may lie from a predicted one.

pub mod catalogue_band;
pub mod prediction_interval;
