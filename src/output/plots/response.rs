//! The simulation and its rivals against feed and diameter.

use super::{axis, curve, load_axis, thinned};
use crate::input::cases::Cases;
use crate::input::holes::Holes;
use crate::job::design::Plan;
use crate::job::keys::Key;
use crate::job::spec::Spec;
use crate::numeric::stats::{distinct, extent, spaced};
use crate::output::figure::colour::{self, INK};
use crate::output::figure::field::Field;
use crate::output::figure::{Figure, Mark, Panel};
use crate::study::calibration::holes::loads;
use crate::study::comparison::Predictor;
use crate::units::Dimension::{Feed, Length};
use crate::units::display::{UnitSystem, title};
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use ndarray::Array2;

const CURVE_POINTS: usize = 40;
const SURFACE_POINTS: usize = 17;
const MOST_DIAMETERS: usize = 9;

pub type Models<'a> = [(&'a str, &'a Predictor)];

fn value(plan: &Plan, key: Key) -> f64 {
    plan.design().resolved(key.of(0)).unwrap_or(f64::NAN)
}

/// One load of one model along values of a key, with NaN where the drill is impossible or the model has no value.
fn along(model: &Predictor, job: &Spec, key: Key, values: &[f64], load: usize) -> Vec<f64> {
    let at = |value: &f64| {
        let plans = [Plan::checked(job.with(key, *value)).ok()?];
        Some(model.predict(Cases { table: None, plans: Some(&plans) }, &mut Vec::new()).ok()?[load][0])
    };
    values.iter().map(|value| at(value).unwrap_or(f64::NAN)).collect()
}

fn curves(models: &Models, job: &Spec, key: Key, [low, high]: [f64; 2], load: usize, units: UnitSystem) -> Panel {
    let (values, dimension): (Vec<f64>, _) = (spaced(low, high, CURVE_POINTS).collect(), key.info().dimension);
    let line = |(index, (name, model)): (usize, &(&str, &Predictor))| {
        let points = curve(&values, &along(model, job, key, &values, load), [dimension, LOAD_DIMENSIONS[load]], units);
        Mark::line(points, colour::series(index)).dashed(matches!(model, Predictor::Model(_))).labelled(*name)
    };
    Panel::new(axis(key.info().name, dimension, units), load_axis(load, units))
        .with(models.iter().enumerate().map(line))
}

/// From half the job's feed and diameter to twice them.
fn around(plan: &Plan, key: Key) -> [f64; 2] {
    [0.5, 2.0].map(|factor| factor * value(plan, key))
}

pub fn around_job(subject: &str, models: &Models, plan: &Plan, units: UnitSystem) -> Vec<Figure> {
    let panel = |load: usize, key: Key| {
        let here =
            curve(&[value(plan, key)], &[loads(plan)[load]], [key.info().dimension, LOAD_DIMENSIONS[load]], units);
        curves(models, &plan.spec, key, around(plan, key), load, units)
            .with([Mark::dots(here, INK, 0).labelled("This job")])
    };
    let panels = [0, 1].into_iter().flat_map(|load| [Key::Feed, Key::Diameter].map(|key| panel(load, key)));
    let surfaces = [0, 1]
        .map(|load| surface(&plan.spec, [Key::Feed, Key::Diameter].map(|key| around(plan, key)), load, &[], units));
    vec![
        Figure::grid("models", format!("{subject}: the models against feed and diameter"), 2, panels),
        surface_figure(subject, surfaces).noted("The simulation."),
    ]
}

/// Each load against feed, in a panel for each diameter, and the simulation's surface over both.
pub fn over_holes(subject: &str, models: &Models, holes: &Holes, units: UnitSystem) -> Vec<Figure> {
    let column = |key: Key| holes.plans.iter().map(|plan| value(plan, key)).collect::<Vec<_>>();
    let (feeds, diameters) = (column(Key::Feed), column(Key::Diameter));
    let sizes = distinct(diameters.iter().copied());
    let widened = |[low, high]: [f64; 2]| if high > low { [low, high] } else { [0.7 * low, 1.4 * high] };
    let measured: Vec<usize> = (0..2).filter(|load| holes.loads[*load].iter().any(|value| !value.is_nan())).collect();
    let by_feed = |&load: &usize| {
        let panel = |size: &f64| {
            let rows: Vec<usize> =
                thinned(feeds.len()).filter(|row| (diameters[*row] / size - 1.0).abs() < 1e-8).collect();
            let [low, high] = widened(extent(rows.iter().map(|row| feeds[*row])));
            let dots = curve(
                rows.iter().map(|row| &feeds[*row]),
                rows.iter().map(|row| &holes.loads[load][*row]),
                [Feed, LOAD_DIMENSIONS[load]],
                units,
            );
            let panel =
                curves(models, &holes.plans[*rows.first()?].spec, Key::Feed, [0.9 * low, 1.05 * high], load, units);
            Some(
                panel
                    .titled(format!("Diameter {}", units.show(Length, *size)))
                    .with([Mark::dots(dots, INK, 0).labelled("Measured")]),
            )
        };
        let panels = sizes.iter().step_by(sizes.len().div_ceil(MOST_DIAMETERS)).filter_map(panel);
        Figure::grid(
            ["thrust-by-feed", "torque-by-feed"][load],
            format!("{subject}: {} against feed", LOAD_NAMES[load]),
            3,
            panels,
        )
    };
    let ranges = [&feeds, &diameters].map(|values| widened(extent(values.iter().copied())));
    let surfaces = [0, 1].map(|load| {
        let points: Vec<[f64; 3]> = (0..feeds.len())
            .step_by(feeds.len().div_ceil(150))
            .map(|row| [feeds[row], diameters[row], holes.loads[load][row]])
            .collect();
        surface(&holes.plans[0].spec, ranges, load, &points, units)
    });
    measured
        .iter()
        .map(by_feed)
        .chain([surface_figure(subject, surfaces).noted("The simulation, with the first row's other keys.")])
        .collect()
}

pub fn surface_figure(subject: &str, panels: impl IntoIterator<Item = Panel>) -> Figure {
    let figure = Figure::grid("surfaces", format!("{subject}: response surfaces"), 2, panels);
    Figure { size: if figure.panels.len() == 1 { [620.0, 480.0] } else { [900.0, 370.0] }, ..figure }
}

fn surface(
    job: &Spec,
    [feeds, diameters]: [[f64; 2]; 2],
    load: usize,
    points: &[[f64; 3]],
    units: UnitSystem,
) -> Panel {
    let [xs, ys]: [Vec<f64>; 2] = [feeds, diameters].map(|[low, high]| spaced(low, high, SURFACE_POINTS).collect());
    let rows: Vec<Vec<f64>> = ys
        .iter()
        .map(|diameter| along(&Predictor::Simulation(None), &job.with(Key::Diameter, *diameter), Key::Feed, &xs, load))
        .collect();
    let (names, dimensions) = (["feed", "diameter", LOAD_NAMES[load]], [Feed, Length, LOAD_DIMENSIONS[load]]);
    let convert = |axis: usize, value: f64| units.convert(dimensions[axis], value);
    Field {
        labels: [0, 1, 2].map(|axis| units.label(&title(names[axis]), dimensions[axis])),
        values: Array2::from_shape_fn((xs.len(), ys.len()), |(x, y)| convert(2, rows[y][x])),
        xs: xs.iter().map(|x| convert(0, *x)).collect(),
        ys: ys.iter().map(|y| convert(1, *y)).collect(),
    }
    .surface(&points.iter().map(|point| [0, 1, 2].map(|axis| convert(axis, point[axis]))).collect::<Vec<_>>())
}
