//! Imported drills as job files in one folder.

use super::files::{self, Writer};
use super::job_toml;
use crate::error::Result;
use crate::study::import::Imported;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// One for each drill, and no two alike.
pub fn file_names(drills: &[Imported]) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut copies = HashMap::<String, usize>::new();
    let unique = |drill: &Imported| loop {
        let slug = files::slug(drill.job.name());
        let copy = copies.entry(slug.clone()).or_default();
        *copy += 1;
        let stem = if *copy == 1 { slug } else { format!("{slug}-{copy}") };
        if taken.insert(stem.clone()) {
            break format!("{stem}.toml");
        }
    };
    drills.iter().map(unique).collect()
}

fn text(drill: &Imported, folder: &Path) -> String {
    let on_one_line = |text: &str| text.replace(char::is_control, " ");
    let origin = on_one_line(&Path::new(&drill.source).file_name().unwrap_or_default().to_string_lossy());
    let preset = drill
        .preset
        .as_deref()
        .map_or(String::new(), |name| format!("# The speed and feed are from its preset `{}`.\n", on_one_line(name)));
    #[cfg(feature = "cli")]
    let job = job_toml::text_in(&drill.job, folder);
    #[cfg(not(feature = "cli"))]
    let job = job_toml::text(&drill.job);
    format!(
        "# Imported from {origin}. The keys under `assumed` are guesses: correct each, and take it off the list.\n{preset}{job}"
    )
}

/// Gives the path of each job. One that is already there unchanged is left as it is, and one that has been edited
/// stops it before anything is written.
pub fn write(writer: &Writer, folder: &Path, drills: &[Imported]) -> Result<Vec<PathBuf>> {
    let paths = Vec::from_iter(file_names(drills).iter().map(|name| folder.join(name)));
    let fresh: Vec<(&PathBuf, String)> = paths
        .iter()
        .zip(drills.iter().map(|drill| text(drill, folder)))
        .filter(|(path, text)| std::fs::read(path).map_or(true, |old| old != text.as_bytes()))
        .collect();
    for (path, _) in &fresh {
        files::check_absent(path).map_err(|error| error.fix("choose another folder with --out"))?;
    }
    files::make_folder(folder)?;
    fresh.iter().try_for_each(|(path, text)| writer.create(path, text))?;
    Ok(paths)
}
