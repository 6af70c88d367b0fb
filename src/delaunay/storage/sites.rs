//! Where vertices are, and the predicates on them. A point off the grid is kept whole in a side
//! table.

use super::grid::{
    COORDINATE_LIMIT, NOWHERE, OFF_GRID, Role, Site, chart_in_circle, chart_orientation,
};
use super::slots::place;
use crate::geometry::{in_circle_sign, orientation_sign};
use crate::{SpherePoint, Word};
use alloc::{borrow::Cow, vec::Vec};
use core::cmp::Ordering;

/// A point that predicates are asked about, which need not be a vertex.
pub(crate) struct Probe<'a, W> {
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
    pub(crate) fn new(point: &'a SpherePoint<3, W>) -> Self {
        match Site::on_grid(point) {
            Some(site) => Self { site, point: None },
            None => Self { site: Site::ABSENT, point: Some(point) },
        }
    }

    pub(crate) fn point(self) -> Cow<'a, SpherePoint<3, W>> {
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
pub(crate) struct Sites<W> {
    pub(crate) slots: Vec<Site>,
    off_grid: Vec<SpherePoint<3, W>>,
    free_off_grid: Vec<u32>,
}

impl<W: Word> Sites<W> {
    pub(crate) fn new() -> Self {
        Self { slots: Vec::new(), off_grid: Vec::new(), free_off_grid: Vec::new() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn widened<V: Word>(self) -> Sites<V> {
        Sites {
            slots: self.slots,
            off_grid: self.off_grid.iter().map(SpherePoint::widened).collect(),
            free_off_grid: self.free_off_grid,
        }
    }

    /// Makes a site, for the caller to put in a slot.
    #[inline]
    pub(crate) fn store(&mut self, point: &SpherePoint<3, W>) -> Site {
        Site::on_grid(point).unwrap_or_else(|| {
            let index = place(&mut self.off_grid, &mut self.free_off_grid, point.clone());
            Site { x: index as i32, y: 0, chart: OFF_GRID, role: Role::Input }
        })
    }

    pub(crate) fn are_all_on_grid(&self) -> bool {
        self.off_grid.is_empty()
    }

    /// Empties a slot.
    pub(crate) fn release(&mut self, vertex: u32) {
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
    pub(crate) fn role(&self, vertex: u32) -> Role {
        self.slots.get(vertex as usize).map_or(Role::Absent, |site| site.role)
    }

    pub(crate) fn set_role(&mut self, vertex: u32, role: Role) {
        self.slots[vertex as usize].role = role;
    }

    #[inline(always)]
    pub(crate) fn probe(&self, vertex: u32) -> Probe<'_, W> {
        let site = self.site(vertex);
        Probe {
            site,
            point: (site.chart == OFF_GRID).then(|| &self.off_grid[site.x as u32 as usize]),
        }
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> Cow<'_, SpherePoint<3, W>> {
        self.probe(vertex).point()
    }

    /// A total order on the points, in which only equal ones tie.
    pub(crate) fn compare(&self, first: u32, second: u32) -> Ordering {
        let (a, b) = (self.site(first), self.site(second));
        if a.chart == OFF_GRID && b.chart == OFF_GRID {
            return self.point(first).cmp(&self.point(second));
        }
        (a.chart, a.x, a.y).cmp(&(b.chart, b.x, b.y))
    }

    #[inline]
    pub(crate) fn are_opposite(&self, first: u32, second: u32) -> bool {
        let (a, b) = (self.site(first), self.site(second));
        if a.is_on_grid() || b.is_on_grid() {
            return (a.chart ^ b.chart == 1) & (a.x == -b.y) & (a.y == -b.x);
        }
        *self.point(first) == self.point(second).antipode()
    }

    /// Whether two vertices are plainly less than 90° apart: σ at most doubles distances.
    #[inline]
    pub(crate) fn are_near(&self, [first, second]: [u32; 2]) -> bool {
        let (a, b) = (self.site(first), self.site(second));
        a.is_on_grid()
            && a.chart == b.chart
            && a.minus(b).iter().all(|gap| gap.unsigned_abs() < COORDINATE_LIMIT)
    }

    /// `Greater` if `probe` is left of the great circle from `from` to `to`.
    #[inline(always)]
    pub(crate) fn side(&self, from: u32, to: u32, probe: Probe<'_, W>) -> Ordering {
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
    pub(crate) fn turn(&self, a: u32, b: u32, c: u32) -> Ordering {
        self.side(a, b, self.probe(c))
    }

    /// Whether the last vertex is strictly inside the circle of the others. Never with the ghost.
    #[inline(always)]
    pub(crate) fn in_circle(&self, vertices: [u32; 4]) -> bool {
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
