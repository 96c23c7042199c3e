//! Wavefront OBJ: its vertices and faces, and nothing else.

use super::{EXPORT_AGAIN, add_face, check_count, corner_in, is, lines, number};
use crate::error::{Error, Result};
use crate::mesh_recognition::Triangle;
use crate::numeric::vector::Vector;

/// An index counts from 1, or back from the latest vertex. A texture's and a normal's may follow it.
fn indexed(word: &[u8], vertices: &[Vector<f64>]) -> Result<Vector<f64>> {
    let index = number(word.split(|byte| *byte == b'/').next())?;
    let place = if index < 0.0 { vertices.len() as f64 + index } else { index - 1.0 };
    let found = vertices.get(place as usize).filter(|_| place >= 0.0 && place.fract() == 0.0);
    found.copied().ok_or_else(|| {
        Error::input(format!("a face names vertex {index}, and {} come before it", vertices.len())).fix(EXPORT_AGAIN)
    })
}

pub fn read(text: &[u8]) -> Result<Vec<Triangle>> {
    let (mut triangles, mut vertices, mut corners, mut goes_on) = (Vec::new(), Vec::new(), Vec::new(), false);
    for (line, words) in lines(text) {
        let (mut words, here) =
            (words.take_while(|word| word[0] != b'#').peekable(), |error: Error| error.within(format!("line {line}")));
        if words.next_if(|word| is(word, "v")).is_some() {
            vertices.push(corner_in(words).map_err(here)?);
            check_count(vertices.len())?;
        } else if std::mem::take(&mut goes_on) || words.next_if(|word| is(word, "f")).is_some() {
            for word in words {
                goes_on = word == b"\\";
                corners.extend((!goes_on).then(|| indexed(word, &vertices)).transpose().map_err(here)?);
                check_count(corners.len())?;
            }
            if !goes_on {
                add_face(&mut triangles, &corners).map_err(here)?;
                corners.clear();
            }
        }
    }
    // The format has no count and no end mark. A closed surface has twice as many triangles as vertices.
    if !triangles.is_empty() && 4 * triangles.len() < vertices.len() {
        return Err(Error::input(format!(
            "it is truncated: {} vertices have only {} triangles",
            vertices.len(),
            triangles.len()
        ))
        .fix(EXPORT_AGAIN));
    }
    Ok(triangles)
}
