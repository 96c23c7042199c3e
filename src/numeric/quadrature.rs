//! Gauss-Legendre rules on 0..1, crowded towards one end.

use std::sync::OnceLock;

pub const MOST_NODES: usize = 200;

/// Where the integrand changes fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grading {
    Even,
    /// Somewhat faster near 0, as on a lip.
    Mild,
    /// Much faster near 0, as on the chisel edge.
    Strong,
}

/// `(position, weight)` pairs. The grading substitutes `(1 − c) u + c u³` for `u`.
pub fn rule(nodes: usize, grading: Grading) -> &'static [(f64, f64)] {
    type Cached = OnceLock<Vec<(f64, f64)>>;
    static RULES: [[Cached; 3]; MOST_NODES + 1] = [const { [const { OnceLock::new() }; 3] }; MOST_NODES + 1];
    let nodes = nodes.clamp(1, MOST_NODES);
    RULES[nodes][grading as usize].get_or_init(|| {
        let c = match grading {
            Grading::Even => 0.0,
            Grading::Mild => 0.7,
            Grading::Strong => 0.95,
        };
        let graded = |(u, weight): (f64, f64)| ((1.0 - c) * u + c * u.powi(3), weight * (1.0 - c + 3.0 * c * u * u));
        gauss_legendre(nodes).into_iter().map(graded).collect()
    })
}

/// Newton's method on the Legendre polynomial, from the usual cosine estimates of its roots.
fn gauss_legendre(nodes: usize) -> Vec<(f64, f64)> {
    let n = nodes as f64;
    let value_and_slope = |x: f64| {
        let (before, last) = (2..=nodes).fold((1.0, x), |(before, last), k| {
            (last, ((2 * k - 1) as f64 * x * last - (k - 1) as f64 * before) / k as f64)
        });
        (last, n * (before - x * last) / (1.0 - x * x))
    };
    let node = |index: usize| {
        let mut x = -(std::f64::consts::PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        ((x + 1.0) / 2.0, 1.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)))
    };
    (0..nodes).map(node).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_grading_integrates_a_square_exactly() {
        for grading in [Grading::Even, Grading::Mild, Grading::Strong] {
            for nodes in [5, 16, 64] {
                let sum: f64 = rule(nodes, grading).iter().map(|(u, weight)| u * u * weight).sum();
                assert!((sum - 1.0 / 3.0).abs() < 1e-12, "{grading:?} {nodes}: {sum}");
            }
        }
    }
}
