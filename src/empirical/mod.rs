//! Models that know measurements and no mechanics: published formulas, and networks.

pub mod formula_fit;
pub mod formulas;
pub mod model;
pub mod network;
pub mod observations;
pub mod recipe;
