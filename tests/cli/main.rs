//! Tests on the real binary.

mod calibrate;
mod compare;
mod docs;
mod fit;
mod formats;
mod harness;
mod import;
mod library;
mod limits;
mod networks;
mod optimize;
mod released;
mod run;
mod serve;
mod signal;
mod studies;
mod sweep;
mod tables;
