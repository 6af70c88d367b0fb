//! Interval arithmetic on fixed-point dyadics, rounded outwards.
//!
//! Snapping works in the first quadrant, so its intervals ([`Bounds`]) are non-negative and below
//! 4. One generic implementation serves every [`Scale`], from one machine word to a `BigInt`.
//! The public [`Interval`] is signed and unbounded, and takes its sines from the same kernel.

#[cfg(feature = "alloc")]
mod big_scale;
mod bounds;
mod fixed_scale;
#[cfg(feature = "alloc")]
mod signed;
mod trig;

#[cfg(feature = "alloc")]
pub(crate) use big_scale::BigScale;
pub(crate) use bounds::{Bounds, Signed};
pub(crate) use fixed_scale::{DoubleWordScale, QuadWordScale, WordScale};
#[cfg(feature = "alloc")]
pub use signed::Interval;
pub(crate) use trig::{sin_cos_degrees, sin_cos_radians};

use crate::word::{Integer, Magnitude};

/// Non-negative fixed-point numbers with room for values below 4. Every operation rounds down by
/// less than one unit in the last place (ulp), unless it says otherwise.
pub(crate) trait Scale {
    type Value: Clone + Ord;

    fn fraction_bits(&self) -> u32;
    fn ulps(&self, count: u32) -> Self::Value;
    /// `value · 2^shift`.
    fn floor(&self, value: &Magnitude, shift: i32) -> Self::Value;
    /// The number of ulps in `value`, which `Z` must hold.
    fn count_ulps<Z: Integer>(&self, value: &Self::Value) -> Z;

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// Stops at zero.
    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn div(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn sqrt(&self, a: &Self::Value) -> Self::Value;
    /// By fewer bits than the value has.
    fn shl(&self, a: &Self::Value, bits: u32) -> Self::Value;
    /// By fewer bits than the value has.
    fn shr(&self, a: &Self::Value, bits: u32) -> Self::Value;

    /// Below π by less than 2 ulps.
    fn pi(&self) -> Self::Value;
    /// 64° in radians, π/3 + π/45, too low by less than 3 ulps.
    fn sixty_four_degrees(&self) -> Self::Value;
    /// cos x and sin x / x from an x² of at most 0.64 that is under 1 ulp too low.
    /// Each is within 6 ulps.
    fn taylor(&self, square: &Self::Value) -> [Self::Value; 2];

    /// 2^-exponent.
    #[inline]
    fn power_of_half(&self, exponent: u32) -> Self::Value {
        self.shl(&self.ulps(1), self.fraction_bits() - exponent)
    }
}

/// An even n with 0.8^n / n! < 2^-bits. Terms alternate and fall, so the sine and cosine series
/// that stop before degree n are within one ulp.
const fn taylor_degree(bits: u32) -> u32 {
    // `mantissa · 2^exponent` stays below n! / 0.8^n.
    let (mut degree, mut mantissa, mut exponent) = (0, 1_u64 << 20, -20_i64);
    while degree % 2 == 1 || exponent + 20 <= bits as i64 {
        degree += 1;
        mantissa = mantissa * degree as u64 * 5 / 4;
        let excess = mantissa.ilog2() - 20;
        mantissa >>= excess;
        exponent += excess as i64;
    }
    degree
}

#[cfg(all(test, feature = "alloc"))]
mod tests;
