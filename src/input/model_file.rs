//! Reads a saved or published empirical model.

use super::job_file::JobFile;
use super::text::{folder_of, stem};
use super::toml_tree::{Node, read_source, simplified};
use crate::empirical::formulas::Kind;
use crate::empirical::model::{Model, Target};
use crate::empirical::network::Network;
use crate::empirical::observations::Variable;
use crate::error::{Error, Result, Source, unknown};
use crate::units::Unit;
use clap::ValueEnum;
use std::path::Path;
use std::sync::Arc;

const KEYS: [&str; 10] =
    ["format", "name", "model", "source", "method", "given", "inputs", "targets", "network", "residual_of"];
const MOST_VARIABLES: usize = 1000;

pub fn read(path: &Path) -> Result<Model> {
    parse(&read_source(path)?, &stem(path), &folder_of(path))
}

/// The Lund thesis's final model, which every comparison of thrust includes.
pub fn lund() -> Result<Model> {
    let source =
        Source { name: "lund-eq13".to_owned(), text: include_str!("../../configs/models/lund-eq13.toml").to_owned() };
    parse(&Arc::new(source), "", Path::new(""))
}

fn choice<T: ValueEnum>(node: &Node, what: &str) -> Result<T> {
    let (text, names): (_, Vec<_>) =
        (node.text()?, T::value_variants().iter().filter_map(T::to_possible_value).collect());
    let index = names.iter().position(|name| simplified(name.get_name()) == simplified(text));
    index
        .map(|index| T::value_variants()[index].clone())
        .ok_or_else(|| unknown(what, text, names.iter().map(|name| name.get_name())).at(&node.place))
}

pub fn parse(source: &Arc<Source>, default_name: &str, folder: &Path) -> Result<Model> {
    let root = Node::parse(source)?;
    if root.get("model").is_none_or(|kind| kind.text().is_err()) {
        let fix = "give a file that `fit --save` wrote; a material file goes into a job's workpiece.material";
        return Err(Error::input(format!("{} is not a model file: it has no `model = \"…\"`", source.name)).fix(fix));
    }
    root.check_keys(&KEYS)?;
    let text = |key: &str| root.get(key).map(Node::text).transpose();
    let kind: Kind = choice(root.require("model")?, "model")?;
    let mut model = Model {
        name: text("name")?.unwrap_or(default_name).to_owned(),
        kind,
        source: text("source")?.unwrap_or_default().to_owned(),
        method: root.get("method").map(|node| choice(node, "method")).transpose()?,
        inputs: list(&root, "inputs")?
            .iter()
            .map(|input| variable(input, &["range", "default"]))
            .collect::<Result<_>>()?,
        targets: Vec::new(),
        given: kind.given(),
        network: None,
        residual_of: root
            .get("residual_of")
            .map(|job| JobFile::from_node(job, folder.to_owned(), String::new()))
            .transpose()?
            .map(|job| job.spec),
    };
    if let Some(needed) = kind.inputs().filter(|needed| needed.len() != model.inputs.len()) {
        let names: Vec<&str> = needed.iter().map(|input| input.name.as_str()).collect();
        return Err(root
            .require("model")?
            .error(format!("this model takes {} inputs", names.len()))
            .fix(format!("list them in this order: {}", names.join(", "))));
    }
    if !model.given.is_empty() || root.get("given").is_some() {
        let given = root.require("given")?;
        given.check_keys(&model.given.keys().map(String::as_str).collect::<Vec<_>>())?;
        model
            .given
            .iter_mut()
            .try_for_each(|(name, value)| given.require(name)?.number().map(|number| *value = number))?;
    }
    model.targets = list(&root, "targets")?.iter().map(|node| target(node, &model)).collect::<Result<_>>()?;
    model.network = kind.is_network().then(|| network(root.require("network")?, &model)).transpose()?;
    Ok(model)
}

fn list<'a>(root: &'a Node, key: &str) -> Result<&'a [Node]> {
    let node = root.require(key)?;
    Some(node.items()?).filter(|items| (1..=MOST_VARIABLES).contains(&items.len())).ok_or_else(|| {
        node.error(format!("a model has 1 to {MOST_VARIABLES} {key}")).fix(format!("start each with [[{key}]]"))
    })
}

fn variable(node: &Node, other_keys: &[&str]) -> Result<Variable> {
    node.check_keys(&[&["name", "unit"], other_keys].concat())?;
    let name = node.require("name")?.text()?;
    // `mm` is a length or a feed, by what it measures.
    let dimension = super::table::Role::meanings(name, &[]).first().and_then(super::table::Role::dimension);
    let unit = |node: &Node| {
        let text = node.text()?;
        let unit = dimension.and_then(|dimension| dimension.unit(text).ok()).or_else(|| Unit::named(text));
        unit.ok_or_else(|| node.error(format!("unknown unit `{text}`")).fix("write it like mm, mm/rev, N or N·m"))
    };
    let range = |node: &Node| node.exactly().and_then(|[low, high]| Ok([low.number()?, high.number()?]));
    Ok(Variable {
        range: node.get("range").map(range).transpose()?,
        default: node.get("default").map(Node::number).transpose()?,
        ..Variable::new(name, node.get("unit").map(unit).transpose()?)
    })
}

fn target(node: &Node, model: &Model) -> Result<Target> {
    let fitted_values =
        node.get("fitted_values").map_or(Ok(&[][..]), Node::items)?.iter().map(Node::number).collect::<Result<_>>()?;
    let mut target =
        Target { variable: variable(node, &["coefficients", "fitted_values"])?, constants: Vec::new(), fitted_values };
    if !model.kind.is_network() {
        let (names, table) =
            (model.formula(&target).map_err(|error| error.at(&node.place))?.constants(), node.require("coefficients")?);
        table.check_keys(&names.iter().map(String::as_str).collect::<Vec<_>>())?;
        target.constants = names.iter().map(|name| table.require(name)?.number()).collect::<Result<_>>()?;
    }
    Ok(target)
}

fn network(node: &Node, model: &Model) -> Result<Network> {
    let network: Network = node.deserialize()?;
    if !network.fits(model.inputs.len(), model.targets.len()) {
        return Err(node
            .error("the network's weights do not match its inputs and targets")
            .fix("restore the file as it was saved"));
    }
    Ok(network)
}
