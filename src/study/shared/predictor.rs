//! Anything that gives the loads of holes: the simulation, or an empirical model.

use crate::empirical::model::Model;
use crate::engine::hole::loads_of;
use crate::error::Result;
use crate::job::design::Plan;
use crate::material::Material;
use crate::study::shared::measured_holes::LoadColumns;
use crate::study::shared::model_inputs::Cases;
use crate::study::shared::tabulated_formulas::Rule;
use crate::table::Table;
use crate::units::ByLoad;
use crate::warning::Warning;
use std::sync::Arc;

#[derive(Clone)]
pub enum Predictor {
    /// With another material in place of the job's, if any.
    Simulation(Option<Arc<Material>>),
    Model(Box<Model>),
    Rule(Rule),
}

impl Predictor {
    /// `table` is the one that the plans were made from, if any.
    pub fn predict(&self, plans: &[Plan], table: Option<&Table>, warnings: &mut Vec<Warning>) -> Result<LoadColumns> {
        Ok(match self {
            Self::Simulation(None) => plans.iter().map(loads_of).collect(),
            Self::Simulation(Some(material)) => {
                plans.iter().map(|plan| loads_of(&plan.with_material(material))).collect()
            }
            Self::Rule(rule) => plans.iter().map(|plan| rule.loads(plan)).collect(),
            Self::Model(model) => {
                let predicted = Cases { table, plans: Some(plans) }.predict(model, warnings)?;
                let column = |target: usize| predicted.column(target).to_vec();
                ByLoad::new(|load| model.target(load.name()).map_or(vec![f64::NAN; plans.len()], column))
            }
        })
    }
}
