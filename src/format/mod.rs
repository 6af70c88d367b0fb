//! Reading and writing files, for the command and the WASM package.
//!
//! This module is public only because the command is a crate of its own. It is no part of the
//! library's interface, and may change in any release.

mod aim;
mod fault;
#[cfg(feature = "cli")]
pub mod network;
#[cfg(feature = "cli")]
pub mod parallel;
pub mod read;
mod records;
#[cfg(feature = "cli")]
pub mod snapper;
#[cfg(feature = "cli")]
pub mod stats;
#[cfg(feature = "cli")]
pub mod write;

pub(crate) use aim::Aim;
pub use fault::{Blame, Fault, Place};
pub use records::{Points, Records, Segments, Values};
