//! Reads a material from a file or from an inline table.

use super::toml_tree::{Node, read_source};
use crate::error::{Result, unknown};
use crate::material::calibration::Calibration;
use crate::material::kienzle::{self, Kienzle};
use crate::material::law::{Constant, Form, Law};
use crate::material::log_linear::{self, LogLinear};
use crate::material::shear_plane::{self, ShearPlane};
use crate::material::{Family, Material, Status, check_range};
use crate::units::Dimension;
use std::path::Path;

const KEYS: [&str; 13] = [
    "format",
    "name",
    "aliases",
    "description",
    "source",
    "status",
    "family",
    "hardness",
    "wear_pressure",
    "wear_friction",
    "law",
    "chisel_law",
    "calibration",
];
const RANGE_KEYS: [&str; 3] = ["rake_range", "thickness_range", "speed_range"];

pub fn read(path: &Path) -> Result<Material> {
    parse(&Node::parse(&read_source(path)?)?, &super::text::stem(path))
}

pub fn parse(table: &Node, default_name: &str) -> Result<Material> {
    table.check_keys(&KEYS)?;
    let text = |key: &str| table.get(key).map(|node| node.text().map(str::to_owned)).transpose();
    let [hardness, wear_pressure, wear_friction] = Material::OWN_CONSTANTS.map(|(name, range)| {
        let unit = if name == "wear_pressure" { "MPa" } else { "" };
        table.get(name).map(|node| constant(node, Constant { name, unit, range })).transpose()
    });
    let (law, defaulted) = parse_law(table.require("law")?)?;
    let calibration = table.get("calibration").map(|node| parse_calibration(node, &law)).transpose()?;
    let stated_status = table.get("status").map(|node| node.choice("status", &Status::NAMES)).transpose()?;
    let aliases = table.get("aliases").map_or(Ok(&[][..]), Node::items)?;
    table.require("hardness")?;
    Ok(Material {
        name: text("name")?.unwrap_or_else(|| default_name.to_owned()),
        aliases: aliases.iter().map(|alias| alias.text().map(str::to_owned)).collect::<Result<_>>()?,
        description: text("description")?.unwrap_or_default(),
        source: text("source")?.unwrap_or_default(),
        status: if calibration.is_some() { Status::Calibrated } else { stated_status.unwrap_or(Status::User) },
        family: table.get("family").map(|node| node.choice("family", &Family::NAMES)).transpose()?,
        hardness: hardness?.unwrap_or_default(),
        law,
        chisel_law: table.get("chisel_law").map(parse_law).transpose()?.map(|(law, _)| law),
        wear_pressure: wear_pressure?,
        wear_friction: wear_friction?,
        defaulted,
        calibration,
    })
}

fn constant(node: &Node, constant: Constant) -> Result<f64> {
    let dimension = match constant.unit {
        "MPa" => Dimension::Pressure,
        "N/mm" => Dimension::ForcePerLength,
        "°" => Dimension::Angle,
        _ => Dimension::Plain,
    };
    check_range(constant.name, node.fixed(dimension)?, constant.range).map_err(|error| error.at(&node.place))
}

/// The law, and the names of the constants that took their defaults.
fn parse_law(laws: &Node) -> Result<(Law, Vec<&'static str>)> {
    let [entry] = laws.entries()? else {
        return Err(laws
            .error("a material has exactly one law")
            .fix("keep one of [law.kienzle], [law.log_linear] and [law.shear_plane]"));
    };
    let table = &entry.node;
    let rake_range = parse_range(table, "rake_range", Dimension::Angle, [-80.0, 60.0])?;
    let (form, defaulted) = match entry.key.as_str() {
        "kienzle" => {
            let (values, left_out) = named_constants(table, &kienzle::CONSTANTS, &["kc11", "mc"])?;
            let mut law = Kienzle(values);
            law.fill(&left_out);
            (Form::Kienzle(law), left_out)
        }
        "log_linear" => (Form::LogLinear(parse_log_linear(table)?), Vec::new()),
        "shear_plane" => {
            let required = ["shear_stress", "friction_angle", "chip_ratio", "rake_range"];
            let (constants, left_out) = named_constants(table, &shear_plane::CONSTANTS, &required)?;
            (Form::ShearPlane(ShearPlane { constants, rake_range: rake_range.unwrap_or_default() }), left_out)
        }
        other => return Err(unknown("law", other, Form::NAMES).at(&entry.key_place)),
    };
    let thickness_range = parse_range(table, "thickness_range", Dimension::Length, [0.0, 100.0])?;
    let speed_range = parse_range(table, "speed_range", Dimension::CuttingSpeed, [0.0, 1e5])?;
    Ok((Law { form, rake_range, thickness_range, speed_range }, defaulted))
}

/// The values, with 0 for those left out, and the names of those.
fn named_constants<const N: usize>(
    table: &Node,
    constants: &[Constant; N],
    required: &[&str],
) -> Result<([f64; N], Vec<&'static str>)> {
    table.check_keys(&constants.iter().map(|constant| constant.name).chain(RANGE_KEYS).collect::<Vec<_>>())?;
    required.iter().try_for_each(|key| table.require(key).map(drop))?;
    let (mut values, mut left_out) = ([0.0; N], Vec::new());
    for (value, known) in values.iter_mut().zip(constants) {
        match table.get(known.name) {
            Some(node) => *value = constant(node, *known)?,
            None => left_out.push(known.name),
        }
    }
    Ok((values, left_out))
}

fn parse_log_linear(table: &Node) -> Result<LogLinear> {
    table.check_keys(&[&["normal", "friction"][..], &RANGE_KEYS].concat())?;
    let nodes = table.require("normal")?.exactly::<4>()?.iter().chain(table.require("friction")?.exactly::<4>()?);
    let mut law = LogLinear([0.0; 8]);
    for ((value, node), known) in law.0.iter_mut().zip(nodes).zip(log_linear::CONSTANTS) {
        *value = constant(node, known)?;
    }
    Ok(law)
}

fn parse_range(table: &Node, key: &str, dimension: Dimension, allowed: [f64; 2]) -> Result<Option<[f64; 2]>> {
    let Some(node) = table.get(key) else { return Ok(None) };
    let end = |end: &Node| check_range(key, end.fixed(dimension)?, allowed).map_err(|error| error.at(&end.place));
    let [low, high] = node.exactly()?;
    match [end(low)?, end(high)?] {
        [low, high] if low > high => Err(node.error(format!("{key} is reversed")).fix("give the lower end first")),
        range => Ok(Some(range)),
    }
}

fn parse_calibration(node: &Node, law: &Law) -> Result<Calibration> {
    let calibration: Calibration = node.deserialize()?;
    let count = calibration.constants.len();
    let is_of_law = |name: &String| law.form.constants().iter().any(|constant| constant.name == name);
    let is_sound = calibration.constants.iter().all(is_of_law)
        && calibration.covariance.len() == count
        && calibration.covariance.iter().all(|row| row.len() == count && row.iter().all(|value| value.abs() < 1e6))
        && calibration.scatter.iter().all(|scatter| (0.0..=10.0).contains(scatter))
        && calibration.degrees_of_freedom.iter().all(|freedom| *freedom >= 1.0);
    if !is_sound {
        return Err(node
            .error("[calibration] does not match this material's law")
            .fix("calibrate again, or delete the section"));
    }
    Ok(calibration)
}
