//! The built-in font, so that no plot needs one on the system.

use ab_glyph::{Font, FontRef, Glyph, PxScale, ScaleFont, point};
use std::sync::LazyLock;

pub const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

static FONTS: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
    [dejavu::sans::regular(), dejavu::sans::bold()]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the font is built in"))
});

pub fn font(is_bold: bool) -> &'static FontRef<'static> {
    &FONTS[usize::from(is_bold)]
}

/// The glyphs of a text on a baseline from the origin, and their width. `size` is that of an em.
pub fn glyphs(text: &str, size: f64, is_bold: bool) -> (Vec<Glyph>, f64) {
    let font = font(is_bold);
    let scale = PxScale::from(size as f32 * font.height_unscaled() / font.units_per_em().unwrap_or(2048.0));
    let (scaled, mut caret, mut last) = (font.as_scaled(scale), 0.0, None);
    let place = |letter: char| {
        let id = scaled.glyph_id(letter);
        caret += last.replace(id).map_or(0.0, |last| scaled.kern(last, id));
        let glyph = id.with_scale_and_position(scale, point(caret, 0.0));
        caret += scaled.h_advance(id);
        glyph
    };
    (text.chars().map(place).collect(), caret.into())
}

pub fn width(text: &str, size: f64, is_bold: bool) -> f64 {
    glyphs(text, size, is_bold).1
}

/// The text, cut short if it is wider than `room`.
pub fn fitted(text: &str, size: f64, is_bold: bool, room: f64) -> String {
    let (placed, width) = glyphs(text, size, is_bold);
    if width <= room {
        return text.to_owned();
    }
    let fitting = placed.iter().take_while(|glyph| f64::from(glyph.position.x) <= room - size).count();
    text.chars().take(fitting.saturating_sub(1)).chain(['…']).collect()
}

pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}"), size, false) <= room => *line = format!("{line} {word}"),
            _ => lines.push(fitted(word, size, false, room)),
        }
    }
    lines
}
