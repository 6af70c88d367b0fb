//! Distances and closest points.
//!
//! A search through both indexes finds the pairs of edges that are nearest on the sphere, and all
//! that could be nearer by their own digits or on the ellipsoid. Only those are measured.

use super::contact::{Contact, Lie};
use super::{Predicate, Shape, Surface};
use crate::overlay::margins::{EDGE_SHIFT, apart, step};
use crate::shortcuts::Shortcut;
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, angle_between, angle_of, are_within, chord_of, nearest_points};
use crate::spatial::box_tree::{BRANCHES, Node};
use crate::spatial::edge_index::EdgeIndex;
use crate::{Error, LatLon};
use alloc::vec::Vec;

struct Search<'a> {
    indexes: [&'a EdgeIndex; 2],
    /// The squared chord within which pairs still matter.
    limit: f64,
    /// The chord within which pairs matter, from the chord of the nearest pair so far.
    limit_for: &'a dyn Fn(f64) -> f64,
    found: Vec<(f64, [usize; 2])>,
}

impl Search<'_> {
    fn visit(&mut self, nodes: [(Node, &Bounds); 2]) {
        let is_leaf = nodes.map(|node| node.0.level == 0);
        if is_leaf == [true; 2] {
            return self.visit_leaves(nodes);
        }
        let side = usize::from(
            is_leaf[0] || !is_leaf[1] && nodes[1].1.radius_squared() > nodes[0].1.radius_squared(),
        );
        let mut children = [(f64::INFINITY, nodes[side]); BRANCHES];
        for (entry, child) in
            children.iter_mut().zip(self.indexes[side].tree.children(nodes[side].0))
        {
            *entry = (child.1.gap_squared(nodes[1 - side].1), child);
        }
        sort_stably(&mut children, &|a, b| a.0.total_cmp(&b.0));
        for (gap, child) in children {
            if gap <= self.limit {
                self.visit(if side == 0 { [child, nodes[1]] } else { [nodes[0], child] });
            }
        }
    }

    fn visit_leaves(&mut self, [(first, _), (second, bounds)]: [(Node, &Bounds); 2]) {
        let [own, other] = self.indexes;
        for one in own.edges_in(first.index as usize) {
            let (arc, arc_bounds) = (own.arc(one), Bounds::of_arc(own.arc(one)));
            if arc_bounds.gap_squared(bounds) > self.limit {
                continue;
            }
            for two in other.edges_in(second.index as usize) {
                if Bounds::of_arc(other.arc(two)).gap_squared(&arc_bounds) <= self.limit
                    && let (_, square) = nearest_points(arc, other.arc(two))
                    && square <= self.limit
                {
                    self.found.push((square, [one, two]));
                    let chord = (self.limit_for)(crate::word::sqrt(square));
                    self.limit = self.limit.min(chord * chord);
                }
            }
        }
    }
}

#[allow(
    clippy::missing_errors_doc,
    reason = "the one error is too many vertices, unless others are named"
)]
impl Surface {
    /// A nearest point of each of two edges, and their distance.
    fn between_edges(&self, first: Arc, second: Arc) -> (Arc, f64) {
        let (points, square) = nearest_points(first, second);
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = self.spheroid.as_ref().filter(|_| square > 0.0) {
            let ends = |arc: Arc, other: Arc| {
                arc.into_iter().take(if other[0] == other[1] && arc[0] != arc[1] {
                    0
                } else {
                    1 + usize::from(arc[0] != arc[1])
                })
            };
            let own = ends(first, second)
                .map(|end| (end, spheroid.nearest_on(second, end)))
                .map(|(end, (foot, length))| ([end, foot], length));
            let other = ends(second, first)
                .map(|end| (end, spheroid.nearest_on(first, end)))
                .map(|(end, (foot, length))| ([foot, end], length));
            return own.chain(other).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((points, 0.0));
        }
        (
            points,
            self.radii[0]
                * if square < 1.0 {
                    angle_of(crate::word::sqrt(square))
                } else {
                    angle_between(points)
                },
        )
    }

    /// The nearest points of two shapes' edges and their distance, if that is at most `most`.
    fn between_boundaries(&self, shapes: [&Shape; 2], most: f64) -> Option<(Arc, f64)> {
        // Their own digits can move each edge of two pairs, and a chord grows slower than its angle.
        let (slack, ratio) = (
            4.0 * EDGE_SHIFT * step(shapes[0].precision.min(shapes[1].precision)),
            self.radii[1] / self.radii[0],
        );
        let (limit, indexes) =
            (chord_of(most / self.radii[0]) + slack, shapes.map(|shape| &shape.index));
        let mut search = Search {
            indexes,
            limit: limit * limit,
            limit_for: &|chord| {
                if Shortcut::Boxes.is_on() { (chord + slack) * ratio } else { limit }
            },
            found: Vec::new(),
        };
        search.visit(indexes.map(|index| (index.tree.root(), &index.tree.bounds)));
        search.found.retain(|entry| entry.0 <= search.limit);
        let written = |side: usize, slot: usize| {
            let [from, to] = shapes[side].ends_of(slot).map(|end| end.1);
            let start = from.to_vector();
            [start, if to == from { start } else { to.to_vector() }]
        };
        let measured = search.found.iter().map(|&(_, [one, two])| {
            match self.between_edges(written(0, one), written(1, two)) {
                // Tiny edges can meet by their digits and yet be apart as they are snapped.
                (points, 0.0) => {
                    (points, self.between_edges(indexes[0].arc(one), indexes[1].arc(two)).1)
                }
                nearest => nearest,
            }
        });
        measured.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|nearest| nearest.1 <= most)
    }

    /// The distance, if it is at most `most`.
    pub(super) fn distance_within(
        &self,
        shapes @ [first, second]: [&Shape; 2],
        most: f64,
    ) -> Result<Option<f64>, Error> {
        if first.is(Predicate::Intersects, second)? {
            return Ok(Some(0.0));
        }
        Ok(self.between_boundaries(shapes, most).map(|nearest| nearest.1))
    }

    /// The least distance between two shapes, which is 0 just if they intersect. An empty shape has
    /// none.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Shape, Surface}};
    ///
    /// let at = |lat, lon| LatLon::new(lat, lon);
    /// let equator = Shape::new(Coordinates::line([at(0.0, 170.0), at(0.0, -170.0)]), Rules::default())?;
    /// let ship = Shape::new(Coordinates::point(at(1.0, 180.0)), Rules::default())?;
    /// assert_eq!(Surface::EARTH.distance(&ship, &equator)?.map(f64::round), Some(111_195.0));
    /// assert!(Surface::EARTH.are_within(&ship, &equator, 120_000.0)?);
    /// assert!(Surface::EARTH.closest_points(&ship, &equator)?.unwrap()[1].lat.abs() < 1e-12);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn distance(&self, first: &Shape, second: &Shape) -> Result<Option<f64>, Error> {
        self.distance_within([first, second], f64::INFINITY)
    }

    /// Whether their [`distance`](Self::distance) is at most this.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] if it is negative or NaN.
    pub fn are_within(&self, first: &Shape, second: &Shape, distance: f64) -> Result<bool, Error> {
        Ok(self.are_edges_within([first, second], distance)?
            || first.is(Predicate::Intersects, second)?)
    }

    /// Whether their edges and points alone are within a distance.
    pub(super) fn are_edges_within(
        &self,
        shapes: [&Shape; 2],
        distance: f64,
    ) -> Result<bool, Error> {
        let [sure, possible] =
            self.chords_of(distance, shapes[0].precision.min(shapes[1].precision))?;
        let (indexes, mut is_possible) = (shapes.map(|shape| &shape.index), false);
        let is_sure = indexes[0].any_pair(indexes[1], possible, &mut |one, two| {
            let (one, two) = (indexes[0].arc(one), indexes[1].arc(two));
            is_possible = is_possible || are_within(one, two, possible);
            is_possible && sure > 0.0 && are_within(one, two, sure)
        });
        Ok(is_sure || is_possible && self.between_boundaries(shapes, distance).is_some())
    }

    /// The chord up to which snapped edges are surely within a distance, and that up to which they
    /// may be, or may touch.
    pub(super) fn chords_of(
        &self,
        distance: f64,
        precision: crate::Precision,
    ) -> Result<[f64; 2], Error> {
        let [sure, possible] = [1, 0].map(|radius| chord_of(distance / self.radii[radius]));
        (distance >= 0.0)
            .then(|| [sure - apart(precision), possible + apart(precision)])
            .ok_or(Error::InvalidDistance)
    }

    /// A point of each shape at their least distance. If they intersect, it is one point twice.
    pub fn closest_points(
        &self,
        first: &Shape,
        second: &Shape,
    ) -> Result<Option<[LatLon; 2]>, Error> {
        let shapes = [first, second];
        let nearest = self
            .between_boundaries(shapes, f64::INFINITY)
            .map(|(points, _)| points.map(LatLon::of_vector));
        if !first.is(Predicate::Intersects, second)? {
            return Ok(nearest);
        }
        let (contact, mut inside) = (Contact::of(shapes), None);
        for (side, shape) in shapes.into_iter().enumerate() {
            contact.any_stretch(side, &mut |slots, lie| {
                inside = inside
                    .or_else(|| (lie == Lie::Inside).then(|| shape.ends_of(slots.start)[0].1));
                inside.is_some()
            });
        }
        // Without near edges or a stretch inside, both are the whole sphere.
        let common = nearest
            .filter(|_| inside.is_none() || !contact.is_apart())
            .map(|points| points[0])
            .or(inside);
        Ok(Some([common.unwrap_or_default(); 2]))
    }
}
