//! Exact geometry on points of the sphere: predicates, arcs, distances, rings, ellipsoids and rotations.
//!
//! The predicates and arcs work for every [`Word`](crate::Word), and allocate only if the word
//! does. [`Distance`], [`Polyline`] and [`Ring`] are for 32-byte points and keys, and never allocate.

mod arc;
pub(crate) mod arctangent;
#[cfg(feature = "alloc")]
pub(crate) mod area;
pub(crate) mod chart_plane;
mod containment;
pub(crate) mod distance;
pub(crate) mod doubles;
#[cfg(feature = "alloc")]
mod ellipsoid;
mod filter;
#[cfg(feature = "alloc")]
pub(crate) mod flat_edge;
#[cfg(feature = "alloc")]
mod geodetic;
mod leading_bits;
mod polyline;
mod predicates;
pub(crate) mod product_sum;
mod ring;
#[cfg(feature = "alloc")]
mod rotation;
pub(crate) mod rough;
#[cfg(feature = "alloc")]
mod turn;
mod vector;

pub use arc::{GreatArc, Meeting};
pub use containment::Containment;
pub use distance::Distance;
pub use polyline::Polyline;
pub use predicates::{CircleSide, Orientation, compare_distances, in_circle, orientation};
pub use ring::Ring;
pub(crate) use {containment::crossing_sign, predicates::orientation_sign, vector::Vector};
#[cfg(feature = "alloc")]
pub use {
    ellipsoid::{Ellipsoid, Ray},
    geodetic::Geodetic,
    rotation::Rotation,
    turn::Angle,
};
#[cfg(feature = "alloc")]
pub(crate) use {
    filter::{approximate, approximate_any, determinant_sign},
    predicates::in_circle_sign,
};

#[cfg(all(test, feature = "alloc"))]
mod tests;
