//! Why a number, a point or a snap was refused.

use core::fmt;

/// Why a number, a point or a snap was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// The zero vector has no direction.
    ZeroVector,
    /// A coordinate is NaN or infinite.
    NotFinite,
    /// A latitude lies beyond ±90°.
    LatitudeOutOfRange,
    /// The dimension is below 2 or above [`MAX_DIMENSION`](crate::MAX_DIMENSION).
    DimensionOutOfRange,
    /// The number of coordinates is not the point's dimension.
    DimensionMismatch {
        /// The point's dimension.
        expected: usize,
        /// The number of coordinates given.
        found: usize,
    },
    /// A slice or a byte string has the wrong length.
    LengthMismatch {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The precision is outside 4 to 4096 bits, or ε is not positive or needs more.
    PrecisionOutOfRange,
    /// The word type cannot hold the result.
    WordTooSmall,
    /// The coordinates are not exactly on the unit sphere.
    NotOnSphere,
    /// A denominator is zero, or a shared denominator is negative.
    InvalidDenominator,
    /// The text is neither a decimal nor a fraction.
    InvalidNumber,
    /// A number exceeds [`Number::MAX_DIGITS`](crate::Number::MAX_DIGITS) or
    /// [`Number::MAX_EXPONENT`](crate::Number::MAX_EXPONENT).
    NumberTooLong,
    /// The input or the precision needs the `alloc` feature.
    NeedsAllocator,
    /// The work limit was reached before the result was certain.
    Undecided,
    /// No shortest arc joins two opposite points.
    Antipodal,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ZeroVector => "the zero vector has no direction",
            Self::NotFinite => "a coordinate is NaN or infinite",
            Self::LatitudeOutOfRange => {
                "the latitude is beyond ±90°; are latitude and longitude swapped?"
            }
            Self::DimensionOutOfRange => "the dimension must be from 2 to 32768",
            Self::DimensionMismatch { expected, found } => {
                return write!(f, "expected {expected} coordinates, found {found}");
            }
            Self::LengthMismatch { expected, found } => {
                return write!(f, "expected a length of {expected}, found {found}");
            }
            Self::PrecisionOutOfRange => {
                "the precision must be from 4 to 4096 bits, or a positive ε that 4096 bits meet"
            }
            Self::WordTooSmall => "the word type is too small for the result",
            Self::NotOnSphere => "the point is not exactly on the unit sphere",
            Self::InvalidDenominator => "a denominator is zero or negative",
            Self::InvalidNumber => "not a decimal number or a fraction",
            Self::NumberTooLong => "a number has over 20000 digits or an exponent beyond ±10000",
            Self::NeedsAllocator => "this input or precision needs the `alloc` feature",
            Self::Undecided => "the work limit was reached before the result was certain",
            Self::Antipodal => "the two points are opposite, so no shortest arc joins them",
        })
    }
}

impl core::error::Error for Error {}
