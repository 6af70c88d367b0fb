//! The scale with any number of fraction bits.

use super::{Scale, taylor_degree};
use crate::word::{Integer, Magnitude};
use core::cell::OnceCell;
use num_bigint::BigInt;

pub(crate) struct BigScale {
    bits: u32,
    pi: OnceCell<BigInt>,
}

impl BigScale {
    pub(crate) fn new(bits: u32) -> Self {
        Self { bits, pi: OnceCell::new() }
    }
}

/// 2^bits · atan(1/n). Each of the fewer than `bits` terms is off by under 1, and so is the tail.
fn arctangent_of_inverse(n: u32, bits: u32) -> BigInt {
    let (mut power, mut sum, mut index) = (BigInt::two_to(bits) / n, BigInt::ZERO, 0_u32);
    while !power.equals_zero() {
        sum += (&power / (2 * index + 1)).negated_if(index % 2 == 1);
        power /= n * n;
        index += 1;
    }
    sum
}

/// Machin's formula with 40 guard bits: its error, under 20 · 2^32 guard units, is below half
/// of 2^39. Taking 2^39 off before rounding down gives a value under 2 ulps too low.
fn machin_pi(bits: u32) -> BigInt {
    let guarded = bits + 40;
    let pi =
        arctangent_of_inverse(5, guarded) * 16_u32 - arctangent_of_inverse(239, guarded) * 4_u32;
    (pi - BigInt::two_to(39)) >> 40
}

impl Scale for BigScale {
    type Value = BigInt;

    fn fraction_bits(&self) -> u32 {
        self.bits
    }

    fn ulps(&self, count: u32) -> BigInt {
        count.into()
    }

    fn floor(&self, value: &Magnitude, shift: i32) -> BigInt {
        value.scaled(shift + self.bits as i32)
    }

    fn count_ulps<Z: Integer>(&self, value: &BigInt) -> Z {
        value.widened()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        (a - b).max(BigInt::ZERO)
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        (a * b) >> self.bits
    }

    fn div(&self, a: &BigInt, b: &BigInt) -> BigInt {
        (a << self.bits) / b
    }

    fn sqrt(&self, a: &BigInt) -> BigInt {
        (a << self.bits).sqrt()
    }

    fn shl(&self, a: &BigInt, bits: u32) -> BigInt {
        a << bits
    }

    fn shr(&self, a: &BigInt, bits: u32) -> BigInt {
        a >> bits
    }

    fn pi(&self) -> BigInt {
        self.pi.get_or_init(|| machin_pi(self.bits)).clone()
    }

    fn sixty_four_degrees(&self) -> BigInt {
        self.pi() * 16_u32 / 45_u32
    }

    /// `sum = 1 − x²·sum / (n(n − 1))` rounds once, and x² adds under 1/2 ulp. An error E becomes
    /// at most 1.5 + 0.32·E, so it stays below 2.3 ulps, and below 3.3 with the series' tail.
    fn taylor(&self, square: &BigInt) -> [BigInt; 2] {
        let one = self.power_of_half(0);
        [0, 1].map(|parity| {
            (1..taylor_degree(self.bits) / 2).rev().fold(one.clone(), |sum, term| {
                let n = u64::from(2 * term + parity);
                &one - self.mul(square, &sum) / (n * (n - 1))
            })
        })
    }
}
