//! Exponential Golomb codes in a slice of bytes, with each byte's highest bit first.
//!
//! The code of order k for a value is the binary number value + 2^k, after as many zeros as that has bits beyond k + 1.

/// A value and a number of bits, at most 128, to write it in.
pub(super) type Code = (u64, u32);

/// No value that a track holds has a longer number.
const MOST_NUMBER_BITS: u32 = 34;

pub(super) fn golomb_code(value: u64, order: u32) -> Code {
    let number = value + (1 << order);
    (number, 2 * number.ilog2() + 1 - order)
}

/// Writes from a bit on, clears the rest of the last byte, and returns the next bit.
pub(super) fn write(bytes: &mut [u8], mut at: usize, (value, mut count): Code) -> usize {
    while count > 0 {
        let free = 8 - (at % 8) as u32;
        let taken = free.min(count);
        count -= taken;
        let bits = (value.unbounded_shr(count) as u8) << (8 - taken) >> (8 - free);
        bytes[at / 8] = bits | if free == 8 { 0 } else { bytes[at / 8] };
        at += taken as usize;
    }
    at
}

#[derive(Clone, Debug)]
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
    end: usize,
}

impl<'a> Bits<'a> {
    /// The bits before the last one that is set, which must be in the last byte.
    pub(super) fn before_end_mark(bytes: &'a [u8]) -> Option<Self> {
        let padding = bytes.last().filter(|&&last| last != 0)?.trailing_zeros() as usize;
        Some(Self { bytes, at: 0, end: bytes.len().checked_mul(8)? - padding - 1 })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.at == self.end
    }

    /// Appends so many bits to a value.
    pub(super) fn read(&mut self, mut value: u64, mut count: u32) -> Option<u64> {
        if self.end - self.at < count as usize {
            return None;
        }
        while count > 0 {
            let used = (self.at % 8) as u32;
            let taken = count.min(8 - used);
            value = value << taken | u64::from(self.bytes[self.at / 8] << used >> (8 - taken));
            (self.at, count) = (self.at + taken as usize, count - taken);
        }
        Some(value)
    }

    pub(super) fn read_golomb(&mut self, order: u32) -> Option<u64> {
        for count in order..MOST_NUMBER_BITS {
            if self.read(0, 1)? == 1 {
                return Some(self.read(1, count)? - (1 << order));
            }
        }
        None
    }
}
