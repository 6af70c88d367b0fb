//! Quality meshes in the forms of a triangulation.

use super::gmsh::{self, Curve};
use super::mesh::{MeshFormat, MeshWriter, Selection, write_selection};
use super::picture;
use crate::delaunay::VertexId;
use crate::io::FileError;
use crate::meshing::Mesh;
use std::io::{BufWriter, Write};
use std::{format, vec, vec::Vec};

fn handles<const N: usize>(numbers: [u32; N]) -> [VertexId; N] {
    numbers.map(|number| VertexId(number + 1))
}

fn curves(mesh: &Mesh) -> Vec<Curve> {
    let sides = |ring: &[u32]| {
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]).collect()
    };
    let ring =
        |(i, ring): (u32, &Vec<u32>)| Curve { name: format!("boundary_{i}"), edges: sides(ring) };
    let line =
        |(i, edges): (u32, &Vec<_>)| Curve { name: format!("line_{i}"), edges: edges.clone() };
    (0..).zip(mesh.boundaries()).map(ring).chain((0..).zip(mesh.lines()).map(line)).collect()
}

/// The faces of the triangulation that are not the mesh's.
fn outside_faces(mesh: &Mesh) -> Vec<[VertexId; 3]> {
    let all = mesh.triangulation();
    let mut is_inside = vec![false; all.face_index_bound()];
    all.inside_faces().into_iter().flatten().for_each(|face| is_inside[face.index()] = true);
    all.faces()
        .filter(|face| !is_inside[face.index()])
        .filter_map(|f| all.face_vertices(f))
        .collect()
}

impl MeshWriter {
    /// Writes a quality mesh. Its boundary and kept lines are the constraints, and an edge of the
    /// boundary has the region on its left.
    ///
    /// [`MeshFormat::Mesh`] always holds a whole triangulation, so there the region's faces are
    /// followed by those outside it. The other forms have only the region's.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_mesh(&self, mesh: &Mesh, mut out: impl Write) -> Result<(), FileError> {
        self.camera.check()?;
        let mut out = BufWriter::new(&mut out as &mut dyn Write);
        self.write_buffered(mesh, &mut out)?;
        Ok(out.flush()?)
    }

    fn write_buffered(&self, mesh: &Mesh, out: &mut dyn Write) -> Result<(), FileError> {
        let format = self.format;
        let outside = match format {
            MeshFormat::Svg | MeshFormat::Png => {
                return picture::mesh::write(mesh, &self.camera, format == MeshFormat::Png, out);
            }
            MeshFormat::Msh => {
                let points = &mut mesh.points().map(|point| point.to_f64());
                return Ok(gmsh::write(points, mesh.faces(), curves(mesh), out)?);
            }
            MeshFormat::Mesh => outside_faces(mesh),
            _ => Vec::new(),
        };
        let fixed = || mesh.sides().chain(mesh.lines().iter().flatten().copied());
        let is_graph = format == MeshFormat::Graph;
        let selection = Selection {
            face_count: mesh.faces().len() + outside.len(),
            faces: &mut mesh.faces().iter().copied().map(handles).chain(outside),
            edge_count: if is_graph { mesh.edges().count() } else { fixed().count() },
            edges: if is_graph {
                &mut mesh.edges().map(handles)
            } else {
                &mut fixed().map(handles)
            },
        };
        write_selection(mesh.triangulation(), selection, format, out)
    }
}
