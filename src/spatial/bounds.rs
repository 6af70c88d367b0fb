//! Boxes in space, rounded outwards.
//!
//! They are a filter: a box holds all exact points of what it was made from, so a search that skips
//! boxes finds what a look at everything would. With the shortcuts off, every box holds the whole sphere.

use super::arcs::Arc;
use crate::geometry::doubles::{Doubles, dot, minus, plus, scaled, squared_distance};
use crate::shortcuts::Shortcut;

/// Added on each side whenever a box is made or grown. It is 0.1 mm on Earth, and 256 times the
/// [error of a distance](super::arcs::DISTANCE_ERROR). So it covers the few roundings of a side or a gap, and
/// any error of doubles in what the box holds or is tested against.
const ROUNDING: f64 = 1.0 / (1_u64 << 36) as f64;

/// Up to this squared radius, which is that of a cap of 30°, a box is [small](Bounds::is_small).
const SMALL_RADIUS_SQUARED: f64 = 0.25;

/// A proposal: up to here the simpler bound of a [`bulge`] is within 1% of it.
const SHORT_RADIUS_SQUARED: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) low: Doubles,
    pub(crate) high: Doubles,
}

/// How far the sphere can be above a mean of unit vectors that are within a radius r of some point.
///
/// Such a mean is at least √(1 − r²) long. For x from 0 to 1, 1 − √(1 − x) ≤ x(1 + x)/2, as squaring
/// shows, which spares short arcs the root. No mean is over 1 below the sphere.
#[inline]
fn bulge(radius_squared: f64) -> f64 {
    if radius_squared < SHORT_RADIUS_SQUARED {
        radius_squared * (1.0 + radius_squared) / 2.0
    } else {
        1.0 - crate::word::sqrt((1.0 - radius_squared).max(0.0))
    }
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { low: [4.0; 3], high: [-4.0; 3] };
    pub(crate) const SPHERE: Self = Self { low: [-2.0; 3], high: [2.0; 3] };

    /// The box of just some doubles. It must be [`grown`](Self::grown) to hold the exact point.
    #[inline]
    fn at(point: Doubles) -> Self {
        if Shortcut::Boxes.is_on() { Self { low: point, high: point } } else { Self::SPHERE }
    }

    #[inline]
    pub(crate) fn of_point(point: Doubles) -> Self {
        Self::at(point).grown(0.0)
    }

    /// Holds the points, but not the arcs between them.
    #[inline]
    pub(crate) fn of_points(points: impl Iterator<Item = Doubles>) -> Self {
        points.fold(Self::EMPTY, |all, point| all.with(&Self::at(point))).grown(0.0)
    }

    /// Holds an arc of any length.
    #[inline]
    pub(crate) fn of_arc([from, to]: Arc) -> Self {
        Self::at(from).with(&Self::at(to)).grown(bulge(squared_distance(from, to) / 4.0))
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
        let by = by + ROUNDING;
        Self { low: minus(self.low, [by; 3]), high: plus(self.high, [by; 3]) }
    }

    /// Holds the convex hull, on the sphere, of the unit vectors in this box.
    #[inline]
    pub(crate) fn around_hull(&self) -> Self {
        self.grown(bulge(self.radius_squared()))
    }

    /// Whether its unit vectors lie in a cap of 30°. Rings in it then part the sphere into one side
    /// that is larger than a hemisphere, and others that are in [its hull](Self::around_hull).
    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        self.radius_squared() < SMALL_RADIUS_SQUARED
    }

    /// The box [around its hull](Self::around_hull), if it is [small](Self::is_small).
    #[inline]
    pub(crate) fn around_small_hull(&self) -> Option<Self> {
        self.is_small().then(|| self.around_hull())
    }

    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |meets, i| {
            meets & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i])
        })
    }

    /// The square of the distance between two boxes.
    #[inline]
    pub(crate) fn gap_squared(&self, other: &Self) -> f64 {
        let gap = |i: usize| {
            greater(greater(self.low[i] - other.high[i], other.low[i] - self.high[i]), 0.0)
        };
        gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)
    }

    #[inline]
    pub(crate) fn centre(&self) -> Doubles {
        scaled(plus(self.low, self.high), 0.5)
    }

    #[inline]
    fn half_sizes(&self) -> Doubles {
        scaled(minus(self.high, self.low), 0.5)
    }

    /// The square of half its diagonal.
    #[inline]
    pub(crate) fn radius_squared(&self) -> f64 {
        dot(self.half_sizes(), self.half_sizes())
    }

    /// A chord from a point that reaches all of the box.
    #[cfg(feature = "geodesic")]
    pub(crate) fn reach_from(&self, point: Doubles) -> f64 {
        let offsets = minus(point, self.centre()).map(f64::abs);
        crate::geometry::doubles::length(plus(offsets, self.half_sizes()))
    }

    /// The least and the greatest product of a vector with a point of the box.
    #[inline]
    pub(crate) fn range_along(&self, vector: Doubles) -> [f64; 2] {
        let (middle, reach) =
            (dot(vector, self.centre()), dot(vector.map(f64::abs), self.half_sizes()));
        [middle - reach, middle + reach]
    }
}
