//! What the machine and the drill's body must bear in a hole.

pub mod machine;
pub mod strength;
mod stress;
