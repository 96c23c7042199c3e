//! A fitted model and its fit: the search, the error about each constant, and the model's shape.

use super::thinned;
use crate::empirical::model::Model;
use crate::empirical::observations::{Observations, Variable};
use crate::error::Result;
use crate::fitting::search::Found;
use crate::numeric::error_record::ErrorRecord;
use crate::numeric::stats::{self, spaced};
use crate::output::figure::colour::{self, INK};
use crate::output::figure::field::Field;
use crate::output::figure::{Axis, Figure, Mark, Panel};
use crate::output::labels::shown;
use crate::study::fit::shape::Shape;
use crate::study::shared::response_curves::MOST_SURFACE_DOTS;
use crate::units::display::{UnitSystem, significant, title};
use ndarray::Array2;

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

/// Curves against one input for each value of another, and the surface over both.
pub fn shape(subject: &str, shape: &Shape, data: &Observations, units: UnitSystem) -> Vec<Figure> {
    let held: Vec<&str> = shape.inputs.iter().skip(2).map(|input| data.inputs[*input].name.as_str()).collect();
    let note = if held.is_empty() {
        String::new()
    } else {
        format!("The model is drawn at the median {}; the points are at their own.", held.join(", "))
    };
    let (view, targets) = (View { shape, data, units }, || 0..data.targets.len().min(4));
    let curves = Figure::grid(
        "curves",
        format!("{subject}: the model and the measurements"),
        2,
        targets().map(|target| view.curves(target)),
    );
    let surfaces = (shape.inputs.get(1)).map(|between| {
        super::response::surface_figure(subject, targets().map(|target| view.surface(target, *between)))
    });
    [curves].into_iter().chain(surfaces).map(|figure| figure.noted(&note)).collect()
}

struct View<'a> {
    shape: &'a Shape,
    data: &'a Observations,
    units: UnitSystem,
}

impl View<'_> {
    /// What turns an input's or a target's value into the one that is drawn.
    fn scale(&self, variable: &Variable) -> f64 {
        variable.size() / shown(variable, self.units).1
    }

    fn curves(&self, target: usize) -> Panel {
        let (data, across, has_levels) = (self.data, self.shape.inputs[0], self.shape.has_levels);
        let (x, y) = (&data.inputs[across], &data.targets[target]);
        let (label, size) = shown(y, self.units);
        let mut panel = Panel::new(Axis::new(shown(x, self.units).0), Axis::new(label).with_zero());
        for (index, slice) in self.shape.curves.iter().enumerate() {
            let level = self.shape.inputs.get(1).map(|between| &data.inputs[*between]).map(|between| {
                format!("{} = {}", shown(between, self.units).0, significant(slice.level * self.scale(between), 4))
            });
            let line = slice
                .values
                .iter()
                .zip(slice.predicted.column(target))
                .map(|(value, predicted)| [value * self.scale(x), predicted / size]);
            let dots = slice
                .rows
                .iter()
                .map(|row| [data.x[[*row, across]] * self.scale(x), data.y[[*row, target]] * self.scale(y)]);
            let (line, dots) = (
                Mark::line(line, colour::series(index)),
                Mark::dots(dots, colour::series(index + usize::from(!has_levels)), index),
            );
            panel = panel.with(match level {
                Some(level) if has_levels => [line, dots.labelled(level)],
                level => [
                    dots.labelled("Measured"),
                    line.labelled(level.map_or("Model".to_owned(), |level| format!("Model at {level}"))),
                ],
            });
        }
        panel
    }

    fn surface(&self, target: usize, between: usize) -> Panel {
        let (data, across, slices) = (self.data, self.shape.inputs[0], &self.shape.surface);
        let variables = [&data.inputs[across], &data.inputs[between], &data.targets[target]];
        let ([x_scale, y_scale, z_scale], size) =
            (variables.map(|variable| self.scale(variable)), shown(&data.targets[target], self.units).1);
        let points = stats::thinned(data.len(), MOST_SURFACE_DOTS).map(|row| {
            [data.x[[row, across]] * x_scale, data.x[[row, between]] * y_scale, data.y[[row, target]] * z_scale]
        });
        Field {
            labels: variables.map(|variable| shown(variable, self.units).0),
            values: Array2::from_shape_fn((slices[0].values.len(), slices.len()), |(x, y)| {
                slices[y].predicted[[x, target]] / size
            }),
            xs: slices[0].values.iter().map(|x| x * x_scale).collect(),
            ys: slices.iter().map(|slice| slice.level * y_scale).collect(),
        }
        .surface(&points.collect::<Vec<_>>())
    }
}
