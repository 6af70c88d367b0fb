//! The diagram, and its corners.

use super::circumcircle::{CENTRE_ERROR, circumcircle, exact_normal};
use super::{Cell, far_side};
use crate::delaunay::Builder;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::topology::{NONE, Topology};
use crate::geometry::doubles::{Doubles, largest_size, minus};
use crate::lists::span;
use crate::threads::split_among;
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
    /// The corners of each cell.
    pub(super) arrays: CellArrays,
    pub(super) areas: Vec<f64>,
    pub(super) threads: usize,
}

/// All cells as flat arrays. Cell i has the entries from `offsets[i]` up to `offsets[i + 1]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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
        let (corner_of_face, face_of_corner, arrays, areas) = Default::default();
        let mut diagram = Self {
            mesh,
            vertex_of,
            corners,
            corner_of_face,
            face_of_corner,
            arrays,
            areas,
            threads,
        };
        let topology = &diagram.mesh.topology;
        if topology.live_count() < topology.half_edges.len() || !diagram.list_cells() {
            diagram.merge_corners();
            diagram.list_cells();
        }
        Ok(diagram)
    }

    /// Lists the corners and the area of each cell, in one pass over the faces about it. Before
    /// corners are merged, it returns `false` as soon as two should be.
    ///
    /// The offsets take the place of the vertices' first half-edges, which the corners then tell.
    fn list_cells(&mut self) -> bool {
        const BLOCK: usize = 32;
        let (count, is_merged) = (self.cells().len(), !self.corner_of_face.is_empty());
        let kept =
            if is_merged || count < 3 { self.mesh.topology.leaving.clone() } else { Vec::new() };
        let mut entries = Vec::with_capacity(self.mesh.topology.live_count());
        let (mut areas, mut rings, mut ends) = (Vec::with_capacity(count), Vec::new(), [0; BLOCK]);
        for first in (1..=count).step_by(BLOCK) {
            let (topology, start) = (&self.mesh.topology, entries.len());
            let cells = (first..=count)
                .take(BLOCK)
                .map(|vertex| Cell { diagram: self, vertex: vertex as u32 });
            // Short loops with nothing else to do let the cache misses overlap.
            topology.warm_up::<BLOCK>(core::array::from_fn(|i| (first + i).min(count) as u32));
            for (cell, end) in cells.clone().zip(&mut ends) {
                if is_merged {
                    entries.extend(cell.spokes().map(|spoke| self.corner_of(topology.twin(spoke))));
                } else {
                    let spokes = topology.spokes(cell.vertex);
                    spokes.for_each(|spoke| entries.push(topology.twin(spoke) / 3));
                }
                *end = (entries.len() - start) as u32;
            }
            rings.clear();
            rings.extend(entries[start..].iter().map(|&corner| self.corners[corner as usize]));
            for (index, cell) in cells.enumerate() {
                let (area, shortest) = cell.measure(&rings[span(&ends, index)]);
                let may_merge = !is_merged && shortest <= 4.0 * CENTRE_ERROR;
                if may_merge && cell.spokes().any(|spoke| self.is_cocircular(spoke)) {
                    let Topology { half_edges, leaving, .. } = &mut self.mesh.topology;
                    half_edges
                        .iter()
                        .zip(0..)
                        .for_each(|(edge, number)| leaving[edge.origin as usize] = number);
                    return false;
                }
                areas.push(area.unwrap_or_else(|| cell.area_from_sites()));
            }
            let offsets = self.mesh.topology.leaving[first..].iter_mut().zip(ends);
            offsets.for_each(|(offset, end)| *offset = start as u32 + end);
        }
        let mut offsets = core::mem::replace(&mut self.mesh.topology.leaving, kept);
        offsets[0] = 0;
        (self.arrays, self.areas) = (CellArrays { offsets, entries }, areas);
        true
    }

    /// The half-edge from a vertex that has its cell's first corner on its right.
    #[inline]
    pub(super) fn first_spoke(&self, vertex: u32) -> u32 {
        let topology = &self.mesh.topology;
        topology.leaving.get(vertex as usize).copied().unwrap_or_else(|| {
            let face = 3 * self.arrays.entries[self.arrays.offsets[vertex as usize - 1] as usize];
            topology.twin(
                face + u32::from(topology.target(face + 1) == vertex)
                    + 2 * u32::from(topology.target(face + 2) == vertex),
            )
        })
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

    /// The [area](Cell::area) of each cell, by the cells' numbers. Those are not the order of the
    /// input; [`cell_of`](Self::cell_of) has each input's cell.
    pub fn areas(&self) -> &[f64] {
        &self.areas
    }

    /// Each cell's [corners](Cell::corners).
    pub fn corner_arrays(&self) -> &CellArrays {
        &self.arrays
    }

    /// Each cell's [neighbours](Cell::neighbours).
    pub fn neighbour_arrays(&self) -> CellArrays {
        let mut arrays = CellArrays { offsets: vec![0], entries: Vec::new() };
        for cell in self.cells() {
            arrays.entries.extend(cell.neighbours().map(|neighbour| neighbour as u32));
            arrays.offsets.push(arrays.entries.len() as u32);
        }
        arrays
    }
}
