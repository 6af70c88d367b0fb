//! Taking a batch of queries along the Hilbert curve, so that each finds its memory in the cache.

use super::hilbert_sort::key;
use crate::delaunay::storage::probe::Probe;
use crate::threads::split_among;
use crate::{SpherePoint, Word};
use alloc::{vec, vec::Vec};

/// The bits of a query's number. The rest of a word is the start of its key.
const NUMBER_BITS: u32 = 21;

/// Queries that are fetched together and answers that are stored together, so that their cache misses overlap.
const BLOCK: usize = 64;

/// The answers, in the order of the points. `blank` is only a filler. Each thread lends `answer`
/// a state of its own, which must not change what it answers.
pub(crate) fn map_in_curve_order<W: Word, T: Clone + Send, S: Default>(
    points: &[SpherePoint<3, W>],
    threads: usize,
    blank: T,
    answer: impl Fn(&SpherePoint<3, W>, &mut S) -> T + Sync,
) -> Vec<T> {
    let mut answers = vec![blank; points.len()];
    split_among(threads, 0, &mut answers, &|first, answers| {
        let parts = points[first..].chunks(1 << NUMBER_BITS);
        for (points, answers) in parts.zip(answers.chunks_mut(1 << NUMBER_BITS)) {
            let keys = points[..answers.len()].iter().map(|point| key(Probe::new(point).coarse()));
            let mut order: Vec<u64> =
                keys.zip(0..).map(|(key, number)| key >> 20 << NUMBER_BITS | number).collect();
            order.sort_unstable();
            let number = |entry: &u64| (entry & ((1 << NUMBER_BITS) - 1)) as usize;
            let (mut fetched, mut state) = (Vec::with_capacity(BLOCK), S::default());
            let mut found = Vec::with_capacity(BLOCK);
            for block in order.chunks(BLOCK) {
                fetched.clear();
                fetched.extend(block.iter().map(|entry| points[number(entry)].clone()));
                found.extend(fetched.iter().map(|point| answer(point, &mut state)));
                for (entry, answer) in block.iter().zip(found.drain(..)) {
                    answers[number(entry)] = answer;
                }
            }
        }
    });
    answers
}
