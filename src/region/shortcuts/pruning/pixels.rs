//! Arcs as straight segments between integers, on the faces of a cube.
//!
//! A face reaches from −[`HALF`] to [`HALF`], and nothing is projected over 2% beyond that. So a product
//! of two differences is below 2^62.1, and every test of a segment is exact.

use crate::geometry::doubles::Doubles;
use crate::spatial::cube::CubeFace;

pub(super) const HALF: i32 = 1 << 30;

pub(super) type Pixel = [i32; 2];

/// The pixels to add to a margin: 1.5 for the ends of a segment, and one for rounding the margin itself.
pub(super) const PIXEL_ROUNDING: i32 = 3;

impl CubeFace {
    /// Within 1.5 pixels, for a vector that points at this face.
    #[inline]
    pub(super) fn pixel(self, vector: Doubles) -> Pixel {
        self.project(vector).map(|across| (across * f64::from(HALF)) as i32)
    }

    pub(super) fn vector_at(self, pixel: Pixel) -> Doubles {
        self.vector(pixel.map(|across| f64::from(across) / f64::from(HALF)))
    }

    /// The part of an arc that is in a rectangle, as fractions of its chord.
    #[inline]
    pub(super) fn clip(self, arc: [Doubles; 2], rectangle: Rectangle) -> Option<[f64; 2]> {
        let ([from, to], mut part) = ([self.turned(arc[0]), self.turned(arc[1])], [0.0, 1.0_f64]);
        for axis in 0..2 {
            for (sign, bound) in [(1.0, rectangle.low[axis]), (-1.0, rectangle.high[axis])] {
                let slope = f64::from(bound) / f64::from(HALF);
                let height = |end: Doubles| sign * (end[axis] - slope * end[2]);
                let [start, end] = [height(from), height(to)];
                match (start < 0.0, end < 0.0) {
                    (true, true) => return None,
                    (true, false) => part[0] = (start / (start - end)).max(part[0]),
                    (false, true) => part[1] = part[1].min(start / (start - end)),
                    (false, false) => {}
                }
            }
        }
        (part[0] <= part[1]).then_some(part)
    }
}

/// With its border.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub(super) low: Pixel,
    pub(super) high: Pixel,
}

impl Rectangle {
    pub(super) const FACE: Self = Self { low: [-HALF; 2], high: [HALF; 2] };
    pub(super) const EMPTY: Self = Self { low: [i32::MAX; 2], high: [i32::MIN; 2] };

    #[inline]
    pub(super) fn around([a, b]: [Pixel; 2]) -> Self {
        Self { low: [a[0].min(b[0]), a[1].min(b[1])], high: [a[0].max(b[0]), a[1].max(b[1])] }
    }

    #[inline]
    pub(super) fn with(self, other: Self) -> Self {
        Self {
            low: Self::around([self.low, other.low]).low,
            high: Self::around([self.high, other.high]).high,
        }
    }

    #[inline]
    pub(super) fn grown(self, by: i32) -> Self {
        Self { low: self.low.map(|x| x - by), high: self.high.map(|x| x + by) }
    }

    #[inline]
    pub(super) fn meets(self, other: Self) -> bool {
        (self.low[0] <= other.high[0])
            & (self.low[1] <= other.high[1])
            & (other.low[0] <= self.high[0])
            & (other.low[1] <= self.high[1])
    }

    #[inline]
    pub(super) fn holds(self, other: Self) -> bool {
        (self.low[0] <= other.low[0])
            & (self.low[1] <= other.low[1])
            & (other.high[0] <= self.high[0])
            & (other.high[1] <= self.high[1])
    }

    #[inline]
    pub(super) fn width(self, axis: usize) -> i64 {
        i64::from(self.high[axis]) - i64::from(self.low[axis])
    }

    #[inline]
    pub(super) fn centre(self) -> Pixel {
        [0, 1].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) ends: [Pixel; 2],
    /// The number of the edge that it shows.
    pub(super) edge: u32,
}

#[inline]
fn minus(a: Pixel, b: Pixel) -> [i64; 2] {
    [i64::from(a[0]) - i64::from(b[0]), i64::from(a[1]) - i64::from(b[1])]
}

impl Segment {
    /// Positive on its left.
    #[inline]
    fn turn(&self, pixel: Pixel) -> i64 {
        let (side, offset) = (minus(self.ends[1], self.ends[0]), minus(pixel, self.ends[0]));
        side[0] * offset[1] - side[1] * offset[0]
    }

    /// Whether it meets a rectangle, or perhaps just comes within a pixel of it.
    #[inline]
    pub(super) fn meets(&self, rectangle: Rectangle) -> bool {
        let side = minus(self.ends[1], self.ends[0]);
        let reach = |axis: usize| side[1 - axis].abs() * (rectangle.width(axis) / 2 + 1);
        Rectangle::around(self.ends).meets(rectangle)
            & (self.turn(rectangle.centre()).abs() <= reach(0) + reach(1))
    }

    /// What it adds to the winding number between two pixels that differ only on this axis. Each is
    /// taken as moved by (ε, ε²), so that it lies on no segment.
    #[inline]
    pub(super) fn rise(&self, [from, to]: [Pixel; 2], axis: usize) -> i32 {
        let is_beyond = |end: Pixel| if axis == 0 { end[1] > from[1] } else { end[0] > from[0] };
        let side = minus(self.ends[1], self.ends[0]);
        let is_moved_left = (side[1] < 0) | (side[1] == 0) & (side[0] > 0);
        let is_left = |pixel| i32::from(self.turn(pixel) + i64::from(is_moved_left) > 0);
        (is_left(to) - is_left(from))
            * i32::from(is_beyond(self.ends[0]) != is_beyond(self.ends[1]))
    }
}
