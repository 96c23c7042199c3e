//! Optimisers and cross-validation. Nothing here knows what is being fitted.

mod annealing;
pub mod folds;
pub mod genetic;
pub mod least_squares;
pub mod search;
mod simplex;
mod swarm;
