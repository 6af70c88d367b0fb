//! The passes of a bulk build over sorted vertices.

use super::locate::Place;
use super::mesh::{GHOST, NONE};
use super::ring::{Ring, spanning_pair};
use super::sorting::sort_numbers;
use super::surface::Surface;
use crate::Word;
use alloc::vec::Vec;

pub(super) const PROGRESS_STEP: usize = 1 << 16;

/// The numbers from 1 to `count` in rounds, each rising and eight times as dense as the last. The
/// rounds keep each insertion's changes few, and rising along the curve keeps its memory close.
#[inline]
pub(super) fn in_rounds(count: u32) -> impl Iterator<Item = u32> {
    let round = move |shift: u32| {
        (1..=count >> shift)
            .filter(|multiple| multiple % 8 != 0)
            .map(move |multiple| multiple << shift)
    };
    (0..=count.max(1).ilog2() / 3).rev().flat_map(move |level| round(3 * level))
}

pub(super) fn connect_all<W: Word>(surface: &mut Surface<W>, report: &mut dyn FnMut(usize)) {
    let (count, sites) = (surface.vertex_count() as u32, &surface.sites);
    let seed = spanning_pair(sites, 1..=count)
        .and_then(|[a, b]| Some([a, b, (1..=count).find(|&c| sites.turn(a, b, c).is_ne())?]));
    let Some(seed @ [a, b, c]) = seed else {
        surface.ring = Ring::new(sites, (1..=count).collect());
        return;
    };
    surface.ring = Ring::new(sites, alloc::vec![a, b]);
    surface.connect(c, Place::OffRing);
    for (done, vertex) in in_rounds(count).enumerate() {
        if !seed.contains(&vertex) {
            let start = surface.mesh.leaving[surface.recent as usize];
            let place = surface.walk(start, surface.sites.probe(vertex));
            surface.connect(vertex, place);
        }
        if done % PROGRESS_STEP == 0 {
            report(done);
        }
    }
}

/// The segments' numbers, by their lower and then their higher vertex.
fn sorted_by_ends(segments: &[[u32; 2]], vertices: usize) -> Vec<u32> {
    let lower = |[a, b]: [u32; 2]| a.min(b) as usize;
    let mut ends = alloc::vec![0_u32; vertices + 2];
    segments.iter().for_each(|&segment| ends[lower(segment) + 1] += 1);
    (1..ends.len()).for_each(|vertex| ends[vertex] += ends[vertex - 1]);
    let mut sorted = alloc::vec![0; segments.len()];
    for (&segment, id) in segments.iter().zip(0..) {
        let end = &mut ends[lower(segment)];
        sorted[*end as usize] = id;
        *end += 1;
    }
    for bounds in ends.windows(2).filter(|bounds| bounds[0] + 1 < bounds[1]) {
        let higher = |id: u32| segments[id as usize].into_iter().max();
        sort_numbers(&mut sorted[bounds[0] as usize..bounds[1] as usize], &|a, b| {
            higher(a).cmp(&higher(b))
        });
    }
    sorted
}

/// Links the segments that are edges already, as most of a map's are, and returns the others in
/// canonical order. One sweep over the faces finds them several times faster than turning about
/// each vertex. It watches for two segments from each vertex, and leaves any more to the caller.
pub(super) fn link_existing_edges<W: Word>(
    surface: &mut Surface<W>,
    segments: &[[u32; 2]],
) -> Vec<u32> {
    if segments.is_empty() {
        return Vec::new();
    }
    let mut ids = sorted_by_ends(segments, surface.vertex_count());
    // A segment's ends, and how many before it have the same lower end.
    let ranked = |last: &mut (u32, usize), id: u32| {
        let [a, b] = segments[id as usize];
        *last = (a.min(b), if last.0 == a.min(b) { last.1 + 1 } else { 0 });
        ([a.min(b), a.max(b)], last.1)
    };
    let (mut watched, mut last) = (alloc::vec![[GHOST; 2]; surface.vertex_count() + 1], (GHOST, 0));
    for ([lower, higher], rank) in
        ids.iter().map(|&id| ranked(&mut last, id)).filter(|&(_, rank)| rank < 2)
    {
        watched[lower as usize][rank] = higher;
    }
    for [a, b, c] in surface.mesh.half_edges.as_chunks::<3>().0 {
        for (from, to) in [(a.origin, b.origin), (b.origin, c.origin), (c.origin, a.origin)] {
            watched[from as usize]
                .iter_mut()
                .for_each(|higher| *higher = if *higher == to { NONE } else { *higher });
        }
    }
    last = (GHOST, 0);
    ids.retain(|&id| {
        let (ends, rank) = ranked(&mut last, id);
        let exists = watched[ends[0] as usize].get(rank) == Some(&NONE);
        if exists {
            surface.links.add(ends, id);
        }
        !exists
    });
    ids
}
