//! The exact tier: minors of rows of integers, in buffers that are used again. Symmetric input
//! comes here for a good share of its tests, and an allocation for each product would dominate.

use super::minors::expansions;
use super::rows::{Entry, Row};
use crate::word::Integer;
use alloc::vec::Vec;
use core::cmp::Ordering;
use num_bigint::BigInt;

/// The minors of one order, in two's complement.
#[derive(Default)]
pub(super) struct ExactMinors {
    minors: Vec<u64>,
    /// The limbs of each.
    width: usize,
    below: Vec<u64>,
}

impl ExactMinors {
    fn expand(&mut self, rows: &[Row<'_>], columns: usize) {
        self.minors.clear();
        self.minors.push(1);
        self.width = 1;
        let mut bits = 1;
        for (order, row) in (1..).zip(rows) {
            // A sum of k products needs log2(k) bits more than the longest, rounded up.
            let longest = row.entries().map(Entry::bit_length).max().unwrap_or(0);
            bits += longest + usize::next_power_of_two(order).ilog2() as usize;
            let below_width = core::mem::replace(&mut self.width, bits.div_ceil(64));
            core::mem::swap(&mut self.minors, &mut self.below);
            self.minors.clear();
            self.minors.resize(expansions(columns, order).len() * self.width, 0);
            let sums = self.minors.chunks_exact_mut(self.width);
            for (sum, terms) in sums.zip(expansions(columns, order)) {
                for (index, term) in terms.iter().enumerate() {
                    let minor = &self.below[usize::from(term.minor) * below_width..][..below_width];
                    add_product(sum, minor, row.entry(term.column.into()), index % 2 == 1);
                }
            }
        }
    }

    /// The sign of a square matrix's determinant.
    pub(super) fn sign(&mut self, rows: &[Row<'_>]) -> Ordering {
        // Points that agree in a coordinate, as on a face of a box or a ring of a grid, are coplanar.
        let agree = |column| rows.iter().all(|row| row.entry(column) == rows[0].entry(column));
        if agree(rows.len() - 1) && (0..rows.len() - 1).any(agree) {
            return Ordering::Equal;
        }
        self.expand(rows, rows.len());
        match self.minors[self.width - 1] as i64 {
            0 => self.minors.iter().any(|&limb| limb != 0).cmp(&false),
            top => top.cmp(&0),
        }
    }

    /// For d rows of d + 1 integers: the vector whose dot product with a last row is the
    /// determinant of them all.
    pub(super) fn cofactors(&mut self, rows: &[Row<'_>]) -> Vec<BigInt> {
        self.expand(rows, rows.len() + 1);
        let signed = |(number, limbs): (usize, &[u64])| {
            let bytes = Vec::from_iter(limbs.iter().flat_map(|limb| limb.to_le_bytes()));
            BigInt::from_signed_bytes_le(&bytes).negated_if(number % 2 == 1)
        };
        self.minors.chunks_exact(self.width).enumerate().rev().map(signed).collect()
    }
}

/// Adds or subtracts a product, modulo the size of `sum`, which is no shorter than `minor`.
#[inline]
fn add_product(sum: &mut [u64], minor: &[u64], factor: Entry<'_>, subtracts: bool) {
    let extension = (minor[minor.len() - 1] as i64 >> 63) as u64;
    // −m = !m + 1, so the complement is multiplied, and the carry starts at one times the limb.
    let flip = if subtracts != factor.is_negative() { u64::MAX } else { 0 };
    for (shift, limb) in factor.limbs().enumerate().filter(|&(_, limb)| limb != 0) {
        let mut carry = limb & flip;
        for (index, slot) in sum[shift..].iter_mut().enumerate() {
            let other = minor.get(index).copied().unwrap_or(extension) ^ flip;
            let total =
                u128::from(limb) * u128::from(other) + u128::from(*slot) + u128::from(carry);
            (*slot, carry) = (total as u64, (total >> 64) as u64);
        }
    }
}
