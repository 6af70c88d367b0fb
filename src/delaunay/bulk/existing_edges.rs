//! Finding at once the segments that are edges already.

use crate::Word;
use crate::delaunay::constraints::chains::Chains;
use crate::delaunay::mesh::Mesh;
use crate::delaunay::storage::topology::GHOST;
use crate::sorting::grouped;
use alloc::vec::Vec;

/// A bit that no vertex number has.
const FOUND: u32 = 1 << 31;

/// Each segment's lower end, higher end and number, sorted by the ends.
fn sorted_by_ends(segments: &[[u32; 2]], vertices: usize) -> Vec<[u32; 3]> {
    let entries =
        segments.iter().zip(0..).map(|(&[a, b], id)| (a.min(b), [a.min(b), a.max(b), id]));
    let (mut sorted, _) = grouped(vertices + 1, entries);
    sorted
        .chunk_by_mut(|a, b| a[0] == b[0])
        .for_each(|run| run.sort_unstable_by_key(|&[_, higher, _]| higher));
    sorted
}

/// Links the segments that are edges already, as most of a map's are, and returns the others in
/// canonical order. One sweep over the faces finds them several times faster than turning about
/// each vertex. It watches for two segments from each vertex, and leaves any more to the caller.
/// A segment that repeats another is only noted as such.
pub(crate) fn link_existing_edges<W: Word>(mesh: &mut Mesh<W>, chains: &mut Chains) -> Vec<u32> {
    let segments = chains.all_ends();
    if segments.is_empty() {
        return Vec::new();
    }
    let sorted = sorted_by_ends(segments, mesh.vertex_count());
    let mut watched = alloc::vec![[GHOST; 2]; mesh.vertex_count() + 1];
    for &[lower, higher, _] in &sorted {
        let pair = &mut watched[lower as usize];
        *pair = if pair[0] == higher { *pair } else { [higher, pair[0]] };
    }
    for [a, b, c] in mesh.topology.half_edges.as_chunks::<3>().0 {
        for (from, to) in [(a.origin, b.origin), (b.origin, c.origin), (c.origin, a.origin)] {
            watched[from as usize]
                .iter_mut()
                .for_each(|higher| *higher |= if *higher == to { FOUND } else { 0 });
        }
    }
    let mut missing = Vec::new();
    for equal in sorted.chunk_by(|a, b| (a[0] == b[0]) & (a[1] == b[1])) {
        let [lower, higher, id] = equal[0];
        if lower == higher {
            continue;
        }
        equal[1..].iter().for_each(|&[_, _, repeat]| chains.add_repeat([id, repeat]));
        let [first, second] = watched[lower as usize];
        if (first != higher | FOUND) & (second != higher | FOUND) {
            missing.push(id);
        } else {
            mesh.links.add_new(lower, higher, id);
        }
    }
    missing
}
