//! Decimal and fraction text at its exact value.

use crate::Error;
use crate::word::{ExactValue, Integer, Magnitude};
use core::{cmp::Ordering, str::FromStr};
use crypto_bigint::I256;
#[cfg(feature = "alloc")]
use {alloc::boxed::Box, num_bigint::BigInt, num_rational::BigRational};

/// The exact value of a decimal such as `48.7758` or `-1.5e-3`, or of a fraction such as `3/5`.
///
/// Up to 38 digits, at most 19 of them after the point or below the bar, need no allocator.
///
/// ```
/// use ratsphere::{LatLon, Number, Precision, SpherePoint};
///
/// let place = LatLon::<Number>::new("48.7758".parse()?, "9.1829".parse()?);
/// let point: SpherePoint = SpherePoint::snap(place, Precision::DEFAULT)?;
/// assert_eq!(point, SpherePoint::snap(LatLon::from_e7(487_758_000, 91_829_000), Precision::DEFAULT)?);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Number(Repr);

/// Denominators are positive; ratios are not reduced.
#[derive(Clone, Debug)]
enum Repr {
    Small {
        numerator: i128,
        denominator: u64,
    },
    #[cfg(feature = "alloc")]
    Big(Box<BigRational>),
}

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

#[inline(always)]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let (negative, positive) = (text.first() == Some(&b'-'), text.first() == Some(&b'+'));
    (negative, &text[usize::from(negative | positive)..])
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// Appends the leading digits of `text` to `value`, wrapping, and returns the rest.
#[inline(always)]
fn take_digits<'a>(value: &mut u64, mut text: &'a [u8]) -> &'a [u8] {
    const ONES: u64 = 0x0101_0101_0101_0101;
    // Eight bytes at a time, so that no branch depends on each digit.
    while let Some(bytes) = text.first_chunk::<8>() {
        let digits = u64::from_le_bytes(*bytes) ^ (0x30 * ONES);
        let count =
            ((digits.wrapping_add(0x76 * ONES) | digits) & (0x80 * ONES)).trailing_zeros() / 8;
        let digits = digits.unbounded_shl(64 - 8 * count);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let number = (fours & 0xffff) * 10_000 + (fours >> 32);
        *value = value.wrapping_mul(POWERS_OF_TEN[count as usize]).wrapping_add(number);
        text = &text[count as usize..];
        if count < 8 {
            return text;
        }
    }
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        text = rest;
    }
    text
}

fn small_integer(parts: [&[u8]; 2]) -> Option<i128> {
    let mut digits = parts.into_iter().flatten();
    digits.try_fold(0_i128, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))
}

impl Number {
    /// The most digits of a decimal, or of either part of a fraction.
    pub const MAX_DIGITS: usize = crate::point::MAX_DIGITS;
    /// The largest magnitude of a decimal's exponent.
    pub const MAX_EXPONENT: u32 = 10_000;

    /// The value `numerator / denominator`.
    ///
    /// # Errors
    /// If the denominator is zero.
    #[inline]
    pub fn from_ratio(numerator: i128, denominator: u64) -> Result<Self, Error> {
        if denominator == 0 {
            return Err(Error::InvalidDenominator);
        }
        Ok(Self(Repr::Small { numerator, denominator }))
    }

    /// The exact value.
    #[cfg(feature = "alloc")]
    pub fn to_rational(&self) -> BigRational {
        self.unreduced().reduced()
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn unreduced(&self) -> BigRational {
        match &self.0 {
            Repr::Small { numerator, denominator } => {
                BigRational::new_raw((*numerator).into(), (*denominator).into())
            }
            Repr::Big(ratio) => (**ratio).clone(),
        }
    }

    /// Reads a plain decimal of at most 19 digits from the start of `text`, and returns the rest.
    #[inline(always)]
    pub(crate) fn parse_plain_prefix(text: &[u8]) -> Option<(Self, &[u8])> {
        let (negative, unsigned) = split_sign(text);
        let mut value = 0;
        let after_whole = take_digits(&mut value, unsigned);
        let fraction = after_whole.strip_prefix(b".").unwrap_or(after_whole);
        let rest = take_digits(&mut value, fraction);
        let places = fraction.len() - rest.len();
        (1..=19).contains(&(unsigned.len() - after_whole.len() + places)).then(|| {
            let numerator =
                core::hint::select_unpredictable(negative, -i128::from(value), value.into());
            (Self(Repr::Small { numerator, denominator: POWERS_OF_TEN[places] }), rest)
        })
    }

    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Result<Self, Error> {
        match Self::parse_plain_prefix(text) {
            Some((number, [])) => Ok(number),
            _ => Self::parse_any(text),
        }
    }

    fn parse_any(text: &[u8]) -> Result<Self, Error> {
        let (negative, unsigned) = split_sign(text);
        let (whole, rest) = split_digits(unsigned);
        if let (false, [b'/', below @ ..]) = (whole.is_empty(), rest) {
            return match split_digits(below) {
                ([_, ..], []) => Self::assemble(negative, [whole, b""], below, 0),
                _ => Err(Error::InvalidNumber),
            };
        }
        let (fraction, rest) = split_digits(rest.strip_prefix(b".").unwrap_or(rest));
        if whole.is_empty() && fraction.is_empty() {
            let names: [&[u8]; 3] = [b"nan", b"inf", b"infinity"];
            let named = names.iter().any(|name| unsigned.eq_ignore_ascii_case(name));
            return Err(if named { Error::NotFinite } else { Error::InvalidNumber });
        }
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E', exponent @ ..] => Self::parse_exponent(exponent)?,
            _ => return Err(Error::InvalidNumber),
        };
        Self::assemble(negative, [whole, fraction], b"1", exponent - fraction.len() as i64)
    }

    fn parse_exponent(text: &[u8]) -> Result<i64, Error> {
        let (negative, unsigned) = split_sign(text);
        let (digits @ [_, ..], []) = split_digits(unsigned) else {
            return Err(Error::InvalidNumber);
        };
        let value =
            small_integer([digits, b""]).filter(|value| *value <= i128::from(Self::MAX_EXPONENT));
        Ok((value.ok_or(Error::NumberTooLong)? as i64).negated_if(negative))
    }

    /// ± `above` / `below` · 10^exponent.
    fn assemble(
        negative: bool,
        above: [&[u8]; 2],
        below: &[u8],
        exponent: i64,
    ) -> Result<Self, Error> {
        if (above[0].len() + above[1].len()).max(below.len()) > Self::MAX_DIGITS {
            return Err(Error::NumberTooLong);
        }
        if below.iter().all(|digit| *digit == b'0') {
            return Err(Error::InvalidDenominator);
        }
        let (up, down) = (exponent.max(0) as u32, (-exponent).max(0) as u32);
        let scaled =
            |digits, power| small_integer(digits)?.checked_mul(10_i128.checked_pow(power)?);
        if let (Some(numerator), Some(Ok(denominator))) =
            (scaled(above, up), scaled([below, b""], down).map(u64::try_from))
        {
            return Self::from_ratio(numerator.negated_if(negative), denominator);
        }
        #[cfg(feature = "alloc")]
        {
            let scaled = |digits: &[u8], power: u32| {
                let value = BigInt::parse_bytes(digits, 10).ok_or(Error::InvalidNumber)?;
                Ok(value * BigInt::from(10).pow(power))
            };
            let numerator: BigInt = scaled(&above.concat(), up)?;
            let ratio = BigRational::new_raw(numerator.negated_if(negative), scaled(below, down)?);
            Ok(Self(Repr::Big(Box::new(ratio))))
        }
        #[cfg(not(feature = "alloc"))]
        Err(Error::NeedsAllocator)
    }
}

#[cfg(any(feature = "cli", feature = "wasm"))]
impl Number {
    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        match &self.0 {
            Repr::Small { numerator, .. } => *numerator == 0,
            Repr::Big(ratio) => ratio.numer().equals_zero(),
        }
    }

    /// The number of parts of 1/`parts`, if that is plainly a whole number of one word.
    #[inline]
    pub(crate) fn in_parts(&self, parts: u64) -> Option<i64> {
        let Repr::Small { numerator, denominator } = self.0 else { return None };
        let factor = parts.is_multiple_of(denominator).then(|| parts / denominator)?;
        i64::try_from(numerator).ok()?.checked_mul(factor.try_into().ok()?)
    }
}

impl From<super::E7> for Number {
    fn from(value: super::E7) -> Self {
        Self(Repr::Small { numerator: value.0.into(), denominator: 10_000_000 })
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.has_minus_sign() == other.has_minus_sign() && self.compare_magnitude(other).is_eq()
    }
}

impl Eq for Number {}

/// An integer or a fraction, not necessarily in lowest terms, which reads back as the same value.
impl core::fmt::Display for Number {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match &self.0 {
            Repr::Small { numerator, denominator: 1 } => write!(out, "{numerator}"),
            Repr::Small { numerator, denominator } => write!(out, "{numerator}/{denominator}"),
            #[cfg(feature = "alloc")]
            Repr::Big(ratio) => write!(out, "{ratio}"),
        }
    }
}

impl FromStr for Number {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text.as_bytes())
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self(Repr::Small { numerator: value.into(), denominator: 1 })
    }
}

#[cfg(feature = "alloc")]
impl TryFrom<BigRational> for Number {
    type Error = Error;

    /// Fails only for a zero denominator, which `Ratio::new_raw` admits.
    fn try_from(ratio: BigRational) -> Result<Self, Error> {
        ratio.check_finite()?;
        let (numerator, denominator) = ratio.into_raw();
        let numerator = numerator.negated_if(denominator.below_zero());
        match (i128::try_from(&numerator), u64::try_from(denominator.magnitude())) {
            (Ok(numerator), Ok(denominator)) => Self::from_ratio(numerator, denominator),
            _ => Ok(Self(Repr::Big(Box::new(BigRational::new_raw(
                numerator,
                denominator.unsigned(),
            ))))),
        }
    }
}

impl ExactValue for Number {
    #[inline(always)]
    fn approximate(&self) -> f64 {
        /// Out of line, or the compiler pays for the slow conversion on both branches.
        #[cold]
        #[inline(never)]
        fn wide_to_f64(value: i128) -> f64 {
            value as f64
        }
        match self.0 {
            Repr::Small { numerator, denominator } => {
                let above =
                    i64::try_from(numerator).map_or_else(|_| wide_to_f64(numerator), |n| n as f64);
                above / denominator as f64
            }
            #[cfg(feature = "alloc")]
            Repr::Big(ref ratio) => ratio.approximate(),
        }
    }

    #[inline]
    fn has_minus_sign(&self) -> bool {
        match &self.0 {
            Repr::Small { numerator, .. } => *numerator < 0,
            #[cfg(feature = "alloc")]
            Repr::Big(ratio) => ratio.has_minus_sign(),
        }
    }

    #[inline]
    fn exact_magnitude(&self) -> Result<Magnitude, Error> {
        match self.0 {
            Repr::Small { numerator, denominator } => {
                Ok(Magnitude::Ratio { numerator: numerator.unsigned_abs(), denominator })
            }
            #[cfg(feature = "alloc")]
            Repr::Big(ref ratio) => ratio.exact_magnitude(),
        }
    }

    fn compare_magnitude(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (
                Repr::Small { numerator: a, denominator: b },
                Repr::Small { numerator: c, denominator: d },
            ) => {
                let product =
                    |n: &i128, m: &u64| n.widened::<I256>().times(&i128::from(*m).widened());
                product(a, d).compare_magnitude(&product(c, b))
            }
            #[cfg(feature = "alloc")]
            _ => self.unreduced().compare_magnitude(&other.unreduced()),
        }
    }
}
