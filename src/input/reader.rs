//! Opens input files, and keeps a list of them so that no output replaces one.

use super::encoding::decode;
use crate::error::{Error, Result, Source};
use crate::job::mesh::Mesh;
use crate::progress::Monitor;
use std::collections::{BTreeSet, VecDeque};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

pub const MEGABYTE: u64 = 1 << 20;
const LARGEST_TOML: u64 = 4 * MEGABYTE;
const MESHES_KEPT: usize = 8;

/// A file's path, size and time of change, and what it held.
type Stamped = ((PathBuf, u64, Option<SystemTime>), Result<Arc<Mesh>>);

/// By default it starts in the working folder, with an empty list. Its copies share the list.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    /// What paths inside the file being read are relative to.
    folder: PathBuf,
    opened: Arc<Mutex<BTreeSet<PathBuf>>>,
    /// The meshes last read, since a live page reads its job five times a second.
    meshes: Arc<Mutex<VecDeque<Stamped>>>,
    /// Of the study that is reading, if any.
    pub monitor: Monitor,
}

/// A stream that fails once its study is cancelled.
pub struct Cancellable<'a, R>(pub R, pub &'a Monitor);

impl<R: Read> Read for Cancellable<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.1.check().map_err(std::io::Error::other)?;
        self.0.read(buffer)
    }
}

impl Reader {
    /// One whose reading of recordings ends when this study is cancelled.
    pub fn watched_by(&self, monitor: &Monitor) -> Self {
        Self { monitor: monitor.clone(), ..self.clone() }
    }

    /// A reader for the paths inside the file at `path`.
    pub fn beside(&self, path: &Path) -> Self {
        Self { folder: path.parent().unwrap_or(Path::new("")).to_owned(), ..self.clone() }
    }

    /// A path as a file gives it, with Windows' separators accepted everywhere.
    pub fn path(&self, text: &str) -> PathBuf {
        self.folder.join(text.trim().replace('\\', "/"))
    }

    /// The canonical path of every file that it has opened.
    pub fn opened(&self) -> BTreeSet<PathBuf> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Opens a file of at most `limit` bytes.
    pub fn open(&self, path: &Path, limit: u64) -> Result<File> {
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
            return Err(too_large(path, limit));
        }
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).extend(path.canonicalize());
        Ok(file)
    }

    pub fn bytes(&self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // A pipe has no size to check beforehand.
        self.open(path, limit)?.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
        if bytes.len() as u64 > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
    }

    pub fn mesh(&self, path: &Path) -> Result<Arc<Mesh>> {
        let metadata = path.metadata().map_err(|error| unreadable(path, &error))?;
        let stamp = (path.canonicalize().unwrap_or(path.to_owned()), metadata.len(), metadata.modified().ok());
        let mut meshes = self.meshes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = meshes.iter().find(|(own, _)| *own == stamp) {
            return known.clone();
        }
        let mesh = super::mesh::read(self, path).map(Arc::new);
        meshes.retain(|(own, _)| own.0 != stamp.0);
        meshes.truncate(MESHES_KEPT - 1);
        meshes.push_front((stamp, mesh.clone()));
        mesh
    }

    /// The text of a job, material or model file.
    pub fn source(&self, path: &Path) -> Result<Arc<Source>> {
        let name = path.display().to_string();
        Ok(Source::new(&name, decode(&name, &self.bytes(path, LARGEST_TOML)?)?))
    }
}

fn too_large(path: &Path, limit: u64) -> Error {
    Error::input(format!(
        "{} is larger than the limit of {} MB for this kind of file",
        path.display(),
        limit / MEGABYTE
    ))
    .fix("check that it is the right file, or split it")
}

pub fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    let cause = Error::input(format!("cannot read {}: {error}", path.display()));
    match error.kind() {
        ErrorKind::NotFound => cause.fix("check the path; one inside a file is relative to that file"),
        _ => cause.fix("give the path of a file that you may read"),
    }
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
