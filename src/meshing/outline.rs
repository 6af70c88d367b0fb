//! What a mesh must follow: the region's boundary, and the kept lines and points.

use crate::geometry::approximate;
use crate::geometry::doubles::Doubles;
use crate::region::{Layer, LayerIndex, Region};
use crate::sorting::sort_stably;
use crate::{Error, SpherePoint};
use alloc::vec::Vec;

/// A region, ready for questions.
pub(super) struct Domain<'a> {
    pub(super) region: &'a Region,
    /// Each has the inside on its left. They are sorted and start at their least points, so that
    /// the mesh does not depend on how the region was made.
    pub(super) rings: Vec<Vec<SpherePoint>>,
    index: core::cell::OnceCell<Result<LayerIndex, Error>>,
}

impl<'a> Domain<'a> {
    pub(super) fn new(region: &'a Region) -> Self {
        let from_least = |ring: &[SpherePoint]| {
            let least = (0..ring.len()).min_by_key(|&index| &ring[index]).unwrap_or(0);
            [&ring[least..], &ring[..least]].concat()
        };
        let mut rings =
            Vec::from_iter(region.exact_polygons().concat().into_iter().map(from_least));
        sort_stably(&mut rings, &Ord::cmp);
        Self { region, rings, index: Default::default() }
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = [SpherePoint; 2]> {
        let pairs = self.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        pairs.map(|(&a, &b)| [a, b])
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = [Doubles; 2]> {
        self.sides().map(|[a, b]| [approximate(&a), approximate(&b)])
    }

    /// Whether each point is inside or on the boundary.
    pub(super) fn holds(&self, points: &[SpherePoint]) -> Result<Vec<bool>, Error> {
        let mut answers = alloc::vec![self.region.is_sphere(); points.len()];
        if !self.rings.is_empty() && !points.is_empty() {
            let index = self.index.get_or_init(|| {
                let mut layer = Layer::default();
                layer.add_region(self.region).and_then(|_| layer.index())
            });
            let hits = index.as_ref().map_err(Clone::clone)?.locate_batch(points, 1);
            hits.into_iter().for_each(|hit| answers[hit.point] = true);
        }
        Ok(answers)
    }
}

/// Edges with the inside on their left, which close up into rings.
pub(super) type Boundary = Vec<[SpherePoint; 2]>;

#[derive(Default)]
pub(super) struct Kept {
    pub(super) points: Vec<SpherePoint>,
    pub(super) lines: Vec<Vec<SpherePoint>>,
}

impl Kept {
    pub(super) fn vertices(&self) -> impl Iterator<Item = &SpherePoint> {
        self.points.iter().chain(self.lines.iter().flatten())
    }
}

/// The corners of an icosahedron.
fn icosahedron() -> impl Iterator<Item = Doubles> {
    const GOLDEN: f64 = 1.618_033_988_749_895;
    (0..12).map(|corner: usize| {
        let sign = |bit: usize| if corner >> bit & 1 == 0 { 1.0 } else { -1.0 };
        let mut vector = [0.0, sign(0), sign(1) * GOLDEN];
        vector.rotate_right(corner / 4);
        crate::geometry::doubles::unit(vector)
    })
}

/// Points that keep the vertices from lying in a hemisphere, so that every face is a real one. Each
/// place is within 38° of a corner, and each corner is taken or within 35° of an arc.
pub(super) fn far_points(arcs: &[[Doubles; 2]]) -> Result<Vec<SpherePoint>, Error> {
    /// The chord of 35°.
    const FAR: f64 = 0.6;
    let is_far = |corner: &Doubles| {
        arcs.iter().all(|&arc| crate::spatial::arcs::distance_to_arc(*corner, arc) > FAR)
    };
    icosahedron().filter(is_far).map(super::shape::snap).collect()
}
