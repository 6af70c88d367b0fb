//! Denominators near 1/ε in any dimension, from short lattice vectors on the cone |n|² = m².
//!
//! [`blocks`] cuts the problem down to at most 65 unknowns, [`lattice`] gives them a norm in
//! which near points of small denominator are short, and [`isotropic`] finds such a vector on the
//! cone. Doubles choose the steps, by basic operations in a fixed order. Only the exact test at the
//! end, [`certified`], decides what is returned.

mod blocks;
mod isotropic;
mod lattice;
mod matrix;
mod reduction;

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::word::{Integer, dot, ratio_to_f64};
use alloc::vec::Vec;
use blocks::Block;
use isotropic::Criterion;
use lattice::Lattice;
use num_bigint::BigInt;

/// In a lattice any coarser, the form has too many values for a zero to turn up.
const MAX_SPACING: f64 = 256.0;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// A small denominator within the ε of this precision.
    Within(u32),
    /// A near point whose denominator has at most this many bits.
    Below(u32),
}

impl Goal {
    fn bits(self) -> u32 {
        let (Self::Within(bits) | Self::Below(bits)) = self;
        bits
    }

    /// Beside a simple point T reaches 4^e, and the lattice's entries must stay accurate there.
    pub(super) fn target_bits(self) -> u32 {
        2 * self.bits() + 24
    }
}

/// The target is X/N, with X = (2PQ, Q² − |P|²). This is X with its signs set aside.
fn sizes(target: &Target<BigInt>) -> Vec<BigInt> {
    let mut sizes: Vec<BigInt> =
        target.coordinates().iter().map(|p| (p.magnitude() << (target.bits + 1)).into()).collect();
    sizes.push(BigInt::two_to(2 * target.bits + 1).minus(&target.size));
    sizes
}

/// The sizes of the numerators, to nearest, of the target at a denominator m of about `factor`·2^bits.
fn round(sizes: &[BigInt], length: &BigInt, factor: f64, goal: Goal) -> Vec<BigInt> {
    let mut m = BigInt::small((factor * 1024.0) as i64).shifted_left(goal.bits()).shifted_right(10);
    // Small coordinates cannot make up for the rounding of a dominant one, so choose m to make its
    // distance from m a whole number.
    let deficit = length.minus(&sizes[sizes.len() - 1]);
    let whole =
        m.times(&deficit).over(length).plus(&BigInt::small(matches!(goal, Goal::Within(_)).into()));
    let is_off_pole = deficit.bit_length() + 2 * goal.bits() > length.bit_length();
    if is_off_pole && !whole.equals_zero() {
        m = whole.times(length).over(&deficit);
    }
    let shift = length.bit_length() + 20;
    let (scale, half) = (m.shifted_left(shift).over(length), BigInt::two_to(shift - 1));
    let mut rounded: Vec<_> =
        sizes.iter().map(|size| (size.times(&scale) + &half) >> shift).collect();
    // The chart's axis stays the largest, and is never dropped.
    rounded[sizes.len() - 1] += BigInt::small(1);
    rounded
}

/// Reduces the lattice up to the scale that suits the goal, and searches it there. `max_error` is
/// in units of 2^-e.
fn solve(lattice: &mut Lattice, goal: Goal, max_error: f64) -> Option<Vec<f64>> {
    let (bits, rank) = (goal.bits(), lattice.rank());
    let spacing = blocks::spacing(rank, lattice.determinant_bits);
    // At this scale u and v are about as long as δ.
    let radius = match goal {
        Goal::Within(_) => max_error,
        Goal::Below(_) => libm::sqrt(blocks::expected_square(rank, lattice.determinant_bits)),
    };
    let mut scale = (bits as i32 - libm::ilogb(radius * 1.4)).max(1) as u32;
    if spacing > MAX_SPACING || !lattice.is_affordable(scale) {
        return None;
    }
    loop {
        let basis = lattice.advance(scale)?;
        let excess = lattice.scale as i32 - bits as i32;
        let criterion = match goal {
            Goal::Within(_) => Criterion::LeastU { max_error: libm::scalbn(max_error, excess) },
            Goal::Below(_) => Criterion::LeastError { max_u: libm::scalbn(1.0 - 1e-12, -excess) },
        };
        let first = basis.row(0);
        // A row this short is a simple point on the cone, which repels all others. Either it will
        // do, or the next points are at the scale where it is short no longer.
        let (length, v) = (libm::sqrt(reduction::dot(first, first)), first[rank]);
        let is_simple = length < 0.125;
        let is_final = match criterion {
            Criterion::LeastU { .. } => criterion.score(first).is_some(),
            Criterion::LeastError { .. } => v == 0.0,
        };
        if is_simple && is_final {
            return Some(basis.first_multiples());
        }
        if lattice.scale < scale {
            continue;
        }
        if !is_simple || matches!(goal, Goal::Below(_)) {
            return isotropic::search(&basis, criterion, spacing);
        }
        scale = scale.saturating_add(libm::ilogb(v).unsigned_abs() - 1);
        if scale > 2 * bits + 2 {
            return None;
        }
    }
}

/// A point that meets the goal, with its squared residual; its size is its denominator. `None` if
/// none turns up within the bounds on the work.
pub(super) fn propose(target: &Target<BigInt>, goal: Goal) -> Option<(ChartPoint<BigInt>, BigInt)> {
    // Beside a pole, exact proportions can be too coarse a step.
    [true, false].into_iter().find_map(|use_proportions| attempt(target, goal, use_proportions))
}

fn attempt(
    target: &Target<BigInt>,
    goal: Goal,
    use_proportions: bool,
) -> Option<(ChartPoint<BigInt>, BigInt)> {
    let (dimension, bits, length) = (target.dimension(), goal.bits(), &target.size);
    let sizes = sizes(target);
    // `factor` is the denominator at which to round, over 2^bits. Squared errors are in units of
    // 4^-bits, and rounding costs about 1/12 over the factor's square for each coordinate.
    let support = sizes.iter().filter(|size| !size.equals_zero()).count() as f64;
    let singles = blocks::expected_square(blocks::single_count(dimension, bits) + 2, bits);
    let allowed = (dimension - 1) as f64 * (1.0 - 1e-4);
    let mut factor = match goal {
        Goal::Within(_) => libm::sqrt((support / 11.0 + singles) / allowed).clamp(0.25, 1.98),
        Goal::Below(_) => 0.98,
    };
    let (blocks, mut lattice, max_error) = loop {
        let rounded = round(&sizes, length, factor, goal);
        let blocks = blocks::partition(&sizes, target.bits, rounded, bits, use_proportions);
        let lattice = Lattice::new(&sizes, &blocks, target.bits);
        // The cosine of the whole error is the product of those to and within the blocks' span.
        let gap = length.minus(&lattice.projected_length).shifted_left(2 * bits + 1);
        let left = allowed - ratio_to_f64(&gap, length);
        // From a factor of 1 on, rounding costs at most about a quarter.
        if left > 0.25 * allowed || factor > 0.9 {
            let cosine = ratio_to_f64(&lattice.projected_length, length);
            break (blocks, lattice, libm::sqrt(left.max(1e-3) / cosine));
        }
        factor *= 2.0;
    };
    let multiples = solve(&mut lattice, goal, max_error)?;
    certified(target, goal, &blocks, &lattice, &multiples)
}

/// The point with these multiples of the lattice's rows, if it is on the sphere and meets the goal.
/// Its squared chord to the target is 2·(m·N − n·X) / (m·N).
fn certified(
    target: &Target<BigInt>,
    goal: Goal,
    blocks: &[Block],
    lattice: &Lattice,
    multiples: &[f64],
) -> Option<(ChartPoint<BigInt>, BigInt)> {
    let ((unknowns, m), grid) = (lattice.integers(multiples), target.coordinates());
    let mut numerators = Buffer::<BigInt>::zeros(target.dimension()).ok()?;
    let (mut excess, gap) =
        (m.squared(), m.times(&target.size).minus(&dot(&unknowns, &lattice.products)));
    for (block, unknown) in blocks.iter().zip(&unknowns) {
        for (index, integer) in block {
            let numerator = integer.times(unknown);
            excess -= numerator.squared();
            numerators[*index] = if grid.get(*index).is_some_and(Integer::below_zero) {
                -numerator
            } else {
                numerator
            };
        }
    }
    let squared_residual = gap.plus(&BigInt::small(1)).shifted_right(1);
    let meets_goal = match goal {
        Goal::Within(e) => squared_residual <= target.certain_squared_radius(e).times(&m),
        Goal::Below(bits) => m.bit_length() <= bits,
    };
    (meets_goal && m > BigInt::ZERO && excess.equals_zero())
        .then_some((ChartPoint { numerators, denominator: m }, squared_residual))
}

#[cfg(test)]
mod tests;
