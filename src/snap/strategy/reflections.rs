//! A continued fraction on the sphere itself, for 4 to 8 dimensions.
//!
//! Write a point as (n, a, m), with a on the chart's axis, so that its chart point is y = n/s with
//! s = m + a. Two maps keep both the integer vectors and |n|² + a² − m²: moving y by an integer
//! vector of even sum, and swapping n₁ with a, which inverts y in the sphere of radius √2 about
//! −e₁. Up to 8 dimensions the first can always bring y inside that sphere, so that the second
//! shrinks s. The convergent is the point that all steps so far take to s = 0.

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::{Integer, dot};

pub(super) const MAX_DIMENSION: usize = 8;

/// The target, and then the images of the unit vectors; on the stack in four dimensions.
type Vectors<Z> = Buffer<Z, 30>;

fn height<Z: Integer>(vector: &[Z]) -> Z {
    vector[vector.len() - 1].plus(&vector[vector.len() - 2])
}

/// The vector of even sum that is nearest to y + e₁.
fn nearest_shift<Z: Integer>(vector: &[Z], shift: &mut [Z]) {
    let s = height(vector);
    shift.iter_mut().zip(vector).for_each(|(slot, n)| *slot = n.nearest_over(&s));
    if shift.iter().filter(|value| value.has_low_bit()).count() % 2 == 0 {
        let rest = |index: usize| vector[index].minus(&shift[index].times(&s));
        let worst = (0..shift.len()).max_by_key(|&index| rest(index).unsigned()).unwrap_or(0);
        shift[worst] = shift[worst].plus(&Z::small(1).negated_if(rest(worst).below_zero()));
    }
    shift[0] = shift[0].plus(&Z::small(1));
}

/// Takes `shift` off y, and swaps.
fn step<Z: Integer>(vector: &mut [Z], shift: &[Z], half_square: &Z) {
    let (s, axis) = (height(vector), shift.len());
    let change = s.times(half_square).minus(&dot(vector, shift));
    vector.iter_mut().zip(shift).for_each(|(n, h)| *n = n.minus(&s.times(h)));
    vector[axis] = vector[axis].minus(&change);
    vector[axis + 1] = vector[axis + 1].plus(&change);
    vector.swap(0, axis);
}

/// Hands each convergent, with its squared residual, to `visit`, until that returns `false` or the
/// target itself is reached. A convergent's size is its denominator.
pub(super) fn expand<Z: Integer>(
    target: &Target<Z>,
    mut visit: impl FnMut(ChartPoint<Z>, Z) -> bool,
) -> Result<(), Error> {
    let (dimension, width) = (target.dimension(), target.dimension() + 1);
    let (mut vectors, mut shift) =
        (Vectors::<Z>::zeros((width + 1) * width)?, Buffer::<Z>::zeros(dimension - 1)?);
    let start = target.lift(target.coordinates(), &Z::two_to(target.bits))?;
    vectors[..dimension].clone_from_slice(&start.numerators);
    vectors[dimension] = start.denominator;
    (0..width).for_each(|index| vectors[(index + 1) * width + index] = Z::small(1));
    while !height(&vectors[..width]).equals_zero() {
        nearest_shift(&vectors[..width], &mut shift);
        let half_square = dot(&shift, &shift).shifted_right(1);
        vectors.chunks_exact_mut(width).for_each(|vector| step(vector, &shift, &half_square));
        // The steps keep the form, so the s of an image is a product with the convergent.
        let image = |index: usize| height(&vectors[(index + 1) * width..][..width]);
        let mut numerators = Buffer::<Z>::zeros(dimension)?;
        numerators.iter_mut().enumerate().for_each(|(index, slot)| *slot = image(index).negated());
        // The squared chord is 2s / (m·N), so the squared residual is half of s.
        let squared_residual = height(&vectors[..width]).plus(&Z::small(1)).shifted_right(1);
        if !visit(ChartPoint { numerators, denominator: image(dimension) }, squared_residual) {
            break;
        }
    }
    Ok(())
}
