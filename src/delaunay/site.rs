//! Where vertices are, in twelve bytes each.
//!
//! A snap at e ≤ 31 is a chart and two integers below 2^30 in size, and within one chart both
//! predicates are exact in 128 bits. Any other point is kept whole in a side table.

use super::links::place;
use crate::geometry::{in_circle_sign, orientation_sign};
use crate::{SpherePoint, Word};
use alloc::{borrow::Cow, vec::Vec};
use core::cmp::Ordering;

const GRID_BITS: u32 = 31;
const Q_SQUARED: i64 = 1 << (2 * GRID_BITS);
const COORDINATE_LIMIT: u64 = 1 << 30;

/// Charts below this are twice the axis, plus one if it is negative.
const OFF_GRID: u8 = 6;
const NOWHERE: u8 = 7;

/// Why a vertex exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The ghost, or a slot that is free.
    Absent,
    Input,
    Crossing,
}

/// (x, y, axis) is right-handed, so that charts keep orientation. Off the grid, `x` is an index
/// into the side table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) chart: u8,
    pub(super) role: Role,
}

impl Site {
    pub(super) const ABSENT: Self = Self { x: 0, y: 0, chart: NOWHERE, role: Role::Absent };

    #[inline]
    pub(super) fn is_on_grid(self) -> bool {
        self.chart < OFF_GRID
    }

    /// The site of a grid point. No point is on the grids of two charts: in lowest terms m + |n_k|
    /// is a power of two on the grid, so two such axes have equal |n_k|, which puts the chart point
    /// on the circle (x ± 1)² + y² = 2, and that has no dyadic point in range.
    #[inline]
    pub(super) fn on_grid<W: Word>(point: &SpherePoint<3, W>) -> Option<Self> {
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
            Some(Self { x, y, chart: 2 * axis as u8 + u8::from(negative), role: Role::Input })
        })
    }

    /// The grid point, in lowest terms but perhaps for a factor of 2.
    #[inline]
    fn lift(self) -> SpherePoint<3, i64> {
        let twos = (self.x | self.y).trailing_zeros().min(GRID_BITS);
        let (x, y, q) =
            (i64::from(self.x) >> twos, i64::from(self.y) >> twos, 1_i64 << (GRID_BITS - twos));
        let (sum, x, y) = (x * x + y * y, 2 * q * x, 2 * q * y);
        let [major, first, second] =
            if self.chart & 1 == 0 { [q * q - sum, x, y] } else { [sum - q * q, y, x] };
        let numerators = match self.chart / 2 {
            0 => [major, first, second],
            1 => [second, major, first],
            _ => [first, second, major],
        };
        SpherePoint::trusted(numerators, q * q + sum)
    }

    #[inline(always)]
    fn minus(self, origin: Self) -> [i64; 2] {
        [i64::from(self.x) - i64::from(origin.x), i64::from(self.y) - i64::from(origin.y)]
    }
}

/// At most 2^62 in size: twice the area of a triangle in a square of side 2^31.
#[inline(always)]
fn cross(a: [i64; 2], b: [i64; 2]) -> i128 {
    (a[0] * b[1] - a[1] * b[0]).into()
}

/// Below 2^63 for a difference of grid coordinates.
#[inline(always)]
fn square(a: [i64; 2]) -> i128 {
    (a[0] * a[0] + a[1] * a[1]).into()
}

/// The determinant of the rows (x, y, Q² − x² − y²), expanded about `a`. Each of the three terms is
/// below 2^125.
#[inline(always)]
fn chart_orientation(a: Site, b: Site, c: Site) -> Ordering {
    let (a, b, c) = (a.minus(Site::ABSENT), b.minus(a), c.minus(a));
    let weight = i128::from(Q_SQUARED + a[0] * a[0] + a[1] * a[1]);
    (weight * cross(b, c)).cmp(&(square(b) * cross(c, a) + square(c) * cross(a, b)))
}

/// Charts keep circles, so this is the planar test. Each of the three terms is below 2^125.
#[inline(always)]
fn chart_in_circle(a: Site, b: Site, c: Site, d: Site) -> Ordering {
    let (a, b, c) = (a.minus(d), b.minus(d), c.minus(d));
    (square(a) * cross(b, c) + square(b) * cross(c, a) + square(c) * cross(a, b)).cmp(&0)
}

/// A point that predicates are asked about, which need not be a vertex.
pub(super) struct Probe<'a, W> {
    site: Site,
    /// Present if the point is off the grid.
    point: Option<&'a SpherePoint<3, W>>,
}

impl<W> Clone for Probe<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W> Copy for Probe<'_, W> {}

impl<'a, W: Word> Probe<'a, W> {
    pub(super) fn new(point: &'a SpherePoint<3, W>) -> Self {
        match Site::on_grid(point) {
            Some(site) => Self { site, point: None },
            None => Self { site: Site::ABSENT, point: Some(point) },
        }
    }

    pub(super) fn point(self) -> Cow<'a, SpherePoint<3, W>> {
        self.point.map_or_else(|| Cow::Owned(lifted(self.site)), Cow::Borrowed)
    }
}

#[inline]
fn lifted<W: Word>(site: Site) -> SpherePoint<3, W> {
    let point = site.lift();
    if const { W::CAPACITY >= 63 } {
        let [x, y, z] = *point.numerators();
        return SpherePoint::trusted(
            [W::small(x), W::small(y), W::small(z)],
            W::small(*point.denominator()),
        );
    }
    point.convert().expect("the site was made from a point of this word")
}

/// The sites of all vertex slots.
#[derive(Clone)]
pub(super) struct Sites<W> {
    pub(super) slots: Vec<Site>,
    off_grid: Vec<SpherePoint<3, W>>,
    free_off_grid: Vec<u32>,
}

impl<W: Word> Sites<W> {
    pub(super) fn new() -> Self {
        Self { slots: Vec::new(), off_grid: Vec::new(), free_off_grid: Vec::new() }
    }

    #[cfg(feature = "cli")]
    pub(super) fn widened<V: Word>(self) -> Sites<V> {
        Sites {
            slots: self.slots,
            off_grid: self.off_grid.iter().map(SpherePoint::widened).collect(),
            free_off_grid: self.free_off_grid,
        }
    }

    /// Makes a site, for the caller to put in a slot.
    #[inline]
    pub(super) fn store(&mut self, point: &SpherePoint<3, W>) -> Site {
        Site::on_grid(point).unwrap_or_else(|| {
            let index = place(&mut self.off_grid, &mut self.free_off_grid, point.clone());
            Site { x: index as i32, y: 0, chart: OFF_GRID, role: Role::Input }
        })
    }

    /// Empties a slot.
    pub(super) fn release(&mut self, vertex: u32) {
        let site = core::mem::replace(&mut self.slots[vertex as usize], Site::ABSENT);
        if site.chart == OFF_GRID {
            self.free_off_grid.push(site.x as u32);
        }
    }

    #[inline(always)]
    fn site(&self, vertex: u32) -> Site {
        self.slots[vertex as usize]
    }

    #[inline]
    pub(super) fn role(&self, vertex: u32) -> Role {
        self.slots.get(vertex as usize).map_or(Role::Absent, |site| site.role)
    }

    pub(super) fn set_role(&mut self, vertex: u32, role: Role) {
        self.slots[vertex as usize].role = role;
    }

    #[inline(always)]
    pub(super) fn probe(&self, vertex: u32) -> Probe<'_, W> {
        let site = self.site(vertex);
        Probe {
            site,
            point: (site.chart == OFF_GRID).then(|| &self.off_grid[site.x as u32 as usize]),
        }
    }

    #[inline]
    pub(super) fn point(&self, vertex: u32) -> Cow<'_, SpherePoint<3, W>> {
        self.probe(vertex).point()
    }

    /// A total order on the points, in which only equal ones tie.
    pub(super) fn compare(&self, first: u32, second: u32) -> Ordering {
        let (a, b) = (self.site(first), self.site(second));
        if a.chart == OFF_GRID && b.chart == OFF_GRID {
            return self.point(first).cmp(&self.point(second));
        }
        (a.chart, a.x, a.y).cmp(&(b.chart, b.x, b.y))
    }

    #[inline]
    pub(super) fn are_opposite(&self, first: u32, second: u32) -> bool {
        let (a, b) = (self.site(first), self.site(second));
        if a.is_on_grid() || b.is_on_grid() {
            return (a.chart ^ b.chart == 1) & (a.x == -b.y) & (a.y == -b.x);
        }
        *self.point(first) == self.point(second).antipode()
    }

    /// Whether two vertices are plainly less than 90° apart: σ at most doubles distances.
    #[inline]
    pub(super) fn are_near(&self, [first, second]: [u32; 2]) -> bool {
        let (a, b) = (self.site(first), self.site(second));
        a.is_on_grid()
            && a.chart == b.chart
            && a.minus(b).iter().all(|gap| gap.unsigned_abs() < COORDINATE_LIMIT)
    }

    /// `Greater` if `probe` is left of the great circle from `from` to `to`.
    #[inline(always)]
    pub(super) fn side(&self, from: u32, to: u32, probe: Probe<'_, W>) -> Ordering {
        let (a, b, c) = (self.site(from), self.site(to), probe.site);
        if (a.chart == c.chart) & (b.chart == c.chart) & c.is_on_grid() {
            return chart_orientation(a, b, c);
        }
        self.side_across_charts(from, to, probe)
    }

    #[cold]
    #[inline(never)]
    fn side_across_charts(&self, from: u32, to: u32, probe: Probe<'_, W>) -> Ordering {
        orientation_sign([&self.point(from), &self.point(to), &probe.point()])
    }

    /// `Greater` for a counter-clockwise turn.
    #[inline]
    pub(super) fn turn(&self, a: u32, b: u32, c: u32) -> Ordering {
        self.side(a, b, self.probe(c))
    }

    /// Whether the last vertex is strictly inside the circle of the others. Never with the ghost.
    #[inline(always)]
    pub(super) fn in_circle(&self, vertices: [u32; 4]) -> bool {
        let [a, b, c, d] = [
            self.site(vertices[0]),
            self.site(vertices[1]),
            self.site(vertices[2]),
            self.site(vertices[3]),
        ];
        if (a.chart == d.chart) & (b.chart == d.chart) & (c.chart == d.chart) & d.is_on_grid() {
            return chart_in_circle(a, b, c, d).is_gt();
        }
        self.in_circle_across_charts(vertices)
    }

    #[cold]
    #[inline(never)]
    fn in_circle_across_charts(&self, vertices: [u32; 4]) -> bool {
        vertices.iter().all(|&vertex| self.site(vertex).chart != NOWHERE)
            && in_circle_sign(
                vertices.map(|vertex| self.point(vertex)).each_ref().map(|point| &**point),
            )
            .is_gt()
    }
}
