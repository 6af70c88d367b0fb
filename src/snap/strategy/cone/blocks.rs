//! A sublattice of few dimensions that still holds points near the target.
//!
//! The coordinates are split into blocks. The numerators of a block are one unknown integer times
//! fixed ones, which are about in the target's proportions. Most blocks are a single coordinate.

use crate::snap::strategy::continued::simplest_between;
use crate::word::{Integer, power_of_two};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use num_bigint::BigInt;

/// The least and the most single coordinates beside a block of all the others.
const MIN_SINGLES: usize = 16;
const MAX_SINGLES: usize = 52;

/// Up to this many different sizes of coordinate get a block each.
const MAX_SIZES: usize = 32;

/// Coordinates, each with the size of its fixed integer.
pub(super) type Block = Vec<(usize, BigInt)>;

/// About 2^(`bits`/`rank`), the mean spacing of a lattice of determinant 2^`bits`.
pub(super) fn spacing(rank: usize, bits: u32) -> f64 {
    let fraction = (bits as usize % rank) as f64 / rank as f64;
    power_of_two((bits as usize / rank).min(64) as i32) * (1.0 + fraction * (2.0 + fraction) / 3.0)
}

/// The |δ|² that the search reaches in a lattice of this rank and a determinant of 2^`bits`:
/// the error of nearest planes, and of two basis steps.
pub(super) fn expected_square(rank: usize, bits: u32) -> f64 {
    let (square, rank) = (spacing(rank, 2 * bits), rank as f64);
    square * (rank * rank / 1000.0 + rank / 12.0 + 1.0)
}

/// Enough single coordinates that their errors use under half of ε².
pub(super) fn single_count(dimension: usize, bits: u32) -> usize {
    let suffices = |&count: &usize| 2.0 * expected_square(count + 2, bits) < dimension as f64;
    (MIN_SINGLES..MAX_SINGLES).find(suffices).unwrap_or(MAX_SINGLES)
}

/// The least integers up to `limit` whose ratios are those of `sizes` to within
/// 2^-`tolerance_bits`. The first size is the largest.
fn proportional_integers(
    sizes: &[&BigInt],
    limit: &BigInt,
    tolerance_bits: u32,
) -> Option<Vec<BigInt>> {
    let (bits, mut first, mut ratios) = (tolerance_bits + 2, BigInt::small(1), Vec::new());
    let half = BigInt::two_to(bits - 1);
    let nearest = |value: &BigInt| value.plus(&half).shifted_right(bits);
    // Among floats the smallest have the finest steps, so a failure shows soonest there.
    for size in sizes.iter().rev() {
        let ratio = size.shifted_left(bits).over(sizes[0]);
        let (middle, radius) = (ratio.times(&first), first.shifted_left(2));
        if middle.minus(&nearest(&middle).shifted_left(bits)).unsigned() > radius {
            let [_, factor] = simplest_between(middle.minus(&radius), middle.plus(&radius), bits);
            first = Some(first.times(&factor)).filter(|first| first <= limit)?;
        }
        ratios.push(ratio);
    }
    Some(ratios.iter().rev().map(|ratio| nearest(&ratio.times(&first))).collect())
}

/// Splits the coordinates that are not zero in `rounded`, which has the sizes of the numerators
/// at a denominator near 2^`bits`. `sizes` has the target's own, whose last `target_bits` are noise.
pub(super) fn partition(
    sizes: &[BigInt],
    target_bits: u32,
    mut rounded: Vec<BigInt>,
    bits: u32,
    use_proportions: bool,
) -> Vec<Block> {
    // By falling size. A heap is far less code than the standard sorts, which matters in WASM.
    let mut heap: BinaryHeap<_> = rounded.iter().zip(0..).collect();
    let sorted = core::iter::from_fn(|| heap.pop().filter(|(size, _)| !size.equals_zero()));
    let mut order: Vec<usize> = sorted.map(|(_, index)| index).collect();
    let single = |&index: &usize| vec![(index, BigInt::small(1))];
    let mut count = single_count(sizes.len(), bits);
    if order.len() <= MIN_SINGLES + 4 {
        return order.iter().map(single).collect();
    }
    // Floats, decimals and quantised vectors are a multiple of integers, exactly or nearly. Single
    // coordinates then cannot make up for the rounding of the others, so those must be exact.
    let others: Vec<&BigInt> = order[1..].iter().map(|&index| &sizes[index]).collect();
    let limit = &rounded[order[1]];
    let (coarse, fine) = (limit.bit_length() + 1, others[0].bit_length() - target_bits - 8);
    // At the coarse tolerance, any vector is a multiple of integers near the limit.
    let integers = [(coarse, 5), (coarse.midpoint(fine), 0), (fine, 0)]
        .into_iter()
        .filter(|_| use_proportions)
        .find_map(|(tolerance_bits, spare)| {
            proportional_integers(&others, &limit.shifted_right(spare), tolerance_bits)
        });
    if let Some(integers) = integers {
        count = single_count(
            sizes.len(),
            (bits + integers[0].bit_length()).saturating_sub(limit.bit_length()),
        );
        order[1..].iter().zip(integers).for_each(|(&index, value)| rounded[index] = value);
        order.retain(|&index| !rounded[index].equals_zero());
    }
    if order.len() <= count + 4 {
        return order.iter().map(single).collect();
    }
    let mut groups = vec![&order[..1]];
    groups.extend(order[1..].chunk_by(|&a, &b| rounded[a] == rounded[b]));
    let (mut blocks, mut shared) = (Vec::new(), Vec::new());
    if groups.len() <= count.min(MAX_SIZES) {
        for group in &groups {
            let (singles, rest) = group.split_at(group.len().min(count.div_ceil(groups.len() * 2)));
            blocks.extend(singles.iter().map(single));
            shared.push(rest.iter().map(|&index| (index, BigInt::small(1))).collect());
        }
    } else {
        // Sums of the singles must reach every scale: half are the largest, a quarter the smallest,
        // and the others are spread between.
        let (count, mut rest) = (count.min(groups.len()), Vec::new());
        let (start, end) = (count / 2, groups.len() - count / 4);
        let spread = count - count / 2 - count / 4;
        for (rank, group) in groups.iter().enumerate() {
            let is_single =
                !(start..end).contains(&rank) || (rank - start) * spread % (end - start) < spread;
            let (singles, others) = group.split_at(is_single.into());
            blocks.extend(singles.iter().map(single));
            rest.extend(others.iter().map(|&index| (index, core::mem::take(&mut rounded[index]))));
        }
        shared.push(rest);
    }
    blocks.extend(shared.into_iter().filter(|block: &Block| !block.is_empty()));
    blocks
}
