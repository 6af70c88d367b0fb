//! Every distance that an overlay goes by, and that its shortcuts rely on.
//!
//! Most are in *steps* of 2^-e. At e = 31 a step is 8,000 times the
//! [error of a distance](crate::spatial::arcs::DISTANCE_ERROR), so each that is derived from others is
//! rounded up by far more than doubles can be off.

use crate::Precision;
use crate::geometry::doubles::{Doubles, dot, length, minus, plus, squared_distance};
use crate::spatial::arcs::{Arc, distance_to_arc};
use crate::word::{power_of_two, sqrt};

/// The cosine of the longest edge, just over 90°. A longer one would stray too far as its ends snap.
pub(crate) const LONGEST_EDGE_COSINE: f64 = -0.01;

/// A snap moves a point by at most √2 steps.
pub(crate) const SNAP_SHIFT: f64 = 1.42;

/// Snapping its ends moves the middle of the longest edge 1 / cos 45.3° times as far as those.
pub(crate) const EDGE_SHIFT: f64 = 2.011;

/// A vertex joins an edge within this many steps. One that lay on the edge before both were snapped is
/// within [`SNAP_SHIFT`] + [`EDGE_SHIFT`].
pub(crate) const REACH: f64 = 3.5;

/// A crossing merges into a vertex within this many steps of all its edges. Three short edges through one
/// point snap to a triangle whose inradius is at most [`SNAP_SHIFT`]. Its least height is at most three
/// times that, and the corner there snaps too.
pub(super) const MERGE_REACH: f64 = 4.0 * SNAP_SHIFT;

/// No reach is over this share of an edge's length, so that a dense tangle does not drag its edges about.
const MOST_REACH_SHARE: f64 = 0.125;

/// No chain is bent further from its segment. Snap rounding alone takes 3.6 steps of that.
pub(crate) const MOST_BEND: f64 = 8.4;

/// A vertex and a link that are further apart stay apart, whatever is straightened or rounded: that
/// moves the link by [`REACH`], and their digits move both by as much again.
pub(crate) const CLEARANCE: f64 = 8.0;

/// Pairs that are further apart cannot meet by their digits, which move them by [`SNAP_SHIFT`] and
/// [`EDGE_SHIFT`].
pub(super) const DIGITS_REACH: f64 = 4.0;

/// No overlay joins two edges that are further apart: each bends by [`MOST_BEND`], and then they join
/// within [`MERGE_REACH`], which makes 22.5.
const APART: f64 = 24.0;

/// No operation moves a boundary further: [`EDGE_SHIFT`] as it is read and again as it is written,
/// [`MOST_BEND`], [`REACH`] as it is straightened, and 0.072 if it is pruned.
pub(crate) const MOST_SHIFT: f64 = 16.0;

/// In radians, as the rest. No vertex stays nearer to a link. It is 3 µm on Earth, and 8 times the
/// error of a distance.
pub(crate) const SEPARATION: f64 = power_of_two(-41);

/// A place that is this near to its point has all its digits. A point's doubles are within 10^-15, and
/// going to degrees and back adds less than twice that.
pub(super) const EXACT_PLACE: f64 = 6e-15;

/// A written vertex is on one side of a link if its height is over this. That is far more than the
/// error of the doubles here or of those that a reader computes, and under a quarter of [`SEPARATION`].
pub(super) const WRITTEN_HEIGHT: f64 = 1e-13;

/// From this distance to all edges, a point's winding number can be read off a fan of areas. Each term
/// is [within 0.003](crate::geometry::area::area_from_opposite), and far better unless its edge is that
/// near, while only a multiple of 4π is asked of their sum.
pub(crate) const FAN_CLEARANCE: f64 = 3e-12;

/// 2^-e.
#[inline]
pub(crate) fn step(precision: Precision) -> f64 {
    power_of_two(-(precision.bits() as i32))
}

/// [`APART`] as a chord.
#[inline]
pub(crate) fn apart(precision: Precision) -> f64 {
    APART * step(precision)
}

/// A reach as a chord, cut down for a short arc.
#[inline]
pub(super) fn reach_of([from, to]: Arc, chord: f64) -> f64 {
    chord.min(MOST_REACH_SHARE * sqrt(squared_distance(from, to)))
}

/// How much nearer an arc's ends must be to a great circle than all of it is to be.
pub(super) fn bulge_factor([from, to]: Arc) -> f64 {
    length(plus(from, to)) / 2.0
}

/// Whether a point is between the planes across the two ends of an arc. It may be [`SEPARATION`] beyond one,
/// since grid points are often exactly abreast of each other, and roundings must not decide then.
#[inline]
pub(crate) fn is_abreast(point: Doubles, [from, to]: Arc) -> bool {
    let side = minus(to, from);
    let beyond = dot(minus(from, point), side).max(dot(minus(point, to), side));
    beyond < 0.0 || beyond * beyond < SEPARATION * SEPARATION * dot(side, side)
}

/// Whether an overlay of just a vertex and an edge would lead the edge through the vertex.
#[inline]
pub(crate) fn joins(point: Doubles, arc: Arc, precision: Precision) -> bool {
    is_abreast(point, arc)
        && distance_to_arc(point, arc) < reach_of(arc, REACH * step(precision)).max(SEPARATION)
}

/// Whether a point is within reach of an end of an edge. The corner that a repair makes of a crossing is
/// that far from a vertex that was given for it.
pub(crate) fn is_at_end(point: Doubles, arc: Arc, precision: Precision) -> bool {
    let reach = reach_of(arc, REACH * step(precision));
    arc.into_iter().any(|end| squared_distance(end, point) < reach * reach)
}
