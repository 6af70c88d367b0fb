//! `cf`: the simplest fraction near each chart coordinate.

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;

/// Keeps the result within the digits that text may have.
pub(super) const MAX_DENOMINATOR_BITS: u32 = 32_000;

/// The most bits of all numerators together.
const MAX_POINT_BITS: usize = 1 << 27;

/// The most bits of a result's denominator, and one for a sign. An interval of width
/// 2^-e · (1 − 2^-7) has a fraction whose denominator is at most 1 more than its inverse.
pub(crate) fn most_bits(e: u32, dimension: usize) -> u32 {
    let count = dimension as u32 - 1;
    (2 * e * count + 2 + count / if e < 12 { 4 } else { 32 }).min(2 * MAX_DENOMINATOR_BITS + 2)
}

/// The fraction of least denominator from `low` to `high` over 2^`bits`, where 0 < `low`: the
/// terms that their continued fractions share, and then the least integer between what is left.
pub(super) fn simplest_between<Z: Integer>(low: Z, high: Z, bits: u32) -> [Z; 2] {
    let (mut low, mut high) = ([low, Z::two_to(bits)], [high, Z::two_to(bits)]);
    let (mut before, mut last) = ([Z::small(0), Z::small(1)], [Z::small(1), Z::small(0)]);
    loop {
        let (whole, low_rest) = low[0].divided(&low[1]);
        let high_rest = high[0].minus(&whole.times(&high[1]));
        let next = [0, 1].map(|i| whole.times(&last[i]).plus(&before[i]));
        if low_rest.equals_zero() {
            return next;
        }
        if high_rest >= high[1] {
            return [0, 1].map(|i| next[i].plus(&last[i]));
        }
        (before, last) = (last, next);
        let ([_, low_below], [_, high_below]) = (low, high);
        (low, high) = ([high_below, high_rest], [low_below, low_rest]);
    }
}

/// Each coordinate ends within 2^-(e+1) of the true τ, and σ at most doubles distances. That is
/// the certificate. Fails once the shared denominator has more than `max_bits`.
pub(super) fn propose<Z: Integer>(
    target: &Target<Z>,
    e: u32,
    max_bits: u32,
) -> Result<ChartPoint<Z>, Error> {
    let count = target.dimension() - 1;
    let max_bits = max_bits.min((MAX_POINT_BITS / 2 / count) as u32);
    let radius = Z::two_to(target.bits - e - 1).minus(&Z::small(1));
    let (mut above, mut below) = (Buffer::<Z>::zeros(count)?, Buffer::<Z>::zeros(count)?);
    let mut shared = Z::small(1);
    for (index, coordinate) in target.coordinates().iter().enumerate() {
        let size = coordinate.unsigned();
        let [p, q] = if size <= radius {
            [Z::small(0), Z::small(1)]
        } else if target.bits <= 60 {
            let ends = [size.minus(&radius), size.plus(&radius)].map(|end| end.widened::<i64>());
            simplest_between(ends[0], ends[1], target.bits).map(Z::small)
        } else {
            simplest_between(size.minus(&radius), size.plus(&radius), target.bits)
        };
        shared = shared.times(&shared.missing_factor(&q));
        if shared.bit_length() > max_bits {
            return Err(Error::DenominatorTooLong);
        }
        (above[index], below[index]) = (p.negated_if(coordinate.below_zero()), q);
    }
    above.iter_mut().zip(below.iter()).for_each(|(p, q)| *p = p.times(&shared.over(q)));
    target.lift(&above, &shared)
}
