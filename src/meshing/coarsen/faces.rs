//! The samples' Delaunay triangulation, with each face on one side of the new boundary.

use super::samples::Sample;
use crate::SpherePoint;
use crate::delaunay::mesh::locate::Locus;
use crate::delaunay::storage::topology::next;
use crate::delaunay::{Builder, Triangulation};
use crate::geometry::doubles::{Doubles, plus, scaled};
use crate::meshing::MeshError;
use crate::meshing::outline::{Boundary, Domain, far_points};
use crate::meshing::shape::{Triangle, corner_angle, snap};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};

/// A corner that coarsening made is cut off if it is sharper than this, which is 35°.
const SHARPEST_CORNER: f64 = 0.61;

/// In square spacings: the area of about ten triangles.
const LARGEST_POOL: f64 = 4.0;

/// In spacings: the longest side of a face that is taken in to reach a kept vertex.
const LONGEST_REACH: f64 = 3.0;

/// A small face goes to the side that has most of these points, given by their corners' weights.
const PROBES: [[f64; 3]; 7] = [
    [1.0, 1.0, 1.0],
    [4.0, 1.0, 1.0],
    [1.0, 4.0, 1.0],
    [1.0, 1.0, 4.0],
    [1.0, 2.5, 2.5],
    [2.5, 1.0, 2.5],
    [2.5, 2.5, 1.0],
];

pub(super) struct Faces {
    triangulation: Triangulation,
    /// For each vertex slot.
    samples: Vec<Option<Sample>>,
    pub(super) is_inside: Vec<bool>,
}

impl Faces {
    pub(super) fn new(samples: &[Sample], domain: &Domain<'_>) -> Result<Self, MeshError> {
        let mut builder = Builder::default();
        let far = far_points(&Vec::from_iter(samples.iter().map(|sample| [sample.at; 2])))?;
        for point in samples.iter().map(|sample| &sample.point).chain(&far) {
            builder.add_point(point)?;
        }
        let (triangulation, vertices) = builder.build()?;
        let mesh = &triangulation.arrangement.mesh;
        let mut by_slot = vec![None; mesh.sites.slots.len()];
        samples.iter().zip(vertices).for_each(|(&sample, v)| by_slot[v.0 as usize] = Some(sample));
        let is_inside = vec![false; mesh.topology.half_edges.len() / 3];
        let mut faces = Self { triangulation, samples: by_slot, is_inside };
        faces.classify(domain).map(|()| faces)
    }

    fn mesh(&self) -> &crate::delaunay::mesh::Mesh<i64> {
        &self.triangulation.arrangement.mesh
    }

    fn corners(&self, edge: u32) -> [Doubles; 3] {
        self.mesh().topology.corners(edge).map(|vertex| self.mesh().sites.rough(vertex))
    }

    /// The square of a face's circumradius, in spacings.
    fn squared_size(&self, edge: u32) -> f64 {
        let spacing =
            |vertex: u32| self.samples[vertex as usize].map_or(0.0, |sample| sample.spacing);
        let spacing =
            self.mesh().topology.corners(edge).map(spacing).into_iter().fold(1.0, f64::min);
        Triangle::new(self.corners(edge)).squared_radius() / (spacing * spacing)
    }

    fn is_inside(&self, edge: u32) -> bool {
        self.is_inside[edge as usize / 3]
    }

    fn is_boundary(&self, edge: u32) -> bool {
        self.is_inside(edge) && !self.is_inside(self.mesh().topology.twin(edge))
    }

    /// A large face's circumcentre is far from the boundary, so it tells the side.
    fn classify(&mut self, domain: &Domain<'_>) -> Result<(), MeshError> {
        let (mut points, mut owners) = (Vec::new(), Vec::new());
        for edge in self.mesh().faces() {
            let (corners @ [a, b, c], start) = (self.corners(edge), points.len());
            if self.squared_size(edge) > 1.0 {
                points.push(snap(Triangle::new(corners).centre())?);
            } else {
                for [x, y, z] in PROBES {
                    points.push(snap(plus(plus(scaled(a, x), scaled(b, y)), scaled(c, z)))?);
                }
            }
            owners.push((edge, start..points.len()));
        }
        let holds = domain.holds(&points)?;
        for (edge, range) in owners {
            let inside = holds[range.clone()].iter().filter(|&&holds| holds).count();
            self.is_inside[edge as usize / 3] = 2 * inside > range.len();
        }
        Ok(())
    }

    /// The runs of inside faces about a vertex, as their spokes. There are none off the boundary.
    fn fans(&self, vertex: u32) -> Vec<Vec<u32>> {
        let topology = &self.mesh().topology;
        let fan = |first| topology.spokes_from(first).take_while(|&s| self.is_inside(s)).collect();
        topology.spokes(vertex).filter(|&spoke| self.is_boundary(spoke)).map(fan).collect()
    }

    /// Gives the outside sharp corners, and the smaller side where the inside touches itself.
    /// Faces only leave the inside, so it ends.
    pub(super) fn trim(&mut self) {
        let mut waiting = Vec::from_iter(self.mesh().vertices());
        while let Some(vertex) = waiting.pop() {
            let (fans, topology) = (self.fans(vertex), &self.mesh().topology);
            let sample = |vertex: u32| self.samples[vertex as usize];
            let angle = |fan: &[u32]| {
                let ([at, from, _], [.., to]) =
                    (self.corners(fan[0]), self.corners(fan[fan.len() - 1]));
                corner_angle(at, from, to)
            };
            let may_go = |&spoke: &u32| {
                let is_kept = |vertex| sample(vertex).is_some_and(|sample| sample.ring.is_none());
                !topology.corners(spoke).into_iter().any(is_kept)
            };
            let is_faulty = |fan: &&Vec<u32>| {
                let is_small = fan.iter().all(|&spoke| self.squared_size(spoke) < 4.0);
                (angle(fan) < SHARPEST_CORNER || (fans.len() > 1 && is_small))
                    && fan.iter().all(may_go)
            };
            if sample(vertex).is_some_and(|sample| !sample.is_exact_corner)
                && let Some(fan) =
                    fans.iter().filter(is_faulty).min_by_key(|fan| angle(fan).to_bits())
            {
                waiting.extend(fan.iter().flat_map(|&spoke| topology.corners(spoke)));
                fan.iter().for_each(|&spoke| self.is_inside[spoke as usize / 3] = false);
            }
        }
    }

    /// Gives the outside the small parts that a closed strait has cut off from a larger one, and
    /// counts them.
    pub(super) fn drain_pools(&mut self) -> usize {
        let (topology, mut is_seen) = (&self.mesh().topology, vec![false; self.is_inside.len()]);
        let (mut parts, mut largest) = (Vec::new(), BTreeMap::new());
        for first in self.mesh().faces().filter(|&edge| self.is_inside(edge)) {
            let (mut faces, mut stack, mut area) = (Vec::new(), vec![first / 3], 0.0);
            while let Some(face) = stack.pop() {
                if self.is_inside(3 * face)
                    && !core::mem::replace(&mut is_seen[face as usize], true)
                {
                    area += Triangle::new(self.corners(3 * face)).area();
                    stack.extend((3 * face..3 * face + 3).map(|edge| topology.twin(edge) / 3));
                    faces.push(face);
                }
            }
            let corners = faces.iter().flat_map(|&face| topology.corners(3 * face));
            let samples = Vec::from_iter(corners.map(|vertex| self.samples[vertex as usize]));
            for ring in samples.iter().flatten().filter(|sample| !sample.is_shared).map(|s| s.ring)
            {
                largest
                    .entry(ring)
                    .and_modify(|most: &mut f64| *most = most.max(area))
                    .or_insert(area);
            }
            let is_small =
                |s: &Sample| s.ring.is_some() && area < LARGEST_POOL * s.spacing * s.spacing;
            if samples.iter().all(|sample| sample.as_ref().is_some_and(is_small)) {
                parts.push((faces, samples, area));
            }
        }
        parts.retain(|(_, samples, area)| {
            samples.iter().flatten().any(|s| !s.is_shared && largest[&s.ring] > *area)
        });
        let faces = parts.iter().flat_map(|part| &part.0);
        faces.for_each(|&face| self.is_inside[face as usize] = false);
        parts.len()
    }

    /// Whether a point is inside or on the boundary.
    pub(super) fn holds(&self, point: &SpherePoint) -> bool {
        let topology = &self.mesh().topology;
        match self.mesh().locate(point, None) {
            Locus::Vertex(vertex) => topology.spokes(vertex).any(|spoke| self.is_inside(spoke)),
            Locus::Edge(edge) => self.is_inside(edge) || self.is_inside(topology.twin(edge)),
            Locus::Face(edge) => self.is_inside(edge),
            _ => false,
        }
    }

    /// Whether a face has samples for corners, and they are at most a few spacings apart.
    fn is_local(&self, edge: u32) -> bool {
        let spacings = self
            .mesh()
            .topology
            .corners(edge)
            .map(|vertex| self.samples[vertex as usize].map(|own| own.spacing));
        let [Some(a), Some(b), Some(c)] = spacings else { return false };
        let longest = LONGEST_REACH * a.max(b).max(c);
        Triangle::new(self.corners(edge)).squares.iter().all(|&square| square <= longest * longest)
    }

    /// Gives the inside the smallest local face at each kept vertex that has none there. Returns the kept
    /// vertices that have no local face.
    pub(super) fn reach_kept(&mut self) -> Vec<Sample> {
        let mut stranded = Vec::new();
        for vertex in 0..self.samples.len() as u32 {
            if let Some(kept) =
                self.samples[vertex as usize].filter(|s| s.ring.is_none() && !self.holds(&s.point))
            {
                let spokes =
                    self.mesh().topology.spokes(vertex).filter(|&spoke| self.is_local(spoke));
                match spokes.min_by_key(|&spoke| self.squared_size(spoke).to_bits()) {
                    Some(spoke) => self.is_inside[spoke as usize / 3] = true,
                    None => stranded.push(kept),
                }
            }
        }
        stranded
    }

    /// The boundary, and the pairs of a given ring and a new ring that has samples of it.
    pub(super) fn trace(&self) -> (Boundary, BTreeSet<[usize; 2]>) {
        let (mesh, mut boundary, mut heirs) = (self.mesh(), Vec::new(), BTreeSet::new());
        let mut is_traced = vec![false; mesh.topology.half_edges.len()];
        let (topology, mut path) = (&mesh.topology, Vec::new());
        let mut steps_in_path = vec![None; self.samples.len()];
        for mut edge in (0..is_traced.len() as u32).filter(|&edge| self.is_boundary(edge)) {
            while !core::mem::replace(&mut is_traced[edge as usize], true) {
                let [from, to, _] = topology.corners(edge);
                boundary.push([from, to].map(|vertex| mesh.sites.point(vertex).into_owned()));
                steps_in_path[from as usize] = Some(path.len());
                path.push(from);
                // As in a region, a ring ends where it first meets itself.
                for vertex in path.drain(steps_in_path[to as usize].unwrap_or(path.len())..) {
                    steps_in_path[vertex as usize] = None;
                    let sample = self.samples[vertex as usize].filter(|sample| !sample.is_shared);
                    heirs.extend(sample.and_then(|sample| Some([sample.ring?, edge as usize])));
                }
                edge = next(edge);
                while !self.is_boundary(edge) {
                    edge = next(topology.twin(edge));
                }
            }
        }
        (boundary, heirs)
    }
}
