//! A snapped point in twelve bytes.
//!
//! A snap at e ≤ 31 is a chart and two integers below 2^30 in size, and within one chart both
//! predicates are exact in 128 bits.

use crate::geometry::chart_plane::{Q_SQUARED, cross, orientation_about, square};
use crate::{SpherePoint, Word};
use core::{cmp::Ordering, ops::Neg};

pub(crate) const GRID_BITS: u32 = 31;
pub(crate) const COORDINATE_LIMIT: u64 = 1 << 30;

/// Charts below this are twice the axis, plus one if it is negative.
pub(crate) const OFF_GRID: u8 = 6;
pub(crate) const NOWHERE: u8 = 7;

/// Why a vertex exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The ghost, or a slot that is free.
    Absent,
    Input,
    Crossing,
}

/// (x, y, axis) is right-handed, so that charts keep orientation. Off the grid, `x` is an index
/// into the side table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub(crate) x: i32,
    pub(crate) y: i32,
    pub(crate) chart: u8,
    pub(crate) role: Role,
    /// Zero unless the point is only on the [fine grid](super::fine_grid), and (x, y) is rounded.
    /// Then it is log₂(m + |n_axis|) of the integers that the point came with.
    pub(crate) scale: u8,
}

impl Site {
    pub(crate) const ABSENT: Self =
        Self { x: 0, y: 0, chart: NOWHERE, role: Role::Absent, scale: 0 };

    #[inline]
    pub(crate) fn is_on_grid(self) -> bool {
        self.chart < OFF_GRID
    }

    /// The site of a grid point. No point is on the grids of two charts: in lowest terms m + |n_k|
    /// is a power of two on the grid, so two such axes have equal |n_k|, which puts the chart point
    /// on the circle (x ± 1)² + y² = 2, and that has no dyadic point in range.
    #[inline]
    pub(crate) fn on_grid<W: Word>(point: &SpherePoint<3, W>) -> Option<Self> {
        let direct = |point: &SpherePoint<3, W>| {
            let [x, y, z] = point.numerators();
            Self::from_integers(
                [x.converted()?, y.converted()?, z.converted()?],
                point.denominator().converted()?,
            )
        };
        direct(point).or_else(|| direct(&point.reduced()))
    }

    /// Only for integers whose common factor is a power of two.
    #[inline]
    fn from_integers(numerators: [i64; 3], denominator: i64) -> Option<Self> {
        (0..3).find_map(|axis| {
            let divisor = denominator as u64 + numerators[axis].unsigned_abs();
            if !divisor.is_power_of_two() {
                return None;
            }
            let coordinate = |offset: usize| {
                let scaled = i128::from(numerators[(axis + offset) % 3]) << GRID_BITS;
                let value = (scaled >> divisor.trailing_zeros()) as i64;
                (scaled as u64 & (divisor - 1) == 0 && value.unsigned_abs() < COORDINATE_LIMIT)
                    .then_some(value as i32)
            };
            let (first, second, negative) = (coordinate(1)?, coordinate(2)?, numerators[axis] < 0);
            let (x, y) = if negative { (second, first) } else { (first, second) };
            Some(Self {
                x,
                y,
                chart: 2 * axis as u8 + u8::from(negative),
                role: Role::Input,
                scale: 0,
            })
        })
    }

    /// The grid point, in lowest terms but perhaps for a factor of 2.
    #[inline]
    pub(crate) fn lift(self) -> SpherePoint<3, i64> {
        let twos = (self.x | self.y).trailing_zeros().min(GRID_BITS);
        let (x, y, q) =
            (i64::from(self.x) >> twos, i64::from(self.y) >> twos, 1_i64 << (GRID_BITS - twos));
        let sum = x * x + y * y;
        SpherePoint::trusted(self.on_axes(q * q - sum, [2 * q * x, 2 * q * y]), q * q + sum)
    }

    /// The grid point in doubles, with four roundings in each coordinate.
    #[inline(always)]
    pub(crate) fn rough(self) -> [f64; 3] {
        let (x, y) = (i64::from(self.x), i64::from(self.y));
        let (sum, double_q) = (x * x + y * y, 2 << GRID_BITS);
        let factor = 1.0 / (Q_SQUARED + sum) as f64;
        let [a, b, c] = self.on_axes(Q_SQUARED - sum, [double_q * x, double_q * y]);
        [a as f64 * factor, b as f64 * factor, c as f64 * factor]
    }

    /// The vector that is `height` along the chart's axis, and (x, y) across it.
    #[inline(always)]
    pub(crate) fn on_axes<T: Neg<Output = T>>(self, height: T, [x, y]: [T; 2]) -> [T; 3] {
        let [major, first, second] =
            if self.chart & 1 == 0 { [height, x, y] } else { [-height, y, x] };
        match self.chart / 2 {
            0 => [major, first, second],
            1 => [second, major, first],
            _ => [first, second, major],
        }
    }

    #[inline(always)]
    pub(crate) fn minus(self, origin: Self) -> [i64; 2] {
        [i64::from(self.x) - i64::from(origin.x), i64::from(self.y) - i64::from(origin.y)]
    }
}

/// Negative for each side of a triangle that has `d` to its right in the plane of the chart.
#[inline(always)]
pub(crate) fn chart_turns(a: Site, b: Site, c: Site, d: Site) -> [i64; 3] {
    let (a, b, c) = (a.minus(d), b.minus(d), c.minus(d));
    [cross(a, b) as i64, cross(b, c) as i64, cross(c, a) as i64]
}

#[inline(always)]
pub(crate) fn chart_orientation(a: Site, b: Site, c: Site) -> Ordering {
    orientation_about(a.minus(Site::ABSENT), b.minus(a), c.minus(a))
}

/// For corners relative to the point. Each term has three roundings and the sum two more, and the
/// margin is eight.
#[inline(always)]
pub(crate) fn filtered_chart_in_circle(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> Option<Ordering> {
    let first = square(a) as i64 as f64 * cross(b, c) as i64 as f64;
    let second = square(b) as i64 as f64 * cross(c, a) as i64 as f64;
    let third = square(c) as i64 as f64 * cross(a, b) as i64 as f64;
    let sum = first + second + third;
    if sum.abs() > (first.abs() + second.abs() + third.abs()) * crate::word::power_of_two(-50) {
        return Some(if sum > 0.0 { Ordering::Greater } else { Ordering::Less });
    }
    None
}

/// Charts keep circles, so this is the planar test. Each of the three terms is below 2^125.
#[inline(always)]
pub(crate) fn chart_in_circle(a: Site, b: Site, c: Site, d: Site) -> Ordering {
    let (a, b, c) = (a.minus(d), b.minus(d), c.minus(d));
    // There a product of 128 bits is a call.
    if cfg!(target_family = "wasm")
        && let Some(side) = filtered_chart_in_circle(a, b, c)
    {
        return side;
    }
    (square(a) * cross(b, c) + square(b) * cross(c, a) + square(c) * cross(a, b)).cmp(&0)
}
