//! The command line.

pub mod mesh;
pub mod regions;
pub mod shapes;
mod snap;
mod values;

pub use snap::*;

use crate::Precision;
use crate::geometry::Ellipsoid;
use crate::io::FileError;
use crate::io::MeshFormat;
use crate::io::read::charset::Charset;
use crate::io::read::{Edges, Kind, Options};
use crate::io::write::picture::Camera;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::format;
use std::path::PathBuf;
use std::prelude::rust_2024::*;
pub use values::distance;
use values::*;

/// Exact geometry on the sphere: rational points, triangulations, polygons, lines and Voronoi cells
#[derive(Parser)]
#[command(
    version,
    propagate_version = true,
    after_help = "\
Examples:
  echo 48.7758 9.1829 | ratsphere snap --from geo
  ratsphere triangulate streets.osm.pbf -o streets.png
  ratsphere repair countries.geojson -o valid.geojson
  ratsphere voronoi stations.csv --clip land.geojson -o cells.png

Exit status: 0 on success, 1 for bad input, 2 for bad usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Worker threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Snap directions or places to rational points exactly on the sphere
    #[command(after_help = "\
Examples:
  echo 48.7758 9.1829 | ratsphere snap --from geo
  echo 3 4 12 | ratsphere snap --from cartesian --strategy smallest
  ratsphere snap cities.csv -o cities.bin --stats
  ratsphere snap airports.dat --from geo --columns 7,8 --to csv
  ratsphere snap cities.csv --ellipsoid wgs84 --epsilon 0.001")]
    Snap(Box<Snap>),
    /// Build the constrained Delaunay triangulation of points and segments
    #[command(after_help = "\
Examples:
  ratsphere triangulate streets.osm.pbf --tag highway -o streets.png
  ratsphere triangulate borders.geojson cities.csv -o world.mesh --stats
  ratsphere triangulate world.mesh -o europe.svg --center 50,10 --zoom 4")]
    Triangulate(Box<Triangulate>),
    /// Make polygons valid, whatever their rings do
    #[command(after_help = "\
Examples:
  ratsphere repair countries.geojson -o valid.geojson
  ratsphere repair parcels.csv --edges flat --to csv
  echo 'POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))' | ratsphere repair --to wkt")]
    Repair(Box<regions::Repair>),
    /// Unite, intersect, subtract or cut polygons, lines and points, which need not be valid
    #[command(after_help = "\
Examples:
  ratsphere overlay union countries.geojson --by continent -o continents.geojson
  ratsphere overlay difference zones.geojson lakes.geojson --to wkt
  ratsphere overlay pieces grid.geojson countries.geojson -o weights.csv
  ratsphere overlay counts swaths.geojson -o revisits.png --color-by count")]
    Overlay(Box<regions::Overlay>),
    /// Append to each point the properties of the polygons that hold it
    #[command(after_help = "\
Examples:
  ratsphere locate cities.csv --in countries.geojson
  ratsphere locate airports.dat --from geo --columns 7,8 --in zones.wkt -o airports.geojson")]
    Locate(Box<regions::Locate>),
    /// Store a layer with its index, for `locate`, Python, browsers and microcontrollers to read in place
    #[command(after_help = "\
Examples:
  ratsphere atlas countries.geojson --label name -o countries.atlas
  ratsphere atlas countries.geojson --label iso_a2 -e 17 -o small.atlas
  ratsphere locate cities.csv --in countries.atlas")]
    Atlas(Box<regions::Atlas>),
    /// Keep what of each point, line and polygon is inside some polygons, or outside
    #[command(after_help = "\
Examples:
  ratsphere clip rivers.geojson --by country.geojson -o rivers-there.geojson
  ratsphere clip flights.csv --by land.geojson --outside -o over-water.png")]
    Clip(Box<shapes::Clip>),
    /// Append to each feature of A the properties of each feature of B that it meets, or is near
    #[command(after_help = "\
Examples:
  ratsphere join states.geojson seas.geojson --predicate touches
  ratsphere join airports.csv coast.geojson --predicate dwithin --distance 50km
  ratsphere join ships.csv ports.csv --predicate nearest --ellipsoid wgs84")]
    Join(Box<shapes::Join>),
    /// Write a row for each stretch of a line in a zone, with the positions at which it starts and ends
    #[command(after_help = "\
A position is a vertex's number in its feature, counted from 0, plus a share of the next edge's length.

Examples:
  ratsphere visits ships.geojson --in zones.geojson -o visits.csv")]
    Visits(Box<shapes::Visits>),
    /// Append to each feature its area, length, perimeter and centroid
    #[command(after_help = "\
Examples:
  ratsphere measure countries.geojson --ellipsoid wgs84
  ratsphere overlay pieces rivers.geojson countries.geojson | ratsphere measure -o lengths.csv")]
    Measure(Box<shapes::Measure>),
    /// Write all that is within a distance of each feature
    #[command(after_help = "\
Examples:
  ratsphere buffer countries.geojson --distance 200nmi --ellipsoid wgs84 -o zones.geojson
  ratsphere buffer masts.csv --distance-from range --dissolve -o coverage.png
  ratsphere buffer orbits.geojson --distance 145km --cap-style flat -o swaths.geojson")]
    Buffer(Box<shapes::Buffer>),
    /// Drop vertices, so that nothing comes to cross and shared borders stay shared
    #[command(after_help = "\
Examples:
  ratsphere simplify countries.geojson --distance 5km -o coarse.geojson")]
    Simplify(Box<shapes::Simplify>),
    /// Write the convex hull of each feature
    #[command(after_help = "\
Examples:
  ratsphere hull sightings.csv --dissolve -o range.geojson")]
    Hull(Box<shapes::Hull>),
    /// Write the rings of each feature as lines, and the ends of its lines as points
    Boundary(Box<shapes::Reshaping>),
    /// Write a point that is well inside each feature, such as for its label
    PointOnSurface(Box<shapes::Reshaping>),
    /// Part each edge that is longer than a length into equal steps
    #[command(after_help = "\
Examples:
  ratsphere segmentize routes.geojson --length 50km --ellipsoid wgs84")]
    Segmentize(Box<shapes::Segmentize>),
    /// Write what of each line is between two distances along it
    #[command(after_help = "\
Examples:
  ratsphere substring routes.geojson --start -12nmi -o approaches.geojson")]
    Substring(Box<shapes::Substring>),
    /// Give each overlap of polygons to one of them, and close narrow gaps
    #[command(
        alias = "clean",
        after_help = "\
Examples:
  ratsphere coverage-clean parcels.shp --gap-width 0.5 -o clean.shp"
    )]
    CoverageClean(Box<regions::CoverageClean>),
    /// Write for each point, line or polygon the places that are nearest to it, with its properties
    #[command(after_help = "\
Examples:
  ratsphere voronoi stations.csv -o weights.csv
  ratsphere voronoi airports.dat --from geo --columns 7,8 --clip countries.geojson -o airports.png
  ratsphere voronoi countries.geojson --clip waters.geojson --ellipsoid wgs84 -o zones.geojson")]
    Voronoi(Box<regions::Voronoi>),
    /// Fill the sphere or polygons with triangles of good shape and chosen size
    Mesh(Box<mesh::Arguments>),
    /// Write uniform random points
    #[command(after_help = "\
Examples:
  ratsphere generate --count 1000 --seed 7
  ratsphere generate --count 1000 --dimension 10 | ratsphere snap --from cartesian")]
    Generate(Generate),
    /// Check that points are exactly on the sphere, that a mesh is constrained Delaunay, or an atlas undamaged
    #[command(after_help = "\
Examples:
  echo 3/5 -4/5 0 | ratsphere check
  ratsphere check points.txt --from homogeneous
  ratsphere check world.mesh")]
    Check(Box<Check>),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum HashLines {
    Comment,
    Data,
}

/// `bin` and `mesh` are recognised by content, but may be named all the same.
#[derive(Clone, Copy)]
struct From(Option<Kind>);

impl ValueEnum for From {
    fn value_variants<'a>() -> &'a [Self] {
        use Kind::{
            Cartesian, Geo, Homogeneous, Key, Lonlat, Rational, SignedKey, Spherical, Split,
        };
        const fn of(kind: Kind) -> From {
            From(Some(kind))
        }
        const {
            &[
                of(Geo),
                of(Lonlat),
                of(Spherical),
                of(Cartesian),
                of(Rational),
                of(Split),
                of(Homogeneous),
                of(Key),
                of(SignedKey),
                Self(None),
            ]
        }
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let by_content = clap::builder::PossibleValue::new("auto")
            .aliases(["bin", "mesh", "csv", "tsv", "geojson", "wkt", "osm", "pbf", "ne", "topog"]);
        self.0.map_or(Some(by_content.help("What the header or the content says")), |kind| {
            kind.to_possible_value()
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// What bare columns of numbers are. Other files are recognised by content, gzipped or not
    #[arg(long, value_name = "KIND")]
    from: Option<From>,
    /// The columns of the coordinates, by name or by number from 1, in the order of --from; or one of WKT
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse_column)]
    columns: Vec<String>,
    /// The columns of a table that are numbers, and not text, as properties
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    numbers: Vec<String>,
    /// Skip and count invalid rows and features
    #[arg(long)]
    skip_invalid: bool,
    /// The decimal mark, for a table in which 1,234 or 1.234 is ambiguous
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The encoding of the text, such as cp1251 or shift_jis [default: what the file states, else UTF-8]
    #[arg(long, value_name = "NAME", value_parser = Charset::named)]
    encoding: Option<Charset>,
    /// What a line is that starts with # but has coordinates
    #[arg(long, value_name = "WHAT")]
    hash: Option<HashLines>,
    /// Take only the OpenStreetMap ways that have this tag, or whose relation has; repeat it to take any of several
    #[arg(long, value_name = "KEY[=VALUE]")]
    tag: Vec<String>,
}

impl Reading {
    pub fn options(&self) -> Options {
        let split = |tag: &String| {
            tag.split_once('=')
                .map_or((tag.clone(), None), |(key, value)| (key.into(), Some(value.into())))
        };
        Options {
            kind: self.from.and_then(|from| from.0),
            columns: self.columns.clone(),
            numbers: self.numbers.clone(),
            skip_invalid: self.skip_invalid,
            decimal_comma: self.decimal.map(|mark| mark == DecimalMark::Comma),
            hash_is_comment: self.hash.map(|lines| lines == HashLines::Comment),
            encoding: self.encoding,
            tags: self.tag.iter().map(split).collect(),
            ..Options::default()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum EdgeName {
    /// The shortest great-circle arc
    Arc,
    /// Straight in longitude and latitude as written, as RFC 7946 has it
    Flat,
}

#[derive(Args)]
pub struct EdgeShape {
    /// What joins two positions of the input [default: arc]
    #[arg(long, value_name = "SHAPE")]
    edges: Option<EdgeName>,
    /// For --edges flat: how far the arcs may stray from an edge, in metres on Earth [default: 1]
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = parse_tolerance)]
    tolerance: Option<f64>,
}

impl EdgeShape {
    pub fn edges(&self) -> Result<Edges, FileError> {
        match (self.edges, self.tolerance) {
            (Some(EdgeName::Flat), metres) => Ok(Edges::Flat(metres.unwrap_or(1.0))),
            (_, Some(_)) => Err(FileError::usage("--tolerance needs --edges flat")),
            _ => Ok(Edges::Arcs),
        }
    }
}

#[derive(Args)]
pub struct Framing {
    /// The place in the middle [default: the data's]
    #[arg(long, value_name = "LAT,LON", help_heading = "Pictures", allow_hyphen_values = true, value_parser = parse_center)]
    center: Option<[f64; 2]>,
    /// Magnification over the view in which the data fits [default: 1]
    #[arg(long, value_name = "FACTOR", help_heading = "Pictures", allow_hyphen_values = true, value_parser = parse_zoom)]
    zoom: Option<f64>,
    /// Pixels along the longer side [default: 1600]
    #[arg(long, value_name = "PIXELS", help_heading = "Pictures", value_parser = value_parser!(u32).range(16..=16_000))]
    size: Option<u32>,
    /// Show the whole world with true areas, in the Equal Earth projection
    #[arg(long, help_heading = "Pictures", conflicts_with_all = ["center", "zoom"])]
    world: bool,
    /// Draw meridians and parallels
    #[arg(long, help_heading = "Pictures")]
    graticule: bool,
}

impl Framing {
    pub fn check(&self, is_picture: bool) -> Result<(), FileError> {
        if !is_picture && (self.center.is_some() || self.zoom.is_some() || self.size.is_some()) {
            return Err(FileError::usage("--center, --zoom and --size apply only to svg and png"));
        }
        if !is_picture && (self.world || self.graticule) {
            return Err(FileError::usage("--world and --graticule apply only to svg and png"));
        }
        Ok(())
    }

    pub fn camera(&self) -> Camera {
        let Camera { zoom, size, .. } = Camera::DEFAULT;
        Camera {
            center: self.center,
            is_world: self.world,
            has_graticule: self.graticule,
            zoom: self.zoom.unwrap_or(zoom),
            size: self.size.unwrap_or(size),
        }
    }
}

#[derive(Args)]
pub struct Triangulate {
    /// The files to read, which become one triangulation [default: standard input]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else mesh]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<MeshFormat>,
    /// The precision of points and crossings, 4 to 4096
    #[arg(short = 'e', long, value_name = "N", default_value = "31", value_parser = parse_precision)]
    pub precision: Precision,
    #[command(flatten)]
    pub edges: EdgeShape,
    /// Triangulate the points alone, ignoring the input's lines, rings, ways and edges
    #[arg(long, conflicts_with_all = ["edges", "tolerance"])]
    pub no_constraints: bool,
    /// Print counts, times and peak memory on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RandomForm {
    /// Latitude and longitude in degrees
    Geo,
    /// Unit vectors
    Cartesian,
}

#[derive(Args)]
pub struct Generate {
    /// How many points
    #[arg(long, value_name = "N")]
    pub count: u64,
    /// The coordinates of each, 2 to 32768
    #[arg(long, value_name = "D", default_value_t = 3, value_parser = value_parser!(u32).range(2..=crate::MAX_DIMENSION as i64))]
    pub dimension: u32,
    /// The same seed gives the same points on every platform
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The form to write [default: geo in 3 dimensions, else cartesian]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<RandomForm>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Check {
    /// The file to read [default: standard input]
    pub input: Option<PathBuf>,
    /// Check against an ellipsoid: wgs84, or three semi-axes
    #[arg(long, value_name = "wgs84|A,B,C", allow_hyphen_values = true, value_parser = parse_ellipsoid)]
    pub ellipsoid: Option<Ellipsoid>,
    #[command(flatten)]
    pub reading: Reading,
}
