//! Which edges of a raw outline are deep inside the buffer.
//!
//! Dropping them is a shortcut. They bound no domain that is outside, so the outline is the same but for
//! how their crossings would have bent it, and how the end of a trimmed edge snaps.
//! A wrong "no" only keeps an edge too many.

use crate::geometry::doubles::{Doubles, dot, minus, plus, squared_distance, unit};
use crate::shortcuts::Shortcut;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, chord_of, nearest_on};
use crate::spatial::edge_index::EdgeIndex;
use alloc::vec::Vec;

/// A proposal: how often an arc is halved in search of one edge of the shape that is near to each part.
const HALVINGS: u32 = 3;

/// All that is within an angle of up to 40° of a shape's edges.
pub(super) struct Depth<'a> {
    index: &'a EdgeIndex,
    /// The square of that angle's chord.
    square: f64,
    /// An edge of the shape that was near to the last point asked about.
    witness: Option<usize>,
}

/// Whether an arc is within a squared chord of a point. The straight chord is asked first, and may say no.
#[inline]
pub(super) fn is_plainly_near(arc @ [from, to]: Arc, point: Doubles, square: f64) -> bool {
    let (offset, side) = (minus(point, from), minus(to, from));
    let [own, along, whole] = [dot(offset, offset), dot(offset, side), dot(side, side)];
    let is_beside = along > 0.0 && along < whole;
    own.min(squared_distance(point, to)) < square
        || is_beside
            && own * whole - along * along < (square + whole * whole) * whole
            && nearest_on(arc, point).1 < square
}

impl<'a> Depth<'a> {
    pub(super) fn new(index: &'a EdgeIndex, angle: f64) -> Self {
        Self { index, square: chord_of(angle) * chord_of(angle), witness: None }
    }

    pub(super) fn has_all_of(&mut self, arc: Arc) -> bool {
        Shortcut::DeepEdges.applies(|| self.has_parts_of(arc, HALVINGS))
    }

    /// Adds an arc without the stretches that halving finds deep, down to parts of a squared chord.
    pub(super) fn add_trimmed(&mut self, arc @ [from, to]: Arc, least: f64, kept: &mut Vec<Arc>) {
        if self.has_parts_of(arc, 0) {
            return;
        }
        let (middle, start) = (unit(plus(from, to)), kept.len());
        let is_deep = |point| self.edge_within(point, self.square).is_some();
        let is_long = squared_distance(from, to) > least;
        if !(is_long && [middle, from, to].into_iter().any(is_deep)) {
            return kept.push(arc);
        }
        self.add_trimmed([from, middle], least, kept);
        let second = kept.len();
        self.add_trimmed([middle, to], least, kept);
        if start < second && second < kept.len() && kept[second - 1][1] == kept[second][0] {
            kept[second - 1][1] = kept.remove(second)[1];
        }
    }

    /// The sine of the distance from one edge is convex along a chord, and so rises along an arc by at most
    /// 1 / cos of half its angle. Ends whose chords are within the square of that cosine are near enough.
    fn has_parts_of(&mut self, [from, to]: Arc, halvings: u32) -> bool {
        let (index, shrinking) = (self.index, 1.0 - squared_distance(from, to) / 4.0);
        let square = self.square * shrinking * shrinking;
        let is_near = |slot: usize, point: Doubles| is_plainly_near(index.arc(slot), point, square);
        for (end, other) in [(from, to), (to, from)] {
            if !self.witness.is_some_and(|slot| is_near(slot, end)) {
                let Some(slot) = self.edge_within(end, self.square) else { return false };
                self.witness = Some(slot);
            }
            if self.witness.is_some_and(|slot| is_near(slot, other) && is_near(slot, end)) {
                return true;
            }
        }
        let middle = unit(plus(from, to));
        halvings > 0
            && [[middle, to], [from, middle]]
                .into_iter()
                .all(|half| self.has_parts_of(half, halvings - 1))
    }

    /// An edge within a squared chord of a point. The search starts with the nearer boxes.
    fn edge_within(&self, point: Doubles, square: f64) -> Option<usize> {
        let (index, mut found, mut limit) = (self.index, None, square);
        index.tree.visit_nearest(
            index.tree.root(),
            &Bounds::of_point(point),
            &|_, _| true,
            &mut limit,
            &mut |leaf, limit| {
                if let Some(slot) = index
                    .edges_in(leaf)
                    .find(|&slot| is_plainly_near(index.arc(slot), point, square))
                {
                    (found, *limit) = (Some(slot), -1.0);
                }
            },
        );
        found
    }
}
