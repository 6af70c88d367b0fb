//! Latitude and longitude as a direction.
//!
//! Intervals cannot settle an exact tie, so all ties must be known beforehand.
//!
//! *Rounding has none.* Four times each coordinate is an algebraic integer whose conjugates are at
//! most 4 in size. A tie, 2^(e+1)·x_i = odd·(1 + |x_k|), would make 4(1 + |x_k|) / 2^(e+1) an
//! algebraic integer with every conjugate below 1, hence zero.
//!
//! *The axis ties by symmetry only.* |x| = |y| means a longitude of 45° modulo 90°. |z| = |x| means
//! tan lat = cos lon, so every conjugate of tan lat is at most 1 in size. Among rational angles
//! that leaves 0°, 30° and 45°, and 2·tan 30° is no algebraic integer as twice a cosine is.

use super::{E7, FitsDimension, Scalar, Source, floats_pay};
use crate::interval::{Scale, Signed, sin_cos_degrees};
use crate::snap::chart::Chart;
use crate::snap::filter::{self, Guess};
use crate::snap::rounding::{larger_of, round_unit_vector};
use crate::snap::tiers::{self, Enclosed, Tier};
use crate::word::{Degrees, Integer};
use crate::{Error, LatLon};

impl<T: Scalar> LatLon<T> {
    /// Latitude first.
    #[inline]
    pub const fn new(lat: T, lon: T) -> Self {
        Self { lat, lon }
    }
}

impl LatLon<E7> {
    /// From integer 10⁻⁷ degrees.
    #[inline]
    pub const fn from_e7(lat: i32, lon: i32) -> Self {
        Self::new(E7(lat), E7(lon))
    }
}

impl<T> FitsDimension<3> for LatLon<T> {}

impl<T: Scalar> Source for LatLon<T> {
    const HAS_LANES: bool = floats_pay::<T>();

    #[inline(always)]
    fn coordinate_count(&self) -> usize {
        3
    }

    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error> {
        tiers::until_decided(&SplitLatLon::new(self)?, e, first, grid)
    }

    #[inline(always)]
    fn lanes(&self) -> [f64; 3] {
        [self.lat.approximate(), self.lon.approximate(), 0.0]
    }

    #[inline(always)]
    fn guess([lat, lon, _]: [f64; 3], e: u32) -> Guess {
        filter::degrees(lat, lon, e)
    }
}

/// Valid angles, reduced exactly.
pub(crate) struct SplitLatLon {
    lat: Degrees,
    lon: Degrees,
    south: bool,
    west: bool,
}

impl SplitLatLon {
    pub(crate) fn new<T: Scalar>(place: &LatLon<T>) -> Result<Self, Error> {
        let lat = place.lat.exact_magnitude()?.split_degrees();
        let lon = place.lon.exact_magnitude()?.split_degrees();
        if lat.wrapped || lat.whole > 90 || (lat.whole == 90 && !lat.fraction.is_zero()) {
            return Err(Error::LatitudeOutOfRange);
        }
        Ok(Self { lat, lon, south: place.lat.has_minus_sign(), west: place.lon.has_minus_sign() })
    }

    /// Which of x and y is first to be largest.
    pub(crate) fn horizontal_axis(&self) -> usize {
        let whole = self.lon.whole % 180;
        usize::from((45..135).contains(&whole) && !(whole == 45 && self.lon.fraction.is_zero()))
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    pub(crate) fn enclose<S: Scale>(&self, scale: &S) -> [Signed<S::Value>; 3] {
        let lat = sin_cos_degrees(scale, &self.lat, self.south);
        let lon = sin_cos_degrees(scale, &self.lon, self.west);
        [lat.cos.mul(scale, &lon.cos), lat.cos.mul(scale, &lon.sin), lat.sin]
    }
}

impl Enclosed for SplitLatLon {
    fn attempt<S: Scale, W: Integer>(&self, scale: &S, e: u32, grid: &mut [W]) -> Option<Chart> {
        let vector = self.enclose(scale);
        let horizontal = self.horizontal_axis();
        let on_axis_meridian = self.lon.whole.is_multiple_of(90) && self.lon.fraction.is_zero();
        let axis = match self.lat.whole {
            45 if on_axis_meridian && self.lat.fraction.is_zero() => horizontal,
            45.. => 2,
            _ if on_axis_meridian => horizontal,
            _ => larger_of(&vector, horizontal, 2)?,
        };
        round_unit_vector(scale, &vector, axis, e, grid)
    }
}
