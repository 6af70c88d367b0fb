//! Points as rows of integers: the numerators, and then the denominator. They are kept as limbs,
//! so that nothing else in the module depends on the word type.

use crate::word::{Integer, power_of_two, wide_to_f64};
use alloc::vec::Vec;
use num_bigint::BigInt;

/// The top bit of an integer's last limb is its sign. The other bits are its magnitude.
const SIGN: u64 = 1 << 63;

/// Coordinates are divided out to this many bits after the point.
const FRACTION_BITS: u32 = 120;

#[derive(Clone)]
pub(super) struct Rows {
    pub(super) dimension: usize,
    /// The limbs of each integer.
    width: usize,
    limbs: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Entry<'a>(&'a [u64]);

impl Entry<'_> {
    #[inline]
    pub(super) fn is_negative(self) -> bool {
        self.0[self.0.len() - 1] & SIGN != 0
    }

    /// A limb of the magnitude, counting from the lowest.
    #[inline]
    pub(super) fn limb(self, index: usize) -> u64 {
        let limb = self.0.get(index).copied().unwrap_or(0);
        if index + 1 == self.0.len() { limb & !SIGN } else { limb }
    }

    #[inline]
    pub(super) fn limbs(self) -> impl Iterator<Item = u64> {
        (0..self.0.len()).map(move |index| self.limb(index))
    }

    #[inline]
    pub(super) fn bit_length(self) -> usize {
        let mut top = self.0.len() - 1;
        while top > 0 && self.limb(top) == 0 {
            top -= 1;
        }
        64 * (top + 1) - self.limb(top).leading_zeros() as usize
    }

    /// The magnitude, if that is below 2^127.
    #[inline]
    fn low_bits(self) -> i128 {
        i128::from(self.limb(1)) << 64 | i128::from(self.limb(0))
    }

    fn to_big(self) -> BigInt {
        Integer::from_limbs(self.is_negative(), self.limbs()).unwrap_or_default()
    }
}

impl Rows {
    pub(super) fn new(dimension: usize) -> Self {
        Self { dimension, width: 1, limbs: Vec::new() }
    }

    #[inline]
    fn stride(&self) -> usize {
        (self.dimension + 1) * self.width
    }

    pub(super) fn len(&self) -> usize {
        self.limbs.len() / self.stride()
    }

    pub(super) fn push<'a, Z: Integer>(&mut self, integers: impl Iterator<Item = &'a Z> + Clone) {
        let bits = integers.clone().map(Z::bit_length).max().unwrap_or(0);
        self.widen(bits as usize / 64 + 1);
        for integer in integers {
            let end = self.limbs.len() + self.width;
            self.limbs.extend(integer.limbs().chain(core::iter::repeat(0)).take(self.width));
            self.limbs[end - 1] |= if integer.below_zero() { SIGN } else { 0 };
        }
    }

    /// As [`push`](Self::push), and several times faster.
    #[inline]
    pub(super) fn push_pairs(&mut self, integers: &[i128]) {
        if self.width != 2 {
            return self.push(integers.iter());
        }
        for integer in integers {
            let (size, sign) = (integer.unsigned_abs(), (integer >> 64) as u64 & SIGN);
            self.limbs.extend_from_slice(&[size as u64, (size >> 64) as u64 | sign]);
        }
    }

    /// Appends the centre of the sphere.
    pub(super) fn push_centre(&mut self) {
        self.push(core::iter::repeat_n(&0_i64, self.dimension).chain([&1]));
    }

    fn widen(&mut self, width: usize) {
        if width > self.width {
            let mut limbs = Vec::new();
            _ = limbs.try_reserve_exact(self.limbs.capacity() / self.width * width);
            limbs.resize(self.limbs.len() / self.width * width, 0);
            for (old, new) in self.limbs.chunks(self.width).zip(limbs.chunks_mut(width)) {
                new.iter_mut().zip(Entry(old).limbs()).for_each(|(slot, limb)| *slot = limb);
                new[width - 1] |= old[self.width - 1] & SIGN;
            }
            (self.width, self.limbs) = (width, limbs);
        }
    }

    /// Appends the opposite of each point.
    pub(super) fn push_antipodes(&mut self) {
        let end = self.limbs.len();
        self.limbs.reserve_exact(end);
        self.limbs.extend_from_within(..);
        for (index, limbs) in self.limbs[end..].chunks_mut(self.width).enumerate() {
            let is_numerator = index % (self.dimension + 1) < self.dimension;
            if is_numerator && limbs.iter().any(|&limb| limb != 0) {
                limbs[self.width - 1] ^= SIGN;
            }
        }
    }

    /// If the system refuses, the rows grow as needed.
    pub(super) fn reserve(&mut self, count: usize) {
        _ = self.limbs.try_reserve_exact(count.saturating_mul(self.stride()));
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.limbs.shrink_to_fit();
    }

    #[inline]
    pub(super) fn row(&self, row: u32) -> Row<'_> {
        let limbs = &self.limbs[row as usize * self.stride()..][..self.stride()];
        Row { limbs, width: self.width }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Row<'a> {
    limbs: &'a [u64],
    width: usize,
}

impl<'a> Row<'a> {
    #[inline]
    pub(super) fn entry(self, column: usize) -> Entry<'a> {
        Entry(&self.limbs[column * self.width..][..self.width])
    }

    #[inline]
    pub(super) fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.limbs.chunks_exact(self.width).map(Entry)
    }

    pub(super) fn to_big(self) -> Vec<BigInt> {
        self.entries().map(Entry::to_big).collect()
    }

    /// Each coordinate as the sum of two doubles, within 2^-106. They depend on its value alone.
    #[inline]
    pub(super) fn coordinates(self) -> impl Iterator<Item = [f64; 2]> {
        let last = self.limbs.len() / self.width - 1;
        (0..last).map(move |axis| {
            let fixed = fixed_point(self.entry(axis), self.entry(last));
            let high = fixed as f64;
            let unit = power_of_two(-(FRACTION_BITS as i32));
            [high * unit, (fixed - high as i128) as f64 * unit]
        })
    }
}

/// A ratio of at most 1 in size, times 2^120, and rounded towards zero.
pub(super) fn fixed_point(numerator: Entry<'_>, denominator: Entry<'_>) -> i128 {
    if denominator.bit_length() > 125 {
        return ((numerator.to_big() << FRACTION_BITS) / denominator.to_big()).widened();
    }
    let (mut rest, divisor) = (numerator.low_bits(), denominator.low_bits());
    let (mut quotient, scale) = (0, power_of_two(40) / wide_to_f64(divisor));
    // Six roundings put a digit of 41 bits within 2^-9 before it is cut off. So the remainder stays
    // under twice the divisor, and is right although its terms wrap.
    for _ in 0..FRACTION_BITS / 40 {
        let digit = i128::from((wide_to_f64(rest) * scale) as i64);
        rest = (rest << 40).wrapping_sub(digit.wrapping_mul(divisor));
        quotient = (quotient << 40) + digit;
    }
    quotient += i128::from(rest >= divisor) - i128::from(rest < 0) - i128::from(rest < -divisor);
    quotient.negated_if(numerator.is_negative())
}

/// The difference of two points, times both their denominators.
pub(super) fn exact_chord(from: Row<'_>, to: Row<'_>) -> Vec<BigInt> {
    let (from, to) = (from.to_big(), to.to_big());
    let last = from.len() - 1;
    (0..last).map(|axis| &to[axis] * &from[last] - &from[axis] * &to[last]).collect()
}

/// Writes the unit vector of a direction that is not zero, within 8 · 2^-53.
pub(super) fn write_unit(direction: &[BigInt], unit: &mut [f64]) {
    let excess = direction.iter().map(BigInt::bits).max().unwrap_or(0).saturating_sub(100);
    for (slot, integer) in unit.iter_mut().zip(direction) {
        *slot = (integer.unsigned() >> excess).widened::<i128>() as f64;
        *slot = if integer.below_zero() { -*slot } else { *slot };
    }
    let length = crate::word::sqrt(unit.iter().map(|x| x * x).sum());
    unit.iter_mut().for_each(|x| *x /= length);
}
