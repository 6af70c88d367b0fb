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

// From the bottom: `sites`, `mesh`, `ring` and `links` make a `surface`; `chains` of `segment`s on
// it make a `network`; and `builder`, `triangulation` and `query` are its public face.
mod assemble;
mod builder;
mod bulk;
mod bulk_links;
mod carve;
mod cavity;
mod chains;
mod defect;
mod grid;
mod handles;
mod indexed;
mod insert;
mod links;
mod locate;
mod mesh;
mod nearest;
mod network;
mod order;
mod patch;
mod query;
mod remove;
mod ring;
mod rounds;
mod segment;
mod settle;
mod sites;
mod slots;
mod sorting;
mod surface;
mod threads;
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
