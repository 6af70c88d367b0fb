//! Where a point lies, and the crossings that tell.

use core::cmp::Ordering;

/// Where a point lies with respect to a ring or a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Containment {
    /// Not in it.
    Outside,
    /// Exactly on an edge or a vertex.
    Boundary,
    /// In it, and not on its boundary.
    Inside,
}

/// Whether an edge crosses the arc from a point to a goal, and if so, the side of it on which the point is.
///
/// `are_left` tells whether the edge's ends are strictly left of that arc's circle, so a vertex on the
/// arc is crossed once or not at all. The closures give the sides of the edge that the point and the goal are on.
#[inline]
pub(crate) fn crossing_sign(
    are_left: [bool; 2],
    side_of_point: impl FnOnce() -> Ordering,
    side_of_goal: impl FnOnce() -> Ordering,
) -> Ordering {
    // An edge that ends on the left must have the point on its left, and the goal on its right.
    let wanted = are_left[1].cmp(&are_left[0]);
    let crosses = wanted.is_ne() && side_of_point() == wanted && side_of_goal() == wanted.reverse();
    if crosses { wanted } else { Ordering::Equal }
}
