//! The nearest vertices. The quadtree finds them, so constraints and the hull play no part.
//! Doubles decide unless two distances are within their [`slack`].

use super::Mesh;
use crate::delaunay::storage::distance::{FLOAT_SLACK, Search, Visitor, slack};
use crate::delaunay::storage::grid::Site;
use crate::delaunay::storage::probe::Probe;
use crate::delaunay::storage::topology::GHOST;
use crate::geometry::compare_distances;
use crate::sorting::sort_numbers;
use crate::word::{power_of_two, sqrt};
use crate::{SpherePoint, Word};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;

/// The two least measures. Keeping them takes no branch, which is what a search waits for most.
struct TwoNearest {
    vertex: u32,
    measures: [f64; 2],
    slack: f64,
}

impl TwoNearest {
    /// The largest measure of a vertex that may be as near as the first.
    #[inline(always)]
    fn reach(&self) -> f64 {
        let distance = sqrt(self.measures[0]) + self.slack;
        distance * distance
    }
}

impl Visitor for TwoNearest {
    #[inline(always)]
    fn visit(&mut self, leaf: impl Iterator<Item = (u32, f64)>, limit: &mut f64) {
        // Doubles that are not negative are ordered as their bits are.
        let (mut best, mut least, mut second) =
            (self.vertex, self.measures[0].to_bits(), self.measures[1].to_bits());
        for (vertex, measure) in leaf {
            let measure = measure.to_bits();
            best = core::hint::select_unpredictable(measure < least, vertex, best);
            (least, second) = (least.min(measure), second.min(least.max(measure)));
        }
        (self.vertex, self.measures) = (best, [f64::from_bits(least), f64::from_bits(second)]);
        // As 2·s·√m ≤ 2^-24·m + 2^24·s², that is at least the reach, with no root to wait for.
        let rootless = self.measures[0] * (1.0 + power_of_two(-23))
            + power_of_two(25) * FLOAT_SLACK * FLOAT_SLACK;
        *limit = if self.slack == FLOAT_SLACK { rootless } else { self.reach() };
    }
}

impl<W: Word> Mesh<W> {
    #[inline]
    fn search(&self, point: &SpherePoint<3, W>, near: Site, visit: impl FnMut(u32, f64) -> f64) {
        if let Some(tree) = &self.quadtree {
            Search::run((tree, &self.sites), point, near, visit);
        }
    }

    /// Of equally near vertices, the lower comes first.
    #[cold]
    fn compare_exactly(&self, point: &SpherePoint<3, W>, a: u32, b: u32) -> Ordering {
        compare_distances([point, &self.sites.point(a)], [point, &self.sites.point(b)])
            .then(a.cmp(&b))
    }

    pub(crate) fn nearest(&self, point: &SpherePoint<3, W>) -> Option<u32> {
        let start =
            TwoNearest { vertex: GHOST, measures: [f64::INFINITY; 2], slack: slack(&self.sites) };
        let near = Probe::new(point).coarse();
        let found = Search::run((self.quadtree.as_ref()?, &self.sites), point, near, start);
        if found.measures[1] > found.reach() {
            Some(found.vertex)
        } else {
            self.nearest_of_ties(point)
        }
    }

    #[inline(never)]
    fn nearest_of_ties(&self, point: &SpherePoint<3, W>) -> Option<u32> {
        let (slack, mut best, mut least) = (slack(&self.sites), GHOST, f64::INFINITY);
        self.search(point, Probe::new(point).coarse(), |vertex, measure| {
            let distance = sqrt(measure);
            if distance + slack < least || self.compare_exactly(point, vertex, best).is_lt() {
                (best, least) = (vertex, distance);
            }
            (least + slack) * (least + slack)
        });
        (best != GHOST).then_some(best)
    }

    /// The nearest first.
    pub(crate) fn nearest_few(&self, point: &SpherePoint<3, W>, count: usize) -> Vec<u32> {
        // Doubles that are not negative are ordered as their bits are.
        let (slack, mut least, mut found) = (slack(&self.sites), BinaryHeap::new(), Vec::new());
        let mut reach = if count == 0 { return Vec::new() } else { f64::INFINITY };
        self.search(point, Probe::new(point).coarse(), |vertex, measure| {
            found.push((vertex, sqrt(measure)));
            least.push(sqrt(measure).to_bits());
            if least.len() > count {
                least.pop();
            }
            if let Some(&furthest) = least.peek().filter(|_| least.len() == count) {
                reach = f64::from_bits(furthest) + slack;
            }
            reach * reach
        });
        found.retain(|&(_, distance)| distance <= reach);
        let mut order: Vec<u32> = (0..found.len() as u32).collect();
        sort_numbers(&mut order, &|a, b| {
            let ((a, first), (b, second)) = (found[a as usize], found[b as usize]);
            if (first - second).abs() > slack {
                return first.total_cmp(&second);
            }
            self.compare_exactly(point, a, b)
        });
        order.into_iter().take(count).map(|index| found[index as usize].0).collect()
    }

    /// A vertex to start a walk from, or the ghost.
    #[inline]
    pub(crate) fn vertex_near(&self, point: &SpherePoint<3, W>, site: Site) -> u32 {
        let Some(tree) = &self.quadtree else { return GHOST };
        let (leaf, _) = tree.descend(site, |_, _| ());
        let distance = |&vertex: &u32| {
            let [x, y] = self.sites.coarse(vertex).minus(site);
            x * x + y * y
        };
        tree.vertices(leaf).min_by_key(distance).unwrap_or_else(|| {
            // Asking for a real gain keeps the search short at the centre of a circle of vertices.
            let mut best = GHOST;
            self.search(point, site, |vertex, measure| {
                best = vertex;
                0.9 * measure
            });
            best
        })
    }
}
