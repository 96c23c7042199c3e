//! Climbs a hump over depth and rotation. On a tilted face it is a narrow, slanting ridge, which steps along one axis
//! at a time cannot follow, so this is Nelder and Mead's simplex.

use crate::numeric::order::Arrange;

const MOST_STEPS: usize = 60;
/// It stops when the corners differ by this share of their value, or lie closer than this in radians.
const LEVEL: f64 = 3e-4;
const FINEST_ROTATION: f64 = 0.01;
/// A hump is given up once it lacks this many times the difference between its corners.
const HOPELESS: f64 = 3.0;
const FEWEST_STEPS: usize = 4;

/// A value, with its depth and rotation.
type Corner = (f64, [f64; 2]);

/// `measure` may move a site into the hole, and gives it back.
pub fn climb(foot: Corner, spacing: [f64; 2], finest: f64, to_beat: f64, measure: &mut dyn FnMut([f64; 2]) -> Corner) {
    let [depth, rotation] = foot.1;
    // A step past an end of the hole comes back to the foot, and would leave the simplex flat.
    let higher = |a: Corner, b: Corner| if a.1 == foot.1 || (b.0 > a.0 && b.1 != foot.1) { b } else { a };
    let deeper = higher(measure([depth - spacing[0] / 2.0, rotation]), measure([depth + spacing[0] / 2.0, rotation]));
    let turned = higher(measure([depth, rotation - spacing[1] / 2.0]), measure([depth, rotation + spacing[1] / 2.0]));
    let mut corners = [foot, deeper, turned];
    let between =
        |from: [f64; 2], to: [f64; 2], share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    for step in 0..MOST_STEPS {
        corners.arrange_by_number(|corner| -corner.0);
        let [best, middle, worst] = corners;
        let size = |axis: usize| (best.1[axis] - middle.1[axis]).abs().max((best.1[axis] - worst.1[axis]).abs());
        let difference = best.0 - worst.0;
        let is_settled = difference < LEVEL * best.0 || best.0 + HOPELESS * difference < to_beat;
        if (step >= FEWEST_STEPS && is_settled) || (size(0) < finest / 4.0 && size(1) < FINEST_ROTATION) {
            return;
        }
        let centre = between(best.1, middle.1, 0.5);
        let mut next = measure(between(centre, worst.1, -1.0));
        if next.0 > best.0 {
            let further = measure(between(centre, worst.1, -2.0));
            next = if further.0 > next.0 { further } else { next };
        } else if next.0 <= middle.0 {
            let nearer = measure(between(centre, worst.1, if next.0 > worst.0 { -0.5 } else { 0.5 }));
            next = if nearer.0 > next.0 { nearer } else { next };
        }
        corners = match next.0 > worst.0 {
            true => [best, middle, next],
            false => [best, measure(centre), measure(between(best.1, worst.1, 0.5))],
        };
    }
}
