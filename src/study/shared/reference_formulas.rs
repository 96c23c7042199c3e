//! The published formulas that apply to a material, each with the constants that it is given.

use crate::empirical::formulas::{Given, ModelKind, handbook};
use crate::empirical::model::{Model, Target};
use crate::empirical::observations::Variable;
use crate::material::law::Form;
use crate::material::library::in_first_edition;
use crate::material::{Family, Material, Status};
use crate::study::shared::predictor::Predictor;
use crate::study::shared::tabulated_formulas::Rule;
use crate::units::display::significant;
use crate::units::{ByLoad, Load};

/// The library's name for the group of SS2541, on which the Lund model was fitted.
const LUND_STEEL: &str = "34CrNiMo6";

fn formula(name: String, kind: ModelKind, constants: ByLoad<f64>, given: Given, source: String) -> Model {
    let target = |load: Load| Target { variable: Variable::load(load), constants: vec![constants[load]] };
    Model {
        held: Vec::new(),
        name,
        kind,
        source,
        method: None,
        objective: None,
        seen: Default::default(),
        inputs: kind.inputs().unwrap_or_default(),
        targets: Load::ALL.map(target).into(),
        given,
        network: None,
        residual_of: None,
        pinned: Default::default(),
    }
}

/// The Lund thesis's final model, as `configs/models/lund-eq13.toml` has it.
pub fn lund() -> Model {
    let (kind, source) = (
        ModelKind::FeedForce,
        "Frezgi and Gelli (Lund University, 2021), eq. 13, their final model, for 140° solid drills in SS2541 (kc11 = 1689 MPa, mc = 0.2). Most thrusts of its table look computed, not measured.",
    );
    let mut model = formula("lund-eq13".to_owned(), kind, ByLoad::both(0.0), kind.given(), source.to_owned());
    for input in &mut model.inputs {
        match input.name.as_str() {
            "diameter" => input.range = Some([2.0, 16.0]),
            "feed" => input.range = Some([0.06, 0.38]),
            "point_angle" => input.default = Some(139.8017),
            _ => {}
        }
    }
    model.targets = vec![Target { variable: Variable::load(Load::Thrust), constants: vec![0.834_385, 1.0, 1.196_033] }];
    model.seen.values = vec![200.0, 325.0, 613.0, 763.0, 1042.0, 1348.0, 1797.0, 2832.0, 4139.0];
    model
}

/// `kc11` and `mc`, if the material has them.
pub fn kienzle_constants(material: &Material) -> Option<Given> {
    let Form::Kienzle(law) = material.law.form else { return None };
    Some(given(material.catalogue.filter(|_| material.status != Status::Calibrated).unwrap_or([law.kc11, law.mc])))
}

fn given([kc11, mc]: [f64; 2]) -> Given {
    Given::from([("kc11".to_owned(), kc11), ("mc".to_owned(), mc)])
}

/// A catalogue formula is meant for catalogue constants, and a calibration's may have seen the table.
fn catalogue_constants(material: &Material) -> Option<(String, Given)> {
    let name = material.fits.first().map_or(&material.name, |first| &first.prior);
    let constants = match (material.catalogue, material.fits.is_empty()) {
        (Some(figures), _) => given(figures),
        (None, true) => kienzle_constants(material)?,
        (None, false) => kienzle_constants(&*in_first_edition(name)?)?,
    };
    Some((name.clone(), constants))
}

/// Every rival, with its name and what it is given.
pub fn all(material: &Material) -> Vec<(String, String, Predictor)> {
    let models = published(material)
        .into_iter()
        .map(|model| (model.name.clone(), model.source.clone(), Predictor::Model(model.into())));
    models.chain(Rule::applying(material)).collect()
}

pub fn published(material: &Material) -> Vec<Model> {
    let mut models = Vec::new();
    if let Some((name, given)) = catalogue_constants(material) {
        let constants =
            format!("{name}'s kc11 = {} MPa and mc = {}", significant(given["kc11"], 5), significant(given["mc"], 4));
        models.push(formula(
            "sandvik".to_owned(),
            ModelKind::Sandvik,
            ByLoad::both(1.0),
            given.clone(),
            format!("Sandvik's catalogue formulas with {constants}."),
        ));
        let lund = lund();
        if material.entry.as_deref().unwrap_or(name.trim_end_matches("@1")) == LUND_STEEL {
            models.push(lund);
        } else if material.family.is_some_and(Family::is_plain_steel) {
            let inputs = ModelKind::FeedForce.inputs().unwrap_or_default();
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
        let kd = if factors.thrust == factors.torque {
            factors.thrust.to_string()
        } else {
            format!("{}/{}", factors.thrust, factors.torque)
        };
        let source = format!(
            "Machinery's Handbook with K_d = {kd} and W = {wear} ({}).",
            if wear == 1.0 { "sharp" } else { "ordinary wear" }
        );
        models.push(formula(
            format!("handbook Kd {kd} W {wear}"),
            ModelKind::Handbook,
            factors,
            Given::from([("wear_factor".to_owned(), wear)]),
            source,
        ));
    }
    models
}
