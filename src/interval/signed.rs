//! The public interval type.

use super::{BigScale, Scale, Signed, sin_cos_radians};
use crate::Error;
use crate::word::{Integer, Magnitude, Scalar};
use core::ops::{Add, Mul, Neg, Sub};
use num_bigint::BigInt;
use num_rational::BigRational;

/// A closed interval with ends that are multiples of 2^-`bits`.
///
/// Every operation rounds outwards, so its result holds the true result for all values in its
/// operands. A result has as many fraction bits as its finer operand. This is the currency of
/// [`RealVector`](crate::RealVector).
///
/// ```
/// use ratsphere::Interval;
///
/// let root = Interval::from_integer(2, 100).sqrt().unwrap();
/// let angle = Interval::pi(100) * Interval::from_ratio(1, 4, 100).unwrap();
/// assert!((angle.sin() + angle.cos() - &root).contains_zero());
///
/// let inverse = Interval::from_scaled(1, 1, 0).checked_div(&root).unwrap();
/// assert!(inverse.lower() < inverse.upper() && (inverse - angle.sin()).contains_zero());
/// ```
#[derive(Clone, Debug)]
pub struct Interval {
    pub(crate) low: BigInt,
    pub(crate) high: BigInt,
    pub(crate) bits: u32,
}

fn ceil_over(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    -(-numerator).floor_over(denominator)
}

impl Interval {
    /// The interval between `a · 2^-bits` and `b · 2^-bits`, in either order.
    pub fn from_scaled(a: impl Into<BigInt>, b: impl Into<BigInt>, bits: u32) -> Self {
        let (a, b) = (a.into(), b.into());
        let (low, high) = if a <= b { (a, b) } else { (b, a) };
        Self { low, high, bits }
    }

    /// Exactly an integer; results derived from it keep `bits` fraction bits.
    pub fn from_integer(value: impl Into<BigInt>, bits: u32) -> Self {
        let scaled = value.into() << bits;
        Self { low: scaled.clone(), high: scaled, bits }
    }

    /// The tightest enclosure of a fraction, or `None` if the denominator is zero.
    pub fn from_ratio(
        numerator: impl Into<BigInt>,
        denominator: impl Into<BigInt>,
        bits: u32,
    ) -> Option<Self> {
        Self::from_integer(numerator, bits).checked_div(&Self::from_integer(denominator, 0))
    }

    /// The tightest enclosure of a number's exact value.
    ///
    /// # Errors
    /// If it is not finite.
    ///
    /// ```
    /// let tenth = ratsphere::Interval::from_scalar(0.1, 4)?;
    /// assert_eq!(format!("{} {}", tenth.lower(), tenth.upper()), "1/16 1/8");
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn from_scalar(value: impl Scalar, bits: u32) -> Result<Self, Error> {
        Ok(Self::from_rational(&value.exact_ratio()?, bits))
    }

    /// Encloses π.
    pub fn pi(bits: u32) -> Self {
        let low = BigScale::new(bits).pi();
        Self { high: &low + 2_u32, low, bits }
    }

    /// The lower end.
    pub fn lower(&self) -> BigRational {
        BigRational::new(self.low.clone(), BigInt::two_to(self.bits))
    }

    /// The upper end.
    pub fn upper(&self) -> BigRational {
        BigRational::new(self.high.clone(), BigInt::two_to(self.bits))
    }

    /// Whether zero lies in the interval.
    pub fn contains_zero(&self) -> bool {
        self.low.versus_zero().is_le() && self.high.versus_zero().is_ge()
    }

    /// The quotient, or `None` if the divisor contains zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.contains_zero() {
            return None;
        }
        if divisor.low.below_zero() {
            return (-self).checked_div(&-divisor);
        }
        let bits = self.bits.max(divisor.bits);
        let Self { low, high, .. } = self.with_bits(bits + divisor.bits);
        let low = low.floor_over(if low.below_zero() { &divisor.low } else { &divisor.high });
        let high = ceil_over(&high, if high.below_zero() { &divisor.high } else { &divisor.low });
        Some(Self { low, high, bits })
    }

    /// The roots of the non-negative part, or `None` if there is none.
    pub fn sqrt(&self) -> Option<Self> {
        let Self { low, high, .. } = self.with_bits(2 * self.bits);
        if high.below_zero() {
            return None;
        }
        let root = high.sqrt();
        let high = &root + u32::from(root.squared() != high);
        Some(Self { low: low.max(BigInt::ZERO).sqrt(), high, bits: self.bits })
    }

    /// Encloses the sine of radians.
    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    /// Encloses the cosine of radians.
    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    fn sin_cos(&self) -> (Self, Self) {
        let scale = BigScale::new(self.bits.max(self.low.bit_length()) + 64);
        let angle =
            Magnitude::Big { numerator: self.low.clone(), denominator: BigInt::two_to(self.bits) };
        let at_low = sin_cos_radians(&scale, &angle, self.low.below_zero())
            .expect("the scale has 64 bits more than the angle");
        let (width, one) = (&self.high - &self.low, BigInt::two_to(self.bits));
        let widen = |value: Signed<BigInt>| {
            let near = Self::from_signed(value, &scale).with_bits(self.bits);
            Self::from_scaled(
                (near.low - &width).max(-&one),
                (near.high + &width).min(one.clone()),
                self.bits,
            )
        };
        (widen(at_low.sin), widen(at_low.cos))
    }

    pub(crate) fn from_signed(Signed { negative, size }: Signed<BigInt>, scale: &BigScale) -> Self {
        let low = if size.low.equals_zero() { -&size.high } else { size.low };
        Self::from_scaled(
            low.negated_if(negative),
            size.high.negated_if(negative),
            scale.fraction_bits(),
        )
    }

    pub(crate) fn from_rational(value: &BigRational, bits: u32) -> Self {
        let (numerator, denominator) = (value.numer() << bits, value.denom());
        Self {
            low: numerator.floor_over(denominator),
            high: ceil_over(&numerator, denominator),
            bits,
        }
    }

    /// The tightest enclosure with another number of fraction bits.
    pub(crate) fn with_bits(&self, bits: u32) -> Self {
        let change = bits.abs_diff(self.bits);
        if bits >= self.bits {
            Self { low: &self.low << change, high: &self.high << change, bits }
        } else {
            Self { low: &self.low >> change, high: -(-&self.high >> change), bits }
        }
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { low: -&self.high, high: -&self.low, bits: self.bits }
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        let bits = self.bits.max(other.bits);
        let (a, b) = (self.with_bits(bits), other.with_bits(bits));
        Interval { low: a.low + b.low, high: a.high + b.high, bits }
    }
}

impl Sub for &Interval {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        let mut corners = [
            &self.low * &other.low,
            &self.low * &other.high,
            &self.high * &other.low,
            &self.high * &other.high,
        ];
        corners.sort_unstable();
        let [low, _, _, high] = corners;
        Interval { low, high, bits: self.bits + other.bits }.with_bits(self.bits.max(other.bits))
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

/// The forms of an operator that take an operand by value.
macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        by_value!($operator $method: Interval, Interval);
        by_value!($operator $method: Interval, &Interval);
        by_value!($operator $method: &Interval, Interval);
    )*};
    ($operator:ident $method:ident: $left:ty, $right:ty) => {
        impl $operator<$right> for $left {
            type Output = Interval;

            fn $method(self, other: $right) -> Interval {
                <&Interval as $operator>::$method(&self, &other)
            }
        }
    };
}

by_value!(Add add, Sub sub, Mul mul);
