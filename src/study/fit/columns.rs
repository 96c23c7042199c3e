//! Sets up an empirical fit: which columns are its inputs and its targets.

use crate::empirical::formulas::ModelKind;
use crate::empirical::observations::{Observations, Variable};
use crate::empirical::recipe::Recipe;
use crate::error::{Error, Result, excerpt};
use crate::job::keys::Key;
use crate::job::setting::{Address, Setting};
use crate::numeric::order::Arrange;
use crate::numeric::stats::{extent, varies};
use crate::study::shared::measured_holes;
use crate::study::shared::model_inputs::{Cases, no_value, variable, variable_called};
use crate::table::{Column, Role, Table};
use crate::units::Load;
use crate::warning::{Code, Warning};

use ndarray::{Array1, Array2};

/// An input whose logarithm the earlier ones explain but for this share adds nothing, as a spindle speed set for one cutting speed.
const LEAST_NOVELTY: f64 = 0.05;

/// The inputs that do not follow from those before them, and the names of those that do.
pub fn independent(candidates: Vec<(Vec<f64>, Variable)>) -> (Vec<Variable>, Vec<String>) {
    let (mut kept, mut dropped, mut basis) = (Vec::new(), Vec::new(), Vec::<Array1<f64>>::new());
    for (values, input) in candidates {
        let is_positive = values.iter().all(|value| *value > 0.0);
        let column = Array1::from(values).mapv(|value| if is_positive { value.ln() } else { value });
        let (centred, size) =
            (&column - column.mean().unwrap_or(0.0), |vector: &Array1<f64>| vector.dot(vector).sqrt());
        let novel = basis.iter().fold(&centred / size(&centred), |rest, earlier| &rest - earlier * rest.dot(earlier));
        if size(&novel) < LEAST_NOVELTY && basis.len() + 1 < novel.len() {
            dropped.push(input.name);
        } else {
            basis.extend((size(&novel) > 1e-9).then(|| &novel / size(&novel)));
            kept.push(input);
        }
    }
    (kept, dropped)
}

/// Diameter and feed, which nearly every model needs.
fn is_basic(column: &Column) -> bool {
    [Key::Diameter, Key::Feed].iter().any(|key| column.role == Role::Key(Address::Number(key.of(0))))
}

/// Sorts candidate inputs, so that a model does not depend on the order of the table's columns.
pub fn input_order(column: &Column) -> (bool, String) {
    (!is_basic(column), column.name())
}

pub struct Columns<'a> {
    pub table: &'a Table,
    pub cases: Cases<'a>,

    /// Either may be empty, for the usual ones.
    pub targets: &'a [String],
    pub inputs: &'a [String],
}

impl Columns<'_> {
    pub fn observations(&self, recipe: &Recipe, warnings: &mut Vec<Warning>) -> Result<Observations> {
        let (targets, y) = self.targets(recipe.kind, warnings)?;
        if recipe.residual_of.is_none() {
            self.check_one_material()?;
        }
        let inputs = match recipe.kind.inputs() {
            Some(needed) => self.matched_inputs(needed)?,
            None if self.inputs.is_empty() => self.usual_inputs(recipe.kind, &targets, warnings)?,
            None => self.inputs.iter().map(|name| self.named_input(name)).collect::<Result<_>>()?,
        };
        let mut names: Vec<&String> = inputs.iter().chain(&targets).map(|variable| &variable.name).collect();
        names.arrange(Ord::cmp);
        if let Some(twice) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::input(format!("`{}` is named twice among the inputs and targets", twice[0]))
                .fix("name each column once"));
        }
        let x = self.cases.inputs(&inputs, warnings)?;
        if recipe.residual_of.is_some() && targets.iter().any(|target| Load::named(&target.name).is_none()) {
            return Err(Error::input("--residual-of corrects the simulation, which gives only thrust and torque")
                .fix("use those as the targets"));
        }
        let simulated = recipe
            .residual_of
            .as_ref()
            .map(|job| {
                self.cases.simulate((job, &Default::default()), &inputs, &targets.iter().collect::<Vec<_>>(), &x)
            })
            .transpose()?;
        if recipe.kind.is_network() {
            let incomplete: Vec<usize> =
                (0..y.nrows()).filter(|row| y.row(*row).iter().any(|value| value.is_nan())).collect();
            warnings.extend(self.table.warn_of_rows(
                Code::LoadNotMeasured,
                &incomplete,
                "a target missing, on which a network cannot train",
            ));
        } else {
            let formula = recipe.kind.formula(&inputs, &targets[0].name, &recipe.given)?;
            if let Some(row) = (0..x.nrows())
                .find(|row| formula.regressors(&x.row(*row).to_vec()).iter().any(|value| !value.is_finite()))
            {
                return Err(no_value(&inputs, &x, row).within(self.table.row_name(row)));
            }
        }
        Ok(Observations { inputs, targets, x, y, simulated })
    }

    /// No formula and no plain network has the material among its inputs.
    fn check_one_material(&self) -> Result<()> {
        let Some(column) = self.table.column(&Role::Key(Address::Material(None))) else { return Ok(()) };
        let entry = |cell: &str| match column.words.as_ref().ok().and_then(|words| words.get(cell)) {
            Some(Setting::Material(_, material)) => material.name.clone(),
            _ => cell.to_lowercase(),
        };
        let mut cells = (0..self.table.len()).map(|row| self.table.cell(row, column)).filter(|cell| !cell.is_empty());
        let Some((first, other)) = cells
            .next()
            .and_then(|first| Some((first, cells.find(|cell| *cell != first && entry(cell) != entry(first))?)))
        else {
            return Ok(());
        };
        let (header, first, other) = (&column.header, excerpt(first), excerpt(other));
        Err(Error::input(format!(
            "{} holds holes in several materials, such as {first} and {other}, and one model cannot tell them apart",
            self.table.name
        ))
        .fix(format!("fit each with --where '{header}={first}', or pool them with --column '{header}=ignore'")))
    }

    /// Diameter and feed, if they are no inputs and have one value, which the model then holds for.
    pub fn held(&self, inputs: &[Variable]) -> Vec<Variable> {
        let held = |column: &Column| {
            let [low, high] = extent(self.cases.inputs(&[variable(column)], &mut Vec::new()).ok()?);
            let is_input =
                inputs.iter().any(|input| self.table.find(&input.name).is_ok_and(|found| std::ptr::eq(found, column)));
            (!is_input && !varies([low, high])).then(|| Variable { range: Some([low, high]), ..variable(column) })
        };
        self.table.columns.iter().filter(|column| is_basic(column)).filter_map(held).collect()
    }

    fn targets(&self, kind: ModelKind, warnings: &mut Vec<Warning>) -> Result<(Vec<Variable>, Array2<f64>)> {
        let table = self.table;
        let is_of_load = |name: &String| {
            table.find(name).map_or(Load::named(name).is_some(), |column| matches!(column.role, Role::Load(_)))
        };
        let loads =
            (self.targets.is_empty() || self.targets.iter().any(is_of_load)).then(|| table.loads()).transpose()?;
        let load = |load: Load| {
            loads
                .as_ref()
                .map(|loads| (Variable::load(load), loads[load].clone()))
                .filter(|(_, values)| values.iter().any(|value| !value.is_nan()))
        };
        let named = |name: &String| {
            let column = table.find(name);
            let role = column
                .as_ref()
                .map_or(name.clone(), |column| if column.is_plain(name) { String::new() } else { column.name() });
            match Load::named(&role).and_then(load) {
                Some(found) => Ok(found),
                None => column.and_then(|column| {
                    let target = variable_called(column, name);
                    let values = table.measurements(column)?.iter().map(|value| value / target.size()).collect();
                    Ok((target, values))
                }),
            }
        };
        let usual: &[Load] = if matches!(kind, ModelKind::FeedForce | ModelKind::FeedForceChisel | ModelKind::Roukema) {
            &[Load::Thrust]
        } else {
            &Load::ALL
        };
        let columns: Vec<(Variable, Vec<f64>)> = if self.targets.is_empty() {
            usual.iter().copied().filter_map(load).collect()
        } else {
            self.targets.iter().map(named).collect::<Result<_>>()?
        };
        if columns.is_empty() {
            return Err(Error::input(format!("{} has no thrust or torque column", table.name))
                .fix("name the column to fit with --target"));
        }
        let mut y = Array2::zeros((table.len(), columns.len()));
        for ((target, values), mut column) in columns.iter().zip(y.columns_mut()) {
            let empty: Vec<usize> = (0..values.len()).filter(|row| values[*row].is_nan()).collect();
            warnings.extend(table.warn_of_rows(
                Code::LoadNotMeasured,
                &empty,
                &format!("no {}, which is taken as not measured and left out of its fit", target.name),
            ));
            warnings.extend(
                (target.name == Load::Thrust.name()).then(|| measured_holes::looks_computed(table, values)).flatten(),
            );
            column.assign(&Array1::from(values.clone()));
        }
        Ok((columns.into_iter().map(|(target, _)| target).collect(), y))
    }

    /// A column, or else a key that the job gives.
    fn named_input(&self, name: &str) -> Result<Variable> {
        match (self.table.find(name), Address::find(name)) {
            (Err(_), Some(Address::Number(slot))) if self.cases.plans.is_some() => {
                Ok(Variable::new(slot.name(), Some(slot.dimension().base())))
            }
            (column, _) => column.map(|column| variable_called(column, name)),
        }
    }

    /// A formula's own inputs. Each of `--inputs` that is none of them stands for the next one that has no column.
    fn matched_inputs(&self, mut needed: Vec<Variable>) -> Result<Vec<Variable>> {
        let given: Vec<Variable> = self.inputs.iter().map(|name| self.named_input(name)).collect::<Result<_>>()?;
        let names: Vec<String> = needed.iter().map(|input| input.name.clone()).collect();
        let mut open = needed
            .iter_mut()
            .filter(|input| given.iter().all(|given| given.name != input.name) && input.default.is_none());
        for other in given.iter().filter(|given| !names.contains(&given.name)) {
            let surplus = || {
                Error::input(format!("this model has no place for the input `{}`", other.name))
                    .fix(format!("its inputs are {}", names.join(", ")))
            };
            let place = open.next().ok_or_else(surplus)?;
            *place = Variable::new(&other.name, other.unit.or(place.unit));
        }
        Ok(needed)
    }

    /// The job keys among the columns that vary and add something.
    fn usual_inputs(
        &self,
        kind: ModelKind,
        targets: &[Variable],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Variable>> {
        let is_key = |column: &&Column| {
            matches!(column.role, Role::Key(Address::Number(_)))
                && targets.iter().all(|target| target.name != column.name())
        };
        let mut columns: Vec<&Column> = self.table.columns.iter().filter(is_key).collect();
        columns.arrange_by_key(|column| input_order(column));
        let mut candidates = Vec::new();
        for column in columns {
            let has_gaps = (0..self.table.len()).any(|row| self.table.cell(row, column).is_empty());
            let values = if has_gaps && !is_basic(column) {
                Vec::new()
            } else {
                self.cases.inputs(&[variable(column)], warnings)?.column(0).to_vec()
            };
            let fault = match () {
                _ if is_basic(column) && varies(values.iter().copied()) => None,
                _ if values.is_empty() => Some("has empty cells"),
                _ if !varies(values.iter().copied()) => Some("never varies"),
                _ if kind == ModelKind::PowerLaw && values.iter().any(|value| *value <= 0.0) => {
                    Some("is not always positive")
                }
                _ => None,
            };
            match fault {
                Some(fault) => warnings
                    .push(Code::InputDropped.warn(format!("{} {fault}, so it is no input of this fit", column.name()))),
                None => candidates.push((values, variable(column))),
            }
        }
        let (inputs, dropped) = independent(candidates);
        warnings.extend(dropped.iter().map(|name| {
            Code::InputDropped.warn(format!("{name} follows from the other inputs, so it is no input of this fit"))
        }));
        if inputs.is_empty() {
            return Err(Error::input(format!(
                "{} has no job key, such as diameter or feed, that varies",
                self.table.name
            ))
            .fix("name the input columns with --inputs"));
        }
        Ok(inputs)
    }
}
