//! Which edges a square must list: all that can meet an arc from its reference point to a point of it in the face.
//!
//! A face is convex, so such an arc stays in the face.
//!
//! **The margin.** In a chart, a great circle is a line or a circle whose radius is at least Q = 2^31 steps. An
//! arc whose ends are within Q of the chart's centre stays there, so it is at most half of its circle. It is then
//! within its sagitta of its chord c, and that is at most c² / 4Q. In a square of side s, c² is at most s²/2 from
//! the centre and 2s² from a corner. So the arc stays in the square grown by s² / 8Q or by s² / 2Q. Either is in
//! the parent's grown square.
//!
//! The tests here are a filter: they list each edge that meets the grown square in the face, and some others.

use super::chains::Chains;
use crate::atlas::tree::Square;
use crate::geometry::approximate;
use crate::geometry::doubles::Doubles;
use crate::key::covering::radius_of_side;
use crate::key::grid::{CHART_COUNT, GridPoint, SIDE_BITS};
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::is_near;
use crate::word::power_of_two;
use alloc::vec::Vec;

/// In steps. A vertex of another chart is projected to within 1.001 in each coordinate. That changes the bound
/// on a sagitta by under 2.6, and the bound is rounded down by under 2.
const PROJECTION_ERROR: i64 = 6;

/// A vertex with a lesser height along a chart's axis is not projected. Any other is within 0.91 Q of the centre.
const LEAST_HEIGHT: f64 = 0.1;

/// A proposal: an edge that strays by over this share of a square's side is tested on the sphere as well.
const MOST_STRAY_SHARE: i64 = 16;

/// A rectangle of a chart, with its sides.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    low: [i32; 2],
    high: [i32; 2],
}

impl Extent {
    const ALL: Self = Self { low: [i32::MIN; 2], high: [i32::MAX; 2] };

    #[inline]
    fn around([from, to]: [[i32; 2]; 2], margin: i64) -> Self {
        let margin = margin as i32;
        Self {
            low: [0, 1].map(|i| from[i].min(to[i]).saturating_sub(margin)),
            high: [0, 1].map(|i| from[i].max(to[i]).saturating_add(margin)),
        }
    }

    /// Holds the arc between two displaced points of a chart.
    pub(super) fn of_path(path: [GridPoint; 2]) -> Self {
        let ends = path.map(|end| end.steps);
        Self::around(ends, stray_of(ends))
    }

    fn of_square(square: Square, margin: i64) -> Self {
        Self::around([square.centre.steps; 2], square.side() / 2 + margin)
    }

    #[inline(always)]
    pub(super) fn meets(&self, other: &Self) -> bool {
        let meets = |i: usize| (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]);
        meets(0) & meets(1)
    }

    #[inline(always)]
    fn holds(&self, other: &Self) -> bool {
        let holds = |i: usize| (self.low[i] <= other.low[i]) & (other.high[i] <= self.high[i]);
        holds(0) & holds(1)
    }
}

/// An edge, and a rectangle that holds it in one chart.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) edge: u32,
    pub(super) extent: Extent,
}

fn vector_of(vertex: GridPoint) -> Doubles {
    approximate(&vertex.to_point())
}

#[inline]
fn projected(vertex: GridPoint, chart: u32) -> Option<[i32; 2]> {
    if vertex.chart == chart {
        return Some(vertex.steps);
    }
    let ([first, second, own], vector) = (GridPoint::axes_of(chart), vector_of(vertex));
    let height = if chart.is_multiple_of(2) { vector[own] } else { -vector[own] };
    let factor = power_of_two(SIDE_BITS as i32) / (1.0 + height);
    (height >= LEAST_HEIGHT).then(|| [first, second].map(|i| (vector[i] * factor) as i32))
}

/// An edge's chord in a chart, unless an end is far beyond its square.
#[inline]
fn chord_of([from, to]: [GridPoint; 2], chart: u32) -> Option<[[i32; 2]; 2]> {
    let chord = || Some([projected(from, chart)?, projected(to, chart)?]);
    if Shortcut::Boxes.is_on() { chord() } else { None }
}

/// An arc is within so many steps of its chord, in each coordinate. That is under 2^31.
#[inline]
fn stray_of([from, to]: [[i32; 2]; 2]) -> i64 {
    let size = |i: usize| u64::from(from[i].abs_diff(to[i])).pow(2) >> (SIDE_BITS + 2);
    (size(0) + size(1)).cast_signed() + PROJECTION_ERROR
}

/// The steps by which a square is grown. One is for the displacement of its reference point, and one for rounding.
fn margin_of(square: Square) -> i64 {
    let is_from_centre = square.reference() == square.centre;
    (square.side().pow(2) >> (SIDE_BITS + if is_from_centre { 3 } else { 1 })) + 2
}

/// Four bits for each chart, which tell the sides of its face that a vertex is strictly beyond. That is exact.
#[inline]
fn beyond_faces(vertex: GridPoint) -> u32 {
    let (numerators, mut sides) = (vertex.to_point().numerators, 0);
    for chart in 0..CHART_COUNT {
        let [a, b, own] = GridPoint::axes_of(chart).map(|axis| numerators[axis]);
        let height = if chart.is_multiple_of(2) { own } else { -own };
        sides = [a, -a, b, -b]
            .into_iter()
            .fold(sides, |sides, across| sides << 1 | u32::from(across > height));
    }
    sides
}

/// The edges that each whole chart must list. One whose ends are beyond the same side of a face is too.
pub(super) fn entries_of_charts(chains: &Chains) -> [Vec<Entry>; CHART_COUNT as usize] {
    let (mut lists, mut last) =
        <([Vec<Entry>; CHART_COUNT as usize], Option<(u32, u32)>)>::default();
    for edge in chains.edges() {
        let ends = chains.ends(edge);
        let first =
            last.filter(|last| last.0 == edge).map_or_else(|| beyond_faces(ends[0]), |last| last.1);
        let second = beyond_faces(ends[1]);
        last = Some((edge + 1, second));
        for (list, chart) in lists.iter_mut().zip(0..) {
            if (first & second) >> (4 * (CHART_COUNT - 1 - chart)) & 15 == 0
                || !Shortcut::Boxes.is_on()
            {
                let around = |chord| Extent::around(chord, stray_of(chord));
                list.push(Entry {
                    edge,
                    extent: chord_of(ends, chart).map_or(Extent::ALL, around),
                });
            }
        }
    }
    lists
}

/// Adds the entries of a square's parent that the square must list.
pub(super) fn add_entries(
    square: Square,
    of_parent: &[Entry],
    chains: &Chains,
    list: &mut Vec<Entry>,
) {
    let margin = margin_of(square);
    let grown = Extent::of_square(square, margin);
    for entry in of_parent {
        if grown.meets(&entry.extent)
            && (grown.holds(&entry.extent) || passes(chains.ends(entry.edge), square, margin))
        {
            list.push(*entry);
        }
    }
}

/// Whether both an edge's line and its arc come near a grown square.
#[inline(never)]
fn passes(ends: [GridPoint; 2], square: Square, margin: i64) -> bool {
    let reach = square.side() / 2 + margin;
    if let Some(chord) = chord_of(ends, square.centre.chart) {
        let ([from, to], stray) = (chord.map(|end| end.map(i128::from)), stray_of(chord));
        let side = [to[0] - from[0], to[1] - from[1]];
        let back = [0, 1].map(|i| i128::from(square.centre.steps[i]) - from[i]);
        let height = (side[0] * back[1] - side[1] * back[0]).abs();
        let is_near = height <= (side[0].abs() + side[1].abs()) * i128::from(reach + stray);
        if !is_near || stray * MOST_STRAY_SHARE <= square.side() {
            return is_near;
        }
    }
    // The radius has a few steps to spare, and each is 8,000 times the error of doubles.
    let radius = f64::from(radius_of_side(2 * reach as u32)) * power_of_two(-(SIDE_BITS as i32));
    !Shortcut::Boxes.is_on()
        || is_near(ends.map(vector_of), vector_of(square.centre), radius * radius)
}

/// How many of a square's entries are no larger than the square.
pub(super) fn count_small_entries(square: Square, entries: &[Entry]) -> usize {
    let is_small = |Entry { extent, .. }: &&Entry| {
        (0..2).all(|i| i64::from(extent.high[i].abs_diff(extent.low[i])) <= square.side())
    };
    entries.iter().filter(is_small).count()
}
