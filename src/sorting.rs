//! Sorting by counting, and the sorts that are short or rare, which are compiled once.

use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

#[inline(never)]
pub(crate) fn sort_numbers(numbers: &mut [u32], compare: &dyn Fn(u32, u32) -> Ordering) {
    numbers.sort_unstable_by(|&a, &b| compare(a, b));
}

/// A stable sort that adds little code for each type, since it sorts numbers and then moves the items.
pub(crate) fn sort_stably<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    if items.len() <= 8 {
        for end in 1..items.len() {
            let is_before = |index: &usize| compare(&items[end], &items[*index]).is_lt();
            let start = (0..end).rev().take_while(is_before).last().unwrap_or(end);
            (start..end).rev().for_each(|index| items.swap(index, index + 1));
        }
        return;
    }
    let mut sources = Vec::from_iter(0..items.len() as u32);
    sort_numbers(&mut sources, &|a, b| {
        compare(&items[a as usize], &items[b as usize]).then(a.cmp(&b))
    });
    rearrange(items, sources);
}

/// A stable sort by keys of up to 96 bits, which adds as little code and is quicker for long lists.
pub(crate) fn sort_by_number<T>(items: &mut [T], key: impl Fn(&T) -> u128) {
    let mut keyed =
        Vec::from_iter(items.iter().zip(0..).map(|(item, index)| key(item) << 32 | index));
    keyed.sort_unstable();
    rearrange(items, keyed.iter().map(|&entry| entry as u32).collect());
}

/// Moves into each position the item that `sources` names.
fn rearrange<T>(items: &mut [T], mut sources: Vec<u32>) {
    for start in 0..items.len() {
        let mut hole = start;
        loop {
            let source = core::mem::replace(&mut sources[hole], hole as u32) as usize;
            if source == start {
                break;
            }
            items.swap(core::mem::replace(&mut hole, source), source);
        }
    }
}

/// The items in the order of their groups, and within each in their own; and where each group ends.
pub(crate) fn grouped<T: Copy + Default>(
    group_count: usize,
    items: impl Iterator<Item = (u32, T)> + Clone,
) -> (Vec<T>, Vec<u32>) {
    let mut starts = vec![0_u32; group_count + 1];
    items.clone().for_each(|(group, _)| starts[group as usize + 1] += 1);
    (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
    let mut sorted = vec![T::default(); starts[group_count] as usize];
    items.for_each(|(group, item)| {
        sorted[starts[group as usize] as usize] = item;
        starts[group as usize] += 1;
    });
    (sorted, starts)
}

#[cfg(test)]
#[test]
fn the_small_sorts_are_the_standard_stable_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    for count in 0..60 {
        let mut own = Vec::from_iter((0..count).map(|index| (rng.u8(..9), index)));
        let (mut standard, mut numbered) = (own.clone(), own.clone());
        sort_by_number(&mut numbered, |item| u128::from(item.0) << 88);
        sort_stably(&mut own, &|a, b| a.0.cmp(&b.0));
        standard.sort_by_key(|item| item.0);
        assert_eq!((&own, &numbered), (&standard, &standard));
    }
}
