//! The topology: a closed surface of triangles, with no geometry.
//!
//! Half-edge 3f + i is side i of face f, which lies to its left. Vertex 0 is the ghost. While the
//! points lie in a hemisphere, it is joined to each vertex of their hull. A free face has the
//! ghost at all three corners.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

pub(crate) const GHOST: u32 = 0;
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct HalfEdge {
    pub(crate) origin: u32,
    pub(crate) twin: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Topology {
    pub(crate) half_edges: Vec<HalfEdge>,
    /// For each vertex slot, a half-edge that starts there, or `NONE`.
    pub(crate) leaving: Vec<u32>,
    /// The first half-edge of each free face.
    free_faces: Vec<u32>,
}

#[inline(always)]
pub(crate) fn next(edge: u32) -> u32 {
    select_unpredictable(edge % 3 == 2, edge.wrapping_sub(2), edge + 1)
}

#[inline(always)]
pub(crate) fn previous(edge: u32) -> u32 {
    select_unpredictable(edge.is_multiple_of(3), edge + 2, edge.wrapping_sub(1))
}

impl Topology {
    #[inline(always)]
    pub(crate) fn origin(&self, edge: u32) -> u32 {
        self.half_edges.as_slice()[edge as usize].origin
    }

    #[inline(always)]
    pub(crate) fn target(&self, edge: u32) -> u32 {
        self.origin(next(edge))
    }

    /// The corner opposite the half-edge.
    #[inline(always)]
    pub(crate) fn apex(&self, edge: u32) -> u32 {
        self.origin(previous(edge))
    }

    #[inline(always)]
    pub(crate) fn twin(&self, edge: u32) -> u32 {
        self.half_edges.as_slice()[edge as usize].twin
    }

    /// Origin, target and apex.
    #[inline(always)]
    pub(crate) fn corners(&self, edge: u32) -> [u32; 3] {
        [self.origin(edge), self.target(edge), self.apex(edge)]
    }

    /// Whether the half-edge's face is neither free nor a ghost's.
    #[inline]
    pub(crate) fn is_real(&self, edge: u32) -> bool {
        let [a, b, c] = self.corners(edge);
        a != GHOST && b != GHOST && c != GHOST
    }

    #[inline]
    pub(crate) fn has_faces(&self) -> bool {
        !self.half_edges.is_empty()
    }

    pub(crate) fn has_ghost(&self) -> bool {
        self.leaving[GHOST as usize] != NONE
    }

    /// The half-edges in use.
    pub(crate) fn live_count(&self) -> usize {
        self.half_edges.len() - 3 * self.free_faces.len()
    }

    /// The next half-edge counter-clockwise about the origin.
    #[inline(always)]
    pub(crate) fn rotated(&self, edge: u32) -> u32 {
        self.twin(previous(edge))
    }

    /// The half-edges that leave a vertex, counter-clockwise.
    #[inline]
    pub(crate) fn spokes(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        self.spokes_from(self.leaving[vertex as usize])
    }

    /// The same, starting with this one.
    #[inline]
    pub(crate) fn spokes_from(&self, first: u32) -> impl Iterator<Item = u32> + Clone {
        let rest = move |&edge: &u32| Some(self.rotated(edge)).filter(|&edge| edge != first);
        core::iter::successors(Some(first).filter(|&edge| edge != NONE), rest)
    }

    /// Loads the faces about some vertices into the cache. Turning about all of them in step lets
    /// the misses overlap.
    pub(crate) fn warm_up<const N: usize>(&self, vertices: [u32; N]) {
        const MEAN_DEGREE: usize = 6;
        if self.has_faces() {
            let mut spokes = vertices.map(|vertex| self.leaving[vertex as usize]);
            for _ in 0..MEAN_DEGREE {
                spokes.iter_mut().for_each(|spoke| *spoke = self.rotated(*spoke));
            }
            core::hint::black_box(spokes);
        }
    }

    /// The half-edge from `from` to `to`, or else the one of the two with fewer neighbours.
    /// Turning about both at once keeps hubs cheap.
    #[inline]
    pub(crate) fn find_edge(&self, from: u32, to: u32) -> Result<u32, u32> {
        // In a bulk build the faces about `from` are in the cache, so it gets a head start.
        let starts = [self.leaving[from as usize], self.leaving[to as usize]];
        let [mut forward, mut backward] = starts;
        for step in 0_usize.. {
            if self.target(forward) == to {
                return Ok(forward);
            }
            forward = self.rotated(forward);
            if forward == starts[0] {
                break;
            }
            if step >= 12 {
                if self.target(backward) == from {
                    return Ok(self.twin(backward));
                }
                backward = self.rotated(backward);
                if backward == starts[1] {
                    return Err(to);
                }
            }
        }
        Err(from)
    }

    #[inline(always)]
    pub(crate) fn join(&mut self, edge: u32, other: u32) {
        self.half_edges[edge as usize].twin = other;
        self.half_edges[other as usize].twin = edge;
    }

    /// Returns the face's first half-edge. The caller joins its sides.
    #[inline(always)]
    pub(crate) fn add_face(&mut self, corners: [u32; 3]) -> u32 {
        let side = |index: usize| HalfEdge { origin: corners[index], twin: NONE };
        let sides = [side(0), side(1), side(2)];
        let first = if let Some(first) = self.free_faces.pop() {
            self.half_edges[first as usize..][..3].copy_from_slice(&sides);
            first
        } else {
            self.half_edges.extend_from_slice(&sides);
            self.half_edges.len() as u32 - 3
        };
        let leaving = self.leaving.as_mut_slice();
        leaving[corners[0] as usize] = first;
        leaving[corners[1] as usize] = first + 1;
        leaving[corners[2] as usize] = first + 2;
        first
    }

    pub(crate) fn free_face(&mut self, edge: u32) {
        let first = edge - edge % 3;
        self.half_edges[first as usize..][..3].iter_mut().for_each(|side| side.origin = GHOST);
        self.free_faces.push(first);
    }

    pub(crate) fn clear(&mut self) {
        self.half_edges.clear();
        self.free_faces.clear();
        self.leaving.fill(NONE);
    }

    /// Replaces an edge by the other diagonal of its two faces. Afterwards `previous(edge)` is
    /// that diagonal, leaving the old apex of `edge`.
    ///
    /// ```text
    ///          near                        near
    ///         /    \                      / || \
    ///   before      \                 twin  ||  \
    ///       /  edge  \                  /   ||   \
    /// origin ======== target  =>  origin  before  target
    ///       \  twin  /                  \   ||   /
    ///        \      twin_before          \  ||  edge
    ///         \    /                      \ || /
    ///          far                         far
    /// ```
    #[inline(always)]
    pub(crate) fn flip(&mut self, edge: u32) {
        let twin = self.twin(edge);
        let (before, twin_before) = (previous(edge), previous(twin));
        let (near, far) = (self.half_edges[before as usize], self.half_edges[twin_before as usize]);
        let (origin, target) = (self.origin(edge), self.origin(twin));
        self.half_edges[edge as usize].origin = far.origin;
        self.half_edges[twin as usize].origin = near.origin;
        self.join(edge, far.twin);
        self.join(twin, near.twin);
        self.join(before, twin_before);
        self.leaving[origin as usize] = next(twin);
        self.leaving[target as usize] = next(edge);
    }

    /// Puts a vertex inside a face, and returns the three half-edges opposite it. The first is
    /// `edge` itself.
    #[inline(always)]
    pub(crate) fn split_face(&mut self, edge: u32, vertex: u32) -> [u32; 3] {
        let (after, before) = (next(edge), previous(edge));
        let [a, b, c] = self.corners(edge);
        let outer = [self.twin(after), self.twin(before)];
        let (second, third) = (self.add_face([b, c, vertex]), self.add_face([c, a, vertex]));
        self.half_edges[before as usize].origin = vertex;
        self.join(second, outer[0]);
        self.join(third, outer[1]);
        self.join(after, second + 2);
        self.join(second + 1, third + 2);
        self.join(third + 1, before);
        [edge, second, third]
    }

    /// Merges the origin of `edge` into its target, which frees the two faces beside it. Returns a
    /// half-edge of each of the two edges that take their place.
    pub(crate) fn collapse(&mut self, edge: u32) -> [u32; 2] {
        let (lost, kept) = (self.origin(edge), self.target(edge));
        self.rename(lost, kept);
        [edge, self.twin(edge)].map(|side| {
            let (inward, outward) = (self.twin(next(side)), self.twin(previous(side)));
            self.join(inward, outward);
            self.free_face(side);
            for edge in [inward, outward] {
                let origin = self.origin(edge);
                self.leaving[origin as usize] = edge;
            }
            inward
        })
    }

    /// Makes the ghost of a vertex, in a mesh that has none.
    pub(crate) fn turn_into_ghost(&mut self, vertex: u32) {
        self.leaving[GHOST as usize] = self.leaving[vertex as usize];
        self.rename(vertex, GHOST);
    }

    /// Gives the half-edges that leave `old` to another vertex.
    fn rename(&mut self, old: u32, new: u32) {
        let mut spoke = core::mem::replace(&mut self.leaving[old as usize], NONE);
        while self.origin(spoke) == old {
            self.half_edges[spoke as usize].origin = new;
            spoke = self.rotated(spoke);
        }
    }
}
