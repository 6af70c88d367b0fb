//! The tiles of a chart that have keys, and their ranks along the Hilbert curve.
//!
//! A chart's square runs from −1/2 to 1/2, which is 2^31 steps or 64 tiles. Its *face*, where a snap
//! picks this chart, is 2·max(|a|, |b|) + a² + b² ≤ 1. A tile is *listed* if it touches the face,
//! its far sides included. The left side of the inequality grows with |a| and |b|, so that is
//! decided at the tile's corner that is nearest to the centre.

use crate::spatial::hilbert;

/// A tile has 2^25 by 2^25 points.
pub(super) const PLACE_BITS: u32 = 50;

/// With the six charts that makes 16,176, which is under 2^14.
pub(super) const TILES_IN_A_CHART: u32 = RANKS[WORDS] as u32;

const WORDS: usize = 64 * 64 / 32;

/// A bit for each tile, in the order of the curve, and a last word for the position after them all.
static LISTED: [u32; WORDS + 1] = listed();

/// How many listed tiles come before each word of [`LISTED`].
static RANKS: [u16; WORDS + 1] = {
    let (listed, mut ranks, mut word) = (listed(), [0; WORDS + 1], 0);
    while word < WORDS {
        ranks[word + 1] = ranks[word] + listed[word].count_ones() as u16;
        word += 1;
    }
    ranks
};

/// Whether the point that is so many steps from a chart's centre, at most 2^30 each way, is in the face.
#[inline]
pub(super) const fn is_in_face([a, b]: [u64; 2]) -> bool {
    ((if a > b { a } else { b }) << 32) + a * a + b * b <= 1 << 62
}

const fn listed() -> [u32; WORDS + 1] {
    /// The steps from the centre to the near side of the tile that has a coordinate.
    const fn from_centre(coordinate: u32) -> u64 {
        let tile = coordinate as u64 >> (PLACE_BITS / 2);
        (if tile < 32 { 31 - tile } else { tile - 32 }) << (PLACE_BITS / 2)
    }
    let (mut listed, mut tile) = ([0; WORDS + 1], 0);
    while tile < 64 * 64 {
        let [x, y] = hilbert::place((tile as u64) << PLACE_BITS);
        if is_in_face([from_centre(x), from_centre(y)]) {
            listed[tile / 32] |= 1 << (tile % 32);
        }
        tile += 1;
    }
    listed
}

/// Whether the tile of a position on a chart's curve is listed. Positions are below 2^62.
#[inline(always)]
pub(super) fn is_listed(position: u64) -> bool {
    let tile = (position >> PLACE_BITS) as usize;
    LISTED[tile / 32] >> (tile % 32) & 1 == 1
}

/// How many points of listed tiles come before the tile of a position, which is at most 2^62.
#[inline(always)]
fn before_tile(position: u64) -> u64 {
    let tile = (position >> PLACE_BITS) as usize;
    let word = (tile / 32).min(WORDS);
    let earlier = LISTED[word] & ((1 << (tile % 32)) - 1);
    u64::from(u32::from(RANKS[word]) + earlier.count_ones()) << PLACE_BITS
}

/// How many points of listed tiles come before a position that is in a listed tile or starts a tile.
#[inline(always)]
pub(super) fn rank_of(position: u64) -> u64 {
    before_tile(position) | position & ((1 << PLACE_BITS) - 1)
}

/// The position that has a [rank](rank_of).
#[inline]
pub(super) const fn position_of(rank: u64) -> u64 {
    let (tile_rank, mut word, mut stride) = ((rank >> PLACE_BITS) as u16, 0, WORDS / 2);
    while stride > 0 {
        word += if RANKS[word + stride] <= tile_rank { stride } else { 0 };
        stride /= 2;
    }
    let (mut bits, mut to_skip) = (LISTED[word], tile_rank - RANKS[word]);
    let tile = if bits == u32::MAX {
        to_skip as u32
    } else {
        while to_skip > 0 {
            (bits, to_skip) = (bits & (bits - 1), to_skip - 1);
        }
        bits.trailing_zeros()
    };
    ((32 * word as u32 + tile) as u64) << PLACE_BITS | rank & ((1 << PLACE_BITS) - 1)
}
