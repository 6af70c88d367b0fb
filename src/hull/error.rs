//! What can go wrong with a hull.

use super::MAX_DIMENSION;
use core::fmt;

/// Why a hull, a measure or a predicate was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HullError {
    /// The points have this many coordinates, and not from 2 to [`MAX_DIMENSION`].
    DimensionOutOfRange(usize),
    /// A point has the wrong number of coordinates.
    DimensionMismatch {
        /// What it should have.
        expected: usize,
        /// What it has.
        found: usize,
    },
    /// A vector is zero or not finite.
    InvalidVector,
    /// There are over a billion points.
    TooManyPoints,
    /// The triangulation has passed its limit, or a sample of the points shows that it would.
    TooManySimplices {
        /// About how many there would be, at least.
        estimate: u64,
        /// How many there may be.
        limit: usize,
    },
    /// The allocator refused room for the simplices.
    OutOfMemory,
    /// Cells are measured only if the points span at most four dimensions, and these span so many.
    NoMeasure(usize),
    /// The progress callback stopped the build.
    Cancelled,
}

impl fmt::Display for HullError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::DimensionOutOfRange(found) => {
                write!(out, "the points must have 2 to {MAX_DIMENSION} coordinates, not {found}")
            }
            Self::DimensionMismatch { expected, found } => {
                write!(out, "a point has {found} coordinates, not {expected}")
            }
            Self::InvalidVector => out.write_str("the vector is zero or not finite"),
            Self::TooManyPoints => out.write_str("there are over a billion points"),
            Self::TooManySimplices { estimate, limit } => write!(
                out,
                "the triangulation would have about {estimate} simplices or more, \
                 and the limit is {limit}"
            ),
            Self::OutOfMemory => out.write_str("there is no memory for more simplices"),
            Self::NoMeasure(span) => {
                write!(out, "cells are measured in up to 4 dimensions, and the points span {span}")
            }
            Self::Cancelled => out.write_str("the build was cancelled"),
        }
    }
}

impl core::error::Error for HullError {}
