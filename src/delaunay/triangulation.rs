//! The public triangulation, and the calls that change it.

use super::constraints::Arrangement;
use super::constraints::chains::Chains;
use super::mesh::Mesh;
use super::storage::grid::Role;
use super::{ConstraintId, Defect, MAX_CONSTRAINTS, VertexId};
use crate::{Error, Precision, SpherePoint, Word};
use alloc::vec::Vec;
use core::fmt;

/// A constrained Delaunay triangulation of points of word `W`, with data `V` on each vertex.
///
/// It covers the points' spherical convex hull, or the whole sphere. Points on one great circle
/// have edges but no faces. Use a [`Builder`](super::Builder) for many points at once.
///
/// A call that fails leaves the vertices, their data and the constraints' chains as they were.
/// Calls that take a handle answer `None`, nothing or an error if it names nothing.
///
/// ```
/// use ratsphere::delaunay::Triangulation;
/// use ratsphere::{LatLon, Precision, SpherePoint};
///
/// let mut mesh = Triangulation::default();
/// let at = |lat, lon| SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT);
/// let paris = mesh.insert_with_data(&at(48.86, 2.35)?, "Paris")?;
/// let prague = mesh.insert_with_data(&at(50.08, 14.44)?, "Prague")?;
/// mesh.insert_with_data(&at(48.78, 9.18)?, "Stuttgart")?;
/// let route = mesh.insert_constraint(paris, prague)?;
///
/// let nearest = mesh.nearest_vertex(&at(49.0, 8.4)?).unwrap();
/// assert_eq!(mesh.data(nearest), Some(&"Stuttgart"));
/// assert!(mesh.chain(route).eq([paris, prague]));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct Triangulation<W = i64, V = ()> {
    pub(crate) arrangement: Arrangement<W>,
    /// One for each vertex slot; the default unless the vertex is an input.
    pub(super) data: Vec<V>,
    /// Whether each constraint is a piece of boundary. Those beyond the end are not.
    pub(super) boundaries: Vec<bool>,
}

impl<W: Word, V> fmt::Debug for Triangulation<W, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (out.debug_struct("Triangulation"))
            .field("vertices", &self.vertex_count())
            .field("faces", &self.face_count())
            .field("constraints", &self.constraint_count())
            .finish_non_exhaustive()
    }
}

/// An empty triangulation at [`Precision::DEFAULT`].
impl<V: Default> Default for Triangulation<i64, V> {
    fn default() -> Self {
        Self::empty(Precision::DEFAULT)
    }
}

impl<W: Word> Triangulation<W> {
    /// Puts data on vertices. The last value for a vertex stays, and inserted points without one
    /// get the default. Values for crossings and unknown vertices are dropped.
    ///
    /// ```
    /// let mut builder = ratsphere::delaunay::Builder::default();
    /// builder.add_point(&"0 0 1".parse()?)?;
    /// builder.add_point(&"0 0 -1".parse()?)?;
    /// let (mesh, vertices) = builder.build()?;
    ///
    /// let mut mesh = mesh.with_data(vertices.iter().copied().zip([-18.0, -49.0]));
    /// *mesh.data_mut(vertices[1]).unwrap() -= 1.0;
    /// assert_eq!(mesh.data(vertices[1]), Some(&-50.0));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn with_data<V: Default>(
        self,
        data: impl IntoIterator<Item = (VertexId, V)>,
    ) -> Triangulation<W, V> {
        let mut triangulation = Triangulation::from_arrangement(self.arrangement);
        triangulation.boundaries = self.boundaries;
        for (vertex, value) in data {
            if let Some(slot) = triangulation.data_mut(vertex) {
                *slot = value;
            }
        }
        triangulation
    }
}

impl<W: Word, V: Default> Triangulation<W, V> {
    /// An empty triangulation, which will snap crossings at `precision`. Its points may come from
    /// any precision or strategy, and are fastest if snapped at e ≤ 31.
    ///
    /// # Errors
    /// If `W` cannot hold the precision.
    pub fn new(precision: Precision) -> Result<Self, Error> {
        precision.check_fits::<W>()?;
        Ok(Self::empty(precision))
    }

    fn empty(precision: Precision) -> Self {
        let mut mesh = Mesh::new();
        mesh.index_vertices(0);
        Self::from_arrangement(Arrangement::new(mesh, Chains::default(), precision))
    }

    pub(crate) fn from_arrangement(arrangement: Arrangement<W>) -> Self {
        let mut triangulation = Self { arrangement, data: Vec::new(), boundaries: Vec::new() };
        triangulation.grow_data();
        triangulation
    }

    fn grow_data(&mut self) {
        self.data.resize_with(self.arrangement.mesh.sites.slots.len(), V::default);
    }

    /// Inserts a point and returns its vertex, which is the old one if the point is there already.
    /// A constraint that runs exactly over the point is split.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`] beyond [`MAX_VERTICES`](super::MAX_VERTICES).
    pub fn insert(&mut self, point: &SpherePoint<3, W>) -> Result<VertexId, Error> {
        let vertex = self.arrangement.insert_point(point);
        self.grow_data();
        vertex.map(VertexId)
    }

    /// As [`insert`](Self::insert), and sets the vertex's data, in place of any that it had.
    ///
    /// # Errors
    /// As there.
    pub fn insert_with_data(
        &mut self,
        point: &SpherePoint<3, W>,
        data: V,
    ) -> Result<VertexId, Error> {
        let vertex = self.insert(point)?;
        self.data[vertex.0 as usize] = data;
        Ok(vertex)
    }

    /// Removes an inserted point and returns its data. If constraints cross there, the vertex
    /// stays as their [crossing](Self::is_crossing).
    ///
    /// # Errors
    /// [`Error::VertexInUse`] for the end of a constraint or a crossing, and
    /// [`Error::UnknownVertex`].
    ///
    /// ```
    /// # use ratsphere::delaunay::Triangulation;
    /// let mut mesh: Triangulation = Triangulation::default();
    /// let mut add = |text: &str| mesh.insert(&text.parse()?);
    /// let (x, y, z) = (add("1 0 0")?, add("0 1 0")?, add("0 0 1")?);
    ///
    /// let constraint = mesh.insert_constraint(x, y)?;
    /// assert_eq!(mesh.remove(x), Err(ratsphere::Error::VertexInUse));
    /// mesh.remove_constraint(constraint)?;
    /// mesh.remove(x)?;
    /// assert!(!mesh.contains(x) && mesh.vertices().eq([y, z]));
    /// assert_eq!(mesh.validate(), Ok(()));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn remove(&mut self, vertex: VertexId) -> Result<V, Error> {
        match self.arrangement.mesh.sites.role(vertex.0) {
            Role::Absent => return Err(Error::UnknownVertex),
            Role::Input if !self.arrangement.is_constraint_end(vertex.0) => {}
            _ => return Err(Error::VertexInUse),
        }
        self.arrangement.mesh.sites.set_role(vertex.0, Role::Crossing);
        self.arrangement.dissolve(vertex.0);
        Ok(core::mem::take(&mut self.data[vertex.0 as usize]))
    }

    /// Inserts the shortest arc between two vertices as a constraint.
    ///
    /// It may cross, overlap or repeat others, run through vertices or have no length. It becomes
    /// a [chain](Self::chain) of edges that stays within 5 · 2^-e of the arc.
    ///
    /// # Errors
    /// If a vertex is unknown, or the two are opposite, or beyond the limits on vertices and
    /// constraints.
    pub fn insert_constraint(
        &mut self,
        from: VertexId,
        to: VertexId,
    ) -> Result<ConstraintId, Error> {
        if !self.contains(from) || !self.contains(to) {
            return Err(Error::UnknownVertex);
        }
        if self.arrangement.mesh.sites.are_opposite(from.0, to.0) {
            return Err(Error::Antipodal);
        }
        if self.constraint_count() >= MAX_CONSTRAINTS {
            return Err(Error::TooManyConstraints);
        }
        let id = self.arrangement.chains.add([from.0, to.0]);
        if let Some(original) = self.arrangement.find_original(id) {
            self.arrangement.chains.add_repeat([original, id]);
            return Ok(ConstraintId(id));
        }
        let embedded = self.arrangement.embed(id);
        self.grow_data();
        embedded.map(|()| ConstraintId(id))
    }

    /// Removes a constraint, and the crossings on it that the others do not need. An edge that it
    /// shares with another stays constrained.
    ///
    /// # Errors
    /// [`Error::UnknownConstraint`].
    pub fn remove_constraint(&mut self, constraint: ConstraintId) -> Result<(), Error> {
        self.arrangement.chains.given_ends(constraint.0).ok_or(Error::UnknownConstraint)?;
        self.arrangement.remove_constraint(constraint.0);
        self.boundaries.get_mut(constraint.index()).into_iter().for_each(|flag| *flag = false);
        Ok(())
    }
}

impl<W: Word, V> Triangulation<W, V> {
    /// The data of an inserted point. A crossing has none.
    pub fn data(&self, vertex: VertexId) -> Option<&V> {
        self.data
            .get(vertex.0 as usize)
            .filter(|_| self.arrangement.mesh.sites.role(vertex.0) == Role::Input)
    }

    /// The data of an inserted point, to change.
    pub fn data_mut(&mut self, vertex: VertexId) -> Option<&mut V> {
        self.data
            .get_mut(vertex.0 as usize)
            .filter(|_| self.arrangement.mesh.sites.role(vertex.0) == Role::Input)
    }

    /// Checks exactly, in linear time, all that [`validate_mesh`](super::validate_mesh) does, and
    /// that each constraint is a chain of edges close to its arc.
    ///
    /// # Errors
    /// The first defect found, which would be a bug in this crate.
    pub fn validate(&self) -> Result<(), Defect> {
        self.arrangement.validate()
    }
}
