//! An index of the edges of rings, lines and points, in doubles.
//!
//! The paths follow each other in one list of *slots*, with near paths near in the list. A slot is a
//! vertex and the edge that starts there. A leaf of the tree holds a few slots in a row, so each node
//! holds a stretch of the paths, and building it sorts no edges. A slot takes 40 bytes.

use super::Bounds;
use super::arcs::{Arc, normal_of};
use super::box_tree::{BoxTree, Node, local_order};
use crate::SpherePoint;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, length, squared_distance};
use alloc::vec::Vec;
use core::ops::Range;

const LEAF_SLOTS: usize = 8;

/// A proposal: below this squared chord, 64 m on Earth, an arc's plane tells no more than its box.
const SHORT_PROBE_SQUARED: f64 = 1e-10;

/// What starts at a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Ring,
    Line,
    /// An edge of no length.
    Point,
    /// Nothing: it ends a line, or repeats a ring's first vertex.
    End,
}

/// A ring, a line or a point, as a range of some list of vertices.
pub(crate) type Path = (Role, Range<usize>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) at: Doubles,
    /// The vertex's number in its list.
    pub(crate) source: u32,
    pub(crate) role: Role,
}

#[derive(Clone, Debug)]
pub(crate) struct EdgeIndex {
    pub(crate) slots: Vec<Slot>,
    pub(crate) tree: BoxTree,
}

/// An arc to search with, and all within some chord of it.
pub(crate) struct Probe {
    bounds: Bounds,
    /// The plane of an arc that is long enough for it to tell more than its box, and its thickness.
    plane: Option<(Doubles, f64)>,
}

impl Probe {
    #[inline]
    pub(crate) fn new(arc: Arc, chord: f64) -> Self {
        let normal = normal_of(arc);
        let is_long =
            squared_distance(arc[0], arc[1]) > (16.0 * chord * chord).max(SHORT_PROBE_SQUARED);
        Self {
            bounds: Bounds::of_arc(arc).grown(chord),
            plane: is_long.then(|| (normal, chord * length(normal))),
        }
    }

    /// A filter. Near the arc its plane is within 40 u of the exact one, which a box has to spare.
    #[inline]
    pub(crate) fn meets(&self, bounds: &Bounds) -> bool {
        let meets_plane = |(normal, height): (Doubles, f64)| {
            let [least, most] = bounds.range_along(normal);
            (least <= height) & (most >= -height)
        };
        self.bounds.meets(bounds) && self.plane.is_none_or(meets_plane)
    }
}

impl EdgeIndex {
    /// `vertex` gives the point of a number, in the list that is meant for a role. No path is empty.
    pub(crate) fn new<'a>(paths: &[Path], vertex: impl Fn(Role, usize) -> &'a SpherePoint) -> Self {
        let mut slots = Vec::with_capacity(
            paths.iter().map(|(role, range)| range.len() + usize::from(*role == Role::Ring)).sum(),
        );
        let mut add = |&(role, ref range): &Path| {
            let first = slots.len();
            slots.extend(range.clone().map(|source| Slot {
                at: approximate(vertex(role, source)),
                source: source as u32,
                role,
            }));
            match role {
                Role::Ring => slots.push(Slot { role: Role::End, ..slots[first] }),
                Role::Line => slots[first + range.len() - 1].role = Role::End,
                Role::Point | Role::End => {}
            }
        };
        if paths.len() <= 2 {
            paths.iter().for_each(add);
        } else {
            let middles = paths
                .iter()
                .map(|(role, range)| approximate(vertex(*role, range.start.midpoint(range.end))));
            local_order(middles).for_each(|path| add(&paths[path]));
        }
        Self::of_slots(slots)
    }

    fn of_slots(slots: Vec<Slot>) -> Self {
        let mut own = Self { slots, tree: BoxTree::new(core::iter::empty()) };
        let leaf = |leaf| {
            own.edges_in(leaf)
                .fold(Bounds::EMPTY, |all, slot| all.with(&Bounds::of_arc(own.arc(slot))))
        };
        own.tree = BoxTree::new((0..own.slots.len().div_ceil(LEAF_SLOTS)).map(leaf));
        own
    }

    #[inline]
    pub(crate) fn role(&self, slot: usize) -> Role {
        self.slots[slot].role
    }

    /// The slot at which an edge ends.
    #[inline]
    pub(crate) fn end_of(&self, slot: usize) -> usize {
        slot + usize::from(self.role(slot) != Role::Point)
    }

    #[inline]
    pub(crate) fn arc(&self, slot: usize) -> Arc {
        [self.slots[slot].at, self.slots[self.end_of(slot)].at]
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = Arc> {
        (0..self.slots.len())
            .filter(|&slot| self.role(slot) != Role::End)
            .map(|slot| self.arc(slot))
    }

    #[inline]
    pub(crate) fn slots_under(&self, node: Node) -> Range<usize> {
        let leaves = BoxTree::leaves(node);
        leaves.start * LEAF_SLOTS..self.slots.len().min(leaves.end * LEAF_SLOTS)
    }

    /// The slots of a leaf at which edges start.
    #[inline]
    pub(crate) fn edges_in(&self, leaf: usize) -> impl Iterator<Item = usize> + Clone {
        (leaf * LEAF_SLOTS..self.slots.len().min((leaf + 1) * LEAF_SLOTS))
            .filter(|&slot| self.role(slot) != Role::End)
    }

    /// Visits each edge of the leaves that a probe meets, until `visit` returns true.
    #[inline]
    pub(crate) fn any_near(&self, probe: &Probe, mut visit: impl FnMut(usize) -> bool) -> bool {
        self.tree
            .any(&|bounds| probe.meets(bounds), &mut |leaf| self.edges_in(leaf).any(&mut visit))
    }

    /// Visits the pairs of an edge of each that may be within a chord, until `visit` returns true.
    pub(crate) fn any_pair(
        &self,
        other: &Self,
        chord: f64,
        visit: &mut dyn FnMut(usize, usize) -> bool,
    ) -> bool {
        let (roots, near) = (
            [self, other].map(|index| (index.tree.root(), &index.tree.bounds)),
            self.tree.bounds.grown(chord),
        );
        near.meets(&other.tree.bounds) && Pairs { indexes: [self, other], chord, visit }.any(roots)
    }

    /// Visits the pairs of its own edges that may be within a chord, the lesser slot first, until `visit`
    /// returns true.
    pub(crate) fn any_own_pair(
        &self,
        chord: f64,
        visit: &mut dyn FnMut(usize, usize) -> bool,
    ) -> bool {
        let visit = &mut |first, second| first < second && visit(first, second);
        Pairs { indexes: [self; 2], chord, visit }.any_within((self.tree.root(), &self.tree.bounds))
    }
}

/// A search through two trees at once.
struct Pairs<'a> {
    indexes: [&'a EdgeIndex; 2],
    chord: f64,
    visit: &'a mut dyn FnMut(usize, usize) -> bool,
}

impl Pairs<'_> {
    /// For nodes whose boxes are near.
    fn any(&mut self, nodes: [(Node, &Bounds); 2]) -> bool {
        let side = usize::from(nodes[1].1.radius_squared() > nodes[0].1.radius_squared());
        let ((node, _), (other, bounds)) = (nodes[side], nodes[1 - side]);
        let (index, others, near) =
            (self.indexes[side], self.indexes[1 - side], bounds.grown(self.chord));
        if node.level > 0 {
            return index.tree.children(node).any(|child| {
                near.meets(child.1)
                    && self.any(if side == 0 { [child, nodes[1]] } else { [nodes[0], child] })
            });
        }
        // The larger is a leaf, so its edges may be long beside the other's, and go one by one.
        index.edges_in(node.index as usize).any(|slot| {
            if !near.meets(&Bounds::of_arc(index.arc(slot))) {
                return false;
            }
            let probe = Probe::new(index.arc(slot), self.chord);
            let mut visit = |found: usize| {
                probe.bounds.meets(&Bounds::of_arc(others.arc(found)))
                    && if side == 0 { (self.visit)(slot, found) } else { (self.visit)(found, slot) }
            };
            probe.meets(bounds)
                && others.tree.any_under(other, &|bounds| probe.meets(bounds), &mut |leaf| {
                    others.edges_in(leaf).any(&mut visit)
                })
        })
    }

    fn any_within(&mut self, (node, _): (Node, &Bounds)) -> bool {
        let index = self.indexes[0];
        if node.level == 0 {
            let (edges, mut boxes) =
                (index.edges_in(node.index as usize), [Bounds::EMPTY; LEAF_SLOTS]);
            return edges.into_iter().any(|second| {
                boxes[second % LEAF_SLOTS] = Bounds::of_arc(index.arc(second));
                let near = boxes[second % LEAF_SLOTS].grown(self.chord);
                (second - second % LEAF_SLOTS..second).any(|first| {
                    near.meets(&boxes[first % LEAF_SLOTS]) && (self.visit)(first, second)
                })
            });
        }
        let mut children = index.tree.children(node);
        while let Some(first) = children.next() {
            let near = first.1.grown(self.chord);
            if self.any_within(first)
                || children.clone().any(|second| near.meets(second.1) && self.any([first, second]))
            {
                return true;
            }
        }
        false
    }
}
