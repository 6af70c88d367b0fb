//! The calls that read a triangulation.

use super::mesh::Mesh;
use super::storage::grid::Role;
use super::storage::topology::GHOST;
use super::{ConstraintId, EdgeId, FaceId, Location, Triangulation, VertexId};
use crate::{Precision, SpherePoint, Word};
use alloc::vec::Vec;

impl<W: Word, V> Triangulation<W, V> {
    #[inline]
    fn mesh(&self) -> &Mesh<W> {
        &self.arrangement.mesh
    }

    /// The precision at which crossings are snapped.
    pub fn precision(&self) -> Precision {
        self.arrangement.precision
    }

    /// The number of vertices, crossings included.
    ///
    /// ```
    /// # use ratsphere::delaunay::Triangulation;
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let (x, y, z) = (add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
    /// let constraints = [mesh.insert_constraint(x, y)?, mesh.insert_constraint(y, x)?];
    ///
    /// assert_eq!((mesh.vertex_count(), mesh.edges().count(), mesh.face_count()), (3, 3, 1));
    /// assert_eq!((mesh.constraint_count(), mesh.constrained_edge_count()), (2, 1));
    /// assert!(mesh.constraints().eq(constraints) && mesh.constrained_edges().eq(mesh.edge(x, y)));
    /// assert!(z.index() < mesh.vertex_index_bound() && mesh.precision().bits() == 31);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn vertex_count(&self) -> usize {
        self.mesh().vertex_count()
    }

    /// The number of faces. Takes time in proportion to the hull's length.
    pub fn face_count(&self) -> usize {
        let topology = &self.mesh().topology;
        topology.live_count() / 3 - topology.spokes(GHOST).count()
    }

    /// A length for arrays by [`VertexId::index`].
    pub fn vertex_index_bound(&self) -> usize {
        self.mesh().sites.slots.len() - 1
    }

    /// A length for arrays by [`FaceId::index`].
    pub fn face_index_bound(&self) -> usize {
        self.mesh().topology.half_edges.len() / 3
    }

    /// The number of constraints, each counted once however many edges it has.
    pub fn constraint_count(&self) -> usize {
        self.arrangement.chains.len()
    }

    /// The number of edges that belong to a constraint.
    pub fn constrained_edge_count(&self) -> usize {
        self.mesh().links.len()
    }

    /// Whether the handle names a vertex.
    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.mesh().sites.role(vertex.0) != Role::Absent
    }

    /// Whether the vertex exists only for the constraints that meet there.
    #[inline]
    pub fn is_crossing(&self, vertex: VertexId) -> bool {
        self.mesh().sites.role(vertex.0) == Role::Crossing
    }

    /// Where a vertex is.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> Option<SpherePoint<3, W>> {
        self.contains(vertex).then(|| self.mesh().sites.point(vertex.0).into_owned())
    }

    /// All vertices, by rising index.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + Clone {
        self.mesh().vertices().map(VertexId)
    }

    /// All faces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + Clone {
        self.mesh().faces().map(|edge| FaceId(edge / 3))
    }

    /// All edges, each once.
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> + Clone {
        let Mesh { topology, collinear, sites, .. } = self.mesh();
        let in_mesh = (0..topology.half_edges.len() as u32)
            .map(|edge| [topology.origin(edge), topology.target(edge)]);
        in_mesh.filter(|&[a, b]| GHOST < a && a < b).chain(collinear.edges(sites)).map(EdgeId::new)
    }

    /// The edges that belong to a constraint, each once.
    pub fn constrained_edges(&self) -> impl Iterator<Item = EdgeId> + Clone {
        self.mesh().links.iter().map(EdgeId)
    }

    /// All constraints.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintId> + Clone {
        self.arrangement.chains.ids().map(ConstraintId)
    }

    /// The vertices that share an edge with this one, counter-clockwise from any of them.
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> + Clone {
        let around = self.contains(vertex).then(|| self.mesh().neighbours(vertex.0));
        around.into_iter().flatten().map(VertexId)
    }

    /// The edge between two vertices.
    ///
    /// ```
    /// # use ratsphere::delaunay::Triangulation;
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let (x, y, z) = (add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
    /// let constraint = mesh.insert_constraint(x, y)?;
    ///
    /// let edge = mesh.edge(y, x).unwrap();
    /// assert!(edge.ends() == [x, y] && mesh.edge_constraints(edge).eq([constraint]));
    /// let [Some(face), None] = mesh.edge_faces(edge) else { panic!("the edge is on the hull") };
    /// assert!(mesh.face_vertices(face).unwrap().contains(&z) && mesh.neighbours(z).count() == 2);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn edge(&self, a: VertexId, b: VertexId) -> Option<EdgeId> {
        let ends = [a.0, b.0];
        (self.contains(a) && self.contains(b) && self.mesh().has_edge(ends))
            .then(|| EdgeId::new(ends))
    }

    fn half_edge(&self, [a, b]: [u32; 2]) -> Option<u32> {
        let topology = &self.mesh().topology;
        (topology.has_faces() && self.contains(VertexId(a)) && self.contains(VertexId(b)))
            .then(|| topology.find_edge(a, b).ok())?
    }

    fn face_of(&self, half_edge: u32) -> Option<FaceId> {
        let topology = &self.mesh().topology;
        ((half_edge as usize) < topology.half_edges.len() && topology.is_real(half_edge))
            .then_some(FaceId(half_edge / 3))
    }

    /// The face to the left of the edge from one vertex to another, seen from outside.
    ///
    /// This fills the inside of a counter-clockwise ring of constraints:
    ///
    /// ```
    /// use ratsphere::delaunay::Triangulation;
    ///
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let ring = [add("1 0 0")?, add("0 1 0")?, add("0 0 1")?];
    /// let (_inside, _outside) = (add("1/3 2/3 2/3")?, add("-1/3 -2/3 -2/3")?);
    /// for side in 0..3 {
    ///     mesh.insert_constraint(ring[side], ring[(side + 1) % 3])?;
    /// }
    ///
    /// let mut is_inside = vec![false; mesh.face_index_bound()];
    /// let mut stack = Vec::from_iter(mesh.left_face(ring[0], ring[1]));
    /// while let Some(face) = stack.pop() {
    ///     if !std::mem::replace(&mut is_inside[face.index()], true) {
    ///         let sides = mesh.face_edges(face).unwrap().into_iter().zip(mesh.face_neighbours(face));
    ///         stack.extend(sides.filter(|&(edge, _)| !mesh.is_constrained(edge)).flat_map(|side| side.1));
    ///     }
    /// }
    /// assert_eq!(mesh.faces().filter(|face| is_inside[face.index()]).count(), 3);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn left_face(&self, from: VertexId, to: VertexId) -> Option<FaceId> {
        self.face_of(self.half_edge([from.0, to.0])?)
    }

    /// The faces left and right of an edge, going from its lower end. The hull has only one.
    pub fn edge_faces(&self, edge: EdgeId) -> [Option<FaceId>; 2] {
        self.half_edge(edge.0).map_or([None; 2], |left| {
            [left, self.mesh().topology.twin(left)].map(|side| self.face_of(side))
        })
    }

    /// Whether any constraint runs along an edge.
    pub fn is_constrained(&self, edge: EdgeId) -> bool {
        self.mesh().links.contains(edge.0)
    }

    /// The constraints that run along an edge.
    pub fn edge_constraints(&self, edge: EdgeId) -> impl Iterator<Item = ConstraintId> + Clone {
        let with_repeats = |&id: &u32| self.arrangement.chains.with_repeats(id);
        self.mesh().links.owners(edge.0).iter().flat_map(with_repeats).map(ConstraintId)
    }

    /// A face's corners, counter-clockwise from outside.
    #[inline]
    pub fn face_vertices(&self, face: FaceId) -> Option<[VertexId; 3]> {
        self.face_of(3 * face.0).map(|_| self.mesh().topology.corners(3 * face.0).map(VertexId))
    }

    /// The sides that start at each corner of a face.
    pub fn face_edges(&self, face: FaceId) -> Option<[EdgeId; 3]> {
        let [a, b, c] = self.face_vertices(face)?.map(|vertex| vertex.0);
        Some([[a, b], [b, c], [c, a]].map(EdgeId::new))
    }

    /// The faces across the sides that start at each corner.
    pub fn face_neighbours(&self, face: FaceId) -> [Option<FaceId>; 3] {
        let across = |side: u32| self.face_of(self.mesh().topology.twin(3 * face.0 + side));
        self.face_of(3 * face.0).map_or([None; 3], |_| [0, 1, 2].map(across))
    }

    /// The vertices that a constraint runs through, from its start to its end.
    pub fn chain(
        &self,
        constraint: ConstraintId,
    ) -> impl DoubleEndedIterator<Item = VertexId> + Clone {
        let chains = &self.arrangement.chains;
        chains.given_ends(constraint.0).into_iter().flat_map(move |[start, _]| {
            let chain = chains.get(constraint.0);
            let last = chain.link_count();
            (0..=last).map(move |i| {
                VertexId(chain.vertex(if start == chain.ends[0] { i } else { last - i }))
            })
        })
    }

    /// Where a point lies. For many, see [`locate_batch`](Self::locate_batch).
    ///
    /// ```
    /// # use ratsphere::delaunay::{Location, Triangulation};
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let (x, y, z) = (add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
    ///
    /// assert_eq!(mesh.locate(&mesh.point(z).unwrap()), Location::Vertex(z));
    /// assert_eq!(mesh.locate(&"3/5 4/5 0".parse()?), Location::Edge(mesh.edge(x, y).unwrap()));
    /// assert!(matches!(mesh.locate(&"1/3 2/3 2/3".parse()?), Location::Face(_)));
    /// assert_eq!(mesh.locate(&"0 0 -1".parse()?), Location::Outside);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn locate(&self, point: &SpherePoint<3, W>) -> Location {
        self.mesh().location(self.mesh().locate(point, None))
    }

    /// The vertex nearest to a point, whatever constraints lie between; of several, the lowest.
    pub fn nearest_vertex(&self, point: &SpherePoint<3, W>) -> Option<VertexId> {
        self.mesh().nearest(point).map(VertexId)
    }

    /// The `count` vertices nearest to a point, or all if there are fewer. The nearest comes first,
    /// and of equally near ones the lowest.
    ///
    /// ```
    /// # use ratsphere::delaunay::Triangulation;
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let (x, _, z) = (add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
    /// assert_eq!(mesh.nearest_vertices(&"3/5 0 4/5".parse()?, 2), [z, x]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn nearest_vertices(&self, point: &SpherePoint<3, W>, count: usize) -> Vec<VertexId> {
        self.mesh().nearest_few(point, count).into_iter().map(VertexId).collect()
    }
}
