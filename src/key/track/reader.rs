//! Reading a track in place.

use super::bits::Bits;
use super::prediction::{Prediction, unfolded};
use super::{CHECKSUM, CHECKSUM_BYTES, VERSION, WHOLE_KEY};
use crate::key::grid::GridPoint;
use crate::{Error, Key};

/// The keys of a track that a [`TrackWriter`](super::TrackWriter) wrote.
#[derive(Clone, Debug)]
pub struct TrackReader<'a> {
    bits: Bits<'a>,
    prediction: Prediction,
    remaining: usize,
}

impl<'a> TrackReader<'a> {
    /// Checks the whole track, so that a damaged one gives no fix at all.
    ///
    /// # Errors
    /// [`Error::NotATrack`] if the bytes are damaged, cut short, followed by others, or of a later version.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::checked(bytes).ok_or(Error::NotATrack)
    }

    fn checked(bytes: &'a [u8]) -> Option<Self> {
        let (content, checksum) = bytes.split_last_chunk::<CHECKSUM_BYTES>()?;
        if CHECKSUM.checksum(content).to_le_bytes() != *checksum {
            return None;
        }
        let bits = Bits::before_end_mark(content.strip_prefix(&[VERSION])?)?;
        let mut own = Self { bits, prediction: Prediction::AT_START, remaining: 0 };
        let mut trial = own.clone();
        while !trial.bits.is_empty() {
            trial.decode()?;
            own.remaining += 1;
        }
        Some(own)
    }

    fn decode(&mut self) -> Option<Key> {
        let order = self.prediction.order();
        let first = match self.prediction.expected() {
            Some(expected) => Some((self.bits.read_golomb(order)?, expected)),
            None => None,
        };
        let fix = match first {
            None | Some((WHOLE_KEY, _)) => Key::new(self.bits.read(0, u64::BITS)?).ok()?,
            Some((first, (chart, [a, b]))) => {
                let second = self.bits.read_golomb(order)?;
                GridPoint::checked_key(chart, [a + unfolded(first - 1), b + unfolded(second)])?
            }
        };
        let point = GridPoint::of_key(fix);
        if matches!(first, Some((WHOLE_KEY, (chart, _))) if chart == point.chart) {
            return None;
        }
        self.prediction.advance(point);
        Some(fix)
    }
}

impl Iterator for TrackReader<'_> {
    type Item = Key;

    fn next(&mut self) -> Option<Key> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.decode()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for TrackReader<'_> {}

impl core::iter::FusedIterator for TrackReader<'_> {}
