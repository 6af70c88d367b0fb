//! Rational points *exactly* on the unit sphere, and exact geometry on them.
//!
//! No triple of floats lies on the unit sphere but the six poles. This crate snaps any direction to
//! a nearby point whose integer coordinates satisfy x² + y² + z² = m², and stores it in 32 bytes.
//!
//! ```
//! use ratsphere::{LatLon, Precision, SpherePoint};
//!
//! let point: SpherePoint = SpherePoint::snap(LatLon::new(48.7758, 9.1829), Precision::DEFAULT)?;
//! println!("{point}"); // three fractions, within 4.2 mm of Stuttgart's direction
//! # Ok::<(), ratsphere::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | snap one direction, or a slice of them | [`SpherePoint::snap`], [`SpherePoint::snap_batch`] |
//! | store a point in 8 bytes, search such keys by ranges, or pack a track | [`Key`], [`key`] |
//! | find the features at a point or near it, in bytes that are read in place | [`atlas`] |
//! | get small denominators | [`SpherePoint::snap_with`] and a [`Strategy`], [`SpherePoint::snap_to_bits`] |
//! | see what can be snapped | [`Direction`], [`Scalar`] |
//! | choose the integer type | [`Word`] |
//! | decide orientation, in-circle and how arcs meet | [`geometry`] |
//! | ask whether a point is in a ring or near a line, with no allocator | [`geometry::Ring`], [`geometry::Polyline`] |
//! | work on WGS 84, or rotate exactly | `geometry::Ellipsoid`, `geometry::Rotation` |
//! | triangulate, with constraints that may cross | `delaunay` |
//! | repair and overlay polygons, and find points in them | `region` |
//! | relate, cut, measure and join points, lines and polygons | `shape` |
//! | make Voronoi cells, or interpolate | `voronoi` |
//! | regrid conservatively, or take means over zones | `regrid` |
//! | make a mesh of good triangles | `meshing` |
//! | triangulate in 2 to 8 coordinates | `hull` |
//! | read and write files and pictures | `io` |
//!
//! # Features
//!
//! The crate is `no_std`. The default feature builds the command, so a library should turn it off.
//!
//! | feature | adds |
//! |---|---|
//! | none | snapping, strategies, predicates, keys, tracks, rings, distances and reading an atlas, with no allocator |
//! | `alloc` | `BigInt` words, any dimension and precision, ellipsoids, rotations, `delaunay`, `region`, `shape`, `voronoi`, `regrid`, `meshing`, `hull` |
//! | `std` | `alloc`, AVX2 and AVX-512 by run-time detection, and bulk triangulation on several threads |
//! | `geodesic` | `std`, and measures on an ellipsoid |
//! | `io` | `std`, and reading and writing files |
//! | `arbitrary`, `bytemuck`, `defmt`, `geo-types`, `serde` | those crates' traits and types; `all-traits` is all five |
//! | `wasm` | the JavaScript interface |
//! | `cli` (default) | `io` and the `ratsphere` command |
//!
//! The method is from Bahrdt and Seybold, *Rational Points on the Unit Sphere: Approximation
//! Complexity and Practical Constructions* (arXiv:1707.08549).
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod atlas;
#[cfg(feature = "alloc")]
mod cancellation;
#[cfg(feature = "alloc")]
pub mod delaunay;
mod error;
pub mod geometry;
#[cfg(feature = "alloc")]
mod hashing;
#[cfg(feature = "alloc")]
pub mod hull;
mod interop;
mod interval;
pub mod key;
#[cfg(feature = "alloc")]
mod limit;
#[cfg(feature = "alloc")]
mod lists;
#[cfg(feature = "alloc")]
pub mod meshing;
#[cfg(feature = "alloc")]
mod overlay;
mod point;
#[cfg(feature = "alloc")]
pub mod region;
#[cfg(feature = "alloc")]
pub mod regrid;
#[cfg(feature = "alloc")]
pub mod shape;
#[cfg(feature = "alloc")]
mod shortcuts;
mod snap;
#[cfg(feature = "alloc")]
mod sorting;
mod spatial;
mod strategy_name;
#[cfg(feature = "alloc")]
mod threads;
#[cfg(feature = "alloc")]
pub mod voronoi;
#[cfg(feature = "_wasm-snap")]
mod wasm;
mod word;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
#[cfg(feature = "io")]
pub mod io;
/// The JavaScript interface needs only the readers of text.
#[cfg(all(feature = "wasm", not(feature = "io")))]
mod io;

pub use error::Error;
pub use key::Key;
pub use point::{FixedWord, LatLon, MAX_DIMENSION, SpherePoint};
pub use snap::input::{E7, Number, Spherical};
pub use snap::strategy::Snapped;
pub use snap::{BatchError, Direction, DirectionIn, Precision};
pub use strategy_name::Strategy;
pub use word::{Scalar, Word};
#[cfg(feature = "alloc")]
pub use {
    interval::Interval,
    point::DynSpherePoint,
    snap::input::{BlackBox, RealVector},
    snap::strategy::Objective,
};

#[cfg(feature = "geo-types")]
#[doc(no_inline)]
pub use geo_types;
/// The crates whose types appear in this one's interface, in the matching versions.
#[doc(no_inline)]
pub use {crypto_bigint, fixed};
#[cfg(feature = "alloc")]
#[doc(no_inline)]
pub use {num_bigint, num_rational};

/// The manual's examples run as tests.
#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/strategies.md")]
#[doc = include_str!("../docs/triangulation.md")]
#[doc = include_str!("../docs/regions.md")]
#[doc = include_str!("../docs/voronoi.md")]
#[doc = include_str!("../docs/regridding.md")]
#[doc = include_str!("../docs/dimensions.md")]
#[doc = include_str!("../docs/meshing.md")]
#[doc = include_str!("../docs/buffers.md")]
struct Manual;

/// A page that includes a file by a path from its own folder must stand alone.
#[cfg(doctest)]
#[doc = include_str!("../docs/atlas.md")]
struct AtlasPage;

#[cfg(all(doctest, feature = "io"))]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;

/// What is behind the sealed traits is out of reach, so that it can change.
///
/// ```
/// fn f<W: ratsphere::Word, T: ratsphere::Scalar>(w: W, t: T, _: impl ratsphere::Direction) {
///     let _ = (w.clone() < w, t.clone());
/// }
/// ```
/// ```compile_fail
/// fn f<W: ratsphere::Word>(word: W) { word.squared(); }
/// ```
/// ```compile_fail
/// fn f<W: ratsphere::Word>(_: W::Wide) {}
/// ```
/// ```compile_fail
/// fn f(number: impl ratsphere::Scalar) { number.approximate(); }
/// ```
/// ```compile_fail
/// fn f(direction: impl ratsphere::Direction) { direction.coordinate_count(); }
/// ```
#[cfg(doctest)]
struct Seals;

// The oracle for shapes judges the unit tests, since only those reach the switch of the shortcuts.
#[cfg(all(test, feature = "std"))]
#[path = "../tests/support/shape_judge.rs"]
mod shape_judge;
#[cfg(all(test, feature = "std"))]
#[path = "../tests/support/shape_oracle.rs"]
mod shape_oracle;
#[cfg(all(test, feature = "std"))]
extern crate self as ratsphere;

#[cfg(all(fuzzing, feature = "std"))]
#[doc(hidden)]
pub use shortcuts::without_shortcuts;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use snap::snap_by_each_tier;
