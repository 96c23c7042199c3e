//! Values become text, plots and files. Nothing here runs a study.

pub mod csv;
pub mod document;
pub mod figure;
pub mod files;
pub mod job_toml;
pub mod material_toml;
pub mod model_toml;
mod parquet;
pub mod plots;
pub mod report;
pub mod schema;
pub mod summary;
mod sweep_rows;
pub mod sweep_table;
pub mod terminal;
