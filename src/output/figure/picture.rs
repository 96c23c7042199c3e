//! A shaded surface as a picture inside a figure, drawn with a depth buffer.

use super::Point;
use crate::numeric::stats::extent;
use crate::numeric::vector::Vector;

/// A corner's weight at a pixel that lies on the opposite side, to within rounding.
const ON_SIDE: f64 = -1e-9;

/// Grey, from the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub side: usize,
    pub pixels: Vec<u8>,
}

/// A square of the view from −1 to 1 both ways, with `z` towards the eye.
pub struct Canvas {
    side: usize,
    depths: Vec<f32>,
    shades: Vec<f32>,
}

/// How far left and right a triangle reaches near a row. A long, slanting one covers little of its bounding box.
fn reach_in_row([a, b, c]: [Point; 3], row: f64) -> [f64; 2] {
    const NEAR: f64 = 0.01;
    let mut left = f64::INFINITY;
    let mut right = f64::NEG_INFINITY;
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let (top, bottom) = if from[1] <= to[1] { (from, to) } else { (to, from) };
        if top[1] <= row + NEAR && bottom[1] >= row - NEAR {
            let across = |height: f64| top[0] + (bottom[0] - top[0]) * (height - top[1]) / (bottom[1] - top[1]);
            let start = if top[1] >= row - NEAR { top[0] } else { across(row - NEAR) };
            let end = if bottom[1] <= row + NEAR { bottom[0] } else { across(row + NEAR) };
            left = left.min(start).min(end);
            right = right.max(start).max(end);
        }
    }
    [left, right]
}

impl Canvas {
    pub fn new(side: usize) -> Self {
        Self { side, depths: vec![f32::MIN; side * side], shades: vec![1.0; side * side] }
    }

    fn pixel(&self, at: Vector<f64>) -> Point {
        [1.0 + at.x, 1.0 - at.y].map(|part| part * self.side as f64 / 2.0 - 0.5)
    }

    /// With a shade from 0 to 1 at each corner.
    pub fn add(&mut self, corners: [Vector<f64>; 3], shades: [f64; 3]) {
        let [a, b, c] = corners.map(|at| self.pixel(at));
        let turn = |from: Point, to: Point, at: Point| {
            (to[0] - from[0]) * (at[1] - from[1]) - (to[1] - from[1]) * (at[0] - from[0])
        };
        let [columns, rows] = [0, 1]
            .map(|axis| extent([a[axis], b[axis], c[axis]]))
            .map(|[low, high]| low.ceil() as usize..((high + 1.0) as usize).min(self.side));
        let scale = turn(a, b, c).recip();
        let depths = corners.map(|at| at.z);
        for row in rows {
            let [left, right] = reach_in_row([a, b, c], row as f64);
            for column in columns.start.max(left as usize)..columns.end.min((right + 2.0) as usize) {
                let at = [column as f64, row as f64];
                let weights = [turn(b, c, at) * scale, turn(c, a, at) * scale, turn(a, b, at) * scale];
                if weights[0] >= ON_SIDE && weights[1] >= ON_SIDE && weights[2] >= ON_SIDE {
                    let blend = |values: [f64; 3]| {
                        (weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2]) as f32
                    };
                    let index = row * self.side + column;
                    if blend(depths) > self.depths[index] {
                        self.depths[index] = blend(depths);
                        self.shades[index] = blend(shades);
                    }
                }
            }
        }
    }

    /// Whether a point on the surface is in view and hidden by nothing.
    pub fn shows(&self, at: Vector<f64>) -> bool {
        const SLACK: f64 = 0.03;
        let [column, row] = self.pixel(at).map(|part| part.round() as usize);
        let around = [(0, 1), (2, 1), (1, 0), (1, 2)]
            .map(|(down, across)| ((row + down).saturating_sub(1) * self.side + column + across).saturating_sub(1));
        at.x.abs().max(at.y.abs()) < 1.0
            && around.iter().any(|index| self.depths.get(*index).is_some_and(|depth| f64::from(*depth) < at.z + SLACK))
    }

    /// Of half the side, which smooths it. It fades to white at its border.
    pub fn picture(&self) -> Picture {
        const FADE: f32 = 0.06;
        let side = self.side / 2;
        let pixel = |index: usize| {
            let (row, column) = (index / side, index % side);
            let above = 2 * (row * self.side + column);
            let below = above + self.side;
            let shade =
                (self.shades[above] + self.shades[above + 1] + self.shades[below] + self.shades[below + 1]) / 4.0;
            let inside = row.min(column).min(side - 1 - row).min(side - 1 - column) as f32 / (FADE * side as f32);
            (255.0 * (1.0 - (1.0 - shade) * inside.min(1.0))).round() as u8
        };
        Picture { side, pixels: (0..side * side).map(pixel).collect() }
    }
}

impl Picture {
    /// Red, green and blue at another size, interpolated between its own pixels.
    pub fn resampled(&self, width: usize, height: usize) -> Vec<u8> {
        // The own pixel before each new one, and the share of the way from there to the next.
        let places = |count: usize| -> Vec<(usize, f64)> {
            let place = |index: usize| {
                let at = (index as f64 / count as f64 * self.side as f64 - 0.5).clamp(0.0, self.side as f64 - 1.001);
                (at as usize, at.fract())
            };
            (0..count).map(place).collect()
        };
        let columns = places(width);
        let mut image = Vec::with_capacity(3 * width * height);
        for (row, down) in places(height) {
            let (above, below) = self.pixels[row * self.side..].split_at(self.side);
            for &(column, across) in &columns {
                let between = |row: &[u8]| {
                    let left = f64::from(row[column]);
                    left + (f64::from(row[column + 1]) - left) * across
                };
                let grey = (between(above) + (between(below) - between(above)) * down).round() as u8;
                image.extend_from_slice(&[grey; 3]);
            }
        }
        image
    }
}
