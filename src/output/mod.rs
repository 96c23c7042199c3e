//! Values become text, plots and files. Nothing here runs a study.

pub mod csv;
pub mod document;
#[cfg(feature = "plots")]
pub mod figure;
pub mod files;
pub mod imported_jobs;
pub mod job_toml;
mod labels;
pub mod material_toml;
pub mod mesh_file;
pub mod model_toml;
mod parquet;
#[cfg(feature = "plots")]
pub mod plots;
#[cfg(feature = "plots")]
pub mod report;
#[cfg(feature = "cli")]
pub mod results;
#[cfg(feature = "plots")]
pub mod scene;
pub mod schema;
pub mod summary;
mod sweep_rows;
pub mod sweep_table;
pub mod terminal;
