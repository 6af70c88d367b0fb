//! A region with shortcuts wherever its edges do not matter, so that an overlay costs little.
//!
//! A stretch of a ring gives way to one edge if the convex hull of its box holds nothing of
//! interest. That changes winding numbers only in that hull. The rings may then cross, which an
//! overlay does not mind, and one point of interest fixes their winding numbers anew. Where it is of
//! interest the overlay is that of the whole region, up to how a crossing elsewhere bends a long edge.

use super::Shape;
use crate::Error;
use crate::geometry::area::{SPHERE_AREA, area_from_opposite};
use crate::geometry::doubles::{Doubles, plus, scaled, unit};
use crate::lists::{edges, span};
use crate::overlay::margins::FAN_CLEARANCE;
use crate::region::Layer;
use crate::shortcuts::Shortcut;
use crate::spatial::Bounds;
use crate::spatial::arcs::is_near;
use crate::spatial::box_tree::Node;
use crate::spatial::edge_index::Role;
use alloc::vec::Vec;

/// A region of no more vertices is not worth shortening.
const FEW_VERTICES: usize = 24;

/// A proposal: where to look for a point that is off all edges, in units of the distance that is of interest.
const OFFSETS: [Doubles; 3] =
    [[0.031, 0.083, -0.046], [-0.077, 0.029, 0.057], [0.052, -0.061, 0.06]];

/// A layer with one feature, and the region's vertex at each of its points.
pub(super) struct Shortened {
    pub(super) layer: Layer,
    pub(super) vertices: Vec<u32>,
}

impl Shape {
    fn ring_of(&self, vertex: u32) -> usize {
        self.region.ring_ends.partition_point(|&end| end <= vertex)
    }

    fn keep_under(
        &self,
        (node, bounds): (Node, &Bounds),
        matters: &dyn Fn(&Bounds) -> bool,
        kept: &mut Vec<u32>,
    ) {
        let is_idle = bounds.around_small_hull().is_some_and(|hull| !matters(&hull));
        if !is_idle && node.level > 0 {
            return self
                .index
                .tree
                .children(node)
                .for_each(|child| self.keep_under(child, matters, kept));
        }
        let slots = &self.index.slots[self.index.slots_under(node)];
        let (starts, last) =
            (&slots[..if is_idle { 1 } else { slots.len() }], slots[slots.len() - 1]);
        kept.extend(starts.iter().filter(|slot| slot.role == Role::Ring).map(|slot| slot.source));
        // A ring may start in this stretch and leave it.
        if last.role == Role::Ring {
            kept.push(span(&self.region.ring_ends, self.ring_of(last.source)).start as u32);
        }
    }

    /// The integral of the rings' winding number, if that is to be the region's own near a point.
    fn enclosure_of(&self, rings: &[&[u32]], near: Doubles, chord: f64) -> Option<f64> {
        let at = |vertex: u32| crate::geometry::approximate(&self.region.points[vertex as usize]);
        let arcs = || rings.iter().flat_map(|ring| edges(ring)).map(|ends| ends.map(at));
        OFFSETS.into_iter().find_map(|offset| {
            let point = unit(plus(near, scaled(offset, chord)));
            let is_inside = self.index.holds(point).filter(|_| {
                !arcs().any(|arc| is_near(arc, point, FAN_CLEARANCE * FAN_CLEARANCE))
            })?;
            Some(
                arcs().map(|arc| area_from_opposite(point, arc)).sum::<f64>()
                    + if is_inside { SPHERE_AREA } else { 0.0 },
            )
        })
    }

    /// `matters` says whether a box may hold something of interest. All within `chord` of `near` is of interest.
    pub(super) fn shortened(
        &self,
        matters: &dyn Fn(&Bounds) -> bool,
        near: Doubles,
        chord: f64,
    ) -> Result<Shortened, Error> {
        let (mut layer, count) = (Layer::default(), self.region.vertex_count());
        if Shortcut::ShortenedRings.applies(|| count > FEW_VERTICES) {
            let mut kept = Vec::new();
            self.keep_under((self.index.tree.root(), &self.index.tree.bounds), matters, &mut kept);
            kept.sort_unstable();
            kept.dedup();
            let rings = Vec::from_iter(
                kept.chunk_by(|&a, &b| self.ring_of(a) == self.ring_of(b))
                    .filter(|ring| ring.len() >= 3),
            );
            if let Some(enclosure) = self.enclosure_of(&rings, near, chord) {
                layer.add_rings_of(&self.region, &rings, enclosure)?;
                return Ok(Shortened { layer, vertices: rings.concat() });
            }
        }
        layer.add_region(&self.region)?;
        Ok(Shortened { layer, vertices: (0..count as u32).collect() })
    }
}
