//! The order of insertion. It depends on the set of points alone, and so does the triangulation.

use super::rows::{Rows, exact_chord};
use crate::delaunay::mesh::locate::next_random;
use crate::word::Integer;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// Each round has this many times the points of all before it, less one.
const ROUND_GROWTH: usize = 4;

/// The points in doubles, one after another.
pub(super) struct Coordinates {
    dimension: usize,
    values: Vec<f64>,
}

impl Coordinates {
    pub(super) fn of(rows: &Rows) -> Self {
        let mut values = Vec::with_capacity(rows.len() * rows.dimension);
        for row in 0..rows.len() as u32 {
            values.extend(rows.row(row).coordinates().map(|[high, _]| high));
        }
        Self { dimension: rows.dimension, values }
    }

    #[inline]
    pub(super) fn get(&self, point: u32) -> &[f64] {
        &self.values[point as usize * self.dimension..][..self.dimension]
    }

    /// A total order in which only equal points tie.
    pub(super) fn compare(&self, rows: &Rows, a: u32, b: u32) -> Ordering {
        for (first, second) in self.get(a).iter().zip(self.get(b)) {
            if first != second {
                return first.total_cmp(second);
            }
        }
        if rows.row(a) == rows.row(b) {
            return Ordering::Equal;
        }
        let chord = exact_chord(rows.row(b), rows.row(a));
        chord.iter().fold(Ordering::Equal, |order, gap| order.then(gap.versus_zero()))
    }
}

/// How many points are in at the end of each round, from the last round to the first.
pub(super) fn round_ends(count: usize) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(count), |end| Some(end / ROUND_GROWTH)).take_while(|&end| end > 0)
}

/// Deals sorted points into random rounds, and puts near points together within each.
pub(super) fn arrange(points: &mut [u32], coordinates: &Coordinates) {
    let mut state = 0;
    for last in (1..points.len()).rev() {
        let other = (u64::from(next_random(&mut state)) * (last as u64 + 1)) >> 32;
        points.swap(last, other as usize);
    }
    for end in round_ends(points.len()) {
        let round = &mut points[end / ROUND_GROWTH..end];
        let mut ranked = Vec::from_iter((0..).zip(round.iter().copied()));
        sort_as_tree(&mut ranked, coordinates, 0);
        round.iter_mut().zip(ranked).for_each(|(slot, (_, point))| *slot = point);
    }
}

/// Splits at the median of the widest coordinate, down to single points. Ranks break ties. The
/// second half runs backwards along the other axes, so that it starts near where the first ends.
fn sort_as_tree(points: &mut [(u32, u32)], coordinates: &Coordinates, backwards: u8) {
    if points.len() < 2 {
        return;
    }
    let value = |point: u32, axis: usize| coordinates.get(point)[axis];
    let extent = |axis: usize| {
        let (mut least, mut most) = (1.0, -1.0);
        for &(_, point) in &*points {
            let x = value(point, axis);
            (least, most) = (if x < least { x } else { least }, if x > most { x } else { most });
        }
        (most - least).to_bits()
    };
    let axis = (0..coordinates.dimension).max_by_key(|&axis| extent(axis)).unwrap_or(0);
    let middle = points.len() / 2;
    points.select_nth_unstable_by(middle, |a, b| {
        let order = value(a.1, axis).total_cmp(&value(b.1, axis)).then(a.0.cmp(&b.0));
        if backwards >> axis & 1 == 1 { order.reverse() } else { order }
    });
    let (first, second) = points.split_at_mut(middle);
    sort_as_tree(first, coordinates, backwards);
    sort_as_tree(second, coordinates, backwards ^ !(1 << axis));
}
