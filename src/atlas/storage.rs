//! Where an atlas's bytes are, and reading bits from there.

use super::AtlasError;

/// Bytes that an [`Atlas`](super::Atlas) is read from. A slice, an array, a `Vec` and a mapped file are such
/// already. Implement it for flash that is not mapped into memory.
///
/// ```
/// use core::cell::RefCell;
/// use ratsphere::atlas::{AtlasError, Storage};
/// # struct Driver;
/// # impl Driver { fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), ()> { Err(()) } }
///
/// struct Partition {
///     flash: RefCell<Driver>,
///     start: u32,
/// }
///
/// impl Storage for Partition {
///     fn read(&self, offset: u32, into: &mut [u8]) -> Result<(), AtlasError> {
///         let address = self.start.checked_add(offset).ok_or(AtlasError::Truncated)?;
///         self.flash.borrow_mut().read(address, into).map_err(|_| AtlasError::Unreadable)
///     }
/// }
/// ```
pub trait Storage {
    /// Fills a slice with the bytes from an offset on. Most reads are of 8 bytes, at any alignment. None but
    /// the header's goes beyond the length that the header states.
    ///
    /// # Errors
    /// [`AtlasError::Truncated`] beyond the end, or [`AtlasError::Unreadable`]. The question then fails with it.
    fn read(&self, offset: u32, into: &mut [u8]) -> Result<(), AtlasError>;
}

impl<T: AsRef<[u8]>> Storage for T {
    #[inline(always)]
    fn read(&self, offset: u32, into: &mut [u8]) -> Result<(), AtlasError> {
        let bytes = self.as_ref().get(offset as usize..).and_then(|rest| rest.get(..into.len()));
        into.copy_from_slice(bytes.ok_or(AtlasError::Truncated)?);
        Ok(())
    }
}

/// An atlas ends with so many zero bytes, so that a word can be read wherever a field starts.
pub(super) const PADDING: u32 = 8;

/// A word has at least so many bits from the field's start on.
pub(super) const WORD_BITS: u32 = 57;

/// A position among an atlas's bits. Each byte's lowest bit comes first, and so does each field's.
pub(super) struct Bits<'a, S> {
    storage: &'a S,
    /// The offset of the atlas's padding.
    end: u32,
    pub(super) at: u64,
}

impl<S> Clone for Bits<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Bits<'_, S> {}

/// Takes a field of up to 32 bits off a word.
#[inline(always)]
pub(super) fn split_off(word: &mut u64, width: u32) -> u32 {
    let field = *word & ((1 << width) - 1);
    *word >>= width;
    field as u32
}

impl<'a, S: Storage> Bits<'a, S> {
    #[inline(always)]
    pub(super) fn new(storage: &'a S, length: u32, offset: u64) -> Self {
        Self { storage, end: length - PADDING, at: 8 * offset }
    }

    /// The next [`WORD_BITS`] bits or more. It moves on by just `width`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn word(&mut self, width: u32) -> Result<u64, AtlasError> {
        let (at, mut bytes) = (self.at, [0; 8]);
        if at / 8 >= u64::from(self.end) {
            return Err(AtlasError::Damaged);
        }
        self.storage.read((at / 8) as u32, &mut bytes)?;
        self.at += u64::from(width);
        Ok(u64::from_le_bytes(bytes) >> (at % 8))
    }

    /// A field of up to 32 bits.
    #[inline]
    pub(super) fn field(&mut self, width: u32) -> Result<u32, AtlasError> {
        self.word(width).map(|mut word| split_off(&mut word, width))
    }
}
