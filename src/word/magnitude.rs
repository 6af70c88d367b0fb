//! The exact magnitude of an input number, whatever its type.

use super::{Integer, split_u128, wide_quotient};
#[cfg(feature = "alloc")]
use num_bigint::BigInt;

/// A non-negative rational number.
#[derive(Clone, Debug)]
pub(crate) enum Magnitude {
    /// `mantissa · 2^exponent`.
    Dyadic { mantissa: u128, exponent: i32 },
    /// A ratio with a positive denominator.
    Ratio { numerator: u128, denominator: u64 },
    /// The magnitude of a ratio with a non-zero denominator.
    #[cfg(feature = "alloc")]
    Big { numerator: BigInt, denominator: BigInt },
}

/// Bits `lowest..lowest + 64` of a value.
#[inline]
fn window(value: u128, lowest: i32) -> u64 {
    match lowest {
        0..128 => (value >> lowest) as u64,
        -63..0 => (value as u64) << -lowest,
        _ => 0,
    }
}

impl Magnitude {
    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Dyadic { mantissa: top, .. } | Self::Ratio { numerator: top, .. } => *top == 0,
            #[cfg(feature = "alloc")]
            Self::Big { numerator, .. } => numerator.equals_zero(),
        }
    }

    /// A `b` with 2^(b−2) < value < 2^b, for a value that is not zero.
    #[inline]
    pub(crate) fn log2_bound(&self) -> i32 {
        match self {
            Self::Dyadic { mantissa, exponent } => 128 - mantissa.leading_zeros() as i32 + exponent,
            Self::Ratio { numerator, denominator } => {
                65 + denominator.leading_zeros() as i32 - numerator.leading_zeros() as i32
            }
            #[cfg(feature = "alloc")]
            Self::Big { numerator, denominator } => {
                (numerator.bits() as i64 - denominator.bits() as i64 + 1) as i32
            }
        }
    }

    /// The limbs of ⌊value · 2^shift⌋, which must fit.
    #[inline]
    pub(crate) fn scaled_limbs<const N: usize>(&self, shift: i32) -> [u64; N] {
        let mut limbs = [0; N];
        match *self {
            Self::Dyadic { mantissa, exponent } => {
                for (index, limb) in limbs.iter_mut().enumerate() {
                    *limb = window(mantissa, 64 * index as i32 - shift - exponent);
                }
            }
            Self::Ratio { numerator, denominator } => {
                let mut rest = window(numerator, 64 * N as i32 - shift);
                for (index, limb) in limbs.iter_mut().enumerate().rev() {
                    let next = window(numerator, 64 * index as i32 - shift);
                    *limb = wide_quotient(u128::from(rest) << 64 | u128::from(next), denominator)
                        as u64;
                    rest = next.wrapping_sub(limb.wrapping_mul(denominator));
                }
            }
            #[cfg(feature = "alloc")]
            Self::Big { .. } => {
                limbs
                    .iter_mut()
                    .zip(self.scaled(shift).limbs())
                    .for_each(|(slot, limb)| *slot = limb);
            }
        }
        limbs
    }

    /// ⌊value · 2^shift⌋.
    #[cfg(feature = "alloc")]
    pub(crate) fn scaled(&self, shift: i32) -> BigInt {
        let (numerator, denominator, exponent) =
            self.parts::<BigInt>().expect("a BigInt holds any value");
        let shift = shift + exponent;
        let shifted = if shift >= 0 { numerator << shift } else { numerator >> -shift };
        shifted / denominator
    }

    /// (n, d, e) with value = n / d · 2^e, if `Z` holds them.
    pub(crate) fn parts<Z: Integer>(&self) -> Option<(Z, Z, i32)> {
        let from = |value: u128| Z::from_limbs(false, split_u128(value).into_iter());
        Some(match *self {
            Self::Dyadic { mantissa: 0, .. } => (Z::small(0), Z::small(1), 0),
            Self::Dyadic { mantissa, exponent } => {
                let twos = mantissa.trailing_zeros();
                (from(mantissa >> twos)?, Z::small(1), exponent + twos as i32)
            }
            Self::Ratio { numerator, denominator } => {
                (from(numerator)?, from(denominator.into())?, 0)
            }
            #[cfg(feature = "alloc")]
            Self::Big { ref numerator, ref denominator } => {
                let from = |value: &BigInt| Z::from_limbs(false, value.limbs());
                (from(numerator)?, from(denominator)?, 0)
            }
        })
    }

    /// Splits an angle in degrees into whole turns, whole degrees and a fraction of a degree.
    #[inline]
    pub(crate) fn split_degrees(self) -> Degrees {
        let split = |whole: u128, fraction: Self| match u32::try_from(whole) {
            Ok(whole) => Degrees { wrapped: whole >= 360, whole: whole % 360, fraction },
            Err(_) => Degrees { wrapped: true, whole: (whole % 360) as u32, fraction },
        };
        match self {
            Self::Dyadic { mantissa, exponent: exponent @ 0.. } => {
                let double =
                    |value: u128| if value < 360 { 2 * value } else { 360 + 2 * (value % 360) };
                let whole = (0..exponent).fold(mantissa, |value, _| double(value));
                split(whole, Self::Dyadic { mantissa: 0, exponent: 0 })
            }
            Self::Dyadic { mantissa, exponent: exponent @ -127..0 } => {
                let fraction = mantissa & ((1 << -exponent) - 1);
                split(mantissa >> -exponent, Self::Dyadic { mantissa: fraction, exponent })
            }
            Self::Dyadic { .. } => split(0, self),
            Self::Ratio { numerator, denominator } => {
                let whole = wide_quotient(numerator, denominator);
                let numerator = numerator - whole * u128::from(denominator);
                split(whole, Self::Ratio { numerator, denominator })
            }
            #[cfg(feature = "alloc")]
            Self::Big { numerator, denominator } => {
                let (whole, rest) = numerator.unsigned().divided(&denominator.unsigned());
                let (turns, whole) = whole.divided(&BigInt::small(360));
                Degrees {
                    wrapped: !turns.equals_zero(),
                    whole: whole.widened::<i32>() as u32,
                    fraction: Self::Big { numerator: rest, denominator },
                }
            }
        }
    }
}

/// A non-negative angle in degrees, modulo a full turn.
pub(crate) struct Degrees {
    /// Whether the angle was 360° or more.
    pub(crate) wrapped: bool,
    /// Below 360.
    pub(crate) whole: u32,
    /// Below 1.
    pub(crate) fraction: Magnitude,
}
