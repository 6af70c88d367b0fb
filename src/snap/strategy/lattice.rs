//! `lll`: one chart denominator from a reduced lattice.
//!
//! A row is (q, qP − pQ). With q weighted so that ε is a cone of about 45°, the short rows are the
//! good approximations. Rows are exact integers. Doubles only choose the steps, with operations
//! that round alike everywhere, and the result is certified exactly, so they need no error bound.

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::{Integer, dot, power_of_two};

/// Lovász's constant.
const DELTA: f64 = 0.9;

/// How often the weight is halved before fixed point is left to answer.
const ATTEMPTS: i32 = 12;

/// A square matrix that is on the stack in three dimensions.
type Matrix<T> = Buffer<T, 9>;

struct Lattice<'a, Z> {
    size: usize,
    rows: &'a mut [Z],
    /// The weight of q is 2 to this power.
    weight: i32,
    /// Each row's orthogonal part over 2 to its exponent, so that no length overflows.
    orthogonal: &'a mut [f64],
    exponents: &'a mut [i32],
    squares: &'a mut [f64],
}

#[inline]
fn scaled(value: f64, exponent: i32) -> f64 {
    value * power_of_two(exponent.clamp(-1000, 1000))
}

impl<Z: Integer> Lattice<'_, Z> {
    /// Reads a row into doubles.
    #[inline]
    fn load(&mut self, row: usize) {
        let (exact, weight) = (&self.rows[row * self.size..][..self.size], self.weight);
        let raised = |column: usize| if column == 0 { weight } else { 0 };
        let lengths = exact
            .iter()
            .enumerate()
            .map(|(column, value)| value.bit_length() as i32 + raised(column));
        let exponent = lengths.max().unwrap_or(0);
        for (column, (slot, value)) in
            self.orthogonal[row * self.size..].iter_mut().zip(exact).enumerate()
        {
            let dropped = value.bit_length().saturating_sub(62);
            let top = value.shifted_right(dropped).widened::<i64>() as f64;
            *slot = scaled(top, dropped as i32 + raised(column) - exponent);
        }
        self.exponents[row] = exponent;
    }

    /// Takes the nearest multiple of an earlier row off a row, if its coefficient is clearly over a
    /// half.
    #[inline]
    fn shorten(&mut self, row: usize, by: usize, coefficient: f64) -> bool {
        let gap = self.exponents[row] - self.exponents[by];
        // A smaller coefficient in a long row is rounding noise.
        if !(scaled(coefficient.abs(), gap) > 0.51
            && coefficient.abs() > 1e-12
            && coefficient.abs() < 1e9)
        {
            return false;
        }
        let shift = (gap - 30).max(0);
        let rounded = (scaled(coefficient.abs(), gap - shift) + 0.5) as i64;
        let multiple = Z::small(rounded).negated_if(coefficient < 0.0).shifted_left(shift as u32);
        let (earlier, later) = self.rows.split_at_mut(row * self.size);
        for (value, other) in later[..self.size].iter_mut().zip(&earlier[by * self.size..]) {
            *value = value.minus(&multiple.times(other));
        }
        rounded != 0
    }

    /// Makes a row orthogonal to those before it, shortening it where it can. Returns its
    /// coefficient on the previous row, or `None` if it changed.
    #[inline]
    fn orthogonalise(&mut self, row: usize) -> Option<f64> {
        let size = self.size;
        self.load(row);
        let mut last_coefficient = 0.0;
        for by in (0..row).rev() {
            let (earlier, later) = self.orthogonal.split_at_mut(row * size);
            let (other, own) = (&earlier[by * size..][..size], &mut later[..size]);
            let coefficient =
                own.iter().zip(other).map(|(a, b)| a * b).sum::<f64>() / self.squares[by];
            own.iter_mut().zip(other).for_each(|(a, b)| *a -= coefficient * b);
            if self.shorten(row, by, coefficient) {
                return None;
            }
            if by + 1 == row {
                last_coefficient = coefficient;
            }
        }
        self.squares[row] = self.orthogonal[row * size..][..size].iter().map(|a| a * a).sum();
        Some(last_coefficient)
    }

    /// Rounding could make the steps cycle, so they are counted.
    fn reduce(&mut self, steps: &mut usize) {
        let mut row = 0;
        while row < self.size && *steps > 0 {
            *steps -= 1;
            let Some(coefficient) = self.orthogonalise(row) else { continue };
            let is_out_of_order = row > 0 && {
                let (before, gap) =
                    (self.squares[row - 1], self.exponents[row] - self.exponents[row - 1]);
                scaled(self.squares[row] + coefficient * coefficient * before, 2 * gap)
                    < DELTA * before
            };
            if is_out_of_order {
                row -= 1;
                let (first, second) = self.rows[row * self.size..].split_at_mut(self.size);
                first.swap_with_slice(&mut second[..self.size]);
            } else {
                row += 1;
            }
        }
    }
}

/// Of the rows and their pairwise sums and differences, the certified one of least q below `limit`.
fn best_combination<Z: Integer>(
    target: &Target<Z>,
    rows: &[Z],
    squared_radius: &Z,
    mut limit: Z,
) -> Result<Option<ChartPoint<Z>>, Error> {
    let size = target.dimension();
    let (mut best, mut residuals, mut p) =
        (None, Buffer::<Z>::zeros(size - 1)?, Buffer::<Z>::zeros(size - 1)?);
    for (index, first) in rows.chunks_exact(size).enumerate() {
        let others =
            rows.chunks_exact(size).take(index).flat_map(|second| [(second, 1), (second, -1)]);
        for (second, sign) in others.chain([(first, 0)]) {
            let entry = |column: usize| first[column].plus(&second[column].times(&Z::small(sign)));
            let q = entry(0);
            if q.equals_zero() || q.unsigned() >= limit {
                continue;
            }
            (1..size).for_each(|column| residuals[column - 1] = entry(column));
            for ((p, value), residual) in
                p.iter_mut().zip(target.coordinates()).zip(residuals.iter())
            {
                *p = value.times(&q).minus(residual).shifted_right(target.bits);
            }
            if dot(&residuals, &residuals) <= squared_radius.times(&q.squared()).shifted_left(2)
                && target.certifies(&p, &q, squared_radius)
            {
                (best, limit) = (Some(target.lift(&p, &q)?), q.unsigned());
            }
        }
    }
    Ok(best)
}

/// `None` if no chart denominator below fixed point's turns up.
pub(super) fn propose<Z: Integer>(
    target: &Target<Z>,
    e: u32,
) -> Result<Option<ChartPoint<Z>>, Error> {
    let (size, squared_radius) = (target.dimension(), target.certain_squared_radius(e));
    let mut rows = Matrix::<Z>::zeros(size * size)?;
    rows[0] = Z::small(1);
    rows[1..size].clone_from_slice(target.coordinates());
    (1..size).for_each(|index| rows[index * size + index] = Z::two_to(target.bits));
    let mut orthogonal = Matrix::filled(0.0, size * size)?;
    let (mut exponents, mut squares) =
        (Buffer::<_>::filled(0, size)?, Buffer::<_>::filled(0.0, size)?);
    let mut lattice = Lattice {
        size,
        rows: &mut rows,
        weight: 0,
        orthogonal: &mut orthogonal,
        exponents: &mut exponents,
        squares: &mut squares,
    };
    let mut steps = 4 * size.pow(3) * target.bits as usize;
    for attempt in 0..ATTEMPTS {
        lattice.weight = (target.bits - e) as i32 - 1 - attempt;
        lattice.reduce(&mut steps);
        if let Some(point) = best_combination(target, lattice.rows, &squared_radius, Z::two_to(e))?
        {
            return Ok(Some(point));
        }
    }
    Ok(None)
}
