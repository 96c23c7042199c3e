//! An empirical model: its equations and its constants.

use crate::empirical::model::Model;
use crate::empirical::observations::Variable;
use crate::error::Result;
use crate::fitting::search::Found;
use crate::output::document::{Block, Outcome};
use crate::units::display::significant;
use serde_json::{Map, Value, json};

/// Sets the JSON's `model`, `coefficients`, `equations` and `inputs`.
pub fn add_model(outcome: &mut Outcome, model: &Model) -> Result<()> {
    let (mut coefficients, mut equations) = (Map::new(), Map::new());
    match &model.network {
        Some(network) => coefficients.extend([("network".to_owned(), json!(network))]),
        None => {
            for target in &model.targets {
                let named = model
                    .formula(target)?
                    .constants()
                    .into_iter()
                    .zip(target.constants.iter().map(|value| json!(value)));
                coefficients.insert(target.variable.name.clone(), Map::from_iter(named).into());
                equations.insert(target.variable.name.clone(), model.equation(target)?.into());
            }
            outcome
                .blocks
                .push(Block::Code(equations.values().filter_map(Value::as_str).collect::<Vec<_>>().join("\n")));
        }
    }
    let describe = |input: &Variable| {
        let unit = if input.symbol().is_empty() { String::new() } else { format!(" in {}", input.symbol()) };
        match input.range.map(|range| range.map(|end| significant(end, 5))) {
            Some([low, high]) if low == high => format!("{}{unit}: {low}", input.name),
            Some([low, high]) => format!("{}{unit}: {low} to {high}", input.name),
            None => format!("{}{unit}", input.name),
        }
    };
    outcome.fact("Inputs", model.inputs.iter().map(describe).collect::<Vec<_>>().join("; "));
    if !model.given.is_empty() {
        outcome.fact(
            "Given",
            model
                .given
                .iter()
                .map(|(name, value)| format!("{name} = {}", significant(*value, 6)))
                .collect::<Vec<_>>()
                .join("; "),
        );
    }
    outcome.json["model"] = model.kind.name().into();
    outcome.json["coefficients"] = coefficients.into();
    outcome.json["equations"] = equations.into();
    outcome.json["inputs"] = model
        .inputs
        .iter()
        .map(|input| json!({ "name": input.name, "unit": input.symbol(), "range": input.range }))
        .collect();
    Ok(())
}

pub fn search_json(found: &Found) -> Value {
    json!({ "evaluations": found.evaluations, "stop": found.stop })
}

pub fn describe_stop(found: &Found) -> String {
    format!("after {} evaluations: {}", found.evaluations, found.stop)
}
