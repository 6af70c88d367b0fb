//! The hash of words that decides orders and finds repeats. It is the same on every platform.

/// 2^64 over the golden ratio, which spreads any bits over the leading ones.
const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// Takes one more word into a hash, whose high bits are the better ones.
#[inline]
pub(crate) fn mixed(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(FACTOR)
}
