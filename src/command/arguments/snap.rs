//! The command line of `snap`.

use super::Reading;
use super::values::{parse_ellipsoid, parse_epsilon, parse_precision};
use crate::geometry::Ellipsoid;
use crate::io::write::points::PointFormat;
use crate::{Number, Objective, Precision, Strategy};
use clap::{Args, ValueEnum, value_parser};
use std::path::PathBuf;
use std::prelude::rust_2024::*;

#[derive(Args)]
pub struct Snap {
    /// The file to read [default: standard input]
    pub input: Option<PathBuf>,
    /// The file to write; it stays as it was on failure [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form to write [default: by OUT's extension, else rational]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<PointFormat>,
    /// Precision, 4 to 4096: each point is within √(d−1)·2^-N of its input [default: 31]
    #[arg(short = 'e', long, value_name = "N", group = "accuracy", value_parser = parse_precision)]
    pub precision: Option<Precision>,
    /// The distance to stay within, on the unit sphere or in the unit of --ellipsoid
    #[arg(long, value_name = "X", group = "accuracy", allow_hyphen_values = true, value_parser = parse_epsilon)]
    pub epsilon: Option<Number>,
    /// Take the nearest point whose denominator is below 2^B; implies --strategy smallest
    #[arg(long, value_name = "B", group = "accuracy", value_parser = value_parser!(u32).range(1..=4096))]
    pub max_bits: Option<u32>,
    /// How to choose among the points in reach [default: fx]
    #[arg(long)]
    pub strategy: Option<StrategyName>,
    /// For --strategy auto: the strategies to try [default: all but search]
    #[arg(long, value_name = "A,B", value_delimiter = ',', hide_possible_values = true)]
    pub among: Vec<StrategyName>,
    /// For --strategy auto: what to make least [default: denominator]
    #[arg(long)]
    pub objective: Option<ObjectiveName>,
    /// Snap onto an ellipsoid: wgs84, or three semi-axes. Degrees are then geodetic, and a vector
    /// gives the surface point on its ray
    #[arg(long, value_name = "wgs84|A,B,C", allow_hyphen_values = true, value_parser = parse_ellipsoid)]
    pub ellipsoid: Option<Ellipsoid>,
    /// Print count, errors, denominator bits and rate on standard error
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StrategyName {
    /// Fixed point: the fastest, about 2e bits
    Fx,
    /// Continued fractions for each chart coordinate
    Cf,
    /// Jacobi–Perron, in 3 dimensions: about 1.5e bits
    Jp,
    /// Lattice reduction, in up to 16 dimensions: about 1.35e bits in 3
    Lll,
    /// Exhaustive search for the least chart denominator; slow
    Search,
    /// About e bits; provably the least denominator in 2 and 3 dimensions
    Smallest,
    /// The best of --among by --objective
    Auto,
}

impl StrategyName {
    /// `None` for `auto`.
    pub fn strategy(self) -> Option<Strategy> {
        self.to_possible_value()?.get_name().parse().ok()
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ObjectiveName {
    Denominator,
    /// The Euclidean distance from the input
    #[value(alias = "euclidean")]
    Error,
    /// The largest error of a coordinate
    MaxNorm,
    /// The bytes of all integers
    Bytes,
}

impl ObjectiveName {
    pub fn objective(self) -> Objective {
        match self {
            Self::Denominator => Objective::Denominator,
            Self::Error => Objective::EuclideanError,
            Self::MaxNorm => Objective::MaxNormError,
            Self::Bytes => Objective::Bytes,
        }
    }
}
