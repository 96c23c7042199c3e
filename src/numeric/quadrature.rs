//! Gauss-Legendre rules on 0..1, crowded towards one end.

use nalgebra::DMatrix;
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

/// Golub and Welsch's method: the nodes are the eigenvalues of the Legendre recurrence matrix.
fn gauss_legendre(nodes: usize) -> Vec<(f64, f64)> {
    let recurrence = DMatrix::from_fn(nodes, nodes, |row, column| {
        let k = row.max(column) as f64;
        if row.abs_diff(column) == 1 { k / (4.0 * k * k - 1.0).sqrt() } else { 0.0 }
    });
    let eigen = recurrence.symmetric_eigen();
    let mut pairs: Vec<_> =
        (0..nodes).map(|node| ((eigen.eigenvalues[node] + 1.0) / 2.0, eigen.eigenvectors[(0, node)].powi(2))).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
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
