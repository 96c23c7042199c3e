//! PLY, as text or in either byte order.

use super::{EXPORT_AGAIN, add_face, check_count, corner, is, number, words};
use crate::error::{Error, Result, excerpt};
use crate::mesh_recognition::Triangle;

/// Each type's two names, its bytes, and whether it is signed or a float.
const TYPES: [([&str; 2], usize, char); 8] = [
    (["char", "int8"], 1, 'i'),
    (["uchar", "uint8"], 1, 'u'),
    (["short", "int16"], 2, 'i'),
    (["ushort", "uint16"], 2, 'u'),
    (["int", "int32"], 4, 'i'),
    (["uint", "uint32"], 4, 'u'),
    (["float", "float32"], 4, 'f'),
    (["double", "float64"], 8, 'f'),
];

type Type = (usize, char);

struct Property<'a> {
    name: &'a [u8],
    /// Of a list's length.
    counted_by: Option<Type>,
    kind: Type,
}

struct Element<'a> {
    name: &'a [u8],
    count: usize,
    properties: Vec<Property<'a>>,
}

/// What follows the header.
struct Values<'a> {
    rest: &'a [u8],
    /// `None` for text.
    is_big_endian: Option<bool>,
}

pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.get(..3).is_some_and(|start| is(start, "ply"))
        && memchr::memmem::find(&bytes[..bytes.len().min(4096)], b"binary_").is_some()
}

fn kind(word: &[u8]) -> Result<Type> {
    let known = TYPES.iter().find(|(names, ..)| names.iter().any(|name| is(word, name)));
    known.map(|(_, size, letter)| (*size, *letter)).ok_or_else(|| {
        Error::input(format!("`{}` is no type of PLY", excerpt(&String::from_utf8_lossy(word)))).fix(EXPORT_AGAIN)
    })
}

fn header(bytes: &[u8]) -> Result<(Vec<Element<'_>>, Values<'_>)> {
    let (mut elements, mut values) = (Vec::<Element>::new(), Values { rest: bytes, is_big_endian: None });
    let end = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
    for line in bytes.split_inclusive(|byte| *byte == end).take(10_000) {
        values.rest = &values.rest[line.len()..];
        match (Vec::from_iter(words(line).take(6)).as_slice(), elements.last_mut()) {
            ([word], _) if is(word, "end_header") => return Ok((elements, values)),
            ([word, format, ..], _) if is(word, "format") => {
                values.is_big_endian = (!is(format, "ascii")).then(|| is(format, "binary_big_endian"))
            }
            ([word, name, count], _) if is(word, "element") => {
                elements.push(Element { name, count: number(Some(count))? as usize, properties: Vec::new() })
            }
            ([word, own, name], Some(element)) if is(word, "property") => {
                element.properties.push(Property { name, counted_by: None, kind: kind(own)? })
            }
            ([word, _, length, own, name], Some(element)) if is(word, "property") => {
                element.properties.push(Property { name, counted_by: Some(kind(length)?), kind: kind(own)? })
            }
            ([word, ..], _) if word.starts_with(b"element") || word.starts_with(b"property") => {
                let line = String::from_utf8_lossy(line.trim_ascii());
                return Err(
                    Error::input(format!("the header's line `{}` is not valid PLY", excerpt(&line))).fix(EXPORT_AGAIN)
                );
            }
            _ => {}
        }
    }
    Err(Error::input("it is truncated: its PLY header has no `end_header`").fix(EXPORT_AGAIN))
}

impl Values<'_> {
    fn next(&mut self, (size, letter): Type) -> Result<f64> {
        let ended =
            || Error::input("the file ends here: it is truncated, or its header's count is false").fix(EXPORT_AGAIN);
        let Some(is_big_endian) = self.is_big_endian else {
            let text = self.rest.trim_ascii_start();
            let word = words(text).next().ok_or_else(ended)?;
            self.rest = &text[word.len()..];
            return number(Some(word));
        };
        let (own, rest) = self.rest.split_at_checked(size).ok_or_else(ended)?;
        let join = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let (bits, spare) =
            (if is_big_endian { own.iter().fold(0, join) } else { own.iter().rev().fold(0, join) }, 64 - 8 * size);
        self.rest = rest;
        Ok(match (letter, size) {
            ('f', 4) => f32::from_bits(bits as u32).into(),
            ('f', _) => f64::from_bits(bits),
            ('i', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        })
    }
}

pub fn read(bytes: &[u8]) -> Result<Vec<Triangle>> {
    let ((elements, mut values), mut vertices, mut triangles, mut corners) =
        (header(bytes)?, Vec::new(), Vec::new(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let (is_vertex, is_face) = (is(element.name, "vertex"), is(element.name, "face"));
        let mut read_one = || {
            let mut place = [f64::NAN; 3];
            for property in &element.properties {
                let count = property.counted_by.map_or(Ok(1.0), |kind| values.next(kind))? as usize;
                let is_corners = is_face && property.name.get(..10).is_some_and(|start| is(start, "vertex_ind"));
                corners.clear();
                for _ in 0..count {
                    let value = values.next(property.kind)?;
                    ["x", "y", "z"]
                        .iter()
                        .zip(&mut place)
                        .filter(|(axis, _)| is(property.name, axis))
                        .for_each(|(_, part)| *part = value);
                    if is_corners {
                        let unknown = || {
                            Error::input(format!("it names vertex {value}, and there are {}", vertices.len()))
                                .fix(EXPORT_AGAIN)
                        };
                        corners.push(*vertices.get(value as usize).filter(|_| value >= 0.0).ok_or_else(unknown)?);
                        check_count(corners.len())?;
                    }
                }
                is_corners.then(|| add_face(&mut triangles, &corners)).transpose()?;
            }
            vertices.extend(is_vertex.then(|| corner(place)).transpose()?);
            check_count(vertices.len())
        };
        let name = excerpt(&String::from_utf8_lossy(element.name));
        (1..=element.count).try_for_each(|index| {
            read_one().map_err(|error| error.within(format!("{name} {index} of {}", element.count)))
        })?;
    }
    if values.rest.iter().filter(|byte| **byte > b' ').count() > 2 {
        return Err(Error::input("its header's count is false: more data follows the last face").fix(EXPORT_AGAIN));
    }
    Ok(triangles)
}
