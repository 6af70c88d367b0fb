//! The float tier of the predicates: the sign of a 3×3 determinant, or nothing.
//!
//! In units of u = 2^-53: a coordinate is two integers of three roundings each and one division,
//! so within 8 u of a value of at most 1. A difference of two is within η = 18 u. Let A, B and C be
//! the rows' largest entries plus η, and Σ = AB + BC + CA. Each of the six products moves by at
//! most η·Σ with its entries, which makes 108 u·Σ. Evaluating rounds each product five times, which
//! makes 30 u·ABC ≤ 21 u·Σ, as no entry is much above 2. The margin is twice that sum. Since
//! Σ ≥ 3η², whatever underflows is far below it. A NaN, from integers too long for a double, fails
//! the comparison.

use super::doubles::{largest_size, minus};
use crate::SpherePoint;
use crate::word::{Word, power_of_two};
use core::cmp::Ordering;

const ENTRY_ERROR: f64 = 18.0 * power_of_two(-53);
const MARGIN: f64 = 258.0 * power_of_two(-53);

/// Bare-metal targets mostly emulate doubles, which is slower than the exact test.
pub(super) const FLOATS_PAY: bool = !cfg!(target_os = "none");

#[inline]
pub(crate) fn approximate<W: Word>(point: &SpherePoint<3, W>) -> [f64; 3] {
    let ([x, y, z], denominator) = (point.numerators(), point.denominator().approximate());
    [x.approximate() / denominator, y.approximate() / denominator, z.approximate() / denominator]
}

/// As [`approximate`], also for integers that are too long for a double.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn approximate_any<W: Word>(point: &SpherePoint<3, W>) -> [f64; 3] {
    if W::CAPACITY > 900 && point.denominator().bit_length() > 900 {
        return point.to_f64();
    }
    approximate(point)
}

/// The entries are within η, and not much above 2 in size.
#[inline]
pub(crate) fn determinant_sign([a, b, c]: [[f64; 3]; 3]) -> Option<Ordering> {
    let minor = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
    let determinant = a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1);
    let size = |row: [f64; 3]| largest_size(row) + ENTRY_ERROR;
    let (a, b, c) = (size(a), size(b), size(c));
    (determinant.abs() > MARGIN * (a * b + b * c + c * a)).then(|| determinant.total_cmp(&0.0))
}

#[inline]
fn chord<W: Word>(from: [f64; 3], to: &SpherePoint<3, W>) -> [f64; 3] {
    minus(approximate(to), from)
}

#[inline]
pub(super) fn orientation<W: Word>([a, b, c]: [&SpherePoint<3, W>; 3]) -> Option<Ordering> {
    let a = approximate(a);
    determinant_sign([a, chord(a, b), chord(a, c)])
}

#[inline]
pub(super) fn in_circle<W: Word>([a, b, c, d]: [&SpherePoint<3, W>; 4]) -> Option<Ordering> {
    let a = FLOATS_PAY.then(|| approximate(a))?;
    determinant_sign([chord(a, b), chord(a, c), chord(a, d)])
}
