//! The float tier: τ in doubles with a margin, so that it is either right or says it is unsure.
//!
//! Errors below are in units of u = 2^-53. An input carries at most three roundings. Only +, −, ×,
//! ÷ and √ are used, which IEEE 754 rounds correctly on every platform. A NaN fails every
//! comparison, and each test is written so that failing means unsure.

use super::chart::Chart;
use crate::word::{ExactValue, Integer, power_of_two, sqrt};

/// Beyond this precision the margins leave too little to be worth trying. The x87 unit keeps extra
/// bits between operations, which breaks [`ROUNDER`], so there the tier is off.
pub(crate) const MAX_PRECISION: u32 =
    if cfg!(all(target_arch = "x86", not(target_feature = "sse2"))) { 0 } else { 42 };

/// Adding this rounds a double below 2^51 to an integer, which then sits in the sum's low bits.
const ROUNDER: f64 = 1.5 * power_of_two(52);

/// 256 u.
const DEGREE_MARGIN: f64 = power_of_two(-45);

/// Sums of squares in this range have not overflowed, and what underflowed is far below u of them.
pub(super) const SAFE_SQUARES: [f64; 2] = [power_of_two(-800), power_of_two(800)];

/// Coordinates that are off by 3 u each are ordered rightly if they differ by this factor.
const AXIS_GAP: f64 = 1.0 + power_of_two(-50);

/// The result of the float tier in three dimensions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guess {
    /// The two grid coordinates in index order, or zeros if not `sure`.
    pub(crate) grid: [i64; 2],
    pub(crate) axis_is_x: bool,
    pub(crate) axis_is_z: bool,
    pub(crate) negative: bool,
    pub(crate) sure: bool,
}

#[inline(always)]
fn select<T>(condition: bool, yes: T, no: T) -> T {
    core::hint::select_unpredictable(condition, yes, no)
}

/// Selects by masking, since x86 would branch on a choice between two scalar doubles.
#[inline(always)]
pub(super) fn blend(condition: bool, yes: f64, no: f64) -> f64 {
    f64::from_bits(select(condition, yes.to_bits(), no.to_bits()))
}

impl Guess {
    /// Puts `major` at the axis and the two `others` around it.
    #[inline(always)]
    pub(crate) fn arrange(&self, major: i64, [first, second]: [i64; 2]) -> [i64; 3] {
        let y = select(self.axis_is_x, first, select(self.axis_is_z, second, major));
        [select(self.axis_is_x, major, first), y, select(self.axis_is_z, major, second)]
    }

    /// The numerators and the denominator, for e ≤ 31.
    #[inline(always)]
    pub(crate) fn lift(&self, e: u32) -> ([i64; 3], i64) {
        // Known to be 32-bit factors, the squares vectorise without AVX-512.
        let [a, b] = self.grid.map(|value| i64::from(value as i32));
        let (sum, q_squared) = (a * a + b * b, 1_i64 << (2 * e));
        let major = select(self.negative, sum - q_squared, q_squared - sum);
        (self.arrange(major, self.grid.map(|value| value << (e + 1))), q_squared + sum)
    }

    #[inline(always)]
    pub(crate) fn write<W: Integer>(self, grid: &mut [W]) -> Option<Chart> {
        grid.iter_mut()
            .zip(self.arrange(0, self.grid))
            .for_each(|(slot, value)| *slot = W::small(value));
        let axis = usize::from(!self.axis_is_x) + usize::from(self.axis_is_z);
        self.sure.then_some(Chart { axis, negative: self.negative })
    }
}

/// The nearest integer, and whether it is less than `reach` away.
#[inline(always)]
pub(super) fn round(value: f64, reach: f64) -> (i64, bool) {
    let shifted = value + ROUNDER;
    (
        shifted.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64,
        (value - (shifted - ROUNDER)).abs() < reach,
    )
}

/// Chooses the chart and rounds τ, which the caller knows to within `margin`. `leads` says whether
/// the largest size is clearly above the second.
#[inline(always)]
fn round_three(
    [x, y, z]: [f64; 3],
    norm: f64,
    valid: bool,
    leads: impl Fn(f64, f64) -> bool,
    margin: f64,
    e: u32,
) -> Guess {
    let q = power_of_two(e as i32);
    let axis_is_x = (x.abs() >= y.abs()) & (x.abs() >= z.abs());
    let axis_is_z = !axis_is_x & (z.abs() > y.abs());
    let major = blend(axis_is_x, x, blend(axis_is_z, z, y));
    let (first, second) = (blend(axis_is_x, y, x), blend(axis_is_z, y, z));
    let (factor, reach) = (q / (norm + major.abs()), 0.5 - margin * q);
    let ((a, a_sure), (b, b_sure)) = (round(first * factor, reach), round(second * factor, reach));
    let sure = valid
        & a_sure
        & b_sure
        & leads(major.abs(), first.abs())
        & leads(major.abs(), second.abs());
    Guess {
        grid: [select(sure, a, 0), select(sure, b, 0)],
        axis_is_x,
        axis_is_z,
        negative: major < 0.0,
        sure,
    }
}

/// The relative error of τ: each square has 7 u and the sum (d − 1) u more, the root halves that
/// and adds 1, and adding the major coordinate, dividing, the input and multiplying add 1, 1, 3
/// and 1. That is (d/2 + 10) u of a τ of at most √2 − 1, which is below (d + 24) u / 4.
#[inline(always)]
fn cartesian_margin(dimension: usize) -> f64 {
    (dimension + 24) as f64 * power_of_two(-55)
}

/// `exact` says that the coordinates are the input itself, so that they tie only if it does.
#[inline(always)]
pub(crate) fn cartesian(vector @ [x, y, z]: [f64; 3], exact: bool, e: u32) -> Guess {
    let squares = x * x + y * y + z * z;
    let valid = (squares > SAFE_SQUARES[0]) & (squares < SAFE_SQUARES[1]);
    let leads = |major: f64, other: f64| exact | (major > other * AXIS_GAP);
    round_three(vector, sqrt(squares), valid, leads, cartesian_margin(3), e)
}

/// The float tier in any dimension.
#[inline(always)]
pub(crate) fn cartesian_any<T: ExactValue, W: Integer>(
    vector: &[T],
    e: u32,
    grid: &mut [W],
) -> Option<Chart> {
    const LANES: usize = 4;
    let (mut sums, mut peaks) = ([0.0_f64; LANES], [0.0_f64; LANES]);
    let mut include = |lane: usize, coordinate: &T| {
        let size = coordinate.approximate().abs();
        sums[lane] += size * size;
        peaks[lane] = select(size > peaks[lane], size, peaks[lane]);
    };
    let (blocks, rest) = vector.as_chunks::<LANES>();
    blocks.iter().for_each(|block| (0..LANES).for_each(|lane| include(lane, &block[lane])));
    rest.iter().for_each(|coordinate| include(0, coordinate));
    let squares = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    if !(squares > SAFE_SQUARES[0] && squares < SAFE_SQUARES[1]) {
        return None;
    }
    let peak = peaks.into_iter().fold(0.0, |peak, size| select(size > peak, size, peak));
    let q = power_of_two(e as i32);
    let (factor, reach) = (q / (sqrt(squares) + peak), 0.5 - cartesian_margin(vector.len()) * q);
    // With one contender for the axis, the sum of the contenders' places is the axis. Each counts
    // 2^16 besides, which is more than any place.
    let (mut all_sure, mut tally) = (true, 0_u64);
    for (index, (slot, coordinate)) in grid.iter_mut().zip(vector).enumerate() {
        let value = coordinate.approximate();
        let (rounded, sure) = round(value * factor, reach);
        let contends = u64::from(value.abs() * AXIS_GAP >= peak).wrapping_neg();
        *slot = W::small(rounded & !contends as i64);
        all_sure &= sure;
        tally += contends & (1 << 16 | index as u64);
    }
    let axis = (tally & 0xffff) as usize;
    (all_sure && tally >> 16 == 1).then(|| Chart { axis, negative: vector[axis].has_minus_sign() })
}

/// Taylor coefficients of cos x (`first` 0) or sin x / x (`first` 1) in x².
const fn taylor(first: u64) -> [f64; 8] {
    let (mut coefficients, mut factorial, mut term) = ([1.0; 8], 1_u64, 1);
    while term < 8 {
        let degree = 2 * term as u64 + first;
        factorial *= degree * (degree - 1);
        coefficients[term] = if term % 2 == 0 { 1.0 } else { -1.0 } / factorial as f64;
        term += 1;
    }
    coefficients
}

/// Sine and cosine of at most 45°, each within 16 u: converting to radians adds 2 u · π/4, the
/// series' tail is below (π/4)^16 / 16! < 9.1 u, and Horner's rule adds under 4 u.
#[inline(always)]
fn sin_cos_of_octant(degrees: f64) -> (f64, f64) {
    let x = degrees * (core::f64::consts::PI / 180.0);
    let square = x * x;
    let horner =
        |c: [f64; 8]| c[..7].iter().rev().fold(c[7], |sum, coefficient| sum * square + coefficient);
    (x * horner(const { taylor(1) }), horner(const { taylor(0) }))
}

/// Taking off whole quarter turns is exact: the result is a multiple of the angle's last place,
/// and no larger than the angle.
#[inline(always)]
fn sin_cos(degrees: f64) -> (f64, f64) {
    let shifted = degrees * (1.0 / 90.0) + ROUNDER;
    let (sin, cos) = sin_cos_of_octant(degrees - 90.0 * (shifted - ROUNDER));
    let quarters = shifted.to_bits();
    let flip = |value: f64, quarters: u64| f64::from_bits(value.to_bits() ^ (quarters >> 1 << 63));
    let odd = quarters & 1 == 1;
    (flip(blend(odd, cos, sin), quarters), flip(blend(odd, sin, cos), quarters.wrapping_add(1)))
}

/// The unit vector of a place, and whether the angles are in the range of this bound.
///
/// Degrees computed from radians are the worse input: five roundings of at most 2π make 32 u in
/// longitude, and five of π with one of π/2 make 17.3 u in latitude. At right angles, these move
/// the vector by under 36.5 u. Each angle's sine and cosine add 16·√2 u and the products 1 u, so
/// the vector is within 83 u.
#[inline(always)]
fn unit_vector(lat: f64, lon: f64) -> ([f64; 3], bool) {
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (sin_cos(lat), sin_cos(lon));
    // A latitude just beyond 90 may have been rounded into range.
    let valid = (lat.abs() < 90.0 - 1e-12) & (lon.abs() <= 360.0);
    ([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat], valid)
}

/// The divisor 1 + |x_k| is at least 1.57 and τ at most 0.415, so τ is within
/// (83 + 0.415 · 85) / 1.57 + 1 < 77 u. The difference of two sizes is within 83·√2 < 118 u.
#[inline(always)]
pub(crate) fn degrees(lat: f64, lon: f64, e: u32) -> Guess {
    let (vector, valid) = unit_vector(lat, lon);
    round_three(vector, 1.0, valid, |major, other| major > other + DEGREE_MARGIN, DEGREE_MARGIN, e)
}

/// As [`degrees`], for the direction whose coordinates are multiplied by `factors` in [1/2, 1],
/// each given to one rounding.
///
/// The vector is then within 85 u, and the difference of two sizes within 121 u. Its norm is at
/// least 1/2, so its direction is within 170 u. The chart shrinks distances by 1 + |x_k| ≥ 1.57,
/// so τ is within 170 / 1.57 + 2 < 111 u.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn stretched_degrees(lat: f64, lon: f64, factors: [f64; 3], e: u32) -> Guess {
    let (unit, valid) = unit_vector(lat, lon);
    let vector @ [x, y, z] = [unit[0] * factors[0], unit[1] * factors[1], unit[2] * factors[2]];
    let leads = |major: f64, other: f64| major > other + DEGREE_MARGIN;
    round_three(vector, sqrt(x * x + y * y + z * z), valid, leads, DEGREE_MARGIN, e)
}
