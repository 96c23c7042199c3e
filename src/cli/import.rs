//! `drillforce import`

use super::Delivery;
use super::options::Overrides;
use crate::error::{Error, Result};
use crate::geometry::checks::plan_of;
use crate::input::job_file::JobFile;
use crate::input::reader::{file_name, stem};
use crate::input::tool_library::{self, Tool};
use crate::job::Job;
use crate::job::guesses::completed;
use crate::job::keys::Key;
use crate::job::spec::Spec;
use crate::output::document::{Outcome, row};
use crate::output::files::Writer;
use crate::output::{files, job_toml};
use crate::units::Dimension::Length;
use crate::units::display::counted;

use serde_json::json;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

const MOST_SHOWN: usize = 40;

#[derive(clap::Args)]
pub struct Args {
    /// A Fusion 360 library (.json, .tools), or FreeCAD bits or a library (.fctb, .fctl)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    fn job(&self, spec: Spec, delivery: &Delivery) -> Result<Result<Job>> {
        let mut file = JobFile { job: completed(spec)?, reader: delivery.reader.clone(), sweep: None };
        file.set_all(&self.overrides.assignments)?;
        Ok(plan_of(&file.job).map_err(|error| error.within(format!("`{}`", file.job.name()))).map(|_| file.job))
    }

    pub fn run(&self, delivery: &Delivery) -> Result<()> {
        let mut outcome = Outcome::default();
        let (mut jobs, mut skipped) = (Vec::new(), BTreeMap::<String, usize>::new());
        for path in &self.files {
            for tool in tool_library::read(&delivery.reader, path)? {
                let faulty = |error: Error, outcome: &mut Outcome| {
                    outcome.warnings.push(format!("{}: a drill is skipped: {}", path.display(), error.cause()));
                    "drill that cannot be simulated".to_owned()
                };
                let kind = match tool {
                    Tool::Other(kind) => Some(kind),
                    Tool::Faulty(error) => Some(faulty(error, &mut outcome)),
                    Tool::Drill(spec) => self
                        .job(*spec, delivery)?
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
            write(&delivery.writer(), &folder, &jobs, &paths)?;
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
fn write(writer: &Writer, folder: &Path, jobs: &[(Job, &PathBuf)], paths: &[PathBuf]) -> Result<()> {
    let text = |(job, source): &(Job, &PathBuf)| {
        let origin = file_name(source).replace(char::is_control, " ");
        format!(
            "# Imported from {origin}. The keys under `assumed` are guesses: correct each, and take it off the list.\n{}",
            job_toml::text(job)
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
