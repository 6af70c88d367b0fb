//! The rows or the columns of a latitude-longitude grid.
//!
//! Cells may come in any order, leave gaps, overlap or wrap. Their bounds cut the whole axis into
//! *strips*, and each strip lists the cells that hold it.

use super::angle::{self, Angle, QUARTER_TURN, TURN};
use super::matrix::merge_entries;
use super::slivers::SLIVER;
use crate::sorting::sort_stably;
use alloc::{vec, vec::Vec};

/// A cell, or one of its two parts if it wraps.
#[derive(Clone, Copy, Debug)]
struct Span {
    cell: u32,
    from: Angle,
    to: Angle,
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    /// Rising, from one end of the axis to the other. Strip i starts at line i.
    pub(super) lines: Vec<Angle>,
    /// Each cell's extent, in radians of longitude or in the sine of latitude.
    pub(super) sizes: Vec<f64>,
    spans: Vec<Span>,
    /// Where each strip's cells start in `holders`.
    starts: Vec<usize>,
    holders: Vec<u32>,
    measure: fn(Angle, Angle) -> f64,
}

impl Axis {
    /// From each row's south and north. The equator is always a line.
    pub(super) fn rows(bounds: impl ExactSizeIterator<Item = [Angle; 2]>) -> Self {
        let count = bounds.len();
        let spans = bounds.zip(0..).map(|([from, to], cell)| Span { cell, from, to }).collect();
        Self::new(count, spans, vec![-QUARTER_TURN, 0, QUARTER_TURN], angle::sine_difference)
    }

    /// From each column's west, which is within the first turn, and its width.
    pub(super) fn columns(bounds: impl ExactSizeIterator<Item = [Angle; 2]>) -> Self {
        let (count, mut spans) = (bounds.len(), Vec::new());
        for ([west, width], cell) in bounds.zip(0..) {
            spans.push(Span { cell, from: west, to: TURN.min(west + width) });
            if west + width > TURN {
                spans.push(Span { cell, from: 0, to: west + width - TURN });
            }
        }
        Self::new(count, spans, vec![0, TURN], |from, to| angle::radians(to - from))
    }

    fn new(
        count: usize,
        spans: Vec<Span>,
        mut lines: Vec<Angle>,
        measure: fn(Angle, Angle) -> f64,
    ) -> Self {
        lines.extend(spans.iter().flat_map(|span| [span.from, span.to]));
        sort_stably(&mut lines, &Ord::cmp);
        lines.dedup();
        let mut axis = Self {
            lines,
            sizes: vec![0.0; count],
            spans,
            starts: vec![0],
            holders: Vec::new(),
            measure,
        };
        let (mut pairs, mut strip) = (Vec::with_capacity(count), 0);
        for span in &axis.spans {
            axis.sizes[span.cell as usize] += measure(span.from, span.to);
            strip = axis.strip_near(strip, span.from);
            let strips =
                (strip..).take_while(|&strip| span.from < span.to && axis.lines[strip] < span.to);
            pairs.extend(strips.map(|strip| (strip, span.cell)));
        }
        sort_stably(&mut pairs, &Ord::cmp);
        for (strip, cell) in pairs {
            axis.starts.resize(strip + 1, axis.holders.len());
            axis.holders.push(cell);
        }
        axis.starts.resize(axis.lines.len(), axis.holders.len());
        axis
    }

    /// Each cell with where it starts and ends. One that wraps comes twice.
    pub(super) fn extents(&self) -> impl Iterator<Item = (usize, Angle, Angle)> {
        self.spans.iter().map(|span| (span.cell as usize, span.from, span.to))
    }

    /// Whether any cells overlap.
    pub(super) fn has_shared_strip(&self) -> bool {
        self.starts.windows(2).any(|pair| pair[1] > pair[0] + 1)
    }

    pub(super) fn strip_count(&self) -> usize {
        self.lines.len() - 1
    }

    /// An angle on a line is in the strip that starts there, if there is one.
    #[inline]
    pub(super) fn strip_of(&self, angle: Angle) -> usize {
        self.lines[1..self.lines.len() - 1].partition_point(|&line| line <= angle)
    }

    /// The same, but it first tries a strip and those beside it.
    #[inline]
    pub(super) fn strip_near(&self, guess: usize, angle: Angle) -> usize {
        let lines = &self.lines;
        let strip = (guess + usize::from(angle >= lines[guess + 1]))
            .wrapping_sub(usize::from(angle < lines[guess]));
        let holds = strip < self.strip_count() && (lines[strip]..lines[strip + 1]).contains(&angle);
        if holds { strip } else { self.strip_of(angle) }
    }

    #[inline]
    pub(super) fn cells_of(&self, strip: usize) -> &[u32] {
        &self.holders[self.starts[strip]..self.starts[strip + 1]]
    }

    /// For each of this axis' cells, the other's that overlap it, in order, and by how much.
    pub(super) fn overlaps(&self, other: &Self) -> Vec<Vec<(u32, f64)>> {
        let mut rows = vec![Vec::new(); self.sizes.len()];
        for &Span { cell, from, to } in &self.spans {
            let strips = other.strip_of(from)..other.strip_count();
            for strip in strips.take_while(|&strip| other.lines[strip] < to) {
                let size =
                    (self.measure)(from.max(other.lines[strip]), to.min(other.lines[strip + 1]));
                rows[cell as usize].extend(other.cells_of(strip).iter().map(|&own| (own, size)));
            }
        }
        for (row, own) in rows.iter_mut().zip(&self.sizes) {
            merge_entries(row);
            row.retain(|&(cell, size)| size > SLIVER * own.min(other.sizes[cell as usize]));
        }
        rows
    }
}
