//! Meshes of the sphere or of a region, with triangles of good shape and chosen size.
//!
//! ```
//! use ratsphere::meshing::{Mesher, Spacing};
//! use ratsphere::region::Region;
//!
//! let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
//! let mesh = Mesher::new(Spacing::Uniform(0.1)).region(&octant).optimize(true).build()?;
//! assert!(mesh.statistics().least_angle.to_degrees() > 25.0);
//! assert_eq!(mesh.boundaries().len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Guarantees
//!
//! - The result is a valid constrained Delaunay triangulation of exact points. Doubles only propose
//!   where a vertex goes, and exact predicates decide how it is connected.
//! - No angle is under 30° on the whole sphere. With a boundary or kept lines, none is under 25°,
//!   except within a sharper corner between two of their edges, and at features under about 2^-26,
//!   which is 10 cm on Earth.
//! - It always ends, since no vertex is put nearer than a fixed distance to those that it sees.
//! - It is the same on every platform. Only arithmetic, square roots and `libm` are used.

// spacing    the wanted edge length everywhere, as a quadtree
// coarsen    the region's boundary at that spacing
// refine     the working mesh: its fronts, its refinement and its optimisation
// mesher     those steps in order
mod bytes;
mod coarsen;
mod error;
mod mesh;
mod mesher;
mod outline;
mod refine;
mod shape;
mod spacing;
mod statistics;

pub use error::MeshError;
pub use mesh::{Dropped, Mesh};
pub use mesher::Mesher;
pub use spacing::Spacing;
pub use statistics::Statistics;

/// The most vertices, unless [`Mesher::max_vertices`] says otherwise.
pub const DEFAULT_MAX_VERTICES: usize = 100_000_000;

/// Is told how many vertices there are so far, and may stop the work.
type Report<'a> = &'a mut dyn FnMut(usize) -> Result<(), MeshError>;
