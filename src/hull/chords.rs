//! Differences of points in doubles, accurate relative to their own length however short.

use super::rows::{Rows, exact_chord, write_unit};
use crate::word::{power_of_two, sqrt};
use alloc::vec::Vec;

/// With u = 2^-53, a difference of sums of two doubles has three roundings: of the high parts'
/// difference, of the low parts', and of their sum. With the 2^-106 in each coordinate, it is within
/// 2 u of its length plus 2^-102. From this length on, that is 2.3 u of its length.
const SHORTEST: f64 = power_of_two(-47);

pub(super) struct Chords<'a> {
    rows: &'a Rows,
    parts: Vec<[f64; 2]>,
}

impl<'a> Chords<'a> {
    pub(super) fn new(rows: &'a Rows) -> Self {
        let mut parts = Vec::with_capacity(rows.len() * rows.dimension);
        (0..rows.len() as u32).for_each(|row| parts.extend(rows.row(row).coordinates()));
        Self { rows, parts }
    }

    /// Its coordinates, and zeros after them.
    #[inline]
    pub(super) fn point<const D: usize>(&self, point: u32) -> [f64; D] {
        let parts = self.parts_of(point);
        core::array::from_fn(|axis| parts.get(axis).map_or(0.0, |part| part[0]))
    }

    #[inline]
    fn parts_of(&self, point: u32) -> &[[f64; 2]] {
        &self.parts[point as usize * self.rows.dimension..][..self.rows.dimension]
    }

    /// The direction from a point to another, in `unit`. It is within 8 u of a vector that has
    /// the exact direction and a length within 8 u of 1.
    #[inline]
    pub(super) fn write_direction(&self, from: u32, to: u32, unit: &mut [f64]) {
        let ends = self.parts_of(from).iter().zip(self.parts_of(to));
        unit.iter_mut().zip(ends).for_each(|(x, (a, b))| *x = (b[0] - a[0]) + (b[1] - a[1]));
        let length = sqrt(dot(unit, unit));
        if length < SHORTEST {
            return write_unit(&exact_chord(self.rows.row(from), self.rows.row(to)), unit);
        }
        let scale = 1.0 / length;
        unit.iter_mut().for_each(|x| *x *= scale);
    }

    /// As [`write_direction`](Self::write_direction), with zeros after the coordinates.
    #[inline]
    pub(super) fn direction<const D: usize>(&self, from: u32, to: u32) -> [f64; D] {
        let mut unit = [0.0; D];
        self.write_direction(from, to, &mut unit);
        unit
    }
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
