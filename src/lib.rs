//! Rational points exactly on the unit sphere.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(any(feature = "cli", feature = "wasm"))]
#[doc(hidden)]
pub mod format;
