//! A plot.

use crate::error::Error;
use crate::output::document::Outcome;
use crate::output::figure::Figure;

/// One plot of a study. It needs the `plots` feature.
#[derive(Clone, Debug)]
pub struct Plot(Figure);

impl Plot {
    pub(super) fn all(outcome: Outcome) -> Vec<Self> {
        outcome.figures.into_iter().map(Self).collect()
    }

    /// The stem of the file name that the command gives it.
    pub fn name(&self) -> &str {
        self.0.name
    }

    /// The text of an SVG file.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.0.svg()
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>, Error> {
        self.0.png()
    }
}
