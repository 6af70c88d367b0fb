//! Operations on a point's integers, whatever holds them.

use crate::Error;
use crate::word::{Integer, Word, ratio_to_f64};
use core::{cmp::Ordering, hash::Hasher};

/// Numerators over a shared denominator.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, W> {
    pub(crate) numerators: &'a [W],
    pub(crate) denominator: &'a W,
}

impl<W: Word> View<'_, W> {
    /// Checks the invariant of the point types.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        super::check_dimension(self.numerators.len())?;
        if self.denominator.versus_zero().is_le() {
            return Err(Error::InvalidDenominator);
        }
        let square = |value: &W| value.widened::<W::Wide>().squared();
        let sum = self.numerators.iter().fold(W::Wide::small(0), |sum, n| sum.plus(&square(n)));
        if sum == square(self.denominator) { Ok(()) } else { Err(Error::NotOnSphere) }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerators.cmp(other.numerators);
        }
        let scaled = |n: &W, m: &W| n.widened::<W::Wide>().times(&m.widened());
        let left = self.numerators.iter().map(|n| scaled(n, other.denominator));
        left.cmp(other.numerators.iter().map(|n| scaled(n, self.denominator)))
    }

    pub(crate) fn hash_value(&self, state: &mut impl Hasher) {
        let divisor = self.common_divisor();
        state.write_usize(self.numerators.len());
        for numerator in self.numerators {
            let reduced = numerator.over(&divisor);
            state.write_i8(reduced.versus_zero() as i8);
            state.write_u32(reduced.bit_length());
            reduced.limbs().for_each(|limb| state.write_u64(limb));
        }
    }

    pub(crate) fn coordinate(&self, index: usize) -> f64 {
        let (numerator, denominator) = (&self.numerators[index], self.denominator);
        if W::CAPACITY <= 63 {
            ratio_to_f64::<i128>(&numerator.widened(), &denominator.widened())
        } else {
            ratio_to_f64::<W::Wide>(&numerator.widened(), &denominator.widened())
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn rational(&self, index: usize) -> num_rational::BigRational {
        num_rational::BigRational::new(self.numerators[index].widened(), self.denominator.widened())
    }
}

impl<Z: Integer> View<'_, Z> {
    /// Starts with the last numerator, since in a chart all the others share a large factor.
    pub(crate) fn common_divisor(&self) -> Z {
        let (one, mut divisor) = (Z::small(1), self.denominator.clone());
        for numerator in self.numerators.iter().rev() {
            divisor = divisor.common_divisor(numerator);
            if divisor == one {
                break;
            }
        }
        divisor
    }

    /// Writes the numerators in another word type and returns the denominator, reducing them only
    /// if they do not fit as they are.
    #[inline]
    pub(crate) fn convert<V: Integer>(&self, numerators: &mut [V]) -> Result<V, Error> {
        if self.denominator.bit_length() > V::CAPACITY {
            return self.convert_reduced(numerators);
        }
        numerators
            .iter_mut()
            .zip(self.numerators)
            .for_each(|(slot, value)| *slot = value.widened());
        Ok(self.denominator.widened())
    }

    /// As [`convert`](Self::convert), but always in lowest terms.
    pub(crate) fn convert_reduced<V: Integer>(&self, numerators: &mut [V]) -> Result<V, Error> {
        let divisor = self.common_divisor();
        let is_reduced = divisor == Z::small(1);
        let convert = |value: &Z| {
            if is_reduced { value.converted() } else { value.over(&divisor).converted() }
                .ok_or(Error::WordTooSmall)
        };
        for (slot, numerator) in numerators.iter_mut().zip(self.numerators) {
            *slot = convert(numerator)?;
        }
        convert(self.denominator)
    }
}
