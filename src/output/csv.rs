//! CSV, written fast enough for a sweep.

use crate::job::space::{Axis, AxisValue};
use crate::units::display::significant;

/// Builds rows in memory, one cell at a time.
#[derive(Default)]
pub struct Csv {
    pub bytes: Vec<u8>,
}

const POWERS: [f64; 23] = {
    let (mut powers, mut index) = ([1.0; 23], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

/// The eight digits of a number under 10⁸, one in each byte, with the first in the lowest. It halves them three times,
/// and divides all the parts at once by multiplying.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

impl Csv {
    pub fn with_header(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut csv = Self::default();
        names.into_iter().for_each(|name| csv.text(name.as_ref()));
        csv.end_row();
        csv
    }

    /// An apostrophe keeps a spreadsheet from running text as a formula.
    pub fn text(&mut self, text: &str) {
        let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        if guard.is_empty() && !text.contains([',', '"', '\n', '\r', ';']) {
            self.bytes.extend_from_slice(text.as_bytes());
        } else {
            self.bytes.extend_from_slice(format!("\"{guard}{}\"", text.replace('"', "\"\"")).as_bytes());
        }
        self.bytes.push(b',');
    }

    /// With at most `digits` significant digits, from 6 to 12. NaN leaves the cell empty.
    #[inline]
    pub fn number(&mut self, value: f64, digits: usize) {
        let size = value.abs();
        if (1e-6..POWERS[digits]).contains(&size) {
            self.decimal(value, digits);
        } else if size == 0.0 {
            self.bytes.push(b'0');
        } else if size.is_finite() {
            self.bytes.extend_from_slice(significant(value, digits as i32).as_bytes());
        }
        self.bytes.push(b',');
    }

    /// Several times faster than the standard library, which finds the shortest exact form.
    #[inline]
    fn decimal(&mut self, value: f64, digits: usize) {
        let size = value.abs();
        // The binary exponent gives the decimal one, or one too few.
        let guess = ((((size * 1e6).to_bits() >> 52) as usize).saturating_sub(1023) * 1233) >> 12;
        let decimals = digits + 5 - (guess + usize::from(POWERS[guess + 1] <= size * 1e6)).min(digits + 5);
        if decimals > 15 {
            return self.bytes.extend_from_slice(format!("{value:.decimals$}").trim_end_matches('0').as_bytes());
        }
        let whole = (size * POWERS[decimals] + 0.5) as i64 as u64;
        let high = if whole < 100_000_000 { 0 } else { eight_digits(whole / 100_000_000) };
        let figures = u128::from(high) | u128::from(eight_digits(whole % 100_000_000)) << 64;
        let (text, point) = (figures | u128::from_le_bytes([b'0'; 16]), 16 - decimals);
        let (first, end) =
            ((figures.trailing_zeros() as usize / 8).min(point - 1), 16 - figures.leading_zeros() as usize / 8);
        // Every copy has one length, and what is too much is written over or cut off.
        let (start, sign) = (self.bytes.len(), usize::from(value < 0.0));
        self.bytes.extend_from_slice(&[b'-'; 40]);
        let (room, dot) = (&mut self.bytes[start..], sign + point - first);
        room[sign..sign + 16].copy_from_slice(&(text >> (8 * first)).to_le_bytes());
        room[dot] = b'.';
        room[dot + 1..dot + 17].copy_from_slice(&text.wrapping_shr(8 * point as u32).to_le_bytes());
        self.bytes.truncate(start + dot + if end > point { 1 + end - point } else { 0 });
    }

    pub fn numbers(&mut self, values: impl IntoIterator<Item = f64>) {
        values.into_iter().for_each(|value| self.number(value, 9));
    }

    /// A number if the axis has one unit, and otherwise text.
    pub fn axis_value(&mut self, axis: &Axis, value: AxisValue) {
        if axis.unit().is_some() { self.number(value.number, 12) } else { self.text(&axis.text(value)) }
    }

    pub fn end_row(&mut self) {
        self.bytes.pop();
        self.bytes.push(b'\n');
    }

    pub fn finish(self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn written(value: f64, digits: usize) -> String {
        let mut csv = Csv::default();
        csv.number(value, digits);
        csv.finish().trim_end_matches(',').to_owned()
    }

    #[test]
    fn numbers_have_no_float_noise() {
        let cases = [
            (0.1 + 0.2, "0.3"),
            (100.0, "100"),
            (-0.000_012_5, "-0.0000125"),
            (999.999_999_999_9, "1000"),
            (f64::NAN, ""),
        ];
        for (value, text) in cases {
            assert_eq!(written(value, 12), text);
        }
    }

    #[test]
    fn numbers_read_back_to_their_digits() {
        let mut random = crate::numeric::stats::seeded(1);
        for _ in 0..20_000 {
            let (value, digits) = (-(10f64.powf(random.random_range(-9.0..14.0))), random.random_range(6..=12));
            let read: f64 = written(value, digits).parse().unwrap();
            assert!((read / value - 1.0).abs() <= 5.01 / POWERS[digits], "{value} {digits}");
        }
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(Csv::with_header(["=1+1", "a,\"b\"", "c"]).finish(), "\"'=1+1\",\"a,\"\"b\"\"\",c\n");
    }
}
