//! Sums of wide products of 64-bit points' integers, made in place so that they take little stack and little code.

use crate::word::Integer;
use crypto_bigint::{Int, nlimbs};

/// Holds a few products of six such integers, which have 378 bits each.
pub(super) type Wide = Int<{ nlimbs(384) }>;

#[inline(never)]
pub(super) fn add_product(sum: &mut Wide, a: &Wide, b: i128) {
    *sum = sum.plus(&a.times(&Wide::from_i128(b)));
}

/// The entry of a×b along an axis. For points of the sphere, it is at most the product of their denominators.
#[inline(never)]
pub(crate) fn cross_entry([a, b]: [&[i64; 3]; 2], axis: usize) -> i128 {
    let product = |i: usize, j: usize| i128::from(a[i % 3]) * i128::from(b[j % 3]);
    product(axis + 1, axis + 2) - product(axis + 2, axis + 1)
}

#[inline(never)]
pub(super) fn determinant([a, b, c]: &[[i64; 3]; 3]) -> Wide {
    let mut sum = Wide::ZERO;
    for (axis, &factor) in c.iter().enumerate() {
        add_product(&mut sum, &Wide::small(factor), cross_entry([a, b], axis));
    }
    sum
}
