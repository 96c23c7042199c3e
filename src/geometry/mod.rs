//! A drill becomes edge elements.
//!
//! The axis `z` runs from the tip to the shank, and the drill turns counter-clockwise about it.
//! Lengths are in mm and angles in degrees.

pub mod checks;
pub mod edge;
pub mod element;
pub mod lips;
pub mod point;
pub mod span;
