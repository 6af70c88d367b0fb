//! A rectangle of a cube's face, and the cycles that matter in it.

use super::pixels::{Pixel, Rectangle, Segment};
use core::ops::Range;

/// What is known of whether a layer covers a rectangle.
#[derive(Clone)]
pub(super) enum Coverage {
    Known(bool),
    /// It depends on these entries of a list of winding numbers.
    Open(Range<usize>),
}

/// A cycle in a rectangle.
#[derive(Clone, Copy)]
pub(super) struct Winding {
    pub(super) cycle: u32,
    /// At the anchor.
    pub(super) number: i32,
    pub(super) segments: [u32; 2],
    pub(super) bounds: Rectangle,
}

impl Winding {
    pub(super) fn segments(&self) -> Range<usize> {
        self.segments[0] as usize..self.segments[1] as usize
    }

    /// At another pixel of its rectangle or its margin.
    pub(super) fn number_at(&self, [anchor, pixel]: [Pixel; 2], segments: &[Segment]) -> i32 {
        let corner = [pixel[0], anchor[1]];
        let rise = |own: &Segment| own.rise([anchor, corner], 0) + own.rise([corner, pixel], 1);
        self.number + segments[self.segments()].iter().map(rise).sum::<i32>()
    }
}

/// A rectangle while it is being halved.
#[derive(Clone)]
pub(super) struct Zone {
    pub(super) rectangle: Rectangle,
    pub(super) anchor: Pixel,
    /// Ranges of a list of windings.
    pub(super) layers: [Coverage; 2],
    pub(super) edge_count: usize,
    pub(super) group_count: usize,
    /// Whether it has fewer edges than meet it.
    pub(super) has_dropped: bool,
    /// Whether the last split left it nearly all edges, and yet the other half many.
    pub(super) may_be_bundle: bool,
}

impl Zone {
    pub(super) fn windings(&self) -> impl Iterator<Item = usize> + Clone {
        self.layers.iter().flat_map(|layer| match layer {
            Coverage::Open(range) => range.clone(),
            Coverage::Known(_) => 0..0,
        })
    }
}
