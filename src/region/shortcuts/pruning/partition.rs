//! The sphere in rectangles, each of which is settled or lists the edges that matter in it.

use super::zone::Coverage;
use crate::geometry::doubles::Doubles;
use crate::spatial::cube::CubeFace;
use alloc::vec::Vec;

/// A rectangle in which the result may have a boundary.
pub(super) struct Leaf {
    /// A point in it that is further than the margin from all of its edges.
    pub(super) seed: Doubles,
    /// Ranges of [`Partition::seed_numbers`].
    pub(super) layers: [Coverage; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    Split {
        axis: u8,
        at: i32,
        children: [u32; 2],
    },
    /// Whether the result has all of it.
    Settled(bool),
    Open(u32),
}

#[derive(Default)]
pub(super) struct Partition {
    pub(super) nodes: Vec<Node>,
    pub(super) roots: [u32; 6],
    pub(super) leaves: Vec<Leaf>,
    /// Cycles and their winding numbers.
    pub(super) seed_numbers: Vec<(u32, i32)>,
    /// Edges, and the fractions of their chords that are near a leaf.
    pub(super) stretches: Vec<(u32, [f64; 2])>,
}

impl Partition {
    /// The leaf at a point, or else whether the result has the point.
    pub(super) fn find(&self, point: Doubles) -> Result<&Leaf, bool> {
        let face = CubeFace::of(point);
        let (pixel, mut node) = (face.pixel(point), self.roots[face.0]);
        loop {
            node = match self.nodes[node as usize] {
                Node::Split { axis, at, children } => {
                    children[usize::from(pixel[usize::from(axis)] >= at)]
                }
                Node::Settled(is_wanted) => return Err(is_wanted),
                Node::Open(leaf) => return Ok(&self.leaves[leaf as usize]),
            }
        }
    }
}
