//! Points as fixed little-endian bytes.

use super::SpherePoint;
use crate::Error;
use crate::word::{Integer, Word};

/// A [`Word`] of a fixed number of bytes: every word but `BigInt`. The trait is sealed.
///
/// ```
/// use ratsphere::{FixedWord, SpherePoint};
///
/// fn file_size<W: FixedWord>(points: &[SpherePoint<3, W>]) -> usize {
///     points.len() * SpherePoint::<3, W>::BYTES
/// }
/// assert_eq!(file_size(&[SpherePoint::<3, i32>::default(); 10]), 160);
/// ```
pub trait FixedWord: Word + Copy {}

impl<W: Word + Copy> FixedWord for W {}

/// Negates little-endian two's complement bytes if `negative`.
fn negate_if(negative: bool, bytes: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
    let mut carry = true;
    bytes.map(move |byte| {
        if !negative {
            return byte;
        }
        let sum;
        (sum, carry) = (!byte).overflowing_add(carry.into());
        sum
    })
}

fn read_word<W: Integer>(bytes: &[u8]) -> Option<W> {
    let negative = bytes.last()? >> 7 == 1;
    let mut magnitude = negate_if(negative, bytes.iter().copied());
    let limbs = (0..bytes.len().div_ceil(8))
        .map(|_| u64::from_le_bytes(core::array::from_fn(|_| magnitude.next().unwrap_or(0))));
    W::from_limbs(negative, limbs)
}

impl<const D: usize, W: FixedWord> SpherePoint<D, W> {
    /// The length of the byte form: the numerators and then the denominator, each in little-endian
    /// two's complement. It is the same on every platform and in every release.
    pub const BYTES: usize = (D + 1) * size_of::<W>();

    /// The byte form. `N` must be [`Self::BYTES`], or the call does not compile.
    ///
    /// Equal points can have different bytes. Call [`reduced`](Self::reduced) first to use them as
    /// a key.
    ///
    /// ```
    /// use ratsphere::SpherePoint;
    ///
    /// let point: SpherePoint<3, i64> = "3/5 -4/5 0".parse()?;
    /// let bytes: [u8; 32] = point.to_le_bytes();
    /// assert_eq!(SpherePoint::from_le_bytes(&bytes), Ok(point));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn to_le_bytes<const N: usize>(&self) -> [u8; N] {
        const { assert!(N == Self::BYTES, "the array must have `SpherePoint::BYTES` bytes") };
        let mut bytes = [0; N];
        self.fill_bytes(&mut bytes);
        bytes
    }

    /// Writes the byte form into a slice.
    ///
    /// # Errors
    /// If that does not have [`Self::BYTES`] bytes.
    ///
    /// ```
    /// let mut bytes = [0xff; 12];
    /// ratsphere::SpherePoint::new([-1_i32, 0], 1)?.write_le_bytes(&mut bytes)?;
    /// assert_eq!(bytes, [255, 255, 255, 255, 0, 0, 0, 0, 1, 0, 0, 0]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn write_le_bytes(&self, bytes: &mut [u8]) -> Result<(), Error> {
        Self::check_length(bytes).map(|()| self.fill_bytes(bytes))
    }

    fn check_length(bytes: &[u8]) -> Result<(), Error> {
        let (expected, found) = (Self::BYTES, bytes.len());
        if found == expected { Ok(()) } else { Err(Error::LengthMismatch { expected, found }) }
    }

    fn fill_bytes(&self, bytes: &mut [u8]) {
        let words = self.numerators.iter().chain([&self.denominator]);
        for (slot, word) in bytes.chunks_exact_mut(size_of::<W>()).zip(words) {
            let source = negate_if(word.below_zero(), word.limbs().flat_map(u64::to_le_bytes));
            slot.iter_mut().zip(source).for_each(|(target, byte)| *target = byte);
        }
    }

    /// Reads the byte form.
    ///
    /// # Errors
    /// If there are not [`Self::BYTES`] bytes, or they are no point of the sphere.
    pub fn from_le_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::check_length(bytes)?;
        let (mut numerators, mut denominator) = ([W::small(0); D], W::small(0));
        let slots = numerators.iter_mut().chain([&mut denominator]);
        for (slot, word) in slots.zip(bytes.chunks_exact(size_of::<W>())) {
            *slot = read_word(word).ok_or(Error::NotOnSphere)?;
        }
        Self::new(numerators, denominator)
    }
}
