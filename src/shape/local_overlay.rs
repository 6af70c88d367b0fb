//! The overlay of just the near edges of two shapes, and what each link and vertex of it lies on.

use super::contact::Contact;
use super::label::Label;
use crate::delaunay::constraints::chains::Chain;
use crate::delaunay::storage::topology::NONE;
use crate::geometry::doubles::squared_distance;
use crate::overlay::margins::{SNAP_SHIFT, is_at_end, step};
use crate::overlay::{Joining, Overlay, Setup};
use crate::spatial::Bounds;
use crate::spatial::arcs::Arc;
use crate::spatial::box_tree::BoxTree;
use crate::spatial::edge_index::{Probe, Role};
use crate::{Error, SpherePoint};
use alloc::{vec, vec::Vec};

pub(super) struct LocalOverlay {
    pub(super) overlay: Overlay,
    /// The segment of each near edge of each shape. A point has none.
    pub(super) segments: [Vec<u32>; 2],
    /// For each segment that is a near edge, its shape and its role.
    owners: Vec<Option<(usize, Role)>>,
    /// For each domain, whether each region holds it.
    domains: Vec<[bool; 2]>,
    vertices: Vec<[Label; 2]>,
    is_inside_ring_edge: Vec<[bool; 2]>,
}

impl LocalOverlay {
    /// There must be a near edge that is no point.
    pub(super) fn new(contact: &Contact<'_>) -> Result<Self, Error> {
        let Contact { shapes, ref near, chord, .. } = *contact;
        let all_near = || {
            (0..2).flat_map(|side| {
                contact.near_edges(side).map(move |(number, slot)| (side, number, slot))
            })
        };
        let arcs = Vec::from_iter(all_near().map(|(side, _, slot)| shapes[side].index.arc(slot)));
        // Whatever could be joined to a near edge is within one chord, and stays with all that could be joined to it.
        let probes = Vec::from_iter(arcs.iter().map(|&arc| Probe::new(arc, 2.0 * chord)));
        let tree = BoxTree::new(arcs.iter().map(|&arc| Bounds::of_arc(arc).grown(2.0 * chord)));
        let matters = |bounds: &Bounds| {
            tree.any(&|own| own.meets(bounds), &mut |arc| probes[arc].meets(bounds))
        };
        let [first, second] = shapes.map(|shape| shape.shortened(&matters, arcs[0][0], chord));
        let rings = [first?, second?];

        let starts =
            [0, rings[0].vertices.len(), rings[0].vertices.len() + rings[1].vertices.len()];
        let (mut segments, mut line_edges) =
            (near.each_ref().map(|near| vec![NONE; near.len()]), Vec::<[SpherePoint; 2]>::new());
        let mut owners = vec![None; starts[2]];
        for (side, number, slot) in all_near() {
            let (shape, role) = (shapes[side], shapes[side].index.role(slot));
            let segment = if role == Role::Ring {
                starts[side]
                    + rings[side]
                        .vertices
                        .partition_point(|&vertex| vertex < shape.index.slots[slot].source)
            } else {
                line_edges.push(shape.ends_of(slot).map(|end| *end.0));
                owners.push(None);
                owners.len() - 1
            };
            owners[segment] = Some((side, role));
            segments[side][number] = segment as u32;
        }
        let mut layers = rings.map(|rings| rings.layer.operand);
        layers[0].precision = contact.precision();
        let overlay = Overlay::new(
            &layers.each_ref(),
            Setup { line_edges: &line_edges, ..Joining::All.into() },
        )?;

        let mut domains = vec![[false; 2]; overlay.domains.count()];
        for side in 0..2 {
            overlay
                .domains_where(|counts| counts[side] > 0)
                .into_iter()
                .for_each(|domain| domains[domain as usize][side] = true);
        }
        let vertices = vec![[Label::default(); 2]; overlay.rough.len()];
        let is_inside_ring_edge = vec![[false; 2]; vertices.len()];
        let mut own = Self { overlay, segments, owners, domains, vertices, is_inside_ring_edge };
        (0..2).for_each(|side| own.label_vertices(contact, side));
        own.label_vertices_at_corners();
        Ok(own)
    }

    /// Counts a vertex as on the other shape's ring if it is [at a corner](is_at_end) of that.
    fn label_vertices_at_corners(&mut self) {
        let (overlay, mut found) = (&self.overlay, Vec::new());
        for (vertex, link) in overlay.near_pairs() {
            for segment in self.segments_along(link) {
                let arc = overlay.arrangement.chains.get(segment).ends.map(|end| overlay.at(end));
                if let Some((side, Role::Ring)) = self.owners[segment as usize]
                    && !self.vertices[vertex as usize][side].is_on_line
                    && is_at_end(overlay.at(vertex), arc, overlay.arrangement.precision)
                {
                    found.push((vertex as usize, side));
                }
            }
        }
        found.into_iter().for_each(|(vertex, side)| self.vertices[vertex][side].add(Role::Ring));
    }

    fn label_vertices(&mut self, contact: &Contact<'_>, side: usize) {
        let (shape, mut chain) = (contact.shapes[side], Vec::new());
        for (number, slot) in contact.near_edges(side) {
            let role = shape.index.role(slot);
            self.chain(side, number, &mut chain);
            chain.iter().for_each(|&vertex| self.vertices[vertex as usize][side].add(role));
            for &vertex in chain[1..chain.len() - 1].iter().filter(|_| role == Role::Ring) {
                self.is_inside_ring_edge[vertex as usize][side] = true;
            }
            for (end, vertex) in [chain[0], chain[chain.len() - 1]].into_iter().enumerate() {
                if role == Role::Line && shape.is_line_boundary(slot + end) {
                    let (labels, other) =
                        (&mut self.vertices[vertex as usize], contact.shapes[1 - side]);
                    labels[side].is_line_boundary = true;
                    labels[1 - side].is_point = other.has_dimension[0]
                        && other.label_at(shape.ends_of(slot)[end], contact.precision()).is_point;
                }
            }
        }
    }

    /// The vertices that a shape's near edge of this number runs through, from its start.
    pub(super) fn chain(&self, side: usize, number: usize, vertices: &mut Vec<u32>) {
        let (chains, segment) = (&self.overlay.arrangement.chains, self.segments[side][number]);
        let chain = chains.get(segment);
        vertices.clear();
        vertices.extend((0..=chain.link_count()).map(|index| chain.vertex(index)));
        if chains.is_reversed(segment) {
            vertices.reverse();
        }
    }

    /// Whether each region holds the domain on the left of a half-edge.
    fn beside(&self, edge: u32) -> [bool; 2] {
        self.domains[self.overlay.domains.of(edge) as usize]
    }

    pub(super) fn at_vertex(&self, vertex: u32) -> [Label; 2] {
        let domain = self.beside(self.overlay.arrangement.mesh.topology.leaving[vertex as usize]);
        [0, 1].map(|side| Label {
            is_in_region: domain[side],
            ..self.vertices[vertex as usize][side]
        })
    }

    /// Whether a ring of the shape on `side` was led through a vertex that is none of its own.
    pub(super) fn is_inside_ring_edge(&self, vertex: u32, side: usize) -> bool {
        self.is_inside_ring_edge[vertex as usize][side]
    }

    pub(super) fn is_line(&self, segment: u32) -> bool {
        matches!(self.owners[segment as usize], Some((_, Role::Line)))
    }

    /// All the segments along a link.
    pub(super) fn segments_along(&self, link: [u32; 2]) -> impl Iterator<Item = u32> {
        let arrangement = &self.overlay.arrangement;
        arrangement
            .mesh
            .links
            .owners(link)
            .iter()
            .flat_map(|&owner| arrangement.chains.with_repeats(owner))
    }

    /// An edge of a ring of the shape on `side` that was led along a link, in the ring's direction.
    pub(super) fn ring_edge_along(&self, link: [u32; 2], side: usize) -> Option<Arc> {
        let chains = &self.overlay.arrangement.chains;
        let is_ring = |&segment: &u32| self.owners[segment as usize] == Some((side, Role::Ring));
        let segment = self.segments_along(link).find(is_ring)?;
        let [from, to] = chains.get(segment).ends.map(|end| self.overlay.at(end));
        Some(if chains.is_reversed(segment) { [to, from] } else { [from, to] })
    }

    /// Whether two segments run together from an end of one to an end of one, and not just for a few steps.
    /// Otherwise they meet at one point, and vertices that are near to both have only glued them there.
    fn overlap(&self, segments: [u32; 2]) -> bool {
        let (overlay, chains) = (&self.overlay, &self.overlay.arrangement.chains);
        if chains.original(segments[0]) == chains.original(segments[1]) {
            return true;
        }
        let [one, two] = segments.map(|segment| chains.get(segment));
        let is_on = |chain: Chain<'_>, vertex: u32| {
            chain.ends.contains(&vertex) || chain.inner.contains(&vertex)
        };
        let [first, second] = [one, two].map(|chain| chain.ends.map(|end| overlay.at(end)));
        let least = overlay.reach_to_merge(first).min(overlay.reach_to_merge(second));
        let is_apart =
            |a: u32, b: u32| squared_distance(overlay.at(a), overlay.at(b)) > least * least;
        // A crossing that is beside an end stands for it, since the other chain may have only the crossing.
        let ends = [one, two].into_iter().flat_map(|chain| {
            let beside = [chain.vertex(1), chain.vertex(chain.link_count().saturating_sub(1))];
            let near = beside.into_iter().zip(chain.ends).filter(|&(own, end)| !is_apart(own, end));
            chain.ends.into_iter().chain(near.map(|(own, _)| own))
        });
        let common = ends.filter(|&end| is_on(one, end) && is_on(two, end));
        common.clone().any(|a| common.clone().any(|b| is_apart(a, b)))
    }

    /// Whether a link is only the gap between the end of an edge and another vertex of the same place. A
    /// crossing that a repair has made is that far from a vertex that was given for it. A ring or a longer line
    /// can also have two snaps of one place on a seam, with an edge between them, and a line can pass two
    /// such snaps of the other shape.
    pub(super) fn is_gap(&self, link: [u32; 2]) -> bool {
        let (overlay, chains) = (&self.overlay, &self.overlay.arrangement.chains);
        let ends_of = |segment: u32| chains.get(segment).ends;
        let square = |[from, to]: [u32; 2]| squared_distance(overlay.at(from), overlay.at(to));
        let is_long = |segment: u32| {
            let reach = overlay.reach_to_merge(ends_of(segment).map(|end| overlay.at(end)));
            square(link) < reach * reach
        };
        let two_snaps = 2.0 * SNAP_SHIFT * step(overlay.arrangement.precision);
        let is_short = |segment: u32| square(ends_of(segment)) < two_snaps * two_snaps;
        let goes_on = |segment: u32| {
            let (mesh, owner) = (&overlay.arrangement.mesh, self.owners[segment as usize]);
            let links = |end: u32| mesh.neighbours(end).map(move |other| [end, other]);
            let links = ends_of(segment).into_iter().flat_map(links);
            links
                .flat_map(|link| self.segments_along(link))
                .any(|other| self.owners[other as usize] == owner && !is_short(other))
        };
        let is_one_place =
            |segment: u32| is_short(segment) && (!self.is_line(segment) || goes_on(segment));
        let segments = || self.segments_along(link);
        let is_between_snaps = square(link) < two_snaps * two_snaps
            && !link.into_iter().any(|end| overlay.is_crossing(end))
            && segments().all(|segment| self.is_line(segment) && is_long(segment));
        is_between_snaps
            || segments().any(is_long)
                && segments().all(|segment| is_long(segment) || is_one_place(segment))
                && segments().flat_map(ends_of).any(|end| link.contains(&end))
    }

    /// Whether both shapes are along a link, but no edges of theirs [overlap](Self::overlap) there.
    pub(super) fn is_glued(&self, link: [u32; 2]) -> bool {
        let of_side = |side: usize| {
            let is_own = move |&segment: &u32| {
                self.owners[segment as usize].is_some_and(|owner| owner.0 == side)
            };
            self.segments_along(link).filter(is_own)
        };
        let mut pairs = of_side(0).flat_map(|one| of_side(1).map(move |two| [one, two])).peekable();
        pairs.peek().is_some() && !pairs.any(|pair| self.overlap(pair))
    }

    /// A link's labels, and for the domain on each side of it whether each region holds that.
    pub(super) fn at_link(&self, link @ [from, to]: [u32; 2]) -> ([Label; 2], [[bool; 2]; 2]) {
        let topology = &self.overlay.arrangement.mesh.topology;
        let edge = topology.find_edge(from, to).expect("a link is an edge of the mesh");
        let domains = [edge, topology.twin(edge)].map(|edge| self.beside(edge));
        let mut labels = domains[0].map(|is_in_region| Label { is_in_region, ..Label::default() });
        self.segments_along(link)
            .filter_map(|segment| self.owners[segment as usize])
            .for_each(|(side, role)| labels[side].add(role));
        (labels, domains)
    }
}
