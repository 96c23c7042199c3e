//! The tables of holes that are shipped, each with the job that describes its drill.

use crate::job::keys::Key;
use crate::material::library::entries::rows;
use crate::training_rows::Measurements;
use crate::units::{ByLoad, Load};
use serde::Deserialize;

pub struct Shipped {
    pub stem: &'static str,
    text: &'static str,
}

macro_rules! shipped {
    ($stem:literal) => {
        Shipped { stem: $stem, text: include_str!(concat!("../../../configs/measurements/", $stem, ".csv")) }
    };
}

pub const TABLES: [Shipped; 3] = [shipped!("c15-novi-sad"), shipped!("carbide-manchester"), shipped!("ss2541-seco")];

#[derive(Deserialize)]
pub struct Row {
    diameter_mm: f64,
    feed_mm_rev: Option<f64>,
    feed_mm_min: Option<f64>,
    spindle_speed_rpm: Option<f64>,
    chisel_length_mm: Option<f64>,
    thrust_n: f64,
    torque_nm: Option<f64>,
}

impl Row {
    fn feed(&self) -> Option<f64> {
        self.feed_mm_rev.or_else(|| Some(self.feed_mm_min? / self.spindle_speed_rpm?))
    }

    pub fn keys(&self) -> impl Iterator<Item = (Key, f64)> {
        let keys = [
            (Key::Diameter, Some(self.diameter_mm)),
            (Key::Feed, self.feed()),
            (Key::SpindleSpeed, self.spindle_speed_rpm),
            (Key::ChiselLength, self.chisel_length_mm),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key, value?)))
    }

    pub fn loads(&self) -> ByLoad<f64> {
        ByLoad { thrust: self.thrust_n, torque: self.torque_nm.unwrap_or(f64::NAN) }
    }
}

impl Shipped {
    pub fn rows(&self) -> Vec<Row> {
        rows(self.text)
    }

    /// As a fit remembers them. The loads have three digits or more.
    pub fn measurements(&self) -> Measurements {
        let (rows, mut remembered) = (self.rows(), Measurements::default());
        remembered.add("diameter", None, &Vec::from_iter(rows.iter().map(|row| row.diameter_mm)));
        remembered.add("feed", None, &Vec::from_iter(rows.iter().filter_map(Row::feed)));
        for load in Load::ALL {
            remembered.add(load.name(), Some(0.002), &Vec::from_iter(rows.iter().map(|row| row.loads()[load])));
        }
        remembered
    }
}
