//! Tracks of keys as few bytes, without loss. `docs/formats.md` has the format.

mod bits;
mod prediction;
mod reader;
mod writer;

pub use reader::TrackReader;
pub use writer::TrackWriter;

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

/// The first byte.
const VERSION: u8 = 1;

/// That of zlib and Ethernet. A table would take a kilobyte of flash.
const CHECKSUM: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

const CHECKSUM_BYTES: usize = 4;

/// In place of a first residual, it says that a whole key follows. Other first residuals are one higher.
const WHOLE_KEY: u64 = 0;
