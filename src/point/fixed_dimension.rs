//! The point type whose dimension is part of the type.

use super::{LatLon, MAX_DIMENSION, shared_point_api, text};
use crate::Error;
use crate::word::Word;
use core::str::FromStr;

/// A rational point exactly on the unit sphere in `D` dimensions: `D` numerators and one shared
/// positive denominator, each a [`Word`].
///
/// Every way to make one checks or guarantees the sphere's equation. The integers need not be in
/// lowest terms, so equality, order and hashing go by value.
///
/// Plain `SpherePoint` is `SpherePoint<3, i64>`. Rust applies such defaults only in a type, so write
/// `let point: SpherePoint = SpherePoint::snap(…)` or `<SpherePoint>::snap(…)`.
///
/// With the `serde` feature a point is its text, in binary formats too. For a compact form see
/// [`to_le_bytes`](Self::to_le_bytes).
///
/// ```
/// use ratsphere::SpherePoint;
///
/// let point = SpherePoint::new([6_i64, -8, 0], 10)?;
/// assert_eq!(point, "3/5 -4/5 0".parse()?);
/// assert_eq!(point.to_f64(), [0.6, -0.8, 0.0]);
/// assert_eq!(size_of_val(&point), 32);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)]
pub struct SpherePoint<const D: usize = 3, W = i64> {
    pub(crate) numerators: [W; D],
    pub(crate) denominator: W,
}

shared_point_api!([const D: usize, W: Word] SpherePoint<D, W>);

impl<const D: usize, W: Word> SpherePoint<D, W> {
    /// The point `numerators / denominator`.
    ///
    /// # Errors
    /// If the denominator is not positive, or the point is not exactly on the sphere.
    ///
    /// ```
    /// use ratsphere::{Error, SpherePoint};
    ///
    /// let point = SpherePoint::new([6_i64, -8, 0], 10)?;
    /// assert_eq!((point.numerators(), point.denominator()), (&[6, -8, 0], &10));
    /// assert_eq!((*point.reduced().denominator(), point.denominator_bits()), (5, 3));
    /// assert_eq!(point.antipode().to_string(), "-3/5 4/5 0");
    /// assert_eq!(SpherePoint::new([1_i64, 1, 0], 1), Err(Error::NotOnSphere));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn new(numerators: [W; D], denominator: W) -> Result<Self, Error> {
        let point = Self::trusted(numerators, denominator);
        point.view().validate()?;
        Ok(point)
    }

    /// For integers that are on the sphere by construction, or are about to be checked.
    #[inline(always)]
    pub(crate) const fn trusted(numerators: [W; D], denominator: W) -> Self {
        const { assert!(2 <= D && D <= MAX_DIMENSION, "the dimension must be from 2 to 32768") };
        Self { numerators, denominator }
    }

    /// Lets `fill` write the numerators and return the denominator of a point of the sphere.
    #[inline(always)]
    pub(crate) fn build(fill: impl FnOnce(&mut [W]) -> Result<W, Error>) -> Result<Self, Error> {
        let mut numerators = core::array::from_fn(|_| W::small(0));
        let denominator = fill(&mut numerators)?;
        Ok(Self::trusted(numerators, denominator))
    }

    /// The numerators over [`denominator`](Self::denominator).
    #[inline]
    pub fn numerators(&self) -> &[W; D] {
        &self.numerators
    }

    /// The same point in another word type, reduced if that is needed to fit.
    ///
    /// # Errors
    /// [`Error::WordTooSmall`] if even the lowest terms do not fit.
    ///
    /// ```
    /// # use ratsphere::SpherePoint;
    /// let point = SpherePoint::new([3_i64 << 40, 4 << 40], 5 << 40)?;
    /// assert_eq!(point.convert::<i32>()?.numerators(), &[3, 4]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn convert<V: Word>(&self) -> Result<SpherePoint<D, V>, Error> {
        SpherePoint::build(|numerators| self.view().convert(numerators))
    }

    /// The same integers in a word that is known to hold them.
    #[cfg(any(feature = "io", feature = "wasm"))]
    pub(crate) fn widened<V: Word>(&self) -> SpherePoint<D, V> {
        SpherePoint::trusted(self.numerators.each_ref().map(W::widened), self.denominator.widened())
    }

    /// The coordinates, each correctly rounded.
    pub fn to_f64(&self) -> [f64; D] {
        core::array::from_fn(|index| self.view().coordinate(index))
    }

    /// The exact coordinates.
    ///
    /// ```
    /// # use ratsphere::SpherePoint;
    /// let [x, y] = SpherePoint::new([6_i64, 8], 10)?.to_rationals();
    /// assert_eq!((x + y).to_string(), "7/5");
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    pub fn to_rationals(&self) -> [num_rational::BigRational; D] {
        core::array::from_fn(|index| self.view().rational(index))
    }
}

impl<const D: usize> SpherePoint<D, i64> {
    /// As [`new`](Self::new), in a form that a constant can call and unwrap. So a point that is off
    /// the sphere does not compile. A [key](crate::Key::new_const) is a shorter way to write a snap.
    ///
    /// ```
    /// # use ratsphere::SpherePoint;
    /// const POINT: SpherePoint = SpherePoint::new_const([2, -3, 6], 7).unwrap();
    /// ```
    /// ```compile_fail
    /// # use ratsphere::SpherePoint;
    /// const POINT: SpherePoint = SpherePoint::new_const([2, -3, 6], 8).unwrap();
    /// ```
    pub const fn new_const(numerators: [i64; D], denominator: i64) -> Option<Self> {
        let (mut squares, mut index) = (0_i128, 0);
        while index < D {
            squares = squares.saturating_add((numerators[index] as i128).pow(2));
            index += 1;
        }
        match denominator > 0 && squares == (denominator as i128).pow(2) {
            true => Some(Self::trusted(numerators, denominator)),
            false => None,
        }
    }
}

impl<W: Word> SpherePoint<3, W> {
    /// Latitude and longitude in degrees, good to about 10⁻¹³. A pole has longitude 0.
    ///
    /// For a point that stands for one of an ellipsoid, use `Ellipsoid::to_geodetic`.
    ///
    /// ```
    /// # use ratsphere::SpherePoint;
    /// let place = SpherePoint::new([0_i64, -1, 0], 1)?.to_lat_lon();
    /// assert_eq!((place.lat, place.lon), (0.0, -90.0));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn to_lat_lon(&self) -> LatLon {
        LatLon::of_vector(self.to_f64())
    }
}

/// The point (1, 0, …, 0), to fill buffers with.
impl<const D: usize, W: Word> Default for SpherePoint<D, W> {
    fn default() -> Self {
        Self::trusted(core::array::from_fn(|index| W::small((index == 0).into())), W::small(1))
    }
}

/// Reads `D` integers or fractions, `3/5 -4/5 0`, which must be exactly on the sphere.
impl<const D: usize, W: Word> FromStr for SpherePoint<D, W> {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self, Error> {
        let point = Self::build(|numerators| text::parse(source, numerators))?;
        Self::new(point.numerators, point.denominator)
    }
}
