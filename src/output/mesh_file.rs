//! A surface as binary STL, OBJ or binary PLY, in mm.

use crate::error::{Error, Result};
use crate::geometry::solid::Surface;
use crate::job::mesh::STATED_MILLIMETRES;
use crate::names::named_enum;
use crate::numeric::vector::Vector;
use std::path::Path;

named_enum! {
    /// The format of a solid's file.
    #[non_exhaustive]
    pub enum MeshFormat {
        /// Binary STL
        Stl = "stl",
        /// Wavefront OBJ
        Obj = "obj",
        /// Binary PLY
        Ply = "ply",
    }
}

impl MeshFormat {
    /// The one that a file's name ends in.
    pub(crate) fn of_path(path: &Path) -> Result<Self> {
        path.extension().unwrap_or_default().to_string_lossy().parse().map_err(|_| {
            Error::input(format!("{} does not end in .stl, .obj or .ply", path.display()))
                .fix("the ending chooses the format; a solid of triangles cannot be saved as STEP")
        })
    }
}

fn single(at: Vector<f64>) -> [f32; 3] {
    [at.x as f32, at.y as f32, at.z as f32]
}

fn pack(at: Vector<f64>, bytes: &mut Vec<u8>) {
    single(at).iter().for_each(|part| bytes.extend_from_slice(&part.to_le_bytes()));
}

pub fn bytes(surface: &Surface, format: MeshFormat) -> Vec<u8> {
    let (note, Surface { vertices, triangles }) = (format!("drillforce {STATED_MILLIMETRES}"), surface);
    match format {
        MeshFormat::Stl => {
            let mut bytes = format!("{note:80}").into_bytes();
            bytes.extend_from_slice(&(triangles.len() as u32).to_le_bytes());
            for [a, b, c] in surface.corners() {
                for at in [(b - a).cross(c - a).unit(), a, b, c] {
                    pack(at, &mut bytes);
                }
                bytes.extend_from_slice(&[0; 2]);
            }
            bytes
        }
        MeshFormat::Obj => {
            let vertices = vertices.iter().copied().map(single).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
            let faces = triangles.iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
            [format!("# {note}\n")].into_iter().chain(vertices).chain(faces).collect::<String>().into()
        }
        MeshFormat::Ply => {
            let header = format!(
                "ply\nformat binary_little_endian 1.0\ncomment {note}\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
                 element face {}\nproperty list uchar int vertex_indices\nend_header\n",
                vertices.len(),
                triangles.len()
            );
            let mut bytes = header.into_bytes();
            vertices.iter().for_each(|at| pack(*at, &mut bytes));
            for triangle in triangles {
                bytes.push(3);
                triangle.iter().for_each(|vertex| bytes.extend_from_slice(&(*vertex as u32).to_le_bytes()));
            }
            bytes
        }
    }
}
