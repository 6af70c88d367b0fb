//! The last tier for rational vectors: integer arithmetic, which settles ties by squaring.

use crate::Error;
use crate::word::{ExactValue, Integer, PREFERS_BIGINT};
use crypto_bigint::{I1024, Int, nlimbs};

/// Holds the squares of any `f64` vector, whose entries span 2098 bits, up to e = 197.
type AnyFloatInt = Int<{ nlimbs(4608) }>;

/// The most bits of a vector after its denominators are cleared, over all coordinates.
const WORK_LIMIT_BITS: u64 = 1 << 27;

/// Rounds a finite vector, given its axis.
pub(crate) fn round_exactly<T: ExactValue, W: Integer>(
    vector: &[T],
    axis: usize,
    e: u32,
    grid: &mut [W],
) -> Result<(), Error> {
    // Only precisions that promise not to allocate are worth the slow, very wide stack integer.
    let keep_to_stack = e <= 63 || !cfg!(feature = "alloc");
    let mut result = None;
    if !PREFERS_BIGINT {
        result = round_in::<T, I1024, W>(vector, axis, e, grid).or_else(|| {
            keep_to_stack.then(|| round_in::<T, AnyFloatInt, W>(vector, axis, e, grid))?
        });
    }
    #[cfg(feature = "alloc")]
    return result
        .or_else(|| round_in::<T, num_bigint::BigInt, W>(vector, axis, e, grid))
        .unwrap_or(Err(Error::Undecided));
    #[cfg(not(feature = "alloc"))]
    result.unwrap_or(Err(Error::NeedsAllocator))
}

/// Gives [`ExactValue::exact_parts`] by index, so that the work is compiled once for each `Z`.
type Parts<'a, Z> = &'a dyn Fn(usize) -> Option<(Z, Z, i32)>;

/// A rational vector, multiplied by what makes it an integer one.
struct ClearedVector<'a, Z> {
    parts: Parts<'a, Z>,
    multiple: Z,
    lowest_exponent: i32,
}

impl<'a, Z: Integer> ClearedVector<'a, Z> {
    /// `None` unless `Z` holds the sum of the squares of coordinates that have `spare` more bits.
    fn new(parts: Parts<'a, Z>, count: usize, spare: u32) -> Option<Self> {
        let limit = (u64::from(Z::CAPACITY / 2 - 8)).min(WORK_LIMIT_BITS / count as u64) as i64;
        let (mut multiple, mut lowest, mut highest) =
            (Z::small(1), i64::from(i32::MAX), i64::from(i32::MIN));
        for index in 0..count {
            let (numerator, denominator, exponent) = parts(index)?;
            if numerator.equals_zero() {
                continue;
            }
            let factor = multiple.missing_factor(&denominator);
            if i64::from(multiple.bit_length()) + i64::from(factor.bit_length()) > limit {
                return None;
            }
            multiple = multiple.times(&factor);
            let size = i64::from(numerator.bit_length()) - i64::from(denominator.bit_length()) + 1;
            lowest = lowest.min(exponent.into());
            highest = highest.max(i64::from(exponent) + size);
        }
        let bits = highest - lowest + i64::from(multiple.bit_length());
        (bits + i64::from(spare) <= limit).then_some(Self {
            parts,
            multiple,
            lowest_exponent: lowest as i32,
        })
    }

    fn magnitude(&self, index: usize) -> Option<Z> {
        let (numerator, denominator, exponent) = (self.parts)(index)?;
        if numerator.equals_zero() {
            return Some(numerator);
        }
        let cleared = numerator.times(&self.multiple.over(&denominator));
        Some(cleared.shifted_left(exponent.abs_diff(self.lowest_exponent)))
    }
}

/// `None` if `Z` is too narrow.
fn round_in<T: ExactValue, Z: Integer, W: Integer>(
    vector: &[T],
    axis: usize,
    e: u32,
    grid: &mut [W],
) -> Option<Result<(), Error>> {
    let write = &mut |index: usize, size: Z| {
        grid[index] = size.widened::<W>().negated_if(vector[index].has_minus_sign())
    };
    round_magnitudes(&|index| vector[index].exact_parts(), vector.len(), axis, e, write)
}

#[inline(never)]
fn round_magnitudes<Z: Integer>(
    parts: Parts<'_, Z>,
    count: usize,
    axis: usize,
    e: u32,
    write: &mut dyn FnMut(usize, Z),
) -> Option<Result<(), Error>> {
    let cleared = ClearedVector::new(parts, count, e + 3)?;
    let largest = cleared.magnitude(axis)?;
    if largest.equals_zero() {
        return Some(Err(Error::ZeroVector));
    }
    let norm_squared = (0..count)
        .try_fold(Z::small(0), |sum, i| Some(sum.plus(&cleared.magnitude(i)?.squared())))?;
    // The divisor is above 2^(e+2) and under 1 too low, so a candidate is right or one too high.
    let guard = (e + 3).saturating_sub(largest.bit_length());
    let divisor =
        norm_squared.shifted_left(2 * guard).square_root().plus(&largest.shifted_left(guard));
    for index in 0..count {
        let doubled = cleared.magnitude(index)?.shifted_left(e + 1);
        let candidate = doubled.shifted_left(guard).plus(&divisor).over(&divisor.shifted_left(1));
        if index == axis || candidate.equals_zero() {
            write(index, Z::small(0));
            continue;
        }
        // p stands if (2p − 1)·(‖x‖ + |x_k|) ≤ 2^(e+1)·|x_i|.
        let odd = candidate.shifted_left(1).minus(&Z::small(1));
        let room = doubled.minus(&odd.times(&largest));
        let stands = !room.below_zero() && room.squared() >= odd.squared().times(&norm_squared);
        write(index, candidate.minus(&Z::small((!stands).into())));
    }
    Some(Ok(()))
}
