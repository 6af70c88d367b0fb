//! The number types of input.

use crate::Error;
use crate::word::{ExactValue, Magnitude};
use core::cmp::Ordering;

/// A number that stands for its exact value.
///
/// These are `f32` and `f64` (as the binary fractions they are), every primitive integer, the
/// numbers of the `fixed` crate, `crypto_bigint::Int`, [`E7`] and [`Number`](super::Number), and
/// with `alloc` also `BigInt` and `BigRational`. The trait is sealed.
///
/// ```
/// use ratsphere::{Error, LatLon, Precision, Scalar, SpherePoint, fixed::types::I9F23};
///
/// fn on_equator<T: Scalar + Default>(lon: T) -> Result<SpherePoint, Error> {
///     SpherePoint::snap(LatLon::new(T::default(), lon), Precision::DEFAULT)
/// }
/// assert_eq!(on_equator(9.5_f32)?, on_equator(I9F23::lit("9.5"))?);
/// # Ok::<(), Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number that can be snapped",
    note = "use a float, an integer or a fraction, and parse text into a `Number`"
)]
#[expect(private_bounds, reason = "the seal")]
pub trait Scalar: Clone + ExactValue {}

impl<T: ExactValue> Scalar for T {}

/// A count of 10⁻⁷, the unit in which OpenStreetMap and GPS receivers give degrees.
///
/// ```
/// use ratsphere::{E7, LatLon};
///
/// assert_eq!(LatLon::from_e7(487_758_000, 91_829_000).lat, E7(487_758_000)); // 48.7758°
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
