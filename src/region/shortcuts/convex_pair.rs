//! The intersection of two small convex rings, which needs no triangulation.
//!
//! If each vertex is plainly off the circle of each edge that does not end at it, an overlay would
//! only snap the crossings and trace them. So the region is made here, and is the same to the last
//! bit. "Plainly" is by [`CONVEX_CLEARANCE`], and each side is [certain](Circle::side).

use super::convex_ring::{CONVEX_CLEARANCE, is_plainly_convex, turn_to_the_left};
use super::order::rank;
use crate::geometry::doubles::{Doubles, dot};
use crate::geometry::{Vector, approximate};
use crate::overlay::Operand;
use crate::overlay::margins::step;
use crate::overlay::places::{NO_PLACE, short_place};
use crate::region::Region;
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::Circle;
use crate::word::Widen;
use crate::{LatLon, Precision, SpherePoint};
use alloc::vec::Vec;

const MOST_CORNERS: usize = 64;

/// A small ring's area is under 1.3, so one with a lesser enclosure than this encloses its small side.
const SMALL_ENCLOSURE: f64 = 2.0;

/// A vertex of a counter-clockwise ring, and the edge that starts there.
#[derive(Clone, Copy)]
struct Corner {
    point: SpherePoint,
    place: LatLon,
    at: Doubles,
    circle: Circle,
    next: usize,
    /// A bit for each edge of the other ring that has the vertex on its right.
    outside: u64,
}

impl Corner {
    /// Whether a point is right of the edge, if it is plainly off its circle.
    #[inline]
    fn has_outside(&self, point: Doubles, clearance: f64) -> Option<bool> {
        let side = self.circle.side(point, clearance);
        (side != 0).then_some(side < 0)
    }
}

/// The only ring of a layer or a region, which encloses its small side.
#[derive(Clone, Copy)]
pub(crate) struct SmallRing<'a> {
    points: &'a [SpherePoint],
    places: &'a [LatLon],
    precision: Precision,
}

impl<'a> SmallRing<'a> {
    pub(crate) fn of_layer(layer: &'a Operand) -> Option<Self> {
        let ([cycle], [_]) = (&layer.cycles[..], &layer.ring_ends[..]) else { return None };
        let own = Self { points: &layer.points, places: &layer.places, precision: layer.precision };
        (cycle.enclosure.abs() < SMALL_ENCLOSURE && layer.coarsest == layer.precision)
            .then_some(own)
    }

    pub(crate) fn of_region(region: &'a Region) -> Option<Self> {
        let own =
            Self { points: &region.points, places: &region.places, precision: region.precision };
        (region.ring_ends.len() == 1 && region.area < SMALL_ENCLOSURE).then_some(own)
    }

    /// Adds its corners, if it is plainly convex.
    fn add_convex_corners(&self, corners: &mut Vec<Corner>) -> Option<()> {
        let (count, first, mut vectors) =
            (self.points.len(), corners.len(), [[0.0; 3]; MOST_CORNERS]);
        let vectors = &mut vectors[..count];
        vectors
            .iter_mut()
            .zip(self.points)
            .for_each(|(vector, point)| *vector = approximate(point));
        let is_reversed = turn_to_the_left(vectors, self.precision)?;
        corners.extend((0..count).map(|index| {
            let (given, next) = (
                if is_reversed && index > 0 { count - index } else { index },
                if index + 1 < count { index + 1 } else { 0 },
            );
            Corner {
                point: self.points[given],
                place: self.places[given],
                at: vectors[index],
                circle: Circle::of([vectors[index], vectors[next]]),
                next: first + next,
                outside: 0,
            }
        }));
        Some(())
    }

    fn convex_intersection(&self, other: &Self) -> Option<Region> {
        let (precision, middle) = (self.precision, self.points.len());
        let fits = |ring: &Self| {
            (3..=MOST_CORNERS).contains(&ring.points.len()) && ring.precision == precision
        };
        if !(fits(self) && fits(other)) {
            return None;
        }
        let mut corners = Vec::with_capacity(middle + other.points.len());
        [self, other].into_iter().try_for_each(|ring| ring.add_convex_corners(&mut corners))?;
        if dot(corners[0].at, corners[middle].at) < 0.0 {
            return Some(Region::empty());
        }
        let clearance = CONVEX_CLEARANCE * step(precision);
        let rings = [0..middle, middle..corners.len()];
        for (own, edges) in [(0, 1), (1, 0)].map(|(a, b)| (rings[a].clone(), rings[b].clone())) {
            let mut parting = u64::MAX;
            for vertex in own {
                let add = |bits: u64, edge: &Corner| {
                    Some(bits << 1 | u64::from(edge.has_outside(corners[vertex].at, clearance)?))
                };
                corners[vertex].outside = corners[edges.clone()].iter().rev().try_fold(0, add)?;
                parting &= corners[vertex].outside;
            }
            if parting != 0 {
                return Some(Region::empty());
            }
        }
        trace(&corners, middle, clearance, precision)
    }
}

/// The intersection, if there are two such rings, and they are convex and meet plainly.
pub(crate) fn intersection([first, second]: [Option<SmallRing<'_>>; 2]) -> Option<Region> {
    Shortcut::ConvexPair.attempt(|| first?.convex_intersection(&second?))
}

/// Follows the edges that are inside the other ring, whose corners start or end at `middle`.
fn trace(
    corners: &[Corner],
    middle: usize,
    clearance: f64,
    precision: crate::Precision,
) -> Option<Region> {
    let is_outside = |vertex: usize, edge: usize| {
        corners[vertex].outside >> (if edge < middle { edge } else { edge - middle }) & 1 == 1
    };
    // Where an edge leaves the other ring, that ring's edge enters its own.
    let exit_of = |edge: usize| {
        let leaves = |&other: &usize| {
            !is_outside(edge, other)
                && is_outside(corners[edge].next, other)
                && is_outside(other, edge)
                && !is_outside(corners[other].next, edge)
        };
        if edge < middle { middle..corners.len() } else { 0..middle }.find(leaves)
    };
    let first =
        (0..corners.len()).find(|&edge| corners[edge].outside == 0 || exit_of(edge).is_some())?;
    let (mut points, mut places, mut edge) =
        (Vec::with_capacity(corners.len()), Vec::with_capacity(corners.len()), first);
    while points.is_empty() || edge != first {
        let (point, place, next) = match exit_of(edge) {
            None => (
                corners[corners[edge].next].point,
                corners[corners[edge].next].place,
                corners[edge].next,
            ),
            Some(next) => {
                let normal = |edge: usize| {
                    Vector::<<i64 as Widen>::Wide>::normal(
                        &corners[edge].point,
                        &corners[corners[edge].next].point,
                    )
                };
                let point =
                    SpherePoint::snap(normal(edge).cross(&normal(next)).0, precision).ok()?;
                let (at, mut others) = (
                    approximate(&point),
                    (0..corners.len()).filter(|&other| other != edge && other != next),
                );
                if !others.all(|other| corners[other].has_outside(at, clearance) == Some(false)) {
                    return None;
                }
                (point, NO_PLACE, next)
            }
        };
        points.push(point);
        places.push(if place.lon.is_nan() { short_place(&point, precision) } else { place });
        edge = Some(next).filter(|_| points.len() <= corners.len())?;
    }
    let (_, least) =
        points.iter().zip(0..).map(|(point, index)| Some((rank(point)?, index))).min()??;
    points.rotate_left(least);
    places.rotate_left(least);
    is_plainly_convex(points.iter().map(approximate), precision)
        .then(|| Region::of_plain_ring(points, places, precision))
}
