//! τ on intervals, and rounding it to the grid.

use super::chart::Chart;
use crate::interval::{Bounds, Scale, Signed};
use crate::word::Integer;

/// What to do with an interval that straddles a tie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    /// Leave it to the next tier.
    PassOn,
    /// Take it to be a tie. Only for sources whose ties are not known beforehand, and only with
    /// [`Ties::bits_to_assume`].
    Assume,
}

#[cfg(feature = "alloc")]
impl Ties {
    /// Assuming wrongly misses the nearest grid point by the interval's width η. The result is at
    /// least 2^-e from the chart's centre, where σ stretches by at most 2·(1 − 2^-(2e+2)), so the
    /// distance promise survives any η below 2^-(3e+3).
    pub(crate) const fn bits_to_assume(e: u32) -> u32 {
        4 * e + 256
    }
}

/// Which of two coordinates is larger in size; `None` if the intervals cannot tell.
#[inline]
pub(crate) fn larger_of<V: Ord>(
    vector: &[Signed<V>],
    first: usize,
    second: usize,
) -> Option<usize> {
    let (a, b) = (&vector[first].size, &vector[second].size);
    if b.low > a.high {
        return Some(second);
    }
    (a.low >= b.high).then_some(first)
}

/// The first coordinate of the largest size.
pub(crate) fn largest<V: Ord>(vector: &[Signed<V>], ties: Ties) -> Option<usize> {
    let floor = vector.iter().map(|x| &x.size.low).max()?;
    let axis = vector.iter().position(|x| x.size.high >= *floor)?;
    let certain = vector[axis + 1..].iter().all(|x| x.size.high <= vector[axis].size.low);
    (certain || ties == Ties::Assume).then_some(axis)
}

/// Rounds a vector of norm exactly 1.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
pub(crate) fn round_unit_vector<S: Scale, W: Integer>(
    scale: &S,
    vector: &[Signed<S::Value>; 3],
    axis: usize,
    e: u32,
    grid: &mut [W],
) -> Option<Chart> {
    let divisor = Bounds::point(scale.power_of_half(0)).add(scale, &vector[axis].size);
    // Above 1 the reciprocal has a slope of at most 1, which saves the second division.
    let low = scale.div(&scale.power_of_half(0), &divisor.high);
    let high = scale.add(&scale.add(&low, &divisor.width(scale)), &scale.ulps(1));
    let factor = Bounds { low, high };
    round_products(scale, |i| Some(vector[i].clone()), axis, &factor, e, Ties::PassOn, grid)
}

/// Rounds a vector whose norm is in about (1/8, 1].
pub(crate) fn round_vector<S: Scale, W: Integer>(
    scale: &S,
    coordinate: &dyn Fn(usize) -> Option<Signed<S::Value>>,
    axis: usize,
    e: u32,
    ties: Ties,
    grid: &mut [W],
) -> Option<Chart> {
    let mut squares = Bounds::point(scale.ulps(0));
    for index in 0..grid.len() {
        let size = coordinate(index)?.size;
        squares = squares.add(scale, &size.mul(scale, &size));
    }
    let divisor = squares.sqrt(scale).add(scale, &coordinate(axis)?.size);
    if divisor.low <= scale.power_of_half(4) {
        return None;
    }
    // A quarter of the reciprocal stays in range, and two more bits make up for it.
    round_products(scale, coordinate, axis, &divisor.inverse(scale, 2), e + 2, ties, grid)
}

/// Sets each grid entry but the axis to the integer nearest to `coordinate · factor · 2^bits`.
#[inline(always)]
fn round_products<S: Scale, W: Integer>(
    scale: &S,
    coordinate: impl Fn(usize) -> Option<Signed<S::Value>>,
    axis: usize,
    factor: &Bounds<S::Value>,
    bits: u32,
    ties: Ties,
    grid: &mut [W],
) -> Option<Chart> {
    let half = scale.power_of_half(bits + 1);
    let round =
        |value: &S::Value| scale.shr(&scale.add(value, &half), scale.fraction_bits() - bits);
    for (index, slot) in grid.iter_mut().enumerate() {
        if index == axis {
            *slot = W::small(0);
            continue;
        }
        let Signed { negative, size } = coordinate(index)?;
        let product = size.mul(scale, factor);
        let rounded = round(&product.high);
        if ties == Ties::PassOn && rounded != round(&product.low) {
            return None;
        }
        *slot = scale.count_ulps::<W>(&rounded).negated_if(negative);
    }
    Some(Chart { axis, negative: coordinate(axis)?.negative })
}
