//! Constrained Delaunay triangulations of the sphere, in which constraints may cross.
//!
//! A [`Builder`] makes a [`Triangulation`] from many points and segments at once, and the
//! triangulation takes further insertions and removals. Every decision is exact, so no distinct
//! point is ever dropped and no input makes it loop.
//!
//! ```
//! use ratsphere::{LatLon, Precision, SpherePoint, delaunay::Triangulation};
//!
//! let mut mesh: Triangulation = Triangulation::default();
//! let mut add = |lat, lon| mesh.insert(&SpherePoint::snap(LatLon::new(lat, lon), Precision::DEFAULT)?);
//! let (west, east, south, north) = (add(0, -9)?, add(0, 9)?, add(-1, 0)?, add(1, 0)?);
//! mesh.insert_constraint(west, east)?;
//! assert!(mesh.edge(west, east).is_some() && mesh.edge(south, north).is_none());
//! # Ok::<(), ratsphere::Error>(())
//! ```

// The files here are the public face. Below them, each folder stands on those before it:
//
// storage       a `Topology` of half-edges, and the `Sites` where its vertices are
// mesh          a `Mesh` of those two, kept Delaunay as vertices and fixed edges come and go
// constraints   an `Arrangement`: a mesh with the chains that constraints become
// bulk          the same mesh from many points at once
mod batch;
mod boundary;
mod builder;
pub(crate) mod bulk;
pub(crate) mod constraints;
mod defect;
mod handles;
mod indexed;
pub(crate) mod mesh;
mod query;
pub(crate) mod storage;
mod triangulation;
mod validate;

pub use builder::{Builder, Progress};
pub use defect::Defect;
pub use handles::{ConstraintId, EdgeId, FaceId, Location, VertexId};
pub use indexed::IndexedMesh;
pub use triangulation::Triangulation;
pub use validate::validate_mesh;

/// The most vertices of a triangulation. Each has six half-edges, which have 32-bit numbers.
pub const MAX_VERTICES: usize = 715_000_000;

/// The most constraints of a triangulation.
pub const MAX_CONSTRAINTS: usize = (1 << 31) - 1;

#[cfg(test)]
mod tests;
