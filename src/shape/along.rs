//! Distances along lines: the place at one, the one at a place, and what lies between two.

use super::lines::{Lines, Vertex};
use super::surface::arcs_of;
use super::{Predicate, Shape, Surface};
use crate::overlay::margins::{SEPARATION, apart};
use crate::overlay::places::snap_vertex;
use crate::region::{Operation, Region};
use crate::spatial::arcs::{Arc, angle_between, distance_to_arc, point_at};
use crate::spatial::edge_index::{Probe, Role};
use crate::{Error, LatLon};
use alloc::{borrow::Cow, vec::Vec};
use core::ops::Range;

/// A proposal: the search for a place along an arc ends within this angle of it, 60 nm on Earth.
const NEAR_ENOUGH: f64 = 1e-14;

impl Shape {
    /// Its lines alone. A shape without any that came as a line of one point keeps that point.
    #[doc(hidden)]
    pub fn only_lines(&self) -> Cow<'_, Self> {
        match self.has_dimension {
            [false, _, false] => Cow::Borrowed(self),
            [true, false, false] if self.empty_dimension == 1 => Cow::Borrowed(self),
            _ => Cow::Owned(self.with_only(self.lines.of_role(Role::Line)).typed(1)),
        }
    }

    /// A shape of these lines and points, which follow its own edges.
    pub(super) fn with_only(&self, lines: Lines) -> Self {
        Self::of_parts(Region::empty(), lines, self.precision).made_of([self; 2])
    }
}

impl Surface {
    /// How far along a shape's lines their nearest place to another shape is. Where they pass that place twice, it is
    /// the first time, and if they meet the other, it is where they first do. Of other places that are equally near, it
    /// is any. There is none without lines, or if the other is empty.
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Shape, Surface}};
    ///
    /// let at = |lat, lon| LatLon::new(lat, lon);
    /// let route = Shape::new(Coordinates::line([at(0.0, 179.0), at(0.0, -178.0)]), Rules::default())?;
    /// let buoy = Shape::new(Coordinates::point(at(1.0, 180.0)), Rules::default())?;
    /// let metres = Surface::EARTH.distance_along(&route, &buoy)?.unwrap();
    /// let rest = Surface::EARTH.substring(&route, metres, f64::INFINITY)?;
    /// assert_eq!([metres, Surface::EARTH.line_length(&rest)].map(f64::round), [111_195.0, 222_390.0]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn distance_along(&self, lines: &Shape, other: &Shape) -> Result<Option<f64>, Error> {
        self.measured_lines(&lines.only_lines(), f64::INFINITY).distance_to(other)
    }

    /// What of a shape's lines is between two distances, which count as for [`point_along`](Self::point_along). It
    /// runs backwards if the start is beyond the end, and is a point if they are at one place.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] for NaN.
    pub fn substring(&self, lines: &Shape, start: f64, end: f64) -> Result<Shape, Error> {
        self.measured_lines(lines, f64::INFINITY).between([start, end])
    }

    /// The place at a distance along a shape's lines, taken one after the other. A negative distance
    /// counts from their end, and one that is too long gives that end. Without lines there is none,
    /// but a line of one point gives that point.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] for NaN.
    pub fn point_along(&self, shape: &Shape, distance: f64) -> Result<Option<LatLon>, Error> {
        self.measured_lines(shape, distance).point_at(distance)
    }

    /// A shape's lines, measured once for many [points along them](Self::point_along). Each of those must be at a
    /// distance from 0 to `furthest`, unless that is negative.
    #[doc(hidden)]
    pub fn measured_lines<'a>(&'a self, shape: &'a Shape, furthest: f64) -> MeasuredLines<'a> {
        let (mut edges, mut sum) = (Vec::new(), 0.0);
        let starts = shape.lines.ranges().flat_map(|path| path.start..path.end - 1);
        for (arc, start) in shape.paths().flat_map(arcs_of).zip(starts) {
            sum += self.arc_length(arc);
            edges.push((sum, start));
            if (0.0..sum).contains(&furthest) {
                break;
            }
        }
        MeasuredLines { surface: self, shape, edges }
    }

    /// The place at a distance along an arc of a greater length.
    fn point_on_arc(&self, arc: Arc, [distance, length]: [f64; 2]) -> LatLon {
        let rate = angle_between(arc) / length;
        let mut angle = distance * rate;
        // The speed along the arc is within a factor of the mean, so this contracts.
        for round in 0..if self.radii[0] == self.radii[1] { 0 } else { 60 } {
            let miss = distance - self.arc_length([arc[0], point_at(arc, angle)]);
            angle += miss * if round == 0 { rate } else { 1.0 / self.radii[1] };
            if miss.abs() < NEAR_ENOUGH * self.radii[0] {
                break;
            }
        }
        LatLon::of_vector(point_at(arc, angle))
    }
}

/// A shape's lines, with the distance to the end of each edge.
#[derive(Debug)]
pub struct MeasuredLines<'a> {
    surface: &'a Surface,
    shape: &'a Shape,
    /// For each edge that distance, and the vertex that it starts at.
    edges: Vec<(f64, usize)>,
}

impl MeasuredLines<'_> {
    /// As [`Surface::point_along`].
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] for NaN.
    pub fn point_at(&self, distance: f64) -> Result<Option<LatLon>, Error> {
        if distance.is_nan() {
            return Err(Error::InvalidDistance);
        }
        let places = &self.shape.lines.places;
        let Some(&(whole, last)) = self.edges.last() else {
            return Ok(places.first().copied().filter(|_| self.shape.empty_dimension == 1));
        };
        let distance = if distance < 0.0 { whole + distance } else { distance };
        let index = self.edges.partition_point(|edge| edge.0 <= distance);
        let Some(&(end, start)) = self.edges.get(index) else { return Ok(Some(places[last + 1])) };
        let before = index.checked_sub(1).map_or(0.0, |before| self.edges[before].0);
        Ok(Some(if distance <= before {
            places[start]
        } else {
            let arc = [start, start + 1].map(|end| places[end].to_vector());
            self.surface.point_on_arc(arc, [distance - before, end - before])
        }))
    }

    /// The length of all its lines.
    pub fn length(&self) -> f64 {
        self.edges.last().map_or(0.0, |last| last.0)
    }

    /// The distance to the start of the edge that has this number.
    fn before(&self, edge: usize) -> f64 {
        edge.checked_sub(1).map_or(0.0, |before| self.edges[before].0)
    }

    /// As [`Surface::distance_along`], for a shape of [only lines](Shape::only_lines).
    ///
    /// # Errors
    /// [`Error::TooManyVertices`].
    pub fn distance_to(&self, other: &Shape) -> Result<Option<f64>, Error> {
        if other.only_place().is_some() || !self.shape.is(Predicate::Intersects, other)? {
            return Ok(self.first_pass_of_nearest(other));
        }
        // What they share keeps the direction of the lines, so each part of it is entered at its start.
        let shared = self.shape.overlay(other, Operation::Intersection)?;
        let at_start = |path: Range<usize>| {
            let mut start = Lines::default();
            start.add_path(&shared.lines, path.start..path.start + 1);
            self.first_pass_of_nearest(&shared.with_only(start))
        };
        let first = shared.lines.ranges().filter_map(at_start).reduce(f64::min);
        Ok(first.or_else(|| self.first_pass_of_nearest(other)))
    }

    fn first_pass_of_nearest(&self, other: &Shape) -> Option<f64> {
        let ([foot, _], _) = self.surface.between_boundaries([self.shape, other], f64::INFINITY)?;
        let (shape, mut first) = (self.shape, None::<(f64, Arc)>);
        // Edges that pass the foot within the separation of an overlay are all at that place.
        shape.index.any_near(&Probe::new([foot; 2], apart(shape.precision)), |slot| {
            let arc = shape.ends_of(slot).map(|end| end.1.to_vector());
            let start = shape.index.slots[slot].source as usize;
            let before = self.before(self.edges.partition_point(|edge| edge.1 < start));
            if distance_to_arc(foot, arc) < SEPARATION && first.is_none_or(|own| before < own.0) {
                first = Some((before, arc));
            }
            false
        });
        first.map(|(before, arc)| before + self.surface.arc_length([arc[0], foot]))
    }

    /// As [`Surface::substring`].
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] for NaN.
    pub fn between(&self, distances: [f64; 2]) -> Result<Shape, Error> {
        let [start, end] = distances
            .map(|own| if own < 0.0 { self.length() + own } else { own }.clamp(0.0, self.length()));
        let (Some(first), Some(last)) = (self.point_at(start)?, self.point_at(end)?) else {
            return Ok(Shape::default().typed(1));
        };
        let (lines, precision) = (&self.shape.lines, self.shape.precision);
        let snapped = |place: LatLon| snap_vertex(place, precision).map(|point| (point, place));
        let [(low, lowest), (high, highest)] = match start <= end {
            true => [(start, snapped(first)?), (end, snapped(last)?)],
            false => [(end, snapped(last)?), (start, snapped(first)?)],
        };
        let given = |vertex: usize| (lines.points[vertex], lines.places[vertex]);
        let (mut paths, mut last_vertex) = (Vec::<Vec<Vertex>>::new(), None);
        let edges = self.edges.partition_point(|edge| edge.0 <= low)..self.edges.len();
        for edge in edges.take_while(|&edge| low < high && self.before(edge) < high) {
            let (after, vertex) = self.edges[edge];
            if last_vertex.replace(vertex + 1) != Some(vertex) {
                paths.push(Vec::from([if paths.is_empty() { lowest } else { given(vertex) }]));
            }
            let next = if after <= high { given(vertex + 1) } else { highest };
            paths.last_mut().into_iter().for_each(|path| path.push(next));
        }
        paths.iter_mut().for_each(|path| path.dedup_by_key(|vertex| vertex.0));
        paths.retain(|path| path.len() > 1);
        if start > end {
            paths.reverse();
            paths.iter_mut().for_each(|path| path.reverse());
        }
        paths.extend(paths.is_empty().then(|| Vec::from([lowest])));
        let mut part = Lines::default();
        paths.into_iter().for_each(|path| part.add_vertices(path));
        Ok(self.shape.with_only(part).typed(1))
    }
}
