//! Colours that stay apart for colour-blind readers.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

pub type Colour = RGBColor;

pub const INK: Colour = RGBColor(30, 30, 30);
pub const GREY: Colour = RGBColor(110, 110, 110);
pub const GRID: Colour = RGBColor(226, 226, 226);
pub const SHADE: Colour = RGBColor(243, 243, 243);
pub const WHITE: Colour = RGBColor(255, 255, 255);

/// Okabe and Ito's palette without its yellow, which is lost on white, and Tol's wine in its place.
const SERIES: [Colour; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(136, 34, 85),
    GREY,
];

pub fn series(index: usize) -> Colour {
    SERIES[index % SERIES.len()]
}

/// Mixed with white, for an area that lies behind data.
pub fn pale(RGBColor(red, green, blue): Colour) -> Colour {
    let [red, green, blue] = [red, green, blue].map(|part| 255 - (255 - part) / 4);
    RGBColor(red, green, blue)
}

/// Maps values to the viridis colours.
#[derive(Clone, Debug)]
pub struct Scale {
    pub label: String,
    pub range: [f64; 2],
    /// The ends of its bands, for a contour map; empty for a smooth scale.
    pub levels: Vec<f64>,
}

impl Scale {
    pub fn colour(&self, value: f64) -> Colour {
        let [low, high] = self.range;
        let share = if high > low { (value - low) / (high - low) } else { 0.5 };
        ViridisRGB::get_color(if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) })
    }
}
