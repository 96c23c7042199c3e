//! STL, binary and ASCII. The normals are not read, since many writers leave them at 0.

use super::{EXPORT_AGAIN, add_face, check_count, corner, corner_in, is, lines};
use crate::error::{Error, Result};
use crate::mesh_recognition::Triangle;

const HEADER: usize = 84;
const RECORD: usize = 50;

fn declared(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// The length tells, since many binary files begin with `solid` as an ASCII one does.
pub fn is_whole_binary(bytes: &[u8]) -> bool {
    declared(bytes).is_some_and(|count| count.checked_mul(RECORD) == Some(bytes.len() - HEADER))
}

pub fn binary(bytes: &[u8]) -> Result<Vec<Triangle>> {
    let count = declared(bytes)
        .ok_or_else(|| Error::input("it is truncated: it ends within the header of a binary STL").fix(EXPORT_AGAIN))?;
    let (records, rest) = bytes[HEADER..].as_chunks::<RECORD>();
    if records.len() != count {
        let why = if records.len() < count && !rest.is_empty() {
            "it is truncated, or is no STL"
        } else if records.len() < count {
            "it is truncated, or its triangle count is false"
        } else {
            "its triangle count is false"
        };
        return Err(Error::input(format!(
            "{why}: the header declares {count} triangles, and the file holds {}",
            records.len()
        ))
        .fix(EXPORT_AGAIN));
    }
    check_count(count)?;
    let triangle = |record: &[u8; RECORD]| {
        let numbers = record.as_chunks::<4>().0;
        let [a, b, c] =
            [3, 6, 9].map(|first| corner([0, 1, 2].map(|axis| f32::from_le_bytes(numbers[first + axis]).into())));
        Ok([a?, b?, c?])
    };
    let mut triangles = Vec::with_capacity(count);
    for (index, record) in records.iter().enumerate() {
        triangles.push(triangle(record).map_err(|error: Error| error.within(format!("triangle {}", index + 1)))?);
    }
    Ok(triangles)
}

pub fn ascii(text: &[u8]) -> Result<Vec<Triangle>> {
    let (mut triangles, mut corners, mut last_open) = (Vec::new(), Vec::new(), None);
    for (line, mut words) in lines(text) {
        let (Some(word), here) = (words.next(), |error: Error| error.within(format!("line {line}"))) else { continue };
        if is(word, "vertex") {
            corners.push(corner_in(words).map_err(here)?);
            check_count(corners.len())?;
            last_open = Some(line);
        } else if is(word, "endloop") || (is(word, "endfacet") && !corners.is_empty()) {
            add_face(&mut triangles, &corners).map_err(here)?;
            corners.clear();
        } else if is(word, "endsolid") || (is(word, "end") && words.next().is_some_and(|word| is(word, "solid"))) {
            last_open = last_open.filter(|_| !corners.is_empty());
        }
    }
    match last_open {
        Some(line) => {
            Err(Error::input(format!("it is truncated: no `endsolid` follows the vertex on line {line}"))
                .fix(EXPORT_AGAIN))
        }
        None => Ok(triangles),
    }
}
