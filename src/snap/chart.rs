//! The 2d stereographic charts, and σ, which lifts their rational points onto the sphere.

use crate::word::Integer;

/// The chart around the pole `±axis`, seen from the opposite pole. Its coordinates are
/// τ_i = x_i / (‖x‖ + |x_axis|) for i ≠ axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chart {
    pub(crate) axis: usize,
    pub(crate) negative: bool,
}

impl Chart {
    /// Turns the chart point `grid / 2^e`, which is zero at the axis, into the numerators of its
    /// image and returns their denominator. `W` holds 2e + 1 bits.
    #[inline(always)]
    pub(crate) fn lift<W: Integer>(self, e: u32, grid: &mut [W]) -> W {
        let mut sum = W::small(0);
        for value in grid.iter_mut() {
            sum = sum.plus(&value.squared());
            *value = value.shifted_left(e + 1);
        }
        self.finish(&W::two_to(2 * e), &sum, grid)
    }

    #[inline(always)]
    fn finish<W: Integer>(self, q_squared: &W, sum: &W, numerators: &mut [W]) -> W {
        numerators[self.axis] = q_squared.minus(sum).negated_if(self.negative);
        q_squared.plus(sum)
    }
}
