//! Valid values from a fuzzer's bytes. Few bytes give round values, such as a pole, which find the most faults.

use crate::geometry::Distance;
use crate::key::KeyRange;
use crate::word::Integer;
use crate::{E7, Key, LatLon, Precision, SpherePoint, Word};
use arbitrary::{Arbitrary, Result, Unstructured};

impl<'a> Arbitrary<'a> for Key {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let number = bytes.int_in_range(0..=Self::MAX.to_u64())?;
        Self::new(number).map_err(|_| arbitrary::Error::IncorrectFormat)
    }
}

/// The first key is not after the last.
impl<'a> Arbitrary<'a> for KeyRange {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let [one, other]: [Key; 2] = bytes.arbitrary()?;
        Ok(Self { first: one.min(other), last: one.max(other) })
    }
}

/// A snap, at any precision up to 31 that the word holds.
impl<'a, const D: usize, W: Word> Arbitrary<'a> for SpherePoint<D, W> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let finest = Precision::DEFAULT.bits().min((<W as Integer>::CAPACITY - 1) / 2);
        let bits = finest - bytes.int_in_range(0..=finest - Precision::MIN.bits())?;
        let direction: [i32; D] = bytes.arbitrary()?;
        // Only the zero vector fails.
        Ok(Precision::new(bits).and_then(|at| Self::snap(direction, at)).unwrap_or_default())
    }
}

impl<'a> Arbitrary<'a> for E7 {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        bytes.arbitrary().map(Self)
    }
}

/// Within ±90° and ±180°. Half of the angles are multiples of 15°, give or take the last digit.
impl<'a> Arbitrary<'a> for LatLon<E7> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        const ROUND: i32 = 150_000_000;
        let mut angle = |most: i32| -> Result<i32> {
            if bytes.arbitrary()? {
                return bytes.int_in_range(-most..=most);
            }
            let round = ROUND * bytes.int_in_range(-most / ROUND..=most / ROUND)?;
            Ok((round + bytes.choose(&[0, 1, -1])?).clamp(-most, most))
        };
        Ok(Self::from_e7(angle(900_000_000)?, angle(1_800_000_000)?))
    }
}

/// The nearest doubles to a place in 10⁻⁷ degrees.
impl<'a> Arbitrary<'a> for LatLon {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let LatLon { lat: E7(lat), lon: E7(lon) } = bytes.arbitrary()?;
        Ok(Self::new(f64::from(lat) / 1e7, f64::from(lon) / 1e7))
    }
}

/// Of every order of size, from a few millimetres on Earth to half a great circle, or zero.
impl<'a> Arbitrary<'a> for Distance {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let steps = bytes.int_in_range(0..=1_u64 << 32)? >> bytes.int_in_range(0..=32)?;
        Ok(Self::of_chord(steps))
    }
}
