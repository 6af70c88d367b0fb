//! Thinning out groups whose edges run side by side, which no split would part for long.
//!
//! One group *hides* another in a rectangle if their edges keep two margins apart there, the other's
//! are all covered by it, and none of its own is covered by the other. Then all that the other covers
//! there is covered anyway, also once each edge has moved by a margin.

use super::pixels::{PIXEL_ROUNDING, Pixel, Rectangle, Segment};
use super::zone::Winding;
use crate::hashing::mixed;
use crate::region::shortcuts::rough_rings::RoughRings;
use alloc::vec::Vec;

/// A group with more edges in the rectangle neither hides nor is hidden.
const MOST_EDGES: usize = 8;

/// A stretch of under a tenth of a pixel has no direction that doubles could be trusted with.
const SHORTEST_SQUARED: f64 = 0.01;

/// In pixels, which doubles hold to 10^-6.
type Stretch = [[f64; 2]; 2];

fn clipped(segment: &Segment, rectangle: Rectangle) -> Option<Stretch> {
    let ([from, to], mut part) = (segment.ends.map(|end| end.map(f64::from)), [0.0, 1.0_f64]);
    for axis in (0..2).filter(|&axis| from[axis] != to[axis]) {
        let [a, b] = [rectangle.low, rectangle.high]
            .map(|bound| (f64::from(bound[axis]) - from[axis]) / (to[axis] - from[axis]));
        part = [a.min(b).max(part[0]), a.max(b).min(part[1])];
    }
    (part[0] <= part[1]).then(|| {
        part.map(|fraction| [0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis])))
    })
}

/// Whether both ends of a stretch are more than a distance beyond the other, across it or along it.
fn is_beyond([from, to]: Stretch, other: Stretch, distance: f64) -> bool {
    let side = [to[0] - from[0], to[1] - from[1]];
    let square = side[0] * side[0] + side[1] * side[1];
    let (least, offsets) = (
        distance * crate::word::sqrt(square),
        other.map(|end| [end[0] - from[0], end[1] - from[1]]),
    );
    let is_outside = |[a, b]: [f64; 2], top: f64| a.max(b) < -least || a.min(b) > top + least;
    square > SHORTEST_SQUARED
        && (is_outside(offsets.map(|[x, y]| side[0] * y - side[1] * x), 0.0)
            || is_outside(offsets.map(|[x, y]| side[0] * x + side[1] * y), square))
}

struct Group<'a> {
    windings: &'a [Winding],
    stretches: Vec<Stretch>,
    /// An order that does not depend on that of the features.
    rank: u64,
}

/// What is known of a rectangle.
pub(super) struct Bundle<'a> {
    pub(super) rings: &'a RoughRings,
    pub(super) segments: &'a [Segment],
    pub(super) anchor: Pixel,
    /// With its margin.
    pub(super) near: Rectangle,
    pub(super) margin: i32,
}

impl Bundle<'_> {
    fn group<'a>(&self, windings: &'a [Winding]) -> Group<'a> {
        let segments = windings.iter().flat_map(|winding| &self.segments[winding.segments()]);
        let is_small = segments.clone().nth(MOST_EDGES).is_none();
        let stretches: Option<_> = segments
            .clone()
            .filter(|_| is_small)
            .map(|own| clipped(own, self.near.grown(2)))
            .collect();
        let numbers = segments.take(MOST_EDGES).flat_map(|own| own.ends).flatten();
        let rank = numbers.fold(0_u64, |hash, number| mixed(hash, number.cast_unsigned().into()));
        Group { windings, stretches: stretches.unwrap_or_default(), rank }
    }

    /// Whether a group covers a stretch that none of its edges is near.
    fn covers(&self, group: &Group<'_>, [from, to]: Stretch) -> bool {
        let middle = [0, 1].map(|axis| {
            (from[axis].midpoint(to[axis]) as i32).clamp(self.near.low[axis], self.near.high[axis])
        });
        self.rings.group_covers(group.windings.iter().map(|winding| {
            (winding.cycle, winding.number_at([self.anchor, middle], self.segments))
        }))
    }

    fn hides(&self, own: &Group<'_>, other: &Group<'_>) -> bool {
        // Each moves by a margin, and the pixel that stands for a stretch is rounded too.
        let distance = f64::from(2 * self.margin + PIXEL_ROUNDING + 1);
        let are_apart =
            |a: Stretch, b: Stretch| is_beyond(a, b, distance) || is_beyond(b, a, distance);
        !other.stretches.is_empty()
            && other.stretches.iter().all(|&stretch| self.covers(own, stretch))
            && own.stretches.iter().all(|&a| {
                other.stretches.iter().all(|&b| are_apart(a, b)) && !self.covers(other, a)
            })
    }

    /// The cycles of the groups that are not found to be hidden, and the number of those groups.
    /// The search ends once so many groups in a row have hidden few others. Its work comes off the budget.
    pub(super) fn thinned(
        &self,
        windings: &[Winding],
        most_failures: u32,
        budget: &mut usize,
    ) -> (Vec<Winding>, usize) {
        let by_group =
            windings.chunk_by(|a, b| self.rings.group_of(a.cycle) == self.rings.group_of(b.cycle));
        let (mut groups, mut failures, mut last_rank) =
            (Vec::from_iter(by_group.map(|own| self.group(own))), 0, None);
        // Where the groups lie in one order, each that is tried hides half of the rest on average.
        while failures < most_failures {
            let untried = groups
                .iter()
                .filter(|group| !group.stretches.is_empty() && Some(group.rank) > last_rank);
            let Some(next) = untried.min_by_key(|group| group.rank) else { break };
            let (own, count) = (Group { stretches: next.stretches.clone(), ..*next }, groups.len());
            // A few dozen groups cost little beside the crossings that they may save.
            *budget = budget.saturating_sub(2 * count.saturating_sub(64));
            groups.retain(|other| !self.hides(&own, other));
            (failures, last_rank) =
                (if 16 * groups.len() > 15 * count { failures + 1 } else { 0 }, Some(own.rank));
        }
        (groups.iter().flat_map(|group| group.windings).copied().collect(), groups.len())
    }
}
