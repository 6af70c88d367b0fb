//! `i32`, `i64` and `i128` as words.

use super::{Integer, Widen, split_u128};
use core::{cmp::Ordering, fmt};
use crypto_bigint::{Int, nlimbs};

/// On the odd parts: Euclid's steps until they are one machine word of like size, then the binary
/// method.
fn common_divisor(first: u128, second: u128) -> u128 {
    if first == 0 || second == 0 {
        return first | second;
    }
    let (odd, shared_twos) =
        (|value: u128| value >> value.trailing_zeros(), (first | second).trailing_zeros());
    // That holds of a snap's denominator and its largest numerator.
    if first.wrapping_add(second).is_power_of_two() {
        return 1 << shared_twos;
    }
    let (mut large, mut small) = (odd(first).max(odd(second)), odd(first).min(odd(second)));
    while large >> 64 != 0 || large >> 8 > small {
        let rest = u64::try_from(large)
            .map_or_else(|_| large % small, |large| (large % small as u64).into());
        if rest == 0 {
            return small << shared_twos;
        }
        (large, small) = (small, odd(rest));
    }
    let (mut a, mut b) = (large as u64, small as u64);
    while a != b {
        (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
    }
    u128::from(a) << shared_twos
}

macro_rules! primitive_word {
    ($signed:ty, $wide_bits:literal) => {
        impl Widen for $signed {
            type Wide = Int<{ nlimbs($wide_bits) }>;
        }

        impl Integer for $signed {
            const CAPACITY: u32 = <$signed>::BITS - 1;

            #[inline(always)]
            fn small(value: i64) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }

            #[inline]
            fn from_limbs(negative: bool, mut limbs: impl Iterator<Item = u64>) -> Option<Self> {
                let low = u128::from(limbs.next().unwrap_or(0));
                let high = u128::from(limbs.next().unwrap_or(0));
                let magnitude = Self::try_from(high << 64 | low).ok()?;
                limbs.all(|limb| limb == 0).then_some(magnitude.negated_if(negative))
            }

            #[inline]
            fn limbs(&self) -> impl Iterator<Item = u64> {
                let count = Self::BITS.div_ceil(64) as usize;
                split_u128(self.unsigned_abs() as u128).into_iter().take(count)
            }

            #[inline(always)]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline(always)]
            fn times(&self, other: &Self) -> Self {
                self * other
            }

            #[inline(always)]
            fn negated(&self) -> Self {
                -self
            }

            #[inline(always)]
            fn shifted_left(&self, bits: u32) -> Self {
                debug_assert!(self.bit_length() + bits <= Self::CAPACITY);
                self << bits
            }

            #[inline(always)]
            fn shifted_right(&self, bits: u32) -> Self {
                self >> bits.min(Self::CAPACITY)
            }

            #[inline]
            fn divided(&self, divisor: &Self) -> (Self, Self) {
                let quotient = match (u64::try_from(*self), u64::try_from(*divisor)) {
                    (Ok(a), Ok(b)) => (a / b) as Self,
                    _ => (self.unsigned_abs() / divisor.unsigned_abs()) as Self,
                };
                (quotient, self - quotient * divisor)
            }

            #[inline]
            fn square_root(&self) -> Self {
                self.isqrt()
            }

            #[inline]
            fn common_divisor(&self, other: &Self) -> Self {
                common_divisor(self.unsigned_abs() as u128, other.unsigned_abs() as u128) as Self
            }

            #[inline(always)]
            fn versus_zero(&self) -> Ordering {
                self.cmp(&0)
            }

            #[inline(always)]
            fn bit_length(&self) -> u32 {
                Self::BITS - self.unsigned_abs().leading_zeros()
            }

            fn write_decimal(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(out, "{self}")
            }

            #[inline(always)]
            fn converted<T: Integer>(&self) -> Option<T> {
                if Self::CAPACITY <= T::CAPACITY.min(63) && *self != Self::MIN {
                    return Some(T::small(*self as i64));
                }
                T::from_limbs(*self < 0, self.limbs())
            }
        }
    };
}

primitive_word!(i32, 192);
primitive_word!(i64, 320);
primitive_word!(i128, 640);
