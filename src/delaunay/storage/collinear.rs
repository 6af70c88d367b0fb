//! Vertices that all lie on one great circle. They have no faces, only an order.

use super::sites::Sites;
use crate::SpherePoint;
use crate::geometry::Vector;
use crate::sorting::sort_numbers;
use crate::word::{Integer, Word};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The vertices by their angle about a coordinate axis that is not in the circle's plane.
#[derive(Clone, Default)]
pub(crate) struct Collinear {
    pub(crate) vertices: Vec<u32>,
    axis: usize,
}

/// Two of the vertices that fix a great circle: neither equal nor opposite.
pub(crate) fn spanning_pair<W: Word>(
    sites: &Sites<W>,
    mut vertices: impl Iterator<Item = u32>,
) -> Option<[u32; 2]> {
    let first = vertices.next()?;
    vertices
        .find(|&other| !sites.are_opposite(first, other) && sites.compare(first, other).is_ne())
        .map(|other| [first, other])
}

impl Collinear {
    /// Orders vertices of one great circle.
    pub(crate) fn new<W: Word>(sites: &Sites<W>, mut vertices: Vec<u32>) -> Self {
        let axis = match spanning_pair(sites, vertices.iter().copied()) {
            Some([a, b]) => {
                let normal = Vector::<W::Wide>::normal(&sites.point(a), &sites.point(b));
                normal.0.iter().position(|entry| !entry.equals_zero())
            }
            // Any axis serves that the one or two points are not on.
            None => vertices
                .first()
                .map(|&only| usize::from(!sites.point(only).numerators()[0].equals_zero())),
        };
        let unsorted = Self { vertices: Vec::new(), axis: axis.unwrap_or(0) };
        sort_numbers(&mut vertices, &|a, b| unsorted.compare(&sites.point(a), &sites.point(b)));
        Self { vertices, ..unsorted }
    }

    fn turn<W: Word>(&self, a: &SpherePoint<3, W>, b: &SpherePoint<3, W>) -> Ordering {
        Vector::<W::Wide>::normal(a, b).0[self.axis].versus_zero()
    }

    fn compare<W: Word>(&self, a: &SpherePoint<3, W>, b: &SpherePoint<3, W>) -> Ordering {
        let in_second_half = |point: &SpherePoint<3, W>| {
            let sign = |offset: usize| point.numerators()[(self.axis + offset) % 3].versus_zero();
            sign(2).then(sign(1)).is_lt()
        };
        in_second_half(a).cmp(&in_second_half(b)).then_with(|| self.turn(b, a))
    }

    /// Where a point of the circle is, or belongs.
    pub(crate) fn search<W: Word>(
        &self,
        sites: &Sites<W>,
        point: &SpherePoint<3, W>,
    ) -> Result<usize, usize> {
        self.vertices.binary_search_by(|&vertex| self.compare(&sites.point(vertex), point))
    }

    /// Adds a vertex of the circle.
    pub(crate) fn insert<W: Word>(&mut self, sites: &Sites<W>, vertex: u32) {
        if self.vertices.len() < 3 {
            // The new vertex may be the one that fixes the circle.
            *self = Self::new(sites, [&self.vertices[..], &[vertex]].concat());
        } else if let Err(position) = self.search(sites, &sites.point(vertex)) {
            self.vertices.insert(position, vertex);
        }
    }

    /// The edge that ends at a position, unless the gap there is half a turn or more.
    pub(crate) fn edge_before<W: Word>(
        &self,
        sites: &Sites<W>,
        position: usize,
    ) -> Option<[u32; 2]> {
        let count = self.vertices.len();
        let ends =
            [position + count.checked_sub(1)?, position].map(|index| self.vertices[index % count]);
        self.turn(&sites.point(ends[0]), &sites.point(ends[1])).is_gt().then_some(ends)
    }

    pub(crate) fn edges<W: Word>(
        &self,
        sites: &Sites<W>,
    ) -> impl Iterator<Item = [u32; 2]> + Clone {
        (0..self.vertices.len()).filter_map(|position| self.edge_before(sites, position))
    }

    /// The vertices that edges join to this one: behind it and ahead of it.
    pub(crate) fn neighbours<W: Word>(&self, sites: &Sites<W>, vertex: u32) -> [Option<u32>; 2] {
        let Ok(position) = self.search(sites, &sites.point(vertex)) else { return [None; 2] };
        [0, 1].map(|side| Some(self.edge_before(sites, position + side)?[side]))
    }

    /// The first vertex after `from` on the arc to `to`.
    pub(crate) fn step<W: Word>(&self, sites: &Sites<W>, from: u32, to: u32) -> Option<u32> {
        self.neighbours(sites, from)
            [usize::from(self.turn(&sites.point(from), &sites.point(to)).is_gt())]
    }
}
