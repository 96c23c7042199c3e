//! `drillforce run`

use super::Delivery;
use super::options::Overrides;
use crate::error::Result;
use crate::input::job_file::JobFile;
use crate::input::text::stem;
use crate::output::document::Outcome;
use crate::output::figure::Figure;
use crate::output::summary::{self, hole_data};
use crate::output::{job_toml, plots};
use crate::study::simulation::Simulation;
use crate::units::display::UnitSystem;
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A job file; up to eight are set side by side
    #[arg(required = true, num_args = 1..=8, value_name = "JOB")]
    jobs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

fn figures(simulation: &Simulation, units: UnitSystem) -> Vec<Figure> {
    let mut figures = plots::history::figures(simulation, units);
    figures.extend([
        plots::edge::angles(simulation, units),
        plots::edge::loads(simulation, units),
        plots::point::figure(simulation, units),
    ]);
    figures.extend((!simulation.lip_shares.is_empty()).then(|| plots::edge::unequal_lips(simulation, units)));
    figures.extend(plots::machine::figure(simulation, units));
    figures
}

impl Args {
    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let jobs: Vec<JobFile> = self.jobs.iter().map(|path| self.overrides.read(path)).collect::<Result<_>>()?;
        let simulations: Vec<Simulation> =
            jobs.iter().map(|job| Simulation::new(job, delivery.units)).collect::<Result<_>>()?;
        let folder = delivery.folder(jobs[0].name(), if jobs.len() > 1 { "side-by-side" } else { "" }, None)?;
        let mut outcome = match &simulations[..] {
            [simulation] => single(simulation, folder.is_some(), delivery.units),
            _ => self.side_by_side(&simulations, delivery.units),
        };
        jobs.iter().for_each(|job| outcome.quote(job.name(), job_toml::text(&job.spec, &job.marked_assumed)));
        delivery.deliver(outcome, folder)
    }

    fn side_by_side(&self, simulations: &[Simulation], units: UnitSystem) -> Outcome {
        // File names are short enough for columns, and tell apart jobs that were copied with their name.
        let label = |index: usize| {
            let name = stem(&self.jobs[index]);
            if self.jobs.iter().filter(|other| stem(other) == name).count() > 1 {
                format!("{name} ({})", index + 1)
            } else {
                name
            }
        };
        let designs: Vec<(String, &Simulation)> =
            simulations.iter().enumerate().map(|(index, simulation)| (label(index), simulation)).collect();
        let mut outcome = Outcome::new("Designs side by side");
        summary::designs::add_to(&mut outcome, &designs, units);
        for (label, design) in &designs {
            outcome.fact(
                label,
                format!(
                    "{}. Assumed: {}",
                    summary::hole::describe_materials(&design.plan.spec),
                    Some(summary::hole::describe_assumed(&design.assumed))
                        .filter(|text| !text.is_empty())
                        .unwrap_or("nothing".to_owned())
                ),
            );
            outcome.warn(design.warnings.iter().map(|warning| format!("{label}: {warning}")));
        }
        outcome.json = json!({ "designs": Value::from_iter(simulations.iter().map(hole_data::json)) });
        outcome.figures = [plots::designs::histories, plots::designs::edge_loads, plots::designs::outlines]
            .map(|figure| figure(&designs, units))
            .into();
        outcome
    }
}

fn single(simulation: &Simulation, with_files: bool, units: UnitSystem) -> Outcome {
    let mut outcome = Outcome {
        json: hole_data::json(simulation),
        warnings: simulation.warnings.clone(),
        ..Outcome::new(&simulation.name)
    };
    summary::hole::add_to(&mut outcome, simulation, units);
    if with_files {
        outcome.figures = figures(simulation, units);
        outcome.files = vec![
            ("history.csv".to_owned(), hole_data::history_csv(simulation)),
            ("edge.csv".to_owned(), hole_data::edge_csv(simulation)),
        ];
    }
    outcome
}
