//! The integer types that points are made of, behind one arithmetic interface.

#[cfg(feature = "alloc")]
mod big;
mod exact;
mod float;
mod magnitude;
mod primitive;
mod stack;
mod text;

pub(crate) use exact::ExactValue;
pub use exact::Scalar;
#[cfg(feature = "alloc")]
pub(crate) use float::wide_to_f64;
pub(crate) use float::{power_of_two, ratio_to_f64, sqrt};
pub(crate) use magnitude::{Degrees, Magnitude};
pub(crate) use text::{Decimal, parse_digits};

use core::{cmp::Ordering, fmt, hash::Hash};
use crypto_bigint::{NonZero, U64, U128};

/// The JavaScript package trades the fixed widths beyond one word for a smaller download.
pub(crate) const PREFERS_BIGINT: bool = cfg!(all(feature = "_wasm-snap", target_family = "wasm"));

/// An integer type that a [`SpherePoint`](crate::SpherePoint) can store its coordinates in.
///
/// | type | highest precision | needs |
/// |---|---|---|
/// | `i32` | 15 | |
/// | `i64` | 31 | |
/// | `i128` | 63 | |
/// | `crypto_bigint::Int` of 64 to 512 bits in steps of 64, or of 640, 768, 1024, 2048, 4096 or 8192 bits | bits / 2 − 1 | |
/// | `num_bigint::BigInt` | 4096 | `alloc` |
///
/// The trait is sealed, and serves to be generic over points:
///
/// ```
/// use ratsphere::{SpherePoint, Word};
///
/// fn is_northern<W: Word>(point: &SpherePoint<3, W>) -> bool {
///     point.to_f64()[2] > 0.0
/// }
/// assert!(is_northern(&SpherePoint::new([0_i32, 3, 4], 5)?));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a point cannot store its coordinates in `{Self}`",
    note = "use `i32`, `i64`, `i128`, `crypto_bigint::Int` or `num_bigint::BigInt`"
)]
#[expect(private_bounds, reason = "the seal")]
pub trait Word: Clone + Ord + Hash + fmt::Debug + Send + Sync + 'static + Integer + Widen {}

#[diagnostic::do_not_recommend]
impl<W: Hash + Integer + Widen> Word for W {}

/// Names the type in which predicates on a word are evaluated.
pub(crate) trait Widen {
    /// Holds a sum of up to 24 products of five words.
    type Wide: Integer;
}

/// Signed integer arithmetic. Callers prove that results fit; debug builds check it.
pub(crate) trait Integer: ExactValue + Ord + fmt::Debug + Send + Sync + 'static {
    /// The most bits a magnitude can have.
    const CAPACITY: u32;

    /// A value that is known to fit.
    fn small(value: i64) -> Self;
    /// From little-endian 64-bit limbs of the magnitude, if they fit.
    fn from_limbs(negative: bool, limbs: impl Iterator<Item = u64>) -> Option<Self>;
    /// Little-endian 64-bit limbs of the magnitude, perhaps with leading zeros.
    fn limbs(&self) -> impl Iterator<Item = u64>;

    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn shifted_left(&self, bits: u32) -> Self;
    /// Rounds towards minus infinity. Any shift is allowed.
    fn shifted_right(&self, bits: u32) -> Self;
    /// Quotient and remainder of a non-negative value by a positive one.
    fn divided(&self, divisor: &Self) -> (Self, Self);
    /// The floor of the root of a non-negative value.
    fn square_root(&self) -> Self;
    /// The greatest common divisor of the magnitudes.
    fn common_divisor(&self, other: &Self) -> Self;
    fn versus_zero(&self) -> Ordering;
    /// The number of bits of the magnitude.
    fn bit_length(&self) -> u32;

    fn write_decimal(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write_decimal(self, out)
    }

    #[inline]
    fn converted<T: Integer>(&self) -> Option<T> {
        T::from_limbs(self.below_zero(), self.limbs())
    }

    /// Converts to a type that is known to hold the value.
    #[inline]
    fn widened<T: Integer>(&self) -> T {
        self.converted().expect("the caller chose a type that holds the value")
    }

    /// A value that is known to fit.
    #[inline]
    fn from_i128(value: i128) -> Self {
        value.widened()
    }

    #[inline]
    fn below_zero(&self) -> bool {
        self.versus_zero().is_lt()
    }

    #[inline]
    fn equals_zero(&self) -> bool {
        self.versus_zero().is_eq()
    }

    #[inline]
    fn has_low_bit(&self) -> bool {
        self.limbs().next().is_some_and(|limb| limb & 1 == 1)
    }

    #[inline]
    fn negated_if(self, condition: bool) -> Self {
        if condition { self.negated() } else { self }
    }

    #[inline]
    fn unsigned(&self) -> Self {
        self.clone().negated_if(self.below_zero())
    }

    #[inline]
    fn squared(&self) -> Self {
        self.times(self)
    }

    /// What makes this positive value its least common multiple with another.
    #[inline]
    fn missing_factor(&self, other: &Self) -> Self {
        other.over(&other.common_divisor(self))
    }

    /// The quotient by a positive divisor, rounded towards zero.
    #[inline]
    fn over(&self, divisor: &Self) -> Self {
        self.unsigned().divided(divisor).0.negated_if(self.below_zero())
    }

    /// The quotient by a positive divisor, rounded towards minus infinity.
    #[inline]
    fn floor_over(&self, divisor: &Self) -> Self {
        let (quotient, remainder) = self.unsigned().divided(divisor);
        match (self.below_zero(), remainder.equals_zero()) {
            (false, _) => quotient,
            (true, true) => quotient.negated(),
            (true, false) => quotient.negated().minus(&Self::small(1)),
        }
    }

    /// The quotient by a positive divisor, rounded to nearest.
    #[inline]
    fn nearest_over(&self, divisor: &Self) -> Self {
        self.unsigned()
            .plus(&divisor.shifted_right(1))
            .divided(divisor)
            .0
            .negated_if(self.below_zero())
    }

    #[inline]
    fn two_to(exponent: u32) -> Self {
        Self::small(1).shifted_left(exponent)
    }
}

/// The two limbs of a `u128`, low first.
#[inline]
pub(crate) fn split_u128(value: u128) -> [u64; 2] {
    [value as u64, (value >> 64) as u64]
}

/// `dividend / divisor`. For a microcontroller the compiler would make that a loop over single bits,
/// which takes several thousand instructions.
#[inline]
pub(crate) fn wide_quotient(dividend: u128, divisor: u64) -> u128 {
    if !cfg!(target_os = "none") {
        return dividend / u128::from(divisor);
    }
    quotient_by_limbs(dividend, divisor)
}

#[inline(never)]
fn quotient_by_limbs(dividend: u128, divisor: u64) -> u128 {
    if let Ok(narrow) = u64::try_from(dividend) {
        return (narrow / divisor).into();
    }
    let divisor = NonZero::<U64>::new_unwrap(divisor.into());
    U128::from(dividend).div_rem_vartime(&divisor).0.into()
}

/// The sum of the products of corresponding entries.
#[inline]
pub(crate) fn dot<Z: Integer>(a: &[Z], b: &[Z]) -> Z {
    a.iter().zip(b).fold(Z::small(0), |sum, (x, y)| sum.plus(&x.times(y)))
}

#[cfg(all(test, feature = "alloc"))]
mod tests;
