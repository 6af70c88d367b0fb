//! A tree of boxes over a list, in which each node holds a run of the list.

use super::Bounds;
use crate::geometry::doubles::Doubles;
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) const BRANCHES: usize = 4;

/// A leaf has level 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) level: u32,
    pub(crate) index: u32,
}

/// It is as good as the list's order is local.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    /// The leaves and then each level above, but not the root.
    boxes: Vec<Bounds>,
    /// Where each level ends.
    level_ends: Vec<u32>,
    pub(crate) bounds: Bounds,
}

impl BoxTree {
    pub(crate) fn new(mut leaves: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let (mut boxes, mut level_ends, mut start) = (Vec::new(), Vec::new(), 0);
        if leaves.len() < 2 {
            return Self { boxes, level_ends, bounds: leaves.next().unwrap_or(Bounds::EMPTY) };
        }
        boxes.reserve_exact(leaves.len() * 4 / 3 + 2 + leaves.len().ilog2() as usize);
        boxes.extend(leaves);
        while boxes.len() - start > 1 {
            let end = boxes.len();
            for first in (start..end).step_by(BRANCHES) {
                let children = &boxes[first..end.min(first + BRANCHES)];
                boxes.push(children.iter().fold(Bounds::EMPTY, |all, child| all.with(child)));
            }
            level_ends.push(end as u32);
            start = end;
        }
        Self { bounds: boxes.pop().unwrap_or(Bounds::EMPTY), boxes, level_ends }
    }

    #[inline]
    pub(crate) fn root(&self) -> Node {
        Node { level: self.level_ends.len() as u32, index: 0 }
    }

    /// The children of a node that is no leaf, with their boxes.
    #[inline]
    pub(crate) fn children(&self, node: Node) -> impl Iterator<Item = (Node, &Bounds)> + Clone {
        let (level, first) = (node.level - 1, node.index * BRANCHES as u32);
        let start = self.position(Node { level, index: first }) as u32;
        let end = self.level_ends[level as usize].min(start + BRANCHES as u32);
        (first..)
            .map(move |index| Node { level, index })
            .zip(&self.boxes[start as usize..end as usize])
    }

    /// A node's number among all, from the leaves up to the root.
    #[inline]
    pub(crate) fn position(&self, Node { level, index }: Node) -> usize {
        (level.checked_sub(1).map_or(0, |below| self.level_ends[below as usize]) + index) as usize
    }

    /// For each node by its [`position`](Self::position), the least of its leaves' values.
    pub(crate) fn least_values(&self, mut values: Vec<f64>) -> Vec<f64> {
        for level in crate::lists::spans(&self.level_ends) {
            for first in level.clone().step_by(BRANCHES) {
                let children = &values[first..level.end.min(first + BRANCHES)];
                values.push(children.iter().copied().fold(f64::INFINITY, f64::min));
            }
        }
        values
    }

    /// The leaves under a node, and perhaps some beyond the last.
    pub(crate) fn leaves(node: Node) -> Range<usize> {
        let width = BRANCHES.pow(node.level);
        node.index as usize * width..(node.index as usize + 1) * width
    }

    /// Visits in order each leaf that `enters` with all above it, until `visit` returns true.
    #[inline]
    pub(crate) fn any(
        &self,
        enters: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        enters(&self.bounds) && self.any_under(self.root(), enters, visit)
    }

    pub(crate) fn any_under(
        &self,
        node: Node,
        enters: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize) -> bool,
    ) -> bool {
        if node.level == 0 {
            return visit(node.index as usize);
        }
        self.children(node)
            .any(|(child, bounds)| enters(bounds) && self.any_under(child, enters, visit))
    }

    /// Visits leaves, the nearer first, whose squared gap from `target` is within `limit`. A visit
    /// may lower that. `enters` can refuse a node as well, from its box, its squared gap and the limit.
    pub(crate) fn visit_nearest(
        &self,
        node: Node,
        target: &Bounds,
        enters: &impl Fn(&Bounds, [f64; 2]) -> bool,
        limit: &mut f64,
        visit: &mut impl FnMut(usize, &mut f64),
    ) {
        if node.level == 0 {
            return visit(node.index as usize, limit);
        }
        let mut gaps = [f64::INFINITY; BRANCHES];
        gaps.iter_mut()
            .zip(self.children(node))
            .for_each(|(gap, child)| *gap = child.1.gap_squared(target));
        loop {
            let nearest =
                (1..BRANCHES).fold(0, |best, i| if gaps[i] < gaps[best] { i } else { best });
            let gap = core::mem::replace(&mut gaps[nearest], f64::INFINITY);
            if gap > limit.min(f64::MAX) {
                return;
            }
            let child = Node {
                level: node.level - 1,
                index: node.index * BRANCHES as u32 + nearest as u32,
            };
            if enters(&self.boxes[self.position(child)], [gap, *limit]) {
                self.visit_nearest(child, target, enters, limit, visit);
            }
        }
    }
}

/// Orders items so that each node of a tree over them is compact: by halving them along their
/// widest axis, where a node ends.
fn arrange(items: &mut [(Doubles, u32)]) {
    if items.len() > 2 {
        let spread = items
            .iter()
            .fold(Bounds::EMPTY, |all, item| all.with(&Bounds { low: item.0, high: item.0 }));
        let width = |axis: usize| spread.high[axis] - spread.low[axis];
        let axis =
            (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest });
        let half = items.len().next_power_of_two() / 2;
        items.select_nth_unstable_by(half, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        let (low, high) = items.split_at_mut(half);
        arrange(low);
        arrange(high);
    }
}

/// The numbers of some places, in the order of [`arrange`].
pub(crate) fn local_order(centres: impl Iterator<Item = Doubles>) -> impl Iterator<Item = usize> {
    let mut items = Vec::from_iter(centres.zip(0..));
    arrange(&mut items);
    items.into_iter().map(|item| item.1 as usize)
}
