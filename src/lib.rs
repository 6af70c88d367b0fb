//! Rational points exactly on the unit sphere.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "alloc")]
pub mod delaunay;
mod error;
pub mod geometry;
mod interval;
mod point;
mod snap;
mod strategy_name;
#[cfg(feature = "wasm")]
mod wasm;
mod word;

#[cfg(any(feature = "cli", feature = "wasm"))]
#[doc(hidden)]
pub mod format;

pub use error::Error;
pub use point::{FixedWord, MAX_DIMENSION, SpherePoint};
pub use snap::input::{E7, LatLon, Number, Scalar, Spherical};
pub use snap::strategy::Snapped;
pub use snap::{BatchError, Direction, DirectionIn, Precision};
pub use strategy_name::Strategy;
pub use word::Word;
#[cfg(feature = "alloc")]
pub use {
    interval::Interval,
    point::DynSpherePoint,
    snap::input::{BlackBox, RealVector},
    snap::strategy::Objective,
};

/// The crates whose types appear in this one's interface, in the matching versions.
#[doc(no_inline)]
pub use {crypto_bigint, fixed};
#[cfg(feature = "alloc")]
#[doc(no_inline)]
pub use {num_bigint, num_rational};

#[cfg(fuzzing)]
#[doc(hidden)]
pub use snap::snap_by_each_tier;
