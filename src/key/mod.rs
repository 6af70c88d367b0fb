//! Exact points in 8 bytes that sort by locality. Nothing here needs an allocator or floats.
//!
//! ```
//! use ratsphere::geometry::Distance;
//! use ratsphere::key::{KeyRange, cover_cap};
//! use ratsphere::{Key, LatLon, SpherePoint};
//!
//! let fix = Key::snap(LatLon::from_e7(487_758_000, 91_829_000))?;
//! assert_eq!(Key::try_from(&fix.to_point()), Ok(fix));
//!
//! let station: SpherePoint = Key::snap(LatLon::from_e7(487_840_000, 91_817_000))?.into();
//! let mut room = [KeyRange::default(); 8];
//! let ranges = cover_cap(&station, Distance::from_metres(1000)?, &mut room)?;
//! assert!(ranges.iter().any(|range| range.contains(fix)));
//! # Ok::<(), ratsphere::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | store a place | [`Key::snap`], [`Key::to_i64`], [`Key::to_be_bytes`] |
//! | group places that are near each other | [`Key::square`] |
//! | search a sorted column | [`cover_cap`], [`cover_box`], `Shape::covering` |
//! | log or send a track | [`TrackWriter`], [`TrackReader`] |

mod batch;
mod cap;
pub(crate) mod covering;
pub(crate) mod grid;
mod lat_lon_box;
mod range;
mod tiles;
mod track;

pub use cap::cover_cap;
pub use covering::MAX_RANGES;
pub use lat_lon_box::cover_box;
pub use range::KeyRange;
pub use track::{TrackReader, TrackWriter};

use crate::{DirectionIn, Error, LatLon, Precision, SpherePoint, Word};
use core::{fmt, str::FromStr};
use grid::{CHART_COUNT, GridPoint};
use tiles::{PLACE_BITS, TILES_IN_A_CHART};

/// A point that the default precision snaps to, as one `u64`.
///
/// A key *is* its point, exactly on the sphere, and no point has two. The keys of each
/// [square](Self::square) are one range, so keys sort by locality. The numbers are the same in every release.
///
/// With the `serde` feature a key is its decimal text in formats such as JSON, whose readers round
/// large numbers, and a tuple of its [8 bytes](Self::to_be_bytes) in binary ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Key(u64);

impl Key {
    /// The least key, 0.
    pub const MIN: Self = Self(0);
    /// The greatest key. Every integer up to it is a key.
    pub const MAX: Self = Self(((CHART_COUNT * TILES_IN_A_CHART) as u64) * (1 << PLACE_BITS) - 1);

    /// The key that has this number.
    ///
    /// # Errors
    /// [`Error::NotAKey`] beyond [`MAX`](Self::MAX).
    pub const fn new(number: u64) -> Result<Self, Error> {
        if number <= Self::MAX.0 { Ok(Self(number)) } else { Err(Error::NotAKey) }
    }

    /// As [`new`](Self::new), with an `Option`, which a constant can unwrap.
    ///
    /// ```
    /// # use ratsphere::{Key, SpherePoint};
    /// const DEPOT: SpherePoint = Key::new_const(12_345_678_901_234_567_890).unwrap().to_point();
    /// ```
    pub const fn new_const(number: u64) -> Option<Self> {
        if let Ok(key) = Self::new(number) { Some(key) } else { None }
    }

    /// The key of the direction's [snap](SpherePoint::snap) at the default precision.
    ///
    /// # Errors
    /// If the direction is the zero vector, not finite, or has a latitude beyond ±90.
    #[inline]
    pub fn snap(direction: impl DirectionIn<3>) -> Result<Self, Error> {
        Ok(Self::of_snapped(&SpherePoint::snap(direction, Precision::DEFAULT)?))
    }

    /// A snap is within half a step of its own face, so its tile is listed.
    #[inline(always)]
    fn of_snapped(point: &SpherePoint) -> Self {
        GridPoint::of_snapped(point).key_if_listed()
    }

    /// Its point, with the integers that a snap gives.
    #[inline]
    pub const fn to_point(self) -> SpherePoint {
        GridPoint::of_key(self).to_point()
    }

    /// Its latitude and longitude in 10⁻⁷ degrees, as [`SpherePoint::to_e7`] gives them.
    pub fn to_e7(self) -> LatLon<crate::E7> {
        self.to_point().to_e7()
    }

    /// Its number.
    pub const fn to_u64(self) -> u64 {
        self.0
    }

    /// Its number less 2^63, for databases whose integers are signed. That keeps the order, which a cast does not.
    pub const fn to_i64(self) -> i64 {
        self.0.cast_signed() ^ i64::MIN
    }

    /// The inverse of [`to_i64`](Self::to_i64).
    ///
    /// # Errors
    /// [`Error::NotAKey`].
    pub const fn from_i64(number: i64) -> Result<Self, Error> {
        Self::new((number ^ i64::MIN).cast_unsigned())
    }

    /// Its number with the highest byte first, which sorts as the key does.
    pub const fn to_be_bytes(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }

    /// The inverse of [`to_be_bytes`](Self::to_be_bytes).
    ///
    /// # Errors
    /// [`Error::NotAKey`].
    pub const fn from_be_bytes(bytes: [u8; 8]) -> Result<Self, Error> {
        Self::new(u64::from_be_bytes(bytes))
    }
}

/// Whatever the point's integers and their type.
///
/// It fails with [`Error::NoKey`] unless the point is on the grid of the strategy `fx`. Its snaps at the precisions
/// from 10 to 31 all are.
impl<W: Word> TryFrom<&SpherePoint<3, W>> for Key {
    type Error = Error;

    fn try_from(point: &SpherePoint<3, W>) -> Result<Self, Error> {
        point.convert().ok().and_then(|point| GridPoint::find(&point)).ok_or(Error::NoKey)
    }
}

/// As for a reference to the point.
impl<W: Word> TryFrom<SpherePoint<3, W>> for Key {
    type Error = Error;

    fn try_from(point: SpherePoint<3, W>) -> Result<Self, Error> {
        Self::try_from(&point)
    }
}

impl From<Key> for SpherePoint {
    #[inline]
    fn from(key: Key) -> Self {
        key.to_point()
    }
}

impl TryFrom<u64> for Key {
    type Error = Error;

    fn try_from(number: u64) -> Result<Self, Error> {
        Self::new(number)
    }
}

impl From<Key> for u64 {
    fn from(key: Key) -> Self {
        key.0
    }
}

/// Its number in decimal, which `parse` reads back.
impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(digits: &str) -> Result<Self, Error> {
        digits.parse().map_err(|_| Error::NotAKey).and_then(Self::new)
    }
}
