//! The command line of the subcommands on points, lines and polygons alike.

use super::regions::{OwnRules, Rings, Writing};
use super::{Reading, distance, parse_surface};
use crate::shape::Surface;
use clap::{Args, ValueEnum, value_parser};
use std::path::PathBuf;
use std::prelude::rust_2024::*;

#[derive(Args)]
pub struct Measuring {
    /// Measure on an ellipsoid: wgs84, its two semi-axes in metres, or a sphere's radius
    /// [default: 6371008.8]
    #[arg(long, value_name = "wgs84|A,B|R", allow_hyphen_values = true, value_parser = parse_surface)]
    pub ellipsoid: Option<Surface>,
}

impl Measuring {
    pub fn surface(&self) -> Surface {
        self.ellipsoid.clone().unwrap_or(Surface::EARTH)
    }
}

/// For the subcommands that write features as they came, with more properties.
#[derive(Args)]
pub struct Appending {
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else csv]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<AppendedFormat>,
    #[command(flatten)]
    pub spelling: super::regions::Spelling,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub rings: Rings,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Clip {
    /// GeoJSON, a Shapefile, lines of WKT, or a table of points or WKT [default: standard input]
    pub input: Option<PathBuf>,
    /// The polygons to cut by, taken together
    #[arg(long, value_name = "POLYGONS")]
    pub by: PathBuf,
    /// Keep what is outside them instead
    #[arg(long)]
    pub outside: bool,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub own_rules: OwnRules,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Relation {
    /// They have a point in common
    Intersects,
    /// The one of A is in that of B, and not just on its boundary
    Within,
    /// The one of B is within that of A
    Contains,
    /// The one of B is within that of A, and nowhere on its boundary
    #[value(alias = "contains_properly")]
    ContainsProperly,
    /// The one of A has every point of that of B
    Covers,
    /// The one of B covers that of A
    #[value(alias = "covered_by")]
    CoveredBy,
    /// They meet only on a boundary
    Touches,
    /// A line goes through a polygon's boundary, or two lines cross
    Crosses,
    /// Two polygons or two lines share a part, and neither covers the other
    Overlaps,
    /// They are the same set of points
    Equals,
    /// They are at most --distance apart
    Dwithin,
    /// The one of B is the nearest, within --distance if that is given
    Nearest,
}

impl Relation {
    /// As the library spells it.
    pub fn name(self) -> Option<String> {
        Some(self.to_possible_value()?.get_name().replace('-', "_"))
    }
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Join {
    /// The features to append to, or - for standard input. The flags on input are about this file
    #[arg(value_name = "A")]
    pub first: PathBuf,
    /// The features to look among, which are held in memory
    #[arg(value_name = "B")]
    pub second: PathBuf,
    /// Which pairs to write [default: dwithin with --distance, else intersects]
    #[arg(long, value_name = "NAME")]
    pub predicate: Option<Relation>,
    /// In metres, or with a unit: 50km, 200nmi, 3mi, 2deg
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance)]
    pub distance: Option<f64>,
    /// For nearest: how many to find [default: 1]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    /// Also write each feature of A that has no match, as it is
    #[arg(long)]
    pub keep_unmatched: bool,
    #[command(flatten)]
    pub own_rules: OwnRules,
    #[command(flatten)]
    pub appending: Appending,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Measure {
    /// Also append the bounding box, and the centre and radius of the smallest enclosing cap
    #[arg(long)]
    pub extent: bool,
    /// GeoJSON, a Shapefile, lines of WKT, or a table of points or WKT [default: standard input]
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub appending: Appending,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
#[command(mut_arg("tolerance", |tolerance| tolerance.help("In metres: how far the outline may be from the distance [default: 0.1% of it]. It is also how closely arcs follow --edges flat [default: 1]")))]
pub struct Buffer {
    /// GeoJSON, a Shapefile, lines of WKT, or a table of points or WKT [default: standard input]
    pub input: Option<PathBuf>,
    /// In metres, or with a unit: 50km, 200nmi, 3mi, 2deg. A negative one shrinks polygons
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance, required_unless_present = "distance_from")]
    pub distance: Option<f64>,
    /// Take each feature's distance from this property instead
    #[arg(long, value_name = "PROPERTY", conflicts_with = "distance")]
    pub distance_from: Option<String>,
    /// How the buffer of a line ends. With flat ends, points vanish
    #[arg(long, value_name = "STYLE", default_value = "round")]
    pub cap_style: CapStyle,
    /// Buffer lines with flat ends and only on their left, or on their right if the distance is negative
    #[arg(long)]
    pub single_sided: bool,
    /// Write one feature: the buffer of all features together
    #[arg(long)]
    pub dissolve: bool,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CapStyle {
    Round,
    Flat,
}

/// For the subcommands that give each feature another geometry.
#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Reshaping {
    /// GeoJSON, a Shapefile, lines of WKT, or a table of points or WKT [default: standard input]
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Segmentize {
    /// The longest edge, in metres or with a unit: 50km, 200nmi, 3mi, 2deg
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance)]
    pub length: f64,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub reshaping: Reshaping,
}

#[derive(Args)]
pub struct Substring {
    /// How far along each line to start, in metres or with a unit. A negative distance counts from its end
    #[arg(long, value_name = "D", default_value = "0", allow_hyphen_values = true, value_parser = distance)]
    pub start: f64,
    /// How far along it to end [default: at its end]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance)]
    pub end: Option<f64>,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub reshaping: Reshaping,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Visits {
    /// The tracks, as file A [default: standard input]
    pub lines: Option<PathBuf>,
    /// The polygons to look in, as file B
    #[arg(long = "in", value_name = "ZONES")]
    pub zones: PathBuf,
    #[command(flatten)]
    pub own_rules: OwnRules,
    #[command(flatten)]
    pub appending: Appending,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Simplify {
    /// GeoJSON, a Shapefile, lines of WKT, or a table with a column of WKT [default: standard input]
    pub input: Option<PathBuf>,
    /// How far a boundary may move, in metres or with a unit: 50km, 200nmi, 3mi, 2deg. Rust and Python call it the tolerance
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = distance)]
    pub distance: f64,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Hull {
    /// GeoJSON, a Shapefile, lines of WKT, or a table of points or WKT [default: standard input]
    pub input: Option<PathBuf>,
    /// Write one feature: the hull of all features together
    #[arg(long)]
    pub dissolve: bool,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum AppendedFormat {
    Csv,
    Geojson,
    #[value(alias = "zip")]
    Shp,
}
