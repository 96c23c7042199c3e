//! What is kept of a mesh for drawing.

use super::Triangle;
use crate::numeric::vector::{Vector, vector};
use std::collections::HashMap;

/// Above the last corner, in radii.
pub const HEIGHT: f64 = 6.0;
const MOST_TRIANGLES: usize = 90_000;

/// Merges the corners within each cell of a grid, which grows until few enough triangles are left.
pub fn thinned(triangles: &[Triangle]) -> Vec<[[f32; 3]; 3]> {
    let single = |at: Vector<f64>| [at.x as f32, at.y as f32, at.z as f32];
    if triangles.len() <= MOST_TRIANGLES {
        return triangles.iter().map(|corners| corners.map(single)).collect();
    }
    let cell_of = |at: Vector<f64>, size: f64| [at.x, at.y, at.z].map(|part| (part / size).round() as i32);
    let left = |size: f64| {
        triangles
            .iter()
            .map(move |corners| corners.map(|at| cell_of(at, size)))
            .filter(|[a, b, c]| a != b && b != c && c != a)
    };
    let size = (0..40)
        .map(|tried| 0.02 * 1.25f64.powi(tried))
        .find(|size| left(*size).count() <= MOST_TRIANGLES)
        .unwrap_or(f64::MAX);
    let mut cells = HashMap::new();
    for at in triangles.iter().flatten() {
        let (sum, count) = cells.entry(cell_of(*at, size)).or_insert((vector(0.0, 0.0, 0.0), 0.0));
        (*sum, *count) = (*sum + *at, *count + 1.0);
    }
    left(size).map(|corners| corners.map(|cell| single(cells[&cell].0 * f64::recip(cells[&cell].1)))).collect()
}
