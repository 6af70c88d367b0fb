//! Why a number, a point or a snap was refused.

use crate::Strategy;
use core::fmt;

/// Why a number, a point or a snap was refused.
///
/// ```
/// use ratsphere::{Error, LatLon, Precision, SpherePoint};
///
/// let swapped = SpherePoint::<3, i64>::snap(LatLon::new(151.2, -33.9), Precision::DEFAULT);
/// assert_eq!(swapped, Err(Error::LatitudeOutOfRange));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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
    /// A coordinate of an exact point is neither an integer nor a fraction.
    NotAFraction,
    /// A number exceeds [`Number::MAX_DIGITS`](crate::Number::MAX_DIGITS) or
    /// [`Number::MAX_EXPONENT`](crate::Number::MAX_EXPONENT).
    NumberTooLong,
    /// The input or the precision needs the `alloc` feature.
    NeedsAllocator,
    /// The work limit was reached before the result was certain.
    Undecided,
    /// No strategy has this name.
    UnknownStrategy,
    /// The strategy does not work in this dimension.
    StrategyDoesNotApply {
        /// The input's dimension.
        dimension: usize,
    },
    /// The exhaustive search would take too long at this precision and dimension.
    SearchTooLong,
    /// The continued fractions' shared denominator would have tens of thousands of bits.
    DenominatorTooLong,
    /// A bound on the denominator's bits is not from 1 to 4096.
    BitsOutOfRange,
    /// A semi-axis is not positive.
    InvalidAxis,
    /// Geodetic latitude needs an ellipsoid whose first two semi-axes are equal.
    NotASpheroid,
    /// No shortest arc joins two opposite points.
    Antipodal,
    /// No vertex has this handle or number.
    UnknownVertex,
    /// No constraint has this handle.
    UnknownConstraint,
    /// The vertex is the end of a constraint, or a crossing.
    VertexInUse,
    /// A triangulation would exceed 715,000,000 vertices.
    TooManyVertices,
    /// A triangulation would exceed 2^31 − 1 constraints.
    TooManyConstraints,
    /// The caller stopped a build.
    Cancelled,
    /// The longest edge of a region's triangles is not positive, or needs over 2^24 new vertices.
    TooManyTriangles,
    /// The bytes are not a valid region.
    NotARegion,
    /// The bytes are not a valid shape.
    NotAShape,
    /// A distance is not a number, or is infinite or negative where it must not be.
    InvalidDistance,
    /// A radius or a semi-axis is not positive and finite, or one is over twice the other.
    InvalidSurface,
    /// A tolerance is not positive, or the result would need over 100 million vertices for it.
    ToleranceTooFine,
    /// One geometry has over 16 million positions, those that follow its flat edges included. With `std`, the
    /// environment variable `RATSPHERE_MAX_POSITIONS` sets another limit.
    TooManyPositions,
    /// The point is not on the grid of the strategy `fx`, or is far outside its chart's face.
    NoKey,
    /// The integer is beyond [`Key::MAX`](crate::Key::MAX), or the text is no such integer.
    NotAKey,
    /// A covering is asked for no range, or for over [`MAX_RANGES`](crate::key::MAX_RANGES).
    RangeCountOutOfRange,
    /// A box's latitudes are out of order or beyond ±90°, or a longitude is beyond ±360°.
    InvalidBox,
    /// The buffer has no room for more.
    BufferFull,
    /// The bytes are not a whole and undamaged track.
    NotATrack,
    /// A line or a ring has no vertex.
    NoVertices,
    /// A ring reaches 90° from its first vertex, so it needs a point that is outside.
    RingTooWide,
    /// The point that should be outside a ring is on it.
    OnRing,
    /// A polygon was given where only lines have a meaning.
    NotALine,
    /// A length is not positive, or is so short that one geometry would get over 100 million vertices.
    InvalidLength,
    /// A buffer with flat ends or one side is asked for over 85° of arc.
    StripTooWide,
    /// The pieces of a layer would list over 250 million features in all.
    TooManyHolders,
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
            Self::WordTooSmall => "the word type is too small for the result; i64 holds a precision of 31, i128 of 63, and BigInt any",
            Self::NotOnSphere => "the point is not exactly on the unit sphere",
            Self::InvalidDenominator => "a denominator is zero or negative",
            Self::InvalidNumber => "not a decimal number or a fraction",
            Self::NotAFraction => "an exact point has only integers and fractions, such as 3/5; decimals must be snapped",
            Self::NumberTooLong => "a number has over 20000 digits or an exponent beyond ±10000",
            Self::NeedsAllocator => "this input or precision needs the `alloc` feature",
            Self::Undecided => "the work limit was reached before the result was certain",
            Self::UnknownStrategy => "the strategies are fx, cf, jp, lll, search and smallest",
            Self::StrategyDoesNotApply { dimension } => {
                write!(f, "the strategy does not apply in {dimension} dimensions; those that do are")?;
                let applying = Strategy::ALL.iter().filter(|strategy| strategy.applies_to(*dimension));
                return applying.zip(0..).try_for_each(|(name, i)| write!(f, "{} {name}", if i > 0 { "," } else { "" }));
            }
            Self::SearchTooLong => {
                "the exhaustive search would try over 2^26 denominators; lower the precision, or use lll or smallest"
            }
            Self::DenominatorTooLong => {
                "continued fractions would give too long a denominator at this dimension and precision; use fx"
            }
            Self::BitsOutOfRange => "the denominator's bits must be from 1 to 4096",
            Self::InvalidAxis => "the semi-axes of an ellipsoid must be positive",
            Self::NotASpheroid => "geodetic latitude needs an ellipsoid whose first two semi-axes are equal",
            Self::Antipodal => "the two points are opposite, so no shortest arc joins them",
            // The npm package's smallest module can have none of the errors below, and is spared their text.
            _ if cfg!(all(target_family = "wasm", feature = "_wasm-snap", not(feature = "wasm"))) => "",
            Self::UnknownVertex => "there is no such vertex",
            Self::UnknownConstraint => "there is no such constraint",
            Self::VertexInUse => "a constraint needs the vertex; remove the constraint first",
            Self::TooManyVertices => "a triangulation holds at most 715,000,000 vertices",
            Self::TooManyConstraints => "a triangulation holds at most 2,147,483,647 constraints",
            Self::TooManyTriangles => "the longest edge must be positive, and need at most 16 million vertices",
            Self::NotARegion => "the bytes are not a valid region",
            Self::NotAShape => "the bytes are not a valid shape",
            Self::InvalidDistance => "the distance must be a finite number, and may be negative only where that has a meaning",
            Self::InvalidSurface => "a radius or semi-axis must be positive and finite, and at most twice the other",
            Self::ToleranceTooFine => "the tolerance must be positive, and so wide that the result needs at most 100 million vertices",
            Self::TooManyPositions if cfg!(target_family = "wasm") => "one geometry may have at most 16 million positions",
            Self::TooManyPositions => "the geometry has more positions than the limit on one geometry, which is 16 million unless the environment variable RATSPHERE_MAX_POSITIONS sets another",
            Self::Cancelled => "the build was cancelled",
            Self::NoKey => "the point has no key; the strategy fx gives one at a precision from 10 to 31",
            Self::NotAKey => "not a key, which is an integer from 0 to 18212556893086285823",
            Self::RangeCountOutOfRange => "the number of ranges must be from 1 to 65536",
            Self::InvalidBox => "a box needs latitudes in order within ±90°, and longitudes within ±360°",
            Self::BufferFull => "the buffer is full",
            Self::NotATrack => "the bytes are not a valid track",
            Self::NoVertices => "a line or a ring needs a vertex",
            Self::RingTooWide => "the ring reaches 90° from its first vertex, so it needs a point outside",
            Self::NotALine => "it is a polygon, and no line",
            Self::InvalidLength => "the length must be positive, and need at most 100 million vertices",
            Self::StripTooWide => "a buffer with flat ends or one side can be at most 85° wide",
            Self::TooManyHolders => "the pieces would list over 250 million features; ask only for their counts",
            Self::OnRing => "the point is on the ring",
        })
    }
}

impl core::error::Error for Error {}
