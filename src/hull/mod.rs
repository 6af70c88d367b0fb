//! Delaunay triangulations and Voronoi diagrams of spheres in 2 to 8 coordinates.
//!
//! A plane cuts a cap off the sphere, so a facet of the points' convex hull is a simplex whose cap
//! holds no point. For points that are exactly on the sphere, the hull is therefore the Delaunay
//! triangulation, and its outward normals are the corners of the Voronoi cells.
//!
//! In three coordinates, [`delaunay`](crate::delaunay) and [`voronoi`](crate::voronoi) are faster
//! and do more.
//!
//! ```
//! use ratsphere::{DynSpherePoint, hull::Builder};
//!
//! // Four rotations as quaternions: none, and a half turn about each axis.
//! let mut builder = Builder::new(4)?;
//! for text in ["1 0 0 0", "0 1 0 0", "0 0 1 0", "0 0 0 1"] {
//!     builder.add_point(&text.parse::<DynSpherePoint<i64>>()?)?;
//! }
//! builder.set_antipodal(true);
//! let hull = builder.build()?;
//! assert_eq!(hull.simplex_count(), 16);
//! let quarter = std::f64::consts::PI.powi(2) / 2.0;
//! assert!(hull.measures()?.iter().all(|volume| (volume - quarter).abs() < 1e-12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod chords;
mod circle;
mod corners;
mod elimination;
mod error;
mod exact;
mod filter;
mod flat;
mod insertion;
mod measures;
mod minors;
mod order;
mod predicates;
mod rows;
mod triangulation;
mod volumes;

pub use builder::Builder;
pub use error::HullError;
pub use predicates::{in_sphere, orientation};
pub use triangulation::Hull;

/// The most coordinates of a [`Hull`]'s points.
pub const MAX_DIMENSION: usize = 8;

/// The most simplices, unless [`Builder::set_max_simplices`] says otherwise. Each takes 8 bytes for
/// each coordinate.
pub const DEFAULT_MAX_SIMPLICES: usize = 50_000_000;

#[cfg(test)]
mod tests;
