//! Writing a track into a caller's buffer.

use super::bits::{self, Code, golomb_code};
use super::prediction::Prediction;
use super::{CHECKSUM, CHECKSUM_BYTES, VERSION, WHOLE_KEY};
use crate::key::grid::GridPoint;
use crate::{Error, Key};

const END_MARK: Code = (1, 1);

/// Writes keys that follow each other closely in few bytes, without loss.
///
/// A vehicle's fix takes about 3 bytes at one a second, and no fix takes over 17. A track takes 14
/// bytes with just its first fix, and ends in a checksum. It holds no times.
///
/// ```
/// use ratsphere::key::{TrackReader, TrackWriter};
/// use ratsphere::{Key, LatLon};
///
/// let fixes = (0..60).map(|second| Key::snap(LatLon::from_e7(487_758_000 + 1500 * second, 91_829_000)).unwrap());
/// let mut packet = [0; 128];
/// let mut writer = TrackWriter::new(&mut packet)?;
/// fixes.clone().try_for_each(|fix| writer.push(fix))?;
/// assert!(TrackReader::new(writer.finish())?.eq(fixes));
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Debug)]
pub struct TrackWriter<'a> {
    buffer: &'a mut [u8],
    next_bit: usize,
    prediction: Prediction,
}

impl<'a> TrackWriter<'a> {
    /// Starts a track at the start of a buffer.
    ///
    /// # Errors
    /// [`Error::BufferFull`] if that has under 6 bytes.
    pub fn new(buffer: &'a mut [u8]) -> Result<Self, Error> {
        let mut own = Self { buffer, next_bit: 0, prediction: Prediction::AT_START };
        own.write(&[(VERSION.into(), 8)])?;
        Ok(own)
    }

    /// Adds a fix.
    ///
    /// # Errors
    /// [`Error::BufferFull`]. The track is then as it was, so finish it and start the next with this fix.
    pub fn push(&mut self, fix: Key) -> Result<(), Error> {
        let (point, order) = (GridPoint::of_key(fix), self.prediction.order());
        let whole = (fix.to_u64(), u64::BITS);
        match self.prediction.residuals(point) {
            Some([first, second]) => {
                self.write(&[golomb_code(first + 1, order), golomb_code(second, order)])?;
            }
            None if self.prediction.expected().is_none() => self.write(&[whole])?,
            None => self.write(&[golomb_code(WHOLE_KEY, order), whole])?,
        }
        self.prediction.advance(point);
        Ok(())
    }

    /// Writes all the codes, if that leaves room to finish, or none.
    fn write(&mut self, codes: &[Code]) -> Result<(), Error> {
        let count = codes.iter().map(|&(_, count)| count as usize).sum::<usize>();
        let end = self.next_bit.checked_add(count).ok_or(Error::BufferFull)?;
        if end / 8 + 1 + CHECKSUM_BYTES > self.buffer.len() {
            return Err(Error::BufferFull);
        }
        for &code in codes {
            self.next_bit = bits::write(self.buffer, self.next_bit, code);
        }
        Ok(())
    }

    /// Ends the track, and returns its bytes. A reader needs exactly those, so store their number too.
    pub fn finish(self) -> &'a [u8] {
        let length = bits::write(self.buffer, self.next_bit, END_MARK).div_ceil(8);
        let (content, rest) = self.buffer.split_at_mut(length);
        rest[..CHECKSUM_BYTES].copy_from_slice(&CHECKSUM.checksum(content).to_le_bytes());
        &self.buffer[..length + CHECKSUM_BYTES]
    }
}
