//! Covering any figure by a limited number of ranges.
//!
//! The squares of one level that may meet the figure are walked in the order of their keys, and
//! only the widest gaps between them are kept. No other ranges about those squares hold fewer keys.
//! The level rises until the figure's border has some squares for each range.

use super::KeyRange;
use super::range::Square;
use crate::{Error, SpherePoint};

/// The most ranges that a covering may be asked for.
pub const MAX_RANGES: usize = 1 << 16;

/// The level is fine enough once the border has this many squares for each range.
const SQUARES_FOR_A_RANGE: usize = 24;

/// In steps of 2^-31 radians, which are 3 mm on Earth. A figure is covered with all that is this
/// near it, so a snap of its centre and of a place in it, by √2 steps each, loses nothing.
const SNAPPING_STEPS: u32 = 3;

/// How a disc lies to a figure. Only `Outside` must be certain; the others decide how tight a covering is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    Outside,
    Border,
    Inside,
}

/// Tells that of the disc with a centre, and a radius in steps of 2^-31 radians.
pub(crate) type Figure<'a> = &'a dyn Fn(&SpherePoint, u32) -> Overlap;

/// A bound in steps on the angle from a square's centre to its points. They are within side / √2 in
/// the chart, which the sphere stretches by at most 2, and 23/16 is over √2.
pub(crate) fn radius_of_side(side: u32) -> u32 {
    (u64::from(side) * 23).div_ceil(16) as u32 + SNAPPING_STEPS
}

/// Writes sorted ranges into `room`, with gaps between them, and returns those.
pub(crate) fn cover<'a>(
    figure: Figure<'_>,
    room: &'a mut [KeyRange],
) -> Result<&'a [KeyRange], Error> {
    if !(1..=MAX_RANGES).contains(&room.len()) {
        return Err(Error::RangeCountOutOfRange);
    }
    let (enough, mut level) = (SQUARES_FOR_A_RANGE * room.len(), 0);
    loop {
        let mut gaps = WidestGaps { heap: &mut *room, count: 0, whole: None };
        let on_border = walk(figure, level, &mut gaps);
        if on_border == 0 || on_border >= enough || level == Square::FINEST {
            let count = gaps.into_ranges();
            return Ok(&room[..count]);
        }
        // A level has at most four times the squares of the last, so this ends with under 4 · `enough`.
        level = Square::FINEST.min(level + ((enough / on_border).ilog2() / 2).max(1));
    }
}

/// Adds the squares up to a level that may meet the figure, and counts those on its border.
fn walk(figure: Figure<'_>, level: u32, gaps: &mut WidestGaps<'_>) -> usize {
    let (mut next, mut on_border) = (Some(Square::FIRST_CHART), 0);
    while let Some(square) = next {
        next = square.next();
        let Some(keys) = square.keys() else { continue };
        match figure(&square.centre().to_point(), radius_of_side(square.side())) {
            Overlap::Outside => {}
            Overlap::Border if square.level < level => next = Some(square.first_child()),
            overlap => {
                on_border += usize::from(overlap == Overlap::Border);
                gaps.add(keys);
            }
        }
    }
    on_border
}

/// The widest gaps between ranges that come in order, each as the two keys beside it. They are kept in the
/// caller's slice, as a binary heap with the narrowest on top, since `BinaryHeap` needs an allocator.
struct WidestGaps<'a> {
    heap: &'a mut [KeyRange],
    count: usize,
    /// From the first key so far to the last.
    whole: Option<KeyRange>,
}

fn width(gap: &KeyRange) -> u64 {
    gap.last.0 - gap.first.0
}

/// Moves an entry down until none below it has a lesser rank.
fn sift_down(heap: &mut [KeyRange], mut at: usize, rank: fn(&KeyRange) -> u64) {
    loop {
        let children = 2 * at + 1..heap.len().min(2 * at + 3);
        match children.min_by_key(|&child| rank(&heap[child])) {
            Some(child) if rank(&heap[child]) < rank(&heap[at]) => {
                heap.swap(at, child);
                at = child;
            }
            _ => return,
        }
    }
}

fn make_heap(heap: &mut [KeyRange], rank: fn(&KeyRange) -> u64) {
    (0..heap.len() / 2).rev().for_each(|at| sift_down(heap, at, rank));
}

impl WidestGaps<'_> {
    fn add(&mut self, keys: KeyRange) {
        let Some(whole) = &mut self.whole else {
            self.whole = Some(keys);
            return;
        };
        let gap = KeyRange { first: whole.last, last: keys.first };
        whole.last = keys.last;
        let capacity = self.heap.len() - 1;
        if width(&gap) == 1 {
            return;
        }
        if self.count < capacity {
            self.heap[self.count] = gap;
            self.count += 1;
            if self.count == capacity {
                make_heap(&mut self.heap[..capacity], width);
            }
        } else if capacity > 0 && width(&gap) > width(&self.heap[0]) {
            self.heap[0] = gap;
            sift_down(&mut self.heap[..capacity], 0, width);
        }
    }

    /// Turns the slice into the ranges between the gaps, and returns their number.
    fn into_ranges(self) -> usize {
        let Some(whole) = self.whole else { return 0 };
        let latest_first = |gap: &KeyRange| !gap.first.0;
        make_heap(&mut self.heap[..self.count], latest_first);
        let mut last = whole.last;
        for end in (1..=self.count).rev() {
            let gap = self.heap[0];
            self.heap[0] = self.heap[end - 1];
            sift_down(&mut self.heap[..end - 1], 0, latest_first);
            (self.heap[end], last) = (KeyRange { first: gap.last, last }, gap.first);
        }
        self.heap[0] = KeyRange { first: whole.first, last };
        self.count + 1
    }
}
