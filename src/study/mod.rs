//! The questions that users ask, each answered with the engine and the fitting tools.

pub mod calibration;
pub mod comparison;
pub mod fit;
pub mod interval;
pub mod optimum;
pub mod overlay;
pub mod rivals;
pub mod simulation;
pub mod sweep;
pub mod validity;
