//! The sorts that are short or rare, compiled once.

use core::cmp::Ordering;

#[inline(never)]
pub(crate) fn sort_numbers(numbers: &mut [u32], compare: &dyn Fn(u32, u32) -> Ordering) {
    numbers.sort_unstable_by(|&a, &b| compare(a, b));
}
