//! The checks of a design.

pub mod handbook;
pub mod input;
pub mod model_range;
