//! Rings, lists of numbers, and lists of lists that are stored end to end.

use alloc::vec::Vec;
use core::ops::Range;

/// Each vertex of an open ring with the next.
pub(crate) fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    let next = |index: usize| if index + 1 == ring.len() { ring[0] } else { ring[index + 1] };
    ring.iter().enumerate().map(move |(index, &vertex)| [vertex, next(index)])
}

/// The range that has this index, among those that follow each other up to `ends`.
#[inline]
pub(crate) fn span(ends: &[u32], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

/// All the ranges that follow each other up to `ends`.
pub(crate) fn spans(ends: &[u32]) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..ends.len()).map(|index| span(ends, index))
}

/// Keeps, in rising order, the numbers that are there an odd number of times.
pub(crate) fn keep_odd(numbers: &mut Vec<u32>) {
    numbers.sort_unstable();
    let mut count = 0_usize;
    for index in 0..numbers.len() {
        if count > 0 && numbers[count - 1] == numbers[index] {
            count -= 1;
        } else {
            numbers[count] = numbers[index];
            count += 1;
        }
    }
    numbers.truncate(count);
}
