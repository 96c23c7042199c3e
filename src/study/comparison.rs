//! The simulation and its rivals on one table, ranked so that none wins by having seen the answers.

use super::calibration::holes::{HoleData, loads};
use super::calibration::{Settings, USUAL_SCATTER, only_material};
use super::rivals;
use crate::empirical::formulas::Kind;
use crate::empirical::model::{Model, Target};
use crate::empirical::observations::{Observations, Variable, has_seen, varies};
use crate::empirical::recipe::Recipe;
use crate::error::Result;
use crate::fitting::error_record::{ErrorRecord, Errors};
use crate::fitting::folds::Folds;
use crate::fitting::search::{Method, Search};
use crate::input::cases::{Cases, variable};
use crate::input::holes::{Holes, key_columns};
use crate::input::library::find;
use crate::input::table::Table;
use crate::job::design::Plan;
use crate::job::spec::Spec;
use crate::material::Material;
use crate::numeric::stats::{quantile, unique};
use crate::units::display::significant;
use crate::units::{LOAD_DIMENSIONS, LOAD_NAMES};
use ndarray::{Array1, Array2};
use std::sync::Arc;

pub const SIMULATION: &str = "mechanistic";
/// Loads this many times off the simulation are probably in another unit.
const UNIT_SLIP: f64 = 7.0;

/// Thrust and torque by row, with NaN where a model gives none.
pub type Predictions = [Vec<f64>; 2];

#[derive(Clone)]
pub enum Predictor {
    /// With another material in place of the job's, if any.
    Simulation(Option<Arc<Material>>),
    Model(Box<Model>),
}

impl Predictor {
    pub fn predict(&self, cases: Cases, notes: &mut Vec<String>) -> Result<Predictions> {
        match self {
            Self::Simulation(material) => {
                let of_plan = |plan: &Plan| {
                    material.as_ref().map_or_else(
                        || loads(plan),
                        |material| loads(&super::calibration::holes::with_material(plan, material)),
                    )
                };
                let (thrusts, torques) =
                    cases.plans.unwrap_or_default().iter().map(|plan| <(f64, f64)>::from(of_plan(plan))).unzip();
                Ok([thrusts, torques])
            }
            Self::Model(model) => Ok(by_load(model, &cases.predict(model, notes)?)),
        }
    }
}

fn by_load(model: &Model, predicted: &Array2<f64>) -> Predictions {
    LOAD_NAMES.map(|name| {
        model.target(name).map_or(vec![f64::NAN; predicted.nrows()], |target| predicted.column(target).to_vec())
    })
}

pub struct Entry {
    pub name: String,
    /// What it was given, or how it was fitted.
    pub basis: String,
    pub predictor: Predictor,
    /// How many constants it took from this table.
    pub fitted: usize,
    pub predicted: Predictions,
    pub errors: Errors,
    /// `None` if it took nothing from the table, or could not be fitted with rows left out.
    pub cv_errors: Option<Errors>,
}

impl Entry {
    /// The errors on rows that it has not seen.
    pub fn fair_errors(&self) -> Option<&Errors> {
        if self.fitted == 0 { Some(&self.errors) } else { self.cv_errors.as_ref() }
    }

    /// The mean of its fair errors over the loads that it gives.
    pub fn score(&self) -> Option<f64> {
        self.fair_errors()
            .filter(|errors| !errors.is_empty())
            .map(|errors| errors.values().map(|record| record.mape_percent).sum::<f64>() / errors.len() as f64)
    }
}

pub fn load_errors(predicted: &Predictions, measured: &Predictions) -> Errors {
    (0..2)
        .filter_map(|load| Some((LOAD_NAMES[load].to_owned(), ErrorRecord::new(&predicted[load], &measured[load])?)))
        .collect()
}

/// Warns of a load that is so far off the simulation that its unit is in doubt.
pub fn unit_warnings(simulated: &Predictions, measured: &Predictions, table: &Table) -> Vec<String> {
    let of_load = |load: usize| {
        let ratio = |row: usize| measured[load][row] / simulated[load][row];
        let rows: Vec<usize> = (0..table.len()).filter(|row| ratio(*row).ln().abs() >= UNIT_SLIP.ln()).collect();
        let typical = quantile(
            &Some(rows.iter().map(|row| ratio(*row)).collect::<Vec<_>>()).filter(|ratios| !ratios.is_empty())?,
            0.5,
        );
        let (name, base) = (LOAD_NAMES[load], LOAD_DIMENSIONS[load].base().symbol);
        table.note_rows(&rows, &format!("a {name} about {} times the simulated one; check its unit (it is {base} unless the header says otherwise)", significant(typical, 2)))
    };
    (0..2).filter_map(of_load).collect()
}

pub struct Comparison<'a> {
    pub table: &'a Table,
    pub holes: &'a Holes,
    /// `None` if the table has a single row.
    pub folds: Option<&'a Folds>,
    pub seed: u64,
    /// Best first, once ranked.
    pub entries: Vec<Entry>,
    pub warnings: Vec<String>,
}

impl Comparison<'_> {
    fn cases(&self) -> Cases<'_> {
        Cases { table: Some(self.table), plans: Some(&self.holes.plans) }
    }

    pub fn run(&mut self, extra_models: Vec<Model>) -> Result<()> {
        self.add_simulations()?;
        let material = only_material(self.holes.plans.iter()).ok();
        match &material {
            Some(material) => rivals::published(material)?.into_iter().try_for_each(|model| self.add_model(model, false))?,
            None => self.warnings.push("the handbook formulas and the calibration take one material, and are left out: these holes are in several".to_owned()),
        }
        self.add_fit(Kind::PowerLaw, &self.varied_inputs(), &[0, 1])?;
        self.add_fit(Kind::Roukema, &Kind::Roukema.inputs().unwrap_or_default(), &[0])?;
        extra_models.into_iter().try_for_each(|model| self.add_model(model, true))?;
        self.entries.retain(|entry| !entry.errors.is_empty());
        self.entries.sort_by(|a, b| a.score().unwrap_or(f64::INFINITY).total_cmp(&b.score().unwrap_or(f64::INFINITY)));
        Ok(())
    }

    fn add(
        &mut self,
        name: &str,
        basis: String,
        predictor: Predictor,
        fitted: usize,
        left_out: Option<Result<Predictions>>,
    ) -> Result<()> {
        let mut notes = Vec::new();
        let predicted = predictor.predict(self.cases(), &mut notes).map_err(|error| error.within(name))?;
        self.warnings.extend(notes);
        if let Some(Err(error)) = &left_out {
            self.warnings
                .push(format!("{name} is not ranked, because it cannot be cross-validated: {}", error.cause()));
        }
        let copies = self
            .entries
            .iter()
            .filter(|entry| entry.name == name || entry.name.starts_with(&format!("{name} #")))
            .count();
        self.entries.push(Entry {
            name: if copies == 0 { name.to_owned() } else { format!("{name} #{}", copies + 1) },
            basis,
            predictor,
            fitted,
            errors: load_errors(&predicted, &self.holes.loads),
            cv_errors: left_out.and_then(Result::ok).map(|left_out| load_errors(&left_out, &self.holes.loads)),
            predicted,
        });
        Ok(())
    }

    fn add_simulations(&mut self) -> Result<()> {
        let holes = self.holes;
        let own = &holes.plans[0].materials[0];
        let seen =
            own.calibration.as_ref().filter(|calibration| has_seen(&calibration.fitted_values, &holes.loads.concat()));
        // A material that was calibrated on these holes is judged by calibrating its prior again.
        let first_prior =
            seen.and_then(|calibration| find(&calibration.prior).ok()).map(|entry| entry.material.clone());
        let prior = only_material(holes.plans.iter()).ok().map(|own| first_prior.clone().unwrap_or(own));
        let settings = Settings { search: Search::new(Method::Lsq, self.seed), scatter: USUAL_SCATTER };
        let data = prior.as_deref().map(|prior| HoleData { plans: &holes.plans, loads: &holes.loads, prior, settings });
        let is_fair = seen.is_none() || first_prior.is_some();
        let left_out = data.as_ref().zip(self.folds).filter(|_| is_fair).map(|(data, folds)| {
            data.cross_validate(folds).map(|rows| [0, 1].map(|load| rows.iter().map(|row| row.loads[load]).collect()))
        });
        let calibrated = data.as_ref().map(HoleData::calibrate).transpose()?;
        let count = calibrated.as_ref().map_or(1, super::calibration::Calibrated::fitted_count);
        let materials = unique(
            holes
                .plans
                .iter()
                .flat_map(|plan| &plan.materials)
                .map(|material| format!("{} ({})", material.name, material.status.description())),
        );
        let basis = format!("the job's geometry in {}", materials.join(", "));
        match (seen, calibrated) {
            (Some(_), _) => self.add(
                SIMULATION,
                format!("{basis}, which has seen this table"),
                Predictor::Simulation(None),
                count,
                left_out,
            )?,
            (None, calibrated) => {
                self.add(SIMULATION, basis, Predictor::Simulation(None), 0, None)?;
                if let Some(calibrated) = calibrated {
                    let basis = format!(
                        "the simulation with {} fitted here by least squares",
                        calibrated
                            .estimates
                            .iter()
                            .filter(|estimate| estimate.uncertainty.is_some())
                            .map(|estimate| estimate.name)
                            .collect::<Vec<_>>()
                            .join(", ")
                    );
                    self.add(
                        "calibrated",
                        basis,
                        Predictor::Simulation(Some(Arc::new(calibrated.material))),
                        count,
                        left_out,
                    )?;
                }
            }
        }
        self.warnings.extend(unit_warnings(&self.entries[0].predicted, &holes.loads, self.table));
        Ok(())
    }

    /// The job keys that a power law can use here: each varies, is positive, and does not follow from those before it.
    fn varied_inputs(&self) -> Vec<Variable> {
        let mut columns = key_columns(self.table);
        columns.sort_by_key(|(column, _)| super::fit::input_order(column));
        let candidates = columns
            .into_iter()
            .filter(|(column, _)| column.role.dimension().is_some())
            .map(|(column, _)| variable(column));
        let usable = |input: &Variable| {
            self.cases()
                .inputs(std::slice::from_ref(input), &mut Vec::new())
                .ok()
                .filter(|x| x.iter().all(|value| *value > 0.0) && varies(x.iter().copied()))
        };
        super::fit::independent(
            candidates.filter_map(|input| Some((usable(&input)?.column(0).to_vec(), input))).collect(),
        )
        .0
    }

    fn observations(
        &self,
        inputs: &[Variable],
        targets: Vec<Variable>,
        baseline: Option<&Spec>,
    ) -> Result<Observations> {
        let x = self.cases().inputs(inputs, &mut Vec::new())?;
        let load = |target: usize| usize::from(targets[target].name == LOAD_NAMES[1]);
        let y = Array2::from_shape_fn((x.nrows(), targets.len()), |(row, target)| {
            self.holes.loads[load(target)][row] / targets[target].size()
        });
        let simulated = baseline
            .map(|job| self.cases().simulate(job, inputs, &targets.iter().collect::<Vec<_>>(), &x))
            .transpose()?;
        Ok(Observations { inputs: inputs.to_vec(), targets, x, y, simulated })
    }

    fn is_measured(&self, load: usize) -> bool {
        self.holes.loads[load].iter().any(|value| !value.is_nan())
    }

    fn left_out(&self, recipe: &Recipe, data: &Observations) -> Option<Result<Predictions>> {
        let sizes: Array1<f64> = data.targets.iter().map(Variable::size).collect();
        let column = |predicted: &Array2<f64>, name: &str| {
            data.targets
                .iter()
                .position(|target| target.name == name)
                .map_or(vec![f64::NAN; data.len()], |target| predicted.column(target).to_vec())
        };
        Some(
            recipe
                .cross_validate(data, self.folds?)
                .map(|predicted| predicted * sizes)
                .map(|predicted| LOAD_NAMES.map(|name| column(&predicted, name))),
        )
    }

    fn add_fit(&mut self, kind: Kind, inputs: &[Variable], loads: &[usize]) -> Result<()> {
        let targets: Vec<Variable> =
            loads.iter().filter(|load| self.is_measured(**load)).map(|load| Variable::load(*load)).collect();
        if targets.is_empty() || inputs.is_empty() {
            return Ok(());
        }
        let (recipe, data) =
            (Recipe::new(kind, Search::new(Method::Ga, self.seed)), self.observations(inputs, targets, None)?);
        match recipe.fit(&data) {
            Ok(fit) => {
                let equations =
                    fit.model.targets.iter().map(|target| fit.model.equation(target)).collect::<Result<Vec<_>>>()?;
                let (name, count) = (fit.model.name.clone(), fit.model.constant_count());
                self.add(
                    &name,
                    format!("fitted here by the genetic algorithm: {}", equations.join("; ")),
                    Predictor::Model(fit.model.into()),
                    count,
                    self.left_out(&recipe, &data),
                )
            }
            Err(error) => {
                self.warnings.push(format!("no {} is fitted: {}", kind.name(), error.cause()));
                Ok(())
            }
        }
    }

    /// A model that has seen this table is fitted again with rows left out.
    fn add_model(&mut self, model: Model, is_asked_for: bool) -> Result<()> {
        let shared: Vec<(usize, &Target)> = (0..2)
            .filter(|load| self.is_measured(*load))
            .filter_map(|load| Some((load, &model.targets[model.target(LOAD_NAMES[load])?])))
            .collect();
        if shared.is_empty() {
            self.warnings.extend(
                is_asked_for.then(|| format!("{} is left out: it gives no load that this table measures", model.name)),
            );
            return Ok(());
        }
        let (mut fitted, mut left_out, mut basis) = (0, None, model.source.clone());
        if shared.iter().any(|(load, target)| has_seen(&target.fitted_values, &self.holes.loads[*load])) {
            let data = self.observations(
                &model.inputs,
                shared.iter().map(|(_, target)| target.variable.clone()).collect(),
                model.residual_of.as_ref(),
            )?;
            (fitted, left_out) = (model.constant_count(), self.left_out(&Recipe::of(&model, self.seed), &data));
            basis += " It has seen this table, so its rank is that of the same form fitted again with rows left out.";
        }
        self.add(&model.name.clone(), basis, Predictor::Model(model.into()), fitted, left_out)
    }
}
