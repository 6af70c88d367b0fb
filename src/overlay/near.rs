//! Bending edges through the vertices beside them.
//!
//! A vertex that lay on another ring's edge is off it after snapping, by up to [`REACH`]. So a link takes
//! each vertex that is that near to its original segment, and abreast of the link, unless that would bend
//! it too far. A link does not bend over another vertex, which would change sides; that one is nearer, and
//! joins first. The rings of a repaired region take none of their own vertices, so a region changes only
//! where something else is near.
//!
//! **It ends.** Such a bend adds a vertex to chains that have never had it, or drops one that they never take
//! again, so there are finitely many. A bend that must be made, below, can also lead a chain to a vertex that
//! it has, and then drops the loop between the two visits. Each of those lowers the sum of the squares of all
//! links, or leaves a twin for its lesser.
//!
//! **No vertex stays within [`SEPARATION`] of a link that bounds anything.** Such a pair is bent
//! whatever that costs. Doubles only choose the vertices; the mesh makes the new edges exactly, or
//! refuses them if something is in the triangle. That something is part of a nearer pair, so the
//! nearest pair is never refused. Grid points of two charts can be as near to each other. Then the
//! links of the greater are led through the lesser, and only a link between the two remains, which
//! each ring runs there and back.

use super::margins::{CLEARANCE, MOST_BEND, REACH, SEPARATION, bulge_factor, is_abreast, reach_of};
use super::places::is_exact;
use super::{Joining, Operand, Overlay, Pair};
use crate::delaunay::constraints::chains::Chain;
use crate::delaunay::storage::topology::{next, previous};
use crate::geometry::doubles::{dot, length, minus};
use crate::hashing::mixed;
use crate::sorting::{sort_by_number, sort_stably};
use crate::spatial::arcs::{Arc, Circle, distance_to_arc};
use crate::{LatLon, cancellation};
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// It stands for a step where only pairs within twice [`SEPARATION`] bend and no others are listed. The clearance is
/// then 16 times that.
const UNTRACED_UNIT: f64 = 4.0 * SEPARATION;

/// Which vertices join the links beside them.
struct Policy {
    joining: Joining,
    /// How far from a vertex links are looked for.
    clearance: f64,
    /// The places of the vertices if exact ones are to stay apart, and else nothing.
    given: Vec<LatLon>,
    /// The segments of each repaired region, in order.
    regions: Vec<Range<u32>>,
    /// Each chain with each vertex that it has dropped in a loop, in order.
    dropped: Vec<[u32; 2]>,
}

fn segments_of_regions(layers: &[&Operand]) -> Vec<Range<u32>> {
    let (mut regions, mut offset) = (Vec::<Range<u32>>::new(), 0);
    for layer in layers {
        let (mut start, mut rings) = (offset, layer.ring_ends.iter());
        for own in layer.cycle_of_ring.chunk_by(|a, b| a == b) {
            let end = rings.nth(own.len() - 1).map_or(start, |end| offset + end);
            regions.extend(layer.cycles[own[0] as usize].is_repaired.then_some(start..end));
            start = end;
        }
        offset += layer.points.len() as u32;
    }
    regions
}

impl Overlay {
    #[inline]
    pub(super) fn arc(&self, [from, to]: [u32; 2]) -> Arc {
        [self.at(from), self.at(to)]
    }

    /// How near a vertex must be to count as on an arc.
    pub(super) fn reach(&self, arc: Arc) -> f64 {
        reach_of(arc, REACH * self.step)
    }

    /// Bends the links and merges crossings, and lists the pairs that remain.
    pub(super) fn join_near_vertices(&mut self, layers: &[&Operand], joining: Joining) {
        // Any other vertex has its nearest link further off than bending can make up.
        let (mesh, mut crowded) = (&self.arrangement.mesh, Vec::new());
        let unit = if joining == Joining::Untraced { UNTRACED_UNIT } else { self.step };
        let (clearance, height) = (CLEARANCE * unit, (CLEARANCE + 2.0 * MOST_BEND) * unit);
        for face in mesh.faces().filter(|&face| self.is_thinner_than(face, height)) {
            for [from, to, apex] in (face..face + 3).map(|edge| mesh.topology.corners(edge)) {
                if distance_to_arc(self.at(apex), self.arc([from, to])) < height {
                    crowded.push(apex);
                }
            }
        }
        crowded.sort_unstable();
        crowded.dedup();
        let asks_places = joining == Joining::Inexact && !crowded.is_empty();
        let given = if asks_places { self.given_places(layers) } else { Vec::new() };
        let regions = if crowded.is_empty() { Vec::new() } else { segments_of_regions(layers) };
        let mut policy = Policy { joining, clearance, given, regions, dropped: Vec::new() };
        let merges = |own: &mut Self, crowded: &mut Vec<u32>| {
            let has_merged =
                matches!(joining, Joining::All | Joining::Inexact) && own.merge_crossings(crowded);
            crowded.retain(|&vertex| own.is_present(vertex));
            own.has_joined |= has_merged;
            has_merged
        };
        merges(self, &mut crowded);
        while self.bend_links(&crowded, &mut policy) && merges(self, &mut crowded) {}
        sort_by_number(&mut self.near, |&Pair { link: [from, to], vertex, .. }| {
            u128::from(from) << 64 | u128::from(to) << 32 | u128::from(vertex)
        });
        self.near.dedup_by_key(|pair| (pair.link, pair.vertex));
    }

    /// In rounds of rising density, since in plain order each of many vertices along one edge would have all
    /// the rest to cross. A vertex's round depends on its point alone, so that an overlay of only the edges
    /// nearby bends them as one of all edges does.
    fn in_bending_order(&self, vertices: &[u32]) -> impl Iterator<Item = u32> + use<> {
        let with_round = |&vertex: &u32| {
            let hash =
                self.at(vertex).into_iter().fold(0, |hash, x| mixed(hash, (x + 0.0).to_bits()));
            u64::from((64 - hash.leading_zeros()).div_ceil(3)) << 32 | u64::from(vertex)
        };
        let mut order = Vec::from_iter(vertices.iter().map(with_round));
        order.sort_unstable();
        order.into_iter().map(|entry| entry as u32)
    }

    /// Bends links through the crowded vertices until none will, and returns whether any has.
    fn bend_links(&mut self, crowded: &[u32], policy: &mut Policy) -> bool {
        let (mut visits, mut found, mut active) = (Visits::default(), Vec::new(), Vec::new());
        // A bend mostly leads to others beside it, so all are asked again only once those are done.
        let (mut asks_all, mut has_changed) = (true, false);
        let may_bend = policy.joining != Joining::None;
        self.near.clear();
        while !crowded.is_empty() && cancellation::check().is_ok() {
            let (last, mut has_bent) = (core::mem::take(&mut active), false);
            let vertices = if asks_all { crowded } else { &last };
            self.near.clear();
            for vertex in self.in_bending_order(vertices) {
                self.links_near((vertex, policy.clearance), &mut visits, &mut found);
                // Most vertices bend nothing, and their links need no order.
                let bends = may_bend && found.iter().any(|&pair| self.should_bend(pair, policy));
                if bends {
                    self.sort_for_bending(&mut found);
                }
                for &pair in found.iter().filter(|_| bends) {
                    if self.should_bend(pair, policy) && self.bend(pair, &mut policy.dropped) {
                        (has_bent, has_changed) = (true, true);
                        active.extend(
                            self.arrangement.mesh.neighbours(vertex).take(16).chain([vertex]),
                        );
                    }
                }
                if asks_all && !has_bent && !found.is_empty() && self.is_in_use(vertex) {
                    self.near.extend_from_slice(&found);
                }
            }
            if asks_all && !has_bent {
                break;
            }
            active.sort_unstable();
            active.dedup();
            active.retain(|vertex| crowded.binary_search(vertex).is_ok());
            asks_all = active.is_empty();
        }
        self.has_joined |= has_changed;
        has_changed
    }

    /// Spreads from a vertex over the edges within a clearance. It may find a link twice.
    fn links_near(
        &self,
        (vertex, clearance): (u32, f64),
        visits: &mut Visits,
        found: &mut Vec<Pair>,
    ) {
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
            let (at, arc) = (self.at(vertex), self.arc([from, to]));
            if Circle::of(arc).side(at, clearance) != 0 {
                continue;
            }
            let distance = distance_to_arc(at, arc);
            if distance >= clearance {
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
    }

    /// The nearest link comes first, of those that would not [turn back](Self::turns_back).
    fn sort_for_bending(&self, found: &mut Vec<Pair>) {
        let rank = |pair: &Pair| (self.turns_back(pair), pair.distance.to_bits(), pair.link);
        sort_stably(found, &|a, b| rank(a).cmp(&rank(b)));
        found.dedup_by_key(|pair| pair.link);
    }

    /// A proposal: whether the bend would take a chain's vertices out of their order along its segment. A later
    /// bend would undo that by dropping one, which would then be on the wrong side.
    fn turns_back(&self, &Pair { link, vertex, distance }: &Pair) -> bool {
        let is_out_of_order = |&owner: &u32| {
            let [from, to] = self.arc(self.arrangement.chains.get(owner).ends);
            let along = |end: u32| dot(minus(self.at(end), self.at(vertex)), minus(to, from));
            along(link[0]) * along(link[1]) > 0.0
        };
        distance >= 2.0 * SEPARATION
            && self.arrangement.mesh.links.owners(link).iter().any(is_out_of_order)
    }

    /// Whether a ring, a line or a point is at the vertex.
    fn is_in_use(&self, vertex: u32) -> bool {
        self.arrangement.mesh.is_linked(vertex) || self.arrangement.chains.has_loop(vertex)
    }

    /// Whether all that is at a vertex and along a link belongs to one repaired region.
    fn is_within_region(&self, vertex: u32, link: [u32; 2], regions: &[Range<u32>]) -> bool {
        let (mesh, chains) = (&self.arrangement.mesh, &self.arrangement.chains);
        let links = [link].into_iter().chain(mesh.neighbours(vertex).map(|other| [vertex, other]));
        let mut segments = links
            .flat_map(|link| mesh.links.owners(link))
            .flat_map(|&owner| chains.with_repeats(owner));
        let region = segments.next().and_then(|first| {
            regions
                .get(regions.partition_point(|own| own.end <= first))
                .filter(|own| own.contains(&first))
        });
        region.is_some_and(|region| {
            !chains.has_loop(vertex) && segments.all(|own| region.contains(&own))
        })
    }

    /// Whether a chain has the vertex just before a link that starts abreast of it, while another chain leads
    /// from the vertex to that link's far end. The two have taken those vertices in opposite orders, and leave
    /// a sliver unless this chain drops the link's start.
    fn closes_sliver(&self, chain: Chain<'_>, vertex: u32, link: [u32; 2]) -> bool {
        let (links, reach) = (&self.arrangement.mesh.links, self.reach(self.arc(link)));
        [link, [link[1], link[0]]].into_iter().any(|[start, end]| {
            length(minus(self.at(start), self.at(vertex))) < 2.0 * reach
                && chain.find_link([vertex, start]).is_some()
                && links.contains([vertex, end])
        })
    }

    fn should_bend(&self, Pair { link, vertex, distance }: Pair, policy: &Policy) -> bool {
        let point = self.at(vertex);
        if distance < 2.0 * SEPARATION {
            let is_twin = |&end: &u32| length(minus(self.at(end), point)) < 2.0 * SEPARATION;
            if let Some(end) = link.into_iter().find(is_twin) {
                return self.arrangement.mesh.sites.compare(vertex, end).is_lt();
            }
            if distance < SEPARATION {
                return true;
            }
        }
        let was_exact = |vertex: u32| {
            policy.given.get(vertex as usize).is_some_and(|&place| is_exact(place, self.at(vertex)))
        };
        if matches!(policy.joining, Joining::Unavoidable | Joining::Untraced)
            || !is_abreast(point, self.arc(link))
            || !self.is_in_use(vertex)
            || [vertex, link[0], link[1]].into_iter().all(was_exact)
        {
            return false;
        }
        let mut is_wanted = false;
        for &owner in self.arrangement.mesh.links.owners(link) {
            let chain = self.arrangement.chains.get(owner);
            let segment = self.arc(chain.ends);
            let offset = distance_to_arc(point, segment);
            let has_vertex = chain.ends.contains(&vertex) || chain.inner.contains(&vertex);
            if offset > MOST_BEND * self.step * bulge_factor(segment)
                || has_vertex && !self.closes_sliver(chain, vertex, link)
                || policy.dropped.binary_search(&[owner, vertex]).is_ok()
            {
                return false;
            }
            is_wanted |= offset < self.reach(segment) && is_abreast(point, segment);
        }
        is_wanted && !self.is_within_region(vertex, link, &policy.regions)
    }

    /// Whether a vertex is in use inside a triangle whose sides are links.
    fn holds_a_vertex(&self, corners @ [a, b, c]: [u32; 3]) -> bool {
        let (mesh, topology) = (&self.arrangement.mesh, &self.arrangement.mesh.topology);
        let [from, to] = if mesh.sites.turn(a, b, c).is_gt() { [a, b] } else { [b, a] };
        let (mut entries, mut seen) = (Vec::from_iter(topology.find_edge(from, to)), vec![]);
        while let Some(entry) = entries.pop() {
            let apex = topology.apex(entry);
            if !corners.contains(&apex) && self.is_in_use(apex) {
                return true;
            }
            if !seen.contains(&(entry / 3)) {
                seen.push(entry / 3);
                let is_inner = |&exit: &u32| {
                    !mesh.links.contains([topology.origin(exit), topology.target(exit)])
                };
                let exits = [next(entry), previous(entry)].into_iter().filter(is_inner);
                entries.extend(exits.map(|exit| topology.twin(exit)));
            }
        }
        false
    }

    /// Leads all of a link's chains through the vertex, unless something is in the way.
    fn bend(
        &mut self,
        Pair { link: link @ [from, to], vertex, distance }: Pair,
        dropped: &mut Vec<[u32; 2]>,
    ) -> bool {
        let mesh = &mut self.arrangement.mesh;
        // An owner that is no chain keeps the two new edges while the chains change.
        let (owners, placeholder) =
            (mesh.links.owners(link).to_vec(), self.arrangement.chains.len() as u32);
        if owners.is_empty() || mesh.link([from, vertex], placeholder).is_err() {
            return false;
        }
        if mesh.link([vertex, to], placeholder).is_err() {
            mesh.unlink([from, vertex], placeholder);
            return false;
        }
        let is_blocked = distance >= 2.0 * SEPARATION && self.holds_a_vertex([from, to, vertex]);
        let (mesh, chains) = (&mut self.arrangement.mesh, &mut self.arrangement.chains);
        for owner in owners.into_iter().filter(|_| !is_blocked) {
            let chain = chains.get(owner);
            let index = chain.find_link(link).expect("a link is in its owner's chain");
            let visit =
                chain.link_from(vertex).or((chain.ends[1] == vertex).then(|| chain.link_count()));
            // The inner vertices that go, and those that come.
            let (gone, come) = match visit {
                None => (index..index, &[vertex][..]),
                Some(earlier) if earlier < index => (earlier..index, &[][..]),
                Some(later) => (index..later - 1, &[][..]),
            };
            (gone.start..=gone.end).for_each(|index| mesh.unlink(chain.link(index), owner));
            let new_links = gone.start..=gone.start + come.len();
            for entry in chains.splice(owner, gone, come).into_iter().map(|gone| [owner, gone]) {
                dropped.insert(dropped.partition_point(|other| *other < entry), entry);
            }
            new_links.for_each(|index| mesh.links.add(chains.get(owner).link(index), owner));
        }
        mesh.unlink([from, vertex], placeholder);
        mesh.unlink([vertex, to], placeholder);
        !is_blocked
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
