//! The nearest vertex.
//!
//! Constraints break the Delaunay property that a greedy descent needs. But the arc from the point
//! to its nearest vertex crosses each edge on its way nearer to the point than either end, so it is
//! enough to spread over the edges that dip into the circle of the best vertex so far.

use super::Mesh;
use super::locate::Place;
use crate::delaunay::storage::topology::{GHOST, next, previous};
use crate::geometry::{Vector, compare_distances};
use crate::word::Integer;
use crate::{SpherePoint, Word};
use alloc::{collections::BTreeSet, vec, vec::Vec};
use num_bigint::BigInt;

/// Whether the inside of an arc comes at least as near to `point` as `best` is.
fn dips<W: Word>(
    ends: [&SpherePoint<3, W>; 2],
    point: &SpherePoint<3, W>,
    best: &SpherePoint<3, W>,
) -> bool {
    if !Vector::<W::Wide>::normal(ends[0], ends[1]).has_between(ends, point) {
        return false;
    }
    let (normal, at) = (Vector::<BigInt>::normal(ends[0], ends[1]), Vector::of(point));
    let (foot, cosine) = (normal.cross(&at), at.dot(&Vector::of(best)));
    cosine.below_zero()
        || foot.dot(&foot) * best.denominator().widened::<BigInt>().squared()
            >= cosine.squared() * normal.dot(&normal)
}

impl<W: Word> Mesh<W> {
    /// Of equally near vertices, the lowest.
    pub(crate) fn nearest(&self, point: &SpherePoint<3, W>) -> Option<u32> {
        let (topology, sites) = (&self.topology, &self.sites);
        let nearer = |a: u32, b: u32| {
            let order = compare_distances([point, &sites.point(a)], [point, &sites.point(b)]);
            if order.then(a.cmp(&b)).is_le() { a } else { b }
        };
        // Each entry is a half-edge to go over, out of its own face.
        let mut exits: Vec<u32> = match self.locate(point, None) {
            Place::Vertex(vertex) => return Some(vertex),
            Place::OnCircle(_) | Place::OffCircle => return self.vertices().reduce(nearer),
            Place::Face(edge) | Place::Edge(edge) => vec![edge, next(edge), previous(edge)],
            Place::Beyond(_) => topology.spokes(GHOST).map(next).collect(),
        };
        let mut best = exits.iter().map(|&edge| topology.origin(edge)).reduce(nearer)?;
        let mut seen = BTreeSet::new();
        while let Some(exit) = exits.pop() {
            let entry = topology.twin(exit);
            let [a, b, c] = topology.corners(entry);
            if c != GHOST
                && dips([&sites.point(a), &sites.point(b)], point, &sites.point(best))
                && seen.insert(entry / 3)
            {
                best = nearer(best, c);
                exits.extend([next(entry), previous(entry)]);
            }
        }
        Some(best)
    }
}
