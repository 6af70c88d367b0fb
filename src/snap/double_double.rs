//! The float tier for three exact doubles at 42 < e ≤ 62, with each value as a sum of two doubles.
//!
//! Errors are relative, in units of u = 2^-53. Products that underflow are off by 2^-1070 at most,
//! which is far below u² of a sum of squares in [`SAFE_SQUARES`], and under 2^-600 steps in a quotient.

use super::filter::{self, Guess, SAFE_SQUARES};
use crate::word::{PREFERS_BIGINT, power_of_two, sqrt};

/// In steps of the grid: over eight times the bound that [`cartesian`] derives.
const MARGIN: f64 = power_of_two(-36);

/// Where code must be small, or doubles keep extra bits, the tier is off.
pub(crate) fn suits(e: u32) -> bool {
    filter::MAX_PRECISION > 0 && !PREFERS_BIGINT && e > filter::MAX_PRECISION && e <= 62
}

/// The rounded sum and its exact error, after Knuth.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// The rounded product and its exact error, after Dekker, since not every target fuses the two.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |value: f64| {
        let scaled = value * (power_of_two(27) + 1.0);
        let high = scaled - (scaled - value);
        (high, value - high)
    };
    let (product, (a1, a0), (b1, b0)) = (a * b, halves(a), halves(b));
    (product, ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0)
}

/// The bound is what the comments add up to: 62 u² of a τ of at most √2 − 1 is under 2^-39.3 steps,
/// and the last sum, which is below 2^11, rounds by 2^-43.
#[inline(never)]
pub(crate) fn cartesian([x, y, z]: [f64; 3], e: u32) -> Guess {
    let axis_is_x = (x.abs() >= y.abs()) & (x.abs() >= z.abs());
    let axis_is_z = !axis_is_x & (z.abs() > y.abs());
    let major = filter::blend(axis_is_x, x, filter::blend(axis_is_z, z, y));
    let others = [filter::blend(axis_is_x, y, x), filter::blend(axis_is_z, y, z)];

    // The low parts are 3 u of the sum, so adding them up costs 12 u².
    let (xx, yy, zz) = (two_product(x, x), two_product(y, y), two_product(z, z));
    let partial = two_sum(xx.0, yy.0);
    let (squares, carry) = two_sum(partial.0, zz.0);
    let squares_low = partial.1 + carry + xx.1 + yy.1 + zz.1;

    // The residual is 5 u, with 7 u² more. The root halves the 19 u²; the division adds 2.5 u², and
    // Newton's step leaves 3.2 u². With 3.5 u² for its low part, the divisor has 20 u².
    let norm = sqrt(squares);
    let back = two_product(norm, norm);
    let norm_low = (squares - back.0 - back.1 + squares_low) / (2.0 * norm);
    let (divisor, carry) = two_sum(norm, major.abs());
    let (divisor_low, inverse) = (carry + norm_low, 1.0 / divisor);

    // The remainder is 5.5 u, with 11 u². Multiplying it by `inverse` is off by 5.5 u: 31 u².
    let q = power_of_two(e as i32);
    let round = |value: f64| {
        let quotient = value * inverse;
        let back = two_product(quotient, divisor);
        let remainder = value - back.0 - back.1 - quotient * divisor_low;
        let whole = (quotient * q) as i64;
        let rest = (quotient * q - whole as f64) + remainder * inverse * q;
        let (rest, is_sure) = filter::round(rest, 0.5 - MARGIN);
        (whole.wrapping_add(rest), is_sure)
    };
    let (a, b) = (round(others[0]), round(others[1]));
    let sure = (squares > SAFE_SQUARES[0]) & (squares < SAFE_SQUARES[1]) & a.1 & b.1;
    let grid = if sure { [a.0, b.0] } else { [0; 2] };
    Guess { grid, axis_is_x, axis_is_z, negative: major < 0.0, sure }
}

#[cfg(all(test, feature = "alloc"))]
mod tests {
    use super::*;
    use crate::snap::exact::round_exactly;
    use crate::snap::input::{Source, cartesian::chart_of};
    use crate::snap::tiers::Tier;

    /// Whether the tier is sure, once the ladder that starts with it has agreed with integers.
    fn is_sure(vector: [f64; 3], e: u32) -> bool {
        let (chart, mut expected, mut grid) = (chart_of(&vector).unwrap(), [0_i128; 3], [0; 3]);
        round_exactly(&vector, chart.axis, e, &mut expected).unwrap();
        assert_eq!(vector[..].decide(e, Tier::Word, &mut grid), Ok(chart), "{vector:?} {e}");
        assert_eq!(grid, expected, "{vector:?} {e}");
        cartesian(vector, e).sure
    }

    #[test]
    fn it_decides_vectors_of_mixed_sizes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let scale = power_of_two(rng.i32(-300..300));
            let spread = [1, 40, 700][round % 3];
            let mut vector = [0; 3].map(|_| (rng.f64() - 0.5) * power_of_two(-rng.i32(0..spread)));
            vector[rng.usize(0..3)] = rng.f64() - 0.5;
            assert!(is_sure(vector.map(|value| value * scale), rng.u32(43..=62)));
        }
    }

    #[test]
    fn it_passes_on_near_ties_and_extreme_lengths() {
        for e in [43, 53, 62] {
            // To far below the margin, the grid coordinate is 2.5 and this offset.
            let beside_tie = |offset: f64| [(5.0 + 2.0 * offset) * power_of_two(-e), 0.0, -1.0];
            for offset in [0.0, 0.5, -0.5, 2.0, -2.0] {
                assert_eq!(is_sure(beside_tie(offset * MARGIN), e as u32), offset.abs() > 1.0);
            }
            assert!(!is_sure([1e200, 2e200, 1.0], e as u32));
            assert!(!is_sure([1e-200, 2e-200, 0.0], e as u32));
        }
    }
}
