//! Finding the segments that plainly cross, with a mesh of their ends as the index.
//!
//! Each segment is followed through the faces, and two cross in a face if they alternate along its
//! sides. That is done in doubles and may miss a pair, which is then found as the segments are
//! embedded. A pair counts only if the arcs [surely cross](cross_by), with all four ends a `gap` away
//! from the other's circle.

use crate::Error;
use crate::delaunay::storage::topology::{GHOST, Topology, next, previous};
use crate::geometry::doubles::{Doubles, cross, dot, minus, unit};
use crate::sorting::grouped;
use crate::spatial::arcs::{cross_by, normal_of};
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) id: u32,
    pub(super) ends: [u32; 2],
    at: [Doubles; 2],
    normal: Doubles,
}

impl Segment {
    pub(super) fn new(id: u32, ends: [u32; 2], rough: &[Doubles]) -> Self {
        let at = ends.map(|end| rough[end as usize]);
        Self { id, ends, at, normal: unit(normal_of(at)) }
    }

    #[inline]
    fn height(&self, point: Doubles) -> f64 {
        dot(self.normal, minus(point, self.at[0]))
    }

    /// Whether a point of its circle is nearer to its middle than the opposite point is.
    #[inline]
    pub(super) fn faces(&self, point: Doubles) -> bool {
        self.advance(self.at[0], point) > self.advance(self.at[1], point)
    }

    /// The sine of the angle along it from one point to another.
    #[inline]
    fn advance(&self, from: Doubles, to: Doubles) -> f64 {
        dot(self.normal, cross(from, minus(to, from)))
    }
}

/// A segment's way through a face. The face's corners are at 0, 1 and 2.
#[derive(Clone, Copy, Default)]
struct Passage {
    segment: u32,
    face: u32,
    sides: [f32; 2],
}

/// Adds a segment's passages, as far as they are plain.
fn follow(
    topology: &Topology,
    rough: &[Doubles],
    (segment, number): (&Segment, u32),
    limit: usize,
    passages: &mut Vec<Passage>,
) {
    let ([from, to], corner) = (segment.ends, |edge: u32| (edge % 3) as f32);
    let mut add = |edge: u32, [a, b]: [f32; 2]| {
        passages.push(Passage { segment: number, face: edge / 3, sides: [a.min(b), a.max(b)] });
        passages.len() < limit
    };
    let from = match topology.find_edge(from, to) {
        Ok(edge) => {
            add(edge, [corner(edge), corner(edge) + 1.0]);
            return;
        }
        Err(lesser_degree) => lesser_degree,
    };
    let (to, sign) = if from == to { (segment.ends[0], -1.0) } else { (to, 1.0) };
    let height = |vertex: u32| sign * segment.height(rough[vertex as usize]);
    let holds_arc = |&spoke: &u32| {
        topology.is_real(spoke)
            && height(topology.target(spoke)) <= 0.0
            && height(topology.apex(spoke)) > 0.0
    };
    let Some(spoke) = topology.spokes(from).find(holds_arc) else { return };
    let (mut entered, mut exit) = (corner(spoke), next(spoke));
    let (mut right, mut left) = (height(topology.origin(exit)), height(topology.target(exit)));
    loop {
        // Whole multiples of 2^-22 add exactly, so both faces of an edge see one order along it.
        let fraction = ((right / (right - left) * 4_194_302.0) as u32 + 1) as f32 / 4_194_304.0;
        let entry = topology.twin(exit);
        let apex = topology.apex(entry);
        if !add(exit, [entered, corner(exit) + fraction]) || apex == GHOST {
            return;
        }
        entered = corner(entry) + (1.0 - fraction);
        if apex == to {
            add(entry, [entered, corner(previous(entry))]);
            return;
        }
        match height(apex) {
            above if above > 0.0 => (exit, left) = (next(entry), above),
            below => (exit, right) = (previous(entry), below),
        }
    }
}

/// The pairs, by their numbers in `segments`. There are none if there would be more than `most`, or if
/// the search would be far more work than so many.
pub(super) fn find(
    (topology, rough): (&Topology, &[Doubles]),
    segments: &[Segment],
    (gap, most): (f64, usize),
    keep_going: &mut dyn FnMut() -> Result<(), Error>,
) -> Result<Vec<[u32; 2]>, Error> {
    let (mut passages, mut pairs) = (Vec::new(), Vec::new());
    let limit = most.saturating_add(segments.len().saturating_mul(8)).min(u32::MAX as usize / 2);
    for numbered @ (_, number) in segments.iter().zip(0..) {
        follow(topology, rough, numbered, limit, &mut passages);
        if passages.len() >= limit {
            return Ok(Vec::new());
        }
        if number % 256 == 0 {
            keep_going()?;
        }
    }
    let (by_face, _) =
        grouped(topology.half_edges.len() / 3, passages.iter().map(|own| (own.face, *own)));
    drop(passages);
    let mut budget = most.saturating_mul(32);
    for (step, in_face) in by_face.chunk_by(|a, b| a.face == b.face).enumerate() {
        for (index, Passage { segment: first, sides: [low, high], .. }) in
            in_face.iter().enumerate()
        {
            for Passage { segment: second, sides: [start, end], .. } in &in_face[index + 1..] {
                let alternate = (low < start) & (start < high) & (high < end)
                    | (start < low) & (low < end) & (end < high);
                let [one, other] = [first, second].map(|&number| &segments[number as usize]);
                if alternate && cross_by(one.at, other.at, gap) {
                    pairs.push([*first, *second]);
                }
            }
            budget = budget.saturating_sub(in_face.len() - index);
            if budget == 0 || pairs.len() > most {
                return Ok(Vec::new());
            }
        }
        if step % 4096 == 0 {
            keep_going()?;
        }
    }
    Ok(pairs)
}

/// Each segment's crossings in order, as pairs of their numbers, and which crossings are among them.
/// Of those that follow each other within the `gap`, one stays. So each is on its chain's hull, as
/// a vertex that is h from the segment hides no other that is over h further along.
pub(super) fn in_order(
    segments: &[Segment],
    pairs: &[[u32; 2]],
    at: &[Doubles],
    gap: f64,
) -> (Vec<[u32; 2]>, Vec<bool>) {
    let both =
        pairs.iter().zip(0..).flat_map(|(pair, crossing)| pair.map(|own| (own, [own, crossing])));
    let (mut all, mut is_kept, mut keys) =
        (grouped(segments.len(), both).0, vec![true; pairs.len()], Vec::new());
    for own in all.chunk_by_mut(|a, b| a[0] == b[0]) {
        let segment = &segments[own[0][0] as usize];
        // A wrong order only leaves a crossing out, so single precision will do.
        let key = |&[_, crossing]: &[u32; 2]| {
            let chord = minus(at[crossing as usize], segment.at[0]);
            u64::from((dot(chord, chord) as f32).to_bits()) << 32 | u64::from(crossing)
        };
        keys.clear();
        keys.extend(own.iter().map(key));
        keys.sort_unstable();
        let mut last = segment.at[0];
        for (entry, &key) in own.iter_mut().zip(&keys) {
            entry[1] = key as u32;
            let (is_kept, point) = (&mut is_kept[key as u32 as usize], at[key as u32 as usize]);
            *is_kept &=
                segment.advance(last, point) > gap && segment.advance(point, segment.at[1]) > gap;
            last = if *is_kept { point } else { last };
        }
    }
    all.retain(|&[_, crossing]| is_kept[crossing as usize]);
    (all, is_kept)
}
