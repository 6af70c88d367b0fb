//! The ladder of interval widths. Each tier decides or passes on, so all give the same answer.

use super::chart::Chart;
use crate::Error;
use crate::interval::{DoubleWordScale, QuadWordScale, Scale, WordScale};
use crate::word::{Integer, PREFERS_BIGINT};

/// The tiers after the float filter, cheapest first. Only tests start beyond the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Word,
    DoubleWord,
    QuadWord,
    #[cfg(feature = "alloc")]
    Big,
    /// Integer arithmetic for rational vectors; the same as `Big` for angles.
    #[cfg(all(feature = "alloc", any(test, fuzzing)))]
    Exact,
}

/// Input that can be enclosed on any scale.
pub(crate) trait Enclosed {
    fn attempt<S: Scale, W: Integer>(&self, scale: &S, e: u32, grid: &mut [W]) -> Option<Chart>;
}

/// Tries each width that has `guard` bits beyond e.
#[inline]
pub(crate) fn fixed_widths<W: Integer>(
    input: &impl Enclosed,
    e: u32,
    guard: u32,
    first: Tier,
    grid: &mut [W],
) -> Option<Chart> {
    /// Out of line, so that only one tier's frame is on the stack at a time.
    #[inline(never)]
    fn attempt<W: Integer>(
        input: &impl Enclosed,
        scale: impl Scale,
        e: u32,
        grid: &mut [W],
    ) -> Option<Chart> {
        input.attempt(&scale, e, grid)
    }
    let suits = |tier: Tier, bits: u32| first <= tier && e + guard <= bits;
    let chart = suits(Tier::Word, WordScale.fraction_bits())
        .then(|| attempt(input, WordScale, e, grid))
        .flatten();
    if PREFERS_BIGINT {
        return chart;
    }
    chart
        .or_else(|| {
            suits(Tier::DoubleWord, DoubleWordScale.fraction_bits())
                .then(|| attempt(input, DoubleWordScale, e, grid))?
        })
        .or_else(|| {
            suits(Tier::QuadWord, QuadWordScale.fraction_bits())
                .then(|| attempt(input, QuadWordScale, e, grid))?
        })
}

/// Doubles a width up to the work limit, which admits every angle that text can give.
#[cfg(feature = "alloc")]
pub(crate) fn next_width(bits: u32) -> Result<u32, Error> {
    const LIMIT: u32 = 1 << 17;
    if bits >= LIMIT { Err(Error::Undecided) } else { Ok((2 * bits).min(LIMIT)) }
}

/// Widens until the input is decided. Enclosures of angles are some 50 ulps wide, so 8 guard bits
/// decide most.
pub(crate) fn until_decided<W: Integer>(
    input: &impl Enclosed,
    e: u32,
    first: Tier,
    grid: &mut [W],
) -> Result<Chart, Error> {
    if let Some(chart) = fixed_widths(input, e, 8, first, grid) {
        return Ok(chart);
    }
    #[cfg(feature = "alloc")]
    {
        let mut bits = e + 64;
        loop {
            if let Some(chart) = input.attempt(&crate::interval::BigScale::new(bits), e, grid) {
                return Ok(chart);
            }
            bits = next_width(bits)?;
        }
    }
    #[cfg(not(feature = "alloc"))]
    Err(Error::NeedsAllocator)
}
