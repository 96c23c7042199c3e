//! The outputs that a sweep's plot shows: curves for one key, a map for two, and points for a table.

use super::probe::Probe;
use crate::job::space::Axis;
use crate::study::shared::response_curves::MOST_DOTS;
use ndarray::Array2;

const CURVE_POINTS: usize = 200;
const MAP_POINTS: usize = 41;
const MOST_BARS: usize = 30;
const MOST_CURVES: usize = 8;

/// An axis of the space, and the shares along it that are shown.
pub struct Side {
    pub axis: usize,
    pub shares: Vec<f64>,
}

/// There is one grid for each output, by the shares of the first side and of the second, with NaN for an impossible design.
pub enum View {
    /// With a curve, or a set of bars, for each value of the second side.
    Curves(Side, Option<Side>, Vec<Array2<f64>>),
    Map(Side, Side, Vec<Array2<f64>>),
    Designs(Vec<Vec<f64>>),
}

impl View {
    /// `None` if no key varies, or too many to show at once.
    pub fn new(probe: &mut Probe) -> Option<Self> {
        let space = probe.space;
        let side = |axis: usize, most: usize| Side { axis, shares: space.axes[axis].shares(most) };
        let is_smooth = |axis: usize| {
            let axis = &space.axes[axis];
            axis.unit().is_some() && axis.variants.len() != 2 && axis.address.name() != "flutes"
        };
        let curves = |probe: &mut Probe, along: usize, between: Option<usize>| {
            let along = side(along, if space.axes[along].unit().is_some() { CURVE_POINTS } else { MOST_BARS });
            let between = between.map(|between| side(between, MOST_CURVES));
            let grids = grid(probe, &along, between.as_ref());
            Self::Curves(along, between, grids)
        };
        if space.tabled > 0 {
            return Some(Self::Designs(designs(probe)));
        }
        match (0..space.axes.len()).filter(|axis| space.axes[*axis].moves()).collect::<Vec<_>>()[..] {
            [only] => Some(curves(probe, only, None)),
            [first, second] if is_smooth(first) && is_smooth(second) => {
                let (across, up) = (side(first, MAP_POINTS), side(second, MAP_POINTS));
                let grids = grid(probe, &across, Some(&up));
                Some(Self::Map(across, up, grids))
            }
            [first, second] if is_smooth(second) => Some(curves(probe, second, Some(first))),
            [first, second] => Some(curves(probe, first, Some(second))),
            _ => None,
        }
    }
}

fn grid(probe: &mut Probe, first: &Side, second: Option<&Side>) -> Vec<Array2<f64>> {
    let (across, up) = (first.shares.len(), second.map_or(1, |side| side.shares.len()));
    let share = |row: usize, axis: usize| match second {
        _ if axis == first.axis => first.shares[row / up],
        Some(side) if axis == side.axis => side.shares[row % up],
        _ => 0.0,
    };
    let columns = probe.at(across * up, &share);
    columns.iter().map(|values| Array2::from_shape_fn((across, up), |(x, y)| values[x * up + y])).collect()
}

fn designs(probe: &mut Probe) -> Vec<Vec<f64>> {
    let space = probe.space;
    let count = space
        .axes
        .iter()
        .skip(space.tabled - 1)
        .filter_map(Axis::count)
        .fold(1_usize, usize::saturating_mul)
        .min(MOST_DOTS);
    // The golden ratio spreads each further key evenly over the table's rows.
    let share = |row: usize, axis: usize| match axis < space.tabled {
        true => (row as f64 + 0.5) / count as f64,
        false => (row as f64 * 0.618_034f64.powi((axis + 1 - space.tabled) as i32)).fract(),
    };
    probe.at(count, &share)
}
