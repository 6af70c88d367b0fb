//! Merging the crossings of edges that pass through one point.
//!
//! Snapping turns three such edges into a tiny or thin triangle, and a vertex on an edge into a
//! crossing beside it. Joining would close those, but leave edges that only cross running together. So
//! a crossing gives way to a vertex that it is linked to, if that is [near enough](MERGE_REACH) to each
//! of its edges, and the mesh can make the new links. Each merge removes a vertex, so it ends.

use super::Overlay;
use super::margins::{MERGE_REACH, MOST_BEND, bulge_factor, reach_of};
use crate::cancellation;
use crate::delaunay::storage::grid::Role;
use crate::geometry::doubles::{dot, minus};
use crate::sorting::sort_stably;
use crate::spatial::arcs::{Arc, distance_to_arc};
use alloc::vec::Vec;

/// How a chain passes a crossing.
struct Passage {
    owner: u32,
    /// The crossing's position in the chain.
    index: usize,
    /// The vertices before and after it.
    beside: [u32; 2],
}

impl Overlay {
    pub(crate) fn is_crossing(&self, vertex: u32) -> bool {
        self.arrangement.mesh.sites.role(vertex) == Role::Crossing
    }

    fn linked_to(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        let mesh = &self.arrangement.mesh;
        mesh.neighbours(vertex).filter(move |&other| mesh.links.contains([vertex, other]))
    }

    /// Merges the crossings at and next to these vertices and the ends of shared links. Returns whether
    /// there was any to merge.
    pub(super) fn merge_crossings(&mut self, crowded: &[u32]) -> bool {
        let (mesh, mut has_merged) = (&self.arrangement.mesh, false);
        let (mut centres, mut scratch) = (crowded.to_vec(), Default::default());
        if mesh.links.has_shared() {
            let shared = mesh.links.iter().filter(|&link| mesh.links.owners(link).len() > 1);
            centres.extend(shared.flatten().filter(|&end| self.is_crossing(end)));
        }
        while !centres.is_empty() && cancellation::check().is_ok() {
            centres.sort_unstable();
            centres.dedup();
            let present = centres.drain(..).filter(|&vertex| self.is_present(vertex));
            let around = present.flat_map(|vertex| self.linked_to(vertex).chain([vertex]));
            let mut crossings = Vec::from_iter(around.filter(|&vertex| self.is_crossing(vertex)));
            crossings.sort_unstable();
            crossings.dedup();
            centres.extend(
                crossings.into_iter().filter_map(|crossing| self.merge(crossing, &mut scratch)),
            );
            has_merged |= !centres.is_empty();
        }
        has_merged
    }

    /// How near a vertex must be to a segment for a crossing of that to merge into it.
    pub(crate) fn reach_to_merge(&self, segment: Arc) -> f64 {
        reach_of(segment, MERGE_REACH.min(MOST_BEND * bulge_factor(segment)) * self.step)
    }

    /// How far a vertex is from the furthest of these chains' segments, if that is within reach.
    fn offset_from(&self, owners: &[u32], vertex: u32, link: [u32; 2]) -> Option<f64> {
        let (mesh, chains) = (&self.arrangement.mesh, &self.arrangement.chains);
        let along = mesh.links.owners(link);
        let mut others = owners.iter().filter(|owner| !along.contains(owner));
        others.try_fold(0.0, |most: f64, &owner| {
            let segment = self.arc(chains.get(owner).ends);
            let offset = distance_to_arc(self.at(vertex), segment);
            (offset < self.reach_to_merge(segment)).then(|| most.max(offset))
        })
    }

    /// Merges a crossing into the best of its neighbours, an input vertex first, and returns that.
    fn merge(&mut self, crossing: u32, scratch: &mut [Vec<u32>; 2]) -> Option<u32> {
        let (mesh, [neighbours, owners]) = (&self.arrangement.mesh, scratch);
        neighbours.clear();
        owners.clear();
        for other in mesh.neighbours(crossing) {
            let along = mesh.links.owners([crossing, other]);
            neighbours.extend((!along.is_empty()).then_some(other));
            owners.extend_from_slice(along);
        }
        owners.sort_unstable();
        owners.dedup();
        let rated = neighbours.iter().filter(|_| owners.len() > 1).filter_map(|&target| {
            let offset = self.offset_from(owners, target, [crossing, target])?;
            Some((self.is_crossing(target), offset.to_bits(), target))
        });
        let mut targets = Vec::from_iter(rated);
        sort_stably(&mut targets, &Ord::cmp);
        targets.into_iter().map(|rated| rated.2).find(|&target| {
            let passages = owners.iter().map(|&owner| self.passage(owner, crossing, target));
            passages
                .collect::<Option<Vec<_>>>()
                .is_some_and(|passages| self.reroute(&passages, crossing, target))
        })
    }

    /// There is none if the chain could not take the target in the crossing's place and keep its order.
    fn passage(&self, owner: u32, crossing: u32, target: u32) -> Option<Passage> {
        let chain = self.arrangement.chains.get(owner);
        let index = chain.link_from(crossing)?;
        let beside = [chain.vertex(index - 1), chain.vertex(index + 1)];
        let ([before, after], at) = (self.arc(beside), self.at(target));
        let side = minus(after, before);
        let is_between = dot(minus(at, before), side) > 0.0 && dot(minus(after, at), side) > 0.0;
        let is_new = || chain.link_from(target).is_none() && chain.ends[1] != target;
        (beside.contains(&target) || is_between && is_new()).then_some(Passage {
            owner,
            index,
            beside,
        })
    }

    /// Leads the chains through the target and removes the crossing, unless something is in the way.
    fn reroute(&mut self, passages: &[Passage], crossing: u32, target: u32) -> bool {
        let (mesh, chains) = (&mut self.arrangement.mesh, &mut self.arrangement.chains);
        let links_to = |vertex: u32| {
            let all = passages
                .iter()
                .flat_map(move |own| own.beside.map(|end| ([end, vertex], own.owner)));
            all.filter(|(link, _)| link[0] != link[1])
        };
        links_to(crossing).for_each(|(link, owner)| mesh.unlink(link, owner));
        mesh.disconnect(crossing);
        let made =
            links_to(target).take_while(|&(link, owner)| mesh.link(link, owner).is_ok()).count();
        if made < links_to(target).count() {
            links_to(target).take(made).for_each(|(link, owner)| mesh.unlink(link, owner));
            let locus = mesh.locate(&mesh.sites.point(crossing), Some(target));
            mesh.connect(crossing, locus);
            let is_restored =
                links_to(crossing).all(|(link, owner)| mesh.link(link, owner).is_ok());
            assert!(is_restored, "the links did not cross before");
            return false;
        }
        for &Passage { owner, index, beside } in passages {
            let new = if beside.contains(&target) { &[][..] } else { &[target] };
            chains.splice(owner, index - 1..index, new);
        }
        mesh.release(crossing);
        true
    }
}
