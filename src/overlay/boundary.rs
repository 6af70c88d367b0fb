//! Tracing the boundary of some domains into polygons.

use super::places::Places;
use super::{Operand, Overlay, Setup};
use crate::Error;
use crate::delaunay::storage::grid::Role;
use crate::delaunay::storage::topology::{NONE, next};
use crate::geometry::area::{polygon_area, positive_area, signed_area};
use crate::sorting::sort_stably;
use crate::{LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};

/// Which vertices may be dropped where the boundary is straight, and how rings are ordered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Finish {
    /// Only crossings. Rings keep the input's order and starts, so a valid input comes back as it is.
    AsGiven,
    /// Those at which other edges met the boundary. The order depends on the points alone.
    Simplified,
    /// None, so that neighbouring pieces keep the same vertices. The order is as before.
    Whole,
}

/// Valid polygons, each with its shell first.
#[derive(Clone, Default)]
pub(crate) struct Traced {
    pub(crate) points: Vec<SpherePoint>,
    pub(crate) places: Vec<LatLon>,
    pub(crate) ring_ends: Vec<u32>,
    /// In rings.
    pub(crate) polygon_ends: Vec<u32>,
    /// The polygons' areas, in no order.
    pub(crate) areas: Vec<f64>,
    /// There is none without vertices.
    pub(crate) precision: Option<Precision>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Outside,
    Waiting,
    Reached,
}

/// An open ring of vertices, and what to sort it by.
struct Ring {
    vertices: Vec<u32>,
    rank: u32,
}

/// Traces any number of regions, each in time for its own domains' borders.
pub(crate) struct Tracer<'a> {
    overlay: &'a Overlay,
    finish: Finish,
    places: Places,
    marks: Vec<Mark>,
    is_traced: Vec<bool>,
    /// For each vertex, where it is on the path being traced.
    positions: Vec<u32>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(overlay: &'a Overlay, layers: &[&Operand], finish: Finish) -> Self {
        Self::with_places(overlay, overlay.given_places(layers), finish)
    }

    /// `given` has each vertex's place, or NaN.
    pub(crate) fn with_places(overlay: &'a Overlay, given: Vec<LatLon>, finish: Finish) -> Self {
        let mut places = Places::new(given);
        if finish == Finish::Whole {
            places.keep_apart(overlay, |_| true);
        }
        Self {
            overlay,
            finish,
            places,
            marks: vec![Mark::Outside; overlay.domains.count()],
            is_traced: vec![false; overlay.arrangement.mesh.topology.half_edges.len()],
            positions: vec![NONE; overlay.rough.len()],
        }
    }

    pub(crate) fn polygons_of(&mut self, domains: &[u32]) -> Traced {
        domains.iter().for_each(|&domain| self.marks[domain as usize] = Mark::Waiting);
        let mut polygons: Vec<_> =
            domains.iter().filter_map(|&domain| self.polygon_from(domain)).collect();
        for &domain in domains {
            self.marks[domain as usize] = Mark::Outside;
            self.overlay
                .domains
                .borders(domain)
                .iter()
                .for_each(|&edge| self.is_traced[edge as usize] = false);
        }
        if self.finish != Finish::Whole {
            self.drop_straight_vertices(&mut polygons);
        }
        self.assemble(polygons)
    }

    /// The rings of the connected part that has this domain, unless that has been traced.
    fn polygon_from(&mut self, first: u32) -> Option<Vec<Ring>> {
        let (domains, topology) = (&self.overlay.domains, &self.overlay.arrangement.mesh.topology);
        if core::mem::replace(&mut self.marks[first as usize], Mark::Reached) == Mark::Reached {
            return None;
        }
        let (mut waiting, mut rings) = (vec![first], Vec::new());
        while let Some(domain) = waiting.pop() {
            for &edge in domains.borders(domain) {
                let across = domains.of(topology.twin(edge));
                match self.marks[across as usize] {
                    Mark::Outside => self.trace(edge, &mut rings),
                    Mark::Waiting => {
                        self.marks[across as usize] = Mark::Reached;
                        waiting.push(across);
                    }
                    Mark::Reached => {}
                }
            }
        }
        Some(rings)
    }

    /// Follows the boundary, turning at each vertex through the inside. Wherever it comes back to a
    /// vertex, what lies between is a ring of its own.
    fn trace(&mut self, mut edge: u32, rings: &mut Vec<Ring>) {
        let (domains, topology) = (&self.overlay.domains, &self.overlay.arrangement.mesh.topology);
        let mut path = Vec::new();
        while !core::mem::replace(&mut self.is_traced[edge as usize], true) {
            let [from, to, _] = topology.corners(edge);
            self.positions[from as usize] = path.len() as u32;
            path.push(from);
            if self.positions[to as usize] != NONE {
                let vertices = path.split_off(self.positions[to as usize] as usize);
                vertices.iter().for_each(|&vertex| self.positions[vertex as usize] = NONE);
                rings.push(self.ranked(vertices));
            }
            edge = next(edge);
            while self.marks[domains.of(topology.twin(edge)) as usize] != Mark::Outside {
                edge = next(topology.twin(edge));
            }
        }
    }

    /// For [`Finish::AsGiven`], starts a ring with the first segment along it.
    fn ranked(&self, mut vertices: Vec<u32>) -> Ring {
        let (mesh, chains) = (&self.overlay.arrangement.mesh, &self.overlay.arrangement.chains);
        let mut first = (NONE, true, 0);
        for index in (0..vertices.len()).filter(|_| self.finish == Finish::AsGiven) {
            let ends = [index, if index + 1 == vertices.len() { 0 } else { index + 1 }];
            let owners = mesh.links.owners(ends.map(|end| vertices[end]));
            for segment in owners.iter().flat_map(|&owner| chains.with_repeats(owner)) {
                let start = chains.all_ends()[segment as usize][0];
                first = ends
                    .iter()
                    .fold(first, |first, &end| first.min((segment, vertices[end] != start, end)));
            }
        }
        vertices.rotate_left(first.2);
        Ring { vertices, rank: first.0 }
    }

    fn drop_straight_vertices(&mut self, polygons: &mut [Vec<Ring>]) {
        let overlay = self.overlay;
        let count_uses = |polygons: &[Vec<Ring>]| {
            let mut uses = vec![0_u8; overlay.rough.len()];
            for &vertex in polygons.iter().flatten().flat_map(|ring| &ring.vertices) {
                uses[vertex as usize] = uses[vertex as usize].saturating_add(1);
            }
            uses
        };
        let uses = count_uses(polygons);
        let junctions = (self.finish == Finish::Simplified).then(|| overlay.junctions());
        let may_go = |vertex: u32| {
            let is_junction =
                junctions.as_ref().is_some_and(|junctions| junctions[vertex as usize]);
            uses[vertex as usize] == 1
                && (is_junction || overlay.arrangement.mesh.sites.role(vertex) == Role::Crossing)
        };
        for ring in polygons.iter_mut().flatten() {
            overlay.straighten(&mut ring.vertices, &may_go, &|vertex| uses[vertex as usize] > 0);
        }
        if !overlay.near.is_empty() {
            let uses = count_uses(polygons);
            self.places.keep_apart(overlay, |vertex| uses[vertex as usize] > 0);
        }
    }

    fn assemble(&mut self, mut polygons: Vec<Vec<Ring>>) -> Traced {
        let (overlay, sites) = (self.overlay, &self.overlay.arrangement.mesh.sites);
        let by_rank = |a: &Ring, b: &Ring| {
            let by_vertex = |index: usize| sites.compare(a.vertices[index], b.vertices[index]);
            a.rank.cmp(&b.rank).then_with(|| by_vertex(0)).then_with(|| by_vertex(1))
        };
        let mut areas = Vec::new();
        for rings in &mut polygons {
            for ring in rings.iter_mut().filter(|_| self.finish != Finish::AsGiven) {
                let vertices = &mut ring.vertices;
                let least =
                    (0..vertices.len()).min_by(|&a, &b| sites.compare(vertices[a], vertices[b]));
                vertices.rotate_left(least.unwrap_or(0));
            }
            sort_stably(rings, &by_rank);
            let area = |ring: &Ring| {
                signed_area(&Vec::<SpherePoint>::from_iter(
                    ring.vertices.iter().map(|&vertex| overlay.point(vertex)),
                ))
            };
            let mut signed: Vec<f64> = rings.iter().map(area).collect();
            // Any ring would do as the shell. The one with the least on its left is what people expect.
            let shell = (0..rings.len())
                .min_by(|&a, &b| positive_area(signed[a]).total_cmp(&positive_area(signed[b])));
            rings[..shell.map_or(0, |shell| shell + 1)].rotate_right(usize::from(shell.is_some()));
            areas.push(polygon_area(&mut signed));
        }
        sort_stably(&mut polygons, &|a, b| by_rank(&a[0], &b[0]));
        let mut traced = Traced { areas, ..Traced::default() };
        for rings in polygons {
            for Ring { vertices, .. } in rings {
                traced.precision = Some(overlay.arrangement.precision);
                traced.points.extend(vertices.iter().map(|&vertex| overlay.point(vertex)));
                traced
                    .places
                    .extend(vertices.iter().map(|&vertex| self.places.of(overlay, vertex)));
                traced.ring_ends.push(traced.points.len() as u32);
            }
            traced.polygon_ends.push(traced.ring_ends.len() as u32);
        }
        traced
    }
}

/// The polygons of the domains for which `is_wanted` holds of how many features of each layer hold them.
/// This is the plain engine, which every shortcut stands for.
pub(crate) fn select(
    layers: &[&Operand],
    (setup, finish): (Setup<'_>, Finish),
    is_wanted: &dyn Fn([usize; 2]) -> bool,
) -> Result<Traced, Error> {
    let overlay = Overlay::new(layers, setup)?;
    Ok(Tracer::new(&overlay, layers, finish).polygons_of(&overlay.domains_where(is_wanted)))
}
