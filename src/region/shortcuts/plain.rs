//! Rings that are plainly valid, and need a check instead of an overlay.
//!
//! If no vertex is within the overlay's clearance of an edge that does not end at it, and no edges
//! cross, an overlay would bend nothing. If the rings also nest as they are given, it would trace
//! those very rings. So the region is made here, and is the same to the last bit. An overlay acts only
//! within half of that clearance, which leaves the other half for the errors of doubles.

use super::convex_ring::as_traced;
use crate::geometry::area::{SPHERE_AREA, polygon_area, signed_area, total_area};
use crate::geometry::doubles::{Doubles, cross, dot, minus};
use crate::lists::span;
use crate::overlay::Operand;
use crate::overlay::margins::{CLEARANCE, step};
use crate::overlay::places::short_place;
use crate::region::{Layer, Region};
use crate::shortcuts::Shortcut;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, are_within, nearest_on};
use crate::spatial::box_tree::{BoxTree, local_order};
use crate::spatial::edge_index::{EdgeIndex, Path, Role};
use alloc::vec::Vec;

/// A shell has less area, so that it is the ring with the least on its left, which an overlay puts first.
const LARGEST_SHELL: f64 = SPHERE_AREA / 4.0;

/// A ring whose enclosure is this near to its own area encloses that side. An overlay allows 2π.
const SAME_ENCLOSURE: f64 = 1.0;

/// A proposal: where each edge or ring meets the boxes of more others on average, an overlay is quicker.
const MOST_MEAN_CONTACTS: usize = 32;

/// Whether each edge keeps this chord away from all but its neighbours, and from their far ends.
fn are_clear(index: &EdgeIndex, chord: f64) -> bool {
    let is_sharp = |[a, b]: Arc, c: Doubles| {
        let (back, ahead) = (minus(a, b), minus(c, b));
        // A height over an edge's circle is at least this volume over 2, the longest that an edge can be.
        let is_wide = dot(back, ahead) <= 0.0 || dot(cross(back, ahead), b).abs() > 2.0 * chord;
        dot(back, back).min(dot(ahead, ahead)) <= chord * chord
            || !is_wide && nearest_on([a, b], c).1.min(nearest_on([b, c], a).1) <= chord * chord
    };
    let mut budget = MOST_MEAN_CONTACTS * index.slots.len();
    !index.any_own_pair(chord, &mut |first, second| {
        let Some(left) = budget.checked_sub(1) else { return true };
        budget = left;
        let (one, other) = (index.arc(first), index.arc(second));
        if second == first + 1 {
            is_sharp(one, other[1])
        } else if index.slots[second + 1].source == index.slots[first].source {
            is_sharp(other, one[1])
        } else {
            are_within(one, other, chord)
        }
    })
}

impl Layer {
    /// The region of a layer of one feature, and its index, if its rings are plainly valid.
    pub(crate) fn plain_region(&self) -> Option<(Region, EdgeIndex)> {
        Shortcut::PlainRings.attempt(|| self.operand.plain_region())
    }
}

impl Operand {
    fn plain_region(&self) -> Option<(Region, EdgeIndex)> {
        if self.len() != 1 || self.ring_ends.is_empty() || self.cycles.len() != self.ring_ends.len()
        {
            return None;
        }
        let mut region = Region {
            points: self.points.iter().map(as_traced).collect(),
            places: self.places.clone(),
            ring_ends: self.ring_ends.clone(),
            precision: self.precision,
            ..Region::empty()
        };
        let (mut areas, mut shell_area) = (Vec::new(), 0.0);
        for (ring, cycle) in self.cycles.iter().enumerate() {
            let range = span(&self.ring_ends, ring);
            // An area is that of the ring as it is stored, so a good guess saves a second one.
            let mut is_reversed = false;
            let mut area_after = |turns: bool| {
                if turns {
                    region.points[range.start + 1..range.end].reverse();
                    region.places[range.start + 1..range.end].reverse();
                }
                is_reversed ^= turns;
                signed_area(&region.points[range.clone()])
            };
            let mut area =
                (range.len() >= 3).then(|| area_after((cycle.enclosure > 0.0) == cycle.is_hole))?;
            if (area > 0.0) == cycle.is_hole {
                area = area_after(true);
            }
            // It must enclose its small side, and a hole less than its shell.
            let most = if cycle.is_hole { shell_area } else { LARGEST_SHELL };
            let starts_polygon = ring == 0 || self.cycles[ring - 1].polygon != cycle.polygon;
            if area.abs() >= most
                || (if is_reversed { -area } else { area } - cycle.enclosure).abs() > SAME_ENCLOSURE
                || starts_polygon == cycle.is_hole
            {
                return None;
            }
            if starts_polygon {
                shell_area = area;
                region.polygon_ends.push(0);
            }
            areas.push(area);
            *region.polygon_ends.last_mut()? = ring as u32 + 1;
        }
        let paths: Vec<Path> = region.rings().map(|ring| (Role::Ring, ring)).collect();
        let index = EdgeIndex::new(&paths, |_, vertex| &region.points[vertex]);
        let chord = CLEARANCE * step(self.precision);
        if !are_clear(&index, chord) || paths.len() > 1 && !region.nests(&paths) {
            return None;
        }
        for (place, point) in region.places.iter_mut().zip(&region.points) {
            if place.lon.is_nan() {
                *place = short_place(point, self.precision);
            }
        }
        let areas = Vec::from_iter(
            (0..region.polygon_ends.len())
                .map(|polygon| polygon_area(&mut areas[span(&region.polygon_ends, polygon)])),
        );
        Some((Region { area: total_area(&areas), ..region }, index))
    }
}

impl Region {
    /// Whether rings that do not meet nest as its polygons have them: each hole in its shell and
    /// in no other hole of that, and each shell in no other polygon.
    fn nests(&self, paths: &[Path]) -> bool {
        let single =
            |ring: usize| EdgeIndex::new(&paths[ring..=ring], |_, vertex| &self.points[vertex]);
        let rings: Vec<EdgeIndex> = (0..paths.len()).map(single).collect();
        let hull =
            |ring: &EdgeIndex| ring.tree.bounds.around_small_hull().unwrap_or(Bounds::SPHERE);
        let order = Vec::from_iter(local_order(rings.iter().map(|ring| ring.tree.bounds.centre())));
        let tree = BoxTree::new(order.iter().map(|&ring| hull(&rings[ring])));
        let polygon_of =
            |ring: usize| self.polygon_ends.partition_point(|&end| end as usize <= ring);
        let is_shell = |ring: usize| span(&self.polygon_ends, polygon_of(ring)).start == ring;
        let mut budget = MOST_MEAN_CONTACTS * rings.len();
        (0..rings.len()).all(|ring| {
            // The winding number about this ring, of its own polygon's others and of the rest.
            let (target, mut windings) = (Bounds::of_point(rings[ring].slots[0].at), [0, 0]);
            let is_unsure = tree.any(&|bounds| bounds.meets(&target), &mut |leaf| {
                let (other, Some(left)) = (order[leaf], budget.checked_sub(1)) else { return true };
                budget = left;
                let Some(is_left) = (if other == ring {
                    return false;
                } else {
                    rings[other].holds(rings[ring].slots[0].at)
                }) else {
                    return true;
                };
                windings[usize::from(polygon_of(other) != polygon_of(ring))] +=
                    i32::from(is_left) - i32::from(!is_shell(other));
                false
            });
            !is_unsure && windings == [i32::from(!is_shell(ring)), 0]
        })
    }
}
