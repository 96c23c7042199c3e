//! Settings from the environment.

use crate::error::Result;
use crate::names::Named;
use crate::numeric::lanes::InstructionSet;

const INSTRUCTIONS: &str = "DRILLFORCE_INSTRUCTIONS";

/// Holds a sweep to narrower instructions than the processor has, so that they can be timed on it.
pub fn instruction_set() -> Result<InstructionSet> {
    let Some(name) = std::env::var_os(INSTRUCTIONS) else { return Ok(InstructionSet::default()) };
    InstructionSet::named("instruction set", &name.to_string_lossy()).map_err(|error| error.within(INSTRUCTIONS))
}
