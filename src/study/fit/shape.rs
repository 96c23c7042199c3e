//! A fitted model along one input for each value of another, and over both. Other inputs are held at their medians.

use crate::empirical::model::Model;
use crate::empirical::observations::Observations;
use crate::numeric::order::Arrange;
use crate::numeric::stats::{distinct, extent, quantile, spaced, thinned, varies};
use crate::study::shared::model_inputs::Cases;
use crate::study::shared::response_curves::{MOST_DOTS, SURFACE_POINTS};
use ndarray::Array2;

const CURVE_POINTS: usize = 40;
const MOST_LEVELS: usize = 8;

/// The model along the first input, at one level of the second.
pub struct Slice {
    pub level: f64,
    pub values: Vec<f64>,
    /// By value and target, in base units.
    pub predicted: Array2<f64>,
    /// The measurements that belong beside it.
    pub rows: Vec<usize>,
}

pub struct Shape {
    /// The inputs that vary: the one that the slices run along, the one between them, and then those that are held.
    pub inputs: Vec<usize>,
    /// Whether each curve is at a level of its own rows, and not at the median of all.
    pub has_levels: bool,
    pub curves: Vec<Slice>,
    /// Empty if only one input varies.
    pub surface: Vec<Slice>,
}

impl Shape {
    /// `None` if no input varies.
    pub fn new(model: &Model, data: &Observations) -> Option<Self> {
        let column = |input: usize| data.x.column(input).to_vec();
        let mut inputs: Vec<usize> = (0..data.inputs.len()).filter(|input| varies(column(*input))).collect();
        inputs.arrange_by_key(|input| {
            ["feed", "diameter"].iter().position(|name| *name == data.inputs[*input].name).unwrap_or(2)
        });
        let (across, between) = (*inputs.first()?, inputs.get(1).copied());
        let medians: Vec<f64> = (0..data.inputs.len()).map(|input| quantile(&column(input), 0.5)).collect();
        let slice = |level: f64, [low, high]: [f64; 2], count: usize, rows: Vec<usize>| {
            let values: Vec<f64> = spaced(low, high, count).collect();
            let x = Array2::from_shape_fn((count, medians.len()), |(row, input)| match input {
                _ if input == across => values[row],
                _ if Some(input) == between => level,
                _ => medians[input],
            });
            let predicted = Cases { table: None, plans: None }.apply(model, &x);
            Slice {
                level,
                values,
                predicted: predicted.unwrap_or(Array2::from_elem((count, data.targets.len()), f64::NAN)),
                rows,
            }
        };
        let levels = between.map(|between| distinct(column(between))).filter(|levels| levels.len() <= MOST_LEVELS);
        let curve = |level: f64| {
            let is_here = |row: &usize| {
                between
                    .filter(|_| levels.is_some())
                    .is_none_or(|between| (data.x[[*row, between]] - level).abs() <= 1e-8 * level.abs())
            };
            let rows: Vec<usize> = thinned(data.len(), MOST_DOTS).filter(is_here).collect();
            slice(level, extent(rows.iter().map(|row| data.x[[*row, across]])), CURVE_POINTS, rows)
        };
        let median = between.map_or(0.0, |between| medians[between]);
        let surface = between
            .into_iter()
            .map(|between| extent(column(between)))
            .flat_map(|[low, high]| spaced(low, high, SURFACE_POINTS));
        Some(Self {
            has_levels: levels.is_some(),
            curves: levels.clone().unwrap_or(vec![median]).into_iter().map(curve).collect(),
            surface: surface.map(|level| slice(level, extent(column(across)), SURFACE_POINTS, Vec::new())).collect(),
            inputs,
        })
    }
}
