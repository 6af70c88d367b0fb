//! Exact proof that a mesh is a constrained Delaunay triangulation.
//!
//! If all faces turn counter-clockwise, wind once about each inner vertex and at most half way
//! about each hull vertex, then each connected piece is the sphere or a convex part of it, once.
//! Euler's formula counts the pieces.

use super::constraints::Arrangement;
use super::constraints::tube::Tube;
use super::mesh::Mesh;
use super::storage::collinear::{Collinear, spanning_pair};
use super::storage::grid::Role;
use super::storage::topology::{GHOST, NONE};
use super::{Defect, MAX_VERTICES};
use crate::{SpherePoint, Word};
use alloc::vec::Vec;

fn number(vertex: u32) -> usize {
    (vertex as usize).saturating_sub(1)
}

fn require(holds: bool, defect: Defect) -> Result<(), Defect> {
    if holds { Ok(()) } else { Err(defect) }
}

/// Checks exactly that faces are a constrained Delaunay triangulation of the points' spherical
/// convex hull. Faces turn counter-clockwise, and all numbers index `points`.
///
/// # Errors
/// The first defect found.
///
/// ```
/// use ratsphere::SpherePoint;
/// use ratsphere::delaunay::{Defect, validate_mesh};
///
/// let points: [SpherePoint; 3] = ["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?];
/// assert_eq!(validate_mesh(&points, &[[0, 1, 2]], &[[0, 1]]), Ok(()));
/// assert_eq!(validate_mesh(&points, &[[0, 2, 1]], &[]), Err(Defect::NotCounterClockwise([0, 2, 1])));
/// # Ok::<(), ratsphere::Error>(())
/// ```
pub fn validate_mesh<W: Word>(
    points: &[SpherePoint<3, W>],
    faces: &[[u32; 3]],
    constraints: &[[u32; 2]],
) -> Result<(), Defect> {
    require(points.len() <= MAX_VERTICES && faces.len() <= 2 * MAX_VERTICES, Defect::TooLarge)?;
    for &vertex in faces.as_flattened().iter().chain(constraints.as_flattened()) {
        require((vertex as usize) < points.len(), Defect::UnknownVertex(vertex as usize))?;
    }
    let mut mesh = Mesh::new();
    for point in points {
        mesh.allocate(point, Role::Input);
    }
    let faces = faces.iter().map(|face| face.map(|vertex| vertex + 1));
    faces.clone().try_for_each(|face| mesh.check_face(face))?;
    mesh.topology.assemble(faces).map_err(|[a, b]| {
        if a == b { Defect::BadCorner(number(a)) } else { Defect::BadlyJoined([a, b].map(number)) }
    })?;
    if !mesh.topology.has_faces() {
        mesh.check_flat()?;
        mesh.collinear = Collinear::new(&mesh.sites, mesh.vertices().collect());
    }
    for ends in constraints.iter().map(|ends| ends.map(|vertex| vertex + 1)) {
        if !mesh.links.contains(ends) {
            mesh.links.add(ends, 0);
        }
    }
    mesh.validate()
}

impl<W: Word> Mesh<W> {
    fn check_face(&self, face @ [a, b, c]: [u32; 3]) -> Result<(), Defect> {
        require(self.sites.turn(a, b, c).is_gt(), Defect::NotCounterClockwise(face.map(number)))
    }

    fn check_flat(&self) -> Result<(), Defect> {
        let Some([a, b]) = spanning_pair(&self.sites, self.vertices()) else { return Ok(()) };
        self.vertices()
            .try_for_each(|c| require(self.sites.turn(a, b, c).is_eq(), Defect::NotFlat(number(c))))
    }

    fn validate(&self) -> Result<(), Defect> {
        if self.topology.has_faces() { self.check_faces() } else { self.check_collinear() }?;
        self.links
            .iter()
            .try_for_each(|ends| require(self.has_edge(ends), Defect::NotAnEdge(ends.map(number))))
    }

    fn check_collinear(&self) -> Result<(), Defect> {
        self.check_flat()?;
        let vertices = &self.collinear.vertices;
        require(vertices.len() == self.vertex_count(), Defect::NotConnected)?;
        for pair in vertices.windows(2) {
            require(
                self.sites.compare(pair[0], pair[1]).is_ne(),
                Defect::Coincident([pair[0], pair[1]].map(number)),
            )?;
        }
        let is_in_place = |(position, &vertex)| {
            self.collinear.search(&self.sites, &self.sites.point(vertex)) == Ok(position)
        };
        require(vertices.iter().enumerate().all(is_in_place), Defect::NotConnected)
    }

    fn check_faces(&self) -> Result<(), Defect> {
        let topology = &self.topology;
        for edge in (0..topology.half_edges.len() as u32)
            .filter(|&edge| topology.corners(edge) != [GHOST; 3])
        {
            let (corners @ [a, b, _], twin) = (topology.corners(edge), topology.twin(edge));
            let is_joined = twin != NONE
                && topology.twin(twin) == edge
                && topology.origin(twin) == b
                && topology.target(twin) == a;
            require(is_joined, Defect::BadlyJoined([a, b].map(number)))?;
            if edge % 3 == 0 && topology.is_real(edge) {
                self.check_face(corners)?;
            }
        }
        let mut spokes = topology.spokes(GHOST).count();
        for vertex in self.vertices() {
            spokes += self.check_corner(vertex).ok_or(Defect::BadCorner(number(vertex)))?;
        }
        // Every half-edge is a spoke of its origin, and V − E + F = V − H/6 = 2.
        let vertices = self.vertex_count() + usize::from(topology.has_ghost());
        require(
            spokes == topology.live_count() && 6 * vertices == 12 + spokes,
            Defect::NotConnected,
        )?;
        self.faces().flat_map(|face| face..face + 3).try_for_each(|edge| {
            let ends = [topology.origin(edge), topology.target(edge)];
            require(
                ends[0] > ends[1] || !self.needs_flip(edge),
                Defect::NotDelaunay(ends.map(number)),
            )
        })
    }

    /// The vertex's degree, if its faces wind rightly.
    fn check_corner(&self, vertex: u32) -> Option<usize> {
        let topology = &self.topology;
        let around = topology
            .spokes(vertex)
            .map(|spoke| (topology.origin(spoke) == vertex).then(|| topology.target(spoke)));
        let mut around: Vec<u32> = around.collect::<Option<_>>()?;
        let (degree, ghost) = (around.len(), around.iter().position(|&other| other == GHOST));
        around.rotate_left(ghost.map_or(0, |position| position + 1));
        let first = *around.first()?;
        let side = |&other: &u32| self.sites.turn(vertex, first, other);
        let winds_rightly = match around[1..] {
            [ref between @ .., last, GHOST] => {
                !around[..degree - 1].contains(&GHOST)
                    && between.iter().all(|v| side(v).is_gt())
                    && side(&last).is_ge()
            }
            // No face spans half a turn, so a full turn goes through the right side once.
            ref rest => {
                ghost.is_none() && rest.iter().map(side).is_sorted_by_key(|side| side.is_lt())
            }
        };
        winds_rightly.then_some(degree)
    }
}

impl<W: Word> Arrangement<W> {
    pub(super) fn validate(&self) -> Result<(), Defect> {
        let Mesh { sites, links, .. } = &self.mesh;
        self.mesh.validate()?;
        let tree = self.mesh.quadtree.as_ref();
        require(
            tree.is_none_or(|tree| tree.holds(sites, self.mesh.vertices())),
            Defect::NotConnected,
        )?;
        let mut owned = 0;
        for id in self.chains.ids().filter(|&id| self.chains.original(id) == id) {
            let chain = self.chains.get(id);
            for ends in chain.links() {
                require(links.owners(ends).contains(&id), Defect::NotAnEdge(ends.map(number)))?;
                owned += 1;
            }
            if chain.inner.is_empty() {
                continue;
            }
            let segment = Tube::new(chain.ends.map(|end| sites.point(end).into_owned()));
            for (index, &vertex) in chain.inner.iter().enumerate() {
                let [before, point, after] =
                    [index, index + 1, index + 2].map(|index| sites.point(chain.vertex(index)));
                let bulges = [[&*before, &point], [&point, &after]]
                    .into_iter()
                    .any(|link| segment.may_bulge(link, self.precision));
                require(
                    segment.admits(&point, self.precision) && !bulges,
                    Defect::Stray(number(vertex)),
                )?;
            }
        }
        require(
            owned == links.iter().map(|ends| links.owners(ends).len()).sum::<usize>(),
            Defect::NotConnected,
        )?;
        self.mesh.vertices().filter(|&vertex| sites.role(vertex) == Role::Crossing).try_for_each(
            |vertex| {
                require(
                    self.mesh.is_linked(vertex) || self.chains.has_loop(vertex),
                    Defect::Stray(number(vertex)),
                )
            },
        )
    }
}
