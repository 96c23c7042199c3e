//! How a model's variables are named for a reader.

use crate::empirical::observations::Variable;
use crate::units::display::{UnitSystem, labelled, title};
use crate::units::{Load, Unit};

/// How a variable is shown: its axis title, and the base units in one unit of that axis.
pub fn shown(variable: &Variable, units: UnitSystem) -> (String, f64) {
    let is_ours = |unit: &Unit| unit.size == 1.0 || Load::named(&variable.name).is_some();
    let unit = variable.unit.map(|unit| if is_ours(unit) { units.unit(unit.dimension) } else { unit });
    let symbol = unit.map_or("", |unit| unit.symbol);

    (labelled(&title(variable.stem()), symbol), unit.map_or(1.0, |unit| unit.size))
}
