//! The simulation and its rivals against feed and diameter, for plots.

use crate::engine::hole::loads_of;
use crate::geometry::checks::checked_plan;
use crate::job::design::Plan;
use crate::job::keys::Key;
use crate::job::spec::Spec;
use crate::numeric::stats::{distinct, extent, spaced, thinned};
use crate::study::shared::measured_holes::{Holes, LoadColumns};
use crate::study::shared::predictor::Predictor;
use crate::units::ByLoad;

const CURVE_POINTS: usize = 40;
pub const SURFACE_POINTS: usize = 17;
const MOST_DIAMETERS: usize = 9;
/// A plot shows at most this many rows as points, and a surface fewer.
pub const MOST_DOTS: usize = 2000;
pub const MOST_SURFACE_DOTS: usize = 150;

pub type Models<'a> = [(&'a str, &'a Predictor)];

pub struct Curve {
    pub name: String,
    pub is_simulation: bool,
    pub loads: LoadColumns,
}

/// Every model along one key.
pub struct Section {
    pub key: Key,
    pub values: Vec<f64>,
    /// Of the job that the curves pass through.
    pub diameter: f64,
    pub curves: Vec<Curve>,
    /// The key's value and the loads, of the job itself or of measured holes.
    pub marks: Vec<(f64, ByLoad<f64>)>,
}

/// The simulation over feed and diameter.
pub struct Surface {
    pub feeds: Vec<f64>,
    pub diameters: Vec<f64>,
    /// Along the feeds, for each diameter.
    pub loads: Vec<LoadColumns>,
    /// The feed, the diameter and the loads of measured holes.
    pub marks: Vec<(f64, f64, ByLoad<f64>)>,
}

pub struct Response {
    pub sections: Vec<Section>,
    pub surface: Surface,
}

/// NaN where the drill is impossible or the model has no value.
fn along(model: &Predictor, job: &Spec, key: Key, values: &[f64]) -> LoadColumns {
    let at = |value: &f64| {
        Some(model.predict(&[checked_plan(job.with(key, *value)).ok()?], None, &mut Vec::new()).ok()?.row(0))
    };
    values.iter().map(|value| at(value).unwrap_or(ByLoad::both(f64::NAN))).collect()
}

fn section(models: &Models, plan: &Plan, key: Key, [low, high]: [f64; 2], marks: Vec<(f64, ByLoad<f64>)>) -> Section {
    let values: Vec<f64> = spaced(low, high, CURVE_POINTS).collect();
    let curve = |(name, model): &(&str, &Predictor)| Curve {
        name: (*name).to_owned(),
        is_simulation: matches!(model, Predictor::Simulation(_)),
        loads: along(model, &plan.spec, key, &values),
    };
    Section { key, curves: models.iter().map(curve).collect(), values, diameter: plan.number(Key::Diameter), marks }
}

fn surface(job: &Spec, ranges: [[f64; 2]; 2], marks: Vec<(f64, f64, ByLoad<f64>)>) -> Surface {
    let [feeds, diameters]: [Vec<f64>; 2] = ranges.map(|[low, high]| spaced(low, high, SURFACE_POINTS).collect());
    let at =
        |diameter: &f64| along(&Predictor::Simulation(None), &job.with(Key::Diameter, *diameter), Key::Feed, &feeds);
    Surface { loads: diameters.iter().map(at).collect(), feeds, diameters, marks }
}

/// From half the job's feed and diameter to twice them.
pub fn around_job(models: &Models, plan: &Plan) -> Response {
    let (keys, around) = ([Key::Feed, Key::Diameter], |key: Key| [0.5, 2.0].map(|factor| factor * plan.number(key)));
    let along_key = |key: Key| section(models, plan, key, around(key), vec![(plan.number(key), loads_of(plan))]);
    Response { sections: keys.map(along_key).into(), surface: surface(&plan.spec, keys.map(around), Vec::new()) }
}

/// Against feed, for each diameter of the holes.
pub fn over_holes(models: &Models, holes: &Holes) -> Response {
    let (feeds, diameters) = (holes.column(Key::Feed), holes.column(Key::Diameter));
    let sizes = distinct(diameters.iter().copied());
    let widened = |[low, high]: [f64; 2]| if high > low { [low, high] } else { [0.7 * low, 1.4 * high] };
    let at_size = |size: &f64| {
        let rows: Vec<usize> =
            thinned(feeds.len(), MOST_DOTS).filter(|row| (diameters[*row] / size - 1.0).abs() < 1e-8).collect();
        let [low, high] = widened(extent(rows.iter().map(|row| feeds[*row])));
        let marks = rows.iter().map(|row| (feeds[*row], holes.loads.row(*row))).collect();
        Some(section(models, &holes.plans[*rows.first()?], Key::Feed, [0.9 * low, 1.05 * high], marks))
    };
    let ranges = [&feeds, &diameters].map(|values| widened(extent(values.iter().copied())));
    let marks = thinned(feeds.len(), MOST_SURFACE_DOTS).map(|row| (feeds[row], diameters[row], holes.loads.row(row)));
    Response {
        sections: thinned(sizes.len(), MOST_DIAMETERS).filter_map(|size| at_size(&sizes[size])).collect(),
        surface: surface(&holes.plans[0].spec, ranges, marks.collect()),
    }
}
