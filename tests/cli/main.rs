//! Tests on the real binary.

mod calibrate;
mod compare;
mod docs;
mod fit;
mod formats;
mod harness;
mod import;
mod limits;
mod networks;
mod optimize;
mod run;
mod serve;
mod signal;
mod sweep;
mod tables;
