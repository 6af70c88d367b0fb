//! Readers. Each emits [`Piece`]s, whose costly parsing any thread can finish.

#[cfg(feature = "cli")]
mod binary;
mod chunks;
#[cfg(feature = "cli")]
mod counted;
#[cfg(feature = "cli")]
mod decode;
pub mod geojson;
#[cfg(feature = "cli")]
mod input;
mod json;
mod leash;
#[cfg(feature = "cli")]
mod osm;
pub mod table;

#[cfg(feature = "cli")]
pub use {binary::BinaryHeader, input::Input};

use super::{Fault, Records, Segments};
use crate::geometry::Ellipsoid;
use chunks::Chunk;
use std::{string::String, sync::Arc, vec::Vec};

/// The longest line, record or token.
pub const MAX_RECORD_BYTES: usize = 64 << 20;

/// The deepest nesting of JSON or XML.
pub const MAX_NESTING: u32 = 128;

/// What columns of numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Kind {
    /// Latitude, then longitude, in degrees
    Geo,
    /// Longitude, then latitude, in degrees
    Lonlat,
    /// θ from +z, then φ, in radians
    Spherical,
    /// A vector of any length: decimals or fractions
    #[cfg_attr(feature = "cli", value(alias = "float"))]
    Cartesian,
    /// An exact point as fractions: 3/5 -4/5 0
    Rational,
    /// An exact point as pairs of integers: 3 5 -4 5 0 1
    Split,
    /// An exact point as numerators and a denominator: 3 -4 0 5
    Homogeneous,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub kind: Option<Kind>,
    /// Names, or numbers from 1.
    pub columns: Vec<String>,
    pub skip_invalid: bool,
    /// Whether a comma in a number is its decimal mark, if the user has said.
    pub decimal_comma: Option<bool>,
    /// Whether a line that starts with `#` but looks like data is a comment, if the user has said.
    pub hash_is_comment: Option<bool>,
    /// OpenStreetMap ways are taken if they have any of these keys, with the value if given.
    pub tags: Vec<(String, Option<String>)>,
    /// What exact text points lie on, if not the unit sphere.
    pub ellipsoid: Option<Ellipsoid>,
    /// Whether to keep each row's cells.
    pub keep_rows: bool,
    /// Whether segments are wanted, and of OpenStreetMap only the nodes on them.
    pub as_network: bool,
    /// Whether all columns are exact points, so that fractions need no `kind`.
    pub expect_exact: bool,
}

/// A part of a file, ready for use.
pub enum Content {
    Records(Records),
    Segments(Segments),
    Faces(Vec<[u32; 3]>),
    /// Something that the user should know.
    Note(String),
}

enum Stage {
    Ready(Content),
    Rows(Chunk, Arc<table::Layout>),
    #[cfg(feature = "cli")]
    Indices(Chunk, counted::Section),
}

/// A part of a file that may still need parsing.
pub struct Piece(Stage);

impl Piece {
    pub fn parse(self) -> Result<Content, Fault> {
        match self.0 {
            Stage::Ready(content) => Ok(content),
            Stage::Rows(chunk, layout) => layout.parse(&chunk).map(Content::Records),
            #[cfg(feature = "cli")]
            Stage::Indices(chunk, section) => section.parse(&chunk),
        }
    }
}

impl From<Content> for Piece {
    fn from(content: Content) -> Self {
        Self(Stage::Ready(content))
    }
}

type Sink<'a> = &'a mut dyn FnMut(Piece) -> Result<(), Fault>;
