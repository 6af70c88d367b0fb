//! Typed names for the parts of a triangulation.

use core::fmt;

/// A vertex. The handle holds until that vertex is removed, after which a new one may get it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub(crate) u32);

impl VertexId {
    /// A number from 0, to index your own arrays with. Removals leave gaps, which later vertices
    /// fill. See [`vertex_index_bound`](super::Triangulation::vertex_index_bound).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize - 1
    }

    #[cfg(feature = "wasm")]
    pub(crate) fn from_index(index: u32) -> Self {
        Self(index.saturating_add(1))
    }
}

impl fmt::Debug for VertexId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "VertexId({})", self.index())
    }
}

/// A face. The handle holds until the triangulation next changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub(super) u32);

impl FaceId {
    /// A number from 0, with gaps, to index your own arrays with. See
    /// [`face_index_bound`](super::Triangulation::face_index_bound).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constraint. The handle holds until that constraint is removed, after which a new one may get it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(pub(super) u32);

impl ConstraintId {
    #[cfg(feature = "wasm")]
    pub(crate) fn from_index(index: u32) -> Self {
        Self(index)
    }

    /// A number from 0, to index your own arrays with.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge, which has no direction. The handle holds for as long as an edge joins its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub(super) [u32; 2]);

impl EdgeId {
    pub(super) fn new([a, b]: [u32; 2]) -> Self {
        Self([a.min(b), a.max(b)])
    }

    /// The two ends, the lower first.
    #[inline]
    pub fn ends(self) -> [VertexId; 2] {
        self.0.map(VertexId)
    }
}

/// Where [`locate`](super::Triangulation::locate) finds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// On a vertex.
    Vertex(VertexId),
    /// On an edge, between its ends.
    Edge(EdgeId),
    /// Inside a face.
    Face(FaceId),
    /// Outside the vertices' convex hull.
    Outside,
}
