//! The published formulas that apply to a material, each with the constants that it is given.

use crate::empirical::formulas::{Given, Kind, handbook};
use crate::empirical::model::{Model, Target};
use crate::empirical::observations::Variable;
use crate::error::Result;
use crate::input::library::find;
use crate::material::law::Form;
use crate::material::{Family, Material};
use crate::units::display::significant;

/// The library's name for the group of SS2541, on which the Lund model was fitted.
const LUND_STEEL: &str = "34CrNiMo6";

fn formula(name: String, kind: Kind, constants: [f64; 2], given: Given, source: String) -> Model {
    let target = |load: usize| Target {
        variable: Variable::load(load),
        constants: vec![constants[load]],
        fitted_values: Vec::new(),
    };
    Model {
        name,
        kind,
        source,
        method: None,
        inputs: kind.inputs().unwrap_or_default(),
        targets: [0, 1].map(target).into(),
        given,
        network: None,
        residual_of: None,
    }
}

/// `kc11` and `mc`, if the material has them.
pub fn kienzle_constants(material: &Material) -> Option<Given> {
    let Form::Kienzle(law) = material.law.form else { return None };
    Some(Given::from([("kc11".to_owned(), law.0[0]), ("mc".to_owned(), law.0[1])]))
}

pub fn published(material: &Material) -> Result<Vec<Model>> {
    // A catalogue formula is meant for catalogue constants, and a calibration's may have seen the table.
    let prior =
        material.calibration.as_ref().map(|calibration| find(&calibration.prior).ok().map(|entry| &*entry.material));
    let catalogue = prior.unwrap_or(Some(material));
    let mut models = Vec::new();
    if let Some((catalogue, given)) = catalogue.and_then(|catalogue| Some((catalogue, kienzle_constants(catalogue)?))) {
        let constants = format!(
            "{}'s kc11 = {} MPa and mc = {}",
            catalogue.name,
            significant(given["kc11"], 5),
            significant(given["mc"], 4)
        );
        models.push(formula(
            "sandvik".to_owned(),
            Kind::Sandvik,
            [1.0; 2],
            given.clone(),
            format!("Sandvik's catalogue formulas with {constants}."),
        ));
        let lund = crate::input::model_file::lund()?;
        if catalogue.name == LUND_STEEL {
            models.push(lund);
        } else if catalogue.family == Some(Family::Steel) {
            let inputs = Kind::FeedForce.inputs().unwrap_or_default();
            models.push(Model {
                source: format!("The Lund thesis's eq. 13, made for 140° carbide drills in SS2541, with {constants}."),
                given,
                inputs,
                ..lund
            });
        }
    }
    for (factors, wear) in handbook::work_material_factors(material)
        .into_iter()
        .flat_map(|factors| handbook::WEAR_FACTORS.map(|wear| (factors, wear)))
    {
        let kd =
            if factors[0] == factors[1] { factors[0].to_string() } else { format!("{}/{}", factors[0], factors[1]) };
        let source = format!(
            "Machinery's Handbook with K_d = {kd} and W = {wear} ({}).",
            if wear == 1.0 { "sharp" } else { "ordinary wear" }
        );
        models.push(formula(
            format!("handbook Kd {kd} W {wear}"),
            Kind::Handbook,
            factors,
            Given::from([("wear_factor".to_owned(), wear)]),
            source,
        ));
    }
    Ok(models)
}
