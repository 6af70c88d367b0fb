//! Reading and writing files.
//!
//! A [`Reader`] recognises a file by its content, gzipped or not: a table, GeoJSON, WKT,
//! OpenStreetMap, nodes and edges, or one of this crate's own forms. It gives points and segments
//! to a [`Builder`](crate::delaunay::Builder), or [`Feature`]s to you. A [`MeshWriter`] writes a
//! triangulation as data or as a picture, a [`RegionWriter`] regions and shapes, and a
//! [`FeatureWriter`] any features one at a time.
//!
//! ```
//! use ratsphere::io::{MeshFormat, MeshWriter, Reader};
//! use ratsphere::{Precision, delaunay::Builder};
//!
//! let mut builder = Builder::default();
//! let warnings = Reader::open("examples/places.csv")?.read_into(&mut builder, Precision::DEFAULT)?;
//! let (mesh, _) = builder.build()?;
//! let mut picture = Vec::new(); // or a file
//! MeshWriter::new(MeshFormat::Png).size(200).write(&mesh, &mut picture)?;
//! # assert!(warnings.is_empty() && mesh.face_count() > 0 && picture.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Parsing and formatting run on the threads of `rayon`'s global pool. `docs/formats.md` describes
//! each format.

// The command uses all of this module, so its build shows what is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
#![cfg_attr(not(feature = "io"), allow(unused_variables))]
#![cfg_attr(fuzzing, allow(missing_docs))]

#[cfg(feature = "io")]
pub(crate) mod conversions;
mod direction;
mod error;
mod feature;
pub(crate) mod fields;
pub(crate) mod network;
pub(crate) mod parallel;
mod position;
pub(crate) mod read;
#[cfg(feature = "io")]
mod reader;
mod records;
mod value;
mod warnings;
#[cfg(feature = "io")]
pub(crate) mod write;

pub use error::{ErrorKind, FileError, Place};
pub use feature::{Feature, Geometry};
pub use position::Position;
pub use read::{Kind, crs::check_crs};
pub use value::Value;
pub use warnings::{Warning, WarningKind};
#[cfg(feature = "io")]
pub use {
    reader::Reader,
    write::features::{FeatureWriter, RegionFormat},
    write::mesh::{MeshFormat, MeshWriter},
    write::points::PointFormat,
    write::regions::{RegionFeature, RegionWriter},
};

#[cfg(feature = "io")]
#[doc(hidden)]
pub use write::replacement::replace_file;

pub(crate) use direction::AnyDirection;
pub(crate) use records::{Points, Records, Segments, Values};

/// What the fuzz targets drive directly.
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod internals {
    pub use super::read::{BinaryHeader, Content, Input, Options};
    pub use super::records::{Points, Records, Values};
    pub use super::write::points::{PointFormat, PointWriter};
}
