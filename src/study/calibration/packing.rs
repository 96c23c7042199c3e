//! Fits the growth of the loads with depth to the steady stretches of a recording, apart from their level.

use crate::engine::hole::loads_along;
use crate::engine::hole::phases::STEADY;
use crate::job::keys::Key;
use crate::material::growth::{Curve, Growth};
use crate::names::named_enum;
use crate::numeric::stats::{Line, extent, spaced};
use crate::study::shared::overlay::Overlay;
use crate::study::simulation::Simulation;
use crate::units::display::significant;
use crate::units::{ByLoad, Load};
use crate::warning::{Code, Warning};

const BINS: usize = 400;
/// Estimates. A growth is fitted unasked from this many diameters of steady cutting, if a load rises by this share.
const SHORTEST: f64 = 2.0;
const LEAST_RISE: f64 = 0.05;
/// A curve that misses the recording by this share, beyond its noise, does not describe it.
const POOR_FIT: f64 = 0.03;
/// The most that the rate times the recorded length may be.
const STEEPEST: f64 = 12.0;

named_enum! {
    /// Whether a calibration on a recording also fits the growth of the loads with depth.
    #[derive(Default)]
    pub enum GrowthFit {
        /// If the hole cuts steadily for 2 diameters, and a load rises by 5 %
        #[default]
        Auto = "auto",
        /// Whatever the hole
        Always = "always" | "yes",
        /// The rise is taken for part of the cutting loads
        Never = "never" | "no",
    }
}

pub struct Packing {
    pub growth: Growth,
    /// The recorded loads with no chips packed, over the simulated ones. NaN for one that was not recorded.
    pub levels: ByLoad<f64>,
    pub warnings: Vec<Warning>,
}

/// The level, the curve and the share by which they miss each point. A curve never falls.
fn fitted(points: &[[f64; 2]], length: f64) -> (f64, Curve, Vec<f64>) {
    let at_rate = |rate: f64| {
        let grown = |packed: f64| if rate > 0.0 { (rate * packed).exp_m1() / rate } else { packed };
        let line = Line::through(&Vec::from_iter(points.iter().map(|[packed, ratio]| [grown(*packed), *ratio])));
        let line = if line.slope > 0.0 && line.at(0.0) > 0.0 { line } else { Line { slope: 0.0, ..line } };
        let misses: Vec<f64> = points.iter().map(|[packed, ratio]| ratio / line.at(grown(*packed)) - 1.0).collect();
        (
            line.at(0.0),
            Curve { rise: line.slope / line.at(0.0), rate: if line.slope > 0.0 { rate } else { 0.0 } },
            misses,
        )
    };
    let cost = |rate: f64| at_rate(rate).2.iter().map(|miss| miss * miss).sum::<f64>();
    let best =
        |from: f64, to: f64| spaced(from.max(0.0), to, 121).min_by(|a, b| cost(*a).total_cmp(&cost(*b))).unwrap_or(0.0);
    let (steepest, rough) = ((STEEPEST / length).min(19.0), best(0.0, (STEEPEST / length).min(19.0)));
    let rate = best(rough - steepest / 120.0, rough + steepest / 120.0);
    // A bend that the noise could explain would only spoil a deeper hole's loads.
    at_rate(if cost(0.0) > cost(rate) * (1.0 + 12.0 / points.len() as f64) { rate } else { 0.0 })
}

/// `simulation` is of the recorded hole, and has a growth of none. `None` if there is nothing to fit.
pub fn fit(simulation: &Simulation, overlay: &Overlay, choice: GrowthFit) -> Option<Packing> {
    let (history, end) = (&simulation.history, overlay.duration().min(simulation.history.duration()));
    let mut warnings = Vec::new();
    let bin = end / BINS as f64;
    // Clear of every phase's ends, since a real machine keeps less exact time.
    let is_steady = |time: f64| {
        history.phases.iter().any(|phase| {
            let slack = bin + 0.02 * (phase.times[1] - phase.times[0]);
            phase.name == STEADY && phase.times[0] + slack < time && time < phase.times[1].min(end) - slack
        })
    };
    let points = ByLoad::new(|load| {
        let trace: Vec<[f64; 2]> =
            overlay.trace(load, [0.0, end], BINS).into_iter().flatten().filter(|[time, _]| is_steady(*time)).collect();
        let moments = Vec::from_iter(trace.iter().map(|[time, _]| history.state_at(*time)));
        let pairs = loads_along(&simulation.plan, &moments).into_iter().zip(moments).zip(trace);
        Vec::from_iter(
            pairs
                .filter(|((_, moment), _)| moment.chip == 1.0)
                .map(|((loads, moment), [_, recorded])| [moment.packed, recorded / loads.totals()[load]]),
        )
    });
    let [shortest, length] = extent(points.values().flatten().map(|[packed, _]| *packed));
    if points.values().all(|points| points.len() < 20)
        || length - shortest < if choice == GrowthFit::Always { 0.1 } else { SHORTEST }
    {
        return None;
    }
    let fits = ByLoad::new(|load| {
        if points[load].len() < 20 { (f64::NAN, Curve::default(), Vec::new()) } else { fitted(&points[load], length) }
    });
    for load in Load::ALL {
        let (name, misses) = (load.name(), &fits[load].2);
        let lasting = (misses.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / misses.len() as f64).abs().sqrt();
        warnings.extend(misses.is_empty().then(|| {
            Code::GrowthNotRecorded.warn(format!("the {name} was not recorded, so it is given no growth with depth"))
        }));
        warnings.extend((lasting > POOR_FIT).then(|| Code::GrowthUneven.warn(format!("the {name} does not grow smoothly: the curve misses it by {} % beyond its noise, as when chips jam and clear; do not trust it in another hole", significant(100.0 * lasting, 2)))));
    }
    let growth = Growth {
        diameter: simulation.plan.number(Key::Diameter),
        recorded: length,
        thrust: fits.thrust.1,
        torque: fits.torque.1,
    };
    let is_rising = growth.factors(length).values().any(|factor| *factor > 1.0 + LEAST_RISE);
    (growth.is_sound() && (is_rising || choice == GrowthFit::Always)).then(|| Packing {
        growth,
        levels: ByLoad::new(|load| fits[load].0),
        warnings,
    })
}
