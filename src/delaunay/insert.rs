//! Connecting a vertex.

use super::locate::Place;
use super::mesh::{GHOST, next, previous};
use super::surface::Surface;
use crate::Word;
use alloc::vec::Vec;

impl<W: Word> Surface<W> {
    /// The ends of the edge that a vertex at this place would split.
    pub(super) fn edge_at(&self, place: Place) -> Option<[u32; 2]> {
        match place {
            Place::Edge(edge) => Some([self.mesh.origin(edge), self.mesh.target(edge)]),
            Place::OnRing(ends) => ends,
            _ => None,
        }
    }

    /// Connects a vertex at its place, which is on no link and no other vertex.
    #[inline(always)]
    pub(super) fn connect(&mut self, vertex: u32, place: Place) {
        self.recent = vertex;
        match place {
            Place::Face(edge) => self.connect_in_face(vertex, edge),
            _ => self.connect_elsewhere(vertex, place),
        }
    }

    #[inline(never)]
    fn connect_elsewhere(&mut self, vertex: u32, place: Place) {
        match place {
            Place::Edge(edge) => {
                // The first of the three new faces is flat, until its base is flipped away.
                self.mesh.split_face(edge, vertex);
                self.mesh.flip(edge);
            }
            Place::Beyond(edge) => self.extend_hull(edge, vertex),
            Place::OnRing(_) => return self.ring.insert(&self.sites, vertex),
            Place::OffRing => return self.raise_fan(vertex),
            Place::Face(_) | Place::Vertex(_) => unreachable!("the caller deals with these"),
        }
        self.suspects.extend(self.mesh.spokes(vertex).map(next));
        self.restore_delaunay();
    }

    /// Lawson's flips about a new vertex, where only the edges opposite it can be wrong.
    #[inline(always)]
    pub(super) fn connect_in_face(&mut self, vertex: u32, edge: u32) {
        let opposite = self.mesh.split_face(edge, vertex);
        let mut suspects = core::mem::take(&mut self.suspects);
        suspects.extend_from_slice(&opposite);
        while let Some(edge) = suspects.pop() {
            while self.needs_flip(edge) {
                suspects.push(next(self.mesh.twin(edge)));
                self.mesh.flip(edge);
            }
        }
        self.suspects = suspects;
    }

    /// Joins a vertex to each hull edge that it sees. Those are consecutive; if it sees them all,
    /// the points no longer lie in a hemisphere.
    fn extend_hull(&mut self, edge: u32, vertex: u32) {
        let [_, ahead, _] = self.mesh.split_face(edge, vertex);
        // From the ghost to the vertex. No flip below renames it.
        let spoke = next(ahead);
        for clockwise in [false, true] {
            loop {
                let mesh = &self.mesh;
                let side = if clockwise { next(mesh.twin(spoke)) } else { mesh.rotated(spoke) };
                let hull_edge = if clockwise { previous(mesh.twin(side)) } else { next(side) };
                if self.sites.turn(mesh.origin(hull_edge), mesh.target(hull_edge), vertex).is_le() {
                    break;
                }
                if mesh.spokes(GHOST).nth(3).is_none() {
                    self.mesh.collapse(spoke);
                    return;
                }
                self.mesh.flip(side);
            }
        }
    }

    /// Leaves the ring. The fan from the first vertex off it is the only triangulation there is.
    fn raise_fan(&mut self, apex: u32) {
        let ring = core::mem::take(&mut self.ring);
        let face = |[a, b]: [u32; 2]| {
            if self.sites.turn(a, b, apex).is_gt() { [a, b, apex] } else { [b, a, apex] }
        };
        let faces: Vec<[u32; 3]> = ring.edges(&self.sites).map(face).collect();
        self.mesh.assemble(faces.into_iter()).expect("a fan uses each edge once in each direction");
    }
}
