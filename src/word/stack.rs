//! `crypto-bigint` integers as words: wide arithmetic without an allocator.

use super::{Integer, Widen};
use core::cmp::Ordering;
use crypto_bigint::{Int, Limb, NonZero, Uint, Word as MachineWord, nlimbs};

/// One on 64-bit targets, two on 32-bit targets.
const WORDS_PER_LIMB: usize = (64 / Limb::BITS) as usize;

macro_rules! stack_words {
    ($($bits:literal)*) => {$(
        impl Widen for Int<{ nlimbs($bits) }> {
            type Wide = Int<{ nlimbs(5 * $bits) }>;
        }
    )*};
}

stack_words!(64 128 192 256 320 384 448 512 640 768 1024 2048 4096 8192);

#[inline]
fn magnitude<const L: usize>(value: &Int<L>) -> Uint<L> {
    *value.unsigned().as_uint()
}

impl<const L: usize> Integer for Int<L> {
    const CAPACITY: u32 = Uint::<L>::BITS - 1;

    #[inline]
    fn small(value: i64) -> Self {
        Self::from_words(core::array::from_fn(|index| {
            (value >> (index as u32 * Limb::BITS).min(63)) as MachineWord
        }))
    }

    #[inline]
    fn from_i128(value: i128) -> Self {
        Self::from_words(core::array::from_fn(|index| {
            (value >> (index as u32 * Limb::BITS).min(127)) as MachineWord
        }))
    }

    #[inline]
    fn from_limbs(negative: bool, mut limbs: impl Iterator<Item = u64>) -> Option<Self> {
        let mut words: [MachineWord; L] = [0; L];
        for (slot, limb) in words.chunks_mut(WORDS_PER_LIMB).zip(&mut limbs) {
            for (index, word) in slot.iter_mut().enumerate() {
                *word = (limb >> (index as u32 * Limb::BITS)) as MachineWord;
            }
        }
        let value = Self::from_words(words);
        (limbs.all(|limb| limb == 0) && !value.below_zero()).then(|| value.negated_if(negative))
    }

    #[inline]
    #[allow(clippy::useless_conversion, reason = "machine words have 32 bits on some targets")]
    fn limbs(&self) -> impl Iterator<Item = u64> {
        let words = magnitude(self).to_words();
        (0..L / WORDS_PER_LIMB).map(move |limb| {
            (0..WORDS_PER_LIMB).fold(0, |sum, index| {
                sum | u64::from(words[limb * WORDS_PER_LIMB + index]) << (index as u32 * Limb::BITS)
            })
        })
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        debug_assert!(!self.overflowing_add(other).1.to_bool());
        *self.as_uint().wrapping_add(other.as_uint()).as_int()
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        debug_assert!(!self.underflowing_sub(other).1.to_bool());
        *self.as_uint().wrapping_sub(other.as_uint()).as_int()
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        debug_assert!(self.bit_length() + other.bit_length() <= Self::CAPACITY + 1);
        *self.as_uint().wrapping_mul(other.as_uint()).as_int()
    }

    #[inline]
    fn negated(&self) -> Self {
        *self.as_uint().wrapping_neg().as_int()
    }

    #[inline]
    fn shifted_left(&self, bits: u32) -> Self {
        debug_assert!(self.equals_zero() || self.bit_length() + bits <= Self::CAPACITY);
        self.unbounded_shl_vartime(bits)
    }

    #[inline]
    fn shifted_right(&self, bits: u32) -> Self {
        self.unbounded_shr_vartime(bits)
    }

    fn divided(&self, divisor: &Self) -> (Self, Self) {
        let divisor = NonZero::<Uint<L>>::new_unwrap(*divisor.as_uint());
        let (quotient, remainder) = self.as_uint().div_rem_vartime(&divisor);
        (*quotient.as_int(), *remainder.as_int())
    }

    fn square_root(&self) -> Self {
        *self.as_uint().floor_sqrt_vartime().as_int()
    }

    fn common_divisor(&self, other: &Self) -> Self {
        *magnitude(self).gcd_vartime(&magnitude(other)).as_int()
    }

    #[inline]
    fn versus_zero(&self) -> Ordering {
        if self.below_zero() {
            Ordering::Less
        } else if self.as_words().iter().all(|&word| word == 0) {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    }

    #[inline]
    fn below_zero(&self) -> bool {
        self.as_words()[L - 1] >> (Limb::BITS - 1) == 1
    }

    #[inline]
    fn bit_length(&self) -> u32 {
        magnitude(self).bit_width_vartime()
    }
}
