//! The 2d stereographic charts, and σ, which lifts their rational points onto the sphere.

use crate::word::Integer;

/// The chart around the pole `±axis`, seen from the opposite pole. Its coordinates are
/// τ_i = x_i / (‖x‖ + |x_axis|) for i ≠ axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chart {
    pub(crate) axis: usize,
    pub(crate) negative: bool,
}

impl Chart {
    /// Turns the chart point `grid / 2^e`, which is zero at the axis, into the numerators of its
    /// image and returns their denominator. `W` holds 2e + 1 bits.
    #[inline(always)]
    pub(crate) fn lift<W: Integer>(self, e: u32, grid: &mut [W]) -> W {
        let (q_squared, sum) = (W::two_to(2 * e), crate::word::dot(grid, grid));
        let major = q_squared.minus(&sum).negated_if(self.negative);
        // One store for each entry: a second, at the axis, would stall whoever copies the point.
        for (index, value) in grid.iter_mut().enumerate() {
            *value = core::hint::select_unpredictable(
                index == self.axis,
                major.clone(),
                value.shifted_left(e + 1),
            );
        }
        q_squared.plus(&sum)
    }
}
