//! A fitted model and its fit: the search, the error about each constant, and the model's shape.

use super::predictions::shown;
use super::thinned;
use crate::empirical::model::Model;
use crate::empirical::observations::{Observations, Variable, varies};
use crate::error::Result;
use crate::fitting::error_record::ErrorRecord;
use crate::fitting::search::Found;
use crate::input::cases::Cases;
use crate::numeric::stats::{distinct, extent, quantile, spaced};
use crate::output::figure::colour::{self, INK};
use crate::output::figure::field::Field;
use crate::output::figure::{Axis, Figure, Mark, Panel};
use crate::units::display::{UnitSystem, significant, title};
use ndarray::Array2;

const SURFACE_POINTS: usize = 17;
const MOST_LEVELS: usize = 8;

/// The best cost so far, for each named search.
pub fn convergence(subject: &str, cost: &str, searches: &[(String, &Found)]) -> Figure {
    let line = |(index, (name, found)): (usize, &(String, &Found))| {
        let steps = found.progress.windows(2).flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
        Mark::line(found.progress.first().copied().into_iter().chain(steps), colour::series(index))
            .dashed(index % 2 == 1)
            .labelled(name)
    };
    let panel = Panel::new(Axis::new("Evaluations").logarithmic(), Axis::new(cost).logarithmic())
        .with(searches.iter().enumerate().map(line));
    Figure::grid("convergence", format!("{subject}: convergence"), 1, [panel])
}

/// The mean error as each constant moves with the others held.
pub fn constants(subject: &str, model: &Model, data: &Observations) -> Result<Figure> {
    let (data, mut panels) = (data.subset(&thinned(data.len()).collect::<Vec<_>>()), Vec::new());
    let rows: Vec<Vec<f64>> = data.x.rows().into_iter().map(|row| row.to_vec()).collect();
    for (index, target) in model.targets.iter().enumerate() {
        let formula = model.formula(target)?;
        for (place, (name, best)) in formula.constants().into_iter().zip(&target.constants).enumerate() {
            let point = |value: f64| {
                let mut constants = target.constants.clone();
                constants[place] = value;
                let predicted: Vec<f64> = rows.iter().map(|row| formula.predict(&constants, row)).collect();
                [
                    value,
                    ErrorRecord::new(&predicted, data.y.column(index)).map_or(f64::NAN, |record| record.mape_percent),
                ]
            };
            // Far enough to add 15 points of error, whatever the constant's scale.
            let reach = (0..60)
                .map(|step| best.abs().max(1e-6) * 1e-3 * 1.4f64.powi(step))
                .find(|reach| point(best + reach)[1] > point(*best)[1] + 15.0)
                .unwrap_or(1.0);
            let panel = Panel::new(Axis::new(name), Axis::new("Mean error (%)").with_zero())
                .titled(title(&target.variable.name));
            panels.push(panel.with([
                Mark::line(spaced(best - reach, best + reach, 61).map(point), colour::series(index)),
                Mark::dots([point(*best)], INK, 0).labelled("Fitted value"),
            ]));
        }
    }
    panels.truncate(24);
    let figure = Figure::grid("constants", format!("{subject}: error against each constant"), 3, panels);
    Ok(Figure { size: [figure.size[0], 240.0], ..figure }.noted("In-sample, with the other constants held."))
}

/// Curves against one input for each value of another, and the surface over both. Other inputs are held at their medians.
pub fn shape(subject: &str, model: &Model, data: &Observations, units: UnitSystem) -> Vec<Figure> {
    let mut varied: Vec<usize> =
        (0..data.inputs.len()).filter(|input| varies(data.x.column(*input).iter().copied())).collect();
    varied.sort_by_key(|input| {
        ["feed", "diameter"].iter().position(|name| *name == data.inputs[*input].name).unwrap_or(2)
    });
    let Some(&across) = varied.first() else { return Vec::new() };
    let view = View {
        model,
        data,
        units,
        across,
        between: varied.get(1).copied(),
        medians: data.x.columns().into_iter().map(|column| quantile(&column.to_vec(), 0.5)).collect(),
    };
    let held: Vec<&str> = varied.iter().skip(2).map(|input| data.inputs[*input].name.as_str()).collect();
    let note = if held.is_empty() {
        String::new()
    } else {
        format!("The model is drawn at the median {}; the points are at their own.", held.join(", "))
    };
    let targets = || 0..data.targets.len().min(4);
    let curves = Figure::grid(
        "curves",
        format!("{subject}: the model and the measurements"),
        2,
        targets().map(|target| view.curves(target)),
    );
    let surfaces = view
        .between
        .map(|between| super::response::surface_figure(subject, targets().map(|target| view.surface(target, between))));
    [curves].into_iter().chain(surfaces).map(|figure| figure.noted(&note)).collect()
}

struct View<'a> {
    model: &'a Model,
    data: &'a Observations,
    units: UnitSystem,
    across: usize,
    between: Option<usize>,
    medians: Vec<f64>,
}

impl View<'_> {
    /// What turns an input's or a target's value into the one that is drawn.
    fn scale(&self, variable: &Variable) -> f64 {
        variable.size() / shown(variable, self.units).1
    }

    fn range(&self, input: usize, count: usize) -> Vec<f64> {
        let [low, high] = extent(self.data.x.column(input).iter().copied());
        spaced(low, high, count).collect()
    }

    /// As drawn, along `values` of the first input at one `level` of the second.
    fn predict(&self, target: usize, values: &[f64], level: f64) -> Vec<f64> {
        let value = |(row, input): (usize, usize)| {
            if input == self.across {
                values[row]
            } else if Some(input) == self.between {
                level
            } else {
                self.medians[input]
            }
        };
        let predicted = Cases { table: None, plans: None }
            .apply(self.model, &Array2::from_shape_fn((values.len(), self.medians.len()), value));
        let size = shown(&self.data.targets[target], self.units).1;
        predicted.map_or(vec![f64::NAN; values.len()], |predicted| {
            predicted.column(target).iter().map(|value| value / size).collect()
        })
    }

    fn curves(&self, target: usize) -> Panel {
        let (data, [x, y]) = (self.data, [&self.data.inputs[self.across], &self.data.targets[target]]);
        let mut panel = Panel::new(Axis::new(shown(x, self.units).0), Axis::new(shown(y, self.units).0).with_zero());
        let levels = self
            .between
            .map(|between| (between, distinct(data.x.column(between).iter().copied())))
            .filter(|(_, levels)| levels.len() <= MOST_LEVELS);
        let median = self.between.map_or(0.0, |between| self.medians[between]);
        for (index, level) in levels.as_ref().map_or(vec![median], |(_, levels)| levels.clone()).into_iter().enumerate()
        {
            let is_here = |row: &usize| {
                levels
                    .as_ref()
                    .is_none_or(|(between, _)| (data.x[[*row, *between]] - level).abs() <= 1e-8 * level.abs())
            };
            let rows: Vec<usize> = thinned(data.len()).filter(is_here).collect();
            let name = |between: usize| {
                format!(
                    "{} = {}",
                    shown(&data.inputs[between], self.units).0,
                    significant(level * self.scale(&data.inputs[between]), 4)
                )
            };
            let [low, high] = extent(rows.iter().map(|row| data.x[[*row, self.across]]));
            let values: Vec<f64> = spaced(low, high, 40).collect();
            let line = values
                .iter()
                .zip(self.predict(target, &values, level))
                .map(|(value, predicted)| [value * self.scale(x), predicted]);
            let dots = rows
                .iter()
                .map(|row| [data.x[[*row, self.across]] * self.scale(x), data.y[[*row, target]] * self.scale(y)]);
            let (line, dots) = (
                Mark::line(line, colour::series(index)),
                Mark::dots(dots, colour::series(index + usize::from(levels.is_none())), index),
            );
            panel = panel.with(match self.between {
                Some(between) if levels.is_some() => [line, dots.labelled(name(between))],
                between => [
                    dots.labelled("Measured"),
                    line.labelled(between.map_or("Model".to_owned(), |between| format!("Model at {}", name(between)))),
                ],
            });
        }
        panel
    }

    fn surface(&self, target: usize, between: usize) -> Panel {
        let (data, variables) =
            (self.data, [&self.data.inputs[self.across], &self.data.inputs[between], &self.data.targets[target]]);
        let (xs, ys, scales) = (
            self.range(self.across, SURFACE_POINTS),
            self.range(between, SURFACE_POINTS),
            variables.map(|variable| self.scale(variable)),
        );
        let rows: Vec<Vec<f64>> = ys.iter().map(|level| self.predict(target, &xs, *level)).collect();
        let points = (0..data.len()).step_by(data.len().div_ceil(150)).map(|row| {
            [
                data.x[[row, self.across]] * scales[0],
                data.x[[row, between]] * scales[1],
                data.y[[row, target]] * scales[2],
            ]
        });
        Field {
            labels: variables.map(|variable| shown(variable, self.units).0),
            values: Array2::from_shape_fn((xs.len(), ys.len()), |(x, y)| rows[y][x]),
            xs: xs.iter().map(|x| x * scales[0]).collect(),
            ys: ys.iter().map(|y| y * scales[1]).collect(),
        }
        .surface(&points.collect::<Vec<_>>())
    }
}
