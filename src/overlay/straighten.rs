//! Dropping vertices where the boundary is straight, so that chained operations do not pile them up.
//!
//! A run of vertices gives way to one edge if they are all within [reach](super::margins::REACH) of it,
//! and no other vertex of the result is within the [clearance](super::margins::CLEARANCE) of their links.
//! The edge then sweeps over nothing.

use super::Overlay;
use super::margins::{LONGEST_EDGE_COSINE, bulge_factor};
use crate::geometry::doubles::dot;
use crate::spatial::arcs::distance_to_arc;
use alloc::{vec, vec::Vec};

impl Overlay {
    /// For each vertex, whether it is inside a chain or has more than two links.
    pub(super) fn junctions(&self) -> Vec<bool> {
        let (mut degrees, chains) = (vec![0_u8; self.rough.len()], &self.arrangement.chains);
        let mut raise = |vertex: u32, by: u8| {
            degrees[vertex as usize] = degrees[vertex as usize].saturating_add(by)
        };
        self.arrangement.mesh.links.iter().flatten().for_each(|vertex| raise(vertex, 1));
        let originals = chains.ids().filter(|&id| chains.original(id) == id);
        originals.flat_map(|id| chains.get(id).inner).for_each(|&vertex| raise(vertex, 3));
        degrees.into_iter().map(|degree| degree > 2).collect()
    }

    /// Douglas and Peucker's method, between the vertices that must stay.
    pub(super) fn straighten(
        &self,
        ring: &mut Vec<u32>,
        may_go: &dyn Fn(u32) -> bool,
        is_used: &dyn Fn(u32) -> bool,
    ) {
        let mut stays: Vec<bool> = ring.iter().map(|&vertex| !may_go(vertex)).collect();
        if !stays.contains(&false) {
            return;
        }
        let (count, at) = (ring.len(), |index: usize| ring[index % ring.len()]);
        let furthest = |indices: core::ops::Range<usize>, ends: [u32; 2]| {
            let rated =
                indices.map(|index| (distance_to_arc(self.at(at(index)), self.arc(ends)), index));
            rated.max_by(|a, b| a.0.total_cmp(&b.0).then(at(a.1).cmp(&at(b.1))))
        };
        if !stays.contains(&true) {
            // The vertex furthest from any other is a corner.
            let least = ring.iter().copied().min().unwrap_or_default();
            furthest(0..count, [least; 2]).into_iter().for_each(|(_, index)| stays[index] = true);
        }
        let fixed: Vec<usize> = (0..count).filter(|&index| stays[index]).collect();
        let ends = fixed[1..].iter().copied().chain([fixed[0] + count]);
        let mut runs: Vec<_> =
            fixed.iter().copied().zip(ends).filter(|(first, last)| last - first > 1).collect();
        while let Some((first, last)) = runs.pop() {
            let (ends, arc) = ([at(first), at(last)], self.arc([at(first), at(last)]));
            let Some((distance, index)) = furthest(first + 1..last, ends) else { continue };
            let is_straight = distance < self.reach(arc) * bulge_factor(arc)
                && dot(arc[0], arc[1]) >= LONGEST_EDGE_COSINE;
            if is_straight
                && !self.arrangement.mesh.links.contains(ends)
                && self.is_clear(&Vec::from_iter((first..=last).map(at)), is_used)
            {
                continue;
            }
            // Halving a straight run keeps the work down when it is crowded all along.
            let index = if is_straight { first.midpoint(last) } else { index };
            stays[index % count] = true;
            runs.extend([(first, index), (index, last)]);
        }
        let mut stays = stays.into_iter();
        ring.retain(|_| stays.next() == Some(true));
    }

    /// Whether no vertex in use is near the links of a path, other than its own.
    fn is_clear(&self, path: &[u32], is_used: &dyn Fn(u32) -> bool) -> bool {
        let mut own = path.to_vec();
        own.sort_unstable();
        path.windows(2).all(|ends| {
            let link = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            let pairs = &self.near[self.near.partition_point(|pair| pair.link < link)..];
            let mut pairs = pairs.iter().take_while(|pair| pair.link == link);
            pairs.all(|pair| !is_used(pair.vertex) || own.binary_search(&pair.vertex).is_ok())
        })
    }
}
