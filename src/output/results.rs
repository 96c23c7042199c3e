//! A results folder holds the files of one run, and whatever the user has put there.
//!
//! The report's last line lists the run's files with their checksums, which is how the next run tells them from the user's.

use super::figure::Figure;
use super::files::{self, Staged, Writer, unwritable};
use crate::error::{Error, Result};
use crate::numeric::parallel;
use crate::warning::{Code, Warning};
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub const REPORT: &str = "report.html";
pub const SUMMARY: &str = "summary.json";
const LIST: [&str; 2] = ["\n<!-- drillforce files: ", " -->\n"];
const LARGEST_OWN: u64 = 1 << 30;

pub struct Results<'a> {
    pub folder: &'a Path,
    pub writer: Writer,
    /// Files that the command has written by name, which may lie in the folder.
    pub saved: &'a [PathBuf],
}

#[derive(Default)]
pub struct Written {
    pub names: Vec<String>,
    pub warnings: Vec<Warning>,
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum()
}

/// A report without its list, and the list.
fn parted(report: &[u8]) -> Option<(&str, &str)> {
    let (page, list) = std::str::from_utf8(report).ok()?.rsplit_once(LIST[0])?;
    Some((page, list.split_once(LIST[1])?.0))
}

/// Each figure as the bytes of a PNG file.
pub fn pngs(figures: &[Figure]) -> Result<Vec<Vec<u8>>> {
    /// Each holds a canvas of 50 to 100 MB.
    const PLOTS_AT_ONCE: usize = 2;
    figures.chunks(PLOTS_AT_ONCE).flat_map(|few| parallel::map(few.len(), |index| few[index].png())).collect()
}

impl Results<'_> {
    /// `None` unless it is a file.
    fn read(&self, name: &str) -> Option<Vec<u8>> {
        let (path, mut bytes) = (self.folder.join(name), Vec::new());
        path.is_file()
            .then(|| File::open(&path).and_then(|file| file.take(LARGEST_OWN).read_to_end(&mut bytes)))?
            .ok()?;
        Some(bytes)
    }

    /// The last run's files, each with whether it is still as it was written.
    fn listed(&self) -> Option<HashMap<String, bool>> {
        let report = self.read(REPORT)?;
        let (page, list) = parted(&report)?;
        let entry = |entry: &str| {
            // A name from a file must not lead out of the folder.
            let (name, sum) = entry.split_once('=').filter(|(name, _)| files::slug(name) == *name)?;
            let own = if name == REPORT { checksum(page.as_bytes()) } else { checksum(&self.read(name)?) };
            Some((name.to_owned(), sum == format!("{own:08x}")))
        };
        Some(list.split(' ').filter_map(entry).collect())
    }

    /// Whether a run has written here that left no list, or whose report was deleted.
    fn has_summary(&self) -> bool {
        let summary = self.read(SUMMARY).and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        summary.is_some_and(|summary| summary["warnings"].is_array())
    }

    fn is_spared(&self, path: &Path) -> bool {
        self.writer.is_input(path)
            || self.saved.iter().any(|saved| saved.canonicalize().ok() == path.canonicalize().ok())
    }

    /// Renames a result that the user has changed, and says so.
    fn keep_edited(&self, name: &str) -> Result<Warning> {
        let (path, (stem, extension)) = (self.folder.join(name), name.rsplit_once('.').unwrap_or((name, "")));
        let mut names = (1..).map(|copy| self.folder.join(format!("{stem}-edited-{copy}.{extension}")));
        let kept = names.find(|path| files::check_absent(path).is_ok()).unwrap_or_default();
        std::fs::rename(&path, &kept).map_err(|error| unwritable(&path, &error))?;
        Ok(Code::EditedResultKept.warn(format!(
            "{} was changed after it was written, so it is kept as {}",
            path.display(),
            kept.display()
        )))
    }

    /// Puts `contents`, of which the first is the report, in place of the last run's. A failure to write changes nothing.
    pub fn replace(&self, mut contents: Vec<(String, Vec<u8>)>) -> Result<Written> {
        let list: Vec<String> =
            contents.iter().map(|(name, bytes)| format!("{name}={:08x}", checksum(bytes))).collect();
        contents[0].1.extend([LIST[0], &list.join(" "), LIST[1]].concat().bytes());
        files::make_folder(self.folder)?;
        // Where a folder can be locked, runs that share it take turns.
        let _turn = File::open(self.folder).inspect(|folder| drop(folder.lock()));
        let listed = self.listed();
        let (is_unlisted_run, listed) = (listed.is_none() && self.has_summary(), listed.unwrap_or_default());
        let stage = |(name, bytes): &(String, Vec<u8>)| {
            let path = self.folder.join(name);
            let is_users = || self.read(name).is_some_and(|old| !old.is_empty() && old != *bytes);
            if !listed.contains_key(name) && !is_unlisted_run && !self.writer.is_input(&path) && is_users() {
                return Err(Error::input(format!(
                    "{} is not a result of an earlier run, and would be overwritten",
                    path.display()
                ))
                .fix("move it, or choose another folder with --out"));
            }
            self.writer.stage(&path, bytes)
        };
        let staged = contents.iter().map(stage).collect::<Result<Vec<Staged>>>()?;
        let is_new = |name: &String| contents.iter().any(|(new, _)| new == name);
        let is_edited = |name: &&String| {
            listed.get(*name) == Some(&false)
                && self.read(name).is_some_and(|old| !old.is_empty())
                && !self.is_spared(&self.folder.join(name))
        };
        let warnings = contents.iter().map(|(name, _)| name).filter(is_edited).map(|name| self.keep_edited(name));
        let mut warnings = warnings.collect::<Result<Vec<_>>>()?;
        let stale = listed
            .iter()
            .filter(|(name, is_intact)| **is_intact && !is_new(name))
            .map(|(name, _)| self.folder.join(name));
        stale
            .filter(|path| !self.is_spared(path))
            .try_for_each(|path| std::fs::remove_file(&path).map_err(|error| unwritable(&path, &error)))?;
        staged.into_iter().try_for_each(Staged::commit)?;
        if is_unlisted_run {
            let names = self
                .folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.file_name().to_string_lossy().into_owned());
            let others = names
                .filter(|name| !is_new(name) && [".png", ".svg", ".csv"].iter().any(|end| name.ends_with(end)))
                .count();
            warnings.extend((others > 0).then(|| {
                Code::OtherFilesInFolder.warn(format!(
                    "{} has {others} other plots or tables, which may be an earlier run's",
                    self.folder.display()
                ))
            }));
        }
        Ok(Written { names: contents.into_iter().map(|(name, _)| name).collect(), warnings })
    }
}
