//! Writes flat, uncompressed Parquet: nullable columns of numbers or text, one page each in every row group.
//!
//! The `parquet` crate would take a sixth of the build for this.
//! The tests read these files with it. Field numbers are those of the format's `parquet.thrift`.

mod thrift;

use std::collections::HashMap;
use thrift::{Struct, varint};

pub const MAGIC: &[u8] = b"PAR1";
const PLAIN: usize = 0;
const RUN_LENGTH: usize = 3;
const DICTIONARY: usize = 8;

/// The discriminants are the format's.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Int64 = 2,
    Float = 4,
    Double = 5,
    Text = 6,
}

/// The cells of one column of a row group.
pub struct Cells {
    name: String,
    kind: Kind,
    /// Each a value, 1 for a filled cell and 0 for an empty one, and how often it repeats.
    filled: Vec<(u32, u64)>,
    /// The numbers, or the different texts.
    values: Vec<u8>,
    extent: [f64; 2],
    /// For text: each one's place in `values`, and the runs of places.
    places: HashMap<String, u32>,
    runs: Vec<(u32, u64)>,
}

fn repeat(runs: &mut Vec<(u32, u64)>, value: u32) {
    match runs.last_mut() {
        Some((last, count)) if *last == value => *count += 1,
        _ => runs.push((value, 1)),
    }
}

fn run_lengths(runs: &[(u32, u64)], width: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (value, count) in runs {
        varint(&mut bytes, count << 1);
        bytes.extend_from_slice(&value.to_le_bytes()[..width]);
    }
    bytes
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_le_bytes(), bytes].concat()
}

impl Kind {
    #[inline]
    fn encode(self, value: f64, bytes: &mut Vec<u8>) {
        match self {
            Self::Int64 => bytes.extend_from_slice(&(value as i64).to_le_bytes()),
            Self::Float => bytes.extend_from_slice(&(value as f32).to_le_bytes()),
            _ => bytes.extend_from_slice(&value.to_le_bytes()),
        }
    }
}

impl Cells {
    pub fn new(name: String, kind: Kind) -> Self {
        let extent = [f64::INFINITY, f64::NEG_INFINITY];
        Self { name, kind, filled: Vec::new(), values: Vec::new(), extent, places: HashMap::new(), runs: Vec::new() }
    }

    /// NaN leaves the cell empty.
    #[inline]
    pub fn number(&mut self, value: f64) {
        repeat(&mut self.filled, u32::from(!value.is_nan()));
        if !value.is_nan() {
            self.kind.encode(value, &mut self.values);
            self.extent = [self.extent[0].min(value), self.extent[1].max(value)];
        }
    }

    pub fn text(&mut self, text: &str) {
        repeat(&mut self.filled, u32::from(!text.is_empty()));
        if !text.is_empty() {
            if !self.places.contains_key(text) {
                self.places.insert(text.to_owned(), self.places.len() as u32);
                self.values.extend(with_length(text.as_bytes()));
            }
            repeat(&mut self.runs, self.places[text]);
        }
    }

    fn count(&self, is_counted: fn(u32) -> bool) -> u64 {
        self.filled.iter().filter(|(filled, _)| is_counted(*filled)).map(|(_, count)| count).sum()
    }

    /// Appends its pages to `bytes`, which go at `offset` of the file, and gives its entry in the footer.
    fn write(&self, offset: u64, bytes: &mut Vec<u8>) -> Vec<u8> {
        let page = |kind: usize, size: usize| Struct::default().i32(1, kind).i32(2, size).i32(3, size);
        let (start, rows, has_words) = (offset + bytes.len() as u64, self.count(|_| true), !self.places.is_empty());
        let indices;
        let (encoding, values) = if has_words {
            bytes.extend(
                page(2, self.values.len())
                    .nested(7, Struct::default().i32(1, self.places.len()).i32(2, PLAIN))
                    .finish(),
            );
            bytes.extend_from_slice(&self.values);
            let width = (self.places.len().ilog2() / 8 + 1) as usize;
            indices = [vec![8 * width as u8], run_lengths(&self.runs, width)].concat();
            (DICTIONARY, &indices)
        } else {
            (PLAIN, &self.values)
        };
        let (data_start, levels) = (offset + bytes.len() as u64, with_length(&run_lengths(&self.filled, 1)));
        let header = Struct::default().i32(1, rows as usize).i32(2, encoding).i32(3, RUN_LENGTH).i32(4, RUN_LENGTH);
        bytes.extend(page(0, levels.len() + values.len()).nested(5, header).finish());
        bytes.extend_from_slice(&levels);
        bytes.extend_from_slice(values);

        let size = offset + bytes.len() as u64 - start;
        let encodings = &[PLAIN, RUN_LENGTH, DICTIONARY][..2 + usize::from(has_words)];
        let mut about = Struct::default().i32(1, self.kind as usize).i32s(2, encodings).one_text(3, &self.name);
        about = about.i32(4, 0).i64(5, rows).i64(6, size).i64(7, size).i64(9, data_start);
        if has_words {
            about = about.i64(11, start);
        }
        Struct::default().i64(2, 0).nested(3, about.nested(12, self.statistics())).finish()
    }

    /// They let a reader skip row groups.
    fn statistics(&self) -> Struct {
        let statistics = Struct::default().i64(3, self.count(|filled| filled == 0));
        let [least, greatest] = self.extent.map(|end| {
            let mut bytes = Vec::new();
            self.kind.encode(end, &mut bytes);
            bytes
        });
        if self.extent[0] <= self.extent[1] { statistics.binary(5, &greatest).binary(6, &least) } else { statistics }
    }
}

/// The bytes of a row group that starts at `offset` of the file, and its entry in the footer.
pub fn row_group(columns: &[Cells], offset: u64) -> (Vec<u8>, Vec<u8>) {
    let mut bytes = Vec::with_capacity(columns.iter().map(|cells| cells.values.len() + 200).sum());
    let entries: Vec<u8> = columns.iter().flat_map(|cells| cells.write(offset, &mut bytes)).collect();
    let rows = columns.first().map_or(0, |cells| cells.count(|_| true));
    let entry = Struct::default().structs(1, columns.len(), &entries).i64(2, bytes.len() as u64).i64(3, rows).finish();
    (bytes, entry)
}

/// The end of the file. `entries` holds those of `groups` row groups, end to end.
pub fn footer(columns: &[Cells], rows: u64, groups: usize, entries: &[u8]) -> Vec<u8> {
    const OPTIONAL: usize = 1;
    const UTF8: usize = 0;
    let first_case = || Struct::default().nested(1, Struct::default());
    let mut schema = Struct::default().binary(4, b"sweep").i32(5, columns.len()).finish();
    for cells in columns {
        let element = Struct::default().i32(1, cells.kind as usize).i32(3, OPTIONAL).binary(4, cells.name.as_bytes());
        schema.extend(
            if cells.kind == Kind::Text { element.i32(6, UTF8).nested(10, first_case()) } else { element }.finish(),
        );
    }
    let footer = (Struct::default().i32(1, 1).structs(2, columns.len() + 1, &schema).i64(3, rows))
        .structs(4, groups, entries)
        .binary(6, concat!("drillforce version ", env!("CARGO_PKG_VERSION")).as_bytes())
        .structs(7, columns.len(), &first_case().finish().repeat(columns.len()))
        .finish();
    [&footer[..], &(footer.len() as u32).to_le_bytes(), MAGIC].concat()
}
