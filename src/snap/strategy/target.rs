//! What the strategies aim at, and the certificate that they all share.
//!
//! The input is first snapped to the grid of a finer precision f: the chart point P/Q with Q = 2^f.
//! That has one right answer, so each strategy gives the same result everywhere.
//!
//! With N = Q² + |P|², a chart point p/q has the *size* q² + |p|² and the *squared residual*
//! R = |qP − pQ|², and its chord to the target is exactly 2·√(R / size) / √N. Distances are
//! therefore counted in units of 2/√N. In those units the target is within
//! √(d−1)·√N / 2Q < √(d−1) of the true input.

use super::buffer::Buffer;
use crate::snap::chart::Chart;
use crate::snap::input::Source;
use crate::snap::locate;
use crate::word::{Integer, dot};
use crate::{Error, point::View};

pub(super) struct Target<Z> {
    chart: Chart,
    /// P, and then a zero in the place of the chart's axis.
    grid: Buffer<Z>,
    pub(super) bits: u32,
    /// N.
    pub(super) size: Z,
}

/// A point of the sphere with the chart's axis last.
pub(super) struct ChartPoint<Z> {
    pub(super) numerators: Buffer<Z>,
    pub(super) denominator: Z,
}

impl<Z: Integer> Target<Z> {
    /// `Z` holds 2·`bits` + 2 bits.
    #[inline]
    pub(super) fn new(direction: &impl Source, bits: u32) -> Result<Self, Error> {
        let mut grid = Buffer::<Z>::zeros(direction.coordinate_count())?;
        let chart = locate(direction, bits, &mut grid)?;
        (chart.axis + 1..grid.len()).for_each(|index| grid.swap(index - 1, index));
        Ok(Self { chart, size: Z::two_to(2 * bits).plus(&dot(&grid, &grid)), grid, bits })
    }

    pub(super) fn dimension(&self) -> usize {
        self.grid.len()
    }

    /// P.
    pub(super) fn coordinates(&self) -> &[Z] {
        &self.grid[..self.grid.len() - 1]
    }

    /// Above the distance between the target and the true input.
    pub(super) fn rounding_error(&self) -> Z {
        Z::small((self.dimension() - 1).isqrt() as i64 + 1)
    }

    /// ε, rounded down.
    pub(super) fn radius(&self, e: u32) -> Z {
        self.size
            .shifted_right(2 * e + 2)
            .times(&Z::small(self.dimension() as i64 - 1))
            .square_root()
    }

    /// A point whose squared residual is at most this times its size is certainly within ε of the
    /// true input.
    pub(super) fn certain_squared_radius(&self, e: u32) -> Z {
        self.radius(e).minus(&self.rounding_error()).squared()
    }

    /// qP − pQ in one coordinate.
    #[inline]
    pub(super) fn residual(&self, index: usize, p: &Z, q: &Z) -> Z {
        q.times(&self.grid[index]).minus(&p.shifted_left(self.bits))
    }

    /// Whether p/q is within a [`certain_squared_radius`](Self::certain_squared_radius).
    pub(super) fn certifies(&self, p: &[Z], q: &Z, squared_radius: &Z) -> bool {
        let squares = p.iter().enumerate().map(|(index, p)| self.residual(index, p, q).squared());
        squares.fold(Z::small(0), |sum, square| sum.plus(&square))
            <= squared_radius.times(&q.squared().plus(&dot(p, p)))
    }

    /// A bound on the chord from the true input to a point of this squared residual and size. The
    /// factor covers a few roundings, and the summand an underflow.
    pub(super) fn error_bound(&self, squared_residual: &Z, size: &Z) -> f64 {
        let units = squared_residual
            .over(size)
            .square_root()
            .plus(&self.rounding_error())
            .plus(&Z::small(1));
        let root = self.size.square_root();
        let [above, below] = [&units, &root].map(|value| value.bit_length().saturating_sub(62));
        let top = |value: &Z, dropped: u32| value.shifted_right(dropped).widened::<i64>() as f64;
        let ratio = 2.0 * top(&units, above) / top(&root, below) * (1.0 + 1e-12);
        libm::scalbn(ratio, above as i32 - below as i32) + f64::from_bits(1)
    }

    /// σ(p/q).
    pub(super) fn lift(&self, p: &[Z], q: &Z) -> Result<ChartPoint<Z>, Error> {
        let (mut numerators, sum, twice) =
            (Buffer::<Z>::zeros(p.len() + 1)?, dot(p, p), q.shifted_left(1));
        numerators.iter_mut().zip(p).for_each(|(slot, p)| *slot = p.times(&twice));
        numerators[p.len()] = q.squared().minus(&sum);
        Ok(ChartPoint { numerators, denominator: q.squared().plus(&sum) })
    }

    /// Writes a point's numerators in lowest terms and their own order, and returns the denominator.
    pub(super) fn write<W: Integer>(
        &self,
        point: ChartPoint<Z>,
        out: &mut [W],
    ) -> Result<W, Error> {
        let ChartPoint { mut numerators, denominator } = point;
        let axis = self.chart.axis;
        (axis + 1..numerators.len()).rev().for_each(|index| numerators.swap(index - 1, index));
        numerators[axis] = numerators[axis].clone().negated_if(self.chart.negative);
        View { numerators: &numerators, denominator: &denominator }.convert_reduced(out)
    }
}
