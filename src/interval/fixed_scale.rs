//! Scales of 62, 126 and 253 fraction bits, which need no allocator.

use super::{Scale, taylor_degree};
use crate::word::{Integer, Magnitude, split_u128, wide_quotient};
use crypto_bigint::{I256, I512, NonZero, U128};
use fixed::types::{U2F62, U2F126};

/// A constant with 254 fraction bits, rounded down, lowest limb first. Its top limbs are the same
/// constant on the narrower scales.
type Constant = [u64; 4];

const PI: Constant =
    [0x020b_bea6_3b13_9b22, 0x2902_4e08_8a67_cc74, 0xc4c6_628b_80dc_1cd1, 0xc90f_daa2_2168_c234];

/// 16π/45, from the 256-bit π times 16, so that only the division rounds.
const SIXTY_FOUR_DEGREES: Constant = divide(
    PI[3] >> 60,
    [PI[0] << 4, PI[1] << 4 | PI[0] >> 60, PI[2] << 4 | PI[1] >> 60, PI[3] << 4 | PI[2] >> 60],
    45,
);

static INVERSE_FACTORIALS: [Constant; taylor_degree(254) as usize] = {
    let mut table = [[0, 0, 0, 1 << 62]; taylor_degree(254) as usize];
    let mut n = 2;
    while n < table.len() {
        table[n] = divide(0, table[n - 1], n as u64);
        n += 1;
    }
    table
};

/// Divides five limbs, of which the `top` one is below the divisor.
const fn divide(top: u64, mut limbs: Constant, divisor: u64) -> Constant {
    let (mut rest, mut index) = (top as u128, 4);
    while index > 0 {
        index -= 1;
        let current = rest << 64 | limbs[index] as u128;
        limbs[index] = (current / divisor as u128) as u64;
        rest = current % divisor as u128;
    }
    limbs
}

/// Horner's rule on `sum = 1/n! − x²·sum`. The coefficient's and the product's roundings pull in
/// opposite directions, so together they add under 1 ulp; x² adds under 1/2, since the sum it
/// multiplies is at most 1/2. An error E becomes at most 1.5 + 0.64·E, so it stays below 4.2 ulps,
/// and below 5.2 with the series' tail.
#[inline(always)]
fn horner<S: Scale>(
    scale: &S,
    square: &S::Value,
    degree: u32,
    constant: impl Fn(&Constant) -> S::Value,
) -> [S::Value; 2] {
    let mut sums = [scale.ulps(0), scale.ulps(0)];
    for pair in INVERSE_FACTORIALS[..degree as usize].chunks_exact(2).rev() {
        for (sum, coefficient) in sums.iter_mut().zip(pair) {
            *sum = scale.sub(&constant(coefficient), &scale.mul(square, sum));
        }
    }
    sums
}

/// ⌊√(value · 2^128)⌋, by one step of Zimmermann's Karatsuba square root. The `fixed` crate finds a
/// root bit by bit, which takes ten times as long.
fn wide_root(value: u128) -> u128 {
    if value == 0 {
        return 0;
    }
    let pairs = value.leading_zeros() / 2;
    let value = value << (2 * pairs);
    let high = value.isqrt();
    // The remainder is at most twice the root, so this fits.
    let dividend = (value - high * high) << 63;
    let low = (dividend / high).min(u64::MAX.into());
    let rest = dividend - low * high;
    let is_over = rest >> 63 == 0 && rest << 65 < low * low;
    ((high << 64 | low) - u128::from(is_over)) >> pairs
}

/// ⌊top · 2^126 / bottom⌋.
#[inline(never)]
fn quotient_of_fractions(top: u128, bottom: u128) -> u128 {
    let dividend = U128::from(top << 126).concat(&U128::from(top >> 2));
    dividend.div_rem_vartime(&NonZero::<U128>::new_unwrap(bottom.into())).0.split().0.into()
}

macro_rules! word_scale {
    ($name:ident, $value:ty, $bits:ty, $limbs:literal) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name;

        impl $name {
            #[inline(always)]
            fn from_top_limbs(limbs: &[u64]) -> $value {
                let top = limbs[limbs.len() - $limbs..].iter().rev();
                <$value>::from_bits(top.fold(0, |sum, &limb| sum << 64 | u128::from(limb)) as $bits)
            }
        }

        impl Scale for $name {
            type Value = $value;

            #[inline(always)]
            fn fraction_bits(&self) -> u32 {
                <$value>::FRAC_NBITS
            }

            #[inline(always)]
            fn ulps(&self, count: u32) -> $value {
                <$value>::from_bits(count.into())
            }

            #[inline]
            fn floor(&self, value: &Magnitude, shift: i32) -> $value {
                let shift = shift + self.fraction_bits() as i32;
                Self::from_top_limbs(&value.scaled_limbs::<$limbs>(shift))
            }

            #[inline]
            fn count_ulps<Z: Integer>(&self, value: &$value) -> Z {
                let limbs = split_u128(value.to_bits().into()).into_iter().take($limbs);
                Z::from_limbs(false, limbs).expect("the caller chose a type that holds the value")
            }

            #[inline(always)]
            fn add(&self, a: &$value, b: &$value) -> $value {
                a + b
            }

            #[inline(always)]
            fn sub(&self, a: &$value, b: &$value) -> $value {
                a.saturating_sub(*b)
            }

            // A microcontroller has little flash, and a product takes many of its instructions.
            #[cfg_attr(target_os = "none", inline(never))]
            #[cfg_attr(not(target_os = "none"), inline(always))]
            fn mul(&self, a: &$value, b: &$value) -> $value {
                a * b
            }

            #[inline]
            fn div(&self, a: &$value, b: &$value) -> $value {
                let (top, bottom) = (u128::from(a.to_bits()), u128::from(b.to_bits()));
                match $limbs {
                    1 => <$value>::from_bits(wide_quotient(top << 62, bottom as u64) as $bits),
                    // The other tiers' division is linked anyway, and `fixed`'s takes 2 KiB of scarce flash.
                    _ if cfg!(target_os = "none") => {
                        <$value>::from_bits(quotient_of_fractions(top, bottom) as $bits)
                    }
                    _ => a / b,
                }
            }

            #[inline]
            fn sqrt(&self, a: &$value) -> $value {
                let spare = 128 - 64 * $limbs;
                <$value>::from_bits(
                    (wide_root(u128::from(a.to_bits()) << spare) >> (spare + 1)) as $bits,
                )
            }

            #[inline(always)]
            fn shl(&self, a: &$value, bits: u32) -> $value {
                a << bits
            }

            #[inline(always)]
            fn shr(&self, a: &$value, bits: u32) -> $value {
                a >> bits
            }

            #[inline(always)]
            fn pi(&self) -> $value {
                Self::from_top_limbs(&PI)
            }

            #[inline(always)]
            fn sixty_four_degrees(&self) -> $value {
                Self::from_top_limbs(&SIXTY_FOUR_DEGREES)
            }

            #[inline]
            fn taylor(&self, square: &$value) -> [$value; 2] {
                let degree = const { taylor_degree(<$value>::FRAC_NBITS) };
                horner(self, square, degree, |constant| Self::from_top_limbs(constant))
            }
        }
    };
}

word_scale!(WordScale, U2F62, u64, 1);
word_scale!(DoubleWordScale, U2F126, u128, 2);

/// Values have 253 fraction bits, which leaves the top bit to the sign.
#[derive(Clone, Copy)]
pub(crate) struct QuadWordScale;

impl QuadWordScale {
    const FRACTION_BITS: u32 = 253;

    fn constant(limbs: &Constant) -> I256 {
        let halved = (0..4).map(|i| limbs[i] >> 1 | limbs.get(i + 1).map_or(0, |next| next << 63));
        I256::from_limbs(false, halved).expect("halving clears the sign bit")
    }

    fn raised(value: &I256) -> I512 {
        value.resize().shifted_left(Self::FRACTION_BITS)
    }
}

impl Scale for QuadWordScale {
    type Value = I256;

    fn fraction_bits(&self) -> u32 {
        Self::FRACTION_BITS
    }

    fn ulps(&self, count: u32) -> I256 {
        I256::small(count.into())
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn floor(&self, value: &Magnitude, shift: i32) -> I256 {
        Self::constant(&value.scaled_limbs(shift + 254))
    }

    fn count_ulps<Z: Integer>(&self, value: &I256) -> Z {
        value.widened()
    }

    fn add(&self, a: &I256, b: &I256) -> I256 {
        a.plus(b)
    }

    fn sub(&self, a: &I256, b: &I256) -> I256 {
        let difference = a.minus(b);
        if difference.below_zero() { I256::ZERO } else { difference }
    }

    fn mul(&self, a: &I256, b: &I256) -> I256 {
        let (low, high) = a.as_uint().widening_mul(b.as_uint());
        let high = high.shl_vartime(256 - Self::FRACTION_BITS);
        *high.bitor(&low.shr_vartime(Self::FRACTION_BITS)).as_int()
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn div(&self, a: &I256, b: &I256) -> I256 {
        Self::raised(a).divided(&b.resize()).0.resize()
    }

    fn sqrt(&self, a: &I256) -> I256 {
        Self::raised(a).square_root().resize()
    }

    fn shl(&self, a: &I256, bits: u32) -> I256 {
        a.shifted_left(bits)
    }

    fn shr(&self, a: &I256, bits: u32) -> I256 {
        a.shifted_right(bits)
    }

    fn pi(&self) -> I256 {
        Self::constant(&PI)
    }

    fn sixty_four_degrees(&self) -> I256 {
        Self::constant(&SIXTY_FOUR_DEGREES)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn taylor(&self, square: &I256) -> [I256; 2] {
        horner(self, square, const { taylor_degree(Self::FRACTION_BITS) }, Self::constant)
    }
}

#[cfg(test)]
#[test]
fn the_quotient_for_bare_metal_is_that_of_fixed() {
    let mut rng = fastrand::Rng::with_seed(1);
    for shift in 0..126 {
        let bottom = (rng.u128(..) >> shift).max(1);
        let top = rng.u128(..=bottom);
        let expected = U2F126::from_bits(top) / U2F126::from_bits(bottom);
        assert_eq!(quotient_of_fractions(top, bottom), expected.to_bits());
    }
}
