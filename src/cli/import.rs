//! `drillforce import`

use super::Delivery;
use super::options::Overrides;
use crate::error::{Error, Result};
use crate::input::job_file::JobFile;
use crate::input::library;
use crate::input::text::{file_name, stem};
use crate::input::tool_library::{self, Tool};
use crate::job::keys::Key;
use crate::job::spec::{Spec, Substrate};
use crate::output::document::{Outcome, row};
use crate::output::{files, job_toml};
use crate::units::Dimension::Length;
use crate::units::display::{counted, rounded};
use crate::units::quantity::Quantity;
use serde_json::json;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

// Estimates of ordinary practice in a medium steel, for what a library leaves out.
const USUAL_MATERIAL: &str = "C45";
/// Feed as a share of the diameter.
const USUAL_FEED: f64 = 0.02;
/// In m/min, for HSS and for carbide.
const USUAL_SPEEDS: [f64; 2] = [22.0, 80.0];
const DRILL_KEYS: [Key; 6] =
    [Key::PointAngle, Key::HelixAngle, Key::WebThickness, Key::ChiselAngle, Key::ReliefAngle, Key::Flutes];
const MOST_SHOWN: usize = 40;

#[derive(clap::Args)]
pub struct Args {
    /// A Fusion 360 library (.json, .tools), or FreeCAD bits or a library (.fctb, .fctl)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

/// Fills in what the library did not say, and marks it as assumed.
fn completed(mut spec: Spec) -> Result<JobFile> {
    let mut assumed = vec!["workpiece.material".to_owned()];
    assumed.extend(spec.substrate.is_none().then(|| "drill.substrate".to_owned()));
    spec.material = Some(library::find(USUAL_MATERIAL)?.material.clone());
    let substrate: Substrate = *spec.substrate.get_or_insert_default();
    let diameter = spec.given(Key::Diameter).map_or(1.0, |diameter| diameter.value);
    let speed = (!spec.has(Key::SpindleSpeed)).then(|| Quantity::absolute(USUAL_SPEEDS[substrate as usize]));
    let guesses = DRILL_KEYS
        .map(|key| (key, key.info().default))
        .into_iter()
        .chain([(Key::Feed, Some(Quantity::absolute(rounded(USUAL_FEED * diameter, 2)))), (Key::CuttingSpeed, speed)]);
    for (key, guess) in guesses {
        if let Some(guess) = guess.filter(|_| !spec.has(key)) {
            spec.set(key, guess);
            assumed.push(key.of(0).path());
        }
    }
    if spec.name.as_deref() == Some("") {
        spec.name = Some(format!("{} mm drill", rounded(diameter, 5)));
    }
    Ok(JobFile::of(spec, assumed))
}

impl Args {
    fn job(&self, spec: Spec) -> Result<Result<JobFile>> {
        let mut job = completed(spec)?;
        job.set_all(&self.overrides.assignments)?;
        Ok(job.plan().map_err(|error| error.within(format!("`{}`", job.name()))).map(|_| job))
    }

    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let mut outcome = Outcome::default();
        let (mut jobs, mut skipped) = (Vec::new(), BTreeMap::<String, usize>::new());
        for path in &self.files {
            for tool in tool_library::read(path)? {
                let faulty = |error: Error, outcome: &mut Outcome| {
                    outcome.warnings.push(format!("{}: a drill is skipped: {}", path.display(), error.cause()));
                    "drill that cannot be simulated".to_owned()
                };
                let kind = match tool {
                    Tool::Other(kind) => Some(kind),
                    Tool::Faulty(error) => Some(faulty(error, &mut outcome)),
                    Tool::Drill(spec) => self
                        .job(*spec)?
                        .map(|job| jobs.push((job, path)))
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
        let paths = unique_paths(&folder, jobs.iter().map(|(job, _)| job.name()));
        if !delivery.json || delivery.out.is_some() {
            write(&folder, &jobs, &paths)?;
            outcome.saved = if delivery.json { paths.clone() } else { vec![folder.join("")] };
        }
        let rows = jobs.iter().zip(&paths).take(MOST_SHOWN).map(|((job, _), path)| {
            row![
                file_name(path),
                delivery.units.show(Length, job.spec.given(Key::Diameter).map_or(0.0, |size| size.value)),
                counted(job.marked_assumed.len(), "key")
            ]
        });
        outcome.title = format!("{} imported", counted(jobs.len(), "drill"));
        outcome.table(row!["Job", "Diameter", "Assumed"], rows);
        outcome.fact(
            "Skipped",
            format!("{}{}{others}", counted(skipped.values().sum(), "tool"), if others.is_empty() { "" } else { ": " }),
        );
        outcome.fact("Assumed", "what the library does not say, such as the helix, the web and the material, is a guess that each job lists under `assumed`; a speed and feed are those of the tool's first preset, whatever material that is for");
        let listed = jobs.iter().zip(&paths).map(|((job, _), path)| json!({ "name": job.name(), "file": file_name(path), "job": job_toml::table(&job.spec), "assumed": job.marked_assumed }));
        outcome.json = json!({ "imported": jobs.len(), "skipped": skipped.values().sum::<usize>(), "skipped_kinds": skipped, "jobs": listed.collect::<Vec<_>>() });
        delivery.deliver(outcome, None)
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
fn write(folder: &Path, jobs: &[(JobFile, &PathBuf)], paths: &[PathBuf]) -> Result<()> {
    let text = |(job, source): &(JobFile, &PathBuf)| {
        let origin = file_name(source).replace(char::is_control, " ");
        format!(
            "# Imported from {origin}. The keys under `assumed` are guesses: correct each, and take it off the list.\n{}",
            job_toml::text(&job.spec, &job.marked_assumed)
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
    fresh.iter().try_for_each(|(path, text)| files::create(path, text))
}
