//! Workpiece materials, and the laws that turn a cut into pressures on the edge.

pub mod calibration;
pub mod kienzle;
pub mod law;
pub mod log_linear;
pub mod shear_plane;

use crate::error::{Error, Result, unknown};
use crate::units::KILOGRAM_FORCE;
use calibration::Calibration;
use law::Law;

/// Estimate: friction coefficient on a wear land.
const WEAR_FRICTION: f64 = 0.5;

/// Where a material's constants come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Catalogue,
    Published,
    Example,
    Calibrated,
    User,
}

impl Status {
    pub const NAMES: [(&str, Self); 5] = [
        ("catalogue", Self::Catalogue),
        ("published", Self::Published),
        ("example", Self::Example),
        ("calibrated", Self::Calibrated),
        ("user", Self::User),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Catalogue => "catalogue estimate, not calibrated",
            Self::Published => "published data bank, not calibrated",
            Self::Example => "a paper's example, of no real material",
            Self::Calibrated => "calibrated",
            Self::User => "your own constants, not calibrated here",
        }
    }
}

/// The kinds of material for which handbooks give drilling constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Steel,
    AusteniticStainless,
    CastIron,
    Aluminium,
    Brass,
    LeadedBrass,
    Titanium,
}

impl Family {
    pub const NAMES: [(&str, Self); 7] = [
        ("steel", Self::Steel),
        ("austenitic-stainless", Self::AusteniticStainless),
        ("cast-iron", Self::CastIron),
        ("aluminium", Self::Aluminium),
        ("brass", Self::Brass),
        ("leaded-brass", Self::LeadedBrass),
        ("titanium", Self::Titanium),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub aliases: Vec<String>,
    pub description: String,
    pub source: String,
    pub status: Status,
    pub family: Option<Family>,
    /// Brinell number, in kgf/mm².
    pub hardness: f64,
    pub law: Law,
    pub chisel_law: Option<Law>,
    /// On a wear land, in MPa.
    pub wear_pressure: Option<f64>,
    pub wear_friction: Option<f64>,
    /// The law's constants that were left out, and follow from the others.
    pub defaulted: Vec<&'static str>,
    pub calibration: Option<Calibration>,
}

impl Material {
    /// The constants beside the law's, and the values that they can take.
    pub const OWN_CONSTANTS: [(&str, [f64; 2]); 3] =
        [("hardness", [1.0, 1000.0]), ("wear_pressure", [0.0, 20_000.0]), ("wear_friction", [0.0, 2.0])];

    /// Mean pressure under an indenter, in MPa.
    #[inline(always)]
    pub fn indentation_pressure(&self) -> f64 {
        KILOGRAM_FORCE * self.hardness
    }

    /// Pressure in MPa and friction coefficient on a wear land. The default pressure is an estimate:
    /// the flow stress, taken as a third of the hardness.
    #[inline(always)]
    pub fn wear_contact(&self) -> (f64, f64) {
        (self.wear_pressure.unwrap_or(self.indentation_pressure() / 3.0), self.wear_friction.unwrap_or(WEAR_FRICTION))
    }

    pub fn has_kinks(&self) -> bool {
        std::iter::once(&self.law).chain(&self.chisel_law).any(|law| matches!(law.form, law::Form::ShearPlane(_)))
    }

    /// A copy with one constant changed. It is no longer a catalogue's or a calibration's.
    pub fn with_constant(&self, name: &str, value: f64) -> Result<Self> {
        let mut changed = Self { status: Status::User, calibration: None, ..self.clone() };
        let constants = self.law.form.constants();
        let known =
            || Self::OWN_CONSTANTS.into_iter().chain(constants.iter().map(|constant| (constant.name, constant.range)));
        let Some((_, range)) = known().find(|(known, _)| *known == name) else {
            return Err(unknown("material constant", name, known().map(|(name, _)| name)));
        };
        check_range(name, value, range)?;
        match constants.iter().position(|constant| constant.name == name) {
            Some(index) => changed.law.form.values_mut()[index] = value,
            None if name == "hardness" => changed.hardness = value,
            None if name == "wear_pressure" => changed.wear_pressure = Some(value),
            None => changed.wear_friction = Some(value),
        }
        changed.defaulted.retain(|defaulted| *defaulted != name);
        if let law::Form::Kienzle(kienzle) = &mut changed.law.form {
            kienzle.fill(&changed.defaulted);
        }
        Ok(changed)
    }
}

pub fn check_range(name: &str, value: f64, [least, most]: [f64; 2]) -> Result<f64> {
    if (least..=most).contains(&value) {
        return Ok(value);
    }
    Err(Error::input(format!("{name} is out of range at {value}")).fix(format!("give a value from {least} to {most}")))
}
