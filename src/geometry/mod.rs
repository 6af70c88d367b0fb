//! Exact geometry on points of the sphere: predicates, arcs, ellipsoids and rotations.
//!
//! The predicates and arcs work for every [`Word`](crate::Word), and allocate only if the word
//! does.

mod arc;
#[cfg(feature = "alloc")]
pub(crate) mod area;
pub(crate) mod doubles;
#[cfg(feature = "alloc")]
mod ellipsoid;
mod filter;
#[cfg(feature = "alloc")]
pub(crate) mod flat_edge;
#[cfg(feature = "alloc")]
mod geodetic;
mod predicates;
#[cfg(feature = "alloc")]
mod rotation;
#[cfg(feature = "alloc")]
mod turn;
mod vector;

pub use arc::{GreatArc, Meeting};
pub use predicates::{CircleSide, Orientation, compare_distances, in_circle, orientation};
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
pub(crate) use {predicates::orientation_sign, vector::Vector};

#[cfg(all(test, feature = "alloc"))]
mod tests;
