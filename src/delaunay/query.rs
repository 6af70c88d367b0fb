//! The calls that read a triangulation.

use super::grid::Role;
use super::locate::Place;
use super::mesh::GHOST;
use super::surface::Surface;
use super::{ConstraintId, EdgeId, FaceId, Location, Triangulation, VertexId};
use crate::{Precision, SpherePoint, Word};

impl<W: Word, V> Triangulation<W, V> {
    #[inline]
    fn surface(&self) -> &Surface<W> {
        &self.network.surface
    }

    /// The precision at which crossings are snapped.
    pub fn precision(&self) -> Precision {
        self.network.precision
    }

    /// The number of vertices, crossings included.
    pub fn vertex_count(&self) -> usize {
        self.surface().vertex_count()
    }

    /// The number of faces. Takes time in proportion to the hull's length.
    pub fn face_count(&self) -> usize {
        let mesh = &self.surface().mesh;
        mesh.live_count() / 3 - mesh.spokes(GHOST).count()
    }

    /// The number of constraints, each counted once however many edges it has.
    pub fn constraint_count(&self) -> usize {
        self.network.chains.len()
    }

    /// The number of edges that belong to a constraint.
    pub fn constrained_edge_count(&self) -> usize {
        self.surface().links.len()
    }

    /// Whether the handle names a vertex.
    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.surface().sites.role(vertex.0) != Role::Absent
    }

    /// Whether the vertex exists only for the constraints that meet there.
    #[inline]
    pub fn is_crossing(&self, vertex: VertexId) -> bool {
        self.surface().sites.role(vertex.0) == Role::Crossing
    }

    /// Where a vertex is.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> Option<SpherePoint<3, W>> {
        self.contains(vertex).then(|| self.surface().sites.point(vertex.0).into_owned())
    }

    /// All vertices, by rising index.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + Clone {
        self.surface().vertices().map(VertexId)
    }

    /// All faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> {
        self.surface().faces().map(|edge| FaceId(edge / 3))
    }

    /// All edges, each once.
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        let Surface { mesh, ring, sites, .. } = self.surface();
        let in_mesh =
            (0..mesh.half_edges.len() as u32).map(|edge| [mesh.origin(edge), mesh.target(edge)]);
        in_mesh.filter(|&[a, b]| GHOST < a && a < b).chain(ring.edges(sites)).map(EdgeId::new)
    }

    /// The edges that belong to a constraint, each once.
    pub fn constrained_edges(&self) -> impl Iterator<Item = EdgeId> {
        self.surface().links.iter().map(EdgeId)
    }

    /// All constraints.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintId> {
        self.network.chains.ids().map(ConstraintId)
    }

    /// The vertices that share an edge with this one, counter-clockwise.
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let around = self.contains(vertex).then(|| self.surface().neighbours(vertex.0));
        around.into_iter().flatten().map(VertexId)
    }

    /// The edge between two vertices.
    pub fn edge(&self, a: VertexId, b: VertexId) -> Option<EdgeId> {
        let ends = [a.0, b.0];
        (self.contains(a) && self.contains(b) && self.surface().has_edge(ends))
            .then(|| EdgeId::new(ends))
    }

    fn half_edge(&self, EdgeId([a, b]): EdgeId) -> Option<u32> {
        let mesh = &self.surface().mesh;
        (mesh.has_faces() && self.contains(VertexId(a)) && self.contains(VertexId(b)))
            .then(|| mesh.find_edge(a, b).ok())?
    }

    fn face_of(&self, half_edge: u32) -> Option<FaceId> {
        let mesh = &self.surface().mesh;
        ((half_edge as usize) < mesh.half_edges.len() && mesh.is_real(half_edge))
            .then_some(FaceId(half_edge / 3))
    }

    /// The faces left and right of an edge, going from its lower end. The hull has only one.
    pub fn edge_faces(&self, edge: EdgeId) -> [Option<FaceId>; 2] {
        self.half_edge(edge).map_or([None; 2], |left| {
            [left, self.surface().mesh.twin(left)].map(|side| self.face_of(side))
        })
    }

    /// The constraints that run along an edge.
    pub fn edge_constraints(&self, edge: EdgeId) -> impl Iterator<Item = ConstraintId> {
        self.surface().links.owners(edge.0).iter().copied().map(ConstraintId)
    }

    /// A face's corners, counter-clockwise from outside.
    #[inline]
    pub fn face_vertices(&self, face: FaceId) -> Option<[VertexId; 3]> {
        self.face_of(3 * face.0).map(|_| self.surface().mesh.corners(3 * face.0).map(VertexId))
    }

    /// The faces across the sides that start at each corner.
    pub fn face_neighbours(&self, face: FaceId) -> [Option<FaceId>; 3] {
        let across = |side: u32| self.face_of(self.surface().mesh.twin(3 * face.0 + side));
        self.face_of(3 * face.0).map_or([None; 3], |_| [0, 1, 2].map(across))
    }

    /// The vertices that a constraint runs through, from its start to its end.
    pub fn chain(&self, constraint: ConstraintId) -> impl Iterator<Item = VertexId> {
        let chains = &self.network.chains;
        chains.given_ends(constraint.0).into_iter().flat_map(move |[start, _]| {
            let chain = chains.get(constraint.0);
            let last = chain.link_count();
            (0..=last).map(move |i| {
                VertexId(chain.vertex(if start == chain.ends[0] { i } else { last - i }))
            })
        })
    }

    /// Where a point lies. Takes about ∛n steps.
    pub fn locate(&self, point: &SpherePoint<3, W>) -> Location {
        match self.surface().locate(point, None) {
            Place::Vertex(vertex) => Location::Vertex(VertexId(vertex)),
            Place::Face(edge) => Location::Face(FaceId(edge / 3)),
            place => self
                .surface()
                .edge_at(place)
                .map_or(Location::Outside, |ends| Location::Edge(EdgeId::new(ends))),
        }
    }

    /// The vertex nearest to a point, whatever constraints lie between; of several, the lowest.
    pub fn nearest_vertex(&self, point: &SpherePoint<3, W>) -> Option<VertexId> {
        self.surface().nearest(point).map(VertexId)
    }
}
