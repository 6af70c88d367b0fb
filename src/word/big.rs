//! `BigInt` as a word of unbounded size.

use super::{Integer, Widen};
use core::{cmp::Ordering, fmt};
use num_bigint::{BigInt, BigUint, Sign};

impl Widen for BigInt {
    type Wide = Self;
}

/// Each call allocates, so inlining one would only make the code larger.
impl Integer for BigInt {
    const CAPACITY: u32 = u32::MAX;

    #[inline(never)]
    fn small(value: i64) -> Self {
        value.into()
    }

    fn from_limbs(negative: bool, limbs: impl Iterator<Item = u64>) -> Option<Self> {
        let halves = limbs.flat_map(|limb| [limb as u32, (limb >> 32) as u32]).collect();
        let sign = if negative { Sign::Minus } else { Sign::Plus };
        Some(Self::from_biguint(sign, BigUint::new(halves)))
    }

    fn limbs(&self) -> impl Iterator<Item = u64> {
        self.iter_u64_digits()
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(never)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline(never)]
    fn negated(&self) -> Self {
        -self
    }

    #[inline(never)]
    fn shifted_left(&self, bits: u32) -> Self {
        self << bits
    }

    #[inline(never)]
    fn shifted_right(&self, bits: u32) -> Self {
        self >> bits
    }

    #[inline(never)]
    fn divided(&self, divisor: &Self) -> (Self, Self) {
        num_integer::Integer::div_rem(self, divisor)
    }

    fn square_root(&self) -> Self {
        self.sqrt()
    }

    fn common_divisor(&self, other: &Self) -> Self {
        // The crate's binary method is quadratic in the longer operand, so level them first.
        let (mut a, mut b) = (self.unsigned(), other.unsigned());
        while !b.equals_zero() && a.bits().abs_diff(b.bits()) > 32 {
            let remainder = &a % &b;
            (a, b) = (b, remainder);
        }
        num_integer::Integer::gcd(&a, &b)
    }

    fn versus_zero(&self) -> Ordering {
        self.sign().cmp(&Sign::NoSign)
    }

    #[inline(never)]
    fn bit_length(&self) -> u32 {
        u32::try_from(self.bits()).unwrap_or(u32::MAX)
    }

    fn write_decimal(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}")
    }
}
