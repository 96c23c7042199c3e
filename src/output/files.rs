//! Writes files whole or not at all, and never over an input.

use crate::error::{Error, Result};
use std::collections::BTreeSet;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const LONGEST_SLUG: usize = 60;

pub fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    let cause = format!("cannot write {}: {error}", path.display());
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            Error::failure(cause).fix("make room on the disk")
        }
        _ => Error::input(cause).fix("choose a path in a folder that exists, and that you may write to"),
    }
}

#[derive(Clone, Debug, Default)]
pub struct Writer {
    /// The canonical paths that it refuses to replace.
    pub inputs: BTreeSet<PathBuf>,
}

impl Writer {
    /// A temporary file in the folder of `path`, if `path` may be replaced.
    fn temporary(&self, path: &Path) -> Result<NamedTempFile> {
        if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            return Err(Error::input(format!(
                "{} is an input of this command, and would be overwritten",
                path.display()
            ))
            .fix("choose another name or folder"));
        }
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || path.file_name().is_none() {
            return Err(
                Error::input(format!("{} is a folder or a device", path.display())).fix("give the name of a file")
            );
        }
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default, and a result should be as readable as any other file.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(unwritable(path, &std::io::Error::other("its folder does not exist, or is a file")));
        }
        builder.tempfile_in(folder).map_err(|error| unwritable(path, &error.kind().into()))
    }

    /// Fails now if writing `path` later would.
    pub fn check_writable(&self, path: &Path) -> Result<()> {
        self.temporary(path).map(drop)
    }

    fn filled(&self, path: &Path, bytes: &[u8]) -> Result<NamedTempFile> {
        let mut file = self.temporary(path)?;
        file.write_all(bytes).map_err(|error| unwritable(path, &error))?;
        Ok(file)
    }

    pub fn write(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.filled(path, bytes.as_ref())?.persist(path).map(drop).map_err(|failure| unwritable(path, &failure.error))
    }

    /// As [`Self::write`], for a file that the user will edit: one that exists is left alone.
    pub fn create(&self, path: &Path, text: &str) -> Result<()> {
        check_absent(path)?;
        self.filled(path, text.as_bytes())?
            .persist_noclobber(path)
            .map(drop)
            .map_err(|failure| unwritable(path, &failure.error))
    }
}

pub fn check_absent(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(
            Error::input(format!("{} already exists", path.display())).fix("choose another name, or delete it first")
        );
    }
    Ok(())
}

pub fn make_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

/// `path` with something added to its name.
pub fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// A user's text as a file name that is safe on every system.
pub fn slug(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower
        .split(|letter: char| !letter.is_alphanumeric() && !"._".contains(letter))
        .map(|word| word.trim_matches('.'));
    let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    let slug = joined[..joined.floor_char_boundary(LONGEST_SLUG)].trim_end_matches(['-', '.']);
    let stem = slug.split('.').next().unwrap_or_default().trim_end_matches(|letter: char| letter.is_ascii_digit());
    // Windows keeps these names for devices.
    if slug.is_empty() || ["con", "prn", "aux", "nul", "com", "lpt"].contains(&stem) {
        format!("job-{slug}").trim_end_matches('-').to_owned()
    } else {
        slug.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn a_name_never_leaves_its_folder() {
        let cases = [
            ("10 mm jobber in C15", "10-mm-jobber-in-c15"),
            ("../../etc", "etc"),
            ("..", "job"),
            ("NUL", "job-nul"),
            ("8.5 Ø", "8.5-ø"),
        ];
        for (name, expected) in cases {
            assert_eq!(slug(name), expected);
        }
    }
}
