//! Zip archives, opened only once it is known that they do not unpack to something huge.

use super::reader::MEGABYTE;
use crate::error::{Error, Result};
use std::io::{Cursor, Read};
use zip::ZipArchive;

const LARGEST_UNPACKED: u64 = 128 * MEGABYTE;
const MOST_ENTRIES: usize = 10_000;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn damaged(name: &str, error: impl std::fmt::Display) -> Error {
    Error::input(format!("{name} is damaged or of another kind: {error}")).fix("save or export it again")
}

/// The sizes in an archive's directory can lie, so every entry is unpacked and counted.
pub fn open<'a>(name: &str, bytes: &'a [u8]) -> Result<Archive<'a>> {
    let too_large = || {
        let limit = LARGEST_UNPACKED / MEGABYTE;
        Error::input(format!("{name} unpacks to more than the limit of {limit} MB or {MOST_ENTRIES} parts"))
            .fix("export only the part that is needed; a large table can be saved as CSV")
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
    if archive.len() > MOST_ENTRIES {
        return Err(too_large());
    }
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(name, error))?;
        let size =
            std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(|error| damaged(name, error))?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(archive)
}
