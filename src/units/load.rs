//! The two loads that are measured, and a value for each.

use super::Dimension;
use serde::{Deserialize, Serialize};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Load {
    Thrust,
    Torque,
}

impl Load {
    pub const ALL: [Self; 2] = [Self::Thrust, Self::Torque];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|load| load.name() == name)
    }

    pub fn name(self) -> &'static str {
        ByLoad { thrust: "thrust", torque: "torque" }[self]
    }

    pub fn dimension(self) -> Dimension {
        ByLoad { thrust: Dimension::Force, torque: Dimension::Torque }[self]
    }

    /// The name with its unit, as in JSON and CSV.
    pub fn key(self) -> String {
        self.dimension().key(self.name())
    }
}

/// Files hold it as a list, with the thrust's first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[T; 2]", into = "[T; 2]", bound(serialize = "T: Clone + Serialize"))]
pub struct ByLoad<T> {
    pub thrust: T,
    pub torque: T,
}

impl<T> ByLoad<T> {
    pub fn new(mut value: impl FnMut(Load) -> T) -> Self {
        Self { thrust: value(Load::Thrust), torque: value(Load::Torque) }
    }

    pub fn try_new<E>(mut value: impl FnMut(Load) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { thrust: value(Load::Thrust)?, torque: value(Load::Torque)? })
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> ByLoad<U> {
        ByLoad { thrust: change(self.thrust), torque: change(self.torque) }
    }

    pub fn values(&self) -> impl Iterator<Item = &T> + Clone {
        [&self.thrust, &self.torque].into_iter()
    }
}

impl<T: Copy> ByLoad<T> {
    #[inline(always)]
    pub const fn both(value: T) -> Self {
        Self { thrust: value, torque: value }
    }
}

impl ByLoad<Vec<f64>> {
    pub fn row(&self, row: usize) -> ByLoad<f64> {
        ByLoad { thrust: self.thrust[row], torque: self.torque[row] }
    }

    /// The loads that have a value in any row. NaN stands for none.
    pub fn present(&self) -> Vec<Load> {
        Load::ALL.into_iter().filter(|load| self[*load].iter().any(|value| !value.is_nan())).collect()
    }
}

impl<T> FromIterator<ByLoad<T>> for ByLoad<Vec<T>> {
    fn from_iter<I: IntoIterator<Item = ByLoad<T>>>(rows: I) -> Self {
        let (thrust, torque) = rows.into_iter().map(|row| (row.thrust, row.torque)).unzip();
        Self { thrust, torque }
    }
}

impl<T> From<[T; 2]> for ByLoad<T> {
    fn from([thrust, torque]: [T; 2]) -> Self {
        Self { thrust, torque }
    }
}

impl<T> From<ByLoad<T>> for [T; 2] {
    fn from(pair: ByLoad<T>) -> Self {
        [pair.thrust, pair.torque]
    }
}

impl<T> Index<Load> for ByLoad<T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, load: Load) -> &T {
        if load == Load::Thrust { &self.thrust } else { &self.torque }
    }
}

impl<T> IndexMut<Load> for ByLoad<T> {
    #[inline(always)]
    fn index_mut(&mut self, load: Load) -> &mut T {
        if load == Load::Thrust { &mut self.thrust } else { &mut self.torque }
    }
}
