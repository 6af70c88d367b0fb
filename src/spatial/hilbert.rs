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

/// The high and the low half of a [`position`], with no table and no branch, so that a loop over it vectorises.
///
/// Each pair of bits changes the state (swap, mirror) by an affine map modulo 2: if they are equal, to
/// (swap + mirror + x + 1, mirror), and else to (mirror + x, swap + x). Each bit of the six words below holds
/// one entry of such a map. Five rounds compose it with all those above, over twice as many bits each time.
#[inline(always)]
pub(crate) fn position_halves([x, y]: [u32; 2]) -> [u32; 2] {
    let low = x ^ y;
    let (mut swap_row, mut mirror_row) = ([!low, !0, x ^ !low], [low, !low, x & low]);
    for shift in [1, 2, 4, 8, 16] {
        // Zeros come in from above, which is the constant map to the first state.
        let after_those_above = |[of_swap, of_mirror, constant]: [u32; 3]| {
            let entry =
                |i: usize| of_swap & swap_row[i] >> shift ^ of_mirror & mirror_row[i] >> shift;
            [entry(0), entry(1), entry(2) ^ constant]
        };
        (swap_row, mirror_row) = (after_those_above(swap_row), after_those_above(mirror_row));
    }
    let high = x ^ mirror_row[2] >> 1 ^ low & swap_row[2] >> 1;
    let digits = |shift: u32| spread(high >> shift) << 1 | spread(low >> shift);
    [digits(16), digits(0)]
}

/// Moves the low 16 bits to the even places.
#[inline(always)]
fn spread(bits: u32) -> u32 {
    let eights = (bits & 0xff) | (bits & 0xff00) << 8;
    let fours = (eights | eights << 4) & 0x0f0f_0f0f;
    let pairs = (fours | fours << 2) & 0x3333_3333;
    (pairs | pairs << 1) & 0x5555_5555
}

/// The even bits of a word, side by side.
#[inline(always)]
const fn even_bits(word: u64) -> u32 {
    const fn of_half(half: u32) -> u32 {
        let pairs = (half & 0x1111_1111) | (half >> 1 & 0x2222_2222);
        let fours = (pairs | pairs >> 2) & 0x0f0f_0f0f;
        let eights = (fours | fours >> 4) & 0x00ff_00ff;
        (eights | eights >> 8) & 0xffff
    }
    of_half((word >> 32) as u32) << 16 | of_half(word as u32)
}

/// For each bit, whether an odd number of the higher ones are set.
#[inline(always)]
const fn parity_above(mut bits: u32) -> u32 {
    bits ^= bits >> 1;
    bits ^= bits >> 2;
    bits ^= bits >> 4;
    bits ^= bits >> 8;
    (bits ^ bits >> 16) >> 1
}

/// The place at a [`position`]. Of its digits in base 4, a 0 or a 3 swaps the axes of all later ones, and a 3
/// also mirrors them. So all digits can be read at once.
#[inline]
pub(crate) const fn place(position: u64) -> [u32; 2] {
    let (high, low) = (even_bits(position >> 1), even_bits(position));
    let x = high ^ (low & parity_above(!(high ^ low))) ^ parity_above(high & low);
    [x, x ^ low]
}
