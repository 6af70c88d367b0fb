//! Small convex rings, such as buildings, cells and discs, which need neither an overlay nor an index.
//!
//! Such a ring keeps the overlay's clearance if each vertex does from the edge before the last. Its
//! region is then that of an overlay to the last bit, as for any [plain ring](super::plain).

use crate::delaunay::storage::grid::Site;
use crate::geometry::approximate;
use crate::geometry::area::{positive_area, signed_area};
use crate::geometry::doubles::{Doubles, cross, dot, minus};
use crate::lists::edges;
use crate::overlay::margins::{CLEARANCE, step};
use crate::overlay::places::restore_seam_point;
use crate::region::reading::rules::open;
use crate::region::{Region, Rules};
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::Circle;
use crate::{LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};

const MOST_CORNERS: usize = 16;

/// In degrees. [`MOST_CORNERS`] such steps of longitude make under half a turn, so they circle no pole,
/// and the default rules take the ring's small side.
const LONGEST_STEP: f64 = 9.0;

/// A small ring is within this cosine, 37°, of its first vertex. Two of them whose first vertices are
/// over 90° apart cannot meet.
const SMALL_COSINE: f64 = 0.8;

/// In steps. In central projection, the vertices of a convex ring that are nearest to an edge's line are
/// those beside its ends. On the sphere another can be lower, but by no more than [`SMALL_COSINE`].
pub(super) const CONVEX_CLEARANCE: f64 = 2.0 * CLEARANCE;

/// A point with the integers that an overlay gives it.
#[inline]
pub(super) fn as_traced(point: &SpherePoint) -> SpherePoint {
    Site::on_grid(point).map_or(*point, Site::lift)
}

/// Whether a ring that goes round once is small, turns left at each corner, and keeps the clearance.
pub(crate) fn is_plainly_convex(
    ring: impl Iterator<Item = Doubles> + Clone,
    precision: Precision,
) -> bool {
    let (mut start, height) = (ring.clone(), CONVEX_CLEARANCE * step(precision));
    let (Some(first), Some(second), Some(_)) = (start.next(), start.next(), start.next()) else {
        return false;
    };
    let mut last = [first, second];
    // A volume is off by under 2^-45 of its longer chord, which is nothing beside this height.
    let is_plain = |c: Doubles| {
        let [a, b] = last;
        last = [b, c];
        let (back, ahead) = (minus(a, b), minus(c, b));
        let volume = dot(b, cross(ahead, back));
        dot(first, c) > SMALL_COSINE
            && volume > 0.0
            && volume * volume > height * height * dot(back, back).max(dot(ahead, ahead))
    };
    Shortcut::ConvexRing.applies(|| ring.skip(2).chain([first, second]).all(is_plain))
}

/// Makes a [plainly convex](is_plainly_convex) ring of three or more vertices run counter-clockwise from
/// its first, and returns whether it did not. There is no answer for any other ring.
pub(crate) fn turn_to_the_left(ring: &mut [Doubles], precision: Precision) -> Option<bool> {
    let first = ring[0];
    let is_left = |to: Doubles, point: Doubles| Circle::of([first, to]).side(point, 0.0) > 0;
    let is_reversed = !is_left(ring[1], ring[2]);
    if is_reversed {
        ring[1..].reverse();
    }
    // Seen from the first vertex, the others keep turning left, and by under half a turn.
    let goes_round_once =
        ring[2..].windows(2).all(|ends| is_left(ends[0], ends[1]) && is_left(ring[1], ends[1]));
    (goes_round_once && is_plainly_convex(ring.iter().copied(), precision)).then_some(is_reversed)
}

impl Region {
    /// The repair of polygons that are just one small convex ring.
    pub(crate) fn of_small_convex(polygons: &[Vec<Vec<LatLon>>], rules: Rules) -> Option<Self> {
        let ([rings], None) = (polygons, rules.flat_tolerance) else { return None };
        let [ring] = &rings[..] else { return None };
        let is_short = |[from, to]: [LatLon; 2]| {
            from.lat.abs() < 90.0
                && from.lon.abs() <= 180.0
                && (to.lon - from.lon).abs() < LONGEST_STEP
        };
        let ring = Some(open(ring))
            .filter(|ring| (3..=MOST_CORNERS).contains(&ring.len()) && edges(ring).all(is_short))?;
        let (mut places, mut points, mut vectors) =
            (ring.to_vec(), vec![SpherePoint::default(); ring.len()], [[0.0; 3]; MOST_CORNERS]);
        SpherePoint::snap_batch(ring, rules.precision, &mut points).ok()?;
        for ((point, &place), vector) in points.iter_mut().zip(ring).zip(&mut vectors) {
            restore_seam_point(place, rules.precision, point);
            *vector = approximate(point);
        }
        if turn_to_the_left(&mut vectors[..ring.len()], rules.precision)? {
            if rules.is_oriented {
                return None;
            }
            places[1..].reverse();
            points[1..].reverse();
        }
        Some(Self::of_plain_ring(points, places, rules.precision))
    }

    /// For a ring that is [plainly convex](is_plainly_convex).
    pub(crate) fn of_plain_ring(
        mut points: Vec<SpherePoint>,
        places: Vec<LatLon>,
        precision: Precision,
    ) -> Self {
        points.iter_mut().for_each(|point| *point = as_traced(point));
        let (area, ring_ends) = (positive_area(signed_area(&points)), vec![points.len() as u32]);
        Self { points, places, ring_ends, polygon_ends: vec![1], area, precision, ..Self::empty() }
    }
}
