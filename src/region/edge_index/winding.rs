//! Whether a point is left of the rings, from the few edges between it and a near one.

use super::arcs::normal_of;
use super::{Bounds, EdgeIndex, Probe, Role};
use crate::geometry::doubles::{Doubles, cross, dot, largest_size, minus, plus, scaled, unit};

/// Which side of an arc's circle a point is on, unless doubles cannot tell.
///
/// Each vector is within η = 10^-15 of its exact value. With sides of at most s in each coordinate,
/// that moves the volume by under 11 η s + 12 η², and rounding adds under 2 η s, since s ≤ 2.
#[inline]
fn side([from, to]: [Doubles; 2], point: Doubles) -> Option<bool> {
    let (first, second) = (minus(to, from), minus(point, from));
    let volume = dot(from, cross(first, second));
    (volume.abs() > 2e-14 * largest_size(first).max(largest_size(second)) + 1e-28)
        .then_some(volume > 0.0)
}

impl EdgeIndex {
    /// A ring's edge that is fairly near to a point, found without turning back.
    fn ring_edge_near(&self, point: Doubles) -> Option<usize> {
        let (target, mut node) = (Bounds::of_arc([point; 2]), self.tree.root());
        while node.level > 0 {
            // Of boxes that all hold the point, the smallest.
            let rated = self.tree.children(node).map(|(child, bounds)| {
                (bounds.gap_squared(&target) + bounds.radius_squared() / 16.0, child)
            });
            node = rated.reduce(|best, next| if next.0 < best.0 { next } else { best })?.1;
        }
        let is_ring = |&slot: &usize| self.role(slot) == Role::Ring;
        let square =
            |slot: usize| dot(minus(self.slots[slot].at, point), minus(self.slots[slot].at, point));
        let nearest = self
            .edges_in(node.index as usize)
            .filter(is_ring)
            .reduce(|best, next| if square(next) < square(best) { next } else { best });
        nearest.or_else(|| (0..self.slots.len()).find(is_ring))
    }

    /// How often the winding number rises along an arc, unless doubles cannot tell.
    fn rise_along(&self, arc: [Doubles; 2], skipped: usize) -> Option<i32> {
        let mut rise = 0;
        let is_unsure = self.any_near(&Probe::new(arc, 1e-13), |slot| {
            if self.role(slot) != Role::Ring || slot == skipped {
                return false;
            }
            let edge = self.arc(slot);
            // They cross just if all four agree, so two that are known to differ settle it.
            let first = [side(arc, edge[0]), side(arc, edge[1]).map(|is_left| !is_left)];
            if first.contains(&Some(true)) && first.contains(&Some(false)) {
                return false;
            }
            let signs = [
                first[0],
                first[1],
                side(edge, arc[1]),
                side(edge, arc[0]).map(|is_left| !is_left),
            ];
            if signs.contains(&Some(true)) && signs.contains(&Some(false)) {
                return false;
            }
            rise += if signs[0] == Some(true) { 1 } else { -1 };
            signs.contains(&None)
        });
        (!is_unsure).then_some(rise)
    }

    /// The winding number at a point, where it is 1 just left of a ring's edge and 0 just right.
    /// There is none if doubles cannot tell, as on a ring.
    pub(crate) fn winding_from(&self, slot: usize, point: Doubles) -> Option<i32> {
        let edge @ [from, to] = self.arc(slot);
        // Not the middle, which on a map is often in line with other vertices.
        let goal = unit(plus(scaled(from, 0.437), scaled(to, 0.563)));
        let is_left = side(edge, point)?;
        if dot(point, goal) > -0.4 {
            return Some(i32::from(is_left) - self.rise_along([point, goal], slot)?);
        }
        // Halfway there is still on the point's side of the edge's circle.
        let middle = unit(plus(
            plus(point, goal),
            scaled(unit(normal_of(edge)), if is_left { 0.1 } else { -0.1 }),
        ));
        Some(
            i32::from(is_left)
                - self.rise_along([middle, goal], slot)?
                - self.rise_along([point, middle], slot)?,
        )
    }

    /// Whether a point is inside valid rings, unless doubles cannot tell or there are no rings.
    #[inline]
    pub(crate) fn holds(&self, point: Doubles) -> Option<bool> {
        let slot = self.ring_edge_near(point)?;
        let next =
            || (self.role(slot + 1) == Role::Ring).then(|| self.winding_from(slot + 1, point))?;
        self.winding_from(slot, point).or_else(next).map(|winding| winding > 0)
    }
}
