//! LLL and Babai's rounding in doubles. They only propose, so they need no error bound.

use alloc::{vec, vec::Vec};

/// Rounding could make the steps cycle. A round needs a small part of these.
const MAX_STEPS_PER_ROW: usize = 2000;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// A lattice basis with its Gram–Schmidt decomposition. Matrices are stored by rows.
pub(super) struct Basis {
    pub(super) rank: usize,
    rows: Vec<f64>,
    orthonormal: Vec<f64>,
    /// The rows in terms of `orthonormal`: square and lower triangular.
    triangle: Vec<f64>,
}

impl Basis {
    /// The rows have one entry more than the rank. `None` if their lengths leave the range of doubles.
    pub(super) fn new(rank: usize, rows: Vec<f64>) -> Option<Self> {
        let (mut orthonormal, mut triangle) = (rows.clone(), vec![0.0; rank * rank]);
        for row in 0..rank {
            let (earlier, later) = orthonormal.split_at_mut(row * (rank + 1));
            let own = &mut later[..=rank];
            for (column, other) in earlier.chunks_exact(rank + 1).enumerate() {
                triangle[row * rank + column] = dot(own, other);
                add_multiple(own, -triangle[row * rank + column], other);
            }
            let length = libm::sqrt(Some(dot(own, own)).filter(|square| square.is_normal())?);
            own.iter_mut().for_each(|entry| *entry /= length);
            triangle[row * rank + row] = length;
        }
        Some(Self { rank, rows, orthonormal, triangle })
    }

    pub(super) fn row(&self, index: usize) -> &[f64] {
        &self.rows[index * (self.rank + 1)..][..=self.rank]
    }

    /// The multiples of the rows that give the first.
    pub(super) fn first_multiples(&self) -> Vec<f64> {
        (0..self.rank).map(|row| f64::from(row == 0)).collect()
    }

    /// Whether no row can be shortened by more than rounding noise.
    pub(super) fn is_size_reduced(&self) -> bool {
        let length = |row: usize| self.triangle[row * (self.rank + 1)];
        self.triangle.chunks_exact(self.rank).enumerate().all(|(row, entries)| {
            (0..row).all(|by| entries[by].abs() <= length(by) + 1e-12 * length(row))
        })
    }

    /// The multiples of the rows that sum to a lattice vector near `target`, by nearest planes.
    /// Each is moved by `offset` before it is rounded.
    pub(super) fn nearby(&self, target: &[f64], offset: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let (mut rest, mut multiples) = (target.to_vec(), vec![0.0; self.rank]);
        for (index, unit) in self.orthonormal.chunks_exact(self.rank + 1).enumerate().rev() {
            let length = self.triangle[index * (self.rank + 1)];
            multiples[index] = libm::rint(dot(&rest, unit) / length + offset());
            add_multiple(&mut rest, -multiples[index], self.row(index));
        }
        multiples
    }

    /// The whole numbers that combine the rows into a reduced basis.
    pub(super) fn reducing_transform(self) -> Vec<f64> {
        let Self { rank, mut triangle, .. } = self;
        let mut transform = vec![0.0; rank * rank];
        transform.iter_mut().step_by(rank + 1).for_each(|entry| *entry = 1.0);
        // Lovász's constant: a loose one is quicker, and does little harm at a low rank.
        let (delta, mut row) = ((0.55 + rank as f64 / 64.0).min(0.99), 1);
        for _ in 0..MAX_STEPS_PER_ROW * rank {
            if row == rank {
                break;
            }
            let (own, previous) = (row * rank, (row - 1) * rank);
            let mut is_in_order = true;
            for by in (0..row).rev() {
                let (entry, length) = (triangle[own + by], triangle[by * rank + by]);
                if entry.abs() > 0.51 * length {
                    let multiple = libm::rint(entry / length);
                    for (matrix, count) in [(&mut triangle, by + 1), (&mut transform, rank)] {
                        let (earlier, later) = matrix.split_at_mut(own);
                        add_multiple(&mut later[..count], -multiple, &earlier[by * rank..]);
                    }
                }
                if by + 1 == row {
                    let pair = &triangle[own + by..][..2];
                    is_in_order = dot(pair, pair) >= delta * length * length;
                    if !is_in_order {
                        break;
                    }
                }
            }
            if is_in_order {
                row += 1;
                continue;
            }
            for matrix in [&mut triangle, &mut transform] {
                let (first, second) = matrix[previous..].split_at_mut(rank);
                first.swap_with_slice(&mut second[..rank]);
            }
            // A Givens reflection makes the triangle a triangle again.
            let pair = &triangle[previous + row - 1..][..2];
            let length = libm::sqrt(dot(pair, pair));
            let (cos, sin) = (pair[0] / length, pair[1] / length);
            for entries in triangle[previous..].chunks_exact_mut(rank) {
                let (a, b) = (entries[row - 1], entries[row]);
                (entries[row - 1], entries[row]) = (cos * a + sin * b, sin * a - cos * b);
            }
            triangle[previous + row] = 0.0;
            row = (row - 1).max(1);
        }
        transform
    }
}
