//! Karri and Kiatcharoenpol's networks: one sigmoid hidden layer and linear outputs, on values scaled to 0..1.

mod back_propagation;
mod layer_by_layer;
mod weights;

use super::formulas::ModelKind;
use super::observations::{Observations, check_rows};
use crate::error::{Error, Result};
use crate::fitting::search::{Found, Search};
use crate::names::named_enum;
use crate::numeric::linear::least_squares;
use crate::numeric::stats::{extent, seeded, varies};
use crate::units::display::significant;
use ndarray::{Array2, ArrayView1, ArrayView2};
use serde::{Deserialize, Serialize};
use weights::{Patterns, Weights};

pub const MOST_HIDDEN: usize = 64;
const MOST_HIDDEN_WEIGHTS: usize = 1000;
/// This far outside the data, as a share of their range, a residual network keeps 1/e of its say.
const FADE_DISTANCE: f64 = 0.35;

named_enum! {
    /// How a network brings its values to the range from 0 to 1.
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Scaling {
        /// On the logarithm of every column that is positive throughout
        #[default]
        Log = "log",
        /// On the values themselves, as the paper does
        Linear = "linear",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub hidden: usize,
    pub scaling: Scaling,
    /// `None` takes it from the scatter of the data.
    pub decay: Option<f64>,
    pub learning_rate: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { hidden: 6, scaling: Scaling::Log, decay: None, learning_rate: 0.05 }
    }
}

/// Maps one column to 0..1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Scale {
    scaling: Scaling,
    low: f64,
    span: f64,
}

impl Scale {
    fn new(column: ArrayView1<f64>, wanted: Scaling) -> Self {
        let scaling = if column.iter().all(|value| *value > 0.0) { wanted } else { Scaling::Linear };
        let [low, high] = extent(column.iter().map(|value| Self { scaling, low: 0.0, span: 1.0 }.scaled(*value)));
        Self { scaling, low, span: if high > low { high - low } else { 1.0 } }
    }

    fn scaled(&self, value: f64) -> f64 {
        (if self.scaling == Scaling::Log { value.ln() } else { value } - self.low) / self.span
    }

    fn unscaled(&self, share: f64) -> f64 {
        let value = self.low + share * self.span;
        if self.scaling == Scaling::Log { value.exp() } else { value }
    }
}

/// The scaled columns, and then a column of ones if `with_bias`.
fn scaled(values: ArrayView2<f64>, scales: &[Scale], with_bias: bool) -> Array2<f64> {
    let shape = (values.nrows(), scales.len() + usize::from(with_bias));
    Array2::from_shape_fn(shape, |(row, column)| {
        scales.get(column).map_or(1.0, |scale| scale.scaled(values[[row, column]]))
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Network {
    decay: f64,
    /// One row for each hidden unit, and for each output. The last weight of a row is its bias.
    hidden_weights: Vec<Vec<f64>>,
    output_weights: Vec<Vec<f64>>,
    input_scales: Vec<Scale>,
    output_scales: Vec<Scale>,
}

impl Network {
    /// Trains on the rows in which every target is measured. The search's costs are scaled RMS errors in percent.
    pub fn train(kind: ModelKind, data: &Observations, settings: &Settings, search: &Search) -> Result<(Self, Found)> {
        let complete: Vec<usize> =
            (0..data.len()).filter(|row| data.y.row(*row).iter().all(|value| !value.is_nan())).collect();
        let data = data.subset(&complete);
        check(&data, settings)?;
        let wanted = data.simulated.as_ref().map_or_else(|| data.y.clone(), |simulated| &data.y / simulated);
        let scales = |values: &Array2<f64>| {
            values.columns().into_iter().map(|column| Scale::new(column, settings.scaling)).collect::<Vec<_>>()
        };
        let (input_scales, output_scales) = (scales(&data.x), scales(&wanted));
        let (inputs, targets) =
            (scaled(data.x.view(), &input_scales, true), scaled(wanted.view(), &output_scales, false));
        let patterns =
            Patterns { decay: settings.decay.unwrap_or_else(|| usual_decay(&inputs, &targets)), inputs, targets };
        let mut random = seeded(search.seed);
        let mut weights = Weights::random(&patterns, settings.hidden, &mut random);
        let mut found = match kind {
            ModelKind::Bp => {
                back_propagation::train(&mut weights, &patterns, settings.learning_rate, &mut random, &search.monitor)
            }
            _ => layer_by_layer::train(&mut weights, &patterns, &search.monitor),
        };
        search.monitor.check()?;
        if !found.cost.is_finite() {
            return Err(
                Error::input("the training diverged").fix("lower --learning-rate, or check the table for stray values")
            );
        }
        found.progress.iter_mut().for_each(|[_, cost]| *cost = 100.0 * (*cost / patterns.targets.len() as f64).sqrt());
        let rows = |weights: &Array2<f64>| weights.rows().into_iter().map(|row| row.to_vec()).collect();
        Ok((
            Self {
                decay: patterns.decay,
                hidden_weights: rows(&weights.hidden),
                output_weights: rows(&weights.output),
                input_scales,
                output_scales,
            },
            found,
        ))
    }

    /// Whether a network from a file has the right sizes.
    pub fn fits(&self, inputs: usize, targets: usize) -> bool {
        let hidden = self.hidden_weights.len();
        (1..=MOST_HIDDEN).contains(&hidden)
            && self.hidden_weights.iter().all(|row| row.len() == inputs + 1)
            && self.output_weights.iter().all(|row| row.len() == hidden + 1)
            && [self.input_scales.len(), self.output_scales.len(), self.output_weights.len()]
                == [inputs, targets, targets]
            && self.input_scales.iter().chain(&self.output_scales).all(|scale| scale.span > 0.0)
    }

    pub fn predict(&self, x: ArrayView2<f64>) -> Array2<f64> {
        let array =
            |rows: &[Vec<f64>]| Array2::from_shape_fn((rows.len(), rows[0].len()), |(row, column)| rows[row][column]);
        let weights = Weights { hidden: array(&self.hidden_weights), output: array(&self.output_weights) };
        let mut outputs = weights.activations(&scaled(x, &self.input_scales, true)).dot(&weights.output.t());
        outputs
            .indexed_iter_mut()
            .for_each(|((_, target), value)| *value = self.output_scales[target].unscaled(*value));
        outputs
    }

    /// The ratio that a residual network predicts, drawn towards 1 outside the range of its inputs.
    pub fn faded(&self, x: ArrayView2<f64>) -> Array2<f64> {
        let mut ratios = self.predict(x);
        for (mut ratios, shares) in ratios.rows_mut().into_iter().zip(scaled(x, &self.input_scales, false).rows()) {
            let outside: f64 = shares.iter().map(|share| (share - share.clamp(0.0, 1.0)).powi(2)).sum();
            let say = (-outside / FADE_DISTANCE.powi(2)).exp();
            ratios.mapv_inplace(|ratio| if say > 1e-12 { 1.0 + say * (ratio - 1.0) } else { 1.0 });
        }
        ratios
    }

    pub fn weight_count(&self) -> usize {
        self.hidden_weights.iter().chain(&self.output_weights).map(Vec::len).sum()
    }

    pub fn settings(&self) -> Settings {
        Settings { hidden: self.hidden_weights.len(), scaling: self.output_scales[0].scaling, ..Settings::default() }
    }

    pub fn describe(&self, kind: ModelKind) -> String {
        let training = if kind == ModelKind::Bp { "back-propagation" } else { "optimisation layer by layer" };
        let scaling = if self.settings().scaling == Scaling::Log { "logarithms" } else { "linear scales" };
        let (hidden, weights, decay) = (self.hidden_weights.len(), self.weight_count(), significant(self.decay, 2));
        format!("{training} on {scaling}; {hidden} hidden units, {weights} weights, weight decay {decay}")
    }
}

fn check(data: &Observations, settings: &Settings) -> Result<()> {
    let inputs = data.inputs.len();
    check_rows(&data.targets[0], data.len(), (inputs + 3).max(6), &format!("a network with {inputs} inputs"))?;
    if let Some((input, _)) =
        data.inputs.iter().zip(data.x.columns()).find(|(_, column)| !varies(column.iter().copied()))
    {
        return Err(Error::input(format!(
            "the input `{}` never varies, so a network can learn nothing from it",
            input.name
        ))
        .fix("leave it out with --inputs"));
    }
    if settings.hidden * (inputs + 1) > MOST_HIDDEN_WEIGHTS {
        return Err(Error::input(format!("the hidden layer would pass the limit of {MOST_HIDDEN_WEIGHTS} weights"))
            .fix("use fewer inputs or a smaller --hidden"));
    }
    Ok(())
}

/// The variance about a straight-line fit, which bounds the noise from above. As a weight decay it
/// amounts to a prior of about ±1 on each weight, so a noisy table gets a stiffer network.
fn usual_decay(inputs: &Array2<f64>, targets: &Array2<f64>) -> f64 {
    let squares = |column: ArrayView1<f64>| {
        let misses = |line: Vec<f64>| inputs.dot(&ArrayView1::from(&line)) - column;
        least_squares(inputs.view(), &column.to_vec()).map(misses).map_or(1.0, |misses| misses.dot(&misses))
    };
    let freedom = (inputs.nrows() - inputs.ncols()) * targets.ncols();
    (targets.columns().into_iter().map(squares).sum::<f64>() / freedom as f64).max(1e-7)
}
