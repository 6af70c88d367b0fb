//! Bending edges through the vertices beside them.
//!
//! A vertex that lay on another ring's edge is off it after snapping, by up to 3.5 steps of 2^-e. So
//! a link takes each vertex that near to it or to its original segment, until none is left. The
//! result then has no slivers, and a second pass finds something to do only in rare, dense tangles.
//!
//! Doubles only choose the vertices; the mesh makes the new edges exactly, or refuses them. A chain
//! takes a vertex at most once, so this ends.

use super::Overlay;
use crate::delaunay::bulk::insertion_order::in_rounds;
use crate::delaunay::storage::topology::{next, previous};
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus};
use alloc::vec::Vec;

/// In steps of 2^-e, as the next three.
const REACH: f64 = 3.5;

/// No chain is bent further from its segment.
const MOST_BEND: f64 = 8.4;

/// Pairs that are further apart stay apart, whatever is straightened or rounded.
pub(super) const CLEARANCE: f64 = 8.0;

/// A vertex this near to a link is on it as far as doubles can tell, and moves it by nothing.
const ON_THE_LINK: f64 = 1e-3;

/// A vertex and a link that does not end at it.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    /// The lower end first.
    pub(super) link: [u32; 2],
    pub(super) vertex: u32,
    pub(super) distance: f64,
}

/// The distance of a point from an arc, where it is small.
#[inline]
pub(super) fn distance_to_arc(point: Doubles, [from, to]: [Doubles; 2]) -> f64 {
    let (back, ahead, side) = (minus(from, point), minus(to, point), minus(to, from));
    if dot(back, side) < 0.0 && dot(ahead, side) > 0.0 && dot(point, plus(from, to)) > 0.0 {
        return dot(point, cross(back, side)).abs() / length(cross(from, side));
    }
    length(back).min(length(ahead))
}

/// How much nearer an arc's ends must be to a great circle than all of it is to be.
pub(super) fn bulge_factor([from, to]: [Doubles; 2]) -> f64 {
    length(plus(from, to)) / 2.0
}

impl Overlay {
    #[inline]
    pub(super) fn arc(&self, [from, to]: [u32; 2]) -> [Doubles; 2] {
        [self.at(from), self.at(to)]
    }

    /// How near a vertex must be to count as on an arc. It is less for short ones, so that a dense
    /// tangle does not drag its edges about.
    pub(super) fn reach(&self, [from, to]: [Doubles; 2]) -> f64 {
        (REACH * self.step).min(length(minus(to, from)) / 8.0)
    }

    /// Bends the links if `may_bend`, and lists the pairs that remain.
    pub(super) fn join_near_vertices(&mut self, may_bend: bool) {
        // Any other vertex has its nearest link further off than bending can make up.
        let (mesh, mut crowded) = (&self.arrangement.mesh, Vec::new());
        let height = (CLEARANCE + 2.0 * MOST_BEND) * self.step;
        for face in mesh.faces().filter(|&face| self.is_thinner_than(face, height)) {
            for [from, to, apex] in (face..face + 3).map(|edge| mesh.topology.corners(edge)) {
                if distance_to_arc(self.at(apex), self.arc([from, to])) < height {
                    crowded.push(apex);
                }
            }
        }
        crowded.sort_unstable();
        crowded.dedup();
        crowded.retain(|&vertex| mesh.is_linked(vertex));
        let (mut visits, mut found, mut has_bent) =
            (Visits::default(), Vec::new(), !crowded.is_empty());
        while core::mem::take(&mut has_bent) {
            self.near.clear();
            // In plain order, each of many vertices along one edge would have all the rest to cross.
            for vertex in in_rounds(crowded.len() as u32).map(|number| crowded[number as usize - 1])
            {
                self.links_near(vertex, &mut visits, &mut found);
                for &pair in found.iter().filter(|_| may_bend) {
                    has_bent |= self.should_bend(pair) && self.bend(pair);
                }
                self.near.extend_from_slice(if has_bent { &[] } else { &found });
            }
        }
        self.near.sort_unstable_by_key(|pair| (pair.link, pair.vertex));
    }

    /// Spreads from a vertex over the edges within [`CLEARANCE`]. The nearest link comes first.
    fn links_near(&self, vertex: u32, visits: &mut Visits, found: &mut Vec<Pair>) {
        let (mesh, topology) = (&self.arrangement.mesh, &self.arrangement.mesh.topology);
        let Visits { last_of_face, count, exits } = visits;
        last_of_face.resize(topology.half_edges.len() / 3, 0);
        *count += 1;
        found.clear();
        for spoke in topology.spokes(vertex).filter(|&spoke| topology.is_real(spoke)) {
            last_of_face[spoke as usize / 3] = *count;
            exits.push(next(spoke));
        }
        while let Some(exit) = exits.pop() {
            let ([from, to, _], entry) = (topology.corners(exit), topology.twin(exit));
            let distance = distance_to_arc(self.at(vertex), self.arc([from, to]));
            if distance >= CLEARANCE * self.step {
                continue;
            }
            if mesh.links.contains([from, to]) {
                found.push(Pair { link: [from.min(to), from.max(to)], vertex, distance });
            }
            if topology.is_real(entry)
                && core::mem::replace(&mut last_of_face[entry as usize / 3], *count) != *count
            {
                exits.extend([next(entry), previous(entry)]);
            }
        }
        found.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance).then(a.link.cmp(&b.link)));
        found.dedup_by_key(|pair| pair.link);
    }

    fn should_bend(&self, Pair { link, vertex, distance }: Pair) -> bool {
        let (point, arc @ [from, to]) = (self.at(vertex), self.arc(link));
        if dot(minus(from, point), minus(to, point)) >= 0.0 {
            return false;
        }
        let mut is_wanted = distance < self.reach(arc);
        for &owner in self.arrangement.mesh.links.owners(link) {
            let chain = self.arrangement.chains.get(owner);
            let segment = self.arc(chain.ends);
            let offset = distance_to_arc(point, segment);
            let is_too_far = offset > MOST_BEND * self.step * bulge_factor(segment);
            let is_taken = || chain.ends.contains(&vertex) || chain.inner.contains(&vertex);
            if (is_too_far && distance > ON_THE_LINK * self.step) || is_taken() {
                return false;
            }
            is_wanted |= offset < self.reach(segment);
        }
        is_wanted
    }

    /// Leads all of a link's chains through the vertex, unless something is in the way.
    fn bend(&mut self, Pair { link: link @ [from, to], vertex, .. }: Pair) -> bool {
        let (mesh, chains) = (&mut self.arrangement.mesh, &mut self.arrangement.chains);
        let owners = mesh.links.owners(link).to_vec();
        let Some((&first, others)) = owners.split_first() else { return false };
        if mesh.link([from, vertex], first).is_err() {
            return false;
        }
        if mesh.link([vertex, to], first).is_err() {
            mesh.unlink([from, vertex], first);
            return false;
        }
        for &owner in others {
            mesh.links.add([from, vertex], owner);
            mesh.links.add([vertex, to], owner);
        }
        for owner in owners.into_iter().rev() {
            let index = chains.get(owner).find_link(link).expect("a link is in its owner's chain");
            chains.splice(owner, index..index, &[vertex]);
            mesh.unlink(link, owner);
        }
        true
    }
}

/// Scratch space for spreading.
#[derive(Default)]
struct Visits {
    /// The `count` at which each face was last entered.
    last_of_face: Vec<u64>,
    count: u64,
    exits: Vec<u32>,
}
