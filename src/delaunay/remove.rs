//! Disconnecting a vertex.

use super::mesh::{GHOST, next, previous};
use super::ring::{Ring, spanning_pair};
use super::surface::Surface;
use crate::Word;
use alloc::vec::Vec;

impl<W: Word> Surface<W> {
    /// Disconnects a vertex that has no links. All other vertices are connected.
    pub(super) fn disconnect(&mut self, vertex: u32) {
        if !self.mesh.has_faces() {
            return self.ring.vertices.retain(|&other| other != vertex);
        }
        if self.neighbours(vertex).count() + 1 == self.vertex_count() {
            let rest: Vec<u32> = self.neighbours(vertex).collect();
            let on_circle =
                |[a, b]: [u32; 2]| rest.iter().all(|&c| self.sites.turn(a, b, c).is_eq());
            if spanning_pair(&self.sites, rest.iter().copied()).is_none_or(on_circle) {
                self.mesh.clear();
                self.ring = Ring::new(&self.sites, rest);
                return;
            }
        }
        self.cut_ears(vertex);
        let mesh = &self.mesh;
        let first = mesh.leaving[vertex as usize];
        let [_, a, b] = mesh.corners(first);
        let spoke = mesh.spokes(vertex).find(|&spoke| mesh.target(spoke) == GHOST).or_else(|| {
            let is_triangle = mesh.spokes(vertex).nth(3).is_none();
            (is_triangle && self.sites.turn(a, b, mesh.apex(mesh.rotated(first))).is_gt())
                .then_some(first)
        });
        match spoke {
            Some(spoke) => {
                let joined = self.mesh.collapse(spoke);
                self.suspects.extend(joined);
                self.suspects.extend(joined.map(next));
                self.suspects.extend(joined.map(previous));
            }
            // The hole has no convex corner, so what remains lies in a hemisphere.
            None => self.mesh.turn_into_ghost(vertex),
        }
        self.restore_delaunay();
    }

    /// Flips spokes away until three are left or the hole has no convex corner.
    ///
    /// A convex corner is cut off unless its triangle has the vertex strictly inside. At most two
    /// adjacent corners can be like that, and then one of their neighbours can be cut.
    fn cut_ears(&mut self, vertex: u32) {
        let mut degree = self.mesh.spokes(vertex).count();
        let (mut spoke, mut misses) = (self.mesh.leaving[vertex as usize], 0);
        while degree > 3 && misses < degree {
            let twin = self.mesh.twin(spoke);
            let corner @ [a, b, c] =
                [self.mesh.apex(twin), self.mesh.target(spoke), self.mesh.apex(spoke)];
            if !corner.contains(&GHOST)
                && self.sites.turn(a, b, c).is_gt()
                && self.sites.turn(vertex, a, c).is_ge()
            {
                self.flip_and_suspect(spoke);
                self.suspects.push(previous(spoke));
                (spoke, misses, degree) = (next(twin), 0, degree - 1);
            } else {
                (spoke, misses) = (self.mesh.rotated(spoke), misses + 1);
            }
        }
    }
}
