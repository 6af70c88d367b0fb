//! The Hilbert curve through a square of 2^32 by 2^32 places.

/// For a state and four bits of each coordinate: eight bits of the curve's position, and above
/// them the next state. State bit 0 swaps the axes, and bit 1 mirrors both.
static HILBERT_STEPS: [u16; 1024] = {
    let (mut table, mut index) = ([0; 1024], 0);
    while index < table.len() {
        let (mut state, mut position, mut bit) = (index >> 8, 0, 4);
        while bit > 0 {
            bit -= 1;
            let (x, y) = ((index >> (4 + bit) ^ state >> 1) & 1, (index >> bit ^ state >> 1) & 1);
            let (x, y) = if state & 1 == 1 { (y, x) } else { (x, y) };
            position = position << 2 | x << 1 | (x ^ y);
            if y == 0 {
                state ^= 1 | x << 1;
            }
        }
        table[index] = (state << 8 | position) as u16;
        index += 1;
    }
    table
};

/// How far along the curve a place is.
#[inline]
pub(crate) fn position([x, y]: [u32; 2]) -> u64 {
    let (mut state, mut position) = (0, 0_u64);
    for shift in [28, 24, 20, 16, 12, 8, 4, 0] {
        let step = HILBERT_STEPS[(state | (x >> shift & 15) << 4 | y >> shift & 15) as usize];
        (state, position) = (u32::from(step & 0x300), position << 8 | u64::from(step & 255));
    }
    position
}
