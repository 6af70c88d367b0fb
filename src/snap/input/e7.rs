//! Degrees as integers.

use crate::Error;
use crate::word::{ExactValue, Magnitude};
use core::cmp::Ordering;

/// A count of 10⁻⁷, the unit in which OpenStreetMap and GPS receivers give degrees.
///
/// ```
/// use ratsphere::{E7, LatLon};
///
/// assert_eq!(LatLon::from_e7(487_758_000, 91_829_000).lat, E7(487_758_000)); // 48.7758°
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[repr(transparent)]
pub struct E7(pub i32);

impl ExactValue for E7 {
    #[inline(always)]
    fn approximate(&self) -> f64 {
        f64::from(self.0) * 1e-7
    }

    #[inline]
    fn has_minus_sign(&self) -> bool {
        self.0 < 0
    }

    #[inline]
    fn exact_magnitude(&self) -> Result<Magnitude, Error> {
        Ok(Magnitude::Ratio { numerator: self.0.unsigned_abs().into(), denominator: 10_000_000 })
    }

    #[inline]
    fn compare_magnitude(&self, other: &Self) -> Ordering {
        self.0.compare_magnitude(&other.0)
    }
}
