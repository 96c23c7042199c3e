//! What a job says, and the design that follows from it.

pub mod advice;
pub mod checks;
pub mod design;
pub mod faults;
pub mod keys;
pub mod setting;
pub mod spec;
