//! What every force law takes and gives.

use super::kienzle::{self, Kienzle};
use super::log_linear::{self, LogLinear};
use super::shear_plane::{self, ShearPlane};
use crate::numeric::real::Real;

/// One element's cut, with the feed's part in its motion included.
#[derive(Clone, Copy, Debug)]
pub struct Conditions<T> {
    /// Uncut chip thickness in mm.
    pub thickness: T,
    pub sin_rake: T,
    pub cos_rake: T,
    pub tan_inclination: T,
    /// In m/min.
    pub speed: T,
}

impl<T: Real> Conditions<T> {
    /// `s = 1 − sin γ`, kept positive so that it has a logarithm.
    #[inline(always)]
    pub fn bluntness(&self) -> T {
        (-self.sin_rake + 1.0).floored(1e-6)
    }
}

impl Conditions<f64> {
    /// A cut with no inclination, at a rake in degrees.
    pub fn orthogonal(rake: f64, thickness: f64, speed: f64) -> Self {
        let (sin_rake, cos_rake) = rake.sin_cos_degrees();
        Self { thickness, sin_rake, cos_rake, tan_inclination: 0.0, speed }
    }
}

/// Pressures on the uncut chip in MPa, in the plane normal to the edge.
#[derive(Clone, Copy, Debug)]
pub struct Pressures<T> {
    /// Along the cutting direction.
    pub cutting: T,
    /// Square to it.
    pub thrust: T,
}

/// One of a law's constants.
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    pub name: &'static str,
    pub unit: &'static str,
    /// The values that a file may give it.
    pub range: [f64; 2],
}

impl Constant {
    /// A pressure is known to within a factor, and any other constant to within an amount.
    pub fn is_fitted_on_logarithm(&self) -> bool {
        self.unit == "MPa"
    }
}

pub const fn constant(name: &'static str, unit: &'static str, range: [f64; 2]) -> Constant {
    Constant { name, unit, range }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Kienzle(Kienzle),
    LogLinear(LogLinear),
    ShearPlane(ShearPlane),
}

impl Form {
    pub const NAMES: [&str; 3] = ["kienzle", "log_linear", "shear_plane"];

    pub fn name(&self) -> &'static str {
        match self {
            Self::Kienzle(_) => Self::NAMES[0],
            Self::LogLinear(_) => Self::NAMES[1],
            Self::ShearPlane(_) => Self::NAMES[2],
        }
    }

    pub fn constants(&self) -> &'static [Constant] {
        match self {
            Self::Kienzle(_) => &kienzle::CONSTANTS,
            Self::LogLinear(_) => &log_linear::CONSTANTS,
            Self::ShearPlane(_) => &shear_plane::CONSTANTS,
        }
    }

    /// In the order of [`Self::constants`].
    pub fn values_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Kienzle(law) => &mut law.0,
            Self::LogLinear(law) => &mut law.0,
            Self::ShearPlane(law) => &mut law.constants,
        }
    }

    pub fn values(mut self) -> Vec<f64> {
        self.values_mut().to_vec()
    }

    #[inline(always)]
    pub fn pressures<T: Real>(&self, cut: &Conditions<T>, is_hss: bool) -> Pressures<T> {
        match self {
            Self::Kienzle(law) => law.pressures(cut, is_hss),
            Self::LogLinear(law) => law.pressures(cut),
            Self::ShearPlane(law) => law.pressures(cut),
        }
    }

    /// Forces for each mm of edge that do not depend on the chip, in the directions of [`Pressures`].
    #[inline(always)]
    pub fn edge_forces(&self) -> Option<[f64; 2]> {
        match self {
            Self::ShearPlane(law) => Some(law.edge_forces()),
            _ => None,
        }
    }
}

/// A law and the cuts on which it rests. Using it outside them gives a warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Law {
    pub form: Form,
    pub rake_range: Option<[f64; 2]>,
    pub thickness_range: Option<[f64; 2]>,
    pub speed_range: Option<[f64; 2]>,
}
