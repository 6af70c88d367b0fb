//! Distances and closest points.
//!
//! A search through both indexes finds the pairs of edges that are nearest on the sphere, and all
//! that could be nearer by their own digits or on the ellipsoid. Only those are measured.

use super::contact::{Contact, Lie};
use super::edge_search::{Seeker, search};
#[cfg(feature = "geodesic")]
use super::known_geodesic::KnownGeodesic;
use super::{Predicate, Shape, Surface};
use crate::overlay::margins::{EDGE_SHIFT, apart, step};
use crate::overlay::places::within_half_turn;
use crate::region::Rules;
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::{Arc, angle_between, angle_of, are_within, chord_of, nearest_points};
use crate::{Error, LatLon, Precision};
use alloc::vec::Vec;

/// Lists the pairs of edges that are within a chord of the nearest on the sphere.
struct NearestOnSphere {
    slack: f64,
    /// The squared chord within which pairs still matter.
    limit: f64,
    found: Vec<(f64, [usize; 2])>,
}

impl Seeker for NearestOnSphere {
    fn take(&mut self, slots: [usize; 2], square: f64) -> f64 {
        let chord = crate::word::sqrt(square) + self.slack;
        self.found.push((square, slots));
        if Shortcut::Boxes.is_on() {
            self.limit = self.limit.min(chord * chord);
        }
        self.limit
    }
}

/// Measures the pairs of edges that are further on the sphere, but could be nearer on an ellipsoid.
#[cfg(feature = "geodesic")]
struct NearestOnEllipsoid<'a> {
    surface: &'a Surface,
    shapes: [&'a Shape; 2],
    /// The search that has listed the nearer pairs.
    listed: &'a NearestOnSphere,
    best: (Arc, f64),
    /// The distance beyond which nothing matters.
    most: f64,
    /// The best so far, and the last that was measured.
    known: [Option<KnownGeodesic>; 2],
}

#[cfg(feature = "geodesic")]
impl Seeker for NearestOnEllipsoid<'_> {
    fn take(&mut self, slots: [usize; 2], square: f64) -> f64 {
        if square > self.listed.limit {
            let measured = self.surface.between_slots(self.shapes, slots);
            self.known[1] = KnownGeodesic::new(self.surface, measured);
            if measured.1 < self.best.1 {
                (self.best, self.known[0]) = (measured, self.known[1]);
                self.most = self.most.min(measured.1);
            }
        }
        self.surface.square_within(self.most, self.listed.slack)
    }

    fn may_need(&self, boxes: [&crate::spatial::Bounds; 2], square: f64) -> bool {
        let mut known = self.known.iter().flatten();
        !known.any(|own| own.rules_out(boxes, [square, self.listed.slack], self.most))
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

    /// Two places as vectors, and their distance.
    pub(super) fn between_places(&self, places: [LatLon; 2]) -> (Arc, f64) {
        let ends = places.map(LatLon::to_vector);
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = &self.spheroid {
            return (ends, spheroid.between(places[0], places[1]));
        }
        self.between_edges([ends[0]; 2], [ends[1]; 2])
    }

    /// A nearest point of the edge at a slot of each shape, and their distance, by their own digits.
    fn between_slots(&self, shapes: [&Shape; 2], slots: [usize; 2]) -> (Arc, f64) {
        let [one, two] = [0, 1].map(|side| shapes[side].ends_of(slots[side]).map(|end| end.1));
        let nearest = match one[0] == one[1] && two[0] == two[1] {
            true => self.between_places([one[0], two[0]]),
            false => self.between_edges(one.map(LatLon::to_vector), two.map(LatLon::to_vector)),
        };
        // Tiny edges can meet by their digits and yet be apart as they are snapped.
        let snapped = |side: usize| shapes[side].index.arc(slots[side]);
        if nearest.1 > 0.0 {
            nearest
        } else {
            (nearest.0, self.between_edges(snapped(0), snapped(1)).1)
        }
    }

    /// The square of a chord that all within a distance is within, with some slack.
    pub(super) fn square_within(&self, distance: f64, slack: f64) -> f64 {
        let chord = chord_of(distance / self.radii[0]) + slack;
        chord * chord
    }

    /// The nearest points of two shapes' edges and their distance, if that is at most `most`.
    pub(super) fn between_boundaries(&self, shapes: [&Shape; 2], most: f64) -> Option<(Arc, f64)> {
        // Their own digits can move each edge of two pairs.
        let slack = 4.0 * EDGE_SHIFT * step(shapes[0].precision.min(shapes[1].precision));
        let (limit, indexes) = (self.square_within(most, slack), shapes.map(|shape| &shape.index));
        let mut listed = NearestOnSphere { slack, limit, found: Vec::new() };
        search(indexes, limit, &mut listed);
        let nearest = listed.found.iter().filter(|pair| pair.0 <= listed.limit);
        let best = nearest
            .map(|pair| self.between_slots(shapes, pair.1))
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        #[cfg(feature = "geodesic")]
        if self.spheroid.is_some() && indexes.iter().any(|index| index.slots.len() > 1) {
            let (known, listed) = ([KnownGeodesic::new(self, best), None], &listed);
            let mut seeker = NearestOnEllipsoid {
                surface: self,
                shapes,
                listed,
                best,
                most: most.min(best.1),
                known,
            };
            search(indexes, self.square_within(seeker.most, slack), &mut seeker);
            return Some(seeker.best).filter(|best| best.1 <= most);
        }
        Some(best).filter(|best| best.1 <= most)
    }

    /// The [`distance`](Self::distance) of two points that are read by these rules, if they are plainly valid and
    /// plainly apart. It is a shortcut that makes no shapes.
    #[doc(hidden)]
    pub fn distance_of_places(&self, places: [LatLon; 2], rules: [Rules; 2]) -> Option<f64> {
        let are_valid =
            places.iter().all(|place| place.lat.abs() <= 90.0 && place.lon.abs() <= 360.0);
        let precision = rules[0].precision.min(rules[1].precision);
        are_valid.then(|| self.distance_if_apart(places.map(within_half_turn), precision))?
    }

    fn distance_if_apart(&self, places: [LatLon; 2], coarsest: Precision) -> Option<f64> {
        let length = || {
            #[cfg(feature = "geodesic")]
            if let Some(spheroid) = &self.spheroid {
                return spheroid.between(places[0], places[1]);
            }
            self.between_places(places).1
        };
        // Both snaps and the reach of a point make under a third of that angle.
        Shortcut::FarPlaces
            .attempt(|| Some(length()).filter(|&own| own > apart(coarsest) * self.radii[1]))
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
        let coarsest = first.precision.min(second.precision);
        if let (Some(from), Some(to)) = (first.only_place(), second.only_place())
            && let Some(distance) = self.distance_if_apart([from, to], coarsest)
        {
            return Ok(Some(distance));
        }
        if first.is(Predicate::Intersects, second)? {
            return Ok(Some(0.0));
        }
        Ok(self.between_boundaries([first, second], f64::INFINITY).map(|nearest| nearest.1))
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
    pub(super) fn chords_of(&self, distance: f64, precision: Precision) -> Result<[f64; 2], Error> {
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
