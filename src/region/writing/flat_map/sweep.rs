//! A sweep from west to east over rings of the map, which checks them and finds how they nest.

use super::plane::{compare, least, side};
use crate::LatLon;
use crate::lists::edges;
use crate::sorting::sort_stably;
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy)]
struct Edge {
    /// The ends, as [`compare`] orders them.
    first: LatLon,
    last: LatLon,
    /// Whether the ring runs from the first to the last, and so has its inside above.
    is_forward: bool,
    ring: usize,
}

impl Edge {
    fn crosses(&self, other: &Self) -> bool {
        let parts = |a: &Self, b: &Self| {
            side(a.first, a.last, b.first) as i8 * (side(a.first, a.last, b.last) as i8) < 0
        };
        parts(self, other) && parts(other, self)
    }
}

/// For each ring the shell of its polygon, which for a counter-clockwise ring is itself.
///
/// There is no answer if edges cross or overlap, a vertex is inside an edge, or the rings wind
/// about some place other than once or not at all. As in the method of Shamos and Hoey, the first
/// such fault is between two edges that are neighbours over some longitude.
pub(super) fn shells_of(rings: &[&[LatLon]]) -> Option<Vec<usize>> {
    let mut all = Vec::new();
    for (ring, places) in rings.iter().enumerate() {
        all.extend(edges(places).map(|[from, to]| {
            let is_forward = compare(from, to).is_lt();
            let [first, last] = if is_forward { [from, to] } else { [to, from] };
            Edge { first, last, is_forward, ring }
        }));
    }
    sort_stably(&mut all, &|a, b| {
        compare(a.first, b.first).then_with(|| side(a.first, b.last, a.last))
    });
    let mut vertices = rings.concat();
    sort_stably(&mut vertices, &|a, b| compare(*a, *b));
    vertices.dedup();
    let starts: Vec<LatLon> = rings.iter().map(|ring| ring[least(ring)]).collect();
    // The edges over the present longitude, from south to north.
    let (mut open, mut waiting) = (Vec::<&Edge>::new(), &all[..]);
    let mut shells = vec![None; rings.len()];
    for vertex in vertices {
        let below = open.partition_point(|edge| side(edge.first, edge.last, vertex).is_gt());
        let ending = open[below..].iter().take_while(|edge| edge.last == vertex).count();
        let starting =
            waiting.split_off(..waiting.iter().take_while(|edge| edge.first == vertex).count())?;
        open.splice(below..below + ending, starting);
        let above = below + starting.len();
        let is_inside_edge =
            open.get(above).is_some_and(|edge| side(edge.first, edge.last, vertex).is_ge());
        let overlap =
            starting.windows(2).any(|pair| side(vertex, pair[0].last, pair[1].last).is_eq());
        if is_inside_edge || overlap {
            return None;
        }
        for index in below..open.len().min(above + 1) {
            let (edge, under) = (open[index], index.checked_sub(1).map(|index| open[index]));
            if edge.is_forward == under.is_some_and(|under| under.is_forward)
                || under.is_some_and(|under| under.crosses(edge))
            {
                return None;
            }
            if shells[edge.ring].is_none() && starts[edge.ring] == vertex {
                shells[edge.ring] =
                    if edge.is_forward { Some(edge.ring) } else { shells[under?.ring] };
            }
        }
    }
    shells.into_iter().collect()
}
