//! The diagram, and its corners.

use super::circumcircle::{CENTRE_ERROR, circumcircle, exact_normal};
use super::{Cell, far_side};
use crate::delaunay::Builder;
use crate::delaunay::bulk::threads::split_among;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::topology::NONE;
use crate::geometry::doubles::{Doubles, largest_size, minus};
use crate::{Error, Precision, SpherePoint, Word};
use alloc::{vec, vec::Vec};
use core::{borrow::Borrow, fmt};
use num_bigint::BigInt;

/// The Voronoi diagram of sites of word `W`.
///
/// Equal sites share a [`Cell`]. Cells and corners are numbered from 0, in an order that depends on
/// the sites alone. Where more than three sites lie on an empty circle, their cells have one corner
/// in common. With one or two cells there are no corners.
#[derive(Clone)]
pub struct Voronoi<W = i64> {
    /// The sites' convex hull in space. Cell i is that of vertex i + 1.
    pub(super) mesh: Mesh<W>,
    pub(super) vertex_of: Vec<u32>,
    pub(super) corners: Vec<Doubles>,
    /// Both are empty while each face is the corner of its own number.
    corner_of_face: Vec<u32>,
    face_of_corner: Vec<u32>,
    pub(super) threads: usize,
}

/// All cells as flat arrays. Cell i has the entries from `offsets[i]` up to `offsets[i + 1]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellArrays {
    /// One more than there are cells.
    pub offsets: Vec<u32>,
    /// The numbers of corners or of cells.
    pub entries: Vec<u32>,
}

impl<W: Word> fmt::Debug for Voronoi<W> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Voronoi");
        fields
            .field("cells", &self.cells().len())
            .field("corners", &self.corners.len())
            .finish_non_exhaustive()
    }
}

impl<W: Word> Voronoi<W> {
    /// The diagram of some sites. It works on up to `threads` threads where `std` has any, with the
    /// same result.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`] beyond [`MAX_VERTICES`](crate::delaunay::MAX_VERTICES) sites.
    pub fn new(
        sites: impl IntoIterator<Item = impl Borrow<SpherePoint<3, W>>>,
        threads: usize,
    ) -> Result<Self, Error> {
        let mut builder = Builder::new(Precision::MIN)?;
        builder.plan.threads = threads;
        sites.into_iter().try_for_each(|site| builder.add_point(site.borrow()).map(drop))?;
        let (arrangement, vertex_of) = builder.build_arrangement(&mut |_| Ok(()))?;
        let mut mesh = arrangement.mesh;
        far_side::close(&mut mesh);
        let mut corners = vec![[0.0; 3]; mesh.topology.half_edges.len() / 3];
        split_among(threads, 0, &mut corners, &|first, corners| {
            for (corner, face) in corners.iter_mut().zip((3 * first as u32..).step_by(3)) {
                if mesh.topology.is_real(face) {
                    *corner = circumcircle(&mesh.sites, mesh.topology.corners(face)).centre;
                }
            }
        });
        let (corner_of_face, face_of_corner) = Default::default();
        let mut diagram =
            Self { mesh, vertex_of, corners, corner_of_face, face_of_corner, threads };
        diagram.merge_corners();
        Ok(diagram)
    }

    /// Whether the faces on both sides of a half-edge have the same circle.
    #[inline]
    fn is_cocircular(&self, edge: u32) -> bool {
        let (topology, twin) = (&self.mesh.topology, self.mesh.topology.twin(edge));
        let apart =
            largest_size(minus(self.corners[edge as usize / 3], self.corners[twin as usize / 3]));
        // The far apex is not inside the circle, so it is on it unless it is inside the reversed one.
        apart <= 2.0 * CENTRE_ERROR && {
            let [a, b, c] = topology.corners(edge);
            !self.mesh.sites.in_circle([b, a, c, topology.apex(twin)])
        }
    }

    /// Numbers the groups of faces with one circle, which leaves out the free faces too.
    fn merge_corners(&mut self) {
        let (topology, count) = (&self.mesh.topology, self.corners.len() as u32);
        if topology.live_count() == 3 * count as usize
            && !(0..3 * count).any(|edge| self.is_cocircular(edge))
        {
            return;
        }
        let (mut corner_of_face, mut faces, mut waiting) =
            (vec![NONE; count as usize], Vec::new(), Vec::new());
        for first in self.mesh.faces() {
            if corner_of_face[first as usize / 3] != NONE {
                continue;
            }
            corner_of_face[first as usize / 3] = faces.len() as u32;
            waiting.push(first / 3);
            while let Some(face) = waiting.pop() {
                for edge in 3 * face..3 * face + 3 {
                    let across = topology.twin(edge) / 3;
                    if corner_of_face[across as usize] == NONE && self.is_cocircular(edge) {
                        corner_of_face[across as usize] = faces.len() as u32;
                        waiting.push(across);
                    }
                }
            }
            faces.push(first / 3);
        }
        faces
            .iter()
            .enumerate()
            .for_each(|(corner, &face)| self.corners[corner] = self.corners[face as usize]);
        self.corners.truncate(faces.len());
        (self.corner_of_face, self.face_of_corner) = (corner_of_face, faces);
    }

    /// The corner of a half-edge's face.
    #[inline(always)]
    pub(super) fn corner_of(&self, edge: u32) -> u32 {
        self.corner_of_face.get(edge as usize / 3).copied().unwrap_or(edge / 3)
    }

    /// All cells, by rising number.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_, W>> + Clone {
        (1..self.mesh.sites.slots.len() as u32).map(|vertex| Cell { diagram: self, vertex })
    }

    /// The cell of this number.
    pub fn cell(&self, index: usize) -> Option<Cell<'_, W>> {
        (index < self.cells().len()).then(|| Cell { diagram: self, vertex: index as u32 + 1 })
    }

    /// The cell of the site that was given at this position.
    pub fn cell_of(&self, input: usize) -> Option<Cell<'_, W>> {
        self.vertex_of.get(input).map(|&vertex| Cell { diagram: self, vertex })
    }

    /// The corners as unit vectors. Each coordinate is within 2^-45 of the true one.
    pub fn corners(&self) -> &[[f64; 3]] {
        &self.corners
    }

    /// The exact direction of a corner, in lowest terms. It can be snapped at any precision.
    ///
    /// ```
    /// use ratsphere::{SpherePoint, voronoi::Voronoi};
    ///
    /// let sites: [SpherePoint; 3] = ["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?];
    /// let diagram = Voronoi::new(sites, 1)?;
    /// let near = diagram.corners().iter().position(|corner| corner[0] > 0.0).unwrap();
    /// assert_eq!(diagram.exact_corner(near), Some([1.into(), 1.into(), 1.into()]));
    /// assert_eq!(diagram.corner_arrays().offsets, diagram.neighbour_arrays().offsets);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn exact_corner(&self, corner: usize) -> Option<[BigInt; 3]> {
        use crate::word::Integer;
        self.corners.get(corner)?;
        let face = self.face_of_corner.get(corner).copied().unwrap_or(corner as u32);
        let normal =
            exact_normal::<W, BigInt>(&self.mesh.sites, self.mesh.topology.corners(3 * face)).0;
        let divisor = normal[0].common_divisor(&normal[1]).common_divisor(&normal[2]);
        Some(normal.map(|entry| entry / &divisor))
    }

    fn arrays<'a, I: Iterator<Item = usize>>(
        &'a self,
        entries_of: impl Fn(Cell<'a, W>) -> I,
    ) -> CellArrays {
        let mut offsets = Vec::with_capacity(self.cells().len() + 1);
        let mut entries = Vec::with_capacity(self.mesh.topology.live_count());
        offsets.push(0);
        for cell in self.cells() {
            entries_of(cell).for_each(|entry| entries.push(entry as u32));
            offsets.push(entries.len() as u32);
        }
        CellArrays { offsets, entries }
    }

    /// Each cell's [corners](Cell::corners).
    pub fn corner_arrays(&self) -> CellArrays {
        self.arrays(Cell::corners)
    }

    /// Each cell's [neighbours](Cell::neighbours).
    pub fn neighbour_arrays(&self) -> CellArrays {
        self.arrays(Cell::neighbours)
    }
}
