//! Correctly rounded `f64` values of integer ratios.

use super::Integer;

/// 2^exponent, for an exponent in the normal range.
#[inline(always)]
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

#[inline(always)]
pub(crate) fn sqrt(value: f64) -> f64 {
    #[cfg(feature = "std")]
    return value.sqrt();
    #[cfg(not(feature = "std"))]
    libm::sqrt(value)
}

/// Within two roundings, and several times faster than the correctly rounded conversion.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn wide_to_f64(value: i128) -> f64 {
    let size = value.unsigned_abs();
    let size = (size >> 63) as u64 as f64 * power_of_two(63) + (size as i64 & i64::MAX) as f64;
    f64::from_bits(size.to_bits() | (value >> 64) as u64 & 1 << 63)
}

/// The `f64` nearest to a ratio, ties to even. The denominator is positive, and `Z` has 57 bits
/// to spare beyond the longer operand.
pub(crate) fn ratio_to_f64<Z: Integer>(numerator: &Z, denominator: &Z) -> f64 {
    let magnitude = numerator.unsigned();
    if magnitude.equals_zero() {
        return 0.0;
    }
    // A quotient of 56 or 57 bits leaves room for a rounding bit and a sticky bit.
    let shift = 56 + i64::from(denominator.bit_length()) - i64::from(magnitude.bit_length());
    let (quotient, remainder) = if shift >= 0 {
        magnitude.shifted_left(shift as u32).divided(denominator)
    } else {
        magnitude.divided(&denominator.shifted_left(-shift as u32))
    };
    let quotient = quotient.widened::<i64>() | i64::from(!remainder.equals_zero());
    // Subnormal results keep fewer than 53 bits.
    let dropped = (i64::from(quotient.bit_length()) - 53).max(shift - 1074).min(60);
    let (kept, rest, half) =
        (quotient >> dropped, quotient & ((1 << dropped) - 1), 1 << (dropped - 1));
    let rounded = kept + i64::from(rest > half || (rest == half && kept & 1 == 1));
    let value = libm::scalbn(rounded as f64, (dropped - shift).clamp(-2000, 2000) as i32);
    if numerator.below_zero() { -value } else { value }
}
