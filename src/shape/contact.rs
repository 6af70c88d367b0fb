//! Finding where two shapes come near, and where the rest of each lies.
//!
//! Leaving the other edges out of an overlay is a shortcut. They cannot meet the other shape, so its
//! answers are those of all edges, except that a far edge no longer bends a near one of its own shape.
//! That can tell only for gaps of a few steps, where either answer is right.

use super::Shape;
use super::shared_border::SharedBorder;
use crate::Precision;
use crate::geometry::doubles::{Doubles, cross, length, unit};
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::{are_within, cross_by, is_near, nearest_points, normal_of};
use crate::spatial::box_tree::Node;
use crate::spatial::edge_index::{Probe, Role};
use alloc::vec::Vec;
use core::ops::Range;

/// Which crossings of two edges end a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StopAt {
    Nothing,
    /// One whose ends no overlay could move to the other edge.
    Crossing,
    /// Such a crossing with no third edge near, so that each edge is on both sides of the other shape.
    LoneCrossing,
}

/// Where a stretch of a shape's slots lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lie {
    Outside,
    Inside,
    /// One edge, near to the other shape: this one among the near edges.
    Near(usize),
}

/// Two shapes, and the slots of the edges of each that are near to the other, in order.
pub(super) struct Contact<'a> {
    pub(super) shapes: [&'a Shape; 2],
    pub(super) near: [Vec<u32>; 2],
    pub(super) chord: f64,
    /// What the shapes share, if they are regions that come near only at common vertices and edges.
    pub(super) border: Option<SharedBorder>,
}

impl Shape {
    /// Whether any edge other than `except` is within a chord of a point.
    #[inline]
    fn has_edge_near(&self, point: Doubles, chord: f64, except: usize) -> bool {
        let is_other = |slot| slot != except && is_near(self.index.arc(slot), point, chord * chord);
        self.index.any_near(&Probe::new([point; 2], chord), is_other)
    }

    /// Whether an edge must go to the overlay for a point of another shape beside it: if it is a point too, or
    /// if the point could be at the boundary of a line, which may lie on a ring.
    fn minds_points(&self, slot: usize) -> bool {
        match self.index.role(slot) {
            Role::Line => self.is_line_boundary(slot) || self.is_line_boundary(slot + 1),
            Role::Ring => !self.line_boundary.is_empty(),
            Role::Point | Role::End => true,
        }
    }
}

/// Whether two edges cross with nothing else near. They are a chord apart at chord / sine from their crossing,
/// and no overlay changes them there if their ends and all other edges are twice as far from it.
fn cross_alone(shapes: [&Shape; 2], slots: [usize; 2], chord: f64) -> bool {
    let [one, two] = [0, 1].map(|side| shapes[side].index.arc(slots[side]));
    cross_by(one, two, 2.0 * chord) && {
        let sine = length(cross(unit(normal_of(one)), unit(normal_of(two))));
        let crossing = nearest_points(one, two).0[0];
        !(0..2).any(|side| shapes[side].has_edge_near(crossing, 2.0 * chord / sine, slots[side]))
    }
}

impl<'a> Contact<'a> {
    /// `None` if the search stopped at a crossing.
    pub(super) fn find(shapes @ [first, second]: [&'a Shape; 2], stop: StopAt) -> Option<Self> {
        if !Shortcut::NearEdges.applies(|| true) {
            return Some(Self::whole(shapes));
        }
        let (chord, mut near) = (first.apart_from(second), [Vec::new(), Vec::new()]);
        let mut border = SharedBorder::between(shapes);
        let has_stopped = first.index.any_pair(&second.index, chord, &mut |own, other| {
            let (one, two) = (first.index.arc(own), second.index.arc(other));
            let is_shared =
                border.as_mut().is_some_and(|border| border.takes(shapes, [own, other], chord));
            if !is_shared {
                if !are_within(one, two, chord) {
                    return false;
                }
                border = None;
            }
            let stops = || match stop {
                StopAt::Nothing => false,
                StopAt::Crossing => cross_by(one, two, chord),
                StopAt::LoneCrossing => cross_alone(shapes, [own, other], chord),
            };
            if !is_shared && Shortcut::EarlyAnswer.applies(stops) {
                return true;
            }
            let has_point =
                [first.index.role(own), second.index.role(other)].contains(&Role::Point);
            for ((list, slot), shape) in near.iter_mut().zip([own, other]).zip(shapes) {
                if has_point && !shape.minds_points(slot) {
                    continue;
                }
                // Many long edges can make far more pairs than there are edges.
                if list.len() == list.capacity() && list.len() >= 1024 {
                    put_in_order(list);
                    list.reserve(list.len());
                }
                if list.last() != Some(&(slot as u32)) {
                    list.push(slot as u32);
                }
            }
            false
        });
        near.iter_mut().for_each(put_in_order);
        (!has_stopped).then_some(Self { shapes, near, chord, border })
    }

    pub(super) fn of(shapes: [&'a Shape; 2]) -> Self {
        Self::find(shapes, StopAt::Nothing).expect("nothing stops the search")
    }

    /// With every edge taken as near, so that an overlay decides everything.
    pub(super) fn whole(shapes: [&'a Shape; 2]) -> Self {
        let edges = |shape: &Shape| {
            (0..shape.index.slots.len())
                .filter(|&slot| shape.index.role(slot) != Role::End)
                .map(|slot| slot as u32)
                .collect()
        };
        Self {
            shapes,
            near: shapes.map(edges),
            chord: shapes[0].apart_from(shapes[1]),
            border: None,
        }
    }

    pub(super) fn precision(&self) -> Precision {
        self.shapes[0].precision.max(self.shapes[1].precision)
    }

    /// The near edges of a shape that are no points: each one's number among all near ones, and its slot.
    pub(super) fn near_edges(&self, side: usize) -> impl Iterator<Item = (usize, usize)> {
        let slots = self.near[side].iter().map(|&slot| slot as usize).enumerate();
        slots.filter(move |&(_, slot)| self.shapes[side].index.role(slot) != Role::Point)
    }

    pub(super) fn is_apart(&self) -> bool {
        self.near.iter().all(Vec::is_empty)
    }

    /// Visits all of a shape's slots in order, stretch by stretch, until `visit` returns true. The
    /// work grows with the edges in the other shape's box.
    pub(super) fn any_stretch(
        &self,
        side: usize,
        visit: &mut dyn FnMut(Range<usize>, Lie) -> bool,
    ) -> bool {
        let (own, other, near) = (self.shapes[side], self.shapes[1 - side], &self.near[side]);
        // The stretch that is not visited yet, and whether its path goes on.
        let (mut start, mut end, mut lie, mut is_open) = (0, 0, Lie::Outside, false);
        let mut extend = |range: Range<usize>, next: Lie| {
            let is_done = next != lie && start < end && visit(start..end, lie);
            (start, end, lie) = (if next == lie { start } else { range.start }, range.end, next);
            is_done
        };
        let (reach, mut passed, mut done, mut last) =
            (other.bounds.grown(self.chord), 0, 0, Lie::Outside);
        let mut take = |slots: Range<usize>| {
            if done < slots.start {
                is_open = false;
                if extend(done..slots.start, Lie::Outside) {
                    return true;
                }
            }
            done = slots.end;
            slots.into_iter().any(|slot| {
                let (role, is_near) =
                    (own.index.role(slot), near.get(passed) == Some(&(slot as u32)));
                if is_near {
                    (last, passed) = (Lie::Near(passed), passed + 1);
                } else if !is_open {
                    let is_inside = role != Role::End
                        && other.region_holds(own.index.slots[slot].at, own.ends_of(slot)[0].0);
                    last = if is_inside { Lie::Inside } else { Lie::Outside };
                }
                is_open = !is_near && matches!(role, Role::Ring | Role::Line);
                extend(slot..slot + 1, last)
            })
        };
        let count = own.index.slots.len();
        let has_stopped = if other.region.is_empty() {
            near.iter().any(|&slot| take(slot as usize..slot as usize + 1))
        } else if near.len() * 2 >= count {
            take(0..count)
        } else {
            own.index.tree.any(&|bounds| bounds.meets(&reach), &mut |leaf| {
                take(own.index.slots_under(Node { level: 0, index: leaf as u32 }))
            })
        };
        has_stopped || take(count..count) || start < end && visit(start..end, lie)
    }

    /// Whether any stretch of a shape is inside the other's region.
    pub(super) fn has_inside(&self, side: usize) -> bool {
        self.any_stretch(side, &mut |_, lie| lie == Lie::Inside)
    }
}

fn put_in_order(slots: &mut Vec<u32>) {
    slots.sort_unstable();
    slots.dedup();
}
