//! Arcs in doubles, and the indexes that find them: each once, with its bound.
//!
//! Bounds are in units of u = 2^-53. The doubles of an exact point are within η = 8 u of it, as
//! `geometry/filter.rs` shows. Distances are chords of the unit sphere.

#[cfg(feature = "alloc")]
pub(crate) mod arcs;
#[cfg(feature = "alloc")]
mod bounds;
#[cfg(feature = "alloc")]
pub(crate) mod box_tree;
#[cfg(feature = "alloc")]
pub(crate) mod cube;
#[cfg(feature = "alloc")]
pub(crate) mod edge_index;
pub(crate) mod hilbert;
#[cfg(feature = "alloc")]
pub(crate) mod holder_grid;
#[cfg(feature = "alloc")]
pub(crate) mod smallest_cap;
#[cfg(all(test, feature = "std"))]
mod tests;
#[cfg(feature = "alloc")]
pub(crate) mod vertex_tree;
#[cfg(feature = "alloc")]
mod winding;

#[cfg(feature = "alloc")]
pub(crate) use bounds::Bounds;
