//! Disconnecting a vertex.

use super::Mesh;
use crate::Word;
use crate::delaunay::storage::collinear::{Collinear, spanning_pair};
use crate::delaunay::storage::topology::{GHOST, next, previous};
use alloc::vec::Vec;

impl<W: Word> Mesh<W> {
    /// Disconnects a vertex that has no links. All other vertices are connected.
    pub(crate) fn disconnect(&mut self, vertex: u32) {
        if !self.topology.has_faces() {
            return self.collinear.vertices.retain(|&other| other != vertex);
        }
        if self.neighbours(vertex).count() + 1 == self.vertex_count() {
            let rest: Vec<u32> = self.neighbours(vertex).collect();
            let on_circle =
                |[a, b]: [u32; 2]| rest.iter().all(|&c| self.sites.turn(a, b, c).is_eq());
            if spanning_pair(&self.sites, rest.iter().copied()).is_none_or(on_circle) {
                self.topology.clear();
                self.collinear = Collinear::new(&self.sites, rest);
                return;
            }
        }
        self.cut_ears(vertex);
        let topology = &self.topology;
        let first = topology.leaving[vertex as usize];
        let [_, a, b] = topology.corners(first);
        let spoke =
            topology.spokes(vertex).find(|&spoke| topology.target(spoke) == GHOST).or_else(|| {
                let is_triangle = topology.spokes(vertex).nth(3).is_none();
                (is_triangle
                    && self.sites.turn(a, b, topology.apex(topology.rotated(first))).is_gt())
                .then_some(first)
            });
        match spoke {
            Some(spoke) => {
                let joined = self.topology.collapse(spoke);
                self.suspects.extend(joined);
                self.suspects.extend(joined.map(next));
                self.suspects.extend(joined.map(previous));
            }
            // The hole has no convex corner, so what remains lies in a hemisphere.
            None => self.topology.turn_into_ghost(vertex),
        }
        self.restore_delaunay();
    }

    /// Flips spokes away until three are left or the hole has no convex corner.
    ///
    /// A convex corner is cut off unless its triangle has the vertex strictly inside. At most two
    /// adjacent corners can be like that, and then one of their neighbours can be cut.
    fn cut_ears(&mut self, vertex: u32) {
        let mut degree = self.topology.spokes(vertex).count();
        let (mut spoke, mut misses) = (self.topology.leaving[vertex as usize], 0);
        while degree > 3 && misses < degree {
            let twin = self.topology.twin(spoke);
            let corner @ [a, b, c] =
                [self.topology.apex(twin), self.topology.target(spoke), self.topology.apex(spoke)];
            if !corner.contains(&GHOST)
                && self.sites.turn(a, b, c).is_gt()
                && self.sites.turn(vertex, a, c).is_ge()
            {
                self.flip_and_suspect(spoke);
                self.suspects.push(previous(spoke));
                (spoke, misses, degree) = (next(twin), 0, degree - 1);
            } else {
                (spoke, misses) = (self.topology.rotated(spoke), misses + 1);
            }
        }
    }
}
