//! Puts a mesh's axis on `z`. A body with equal flutes has it for a principal axis, and for the line of its centroids.

use super::slices::{Slice, cut};
use super::{Triangle, moved};
use crate::error::{Error, Result};
use crate::numeric::stats::{Line, extent, spaced};
use crate::numeric::vector::{Vector, vector};

/// A body whose variance along one axis is this many times that along any other has no other to try.
const SLENDER: f64 = 4.0;
const SLICES: usize = 40;
pub const SURVEY_SLICES: usize = 96;

type Matrix = [Vector<f64>; 3];

fn times(matrix: &Matrix, other: Vector<f64>) -> Vector<f64> {
    vector(matrix[0].dot(other), matrix[1].dot(other), matrix[2].dot(other))
}

/// Of a symmetric matrix, by squaring it until the others have died away.
fn greatest_axis(mut matrix: Matrix) -> Vector<f64> {
    for _ in 0..30 {
        let scale = (matrix[0].x + matrix[1].y + matrix[2].z).max(1e-300).powi(-2);
        matrix = matrix.map(|row| times(&matrix, row) * scale);
    }
    matrix.into_iter().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(matrix[0]).unit()
}

pub fn area([a, b, c]: &Triangle) -> f64 {
    (*b - *a).cross(*c - *a).length() / 2.0
}

pub fn heights(triangles: &[Triangle]) -> [f64; 2] {
    extent(triangles.iter().flatten().map(|at| at.z))
}

/// Moves the surface onto its principal axes, with the longest on `z`. Gives how many of them may be the drill's.
pub fn align(triangles: &mut [Triangle]) -> Result<usize> {
    let (zero, total) = (vector(0.0, 0.0, 0.0), triangles.iter().map(area).sum::<f64>());
    let flat = || {
        Error::input("the mesh is no solid: its triangles lie in one plane, or have no area")
            .fix("export the whole drill")
    };
    if !(total > 1e-20 && total < 1e30) {
        return Err(flat());
    }
    let centre = triangles
        .iter()
        .fold(zero, |sum, corners| sum + (corners[0] + corners[1] + corners[2]) * (area(corners) / (3.0 * total)));
    let mut spread = [zero; 3];
    for corners in triangles.iter() {
        let ([a, b, c], weight) = (corners.map(|at| at - centre), area(corners) / (12.0 * total * total));
        for at in [a, b, c, a + b + c] {
            spread =
                [spread[0] + at * (at.x * weight), spread[1] + at * (at.y * weight), spread[2] + at * (at.z * weight)];
        }
    }
    let (long, variance) = (greatest_axis(spread), |axis: Vector<f64>| axis.dot(times(&spread, axis)));
    let others = [long.x, long.y, long.z].map(|part| long * (part * variance(long)));
    let wide = greatest_axis([0, 1, 2].map(|row| spread[row] - others[row])).unit_square_to(long);
    let frame = [wide, long.cross(wide), long];
    if variance(frame[1]).partial_cmp(&(1e-10 * variance(long))).is_none_or(|order| order.is_le()) {
        return Err(flat());
    }
    moved(triangles, |at| times(&frame, at - centre));
    Ok(if variance(long) > SLENDER * variance(wide) { 1 } else { 3 })
}

/// Puts the line of these slices' centroids on `z`. Those of a tang, a flat or an uneven point are outvoted.
pub fn follow(triangles: &mut [Triangle], slices: &[Slice]) {
    if slices.len() < 3 {
        return;
    }
    let line = |part: fn(&Slice) -> f64| {
        Line::by_medians(&Vec::from_iter(slices.iter().map(|slice| [slice.height, part(slice)])))
    };
    let (x, y) = (line(|slice| slice.centre.re), line(|slice| slice.centre.im));
    let (origin, axis) = (vector(x.at(0.0), y.at(0.0), 0.0), vector(x.slope, y.slope, 1.0).unit());
    let across = vector(1.0, 0.0, 0.0).unit_square_to(axis);
    moved(triangles, |at| times(&[across, axis.cross(across), axis], at - origin));
}

/// Evenly along the whole mesh, short of its ends.
pub fn survey(triangles: &[Triangle], count: usize) -> Result<Vec<Slice>> {
    let [low, high] = heights(triangles);
    let inset = 0.4871 * (high - low) / count as f64;
    cut(triangles, &Vec::from_iter(spaced(low + inset, high - inset, count)))
}

pub fn centre(triangles: &mut [Triangle]) -> Result<()> {
    (0..2).try_for_each(|_| survey(triangles, SLICES).map(|slices| follow(triangles, &slices)))
}

/// Whether the lower end is the likelier tip: the other is a shank or a plain cut, and so fuller.
pub fn is_sharper_below(triangles: &[Triangle]) -> Result<bool> {
    let [low, high] = heights(triangles);
    let inset = 0.003 * extent(triangles.iter().flatten().map(|at| at.radius()))[1];
    let area = |height: f64| cut(triangles, &[height]).map(|slices| slices.first().map_or(0.0, |slice| slice.area));
    Ok(area(low + inset)? <= area(high - inset)?)
}

/// Puts the lowest point at the height 0, after turning the mesh end for end if asked.
pub fn stand(triangles: &mut [Triangle], is_turned: bool) {
    let [low, high] = heights(triangles);
    moved(triangles, |at| if is_turned { vector(at.x, -at.y, high - at.z) } else { vector(at.x, at.y, at.z - low) });
}

/// Whether a second body of some size lies beside the first, or beyond a gap.
pub fn has_two_bodies(survey: &[Slice]) -> bool {
    let beside = survey.iter().filter(|slice| slice.beside > 0.1 * slice.area).count();
    beside > survey.len() / 8 || survey.len() < SURVEY_SLICES
}
