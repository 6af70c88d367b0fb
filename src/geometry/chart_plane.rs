//! Orientation of three grid points of one chart at precision 31, which is exact in 128 bits.

use core::cmp::Ordering;

/// Q² for Q = 2^31.
pub(crate) const Q_SQUARED: i64 = 1 << 62;

/// For two sides of a triangle it is at most 2^62 in size: twice the area, in a square of side 2^31.
#[inline(always)]
pub(crate) fn cross(a: [i64; 2], b: [i64; 2]) -> i128 {
    (a[0] * b[1] - a[1] * b[0]).into()
}

/// Below 2^63 for a difference of grid coordinates.
#[inline(always)]
pub(crate) fn square(a: [i64; 2]) -> i128 {
    (a[0] * a[0] + a[1] * a[1]).into()
}

/// The sign of the determinant of the rows (x, y, Q² − x² − y²), for the points a, a + u and a + v. That is
/// (Q² + |a|²)(u×v) + |u|²(a×v) − |v|²(a×u), and each of the three terms is below 2^125.
#[inline(always)]
pub(crate) fn orientation_about(a: [i64; 2], u: [i64; 2], v: [i64; 2]) -> Ordering {
    let weight = i128::from(Q_SQUARED + a[0] * a[0] + a[1] * a[1]);
    (weight * cross(u, v)).cmp(&(square(u) * cross(v, a) + square(v) * cross(a, u)))
}
