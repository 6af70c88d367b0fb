//! Boxes in space, in single precision and rounded outwards.

use crate::geometry::doubles::{Doubles, dot, minus};
use crate::word::sqrt;

/// Over twice what a coordinate of at most 1 in size loses as an `f32`.
const ROUNDING: f32 = 1.3e-7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) low: [f32; 3],
    pub(crate) high: [f32; 3],
}

#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { low: [4.0; 3], high: [-4.0; 3] };

    /// Holds an arc of up to 120°. With a chord c, that is within 1 − √(1 − c²/4) < c²/7 of it.
    #[inline]
    pub(crate) fn of_arc([from, to]: [Doubles; 2]) -> Self {
        let (side, [from, to]) = (minus(to, from), [from, to].map(|end| end.map(|x| x as f32)));
        let corners = Self { low: from, high: from }.with(&Self { low: to, high: to });
        corners.grown(dot(side, side) / 7.0)
    }

    #[inline]
    pub(crate) fn with(&self, other: &Self) -> Self {
        Self {
            low: core::array::from_fn(|i| lesser(self.low[i], other.low[i])),
            high: core::array::from_fn(|i| greater(self.high[i], other.high[i])),
        }
    }

    #[inline]
    pub(crate) fn grown(&self, by: f64) -> Self {
        let by = by as f32 * (1.0 + 4.0 * ROUNDING) + 2.0 * ROUNDING;
        Self { low: self.low.map(|x| x - by), high: self.high.map(|x| x + by) }
    }

    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |meets, i| {
            meets & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i])
        })
    }

    /// The square of the distance between them, rounded down.
    #[inline]
    pub(crate) fn gap_squared(&self, other: &Self) -> f64 {
        let gap = |i: usize| {
            greater(greater(self.low[i] - other.high[i], other.low[i] - self.high[i]), 0.0)
        };
        f64::from((gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)) * (1.0 - 8.0 * ROUNDING))
    }

    #[inline]
    pub(crate) fn centre(&self) -> Doubles {
        core::array::from_fn(|i| f64::from(self.low[i]).midpoint(self.high[i].into()))
    }

    #[inline]
    fn half_sizes(&self) -> Doubles {
        core::array::from_fn(|i| (f64::from(self.high[i]) - f64::from(self.low[i])) / 2.0)
    }

    /// The square of half its diagonal.
    #[inline]
    pub(crate) fn radius_squared(&self) -> f64 {
        dot(self.half_sizes(), self.half_sizes())
    }

    /// Whether it comes within a height of the plane through the origin with this normal.
    #[inline]
    pub(crate) fn meets_plane(&self, normal: Doubles, height: f64) -> bool {
        dot(normal, self.centre()).abs() <= dot(normal.map(f64::abs), self.half_sizes()) + height
    }

    /// A box around the convex hull, on the sphere, of the unit vectors in it, unless it is large.
    /// A mean of them is at least √(1 − r²) long, and so that much short of the sphere.
    pub(crate) fn of_hull(&self) -> Option<Self> {
        let square = self.radius_squared();
        (square < 0.25).then(|| self.grown(1.0 - sqrt(1.0 - square)))
    }
}
