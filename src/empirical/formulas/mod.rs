//! Empirical formulas behind one trait.

mod feed_force;
pub mod handbook;
mod power_law;
mod roukema;
mod sandvik;
mod turning;

use super::observations::Variable;
use crate::error::{Error, Result};
use crate::job::keys::Key;
use crate::names::named_enum;
use std::collections::BTreeMap;

/// Numbers that a formula takes from elsewhere and never fits, such as the material's `kc11`.
pub type Given = BTreeMap<String, f64>;

/// How a formula's constants and regressors make its value.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// The sum of each constant times its regressor.
    Linear,
    /// A sum of products, each with this many constants: a factor, and then exponents. Their regressors
    /// are the logarithms of what the factor multiplies, and of what each exponent raises.
    Products(Vec<usize>),
}

pub trait Formula: Sync {
    /// Their names.
    fn constants(&self) -> Vec<String>;
    fn shape(&self) -> Shape;
    /// One for each constant, from one row of inputs.
    fn regressors(&self, inputs: &[f64]) -> Vec<f64>;
    /// The right-hand side as a spreadsheet takes it, from the texts of the constants and inputs.
    fn equation(&self, constants: &[String], inputs: &[String]) -> String;

    fn predict(&self, constants: &[f64], inputs: &[f64]) -> f64 {
        let mut pairs = constants.iter().zip(self.regressors(inputs));
        let Shape::Products(sizes) = self.shape() else {
            return pairs.map(|(constant, regressor)| constant * regressor).sum();
        };
        let mut product = |size: usize| {
            let (factor, fixed) = pairs.next().unwrap_or((&0.0, 0.0));
            factor * (fixed + pairs.by_ref().take(size - 1).map(|(exponent, base)| exponent * base).sum::<f64>()).exp()
        };
        sizes.into_iter().map(&mut product).sum()
    }
}

named_enum! {
    /// The form of an empirical model.
    #[non_exhaustive]
    pub enum ModelKind {
        /// C · x₁^a · x₂^b …, over any input columns
        PowerLaw = "power-law",
        /// The Lund thesis's eq. 12 for thrust
        FeedForce = "feed-force",
        /// The same with a term for the chisel edge
        FeedForceChisel = "feed-force-chisel",
        /// K (f D)^0.8
        Roukema = "roukema",
        /// The Ck45E paper's polynomial in feed, speed and depth of cut
        TurningPolynomial = "turning-polynomial",
        /// Sandvik's catalogue formulas, with their factor free
        Sandvik = "sandvik",
        /// Machinery's Handbook's formulas, with K_d free
        Handbook = "handbook",
        /// A network trained by back-propagation
        Bp = "bp",
        /// A network optimised layer by layer
        Oll = "oll",
    }
}

/// The Lund thesis's tables take half the point angle as 1.22 rad.
const LUND_POINT_ANGLE: f64 = 2.0 * 1.22 * 180.0 / std::f64::consts::PI;

impl ModelKind {
    pub(crate) fn is_network(self) -> bool {
        matches!(self, Self::Bp | Self::Oll)
    }

    /// `None` if it takes any columns.
    pub(crate) fn inputs(self) -> Option<Vec<Variable>> {
        let drill = [(Key::Diameter, None), (Key::Feed, None)];
        let lund = [(Key::PointAngle, Some(LUND_POINT_ANGLE)), (Key::PilotDiameter, Some(0.0))];
        let keys = match self {
            Self::PowerLaw | Self::Bp | Self::Oll => return None,
            Self::FeedForce => [&drill[..], &lund].concat(),
            Self::FeedForceChisel => [&drill[..], &lund, &[(Key::ChiselLength, None)]].concat(),
            Self::Roukema => drill.to_vec(),
            Self::TurningPolynomial => vec![(Key::Feed, None), (Key::CuttingSpeed, None), (Key::Depth, None)],
            Self::Sandvik => [&drill[..], &[(Key::PointAngle, Some(118.0))]].concat(),
            Self::Handbook => [&drill[..], &[(Key::WebThickness, Some(0.0)), (Key::ChiselLength, Some(0.0))]].concat(),
        };
        let variable = |(key, default): (Key, Option<f64>)| Variable {
            default,
            ..Variable::new(key.info().name, Some(key.info().dimension.base()))
        };
        Some(keys.into_iter().map(variable).collect())
    }

    /// What it takes from elsewhere, with the values that hold if no job gives a material.
    pub(crate) fn given(self) -> Given {
        let pairs: &[(&str, f64)] = match self {
            // SS2541, in MPa, from the Lund thesis.
            Self::FeedForce | Self::FeedForceChisel | Self::Sandvik => &[("kc11", 1689.0), ("mc", 0.2)],
            Self::Handbook => &[("wear_factor", 1.0)],
            _ => &[],
        };
        pairs.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect()
    }

    pub(crate) fn formula(self, inputs: &[Variable], target: &str, given: &Given) -> Result<Box<dyn Formula>> {
        let value = |name: &str| given.get(name).copied().unwrap_or(f64::NAN);
        let is_torque = || match target {
            "thrust" | "torque" => Ok(target == "torque"),
            _ => Err(Error::input(format!("the {} model gives thrust or torque, and not `{target}`", self.name()))
                .fix("choose another model or target")),
        };
        let [kc11, mc] = ["kc11", "mc"].map(value);
        Ok(match self {
            Self::PowerLaw => Box::new(power_law::PowerLaw(inputs.iter().map(|input| input.name.clone()).collect())),
            Self::FeedForce | Self::FeedForceChisel => {
                Box::new(feed_force::FeedForce { kc11, mc, has_chisel: self == Self::FeedForceChisel })
            }
            Self::Roukema => Box::new(roukema::Roukema),
            Self::TurningPolynomial => Box::new(turning::TurningPolynomial),
            Self::Sandvik => Box::new(sandvik::Sandvik { kc11, mc, is_torque: is_torque()? }),
            Self::Handbook => {
                Box::new(handbook::Handbook { wear_factor: value("wear_factor"), is_torque: is_torque()? })
            }
            Self::Bp | Self::Oll => {
                return Err(Error::input("a network has no formula").fix("restore the model file as it was saved"));
            }
        })
    }
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}
