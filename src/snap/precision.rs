//! How close a snap must be.

use crate::word::{Integer, Scalar};
use crate::{Error, point::check_dimension};

/// A precision e from 4 to 4096 bits. A snap in d dimensions lands within ε = √(d − 1) · 2^-e of
/// its input's direction, in Euclidean distance.
///
/// ```
/// use ratsphere::Precision;
///
/// // One centimetre on Earth.
/// assert_eq!(Precision::for_epsilon(0.01 / 6_371_000.0, 3)?.bits(), 30);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Precision(u32);

impl Precision {
    /// 4 bits.
    pub const MIN: Self = Self(4);
    /// 31 bits: within 4.2 mm on Earth, and the most that `i64` words hold.
    pub const DEFAULT: Self = Self(31);
    /// 4096 bits.
    pub const MAX: Self = Self(4096);

    /// The precision of `bits` bits.
    ///
    /// # Errors
    /// If `bits` is not from 4 to 4096.
    ///
    /// ```
    /// use ratsphere::Precision;
    ///
    /// assert_eq!(Precision::new(4), Ok(Precision::MIN));
    /// assert!(Precision::new(Precision::MAX.bits() + 1).is_err());
    /// ```
    pub const fn new(bits: u32) -> Result<Self, Error> {
        if Self::MIN.0 <= bits && bits <= Self::MAX.0 {
            Ok(Self(bits))
        } else {
            Err(Error::PrecisionOutOfRange)
        }
    }

    /// The least precision that keeps within `epsilon` in the given dimension.
    ///
    /// # Errors
    /// If `epsilon` is not positive and finite, or needs more than 4096 bits, or the dimension is
    /// out of range.
    pub fn for_epsilon(epsilon: impl Scalar, dimension: usize) -> Result<Self, Error> {
        #[cfg(feature = "alloc")]
        type Z = num_bigint::BigInt;
        #[cfg(not(feature = "alloc"))]
        type Z = crypto_bigint::I512;

        check_dimension(dimension)?;
        let (numerator, denominator, exponent) =
            epsilon.exact_magnitude()?.parts::<Z>().ok_or(Error::NeedsAllocator)?;
        if numerator.equals_zero() || epsilon.has_minus_sign() {
            return Err(Error::PrecisionOutOfRange);
        }
        // The least k = 2·(e + exponent) with n²·2^k ≥ (d − 1)·denominator².
        let (have, need) =
            (numerator.squared(), denominator.squared().times(&Z::small(dimension as i64 - 1)));
        let gap = i64::from(need.bit_length()) - i64::from(have.bit_length());
        let short = have.shifted_left(gap.max(0) as u32) < need.shifted_left((-gap).max(0) as u32);
        let bits = (gap + i64::from(short) + 1).div_euclid(2) - i64::from(exponent);
        Self::new(bits.clamp(Self::MIN.0.into(), u32::MAX.into()) as u32)
    }

    /// The number e.
    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// The promised distance √(d − 1) · 2^-e, rounded; zero where that underflows.
    ///
    /// ```
    /// let metres = ratsphere::Precision::DEFAULT.epsilon(3) * 6_371_000.0;
    /// assert_eq!(format!("{metres:.4}"), "0.0042");
    /// ```
    pub fn epsilon(self, dimension: usize) -> f64 {
        libm::scalbn(libm::sqrt(dimension.saturating_sub(1) as f64), -(self.0 as i32))
    }

    /// Checks that `W` holds every fixed-point snap at this precision.
    #[inline(always)]
    pub(crate) fn check_fits<W: Integer>(self) -> Result<(), Error> {
        if 2 * self.0 < W::CAPACITY { Ok(()) } else { Err(Error::WordTooSmall) }
    }
}

impl Default for Precision {
    fn default() -> Self {
        Self::DEFAULT
    }
}
