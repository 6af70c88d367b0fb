//! The command line of the subcommands on regions.

use super::shapes::Measuring;
use super::{EdgeName, Framing, Reading, distance, parse_narrow_precision, parse_tolerance};
use crate::Precision;
use crate::io::{FileError, RegionFormat};
use crate::region::Rules;
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::prelude::rust_2024::*;

#[derive(Args)]
#[command(next_help_heading = "Polygons")]
pub struct Rings {
    /// What joins two positions of a polygon or a line [default: arc]
    #[arg(long, value_name = "SHAPE")]
    edges: Option<EdgeName>,
    /// In metres on Earth: how closely arcs follow --edges flat [default: 1], and written GeoJSON
    /// follows arcs [default: 10]
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = parse_tolerance)]
    pub tolerance: Option<f64>,
    /// Take the inside to be on the left of each ring, as in the WKT that is written
    #[arg(long)]
    oriented: bool,
}

impl Rings {
    fn are_flat(&self) -> bool {
        self.edges == Some(EdgeName::Flat)
    }

    pub fn are_stated(&self) -> bool {
        self.edges.is_some() || self.oriented
    }

    pub fn rules(&self) -> Rules {
        let rules = Rules::default().oriented(self.oriented);
        match self.edges {
            Some(EdgeName::Flat) => {
                rules.flat_edges(self.tolerance.unwrap_or(Rules::FLAT_TOLERANCE))
            }
            Some(EdgeName::Arc) => rules.arc_edges(),
            None => rules,
        }
    }

    /// Refuses a tolerance where nothing is written that follows arcs, unless some of the rules have flat edges.
    pub fn check_for_reading(&self, rules: &[Rules]) -> Result<(), FileError> {
        if self.tolerance.is_some() && rules.iter().all(|own| own.flat_tolerance.is_none()) {
            return Err(FileError::usage("--tolerance needs --edges flat"));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormName {
    /// For GDAL, GEOS and PostGIS's geometry: cut at the antimeridian, with long arcs subdivided
    Map,
    /// For S2 and BigQuery: uncut, with the inside on the left
    Sphere,
}

#[derive(Args)]
pub struct Spelling {
    /// In CSV, put no apostrophe before text that a spreadsheet would run, such as +49 711 123
    #[arg(long)]
    pub verbatim: bool,
}

#[derive(Args)]
pub struct Writing {
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else geojson]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<RegionFormat>,
    /// Print counts, the area and the time on standard error
    #[arg(long)]
    pub stats: bool,
    /// How geometries are written [default: map for geojson and shp, else sphere]
    #[arg(long)]
    pub form: Option<FormName>,
    #[command(flatten)]
    pub spelling: Spelling,
    #[command(flatten)]
    pub rings: Rings,
    #[command(flatten)]
    pub framing: Framing,
    /// Colour the features by this property, with a legend
    #[arg(long, value_name = "PROPERTY", help_heading = "Pictures")]
    pub color_by: Option<String>,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Repair {
    /// GeoJSON, a Shapefile, lines of WKT, or a table with a column of WKT [default: standard input]
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OperationName {
    /// What is in any feature
    Union,
    /// What is in both A and B; with A alone, in all its features
    Intersection,
    /// What is in A and not in B
    Difference,
    /// What is in just one of A and B; with A alone, in an odd number of its features
    Xor,
    /// What each feature of A shares with each of B, with the properties of both; with A alone, what just the same features hold, with their numbers
    Pieces,
    /// For each number of A's features that hold some area, all that just so many hold
    Counts,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
#[value(rename_all = "UPPER")]
enum Operand {
    A,
    B,
}

/// Rules for just one of two files.
#[derive(Args)]
#[command(next_help_heading = "Polygons")]
pub struct OwnRules {
    /// As --oriented, for just one of the files: A is the first, and B the second
    #[arg(long, value_name = "FILE", ignore_case = true, conflicts_with = "oriented")]
    oriented_in: Option<Operand>,
    /// As --edges flat, for just one of the files; the other's edges are arcs
    #[arg(long, value_name = "FILE", ignore_case = true)]
    flat_in: Option<Operand>,
}

impl OwnRules {
    pub fn are_stated(&self) -> bool {
        self.oriented_in.is_some() || self.flat_in.is_some()
    }

    /// For the first file and for the second.
    pub fn of_each(&self, rings: &Rings) -> Result<[Rules; 2], FileError> {
        if self.flat_in.is_some() && rings.are_flat() {
            return Err(FileError::usage("--flat-in is for one file, and --edges flat for both"));
        }
        Ok([Operand::A, Operand::B].map(|file| {
            let own = |flat| if flat == file { EdgeName::Flat } else { EdgeName::Arc };
            let oriented = rings.oriented || self.oriented_in == Some(file);
            Rings { edges: self.flat_in.map(own).or(rings.edges), oriented, ..*rings }.rules()
        }))
    }
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Overlay {
    pub operation: OperationName,
    /// The first file, or - for standard input
    #[arg(value_name = "A")]
    pub first: PathBuf,
    /// The second
    #[arg(value_name = "B")]
    pub second: Option<PathBuf>,
    /// For union: write a feature for each value of this property
    #[arg(long, value_name = "PROPERTY")]
    pub by: Option<String>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub own_rules: OwnRules,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RowFormat {
    Csv,
    Geojson,
}

#[derive(Args)]
pub struct Locate {
    /// A table or GeoJSON of points [default: standard input]
    pub points: Option<PathBuf>,
    /// The polygons to look in, or an atlas of them
    #[arg(long = "in", value_name = "POLYGONS")]
    pub polygons: PathBuf,
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else csv]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<RowFormat>,
    #[command(flatten)]
    pub spelling: Spelling,
    #[command(flatten)]
    pub rings: Rings,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct Atlas {
    /// Polygons, lines and points, in any form that `repair` reads [default: standard input]
    pub input: Option<PathBuf>,
    /// The file to write; it stays as it was on failure
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The precision of vertices, 4 to 31; each bit less doubles how far they move, and saves bytes
    #[arg(short = 'e', long, value_name = "N", default_value = "31", value_parser = parse_narrow_precision)]
    pub precision: Precision,
    /// Store the text of just this property [default: each feature's id and properties, as JSON]
    #[arg(long, value_name = "PROPERTY")]
    pub label: Option<String>,
    #[command(flatten)]
    pub rings: Rings,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("tolerance", |tolerance| tolerance.help("In metres. For lines, polygons or --ellipsoid: how much further than the nearest a place's feature may be [default: 0.1 to 10, by the input's width]. It is also how closely arcs follow --edges flat [default: 1], and written GeoJSON follows the arcs of points' cells [default: 10]")))]
pub struct Voronoi {
    /// Points, lines and polygons, in any form that `buffer` reads [default: standard input]
    pub input: Option<PathBuf>,
    /// Keep only what is in these polygons
    #[arg(long, value_name = "POLYGONS")]
    pub clip: Option<PathBuf>,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(mut_arg("tag", |tag| tag.hide(true)))]
pub struct CoverageClean {
    /// GeoJSON, a Shapefile, lines of WKT, or a table with a column of WKT [default: standard input]
    pub input: Option<PathBuf>,
    /// Close the enclosed gaps that are narrower than this, in metres or with a unit: 50km, 200nmi, 3mi, 2deg
    #[arg(long, value_name = "D", default_value = "0", allow_hyphen_values = true, value_parser = distance)]
    pub gap_width: f64,
    #[command(flatten)]
    pub measuring: Measuring,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}
