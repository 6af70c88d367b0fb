//! The mesh while it is being made.
//!
//! It is a constrained Delaunay triangulation of the whole sphere at every step. No face is labelled:
//! its corners or the nearest piece of boundary about one tell whether it is inside, so flips cannot
//! make that wrong.
//!
//! Every number in this folder belongs to a proposal: where a vertex goes, or whether to try one. The
//! triangulation takes or refuses it by exact predicates, and `angles.rs` mends what is left.

mod angles;
mod cavity;
mod front;
mod links;
mod optimize;
mod setup;
mod smoothing;

use super::shape::Triangle;
use super::spacing::{COARSEST, Field};
use super::{MeshError, Report};
use crate::delaunay::mesh::Mesh;
use crate::geometry::doubles::Doubles;
use crate::word::power_of_two;
use alloc::vec::Vec;
use angles::Aim;

/// No vertex is put nearer than this to one that it sees. It is eight steps of the grid.
const LEAST_DISTANCE: f64 = power_of_two(-28);

/// The vertices between two reports.
const REPORT_STEP: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Inside, and free to move or go.
    Free,
    /// A kept point, or on a kept line.
    Kept,
    Boundary,
    /// Outside, or a slot that is not in use.
    Unused,
}

#[derive(Clone, Copy)]
struct Vertex {
    at: Doubles,
    spacing: f32,
    kind: Kind,
    /// Whether two segments meet there at an acute angle of the inside.
    is_acute: bool,
}

/// An edge of the boundary or of a kept line, as it was before any splitting.
#[derive(Clone, Copy)]
struct Segment {
    ends: [u32; 2],
    /// The kept line. The boundary has none, and has the inside on its left.
    line: Option<u32>,
}

/// What owns a link.
#[derive(Clone, Copy)]
struct Piece {
    segment: u32,
    /// The end that comes first along the segment.
    from: u32,
}

pub(super) struct Refiner<'a> {
    mesh: Mesh<i64>,
    vertices: Vec<Vertex>,
    segments: Vec<Segment>,
    pieces: Vec<Piece>,
    field: &'a Field,
    /// What the field is multiplied by for now.
    scale: f64,
    limit: usize,
    report: Report<'a>,
    /// Scratch space for half-edges.
    stack: Vec<u32>,
}

impl Refiner<'_> {
    pub(super) fn run(&mut self, optimizes: bool) -> Result<(), MeshError> {
        // Grading needs vertices of degree 5 and 7, but far fewer than a front leaves. Halving the
        // edges of a coarser mesh adds none. Beside links of the final length it does not pay.
        let is_halved =
            optimizes && self.segments.is_empty() && matches!(self.field, Field::Sampled(_));
        if is_halved {
            self.set_scale(2.0);
        }
        self.divide_links()?;
        self.advance_fronts()?;
        self.refine_angles(Aim::SizeAndShape)?;
        if is_halved {
            self.optimize()?;
            self.set_scale(1.0);
            self.halve_edges()?;
            self.refine_angles(Aim::SizeAndShape)?;
        }
        if optimizes {
            self.optimize()?;
            self.refine_angles(Aim::Guarantee)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn at(&self, vertex: u32) -> Doubles {
        self.vertices[vertex as usize].at
    }

    #[inline(always)]
    fn kind(&self, vertex: u32) -> Kind {
        self.vertices[vertex as usize].kind
    }

    #[inline]
    fn spacing_at(&self, point: Doubles) -> f64 {
        (self.scale * self.field.at(point)).min(COARSEST)
    }

    fn set_scale(&mut self, scale: f64) {
        self.scale = scale;
        for vertex in 0..self.vertices.len() {
            self.vertices[vertex].spacing = self.spacing_at(self.vertices[vertex].at) as f32;
        }
    }

    /// The mean spacing of some vertices.
    #[inline(always)]
    fn spacing<const N: usize>(&self, vertices: [u32; N]) -> f64 {
        let sum: f32 = vertices.iter().map(|&vertex| self.vertices[vertex as usize].spacing).sum();
        f64::from(sum) / N as f64
    }

    /// The half-edge's face, from its origin on.
    #[inline(always)]
    fn triangle(&self, edge: u32) -> Triangle {
        let [a, b, c] = self.mesh.topology.corners(edge);
        Triangle::new([self.at(a), self.at(b), self.at(c)])
    }

    #[inline(always)]
    fn ends(&self, edge: u32) -> [u32; 2] {
        [self.mesh.topology.origin(edge), self.mesh.topology.target(edge)]
    }

    #[inline(always)]
    fn piece(&self, ends: [u32; 2]) -> Option<Piece> {
        if self.kind(ends[0]) == Kind::Free || self.kind(ends[1]) == Kind::Free {
            return None;
        }
        self.mesh.links.owners(ends).first().map(|&owner| self.pieces[owner as usize])
    }

    fn segment(&self, piece: Piece) -> Segment {
        self.segments[piece.segment as usize]
    }

    /// Whether the half-edge's face is inside.
    #[inline]
    fn is_inside(&self, edge: u32) -> bool {
        let topology = &self.mesh.topology;
        let kinds = topology.corners(edge).map(|corner| self.kind(corner));
        if let Some(&kind) = kinds.iter().find(|&&kind| kind != Kind::Boundary) {
            return kind != Kind::Unused;
        }
        // Turning counter-clockwise from the inside, the boundary that comes first runs inwards.
        let side = |spoke: u32| match self.kind(topology.apex(spoke)) {
            Kind::Boundary => {
                let piece = self.piece([topology.origin(spoke), topology.apex(spoke)])?;
                self.segment(piece).line.is_none().then(|| piece.from == topology.apex(spoke))
            }
            kind => Some(kind != Kind::Unused),
        };
        topology.spokes_from(edge).find_map(side) == Some(true)
    }

    fn inside_faces(&self) -> impl Iterator<Item = u32> {
        self.mesh.faces().filter(|&edge| self.is_inside(edge))
    }

    /// Notes where a vertex of the mesh now is.
    #[inline]
    fn record(&mut self, vertex: u32, kind: Kind) {
        let at = self.mesh.sites.rough(vertex);
        let record = Vertex { at, spacing: self.spacing_at(at) as f32, kind, is_acute: false };
        if vertex as usize >= self.vertices.len() {
            self.vertices.resize(vertex as usize + 1, Vertex { kind: Kind::Unused, ..record });
        }
        self.vertices[vertex as usize] = record;
    }

    /// To be called before a vertex is added.
    #[inline]
    fn make_room(&mut self) -> Result<(), MeshError> {
        let count = self.mesh.vertex_count();
        if count >= self.limit {
            return Err(MeshError::TooManyVertices {
                estimate: count as f64 + 1.0,
                limit: self.limit,
            });
        }
        if count.is_multiple_of(REPORT_STEP) { (self.report)(count) } else { Ok(()) }
    }

    fn remove(&mut self, vertex: u32) {
        self.mesh.disconnect(vertex);
        self.mesh.release(vertex);
        self.vertices[vertex as usize].kind = Kind::Unused;
    }
}
