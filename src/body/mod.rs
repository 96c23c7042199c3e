//! What the drill's body can bear: three-dimensional elasticity of the helical flutes from one plane mesh, and a beam.

pub mod beam;
pub mod elasticity;
pub mod estimate;
pub mod mesh;
pub mod properties;
mod skyline;
pub mod store;
pub mod surrogate;

#[cfg(test)]
mod tests;
