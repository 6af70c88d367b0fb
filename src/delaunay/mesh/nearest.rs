//! The nearest vertices. The quadtree finds them, so constraints and the hull play no part.
//! Doubles decide unless two distances are within their [`slack`].

use super::Mesh;
use crate::delaunay::storage::distance::{Search, slack};
use crate::delaunay::storage::grid::Site;
use crate::delaunay::storage::probe::Probe;
use crate::delaunay::storage::sorting::sort_numbers;
use crate::delaunay::storage::topology::GHOST;
use crate::geometry::compare_distances;
use crate::word::sqrt;
use crate::{SpherePoint, Word};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;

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
