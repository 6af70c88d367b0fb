//! Building the topology from a list of faces.

use super::topology::{GHOST, NONE, Topology};
use crate::sorting::sort_numbers;
use alloc::vec::Vec;

impl Topology {
    /// Fills an empty mesh with faces, and closes its boundary with the ghost. Fails with the ends
    /// of an edge that is used twice in one direction, or at which the boundary touches itself.
    pub(crate) fn assemble(
        &mut self,
        faces: impl Iterator<Item = [u32; 3]>,
    ) -> Result<(), [u32; 2]> {
        for corners in faces {
            self.add_face(corners);
        }
        let real = self.half_edges.len() as u32;
        self.join_twins((0..real).collect())?;
        let boundary: Vec<u32> = (0..real).filter(|&edge| self.twin(edge) == NONE).collect();
        let mut ghost_sides = Vec::new();
        for &edge in &boundary {
            let first = self.add_face([self.target(edge), self.origin(edge), GHOST]);
            self.join(edge, first);
            ghost_sides.extend([first + 1, first + 2]);
        }
        self.join_twins(ghost_sides).map_err(|[a, b]| [a.max(b); 2])
    }

    fn join_twins(&mut self, mut edges: Vec<u32>) -> Result<(), [u32; 2]> {
        let key = |topology: &Self, edge: u32| {
            let (origin, target) = (topology.origin(edge), topology.target(edge));
            (origin.min(target), origin.max(target), origin)
        };
        sort_numbers(&mut edges, &|a, b| key(self, a).cmp(&key(self, b)));
        for pair in edges.windows(2) {
            let (first, second) = (key(self, pair[0]), key(self, pair[1]));
            if first == second {
                return Err([first.0, first.1]);
            }
            if (first.0, first.1) == (second.0, second.1) {
                self.join(pair[0], pair[1]);
            }
        }
        Ok(())
    }
}
