//! `drillforce import`

use super::Delivery;
use super::options::Overrides;
use crate::error::{Error, Result};
use crate::geometry::checks::plan_of;
use crate::input::job_file::JobFile;
use crate::input::mesh;
use crate::input::reader::{file_name, stem};
use crate::input::tool_library::{self, Tool};
use crate::job::keys::Key;
use crate::job::presets::{self, Match, Preset};
use crate::job::setting::Setting;
use crate::job::spec::Spec;
use crate::job::{Job, guesses};
use crate::output::document::{Outcome, row};
use crate::output::files::Writer;
use crate::output::scene::Scene;
use crate::output::{files, job_toml};
use crate::output::{plots, summary};
use crate::study::simulate;
use crate::study::warnings::input;
use crate::units::Dimension::Length;
use crate::units::display::counted;

use serde_json::json;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

const MOST_SHOWN: usize = 40;

#[derive(clap::Args)]
pub struct Args {
    /// A mesh (.stl, .obj, .ply), a Fusion 360 (.json, .tools) or HSMWorks (.hsmlib) library, or FreeCAD bits or a library (.fctb, .fctl)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

struct Imported<'a> {
    job: Job,
    source: &'a Path,
    /// The name of the preset that gave its speed and feed, and whether that is for another material.
    preset: Option<String>,
    is_mismatched: bool,
}

impl Args {
    /// The outer error is the command's, and the inner one this drill's alone.
    fn job<'a>(
        &self,
        mut spec: Spec,
        presets: &[Preset],
        source: &'a Path,
        delivery: &Delivery,
    ) -> Result<Result<Imported<'a>>> {
        let with_overrides = |spec: &Spec, material, preset| {
            let mut file = JobFile {
                job: guesses::completed(spec.clone(), material, preset),
                reader: delivery.reader.clone(),
                sweep: None,
            };
            file.set_all(&self.overrides.assignments).map(|()| file.job)
        };
        let guessed = guesses::material(presets)?;
        let stated = with_overrides(&spec, guessed.clone(), None)?.spec;
        spec.mesh_unit = stated.mesh_unit;
        let material = stated.material.unwrap_or(guessed);
        let preset = presets::best(presets, &material);
        let job = with_overrides(&spec, material.clone(), preset)?;
        let (is_mismatched, preset) = (
            preset.is_some_and(|preset| preset.suits(&material) == Match::Other),
            preset.map(|preset| preset.name.clone()),
        );
        let checked = plan_of(&job).map_err(|error| error.within(format!("`{}`", job.name())));
        Ok(checked.map(|_| Imported { job, source, preset: preset.filter(|name| !name.is_empty()), is_mismatched }))
    }

    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let mut outcome = Outcome::default();
        let (mut jobs, mut skipped) = (Vec::new(), BTreeMap::<String, usize>::new());
        for path in &self.files {
            if mesh::is_solid(path) {
                let mut spec = Spec::default();
                spec.name = Some(stem(path));
                spec.apply(&Setting::Mesh(delivery.reader.mesh(path)?))?;
                jobs.push(self.job(spec, &[], path, delivery)??);
                continue;
            }
            for tool in tool_library::read(&delivery.reader, path)? {
                let faulty = |error: Error, outcome: &mut Outcome| {
                    outcome.warnings.push(crate::warning::Code::ToolSkipped.warn(format!(
                        "{}: a drill is skipped: {}",
                        path.display(),
                        error.cause()
                    )));
                    "drill that cannot be simulated".to_owned()
                };
                let kind = match tool {
                    Tool::Other(kind) => Some(kind),
                    Tool::Faulty(error) => Some(faulty(error, &mut outcome)),
                    Tool::Drill(spec, presets) => self
                        .job(*spec, &presets, path, delivery)?
                        .map(|job| jobs.push(job))
                        .err()
                        .map(|error| faulty(error, &mut outcome)),
                };
                kind.into_iter().for_each(|kind| *skipped.entry(kind).or_default() += 1);
            }
        }
        let others = skipped.iter().map(|(kind, count)| format!("{count} × {kind}")).collect::<Vec<_>>().join(", ");
        if jobs.is_empty() {
            let why = outcome.warnings.first().map_or(String::new(), |warning| format!("; {warning}"));
            return Err(Error::input(format!(
                "{} holds no drill to import (skipped: {}){why}",
                self.files[0].display(),
                if others.is_empty() { "nothing" } else { &others }
            ))
            .fix("only twist drills are imported"));
        }
        let folder =
            delivery.out.clone().unwrap_or_else(|| Path::new("results").join(files::slug(&stem(&self.files[0]))));
        let paths = unique_paths(&folder, jobs.iter().map(|imported| imported.job.name()));
        if !delivery.json || delivery.out.is_some() {
            write(&delivery.writer(), &folder, &jobs, &paths)?;
            outcome.saved = if delivery.json { paths.clone() } else { vec![folder.join("")] };
        }
        let rows = jobs.iter().zip(&paths).take(MOST_SHOWN).map(|(Imported { job, preset, .. }, path)| {
            row![
                file_name(path),
                delivery.units.show(Length, job.spec.quantity(Key::Diameter.into()).map_or(0.0, |size| size.value)),
                preset.as_deref().unwrap_or_default(),
                counted(job.marked_assumed.len(), "key")
            ]
        });
        outcome.title = format!("{} imported", counted(jobs.len(), "drill"));
        outcome.table(row!["Job", "Diameter", "Preset", "Assumed"], rows);
        outcome.fact(
            "Skipped",
            format!("{}{}{others}", counted(skipped.values().sum(), "tool"), if others.is_empty() { "" } else { ": " }),
        );
        let meshes: Vec<&Job> =
            jobs.iter().map(|imported| &imported.job).filter(|job| job.spec.mesh.is_some()).collect();
        for job in &meshes {
            let plan = plan_of(job)?;
            summary::mesh::add_to(&mut outcome, &plan, delivery.units);
            outcome.warn(input::of_mesh(&plan, delivery.units));
        }
        outcome.fact("Assumed", match meshes.len() == jobs.len() {
            true => "a mesh does not say its substrate, the material, the speed or the feed, so these are guesses that the job lists under `assumed`",
            false => "what the library does not say, such as the helix, the web and the material, is a guess that each job lists under `assumed`; a speed and feed are those of the preset that suits the job's material best",
        });
        let mismatched = jobs.iter().filter(|imported| imported.is_mismatched).count();
        outcome.warn((mismatched > 0).then(|| format!("{} no preset for the job's material, so the speed and feed are those for another, and are marked as assumed", counted(mismatched, "drill") + if mismatched == 1 { " has" } else { " have" })));
        let listed = jobs.iter().zip(&paths).map(|(Imported { job, preset, .. }, path)| json!({ "name": job.name(), "preset": preset, "file": file_name(path), "job": job_toml::table(&job.spec), "assumed": job.marked_assumed, "mesh": plan_of(job).ok().and_then(|plan| summary::mesh::json(&plan)) }));
        outcome.json = json!({ "imported": jobs.len(), "skipped": skipped.values().sum::<usize>(), "skipped_kinds": skipped, "jobs": listed.collect::<Vec<_>>() });
        let drawn = meshes.first().filter(|_| jobs.len() == 1 && delivery.style().with_files);
        if let Some(simulation) = drawn.map(|job| simulate(job, delivery.units)).transpose()? {
            outcome
                .figures
                .extend(Scene::new(&simulation, delivery.units).map(|scene| plots::solid::figure(&simulation, &scene)));
        }
        delivery.deliver(outcome, drawn.map(|_| folder))
    }
}

fn unique_paths<'a>(folder: &Path, names: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let (mut taken, mut copies) = (HashSet::new(), BTreeMap::<String, usize>::new());
    let unique = |name: &str| loop {
        let (slug, copy) = (files::slug(name), copies.entry(files::slug(name)).or_default());
        *copy += 1;
        let stem = if *copy == 1 { slug } else { format!("{slug}-{copy}") };
        if taken.insert(stem.clone()) {
            break folder.join(format!("{stem}.toml"));
        }
    };
    names.map(unique).collect()
}

/// A job that is already there unchanged is left as it is. One that has been edited stops the import before anything is written.
fn write(writer: &Writer, folder: &Path, jobs: &[Imported], paths: &[PathBuf]) -> Result<()> {
    let text = |Imported { job, source, preset, .. }: &Imported| {
        let origin = file_name(source).replace(char::is_control, " ");
        let preset = preset
            .iter()
            .map(|name| {
                format!("# The speed and feed are from its preset `{}`.\n", name.replace(char::is_control, " "))
            })
            .collect::<String>();
        format!(
            "# Imported from {origin}. The keys under `assumed` are guesses: correct each, and take it off the list.\n{preset}{}",
            job_toml::text_in(job, folder)
        )
    };
    let fresh: Vec<(&PathBuf, String)> = paths
        .iter()
        .zip(jobs.iter().map(text))
        .filter(|(path, text)| std::fs::read(path).map_or(true, |old| old != text.as_bytes()))
        .collect();
    fresh.iter().try_for_each(|(path, _)| {
        files::check_absent(path).map_err(|error| error.fix("choose another folder with --out"))
    })?;
    files::make_folder(folder)?;
    fresh.iter().try_for_each(|(path, text)| writer.create(path, text))
}
