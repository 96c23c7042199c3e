//! The designs of a sweep or a search: the job, and the keys that vary.

use crate::error::{Error, Result};
use crate::job::design::Plan;
use crate::job::faults::{Fault, Subject};
use crate::job::keys::Slot;
use crate::job::setting::{Address, Setting};
use crate::job::spec::Spec;
use crate::numeric::sobol::{self, Sobol};
use crate::units::display::{UnitSystem, labelled, significant, title, with_unit};
use crate::units::quantity::Quantity;
use crate::units::{Basis, Dimension, Unit, keyed};
use std::collections::HashMap;

pub const MOST_DESIGNS: u64 = 4_000_000_000;
/// The ranking of the keys takes two of the sequence's dimensions for each.
pub const MOST_AXES: usize = sobol::DIMENSIONS / 2;

/// What a value of an axis does to the job. Designs with the same variants share a plan, and so a batch.
#[derive(Clone, Debug)]
pub enum Variant {
    /// Nothing: the cell is empty.
    Keep,
    /// It is a number that can differ from lane to lane.
    Lanes(Slot, Basis),
    /// With its text in a table.
    Set(Setting, String),
}

#[derive(Clone, Debug)]
pub enum Values {
    /// Each a variant and a number. The number of a word is NaN.
    Listed(Vec<(u32, f64)>),
    Range([f64; 2]),
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub address: Address,
    pub variants: Vec<Variant>,
    pub values: Values,
}

impl Axis {
    /// The number of its values; `None` for a range.
    pub fn count(&self) -> Option<usize> {
        if let Values::Listed(values) = &self.values { Some(values.len()) } else { None }
    }

    /// The unit of its numbers; `None` if it has words, or numbers on several bases.
    pub fn unit(&self) -> Option<&'static Unit> {
        let mut bases = self
            .variants
            .iter()
            .filter_map(|variant| if let Variant::Lanes(_, basis) = variant { Some(*basis) } else { None });
        match (&self.address, bases.next().unwrap_or(Basis::Absolute), bases.next()) {
            (Address::Number(slot), basis, None) => Some(slot.dimension().on(basis)),
            (Address::MaterialConstant(_), ..) => Some(Dimension::Plain.base()),
            _ => None,
        }
    }

    /// Its column's name in a table.
    pub fn header(&self) -> String {
        self.unit().map_or(self.address.name(), |unit| keyed(&self.address.name(), unit))
    }

    /// The unit in which a person reads it, as a symbol and as its size in [`Self::unit`].
    pub fn shown_unit(&self, units: UnitSystem) -> (&'static str, f64) {
        match self.unit() {
            Some(unit) if unit.basis == Basis::Absolute => {
                (units.unit(unit.dimension).symbol, units.unit(unit.dimension).size)
            }
            unit => (unit.map_or("", |unit| unit.symbol), 1.0),
        }
    }

    pub fn label(&self, units: UnitSystem) -> String {
        labelled(&title(&self.address.name()), self.shown_unit(units).0)
    }

    /// The variant and the number that lie `share` of the way through its values.
    pub fn at(&self, share: f64) -> (u32, f64) {
        match &self.values {
            Values::Listed(values) => values[((share * values.len() as f64) as usize).min(values.len() - 1)],
            Values::Range([from, to]) => (0, from + (to - from) * share),
        }
    }

    /// A value with its unit, exactly.
    pub fn text(&self, (variant, value): (u32, f64)) -> String {
        match &self.variants[variant as usize] {
            Variant::Keep => String::new(),
            Variant::Lanes(slot, basis) => with_unit(&significant(value, 12), slot.dimension().on(*basis)),
            Variant::Set(_, text) => text.clone(),
        }
    }

    /// A value as a person reads it.
    pub fn show(&self, (variant, value): (u32, f64), units: UnitSystem) -> String {
        match &self.variants[variant as usize] {
            Variant::Lanes(slot, basis) => units.show_quantity(slot.dimension(), Quantity { value, basis: *basis }),
            _ => self.text((variant, value)),
        }
    }
}

/// How the designs are numbered.
#[derive(Clone, Debug)]
pub enum Order {
    /// Each axis takes its next value after this many designs.
    Grid(Vec<u64>),
    Sampled(Vec<Sobol>),
}

#[derive(Clone, Debug)]
pub struct Space {
    pub job: Spec,
    pub axes: Vec<Axis>,
    /// The first this many axes are the columns of a table of designs, and move together.
    pub tabled: usize,
}

impl Space {
    /// The order and the number of the designs.
    pub fn order(&self, samples: Option<u64>, seed: u64) -> Result<(Order, u64)> {
        let too_many = |size: f64| {
            Error::input(format!("the sweep has {} designs, past the limit of {MOST_DESIGNS}", significant(size, 4)))
                .fix("use coarser steps, or sample the ranges: KEY=from..to with --samples 1000000")
        };
        match samples {
            Some(_) if self.tabled > 0 => {
                return Err(
                    Error::input("--samples cannot stand with --designs").fix("a table gives its designs outright")
                );
            }
            Some(count) if count > MOST_DESIGNS => return Err(too_many(count as f64)),
            Some(count) => {
                return Ok((Order::Sampled((0..self.axes.len()).map(|axis| Sobol::new(axis, seed)).collect()), count));
            }
            None => {}
        }
        let (mut strides, mut size) = (vec![0; self.axes.len()], 1.0);
        for (index, axis) in self.axes.iter().enumerate().rev() {
            let unsampled = || {
                Error::input(format!("{} is a range to sample, and no number of samples is given", axis.address.path()))
                    .fix("add --samples 10000, or write from:to:step for a grid")
            };
            strides[index] = size as u64;
            size *= if index > 0 && index < self.tabled { 1.0 } else { axis.count().ok_or_else(unsampled)? as f64 };
        }
        if size > MOST_DESIGNS as f64 { Err(too_many(size)) } else { Ok((Order::Grid(strides), size as u64)) }
    }

    /// The job with one variant and number for each axis.
    pub fn spec(&self, design: &[(u32, f64)]) -> Result<Spec> {
        let mut spec = self.job.clone();
        for is_last in [false, true] {
            for (axis, (variant, value)) in
                self.axes.iter().zip(design).filter(|(axis, _)| axis.address.is_applied_last() == is_last)
            {
                match &axis.variants[*variant as usize] {
                    Variant::Keep => {}
                    Variant::Lanes(slot, basis) => spec.set(*slot, Quantity { value: *value, basis: *basis }),
                    Variant::Set(setting, _) => spec.apply(setting)?,
                }
            }
        }
        Ok(spec)
    }

    pub fn design_at(&self, shares: &[f64]) -> Vec<(u32, f64)> {
        self.axes.iter().zip(shares).map(|(axis, share)| axis.at(*share)).collect()
    }
}

/// The plans of the variants last met.
#[derive(Default)]
pub struct Plans(HashMap<Vec<u32>, Result<Plan, Fault>>);

impl Plans {
    const MOST: usize = 64;

    /// The numbers that differ by lane are left for the caller to fill in.
    pub fn get(&mut self, space: &Space, variants: &[u32]) -> Result<&Plan, Fault> {
        if !self.0.contains_key(variants) {
            if self.0.len() >= Self::MOST {
                self.0.clear();
            }
            let lacking = |_| Fault::new(Subject::Material(None), "has no such constant, or none of that size", "");
            let spec = space.spec(&variants.iter().map(|variant| (*variant, 1.0)).collect::<Vec<_>>());
            self.0.insert(variants.to_vec(), spec.map_err(lacking).and_then(Plan::new));
        }
        self.0[variants].as_ref().map_err(|fault| *fault)
    }
}
