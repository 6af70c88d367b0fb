//! A triangulation as plain arrays.

use super::{Triangulation, VertexId};
use crate::{SpherePoint, Word};
use alloc::{vec, vec::Vec};

/// A triangulation as arrays, in which vertices are numbered from 0 without gaps.
///
/// ```
/// use ratsphere::delaunay::{IndexedMesh, Triangulation, validate_mesh};
///
/// let mut mesh: Triangulation = Triangulation::default();
/// let mut add = |text: &str| mesh.insert(&text.parse()?);
/// let (first, x, y, z) = (add("0 0 -1")?, add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
/// mesh.insert_constraint(y, z)?;
/// mesh.remove(first)?;
///
/// let IndexedMesh { points, vertices, faces, constrained_edges, .. } = mesh.to_indexed();
/// assert_eq!((vertices, &constrained_edges), (vec![x, y, z], &vec![[1, 2]]));
/// assert_eq!(validate_mesh(&points, &faces, &constrained_edges), Ok(()));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndexedMesh<W: Word = i64> {
    /// Where each vertex is.
    pub points: Vec<SpherePoint<3, W>>,
    /// The handle of each vertex.
    pub vertices: Vec<VertexId>,
    /// Corners, counter-clockwise from outside.
    pub faces: Vec<[u32; 3]>,
    /// The ends of the edges that belong to a constraint.
    pub constrained_edges: Vec<[u32; 2]>,
}

impl<W: Word, V> Triangulation<W, V> {
    /// A copy as [plain arrays](IndexedMesh), for a renderer or a file.
    pub fn to_indexed(&self) -> IndexedMesh<W> {
        let vertices: Vec<VertexId> = self.vertices().collect();
        let mut numbers = vec![0; self.vertex_index_bound()];
        vertices.iter().zip(0..).for_each(|(vertex, number)| numbers[vertex.index()] = number);
        let number = |vertex: VertexId| numbers[vertex.index()];
        let faces = self.faces().filter_map(|face| self.face_vertices(face));
        IndexedMesh {
            points: vertices.iter().filter_map(|&vertex| self.point(vertex)).collect(),
            faces: faces.map(|corners| corners.map(number)).collect(),
            constrained_edges: self
                .constrained_edges()
                .map(|edge| edge.ends().map(number))
                .collect(),
            vertices,
        }
    }
}
