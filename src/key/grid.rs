//! Between keys, the grid points of the six charts at precision 31, and exact points.
//!
//! **No point has two keys.** Listed tiles reach 27/64 from a chart's centre. Opposite charts share
//! no such point, since its radii in the two have the product 1. Of two other charts, write a point as
//! z in the first and w in the second, each with its real axis towards the other's pole. The change of
//! chart is (1 + z)(1 + w) = 2, up to a reflection. If both are grid points, Q(1 + z) and Q(1 + w) are
//! Gaussian integers with the product 2^63, so each is a unit times a power of 1 + i. Of those only
//! Q itself is within 27Q/64 of Q in both coordinates, and Q·Q is not 2^63.

use super::Key;
use super::tiles::{self, PLACE_BITS, TILES_IN_A_CHART};
use crate::SpherePoint;
use crate::geometry::chart_plane::Q_SQUARED;
use crate::spatial::hilbert;
use crate::word::wide_quotient;
use core::hint::select_unpredictable;

pub(crate) const CHART_COUNT: u32 = 6;

/// The side of a chart's square is 2^31 steps.
pub(crate) const SIDE_BITS: u32 = 31;

const HALF_SIDE: i32 = 1 << (SIDE_BITS - 1);

const KEYS_IN_A_CHART: u64 = (TILES_IN_A_CHART as u64) << PLACE_BITS;

/// A point of a chart's square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GridPoint {
    /// Twice the axis, plus one if it is negative.
    pub(crate) chart: u32,
    /// Along the other two axes, in their order, from −2^30 to below 2^30.
    pub(crate) steps: [i32; 2],
}

/// The number of keys before a position on a chart's curve, as [`tiles::rank_of`] takes it.
#[inline(always)]
pub(super) fn keys_before(chart: u32, position: u64) -> u64 {
    u64::from(chart) * KEYS_IN_A_CHART + tiles::rank_of(position)
}

/// A key's chart, and its position on that chart's curve.
#[inline]
pub(super) const fn chart_and_position(key: Key) -> (u32, u64) {
    let chart = (key.0 >> PLACE_BITS) as u32 / TILES_IN_A_CHART;
    (chart, tiles::position_of(key.0 - chart as u64 * KEYS_IN_A_CHART))
}

/// The chart, the numerator on its axis and the two others. The axis is y unless it is x or z.
#[inline(always)]
fn split_at_axis([x, y, z]: [i64; 3], is_x: bool, is_z: bool) -> (u32, i64, [i64; 2]) {
    let on_axis = select_unpredictable(is_x, x, select_unpredictable(is_z, z, y));
    let others = [select_unpredictable(is_x, y, x), select_unpredictable(is_z, y, z)];
    (2 * (u32::from(!is_x) + u32::from(is_z)) + u32::from(on_axis < 0), on_axis, others)
}

#[inline(always)]
fn split_at_largest(numerators @ [x, y, z]: [i64; 3]) -> (u32, i64, [i64; 2]) {
    let is_x = x.abs() >= y.abs().max(z.abs());
    split_at_axis(numerators, is_x, !is_x & (z.abs() > y.abs()))
}

impl GridPoint {
    /// The point at a position of a chart's curve.
    #[inline]
    pub(super) const fn at(chart: u32, position: u64) -> Self {
        let [x, y] = hilbert::place(position);
        Self { chart, steps: [x as i32 - HALF_SIDE, y as i32 - HALF_SIDE] }
    }

    #[inline]
    pub(super) const fn of_key(key: Key) -> Self {
        let (chart, position) = chart_and_position(key);
        Self::at(chart, position)
    }

    /// For the very integers that a snap gives. They have m + |n| = 2Q² on the chart's axis, and 2Qp on the others.
    #[inline(always)]
    pub(super) fn of_snapped(point: &SpherePoint) -> Self {
        let [x, y, z] = point.numerators;
        let major = Q_SQUARED - (point.denominator - Q_SQUARED);
        let (chart, _, others) = split_at_axis([x, y, z], x.abs() == major, z.abs() == major);
        Self { chart, steps: others.map(|numerator| (numerator >> 32) as i32) }
    }

    /// The axes of a chart's two coordinates, and then its own.
    #[inline(always)]
    pub(crate) fn axes_of(chart: u32) -> [usize; 3] {
        [usize::from(chart < 2), 2 - usize::from(chart >= 4), chart as usize / 2]
    }

    /// Whether its chart's coordinates turn clockwise, seen from outside.
    #[inline(always)]
    pub(crate) fn is_mirrored(self) -> bool {
        0b100110 >> self.chart & 1 == 1
    }

    /// A chart whose face has a point.
    pub(crate) fn chart_of(point: &SpherePoint) -> u32 {
        split_at_largest(point.numerators).0
    }

    /// The grid point at or before a point, in a chart whose face has it, and whether that is the point itself.
    /// A chart's coordinate is n / (m + |n on the axis|).
    #[inline(always)]
    pub(crate) fn in_own_face(point: &SpherePoint) -> (Self, bool) {
        #[inline(never)]
        fn divided(numerator: i64, divisor: u64) -> (i32, bool) {
            let scaled = u128::from(numerator.unsigned_abs()) << SIDE_BITS;
            let size = wide_quotient(scaled, divisor);
            let is_exact = size * u128::from(divisor) == scaled;
            (
                if numerator < 0 { -(size as i32) - i32::from(!is_exact) } else { size as i32 },
                is_exact,
            )
        }
        let (chart, on_axis, [first, second]) = split_at_largest(point.numerators);
        let divisor = point.denominator.cast_unsigned() + on_axis.unsigned_abs();
        if divisor == 2 * Q_SQUARED.cast_unsigned() && (first | second) as u32 == 0 {
            return (Self { chart, steps: [(first >> 32) as i32, (second >> 32) as i32] }, true);
        }
        let (first, second) = (divided(first, divisor), divided(second, divisor));
        (Self { chart, steps: [first.0, second.0] }, first.1 && second.1)
    }

    /// Any point that is on the grid of a chart's square, whatever its integers.
    #[inline]
    pub(crate) fn exactly(point: &SpherePoint) -> Option<Self> {
        // Nearly all are in their own face.
        let own = Self::chart_of(point) / 2;
        Self::about_axis(point, own)
            .or_else(|| (1..3).find_map(|ahead| Self::about_axis(point, (own + ahead) % 3)))
    }

    #[inline]
    fn about_axis(point: &SpherePoint, axis: u32) -> Option<Self> {
        /// Out of line, or else the optimiser would divide by 1 as well.
        #[inline(never)]
        fn divided(size: u64, odd: u64) -> (u64, u64) {
            (size / odd, size % odd)
        }
        let (chart, on_axis, [first, second]) =
            split_at_axis(point.numerators, axis == 0, axis == 2);
        let divisor = point.denominator.cast_unsigned() + on_axis.unsigned_abs();
        let (twos, odd) = (divisor.trailing_zeros(), divisor >> divisor.trailing_zeros());
        let in_steps = |numerator: i64| {
            let size = numerator.unsigned_abs();
            let (quotient, rest) = if odd == 1 { (size, 0) } else { divided(size, odd) };
            let scaled = u128::from(quotient) << SIDE_BITS;
            (rest == 0 && scaled.trailing_zeros() >= twos)
                .then(|| (scaled >> twos) as i64 * numerator.signum())
        };
        Self::in_square(chart, [in_steps(first)?, in_steps(second)?])
    }

    #[inline]
    fn in_square(chart: u32, steps: [i64; 2]) -> Option<Self> {
        let square = -i64::from(HALF_SIDE)..i64::from(HALF_SIDE);
        let own = Self { chart, steps: steps.map(|steps| steps as i32) };
        steps.iter().all(|steps| square.contains(steps)).then_some(own)
    }

    /// Whether it is on the coarser grid of a precision too.
    #[cfg(feature = "alloc")]
    pub(crate) fn has_precision(self, precision: crate::Precision) -> bool {
        (self.steps[0] | self.steps[1]).trailing_zeros() + precision.bits() >= SIDE_BITS
    }

    /// Whether it is in its chart's face, or on the border of that.
    #[inline]
    pub(crate) fn is_in_face(self) -> bool {
        tiles::is_in_face([
            self.steps[0].unsigned_abs().into(),
            self.steps[1].unsigned_abs().into(),
        ])
    }

    /// The steps to it from a point of the same chart.
    #[inline(always)]
    pub(crate) fn minus(self, origin: Self) -> [i64; 2] {
        let along = |i: usize| i64::from(self.steps[i]) - i64::from(origin.steps[i]);
        [along(0), along(1)]
    }

    /// The key of any point that has one.
    pub(super) fn find(point: &SpherePoint) -> Option<Key> {
        Self::exactly(point)?.key()
    }

    /// The key at any coordinates of a chart, if there is one.
    pub(super) fn checked_key(chart: u32, steps: [i64; 2]) -> Option<Key> {
        Self::in_square(chart, steps)?.key()
    }

    fn key(self) -> Option<Key> {
        let position = self.position();
        tiles::is_listed(position).then(|| Key(keys_before(self.chart, position)))
    }

    /// Its key, which means nothing unless its tile is listed.
    #[inline(always)]
    pub(super) fn key_if_listed(self) -> Key {
        debug_assert!(tiles::is_listed(self.position()));
        Key(keys_before(self.chart, self.position()))
    }

    #[inline(always)]
    fn position(self) -> u64 {
        hilbert::position(self.place())
    }

    /// Its coordinates from the square's corner.
    #[inline(always)]
    pub(crate) fn place(self) -> [u32; 2] {
        self.steps.map(|steps| (steps + HALF_SIDE).cast_unsigned())
    }

    /// What `Chart::lift` gives, in a form that a constant can call.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    pub(crate) const fn to_point(self) -> SpherePoint {
        let (a, b) = (self.steps[0] as i64, self.steps[1] as i64);
        let sum = a * a + b * b;
        let major = if self.chart % 2 == 1 { sum - Q_SQUARED } else { Q_SQUARED - sum };
        let numerators = match self.chart / 2 {
            0 => [major, a << 32, b << 32],
            1 => [a << 32, major, b << 32],
            _ => [a << 32, b << 32, major],
        };
        SpherePoint::trusted(numerators, Q_SQUARED + sum)
    }
}
