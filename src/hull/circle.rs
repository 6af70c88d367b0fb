//! In two coordinates, the hull is the points in the order of their angles.

use super::exact::ExactMinors;
use super::rows::{Entry, Rows};
use crate::word::power_of_two;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// A key has this many bits after the point.
const KEY_BITS: i32 = 60;

/// With u = 2^-53, |x| and |y| are each within 3 u of their sum. So their ratio is within 11 u, and
/// with the last subtraction a key is within 15 u. Keys that differ by over 32 u are in order.
const MARGIN: u64 = 32 << (KEY_BITS - 53);

/// Whether the angle is from π on, counting from (1, 0).
#[inline]
fn is_in_second_half(rows: &Rows, point: u32) -> bool {
    let [x, y] = [0, 1].map(|axis| rows.row(point).entry(axis));
    y.is_negative() || (x.is_negative() && y.bit_length() == 0)
}

/// It rises with the angle, from 0 to 4.
fn key(rows: &Rows, point: u32) -> u64 {
    let row = rows.row(point);
    // The denominator's top two limbs give the scale.
    let skipped = row.entry(2).bit_length().div_ceil(64).saturating_sub(2);
    let size = |entry: Entry<'_>| {
        entry.limb(skipped) as f64 + entry.limb(skipped + 1) as f64 * power_of_two(64)
    };
    let (x, y) = (size(row.entry(0)), size(row.entry(1)));
    let across = if row.entry(0).is_negative() { -x } else { x } / (x + y);
    let key = if is_in_second_half(rows, point) { 3.0 + across } else { 1.0 - across };
    (key * power_of_two(KEY_BITS)) as u64
}

/// All points, counter-clockwise from (1, 0). Any that are equal are also passed to `on_equal`.
pub(super) fn sort(rows: &Rows, mut on_equal: impl FnMut(&[u32])) -> Vec<u32> {
    let mut keyed = Vec::from_iter((0..rows.len() as u32).map(|point| (key(rows, point), point)));
    keyed.sort_unstable_by_key(|&(key, _)| key);
    let (mut centre, mut exact) = (Rows::new(2), ExactMinors::default());
    centre.push_centre();
    let mut compare = |a: u32, b: u32| {
        if rows.row(a) == rows.row(b) {
            return Ordering::Equal;
        }
        let halves = is_in_second_half(rows, a).cmp(&is_in_second_half(rows, b));
        halves.then_with(|| exact.sign(&[rows.row(b), rows.row(a), centre.row(0)]))
    };
    let mut sorted = Vec::from_iter(keyed.iter().map(|&(_, point)| point));
    let mut start = 0;
    for run in keyed.chunk_by(|a, b| b.0 - a.0 <= MARGIN) {
        let close = &mut sorted[start..start + run.len()];
        if run.len() > 1 {
            sort_numbers(close, &mut compare);
            close.chunk_by(|&a, &b| compare(a, b).is_eq()).for_each(&mut on_equal);
        }
        start += run.len();
    }
    sorted
}

/// One copy of the sorting code serves the whole module.
pub(super) fn sort_numbers(numbers: &mut [u32], compare: &mut dyn FnMut(u32, u32) -> Ordering) {
    numbers.sort_unstable_by(|&a, &b| compare(a, b));
}
