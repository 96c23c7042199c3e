//! Gauss-Legendre rules on 0..1, crowded towards one end.

use super::linear::Cholesky;
use ndarray::Array2;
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

pub const TERMS: usize = 7;

/// What each node of a [`rule`] adds to the running integral, for each of its own weighted value. The integrand is
/// fitted with a polynomial in `x = 2 u − 1`, and these are the factors of `x`, `x²` and so on in its integral.
pub fn running_sums(nodes: usize, grading: Grading) -> &'static [[f64; TERMS]] {
    type Cached = OnceLock<Vec<[f64; TERMS]>>;
    static SUMS: [[Cached; 3]; MOST_NODES + 1] = [const { [const { OnceLock::new() }; 3] }; MOST_NODES + 1];
    SUMS[nodes.clamp(1, MOST_NODES)][grading as usize].get_or_init(|| {
        let (rule, power) = (rule(nodes, grading), |u: f64, power: usize| (2.0 * u - 1.0).powi(power as i32));
        let count = rule.len().min(TERMS);
        let moments = Array2::from_shape_fn((count, count), |(a, b)| {
            rule.iter().map(|(u, weight)| weight * power(*u, a + b)).sum()
        });
        let inverse = Cholesky::new(&moments).map_or(Array2::zeros((count, count)), |factors| factors.inverse());
        let fitted =
            |u: f64, term: usize| (0..count).map(|other| inverse[[term, other]] * power(u, other)).sum::<f64>();
        let integrated =
            |u: f64, term: usize| if term < count { fitted(u, term) / (2.0 * (term + 1) as f64) } else { 0.0 };
        rule.iter().map(|(u, _)| std::array::from_fn(|term| integrated(*u, term))).collect()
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
