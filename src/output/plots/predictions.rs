//! Predictions against measurements: parity, error against each input, and histograms.

use super::thinned;
use crate::numeric::error_record::{ErrorRecord, deviation_percent};
use crate::numeric::stats::{extent, varies};
use crate::output::figure::colour::{self, GREY, GRID};
use crate::output::figure::{Axis, Figure, Mark, Panel};
use crate::output::labels::shown;
use crate::study::shared::predicted_rows::{Predictions, Series};

use crate::units::display::{UnitSystem, title};

const ERROR_LABEL: &str = "Predicted − measured (%)";
const MOST_INPUTS: usize = 3;
const MOST_TARGETS: usize = 6;

/// `subject` is what the titles begin with.
pub fn figures(subject: &str, note: &str, predictions: &Predictions, units: UnitSystem) -> Vec<Figure> {
    let Predictions { inputs, measured, models } = predictions;
    Drawing { subject, note, inputs, measured, models }.figures(units)
}

struct Drawing<'a> {
    subject: &'a str,
    note: &'a str,
    inputs: &'a [Series],
    measured: &'a [Series],
    models: &'a [(String, Vec<Vec<f64>>)],
}

impl Drawing<'_> {
    fn targets(&self) -> Vec<usize> {
        (0..self.measured.len())
            .filter(|target| self.measured[*target].values.iter().any(|value| !value.is_nan()))
            .take(MOST_TARGETS)
            .collect()
    }

    /// `point` takes the model, the row, and the predicted and the measured value.
    fn dots(&self, target: usize, point: impl Fn(usize, usize, f64, f64) -> [f64; 2]) -> impl Iterator<Item = Mark> {
        let measured = &self.measured[target].values;
        let dots = move |(index, (name, predicted)): (usize, &(String, Vec<Vec<f64>>))| {
            Mark::dots(
                thinned(measured.len()).map(|row| point(index, row, predicted[target][row], measured[row])),
                colour::series(index),
                index,
            )
            .labelled(name)
        };
        self.models.iter().enumerate().map(dots)
    }

    fn figures(&self, units: UnitSystem) -> Vec<Figure> {
        let rows = self.measured.first().map_or(0, |series| series.values.len());
        let drawn = thinned(rows).count();
        let note = if drawn < rows {
            format!("{} Only {drawn} of the {rows} rows are drawn as points.", self.note)
        } else {
            self.note.to_owned()
        };
        let figures = [self.parity(units), self.errors(units), self.histograms()];
        figures
            .into_iter()
            .filter(|figure| !figure.panels.is_empty())
            .map(|figure| Figure { note: format!("{note} {}", figure.note), ..figure })
            .collect()
    }

    fn parity(&self, units: UnitSystem) -> Figure {
        let panel = |target: usize| {
            let (label, size) = shown(&self.measured[target].variable, units);
            let dots: Vec<Mark> =
                self.dots(target, |_, _, predicted, measured| [measured / size, predicted / size]).collect();
            let [low, high] = extent(dots.iter().flat_map(|dots| &dots.points).flatten().copied().chain([0.0]));
            let (low, high) = (1.06 * low, 1.06 * high);
            let axis = |what: &str| Axis::new(format!("{label}, {what}")).including(&[low, high]).tight();
            Panel::new(axis("measured"), axis("predicted"))
                .with([
                    Mark::area([[0.0, 0.0], [high, 0.9 * high], [high, high], [high / 1.1, high]], GRID)
                        .labelled("±10 %"),
                    Mark::line([[0.0, 0.0], [high, high]], GREY).sized(1.0),
                ])
                .with(dots)
        };
        let figure = Figure::grid(
            "parity",
            format!("{}: predicted against measured", self.subject),
            2,
            self.targets().into_iter().map(panel),
        );
        Figure { size: if figure.panels.len() == 1 { [620.0, 540.0] } else { [900.0, 410.0] }, ..figure }
    }

    fn errors(&self, units: UnitSystem) -> Figure {
        let inputs: Vec<_> =
            self.inputs.iter().filter(|input| varies(input.values.iter().copied())).take(MOST_INPUTS).collect();
        let panel = |target: usize, Series { variable: input, values }: &Series| {
            let (label, size) = shown(input, units);
            let [low, high] = extent(values.iter().map(|value| value / size));
            let across = [low - 0.08 * (high - low), high + 0.08 * (high - low)];
            // Models stand side by side, or the last would hide the others.
            let aside = |model: usize| (model as f64 - (self.models.len() - 1) as f64 / 2.0) * 0.016 * (high - low);
            Panel::new(Axis::new(label).tight(), Axis::new(ERROR_LABEL))
                .titled(title(&self.measured[target].variable.name))
                .with([
                    Mark::rectangle(across, [-10.0, 10.0], colour::SHADE).labelled("±10 %"),
                    Mark::line(across.map(|end| [end, 0.0]), GREY).sized(1.0),
                ])
                .with(self.dots(target, |model, row, predicted, measured| {
                    [values[row] / size + aside(model), deviation_percent(predicted, measured)]
                }))
        };
        let panels = self
            .targets()
            .into_iter()
            .flat_map(|target| inputs.iter().map(move |input| (target, *input)))
            .map(|(target, input)| panel(target, input));
        let figure =
            Figure::grid("errors", format!("{}: error against each input", self.subject), inputs.len().max(2), panels);
        figure.noted(if self.models.len() > 1 { "The series are set slightly apart along each axis." } else { "" })
    }

    fn histograms(&self) -> Figure {
        let pairs: Vec<(usize, usize)> = (0..self.models.len())
            .flat_map(|model| self.targets().into_iter().map(move |target| (model, target)))
            .collect();
        let panel = |(model, target): (usize, usize)| {
            let ((name, predicted), Series { variable, values: measured }) =
                (&self.models[model], &self.measured[target]);
            let record = ErrorRecord::new(&predicted[target], measured)?;
            let deviations = predicted[target]
                .iter()
                .zip(measured)
                .map(|(predicted, measured)| deviation_percent(*predicted, *measured));
            let label =
                format!("{ERROR_LABEL}: bias {:+.1}, mean size {:.1}", record.bias_percent, record.mape_percent);
            Some(
                histogram(
                    deviations.filter(|value| value.is_finite()),
                    record.max_ape_percent,
                    label,
                    colour::series(model),
                )
                .titled(format!("{name}: {}", variable.name)),
            )
        };
        let figure = Figure::grid(
            "histograms",
            format!("{}: how the errors are spread", self.subject),
            2,
            pairs.into_iter().filter_map(panel),
        );
        Figure { size: [figure.size[0], if figure.panels.len() > 2 { 200.0 } else { 280.0 }], ..figure }
    }
}

/// Even about 0, in at most twenty bins of a round width.
fn histogram(deviations: impl Iterator<Item = f64>, largest: f64, label: String, colour: colour::Colour) -> Panel {
    let widths = (0..40).flat_map(|decade| [1.0, 2.0, 5.0].map(|factor| factor * 10f64.powi(decade)));
    let width = widths.into_iter().find(|width| 10.0 * width > largest).unwrap_or(largest);
    let mut counts = [0.0; 20];
    deviations.for_each(|deviation| counts[((deviation / width + 10.0) as usize).min(19)] += 1.0);
    let bar = |(bin, count): (usize, &f64)| {
        Mark::rectangle([0.06, 0.94].map(|side| (bin as f64 - 10.0 + side) * width), [0.0, *count], colour)
    };
    Panel::new(
        Axis::new(label).including(&[-10.0 * width, 10.0 * width]).tight(),
        Axis::new("Rows").including(&[0.0, 4.0]),
    )
    .with(counts.iter().enumerate().filter(|(_, count)| **count > 0.0).map(bar))
}
