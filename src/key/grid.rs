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
use crate::spatial::hilbert;
use core::hint::select_unpredictable;

pub(super) const CHART_COUNT: u32 = 6;

/// The side of a chart's square is 2^31 steps.
pub(super) const SIDE_BITS: u32 = 31;

const HALF_SIDE: i32 = 1 << (SIDE_BITS - 1);

const KEYS_IN_A_CHART: u64 = (TILES_IN_A_CHART as u64) << PLACE_BITS;

/// Q² for Q = 2^31.
const Q_SQUARED: i64 = 1 << 62;

/// A point of a chart's square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct GridPoint {
    /// Twice the axis, plus one if it is negative.
    pub(super) chart: u32,
    /// Along the other two axes, in their order, from −2^30 to below 2^30.
    pub(super) steps: [i32; 2],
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
        let (is_x, is_z) = (x.abs() == major, z.abs() == major);
        let on_axis = select_unpredictable(is_x, x, select_unpredictable(is_z, z, y));
        let others = [select_unpredictable(is_x, y, x), select_unpredictable(is_z, y, z)];
        Self {
            chart: 2 * (u32::from(!is_x) + u32::from(is_z)) + u32::from(on_axis < 0),
            steps: others.map(|numerator| (numerator >> 32) as i32),
        }
    }

    /// The key of any point that has one. A chart's coordinate is n / (m + |n on the axis|).
    pub(super) fn find(point: &SpherePoint) -> Option<Key> {
        [[0, 1, 2], [1, 0, 2], [2, 0, 1]].into_iter().find_map(|order| {
            let [on_axis, first, second] = order.map(|axis| point.numerators[axis]);
            let divisor = point.denominator.cast_unsigned() + on_axis.unsigned_abs();
            let (twos, odd) = (divisor.trailing_zeros(), divisor >> divisor.trailing_zeros());
            let in_steps = |numerator: i64| {
                let size = numerator.unsigned_abs();
                let (quotient, rest) = if odd == 1 { (size, 0) } else { (size / odd, size % odd) };
                let scaled = u128::from(quotient) << SIDE_BITS;
                (rest == 0 && scaled.trailing_zeros() >= twos)
                    .then(|| (scaled >> twos) as i64 * numerator.signum())
            };
            let chart = 2 * order[0] as u32 + u32::from(on_axis < 0);
            Self::checked_key(chart, [in_steps(first)?, in_steps(second)?])
        })
    }

    /// The key at any coordinates of a chart, if there is one.
    pub(super) fn checked_key(chart: u32, steps: [i64; 2]) -> Option<Key> {
        let square = -i64::from(HALF_SIDE)..i64::from(HALF_SIDE);
        let own = Self { chart, steps: steps.map(|steps| steps as i32) };
        let position = steps.iter().all(|steps| square.contains(steps)).then(|| own.position())?;
        tiles::is_listed(position).then(|| Key(keys_before(chart, position)))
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
    pub(super) fn place(self) -> [u32; 2] {
        self.steps.map(|steps| (steps + HALF_SIDE).cast_unsigned())
    }

    /// What `Chart::lift` gives, in a form that a constant can call.
    #[inline]
    pub(super) const fn to_point(self) -> SpherePoint {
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
