//! Points as text: `3/5 -4/5 0`.

use super::View;
use crate::Error;
use crate::word::{Decimal, Integer, Word, parse_digits};
use core::fmt;

impl<W: Word> View<'_, W> {
    pub(crate) fn write(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if out.alternate() {
            self.numerators.iter().try_for_each(|n| write!(out, "{} ", Decimal(n)))?;
            return write!(out, "{}", Decimal(self.denominator));
        }
        for (index, numerator) in self.numerators.iter().enumerate() {
            let divisor = numerator.common_divisor(self.denominator);
            let separator = if index == 0 { "" } else { " " };
            write!(out, "{separator}{}", Decimal(&numerator.over(&divisor)))?;
            if divisor != *self.denominator {
                write!(out, "/{}", Decimal(&self.denominator.over(&divisor)))?;
            }
        }
        Ok(())
    }
}

fn parse_integer<Z: Integer>(text: &str) -> Result<Z, Error> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(Error::NotAFraction);
    }
    if digits.len() > super::MAX_DIGITS {
        return Err(Error::NumberTooLong);
    }
    Ok(parse_digits::<Z>(digits).ok_or(Error::WordTooSmall)?.negated_if(text.starts_with('-')))
}

/// A fraction in lowest terms.
fn parse_fraction<W: Word>(text: &str) -> Result<(W, W), Error> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let numerator: W::Wide = parse_integer(numerator)?;
    let denominator: W::Wide = parse_integer(denominator)?;
    if denominator.versus_zero().is_le() {
        return Err(Error::InvalidDenominator);
    }
    if numerator.unsigned() > denominator {
        return Err(Error::NotOnSphere);
    }
    let divisor = numerator.common_divisor(&denominator);
    let narrow = |value: &W::Wide| value.over(&divisor).converted().ok_or(Error::WordTooSmall);
    Ok((narrow(&numerator)?, narrow(&denominator)?))
}

/// Fills in the numerators and returns their least shared denominator, without checking the sphere.
pub(super) fn parse<W: Word>(text: &str, numerators: &mut [W]) -> Result<W, Error> {
    let found = text.split_whitespace().count();
    if found != numerators.len() {
        return Err(Error::DimensionMismatch { expected: numerators.len(), found });
    }
    let mut shared = W::small(1);
    for field in text.split_whitespace() {
        let (_, denominator) = parse_fraction::<W>(field)?;
        let factor = shared.missing_factor(&denominator);
        let product = shared.widened::<W::Wide>().times(&factor.widened());
        shared = product.converted().ok_or(Error::WordTooSmall)?;
        // A decimal digit has under 4 bits.
        if shared.bit_length() as usize > 4 * super::MAX_DIGITS {
            return Err(Error::NumberTooLong);
        }
    }
    for (slot, field) in numerators.iter_mut().zip(text.split_whitespace()) {
        let (numerator, denominator) = parse_fraction::<W>(field)?;
        *slot = numerator.times(&shared.over(&denominator));
    }
    Ok(shared)
}
