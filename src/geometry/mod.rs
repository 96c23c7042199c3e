//! A drill becomes edge elements, and the sections of its body.
//!
//! The axis `z` runs from the tip to the shank, and the drill turns counter-clockwise about it.
//! In right-handed axes that is a left-hand drill, so solids and views mirror it. No load depends on the hand.
//! Lengths are in mm and angles in degrees.

pub mod checks;
pub mod edge;
pub mod element;
mod flaws;
pub mod layout;
pub mod least_angle;
pub mod lips;
pub mod point;
pub mod section;
pub mod solid;
pub mod span;
