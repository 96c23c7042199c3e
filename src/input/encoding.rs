//! Decodes text however it was saved.

use super::binary;
use crate::error::{Error, Result};
use crate::table::vocabulary;
use crate::units::Unit;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, MACINTOSH, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};
use std::borrow::Cow;

/// A code page is judged on this many bytes of the lines that are not plain ASCII.
const SAMPLE: usize = 4096;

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

/// UTF-8, with each stray byte read as Windows-1252, as when two files were pasted together.
pub fn mended(bytes: &[u8]) -> Cow<'_, str> {
    let mend = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    std::str::from_utf8(bytes).map_or_else(|_| bytes.utf8_chunks().map(mend).collect(), Cow::Borrowed)
}

/// How many units and names of columns a text has that only the right code page would give.
fn known_words(text: &str) -> usize {
    let is_known = |word: &&str| !word.is_ascii() && (Unit::named(word).is_some() || vocabulary::is_known(word));
    let words = text.split(|letter: char| letter.is_ascii_control() || "()[]（）,;|=\"".contains(letter));
    words
        .map(|word| word.trim_start_matches(|letter: char| letter.is_ascii_digit() || ". ".contains(letter)))
        .filter(is_known)
        .count()
}

/// The code page of bytes that are not UTF-8; `None` if they are UTF-8 but for some strays.
///
/// A header has too few letters for statistics, so the words that a code page makes of it count first.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
    let strays = sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let accents = sample.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    let guess = (strays > accents.count()).then(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, false);
        detector.guess(None, Utf8Detection::Deny)
    });
    let others = [WINDOWS_1252, GBK, SHIFT_JIS, WINDOWS_1251, MACINTOSH, BIG5, EUC_JP, EUC_KR, IBM866].map(Some);
    let score = |page: &Option<&'static Encoding>| {
        known_words(&page.map_or_else(|| mended(&sample), |page| page.decode_without_bom_handling(&sample).0))
    };
    // Of equal scores the last wins, so the likeliest come last.
    [guess].into_iter().chain(others).rev().max_by_key(score).flatten()
}

/// UTF-8, UTF-16 or a code page. Digits are the same in all of them, and a garbled unit is an unknown one.
pub fn decode_bytes(bytes: &[u8]) -> Cow<'_, str> {
    let unmarked = || std::str::from_utf8(bytes).err().and_then(|_| code_page(bytes));
    match marked_encoding(bytes) {
        Some(encoding) if encoding == encoding_rs::UTF_8 => mended(&bytes[3..]),
        marked => marked.or_else(unmarked).map_or_else(|| mended(bytes), |encoding| encoding.decode(bytes).0),
    }
}

/// The text of a file, with `\n` line ends.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    binary::refuse_known(name, bytes)?;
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
