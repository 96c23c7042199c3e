//! Opens input files, and decodes text however it was saved.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub const MEGABYTE: u64 = 1 << 20;

/// Every file that this process has read, so that no output can replace one.
static INPUTS: Mutex<std::collections::BTreeSet<PathBuf>> = Mutex::new(std::collections::BTreeSet::new());

pub fn was_read(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| INPUTS.lock().is_ok_and(|inputs| inputs.contains(&path)))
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

/// Opens a file of at most `limit` bytes.
pub fn open(path: &Path, limit: u64) -> Result<File> {
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large(path, limit));
    }
    if let (Ok(path), Ok(mut inputs)) = (path.canonicalize(), INPUTS.lock()) {
        inputs.insert(path);
    }
    Ok(file)
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // A pipe has no size to check beforehand.
    open(path, limit)?.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
}

/// The encoding that a file's first bytes show, if it is UTF-16 or has a byte-order mark.
pub fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let sample = &start[..start.len().min(512)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let is_wide = |parity: usize| zeros(parity) * 4 > sample.len() && zeros(1 - parity) * 8 < sample.len();
    match Encoding::for_bom(start) {
        Some((encoding, _)) => Some(encoding),
        None if is_wide(1) => Some(UTF_16LE),
        None if is_wide(0) => Some(UTF_16BE),
        None => None,
    }
}

/// UTF-8 or UTF-16, and otherwise Windows-1252. Digits, `°` and `µ` are the same in every Windows
/// code page, so that guess can garble a name but never a number or a unit.
pub fn decode_bytes(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    // One stray byte does not make a file with other, valid, accents a Windows one.
    let strays = || bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let accents =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii()).count();
    let unmarked = || if std::str::from_utf8(bytes).is_ok() || strays() <= accents() { UTF_8 } else { WINDOWS_1252 };
    marked_encoding(bytes).unwrap_or_else(unmarked).decode(bytes).0
}

/// The text of a file, with `\n` line ends.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let decoded = decode_bytes(bytes);
    let text = decoded.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::input(format!("{name} is not a text file in UTF-8, UTF-16 or a Windows code page"))
            .fix("save it as UTF-8 text"));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    decode(&path.display().to_string(), &read_bytes(path, limit)?)
}

/// The folder that paths inside a file are relative to.
pub fn folder_of(path: &Path) -> PathBuf {
    path.parent().unwrap_or(Path::new("")).to_owned()
}

/// A path as a file gives it, with Windows' separators accepted everywhere.
pub fn path_in(folder: &Path, text: &str) -> PathBuf {
    folder.join(text.trim().replace('\\', "/"))
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
