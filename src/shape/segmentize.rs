//! Parting long edges.

use super::{Shape, Surface};
use crate::geometry::doubles::{length, minus};
use crate::limit::check_positions;
use crate::lists::edges;
use crate::region::{Form, Rules};
use crate::spatial::arcs::{angle_between, point_at};
use crate::{Error, LatLon, cancellation};
use alloc::vec::Vec;

const MOST_VERTICES: f64 = 1e8;

/// New vertices have ten decimals, which is 6 µm.
const DECIMALS: f64 = 1e10;

/// An edge may be this share too long, so that one of just the length stays whole.
const SLACK: f64 = 1e-9;

/// How the edges of one shape are parted.
struct Parting<'a> {
    surface: &'a Surface,
    longest: f64,
    is_flat: bool,
    /// How many vertices there are so far.
    count: usize,
}

impl Parting<'_> {
    /// The ends of so many equal steps along an edge, with its own ends.
    fn steps(&self, [from, to]: [LatLon; 2], count: usize) -> Vec<LatLon> {
        let arc = [from, to].map(LatLon::to_vector);
        let angle = angle_between(arc);
        let between = |step: usize| {
            let share = step as f64 / count as f64;
            let flat = LatLon::new(
                from.lat + share * (to.lat - from.lat),
                from.lon + share * (to.lon - from.lon),
            );
            if self.is_flat { flat } else { LatLon::of_vector(point_at(arc, share * angle)) }
        };
        [from].into_iter().chain((1..count).map(between)).chain([to]).collect()
    }

    /// The length of a step. A flat one is no longer than it would be at its latitude nearest to the equator.
    fn length_of(&self, from: LatLon, to: LatLon) -> f64 {
        if !self.is_flat {
            return self.surface.arc_length([from, to].map(LatLon::to_vector));
        }
        let nearest = 0_f64.clamp(from.lat.min(to.lat), from.lat.max(to.lat));
        let across = (to.lon - from.lon) * libm::cos(nearest.to_radians());
        self.surface.radii[1] * libm::hypot(to.lat - from.lat, across).to_radians()
    }

    /// Adds an edge's start and its new vertices. Those are the same from either end, so shared borders stay shared.
    fn add_edge(&mut self, [from, to]: [LatLon; 2], path: &mut Vec<LatLon>) -> Result<(), Error> {
        let is_reversed = (to.lat, to.lon) < (from.lat, from.lon);
        let (ends, mut count) = (if is_reversed { [to, from] } else { [from, to] }, 1);
        let mut places = loop {
            let places = self.steps(ends, count);
            let lengths = places.windows(2).map(|step| self.length_of(step[0], step[1]));
            let excess = lengths.fold(0.0, f64::max) / self.longest - SLACK;
            if excess <= 1.0 {
                break places;
            }
            // Equal steps differ in length on an ellipsoid or a flat map.
            count = (libm::ceil(count as f64 * excess) as usize).max(count + 1);
            cancellation::check()
                .and_then(|()| check_positions(self.count.saturating_add(count)))?;
        };
        if is_reversed {
            places.reverse();
        }
        self.count += count;
        path.push(from);
        path.extend(places[1..count].iter().map(|place| place.rounded(DECIMALS)));
        Ok(())
    }

    fn part(&mut self, path: &mut Vec<LatLon>, is_ring: bool) -> Result<(), Error> {
        let given = core::mem::take(path);
        let count = given.len() - usize::from(!is_ring);
        edges(&given).take(count).try_for_each(|edge| self.add_edge(edge, path))?;
        path.extend(&given[count..]);
        Ok(())
    }
}

impl Surface {
    /// The same shape, with each edge that is longer than this parted into equal steps. Flat edges stay flat.
    ///
    /// # Errors
    /// [`Error::InvalidLength`], or [`Error::TooManyPositions`].
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Coordinates, Rules}, shape::{Shape, Surface}};
    ///
    /// let over_pole = Coordinates::line([LatLon::new(80.0, 0.0), LatLon::new(80.0, 180.0)]);
    /// let route = Shape::new(over_pole, Rules::default())?;
    /// assert_eq!(Surface::EARTH.segmentize(&route, 500_000.0)?.vertex_count(), 6);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn segmentize(&self, shape: &Shape, longest: f64) -> Result<Shape, Error> {
        let chords = shape.index.arcs().map(|[from, to]| length(minus(to, from)));
        let least_count = chords.sum::<f64>() * self.radii[0] / longest;
        if !(longest > 0.0 && least_count < MOST_VERTICES) {
            return Err(Error::InvalidLength);
        }
        check_positions(least_count as usize)?;
        if !shape.has_edges() || shape.is_outline {
            return Ok(shape.clone());
        }
        let (flat, is_flat) = (&shape.region.flat, shape.region.flat.margin() > 0.0);
        let (form, rules) = match is_flat {
            true => (Form::FlatMap(flat.tolerance), Rules::default().flat_edges(flat.tolerance)),
            false => (Form::Sphere, Rules::of_own_rings().arc_edges()),
        };
        let (mut parted, mut parting) =
            (shape.coordinates(form), Parting { surface: self, longest, is_flat, count: 0 });
        parted.polygons.iter_mut().flatten().try_for_each(|ring| parting.part(ring, true))?;
        parted.lines.iter_mut().try_for_each(|line| parting.part(line, false))?;
        Shape::new(parted, rules.precision(shape.precision)?)
    }
}
