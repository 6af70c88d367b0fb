//! Keeping a parser from reading without end.

use crate::io::read::MAX_RECORD_BYTES;
use std::cell::Cell;
use std::io::{self, Read};

/// A reader that fails after a record's worth of bytes, unless their count is set back to zero.
pub(super) struct TokenLimit<'a, R> {
    pub(super) reader: R,
    pub(super) taken: &'a Cell<usize>,
}

impl<R: Read> Read for TokenLimit<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken.get() > MAX_RECORD_BYTES {
            return Err(io::Error::other("a single value is longer than 64 MiB"));
        }
        let count = self.reader.read(buffer)?;
        self.taken.set(self.taken.get() + count);
        Ok(count)
    }
}
