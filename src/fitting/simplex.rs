//! Nelder and Mead's simplex search, to polish a global optimiser's result.

use super::search::Problem;
use crate::numeric::order::Arrange;

const FIRST_SIZE: f64 = 0.02;
const STEPS_PER_DIMENSION: usize = 300;

pub fn polish(problem: &mut Problem, start: Vec<f64>) {
    let count = problem.dimensions;
    let mut vertex = |point: Vec<f64>| {
        let point: Vec<f64> = point.iter().map(|value| value.clamp(-1.0, 1.0)).collect();
        (problem.cost(&point), point)
    };
    let inwards = |corner: usize| {
        start
            .iter()
            .enumerate()
            .map(|(axis, value)| if axis == corner { value - FIRST_SIZE.copysign(*value) } else { *value })
            .collect()
    };
    let mut simplex: Vec<(f64, Vec<f64>)> = (0..=count).map(|corner| vertex(inwards(corner))).collect();
    let between = |from: &[f64], to: &[f64], share: f64| {
        from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
    };
    for _ in 0..STEPS_PER_DIMENSION * count {
        simplex.arrange_by_number(|(cost, _)| *cost);
        let centre: Vec<f64> = (0..count)
            .map(|axis| simplex[..count].iter().map(|(_, point)| point[axis]).sum::<f64>() / count as f64)
            .collect();
        let (best, worst) = (simplex[0].clone(), simplex[count].clone());
        let mut next = vertex(between(&centre, &worst.1, -1.0));
        if next.0 < best.0 {
            next = std::cmp::min_by(next, vertex(between(&centre, &worst.1, -2.0)), |a, b| a.0.total_cmp(&b.0));
        } else if next.0 >= simplex[count - 1].0 {
            next = vertex(between(&centre, &worst.1, 0.5));
        }
        if next.0 < worst.0 {
            simplex[count] = next;
        } else {
            simplex = simplex.iter().map(|(_, point)| vertex(between(&best.1, point, 0.5))).collect();
        }
    }
}
