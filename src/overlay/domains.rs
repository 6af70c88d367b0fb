//! The domains, which are the groups of faces that no link parts, and the features that hold them.
//!
//! Domains are numbered in the order of a depth-first search, and each keeps only the features in
//! which it differs from the one before. So the work does not grow with features × domains. All of
//! the ghost's faces are in one domain, with whatever lies beyond the hull.

use super::winding::{Nesting, Windings};
use super::{Operand, Overlay};
use crate::delaunay::storage::topology::{GHOST, NONE};
use crate::geometry::area::{SPHERE_AREA, triangle_area};
use crate::lists::span;
use alloc::{vec, vec::Vec};

#[derive(Clone, Default)]
pub(crate) struct Domains {
    of_face: Vec<u32>,
    /// The half-edges of links, by the domain of their face.
    borders: Vec<u32>,
    border_ends: Vec<u32>,
    /// The features that hold either a domain or the one before it.
    pub(crate) changes: Vec<u32>,
    pub(crate) change_ends: Vec<u32>,
    pub(crate) nesting: Nesting,
}

impl Domains {
    pub(crate) fn count(&self) -> usize {
        self.border_ends.len()
    }

    #[inline]
    pub(crate) fn of(&self, edge: u32) -> u32 {
        self.of_face[edge as usize / 3]
    }

    pub(crate) fn borders(&self, domain: u32) -> &[u32] {
        &self.borders[span(&self.border_ends, domain as usize)]
    }

    pub(crate) fn changes(&self, domain: u32) -> &[u32] {
        &self.changes[span(&self.change_ends, domain as usize)]
    }
}

impl Overlay {
    /// `start` is a [wide face](Self::wide_face).
    pub(super) fn find_domains(&self, layers: &[&Operand], start: u32) -> Domains {
        let topology = &self.arrangement.mesh.topology;
        let mut windings = Windings::at(self, layers, self.centre_of(start));
        let (of_face, is_link) =
            (vec![NONE; topology.half_edges.len() / 3], self.linked_half_edges());
        let (mut domains, mut faces) = (Domains { of_face, ..Domains::default() }, Vec::new());
        // For each domain on the search's path: the borders yet to try, and the steps that led to it.
        let (mut path, mut entry) = (Vec::new(), start);
        loop {
            let first_border = domains.borders.len() as u32;
            self.flood(&mut domains, entry, &is_link, &mut faces);
            windings.report(&mut domains.changes, &mut domains.nesting);
            domains.change_ends.push(domains.changes.len() as u32);
            path.push((first_border..domains.borders.len() as u32, windings.steps.len()));
            entry = loop {
                let Some((borders, steps)) = path.last_mut() else { return domains };
                let mut entries =
                    borders.map(|border| topology.twin(domains.borders[border as usize]));
                if let Some(entry) = entries.find(|&entry| domains.of(entry) == NONE) {
                    windings.step_back(*steps);
                    break entry;
                }
                path.pop();
            };
            windings.step_over(self, topology.twin(entry));
        }
    }

    /// Most vertices have at most two links, so one sweep finds those with no branch to mispredict.
    fn linked_half_edges(&self) -> Vec<bool> {
        const MANY: u32 = NONE - 1;
        let (mesh, mut partners) = (&self.arrangement.mesh, vec![[NONE; 2]; self.rough.len()]);
        for [a, b] in mesh.links.iter() {
            for (own, other) in [(a, b), (b, a)] {
                let [last, before] = partners[own as usize];
                partners[own as usize] = [other, if before == NONE { last } else { MANY }];
            }
        }
        let is_link = |from: u32, to: u32| match partners[from as usize] {
            [_, MANY] => to != GHOST && mesh.links.contains([from, to]),
            [first, second] => (first == to) | (second == to),
        };
        let faces = mesh.topology.half_edges.as_chunks::<3>().0.iter();
        let sides = faces.map(|[a, b, c]| {
            [is_link(a.origin, b.origin), is_link(b.origin, c.origin), is_link(c.origin, a.origin)]
        });
        Vec::from_iter(sides).into_flattened()
    }

    /// Makes the next domain, from the face of a half-edge.
    fn flood(&self, domains: &mut Domains, entry: u32, is_link: &[bool], faces: &mut Vec<u32>) {
        let (mesh, domain) = (&self.arrangement.mesh, domains.count() as u32);
        domains.of_face[entry as usize / 3] = domain;
        faces.push(entry / 3);
        while let Some(face) = faces.pop() {
            for edge in 3 * face..3 * face + 3 {
                let across = mesh.topology.twin(edge) / 3;
                if is_link[edge as usize] {
                    domains.borders.push(edge);
                } else if core::mem::replace(&mut domains.of_face[across as usize], domain) == NONE
                {
                    faces.push(across);
                }
            }
        }
        domains.border_ends.push(domains.borders.len() as u32);
    }

    /// Visits each domain in turn, with the features of each layer that hold it.
    pub(crate) fn visit_holders(&self, visit: &mut dyn FnMut(u32, &[FeatureSet; 2])) {
        let mut holders = [0, 1].map(|_| FeatureSet::new(self.feature_ends[1]));
        for domain in 0..self.domains.count() as u32 {
            for &feature in self.domains.changes(domain) {
                holders[usize::from(feature >= self.feature_ends[0])].toggle(feature);
            }
            visit(domain, &holders);
        }
    }

    /// The domains for which `is_wanted` holds of how many features of each layer hold them.
    pub(crate) fn domains_where(&self, is_wanted: impl Fn([usize; 2]) -> bool) -> Vec<u32> {
        let mut wanted = Vec::new();
        self.visit_holders(&mut |domain, [first, second]| {
            wanted.extend(is_wanted([first.members.len(), second.members.len()]).then_some(domain));
        });
        wanted
    }

    /// In steradians.
    pub(crate) fn domain_areas(&self) -> Vec<f64> {
        let (mesh, domains) = (&self.arrangement.mesh, &self.domains);
        let mut areas = vec![0.0; domains.count()];
        for face in mesh.faces() {
            let [a, b, c] = mesh.topology.corners(face);
            let chord = |end: u32| mesh.sites.probe(a).chord_to(mesh.sites.probe(end));
            let (first, second) = (chord(b), chord(c));
            areas[domains.of(face) as usize] += triangle_area(self.at(a), first, second).abs();
        }
        if let Some(outside) = mesh.topology.spokes(GHOST).next() {
            areas[domains.of(outside) as usize] += SPHERE_AREA - areas.iter().sum::<f64>();
        }
        areas
    }

    /// The domain on the other side of a border's half-edge.
    pub(crate) fn domain_across(&self, edge: u32) -> u32 {
        self.domains.of(self.arrangement.mesh.topology.twin(edge))
    }

    /// The vertices at the start and the end of a half-edge.
    pub(crate) fn ends_of(&self, edge: u32) -> [u32; 2] {
        let [from, to, _] = self.arrangement.mesh.topology.corners(edge);
        [from, to]
    }
}

/// The features that hold a domain, in no order.
pub(crate) struct FeatureSet {
    pub(crate) members: Vec<u32>,
    positions: Vec<u32>,
}

impl FeatureSet {
    pub(crate) fn new(feature_count: u32) -> Self {
        Self { members: Vec::new(), positions: vec![NONE; feature_count as usize] }
    }

    pub(crate) fn contains(&self, feature: u32) -> bool {
        self.positions.get(feature as usize).is_some_and(|&position| position != NONE)
    }

    /// The feature with the least number, or [`NONE`].
    pub(crate) fn least(&self) -> u32 {
        self.members.iter().copied().min().unwrap_or(NONE)
    }

    /// Adds or removes a feature, and returns whether it is now there.
    pub(crate) fn toggle(&mut self, feature: u32) -> bool {
        let position = core::mem::replace(&mut self.positions[feature as usize], NONE);
        if position == NONE {
            self.positions[feature as usize] = self.members.len() as u32;
            self.members.push(feature);
            return true;
        }
        self.members.swap_remove(position as usize);
        if let Some(&moved) = self.members.get(position as usize) {
            self.positions[moved as usize] = position;
        }
        false
    }
}
