//! Each command's results as words, tables and JSON.

pub mod accuracy;
pub mod calibration;
pub mod columns;
pub mod comparison;
pub mod designs;
pub mod fit;
pub mod hole;
pub mod hole_data;
pub mod optimum;
pub mod recording;
pub mod sweep;
