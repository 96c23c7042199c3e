//! The sections of a tapered web at heights where none can be cut whole, as at the tip.

use crate::numeric::stats::interpolate;
use crate::outline::{Curve, Outline, PlanePoint};

/// Inside this radius an outline is a flute's wall, which moves with the web. Outside it only turns.
const WALLS_END: f64 = 0.85;

/// One land as a single curve, from root to root.
struct Land {
    curve: Curve,
    /// The lengths at its ends, and where it leaves and joins the walls.
    marks: [f64; 4],
}

impl Land {
    fn new(outline: &Outline) -> Option<Self> {
        let spots = outline.pieces.concat();
        let curve = Curve::new(&spots);
        let (lengths, is_outside) = (&curve.lengths, |spot: &PlanePoint| spot.norm() > WALLS_END);
        let crossing = |inner: usize, outer: usize| {
            let radii = [spots.get(inner)?.norm(), spots[outer].norm()];
            Some(interpolate(&radii, &[lengths[inner], lengths[outer]], WALLS_END))
        };
        let (heel, corner) = (spots.iter().position(is_outside)?, spots.iter().rposition(is_outside)?);
        let marks = [0.0, crossing(heel.checked_sub(1)?, heel)?, crossing(corner + 1, corner)?, *lengths.last()?];
        Some(Self { curve, marks })
    }
}

/// `own`, moved by a share of the way to `other`. A negative share leads away from it.
fn towards(own: &Outline, other: &Outline, share: f64) -> Option<Outline> {
    let (from, to) = (Land::new(own)?, Land::new(other)?);
    let [_, heel, face, _] = from.marks;
    // The two were traced on any of their lands, so their faces are turned onto each other.
    let turn = from.curve.at(face) / to.curve.at(to.marks[2]);
    let on_wall = |length: f64| {
        let (start, end) = (from.curve.at(length), to.curve.at(interpolate(&from.marks, &to.marks, length)) * turn);
        [end.norm() - start.norm(), (end / start).arg()]
    };
    let moved = |spot: PlanePoint, length: f64| {
        let [outwards, around] = match (heel..face).contains(&length) {
            true => [0.0, interpolate(&[heel, face], &[on_wall(heel)[1], 0.0], length)],
            false => on_wall(length),
        };
        PlanePoint::from_polar(spot.norm() + share * outwards, spot.arg() + share * around)
    };
    let (before, mut outline) = (own.pieces.concat(), own.clone());
    let after: Vec<PlanePoint> =
        before.iter().zip(&from.curve.lengths).map(|(spot, length)| moved(*spot, *length)).collect();
    outline.pieces.iter_mut().flatten().zip(&after).for_each(|(spot, moved)| *spot = *moved);
    for notch in &mut outline.notches {
        *notch = before.iter().position(|spot| spot == notch).map_or(*notch, |index| after[index]);
    }
    (before[0].norm() + share * on_wall(0.0)[0] > 0.0).then_some(outline)
}

/// From three sections at rising `heights`, those at `ends` and half way between them.
pub fn spread(sections: &[Outline], heights: &[f64], ends: [f64; 2]) -> Option<Vec<Outline>> {
    let targets = [ends[0], (ends[0] + ends[1]) / 2.0, ends[1]];
    let at_knot = |own: usize| {
        let way = targets[own] - heights[own];
        // The nearer section follows a curved taper better, and the further one magnifies errors less.
        let other = match own {
            1 if way < 0.0 => 0,
            1 => 2,
            _ if way.abs() < (heights[1] - heights[own]).abs() => 1,
            _ => 2 - own,
        };
        towards(&sections[own], &sections[other], way / (heights[other] - heights[own]))
    };
    (0..targets.len()).map(at_knot).collect()
}
