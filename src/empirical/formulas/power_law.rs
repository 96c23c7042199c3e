//! Oxford and Shaw's form, as the Novi Sad paper fits it.

use super::{Formula, Shape};
use crate::units::display::slug;

/// `y = C · x₁^a₁ · x₂^a₂ …` over inputs with these names. Each exponent is named for its input.
pub struct PowerLaw(pub Vec<String>);

impl Formula for PowerLaw {
    fn constants(&self) -> Vec<String> {
        std::iter::once("factor".to_owned())
            .chain(self.0.iter().map(|input| format!("{}_exponent", slug(input))))
            .collect()
    }

    fn shape(&self) -> Shape {
        Shape::Products(vec![self.0.len() + 1])
    }

    fn regressors(&self, inputs: &[f64]) -> Vec<f64> {
        std::iter::once(0.0).chain(inputs.iter().map(|input| input.ln())).collect()
    }

    fn equation(&self, constants: &[String], inputs: &[String]) -> String {
        inputs
            .iter()
            .zip(&constants[1..])
            .fold(constants[0].clone(), |text, (input, exponent)| format!("{text} * {input}^{exponent}"))
    }
}
