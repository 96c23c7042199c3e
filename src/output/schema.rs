//! The JSON Schema of a job file, built from the table of keys.

use crate::job::keys::{Key, LAYERS, MOST_ITEMS, STEPS};
use crate::job::setting::{Address, WORD_KEYS};
use crate::job::spec::{ChiselModel, Substrate};
use crate::names::Named;
use crate::toml_tree::FORMAT;
use crate::units::Basis;
use crate::units::display::UnitSystem;
use serde_json::{Map, Value, json};

fn number_schema(key: Key) -> Value {
    let info = key.info();
    let unit = match info.dimension.base().symbol {
        "" => String::new(),
        symbol => format!(". A bare number is in {symbol}"),
    };
    let mut schema = json!({
        "description": format!("{}{unit}", info.description),
        "type": [if key.is_whole_number() { "integer" } else { "number" }, "string"],
        "minimum": info.range[0],
        "maximum": info.range[1],
    });
    if let Some(default) = info.default {
        let as_text = || UnitSystem::Metric.show_quantity(info.dimension, default).into();
        schema["default"] = if default.basis == Basis::Absolute { default.value.into() } else { as_text() };
    }
    schema
}

fn word_schema(address: &Address, description: &str) -> Value {
    let mut schema = match address {
        Address::Substrate => json!({ "enum": Substrate::names() }),
        Address::ChiselModel => json!({ "enum": ChiselModel::names() }),
        Address::TorqueCurve => json!({ "type": "array", "items": { "type": "array", "minItems": 2, "maxItems": 2 } }),
        Address::Name => json!({ "type": "string" }),
        _ => json!({ "type": ["string", "number", "object"] }),
    };
    schema["description"] = description.into();
    schema
}

fn section(name: &str, required: &[&str]) -> Value {
    let numbers = Key::ALL
        .iter()
        .filter(|key| key.info().section == name)
        .map(|key| (key.info().name.to_owned(), number_schema(*key)));
    let words = WORD_KEYS.into_iter().filter_map(|(path, address, description)| {
        let (section, key) = path.rsplit_once('.').unwrap_or(("", path));
        let belongs = section == name || (name == LAYERS && key == "material");
        belongs.then(|| (key.to_owned(), word_schema(&address, description)))
    });
    let properties: Map<String, Value> = numbers.chain(words).collect();
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

pub fn job_schema() -> Value {
    let list = |name: &str, required: &[&str]| json!({ "type": "array", "maxItems": MOST_ITEMS, "items": section(name, required) });
    let mut schema = section("", &["drill", "workpiece"]);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "drillforce job".into();
    let keys = &mut schema["properties"];
    keys["format"] = json!({ "description": "Version of the file format", "const": FORMAT });
    keys["assumed"] =
        json!({ "description": "Keys whose values are guesses", "type": "array", "items": { "type": "string" } });
    keys["drill"] = section("drill", &["diameter"]);
    for name in ["workpiece", "cutting", "model", "machine"] {
        keys[name] = section(name, &[]);
    }
    keys["drill"]["properties"]["steps"] = list(STEPS, &["diameter", "length"]);
    keys["workpiece"]["properties"]["layers"] = list(LAYERS, &["material", "thickness"]);
    keys["sweep"] = json!({ "description": "Keys to vary, with samples, seed and designs", "type": "object" });
    schema
}
