//! The order of insertion in a bulk build.

/// Each round is 2^`STEP` times as dense as the last.
const STEP: u32 = 3;

/// The numbers from 1 to `count` in rounds, each rising. The rounds keep each insertion's changes
/// few, and rising along the curve keeps its memory close.
#[inline]
pub(crate) fn in_rounds(count: u32) -> impl Iterator<Item = u32> {
    let round = move |shift: u32| {
        (1..=count >> shift)
            .filter(|multiple| multiple % (1 << STEP) != 0)
            .map(move |multiple| multiple << shift)
    };
    (0..=count.max(1).ilog2() / STEP).rev().flat_map(move |level| round(STEP * level))
}

/// The nearest lower number that comes earlier, or 0.
#[inline(always)]
pub(crate) fn before_in_round(number: u32) -> u32 {
    number - (1 << (number.trailing_zeros() / STEP * STEP))
}

/// The nearest higher number that comes earlier, if there are that many.
#[inline(always)]
pub(crate) fn after_in_round(number: u32) -> u32 {
    let coarser = number.trailing_zeros() / STEP * STEP + STEP;
    (((u64::from(number) >> coarser) + 1) << coarser).min(u32::MAX.into()) as u32
}
