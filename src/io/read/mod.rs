//! Readers. Each emits [`Piece`]s, whose costly parsing any thread can finish.

#[cfg(feature = "io")]
mod binary;
#[cfg(feature = "io")]
pub(crate) mod charset;
mod chunks;
#[cfg(feature = "io")]
mod counted;
pub(crate) mod crs;
#[cfg(feature = "io")]
pub(crate) mod decode;
mod flatten;
pub mod geojson;
#[cfg(feature = "io")]
mod input;
pub(super) mod json;
#[cfg(feature = "io")]
mod osm;
#[cfg(feature = "io")]
mod shapefile;
pub mod table;
#[cfg(feature = "io")]
pub(super) mod wkb;
pub(super) mod wkt;

#[cfg(feature = "io")]
pub use {binary::BinaryHeader, input::Input};

use super::parallel::{self, map_in_order};
use super::warnings::{Counts, Warning, WarningKind};
use super::{Feature, FileError, Place, Records, Segments};
use crate::geometry::Ellipsoid;
use chunks::Chunk;
use std::{borrow::Cow, string::String, sync::Arc, vec::Vec};

/// The longest line, record or token.
pub const MAX_RECORD_BYTES: usize = 64 << 20;

/// The deepest nesting of JSON or XML.
pub const MAX_NESTING: u32 = 128;

fn true_curve() -> FileError {
    FileError::new(
        "a CIRCULARSTRING or a COMPOUNDCURVE is a true curve; make it straight first, as `ogr2ogr -nlt CONVERT_TO_LINEAR` does",
    )
}

/// What columns of numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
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
    /// An exact point as one integer below 2^64
    Key,
    /// A key less 2^63, as databases store it
    SignedKey,
}

impl Kind {
    /// The JavaScript package reads only degrees, and is smaller for knowing that.
    #[inline(always)]
    fn is_key(self) -> bool {
        cfg!(feature = "io") && matches!(self, Self::Key | Self::SignedKey)
    }
}

/// What becomes of the edges of lines, rings and ways.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Edges {
    #[default]
    Arcs,
    /// Straight in longitude and latitude, to this many metres.
    Flat(f64),
    Ignored,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub edges: Edges,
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
    /// Whether features are wanted, with their properties.
    pub as_features: bool,
    /// Whether a feature that is more than a point is invalid.
    pub as_single_points: bool,
    /// Whether all columns are exact points, so that fractions need no `kind`.
    pub expect_exact: bool,
    /// The columns of a table whose cells are numbers.
    pub numbers: Vec<String>,
    /// The encoding of the file's text, if the user has named it.
    #[cfg(feature = "io")]
    pub encoding: Option<charset::Charset>,
    /// The encoding that the head of a table suggests, which is a better guess than one value gives.
    #[cfg(feature = "io")]
    pub guess: Option<charset::Charset>,
    /// Whether `encoding` was named for another file, and so is only for text that is not UTF-8.
    pub shares_encoding: bool,
    /// Hears of the coordinate reference system that a file states.
    pub on_crs: Option<fn(&str)>,
}

impl Options {
    // The JavaScript package sets no options but `Kind::Geo`, and is smaller for knowing that.

    #[inline(always)]
    fn kind(&self) -> Option<Kind> {
        if cfg!(feature = "io") { self.kind } else { Some(Kind::Geo) }
    }

    #[inline(always)]
    fn columns(&self) -> &[String] {
        if cfg!(feature = "io") { &self.columns } else { &[] }
    }

    fn note_crs(&self, system: &str) {
        self.on_crs.inspect(|hear| hear(system));
    }

    fn wanted_edges(&self) -> Edges {
        if self.as_network { self.edges } else { Edges::Ignored }
    }
}

/// A part of a file, ready for use.
pub enum Content {
    Records(Records),
    /// Between records that came before, numbered from 0 within their file.
    Segments(Segments),
    Faces(Vec<[u32; 3]>),
    /// Only if [`Options::as_features`] asks for them.
    Features(Vec<Feature>),
}

#[cfg(feature = "io")]
impl Content {
    pub fn into_features(self) -> Result<Vec<Feature>, FileError> {
        match self {
            Self::Features(features) => Ok(features),
            Self::Records(records) => records.into_features(),
            Self::Segments(_) | Self::Faces(_) => Ok(Vec::new()),
        }
    }
}

enum Stage {
    Ready(Content),
    Rows(Chunk, Arc<table::Layout>),
    #[cfg(feature = "io")]
    Indices(Chunk, counted::Section),
    /// To be turned into records.
    Geometries {
        features: Vec<Feature>,
        edges: Edges,
    },
    /// Without the features that are more than a point.
    #[cfg(feature = "io")]
    SinglePoints(std::boxed::Box<Piece>),
    /// Something that the user should know.
    Note(String),
    Counts(Counts),
}

/// A part of a file that may still need parsing.
pub struct Piece(Stage);

/// What a piece held besides its content.
#[derive(Default)]
struct Remarks {
    note: Option<String>,
    counts: Counts,
}

impl Remarks {
    fn pass_on(self, all: &mut Counts, warn: &mut dyn FnMut(Warning)) {
        if cfg!(feature = "io") {
            self.note
                .into_iter()
                .for_each(|note| warn(Warning::new(WarningKind::Interpretation, note)));
            all.merge(self.counts);
        }
    }
}

impl Piece {
    fn note(note: impl Into<String>) -> Self {
        Self(Stage::Note(note.into()))
    }

    fn of_features(features: Vec<Feature>, options: &Options) -> Self {
        if options.as_features {
            Content::Features(features).into()
        } else {
            Self(Stage::Geometries { features, edges: options.wanted_edges() })
        }
    }

    fn text_bytes(&self) -> usize {
        match &self.0 {
            Stage::Rows(chunk, _) => chunk.bytes.len(),
            #[cfg(feature = "io")]
            Stage::SinglePoints(piece) => piece.text_bytes(),
            _ => 0,
        }
    }

    fn parse(self, remarks: &mut Remarks) -> Result<Option<Content>, FileError> {
        match self.0 {
            Stage::Ready(content) => return Ok(Some(content)),
            Stage::Rows(chunk, layout) => {
                return layout.parse(&chunk, &mut remarks.counts).map(Some);
            }
            #[cfg(feature = "io")]
            Stage::Indices(chunk, section) => return section.parse(&chunk).map(Some),
            Stage::Geometries { features, edges } => {
                return Ok(Some(Content::Records(Records::of_features(
                    features,
                    edges,
                    &mut remarks.counts,
                ))));
            }
            #[cfg(feature = "io")]
            Stage::SinglePoints(piece) => {
                let mut content = piece.parse(remarks)?;
                if let Some(Content::Features(features)) = &mut content {
                    let mut skip = |error| remarks.counts.add(WarningKind::InvalidFeature, error);
                    features.retain(|feature| feature.single_point().map_err(&mut skip).is_ok());
                }
                return Ok(content);
            }
            Stage::Note(note) => remarks.note = Some(note),
            Stage::Counts(counts) => remarks.counts = counts,
        }
        Ok(None)
    }
}

impl From<Content> for Piece {
    fn from(content: Content) -> Self {
        Self(Stage::Ready(content))
    }
}

pub type Sink<'a> = parallel::Sink<'a, Piece>;

/// Parses what a reader emits and runs `work` on it, on all cores, and hands the results to
/// `consume` in order.
pub fn process<T: Send>(
    read: impl FnOnce(Sink<'_>) -> Result<(), FileError>,
    work: impl Fn(Content) -> Result<T, FileError> + Sync,
    mut consume: impl FnMut(T) -> Result<(), FileError>,
    warn: &mut dyn FnMut(Warning),
) -> Result<(), FileError> {
    let mut all = Counts::default();
    let parse = |piece: Piece| {
        let mut remarks = Remarks::default();
        Ok((piece.parse(&mut remarks)?.map(&work).transpose()?, remarks))
    };
    let take = |(result, remarks): (Option<T>, Remarks)| {
        remarks.pass_on(&mut all, warn);
        result.map_or(Ok(()), &mut consume)
    };
    map_in_order(read, Piece::text_bytes, parse, take)?;
    if cfg!(feature = "io") {
        all.messages().for_each(warn);
    }
    Ok(())
}

#[inline]
fn whole_number(field: &[u8]) -> Option<usize> {
    field.iter().try_fold(0_usize, |sum, digit| {
        sum.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)? as usize)
    })
}

/// Text that is only compared or shown, such as a name in a header.
fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    #[cfg(not(feature = "io"))]
    return String::from_utf8_lossy(bytes);
    #[cfg(feature = "io")]
    core::str::from_utf8(bytes)
        .map_or_else(|_| charset::Charset::WINDOWS_1252.decode(bytes), Cow::from)
}

impl Options {
    /// The text of a name or a value. What is not UTF-8 and has no named encoding is read as Windows-1252, and
    /// counted. A guess only goes into that warning, since a short text often misleads it.
    #[inline]
    fn text<'a>(&self, bytes: &'a [u8], file_place: Place, counts: &mut Counts) -> Cow<'a, str> {
        #[cfg(not(feature = "io"))]
        return decode_text(bytes);
        #[cfg(feature = "io")]
        match (core::str::from_utf8(bytes), self.encoding) {
            (Ok(text), None) => text.into(),
            (Ok(text), Some(_)) => counts.checked(text.into(), file_place),
            (Err(_), Some(named)) => counts.checked(named.decode(bytes), file_place),
            (Err(_), None) => {
                counts.add_not_utf8(file_place, || {
                    self.guess.unwrap_or_else(|| charset::Charset::guessed(bytes))
                });
                charset::Charset::WINDOWS_1252.decode(bytes)
            }
        }
    }

    /// Adds advice to a fault in some text that is not UTF-8. In Shift JIS, a letter can end in a delimiter.
    fn with_advice_on_encoding(fault: FileError, text: &[u8]) -> FileError {
        let needs_name = cfg!(feature = "io") && core::str::from_utf8(text).is_err();
        if needs_name {
            fault.with_advice("the text is not UTF-8, and --encoding names another encoding")
        } else {
            fault
        }
    }

    /// The encoding that all of the file is in, if the user has named it.
    #[cfg(feature = "io")]
    fn own_encoding(&self) -> Option<charset::Charset> {
        self.encoding.filter(|_| !self.shares_encoding)
    }

    /// For a second file, which the flags on input are not about.
    #[cfg(feature = "cli")]
    pub fn for_other_file(&self) -> Self {
        Self {
            skip_invalid: self.skip_invalid,
            encoding: self.encoding,
            shares_encoding: true,
            ..Self::default()
        }
    }
}
