//! Whether a point is left of the rings, from the few edges between it and a near one.
//!
//! It is a filter: every side and crossing is [certain](super::arcs::Circle::side) or there is no answer.
//! The choice of the edge to start from is a proposal.

use super::Bounds;
use super::arcs::{Arc, Circle, Crossing, along_chord, crossing, normal_of};
use super::edge_index::{EdgeIndex, Probe, Role};
use crate::geometry::doubles::{Doubles, dot, plus, scaled, squared_distance, unit};
use crate::shortcuts::Shortcut;

/// Where the way from a point meets its edge. The middle, on a map, is often in line with other vertices.
const GOAL_FRACTION: f64 = 0.563;

/// A way with a lesser cosine, which is over 114° long, is taken in two legs.
const LONGEST_LEG_COSINE: f64 = -0.4;

/// How far the corner between two legs is pushed off the edge's circle.
const CORNER_LIFT: f64 = 0.1;

impl EdgeIndex {
    /// A ring's edge that is fairly near to a point, found without turning back.
    fn ring_edge_near(&self, point: Doubles) -> Option<usize> {
        let (target, mut node) = (Bounds::of_point(point), self.tree.root());
        while node.level > 0 {
            // Of boxes that all hold the point, the smallest.
            let rated = self.tree.children(node).map(|(child, bounds)| {
                (bounds.gap_squared(&target) + bounds.radius_squared() / 16.0, child)
            });
            node = rated.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1;
        }
        let is_ring = |&slot: &usize| self.role(slot) == Role::Ring;
        let square = |slot: usize| squared_distance(self.slots[slot].at, point);
        let nearest = self
            .edges_in(node.index as usize)
            .filter(is_ring)
            .reduce(|best, next| if square(next) < square(best) { next } else { best });
        nearest.or_else(|| (0..self.slots.len()).find(is_ring))
    }

    /// How often the winding number rises along an arc, unless doubles cannot tell.
    fn rise_along(&self, arc: Arc, skipped: usize) -> Option<i32> {
        let (mut rise, circle) = (0, Circle::of(arc));
        let is_unsure = self.any_near(&Probe::new(arc, 0.0), |slot| {
            let counts = self.role(slot) == Role::Ring
                && slot != skipped
                && !circle.has_on_one_side(self.arc(slot), 0.0);
            match if counts { crossing(arc, self.arc(slot), 0.0) } else { Crossing::Apart } {
                Crossing::Towards(side) => rise += side,
                Crossing::Unsure => return true,
                Crossing::Apart => {}
            }
            false
        });
        (!is_unsure).then_some(rise)
    }

    /// The winding number at a point, where it is 1 just left of a ring's edge and 0 just right.
    /// There is none if doubles cannot tell, as on a ring.
    fn winding_from(&self, slot: usize, point: Doubles) -> Option<i32> {
        let edge = self.arc(slot);
        // The goal is within η of the chord's exact point, so the filters hold for that point.
        let (goal, circle) = (unit(along_chord(edge, GOAL_FRACTION)), Circle::of(edge));
        let side = Some(circle.side(point, 0.0)).filter(|&side| side != 0)?;
        if dot(point, goal) > LONGEST_LEG_COSINE {
            return Some(i32::from(side > 0) - self.rise_along([point, goal], slot)?);
        }
        let lift = scaled(unit(normal_of(edge)), CORNER_LIFT * f64::from(side));
        let corner = Some(unit(plus(plus(point, goal), lift)))
            .filter(|&corner| circle.side(corner, 0.0) == side)?;
        let rise =
            self.rise_along([point, corner], slot)? + self.rise_along([corner, goal], slot)?;
        Some(i32::from(side > 0) - rise)
    }

    /// Whether a point is inside valid rings, unless doubles cannot tell or there are no rings.
    #[inline]
    pub(crate) fn holds(&self, point: Doubles) -> Option<bool> {
        Shortcut::NearWinding.attempt(|| {
            let slot = self.ring_edge_near(point)?;
            let next = || {
                (self.role(slot + 1) == Role::Ring).then(|| self.winding_from(slot + 1, point))?
            };
            self.winding_from(slot, point).or_else(next).map(|winding| winding > 0)
        })
    }
}
