//! A search through two indexes for the pairs of edges that are nearest.
//!
//! The gap of two boxes can be short by their size, so beside two long smooth lines a search would visit far more
//! pairs than there are edges. One that runs long also treats each node as an arc with a width. That is a
//! shortcut which leaves out only pairs beyond the limit.

use crate::geometry::doubles::Doubles;
use crate::shortcuts::Shortcut;
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, DISTANCE_ERROR, nearest_on, nearest_points};
use crate::spatial::box_tree::{BRANCHES, Node};
use crate::spatial::edge_index::{EdgeIndex, Role};
use crate::word::sqrt;
use alloc::vec::Vec;

/// A proposal: a search runs long from so many pairs of leaves on, and one for every eight slots.
const FEW_LEAF_PAIRS: usize = 32;

/// In a [small](Bounds::is_small) box, no point of an edge is further from an arc than this times the further of its
/// ends. The sine of that distance rises by at most 1 / cos 30°, and a chord is at most that much over its sine.
const MOST_SAG: f64 = 1.34;

/// What a search asks of its caller.
pub(super) trait Seeker {
    /// Takes the slots of two edges within the limit and their squared chord, and returns a new limit.
    fn take(&mut self, slots: [usize; 2], square: f64) -> f64;

    /// Whether anything in two boxes can matter, given that it is at least a squared chord apart.
    fn may_need(&self, _boxes: [&Bounds; 2], _square: f64) -> bool {
        true
    }
}

struct Search<'a> {
    indexes: [&'a EdgeIndex; 2],
    /// The squared chord within which pairs still matter.
    limit: f64,
    seeker: &'a mut dyn Seeker,
    /// How many more pairs of leaves it visits before it runs long.
    patience: usize,
    /// By a node's position, how far its edges are from its arc, or NaN until that is asked.
    widths: [Vec<f64>; 2],
}

/// Hands the seeker the pairs of edges within a squared chord, the nearer first as far as boxes tell.
pub(super) fn search(indexes: [&EdgeIndex; 2], limit: f64, seeker: &mut dyn Seeker) {
    let patience = FEW_LEAF_PAIRS + (indexes[0].slots.len() + indexes[1].slots.len()) / 8;
    Search { indexes, limit, seeker, patience, widths: Default::default() }
        .visit(indexes.map(|index| (index.tree.root(), &index.tree.bounds)));
}

/// The chord from a point to the nearest edge of an index.
pub(super) fn distance_to_edges(index: &EdgeIndex, point: Doubles) -> f64 {
    let (mut least, tree) = (f64::INFINITY, &index.tree);
    let mut visit = |leaf: usize, least: &mut f64| {
        index
            .edges_in(leaf)
            .for_each(|slot| *least = least.min(nearest_on(index.arc(slot), point).1));
    };
    tree.visit_nearest(tree.root(), &Bounds::of_point(point), &|_, _| true, &mut least, &mut visit);
    sqrt(least)
}

impl Search<'_> {
    /// The arc between the ends of a node's stretch, and a chord from that which reaches all of its edges.
    fn stretch(&mut self, side: usize, node: Node) -> (Arc, f64) {
        let (index, widths) = (self.indexes[side], &mut self.widths[side]);
        let slots = index.slots_under(node);
        let goes_on = matches!(index.role(slots.end - 1), Role::Ring | Role::Line);
        let slots = &index.slots[slots.start..slots.end + usize::from(goes_on)];
        let arc = [slots[0].at, slots[slots.len() - 1].at];
        widths.resize(index.tree.position(index.tree.root()) + 1, f64::NAN);
        let width = &mut widths[index.tree.position(node)];
        if width.is_nan() {
            let further = |most: f64, at: Doubles| most.max(nearest_on(arc, at).1);
            *width = MOST_SAG
                * (sqrt(slots.iter().map(|slot| slot.at).fold(0.0, further))
                    + 2.0 * DISTANCE_ERROR);
        }
        (arc, *width)
    }

    /// A squared chord that no edges of two nodes are within, from the squared gap of their boxes.
    fn least_square(&mut self, nodes: [(Node, &Bounds); 2], gap: f64) -> f64 {
        let is_long = || self.patience == 0 && nodes.iter().all(|node| node.1.is_small());
        if !Shortcut::Stretches.applies(is_long) {
            return gap;
        }
        let (first, second) = (self.stretch(0, nodes[0].0), self.stretch(1, nodes[1].0));
        let chord = (sqrt(nearest_points(first.0, second.0).1) - first.1 - second.1).max(0.0);
        gap.max(chord * chord)
    }

    fn visit(&mut self, nodes: [(Node, &Bounds); 2]) {
        let is_leaf = nodes.map(|node| node.0.level == 0);
        if is_leaf == [true; 2] {
            return self.visit_leaves(nodes);
        }
        let side = usize::from(
            is_leaf[0] || !is_leaf[1] && nodes[1].1.radius_squared() > nodes[0].1.radius_squared(),
        );
        let with = |child| if side == 0 { [child, nodes[1]] } else { [nodes[0], child] };
        let mut children = [(f64::INFINITY, nodes[side]); BRANCHES];
        for (entry, child) in
            children.iter_mut().zip(self.indexes[side].tree.children(nodes[side].0))
        {
            let gap = child.1.gap_squared(nodes[1 - side].1);
            *entry =
                (if gap <= self.limit { self.least_square(with(child), gap) } else { gap }, child);
        }
        sort_stably(&mut children, &|a, b| a.0.total_cmp(&b.0));
        for (square, child) in children {
            if square <= self.limit && self.seeker.may_need(with(child).map(|node| node.1), square)
            {
                self.visit(with(child));
            }
        }
    }

    fn visit_leaves(&mut self, [(first, _), (second, bounds)]: [(Node, &Bounds); 2]) {
        let [own, other] = self.indexes;
        self.patience = self.patience.saturating_sub(1);
        for one in own.edges_in(first.index as usize) {
            let (arc, arc_bounds) = (own.arc(one), Bounds::of_arc(own.arc(one)));
            if arc_bounds.gap_squared(bounds) > self.limit {
                continue;
            }
            for two in other.edges_in(second.index as usize) {
                let other_bounds = Bounds::of_arc(other.arc(two));
                if other_bounds.gap_squared(&arc_bounds) <= self.limit
                    && let (_, square) = nearest_points(arc, other.arc(two))
                    && square <= self.limit
                    && self.seeker.may_need([&arc_bounds, &other_bounds], square)
                {
                    self.limit = self.limit.min(self.seeker.take([one, two], square));
                }
            }
        }
    }
}
