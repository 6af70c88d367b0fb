//! Bareiss's elimination without fractions, one row at a time: ranks, and determinants of any size.

use crate::word::Integer;
use alloc::vec::Vec;
use core::cmp::Ordering;
use num_bigint::BigInt;

/// Independent rows, each with the column of its pivot. Every entry is a minor of the given rows.
#[derive(Default)]
pub(super) struct Echelon {
    rows: Vec<(usize, Vec<BigInt>)>,
}

impl Echelon {
    /// Takes a row if it is independent of those so far, and says whether it was.
    pub(super) fn add(&mut self, mut row: Vec<BigInt>) -> bool {
        let mut divisor = &BigInt::from(1);
        for (column, earlier) in &self.rows {
            let (pivot, factor) = (&earlier[*column], row[*column].clone());
            for (entry, above) in row.iter_mut().zip(earlier) {
                *entry = (&*entry * pivot - &factor * above) / divisor;
            }
            divisor = pivot;
        }
        let column = row.iter().position(|entry| !entry.equals_zero());
        self.rows.extend(column.map(|column| (column, row)));
        column.is_some()
    }
}

pub(super) fn determinant_sign(mut rows: impl Iterator<Item = Vec<BigInt>>) -> Ordering {
    let mut echelon = Echelon::default();
    if !rows.all(|row| echelon.add(row)) {
        return Ordering::Equal;
    }
    // The last pivot is the determinant with the columns in the order of the pivots.
    let (mut sign, mut inversions) = (Ordering::Greater, 0);
    for (index, (column, row)) in echelon.rows.iter().enumerate() {
        inversions += echelon.rows[..index].iter().filter(|earlier| earlier.0 > *column).count();
        sign = row[*column].versus_zero();
    }
    if inversions % 2 == 0 { sign } else { sign.reverse() }
}
