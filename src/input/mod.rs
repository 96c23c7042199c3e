//! Everything that reads a file, or what a user typed.

pub mod archive;
pub mod cases;
pub mod cuts;
pub mod edge_table;
pub mod holes;
pub mod job_file;
pub mod library;
pub mod material_file;
pub mod model_file;
pub mod recording;
pub mod selection;
pub mod sweep_spec;
pub mod table;
pub mod text;
pub mod toml_tree;
pub mod tool_library;

#[cfg(test)]
mod fuzz;
