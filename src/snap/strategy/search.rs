//! `search`: the paper's Corollary 1, which tries each chart denominator in turn.

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;

/// Dirichlet's theorem puts a typical denominator near 2^(e·(d−1)/d).
const MAX_EXPECTED_BITS: usize = 26;

/// Close to a simple fraction the denominator is nearer 2^e, so the search stops after about a
/// quarter of a second's work.
const WORK_LIMIT: u64 = 1 << 28;

pub(super) fn check_feasible(e: u32, dimension: usize) -> Result<(), Error> {
    if e as usize * (dimension - 1) <= MAX_EXPECTED_BITS * dimension {
        Ok(())
    } else {
        Err(Error::SearchTooLong)
    }
}

/// For a target of at most 64 bits.
pub(super) fn propose<Z: Integer>(
    target: &Target<Z>,
    e: u32,
) -> Result<Option<ChartPoint<Z>>, Error> {
    let (grid, squared_radius, spare) =
        (target.coordinates(), target.certain_squared_radius(e), 64 - target.bits);
    // Fractional parts wrap in a machine word.
    let mut fractions = Buffer::<i64>::zeros(grid.len())?;
    fractions
        .iter_mut()
        .zip(grid)
        .for_each(|(slot, value)| *slot = value.widened::<i64>() << spare);
    let (fractions, mut p) = (&*fractions, Buffer::<Z>::zeros(grid.len())?);
    // A size is below 4q², so a certified residual is below q times this.
    let tolerance = target.radius(e).widened::<i64>().unsigned_abs().saturating_mul(2 << spare);
    let (mut q, mut end) = (0_u64, WORK_LIMIT.min(1 << e));
    while q < end {
        q += 1;
        let bound = tolerance.saturating_mul(q);
        if fractions.iter().all(|fraction| fraction.wrapping_mul(q as i64).unsigned_abs() <= bound)
        {
            let q = Z::small(q as i64);
            let half = Z::two_to(target.bits - 1);
            p.iter_mut()
                .zip(grid)
                .for_each(|(p, value)| *p = value.times(&q).plus(&half).shifted_right(target.bits));
            if target.certifies(&p, &q, &squared_radius) {
                return target.lift(&p, &q).map(Some);
            }
            end -= u64::from(end > WORK_LIMIT >> 8) * 16 * grid.len() as u64;
        }
    }
    Ok(None)
}
