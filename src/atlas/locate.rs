//! The features that hold a point: those at its square's reference point, changed by each border between the two.

use super::crossing::{Path, Probe};
use super::leaf::{Group, Leaf, Members, Run, wrapped};
use super::tree::{Link, Square};
use super::{Atlas, AtlasError, Storage};
use crate::SpherePoint;
use crate::geometry::{Containment, Meeting};
use crate::key::grid::{GridPoint, SIDE_BITS};
use core::cmp::Ordering;
use core::fmt;

/// Bare metal has little flash, and does without a second loop for the usual runs.
const SPEED_IS_WORTH_CODE: bool = !cfg!(target_os = "none");

/// A feature that holds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Holder {
    /// The feature's number in its layer.
    pub feature: usize,
    /// Never [`Containment::Outside`].
    pub containment: Containment,
}

/// The features that hold a point, in rising order. An error is its last item.
#[must_use]
pub struct Holders<'a, S> {
    atlas: &'a Atlas<S>,
    point: SpherePoint,
    /// The grid point at or before it, and whether that is the point itself.
    on_grid: (GridPoint, bool),
    /// The whole answer, if the tree alone gave it.
    only: Option<Result<usize, AtlasError>>,
    /// At its next group, if there is one.
    leaf: Option<Leaf<'a, S>>,
    group: Group,
    /// The group's holders that are yet to come, and its features on whose border the point is.
    waiting: Members,
    on_border: Members,
}

impl<S> fmt::Debug for Holders<'_, S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Holders").field("point", &self.point).finish_non_exhaustive()
    }
}

impl<S: Storage> Atlas<S> {
    /// The features whose polygons hold a point, in rising order. That is exact, for any point.
    ///
    /// A point on a border is held by each feature that has that border. Lines and points hold nothing.
    #[inline]
    pub fn locate(&self, point: &SpherePoint) -> Holders<'_, S> {
        let on_grid = GridPoint::in_own_face(point);
        let (only, leaf) = match self.descend(on_grid.0) {
            Ok((Link::Plain(number), _)) => {
                (number.checked_sub(1).map(|feature| self.checked_feature(feature)), None)
            }
            Ok((Link::Edges(offset) | Link::Features(offset), level)) => {
                (None, Some(self.leaf(offset, Square::around(on_grid.0, level))))
            }
            Ok((Link::Node(_), _)) => (Some(Err(AtlasError::Damaged)), None),
            Err(error) => (Some(Err(error)), None),
        };
        let (group, waiting, on_border) = Default::default();
        Holders { atlas: self, point: *point, on_grid, only, leaf, group, waiting, on_border }
    }
}

/// A filter for the side of a path on which a vertex of the same chart is, from the plane of that chart.
///
/// Let a be the path's goal, a + u its start and a + v the vertex. The side is opposite to the sign of
/// u×v + (|u|²(a×v) − |v|²(a×u)) / (Q² + |a|²). As |a| / (Q² + |a|²) ≤ 1 / 2Q, the second term is at most
/// |u||v|(|u| + |v|) / 2Q. If no coordinate of u or v is over the square's side s, that is at most 2|u|s² / Q.
pub(super) struct PlaneFilter {
    /// −u, or u in a mirrored chart.
    start: [i32; 2],
    side: u32,
    margin: i64,
}

impl PlaneFilter {
    #[inline(always)]
    pub(super) fn new([start, goal]: [GridPoint; 2], side: i64) -> Self {
        let [x, y] = start.minus(goal);
        let sign = if start.is_mirrored() { 1 } else { -1 };
        // A start is in its face, so |x| + |y| is under 3Q/4, and even a whole chart's margin fits.
        let margin = (x.abs() + y.abs()) * (((side * side) >> (SIDE_BITS - 1)) + 1);
        // A whole chart's side is halved, which keeps twice it in range and only narrows the filter.
        let side = side.min(1 << (SIDE_BITS - 1)) as u32;
        Self { start: [(sign * x) as i32, (sign * y) as i32], side, margin }
    }

    /// For the vertex at v. It is `Equal` if the filter cannot tell.
    #[inline(always)]
    pub(super) fn side_of(&self, [x, y]: [i32; 2]) -> Ordering {
        let turn =
            i64::from(self.start[0]) * i64::from(y) - i64::from(self.start[1]) * i64::from(x);
        let from_corner = |steps: i32| steps.cast_unsigned().wrapping_add(self.side);
        let is_sure = (from_corner(x) | from_corner(y)) < 2 * self.side && turn.abs() > self.margin;
        if is_sure { turn.cmp(&0) } else { Ordering::Equal }
    }
}

/// What the edges of a run have done to a path.
#[derive(Clone, Copy, Default)]
struct Tally {
    is_crossed: bool,
    is_touched: bool,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, meeting: Meeting) {
        self.is_crossed ^= meeting == Meeting::Cross;
        self.is_touched |= meeting == Meeting::Touch;
    }
}

impl<S: Storage> Leaf<'_, S> {
    /// For any run and any path.
    #[inline(never)]
    fn tally(&mut self, run: &Run, path: &Path<'_>) -> Result<Tally, AtlasError> {
        let (mut from, mut side, mut tally) =
            (run.first, path.side_of(run.first), Tally::default());
        for number in 0..run.edge_count() {
            let to = self.end_of_edge(run, number, from)?;
            let sides = [core::mem::replace(&mut side, path.side_of(to)), side];
            tally.add(path.meet([core::mem::replace(&mut from, to), to], sides));
        }
        Ok(tally)
    }

    /// What [`tally`](Self::tally) gives, for a run of differences in the chart of a path that starts on the grid.
    #[inline(always)]
    fn tally_in_chart(
        &mut self,
        run: &Run,
        path: &Path<'_>,
        filter: &PlaneFilter,
    ) -> Result<Tally, AtlasError> {
        let (goal, mut tally) = (path.goal, Tally::default());
        let vertex = |[x, y]: [i32; 2]| {
            let steps = [x.wrapping_add(goal.steps[0]), y.wrapping_add(goal.steps[1])];
            GridPoint { steps: [wrapped(steps[0]), wrapped(steps[1])], ..goal }
        };
        let side_of = |at: [i32; 2]| filter.side_of(at).then_with(|| path.side_of(vertex(at)));
        let [x, y] = run.first.minus(goal);
        let first = [x as i32, y as i32];
        let first_side = side_of(first);
        let (mut from, mut side) = (first, first_side);
        for _ in 0..run.later_count {
            let [dx, dy] = self.difference(run.width)?;
            let to = [from[0].wrapping_add(dx), from[1].wrapping_add(dy)];
            let sides = [side, side_of(to)];
            if sides[0] != sides[1] {
                tally.add(path.meet([vertex(from), vertex(to)], sides));
            }
            (from, side) = (to, sides[1]);
        }
        if run.is_closed && side != first_side {
            tally.add(path.meet([vertex(from), run.first], [side, first_side]));
        }
        Ok(tally)
    }
}

impl<'a, S: Storage> Holders<'a, S> {
    #[inline(never)]
    fn read_group(&mut self, mut leaf: Leaf<'a, S>) -> Result<(), AtlasError> {
        let ((on_grid, is_on_grid), goal) = (self.on_grid, leaf.square.reference());
        let start = if is_on_grid { Probe::OnGrid(on_grid) } else { Probe::OffGrid(&self.point) };
        let (path, filter) =
            (Path { start, goal }, PlaneFilter::new([on_grid, goal], leaf.square.side()));
        let group = leaf.group()?;
        let (mut inside, mut on_border) = (group.at_reference, 0);
        while let Some(run) = leaf.run(&group)? {
            let tally = if run.is_line {
                leaf.skip(&run);
                continue;
            } else if SPEED_IS_WORTH_CODE
                && is_on_grid
                && run.width > 0
                && run.first.chart == goal.chart
            {
                leaf.tally_in_chart(&run, &path, &filter)?
            } else {
                // A copy is lent, so that the leaf's own position can stay in registers.
                let tally = { leaf }.tally(&run, &path)?;
                leaf.skip(&run);
                tally
            };
            inside ^= run.members * Members::from(tally.is_crossed);
            on_border |= run.members * Members::from(tally.is_touched);
        }
        (self.group, self.waiting, self.on_border) = (group, inside | on_border, on_border);
        self.leaf = (!group.is_last).then_some(leaf);
        Ok(())
    }
}

impl<S: Storage> Iterator for Holders<'_, S> {
    type Item = Result<Holder, AtlasError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(only) = self.only.take() {
            return Some(only.map(|feature| Holder { feature, containment: Containment::Inside }));
        }
        while self.waiting == 0 {
            let leaf = self.leaf.take()?;
            if let Err(error) = self.read_group(leaf) {
                return Some(Err(error));
            }
        }
        let member = self.waiting & self.waiting.wrapping_neg();
        self.waiting ^= member;
        let is_inside = self.on_border & member == 0;
        let containment = if is_inside { Containment::Inside } else { Containment::Boundary };
        let feature = self.atlas.first_of(&self.group, member);
        if feature.is_err() {
            (self.waiting, self.leaf) = (0, None);
        }
        Some(feature.map(|feature| Holder { feature, containment }))
    }
}

impl<S: Storage> core::iter::FusedIterator for Holders<'_, S> {}
