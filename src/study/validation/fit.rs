//! Fits the library's constants to the evidence, and its bands to how the evidence spreads.

use super::evidence::{Evidence, Holes, Level, Source};
use crate::fitting::least_squares;
use crate::material::Family;
use crate::material::kienzle::Kienzle;
use crate::material::library::fitted::Constants;
use crate::names::Named;
use crate::numeric::stats::{mean, unique};
use crate::progress::Monitor;
use crate::study::uncertainty::prediction_interval::NORMAL_95;
use crate::units::display::rounded;
use crate::units::{ByLoad, Load};
use std::collections::BTreeMap;

/// A constant, its prior value, an estimate of that value's spread, and whether the spread is of the logarithm.
/// No value comes from the evidence, so a fit that leaves a source out has not seen it.
type Prior = (&'static str, f64, f64, bool);

const SHAPE: [Prior; 12] = [
    // The catalogues are the only evidence of a carbide drill's torque, so their level is held closely.
    ("level", 1.0, 0.04, true),
    // As in Sandvik's drilling formula.
    ("thrust_share", 0.5, 0.3, true),
    ("mc_shift", 0.0, 0.04, false),
    ("mt_shift", 0.0, 0.15, false),
    // Estimates of 1.2 and 4 % for each degree of rake.
    ("rake_c", 0.7, 0.2, false),
    ("rake_t", 2.3, 0.6, false),
    // Klippel et al. (2024), for Ti-6Al-4V.
    ("speed_c", 0.098, 0.04, false),
    ("speed_t", 0.063, 0.04, false),
    ("ploughing_c", Kienzle::PLOUGHING_SHARES.cutting, 0.4, true),
    ("ploughing_t", Kienzle::PLOUGHING_SHARES.thrust, 0.4, true),
    // The Tabellenbuch Zerspantechnik's factor for HSS.
    ("hss_factor", 1.2, 0.2, true),
    ("hss_thrust_factor", 1.0, 0.3, true),
];
pub const SHAPE_CONSTANTS: usize = SHAPE.len();
/// A family's level starts from two catalogues, each as sure as a handbook. Its thrust share starts from steel's.
const OF_FAMILY: [Prior; 2] = [("level", 1.0, 0.11, true), ("thrust_share", 1.0, 0.3, true)];

/// A formula counts for this share of a table of holes in a band.
const FORMULA_WEIGHT: f64 = 0.5;
/// Estimate: a family with no evidence is at least this many times less certain than the least certain that has some.
const UNKNOWN_FAMILY: f64 = 1.1;
/// Estimate: the factor of a plastic's band.
const PLASTIC_BAND: f64 = 2.5;

fn mean_square(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
}

impl Holes {
    fn residuals(&self, constants: &Constants) -> Vec<f64> {
        let mut misses = self.misses(&self.simulated(constants), self.level);
        // A handbook's error in a material's constant is common to both loads.
        if self.is_of_material {
            misses.thrust[0] -= misses.torque[0];
        }
        Load::ALL.into_iter().flat_map(|load| misses[load].iter().map(move |miss| miss / self.spread[load])).collect()
    }
}

impl Evidence {
    /// By least squares on all that is not marked for testing, and not `left_out`.
    pub fn fit(&self, left_out: Option<Source>, monitor: &Monitor) -> Constants {
        let is_used = |source: Source| Source::FITTED.contains(&source) && Some(source) != left_out;
        let holes: Vec<&Holes> = self.holes.iter().filter(|holes| is_used(holes.source)).collect();
        let families = unique(holes.iter().map(|holes| holes.family()).filter(|family| *family != Family::Steel));
        let of_family = |family: Family| OF_FAMILY.map(|prior| (format!("{}.{}", prior.0, family.name()), prior));
        let priors: Vec<(String, Prior)> = SHAPE
            .map(|prior| (prior.0.to_owned(), prior))
            .into_iter()
            .chain(families.into_iter().flat_map(of_family))
            .collect();
        let constants = |offsets: &[f64]| {
            let moved = |((name, (_, value, spread, is_factor)), offset): (&(String, Prior), &f64)| {
                (name.clone(), if *is_factor { value * (spread * offset).exp() } else { value + spread * offset })
            };
            Constants(priors.iter().zip(offsets).map(moved).collect())
        };
        let residuals = |offsets: &[f64]| {
            let constants = constants(offsets);
            let ratios = self.ratios.iter().filter(|ratio| is_used(ratio.source));
            let ratios = ratios.map(|ratio| ((ratio.simulated)(&constants) - mean(&ratio.range)) / ratio.spread);
            holes
                .iter()
                .flat_map(|holes| holes.residuals(&constants))
                .chain(ratios)
                .chain(offsets.iter().copied())
                .collect()
        };
        let mut found = constants(&least_squares::minimise(&residuals, &vec![0.0; priors.len()], monitor).point);
        found.0.values_mut().for_each(|value| *value = (*value * 1e3).round() / 1e3);
        found
    }

    /// The variance in steel is that of every source's own loads about the library, with the handbooks' at their own
    /// levels, which were never fitted. Another family adds the catalogues' error: half of their squared miss of a
    /// handbook that was left out, since either may be wrong, and less for each handbook that the library has taken in.
    pub fn bands<'a>(
        &self,
        constants: &Constants,
        without: &dyn Fn(Source) -> &'a Constants,
    ) -> BTreeMap<String, ByLoad<f64>> {
        let fitted = || self.holes.iter().filter(|holes| Source::FITTED.contains(&holes.source));
        let in_steel = ByLoad::new(|load| {
            let of_source = |source: Source| {
                let pieces = fitted().filter(|holes| {
                    holes.source == source && source != Source::Manchester && holes.family() == Family::Steel
                });
                let all: Vec<f64> = pieces
                    .flat_map(|holes| holes.misses(&holes.simulated(constants), Level::AsGiven)[load].clone())
                    .collect();
                (!all.is_empty())
                    .then(|| (if source.table().is_some() { 1.0 } else { FORMULA_WEIGHT }, mean_square(&all)))
            };
            let [sum, weights] = Source::FITTED
                .into_iter()
                .filter_map(of_source)
                .fold([0.0; 2], |[sum, weights], (weight, square)| [sum + weight * square, weights + weight]);
            sum / weights
        });
        let others: Vec<(Family, ByLoad<f64>)> = (fitted().filter(|holes| holes.family() != Family::Steel))
            .map(|holes| (holes.family(), holes.misses(&holes.simulated(without(holes.source)), Level::OfFirst).row(0)))
            .collect();
        let pooled = ByLoad::new(|load| mean_square(&Vec::from_iter(others.iter().map(|(_, misses)| misses[load]))));
        // One miss says little of a spread, so all families' together count as one more.
        let beside_steel = |family: Family, load: Load| {
            let own: Vec<f64> =
                others.iter().filter(|(known, _)| *known == family).map(|(_, misses)| misses[load]).collect();
            let count = own.len() as f64;
            (count > 0.0).then(|| (count * mean_square(&own) + pooled[load]) / 2.0 / (count + 1.0).powi(2))
        };
        let factor = |family: Family, load: Load| {
            let unknown = || {
                others
                    .iter()
                    .filter_map(|(known, _)| beside_steel(*known, load))
                    .fold(pooled[load] / 2.0, |most, known| most.max(known * UNKNOWN_FAMILY.powi(2)))
            };
            let more = if family == Family::Steel { 0.0 } else { beside_steel(family, load).unwrap_or_else(unknown) };
            if family == Family::Plastic {
                PLASTIC_BAND
            } else {
                rounded((NORMAL_95 * (in_steel[load] + more).sqrt()).exp(), 3)
            }
        };
        Family::CHOICES
            .iter()
            .map(|choice| (choice.value.name().to_owned(), ByLoad::new(|load| factor(choice.value, load))))
            .collect()
    }
}
