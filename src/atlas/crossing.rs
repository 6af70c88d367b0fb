//! Whether an edge crosses the arc from a point to a square's reference point, exactly.
//!
//! A reference point may be on an edge, so it counts as *displaced* by (ε, ε², ε³) for an infinitely small ε. It is
//! then on no great circle through two rational points, and every side of it is decided.

use crate::SpherePoint;
use crate::geometry::chart_plane::orientation_about;
use crate::geometry::distance::is_abreast;
use crate::geometry::product_sum::cross_entry;
use crate::geometry::{Distance, Meeting, crossing_sign, orientation_sign};
use crate::key::grid::GridPoint;
use core::cmp::Ordering;

/// A point of the sphere, as the predicates here take it.
#[derive(Clone, Copy)]
pub(super) enum Probe<'a> {
    OnGrid(GridPoint),
    OffGrid(&'a SpherePoint),
}

impl Probe<'_> {
    fn to_point(self) -> SpherePoint {
        match self {
            Self::OnGrid(point) => point.to_point(),
            Self::OffGrid(point) => *point,
        }
    }
}

/// The side of the arc between two grid points on which a probe is.
#[inline]
fn side([from, to]: [GridPoint; 2], probe: Probe<'_>) -> Ordering {
    #[inline(never)]
    fn in_space([from, to]: [GridPoint; 2], probe: Probe<'_>) -> Ordering {
        orientation_sign([&from.to_point(), &to.to_point(), &probe.to_point()])
    }
    match probe {
        Probe::OnGrid(point) if from.chart == to.chart && from.chart == point.chart => {
            let sign =
                orientation_about(from.steps.map(i64::from), to.minus(from), point.minus(from));
            if from.is_mirrored() { sign.reverse() } else { sign }
        }
        _ => in_space([from, to], probe),
    }
}

/// The side of an arc to which a point on its circle is displaced. It is `Equal` only if there is no one circle.
#[cold]
#[inline(never)]
fn side_of_displacement(from: GridPoint, to: Probe<'_>) -> Ordering {
    let (a, b) = (from.to_point().numerators, to.to_point().numerators);
    (0..3).map(|axis| cross_entry([&a, &b], axis).cmp(&0)).fold(Ordering::Equal, Ordering::then)
}

#[inline]
fn side_of_displaced(edge @ [from, to]: [GridPoint; 2], goal: GridPoint) -> Ordering {
    side(edge, Probe::OnGrid(goal)).then_with(|| side_of_displacement(from, Probe::OnGrid(to)))
}

/// The arc from a point to a displaced goal.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    pub(super) start: Probe<'a>,
    pub(super) goal: GridPoint,
}

impl Path<'_> {
    /// It is `Equal` only for the start and its antipode.
    #[inline]
    pub(super) fn side_of(&self, vertex: GridPoint) -> Ordering {
        side([self.goal, vertex], self.start).then_with(|| side_of_displacement(vertex, self.start))
    }

    /// `Touch` if the start is on an edge, and else `Cross` or `Apart`. `sides` are those of the edge's ends.
    #[inline]
    pub(super) fn meet(&self, edge: [GridPoint; 2], sides: [Ordering; 2]) -> Meeting {
        /// For a probe on the edge's great circle.
        #[cold]
        #[inline(never)]
        fn contains([from, to]: [GridPoint; 2], probe: Probe<'_>) -> bool {
            let (point, ends) = (probe.to_point(), [from.to_point(), to.to_point()]);
            ends.iter().any(|end| end.is_within(Distance::ZERO, &point))
                || is_abreast(&point, ends.each_ref())
        }
        // No edge that has the start is along the path, whose end is displaced.
        if sides[0] == sides[1] {
            return Meeting::Apart;
        }
        let (own, are_left) = (side(edge, self.start), [sides[0].is_gt(), sides[1].is_gt()]);
        if own.is_eq() && contains(edge, self.start) {
            Meeting::Touch
        } else if crossing_sign(are_left, || own, || side_of_displaced(edge, self.goal)).is_ne() {
            Meeting::Cross
        } else {
            Meeting::Apart
        }
    }
}

/// Whether an edge crosses the arc between two grid points that are both displaced, the first infinitely less.
/// The two are neither equal nor opposite.
#[cfg(feature = "alloc")]
pub(super) fn crosses_displaced(edge: [GridPoint; 2], [start, goal]: [GridPoint; 2]) -> bool {
    let path = Path { start: Probe::OnGrid(start), goal };
    let is_left = |vertex: GridPoint| match path.side_of(vertex) {
        // The vertex is the start or its antipode, so the start's displacement decides.
        Ordering::Equal => side_of_displacement(goal, path.start).is_gt() == (vertex == start),
        side => side.is_gt(),
    };
    let side_of = |point| move || side_of_displaced(edge, point);
    crossing_sign(edge.map(is_left), side_of(start), side_of(goal)).is_ne()
}
