//! Decodes text however it was saved.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
