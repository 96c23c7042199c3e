//! A sweep's loads: curves for one key, a map for two, and a ranking for more.

use super::{MOST_DOTS, load_axis};
use crate::numeric::stats::spaced;
use crate::output::figure::field::Field;
use crate::output::figure::{Axis, Figure, Mark, Panel, colour};
use crate::study::sweep::loads_at;
use crate::study::sweep::sensitivity::Index;
use crate::study::sweep::space::{self, Space};
use crate::units::display::{UnitSystem, title};
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use ndarray::Array2;

const CURVE_POINTS: usize = 200;
const MAP_POINTS: usize = 41;
const MOST_BARS: usize = 30;
const MOST_CURVES: usize = 8;

/// At most `most` shares along an axis that reach both its ends, by rising value.
fn shares(axis: &space::Axis, most: usize) -> Vec<f64> {
    let mut shares: Vec<f64> = match axis.count() {
        Some(count) => {
            spaced(0.0, count as f64 - 1.0, count.min(most)).map(|place| (place.round() + 0.5) / count as f64).collect()
        }
        None => spaced(0.0, 1.0, most).collect(),
    };
    if axis.unit().is_some() {
        shares.sort_by(|a, b| axis.at(*a).1.total_cmp(&axis.at(*b).1));
        shares.dedup_by(|a, b| axis.at(*a).1 == axis.at(*b).1);
    }
    shares
}

struct Drawing<'a> {
    space: &'a Space,
    units: UnitSystem,
}

impl Drawing<'_> {
    /// As drawn, by load, and then by the shares of the first axis and of the second.
    fn grid(&self, [first, second]: [usize; 2], xs: &[f64], ys: &[f64]) -> [Array2<f64>; 2] {
        let share = |row: usize, axis: usize| {
            if axis == first {
                xs[row / ys.len()]
            } else if axis == second {
                ys[row % ys.len()]
            } else {
                0.0
            }
        };
        let loads = loads_at(self.space, xs.len() * ys.len(), share);
        [0, 1].map(|load| {
            Array2::from_shape_fn((xs.len(), ys.len()), |(x, y)| {
                self.units.convert(LOAD_DIMENSIONS[load], loads[load][x * ys.len() + y])
            })
        })
    }

    fn values(&self, axis: usize, shares: &[f64]) -> Vec<f64> {
        let axis = &self.space.axes[axis];
        shares.iter().map(|share| axis.at(*share).1 / axis.shown_unit(self.units).1).collect()
    }

    fn names(&self, axis: usize, shares: &[f64]) -> Vec<String> {
        shares.iter().map(|share| self.space.axes[axis].show(self.space.axes[axis].at(*share), self.units)).collect()
    }

    /// Along one axis, with a curve or a set of bars for each value of the other, if there is one.
    fn curves(&self, along: usize, between: Option<usize>) -> [Panel; 2] {
        let axis = &self.space.axes[along];
        let xs = shares(axis, if axis.unit().is_some() { CURVE_POINTS } else { MOST_BARS });
        let ys = between.map_or(vec![0.0], |between| shares(&self.space.axes[between], MOST_CURVES));
        let (grid, values) = (self.grid([along, between.unwrap_or(usize::MAX)], &xs, &ys), self.values(along, &xs));
        let names = between.map(|between| {
            self.names(between, &ys)
                .iter()
                .map(|name| format!("{} {name}", self.space.axes[between].address.name()))
                .collect::<Vec<_>>()
        });
        [0, 1].map(|load| {
            let mut panel = match axis.unit() {
                Some(_) => Panel::new(Axis::new(axis.label(self.units)), load_axis(load, self.units)),
                None => Panel::new(
                    load_axis(load, self.units),
                    Axis::named("", self.names(along, &xs).into_iter().rev().collect()),
                ),
            };
            for (index, loads) in grid[load].columns().into_iter().enumerate() {
                let (colour, points) =
                    (colour::series(index), || values.iter().zip(loads).map(|(value, load)| [*value, *load]));
                let marks: Vec<Mark> = match axis.unit() {
                    Some(_) => [Mark::line(points(), colour)]
                        .into_iter()
                        .chain((xs.len() <= 20).then(|| Mark::dots(points(), colour, index)))
                        .collect(),
                    None => loads
                        .iter()
                        .enumerate()
                        .filter(|(_, load)| load.is_finite())
                        .map(|(row, load)| bar(xs.len() - 1 - row, [index, ys.len()], *load))
                        .collect(),
                };
                panel = panel.with(
                    marks
                        .into_iter()
                        .map(|mark| Mark { label: names.as_ref().map(|names| names[index].clone()), ..mark }),
                );
            }
            panel
        })
    }

    fn maps(&self, pair: [usize; 2]) -> [Panel; 2] {
        let [xs, ys] = pair.map(|axis| shares(&self.space.axes[axis], MAP_POINTS));
        let (grid, [across, up]) =
            (self.grid(pair, &xs, &ys), pair.map(|axis| self.space.axes[axis].label(self.units)));
        [0, 1].map(|load| {
            let labels = [across.clone(), up.clone(), load_axis(load, self.units).label];
            Field { labels, xs: self.values(pair[0], &xs), ys: self.values(pair[1], &ys), values: grid[load].clone() }
                .contours()
        })
    }
}

/// Bar `place` of `of` in a row of a chart of level bars.
fn bar(row: usize, [place, of]: [usize; 2], length: f64) -> Mark {
    let edge = |place: usize| row as f64 + 0.38 - 0.76 * place as f64 / of as f64;
    Mark::rectangle([0.0, length], [edge(place), edge(place + 1)], colour::series(place))
}

/// The axes that take more than one value.
pub fn moving_axes(space: &Space) -> Vec<usize> {
    (0..space.axes.len()).filter(|axis| shares(&space.axes[*axis], MAP_POINTS).len() > 1).collect()
}

pub fn figure(name: &str, space: &Space, indices: Option<&[Vec<Index>; 2]>, units: UnitSystem) -> Option<Figure> {
    let drawing = Drawing { space, units };
    let is_smooth = |axis: usize| {
        space.axes[axis].unit().is_some()
            && shares(&space.axes[axis], MAP_POINTS).len() > 1
            && space.axes[axis].variants.len() != 2
            && space.axes[axis].address.name() != "flutes"
    };
    let curves = |along, between| Figure::grid("curves", format!("{name}: sweep"), 2, drawing.curves(along, between));
    match moving_axes(space)[..] {
        _ if space.tabled > 0 => Some(scatter(name, space, units)),
        [] => None,
        [only] => Some(curves(only, None)),
        [first, second] if is_smooth(first) && is_smooth(second) => Some(
            Figure::grid("map", format!("{name}: sweep"), 2, drawing.maps([first, second]))
                .noted("Where the map is white, the drill is impossible."),
        ),
        [first, second] if is_smooth(second) => Some(curves(second, Some(first))),
        [first, second] => Some(curves(first, Some(second))),
        _ => Some(ranking(name, space, indices?)),
    }
}

fn scatter(name: &str, space: &Space, units: UnitSystem) -> Figure {
    let count = space
        .axes
        .iter()
        .skip(space.tabled - 1)
        .filter_map(space::Axis::count)
        .fold(1_usize, usize::saturating_mul)
        .min(MOST_DOTS);
    // The golden ratio spreads each further key evenly over the table's rows.
    let share = |row: usize, axis: usize| {
        if axis < space.tabled {
            (row as f64 + 0.5) / count as f64
        } else {
            (row as f64 * 0.618_034f64.powi((axis + 1 - space.tabled) as i32)).fract()
        }
    };
    let [thrusts, torques] = loads_at(space, count, share);
    let dots = Mark::dots(super::curve(&thrusts, &torques, LOAD_DIMENSIONS, units), colour::series(0), 0);
    Figure::grid(
        "designs",
        format!("{name}: the designs"),
        1,
        [Panel::new(load_axis(0, units), load_axis(1, units)).with([dots])],
    )
    .noted(format!("At most {MOST_DOTS} designs are drawn."))
}

fn ranking(name: &str, space: &Space, indices: &[Vec<Index>; 2]) -> Figure {
    let panels = [0, 1].map(|load| {
        let mut order = moving_axes(space);
        order.sort_by(|a, b| indices[load][*a].total.total_cmp(&indices[load][*b].total));
        let keys = Axis::named("", order.iter().map(|axis| title(&space.axes[*axis].address.name())).collect());
        let bars = order.iter().enumerate().flat_map(|(row, axis)| {
            let Index { first_order, total } = indices[load][*axis];
            [
                bar(row, [0, 2], 100.0 * total).labelled("With its interactions (total index)"),
                bar(row, [1, 2], 100.0 * first_order).labelled("Alone (first-order index)"),
            ]
        });
        Panel::new(Axis::new("Share of the variance (%)").including(&[0.0, 10.0]), keys)
            .titled(title(LOAD_NAMES[load]))
            .with(bars)
    });
    let figure = Figure::grid("ranking", format!("{name}: which keys drive the loads"), 2, panels);
    Figure { size: [900.0, (110.0 + 34.0 * space.axes.len() as f64).max(240.0)], ..figure }
        .noted("Sobol indices over the ranges swept, among the designs that are possible.")
}
