//! The canonical order of a bulk build: along a Hilbert curve in each chart.

use crate::Word;
use crate::delaunay::storage::fine_grid::Fine;
use crate::delaunay::storage::grid::Site;
use crate::delaunay::storage::sites::Sites;
use crate::sorting::sort_numbers;
use crate::spatial::hilbert;
use crate::threads::{HAS_THREADS, PARALLEL_ITEMS, both, split_among};
use alloc::{vec, vec::Vec};

/// The chart, and 30 bits of each coordinate.
#[inline]
pub(crate) fn key(site: Site) -> u64 {
    let square = [site.x, site.y].map(|value| ((value + (1 << 30)) as u32) << 1);
    u64::from(site.chart) << 60 | hilbert::position(square) >> 4
}

#[derive(Clone, Copy, Default)]
struct Entry {
    key: u64,
    input: u32,
}

fn sort(entries: &mut [Entry], threads: usize) {
    if HAS_THREADS && threads > 1 && entries.len() > PARALLEL_ITEMS {
        let (low, _, high) =
            entries.select_nth_unstable_by_key(entries.len() / 2, |entry| entry.key);
        return both(threads, || sort(low, threads / 2), || sort(high, threads - threads / 2));
    }
    entries.sort_unstable_by_key(|entry| entry.key);
}

/// Sorts the sites, merges equal ones and puts the ghost's slot first. Returns each input's vertex.
pub(crate) fn arrange<W: Word>(sites: &mut Sites<W>, spare: usize, threads: usize) -> Vec<u32> {
    let mut entries = vec![Entry::default(); sites.slots.len()];
    split_among(threads, 0, &mut entries, &|first, entries| {
        for (entry, input) in entries.iter_mut().zip(first as u32..) {
            *entry = Entry { key: key(sites.coarse(input)), input };
        }
    });
    sort(&mut entries, threads);
    let mut inputs: Vec<u32> = entries.iter().map(|entry| entry.input).collect();
    let (mut repeats, mut start) = (Vec::new(), 0);
    for run in entries.chunk_by(|a, b| a.key == b.key) {
        let tied = &mut inputs[start..start + run.len()];
        if tied.len() > 1 {
            // Of equal points the first stays, so that must not be left to chance.
            let by_integers = |a: u32, b: u32| match [a, b].map(|input| sites.slots[input as usize])
            {
                [a, b] if a.is_on_grid() => a.scale.cmp(&b.scale),
                _ => sites.point(a).denominator().cmp(sites.point(b).denominator()),
            };
            sort_numbers(tied, &|a, b| sites.compare(a, b).then_with(|| by_integers(a, b)));
            repeats.extend(
                (1..tied.len())
                    .filter(|&i| sites.compare(tied[i - 1], tied[i]).is_eq())
                    .map(|i| (start + i) as u32),
            );
        }
        start += run.len();
    }
    drop(entries);
    // Runs of distinct inputs. Each but the last is followed by one that repeats its end.
    let runs = || {
        let starts = [0].into_iter().chain(repeats.iter().map(|&repeat| repeat as usize + 1));
        starts.zip(repeats.iter().map(|&repeat| repeat as usize).chain([inputs.len()]))
    };
    // These loops jump about in memory, and are kept plain so that many jumps overlap.
    let (mut vertex_of, mut slots) =
        (vec![0; inputs.len()], Vec::with_capacity(inputs.len() + 1 + spare));
    let number = || {
        for ((start, end), merged) in runs().zip(0..) {
            let vertices = start as u32 + 1 - merged..;
            inputs[start..end]
                .iter()
                .zip(vertices)
                .for_each(|(&input, vertex)| vertex_of[input as usize] = vertex);
            if let Some(&repeat) = inputs.get(end) {
                vertex_of[repeat as usize] = end as u32 - merged;
            }
        }
    };
    let gather = || {
        slots.push(Site::ABSENT);
        runs().for_each(|(start, end)| {
            slots.extend(inputs[start..end].iter().map(|&input| sites.slots[input as usize]))
        });
    };
    both(if inputs.len() > PARALLEL_ITEMS { threads } else { 1 }, number, gather);
    if sites.has_fine() {
        let mut fine = Vec::with_capacity(slots.capacity());
        fine.push(Fine::default());
        runs().for_each(|(start, end)| {
            fine.extend(inputs[start..end].iter().map(|&input| sites.fine[input as usize]))
        });
        sites.fine = fine;
    }
    sites.slots = slots;
    vertex_of
}
