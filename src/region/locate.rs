//! Exact point in region.

use super::flat_edges::is_on_flat_edge;
use super::index::LayerIndex;
use super::shortcuts::locate_plainly;
use super::{Containment, Layer, Region};
use crate::geometry::{GreatArc, Vector, approximate, crossing_sign, orientation_sign};
use crate::lists::edges;
use crate::overlay::Joining;
use crate::word::{Integer, Widen};
use crate::{Error, SpherePoint};
use alloc::{vec, vec::Vec};
use core::ops::Range;

type Exact = Vector<<i64 as Widen>::Wide>;

/// From about this many points on, a triangulation is faster than a look at each edge.
const MANY_POINTS: usize = 32;

impl Region {
    /// Where a point lies, exactly. It looks at each edge; for many points use
    /// [`locate_batch`](Self::locate_batch) or a [`LayerIndex`]. A point on a
    /// [flat edge](super::Rules::flat_edges) is on the boundary too.
    pub fn locate(&self, point: &SpherePoint) -> Containment {
        let (at, margins) = (approximate(point), (self.flat.margin(), self.precision));
        let is_on = |(points, places): ([SpherePoint; 2], _)| {
            is_on_flat_edge(at, (points.each_ref().map(approximate), places), margins)
        };
        let has_it = |ring: Range<usize>| {
            edges(&self.points[ring.clone()]).zip(edges(&self.places[ring])).any(is_on)
        };
        if margins.0 > 0.0 && self.rings().any(has_it) {
            return Containment::Boundary;
        }
        self.locate_by_arcs(point)
    }

    pub(crate) fn locate_by_arcs(&self, point: &SpherePoint) -> Containment {
        let all_edges = || self.rings().flat_map(|ring| edges(&self.points[ring]));
        let side = |[from, to]: &[SpherePoint; 2]| orientation_sign([from, to, point]);
        let holds = |[from, to]: [SpherePoint; 2]| {
            GreatArc::new(from, to).is_ok_and(|arc| arc.contains(point))
        };
        if all_edges().any(holds) {
            return Containment::Boundary;
        }
        // Count the edges between the point and the inside of one edge, beside which all is known.
        let Some(goal_edge) = all_edges().find(|edge| side(edge).is_ne()) else {
            return if self.is_empty() { Containment::Outside } else { Containment::Inside };
        };
        let [a, b] = goal_edge.each_ref().map(Exact::of);
        let goal = Vector([0, 1, 2].map(|i| a.0[i].plus(&b.0[i])));
        let normal = Exact::of(point).cross(&goal);
        let is_left = |vertex: &SpherePoint| normal.dot(&Exact::of(vertex)).versus_zero().is_gt();
        let is_crossed = |edge @ [from, to]: &[SpherePoint; 2]| {
            let side_of_goal = || Exact::normal(from, to).dot(&goal).versus_zero();
            crossing_sign([from, to].map(is_left), || side(edge), side_of_goal).is_ne()
        };
        let is_inside =
            side(&goal_edge).is_gt() == (all_edges().filter(is_crossed).count() % 2 == 0);
        if is_inside { Containment::Inside } else { Containment::Outside }
    }

    /// [`locate`](Self::locate) for each point. Many go through a triangulation, on up to `threads`
    /// threads.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::region::{Containment::*, Region};
    ///
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// let points = ["1/3 2/3 2/3".parse()?, "3/5 4/5 0".parse()?, "0 0 -1".parse()?];
    /// assert_eq!(octant.locate_batch(&points, 1)?, [Inside, Boundary, Outside]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn locate_batch(
        &self,
        points: &[SpherePoint],
        threads: usize,
    ) -> Result<Vec<Containment>, Error> {
        if points.len() < MANY_POINTS {
            return Ok(points.iter().map(|point| self.locate(point)).collect());
        }
        let index = LayerIndex::new(&Layer::of(self)?, Joining::None)?;
        let mut answers = vec![Containment::Outside; points.len()];
        index
            .locate_batch(points, threads)
            .into_iter()
            .for_each(|hit| answers[hit.point] = hit.containment);
        Ok(answers)
    }
}

impl Layer {
    /// What [`Region::locate_batch`] says of the layer's [repair](Self::repaired). A few points that are
    /// not within 17 · 2^-e of an edge are answered without making that, many times faster.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::region::{Containment::*, Layer};
    /// use ratsphere::LatLon;
    ///
    /// let mut layer = Layer::default();
    /// layer.add_polygons([[[(0.0, 0.0), (0.0, 90.0), (90.0, 0.0)].map(|(lat, lon)| LatLon::new(lat, lon))]])?;
    /// assert_eq!(layer.locate_batch(&["1/3 2/3 2/3".parse()?, "0 0 -1".parse()?], 1)?, [Inside, Outside]);
    /// assert_eq!(layer.locate_batch(&["3/5 4/5 0".parse()?], 1)?, [Boundary]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn locate_batch(
        &self,
        points: &[SpherePoint],
        threads: usize,
    ) -> Result<Vec<Containment>, Error> {
        let is_plain = points.len() < MANY_POINTS && self.edge_kind.margin() == 0.0;
        match is_plain.then(|| locate_plainly(&self.operand, points)).flatten() {
            Some(answers) => Ok(answers),
            None => self.repaired()?.locate_batch(points, threads),
        }
    }
}
