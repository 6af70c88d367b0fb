//! The rings of one or two layers in doubles, and what their winding numbers mean.

use crate::SpherePoint;
use crate::geometry::approximate;
use crate::geometry::area::{SPHERE_AREA, area_from_opposite};
use crate::geometry::doubles::{Doubles, dot, minus};
use crate::lists::span;
use crate::overlay::Operand;
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::region::Containment;
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::is_near;
use alloc::vec::Vec;
use core::ops::Range;

/// What of a layer's features counts as covered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cover {
    /// For a union.
    Insides,
    /// For an intersection.
    Outsides,
}

/// A cycle's edges times its squared extent are at most this, for its fan to be skipped. Each triangle
/// of that is under 1.3 times the squared extent, so the fan is far below the 2π that would matter.
const NEGLIGIBLE_FAN: f64 = 0.5;

/// In steps, how far a point must be from all edges for no repair to move one over it.
const UNMOVED: f64 = MOST_SHIFT + 1.0;

pub(super) struct Cycle {
    /// What covers on its own: its polygon in a union, and its feature in an intersection.
    pub(super) group: u32,
    polygon: u32,
    is_hole: bool,
    enclosure: f64,
    pub(super) edges: Range<u32>,
    /// The square of the longest chord from its first vertex to another.
    extent: f64,
}

/// Edge i starts at point i of the layers, taken one after the other.
pub(super) struct RoughRings {
    cover: Cover,
    starts: Vec<Doubles>,
    /// The point at which each edge ends.
    pub(super) ends: Vec<u32>,
    pub(super) cycles: Vec<Cycle>,
    /// Where the cycles of each layer end.
    pub(super) layer_ends: [u32; 2],
}

impl RoughRings {
    pub(super) fn new(layers: &[&Operand], cover: Cover) -> Self {
        let (starts, ends, cycles, layer_ends) = Default::default();
        let mut own = Self { cover, starts, ends, cycles, layer_ends };
        for (side, layer) in layers.iter().enumerate() {
            own.add(layer);
            own.layer_ends[side..].fill(own.cycles.len() as u32);
        }
        own
    }

    fn add(&mut self, layer: &Operand) {
        let offset = self.starts.len() as u32;
        self.starts.extend(layer.points.iter().map(approximate));
        let mut rings = layer.cycle_of_ring.iter().enumerate().peekable();
        for (cycle, number) in layer.cycles.iter().zip(0..) {
            let first = self.ends.len();
            while let Some((ring, _)) = rings.next_if(|ring| *ring.1 == number) {
                let points = span(&layer.ring_ends, ring).map(|point| offset + point as u32);
                self.ends.extend(points.clone().skip(1).chain(points.take(1)));
            }
            let vertices = &self.starts[first..self.ends.len()];
            let chords = vertices.iter().map(|&vertex| minus(vertex, vertices[0]));
            self.cycles.push(Cycle {
                group: match self.cover {
                    Cover::Insides => cycle.polygon,
                    Cover::Outsides => layer.feature_of_polygon[cycle.polygon as usize],
                },
                polygon: cycle.polygon,
                is_hole: cycle.is_hole,
                enclosure: cycle.enclosure,
                edges: first as u32..self.ends.len() as u32,
                extent: chords.fold(0.0, |most, chord| dot(chord, chord).max(most)),
            });
        }
    }

    #[inline]
    pub(super) fn arc(&self, edge: u32) -> [Doubles; 2] {
        [edge, self.ends[edge as usize]].map(|point| self.starts[point as usize])
    }

    /// Whether there is just one cycle, which alone can then cover its own edges.
    pub(super) fn is_one_cycle(&self) -> bool {
        self.cycles.len() == 1
    }

    pub(super) fn cycle_of(&self, edge: u32) -> u32 {
        self.cycles.partition_point(|cycle| cycle.edges.end <= edge) as u32
    }

    /// A cycle's winding number at a point that is at least a step off its edges, and so far beyond
    /// [`FAN_CLEARANCE`](crate::overlay::margins::FAN_CLEARANCE).
    pub(super) fn winding_number(&self, cycle: &Cycle, point: Doubles) -> i32 {
        // From twice its extent on, a point is outside the cap about the rings.
        let is_far = |first: u32| {
            let chord = minus(self.arc(first)[0], point);
            dot(chord, chord) > 4.0 * cycle.extent
                && cycle.edges.len() as f64 * cycle.extent < NEGLIGIBLE_FAN
        };
        let edges =
            if cycle.edges.clone().take(1).all(is_far) { 0..0 } else { cycle.edges.clone() };
        let fan: f64 = edges.map(|edge| area_from_opposite(point, self.arc(edge))).sum();
        libm::round((cycle.enclosure - fan) / SPHERE_AREA) as i32
    }

    /// Whether any group covers a point, unless an edge is within this chord of it.
    fn cover_plainly(&self, point: Doubles, chord: f64) -> Option<bool> {
        if (0..self.ends.len() as u32).any(|edge| is_near(self.arc(edge), point, chord * chord)) {
            return None;
        }
        let numbers = Vec::from_iter(
            (0..).zip(self.cycles.iter().map(|cycle| self.winding_number(cycle, point))),
        );
        Some(self.any_group_covers(&numbers))
    }

    /// Whether any group covers a point, from the winding numbers there of some cycles, in order.
    pub(super) fn any_group_covers(&self, numbers: &[(u32, i32)]) -> bool {
        let mut groups = numbers.chunk_by(|a, b| self.group_of(a.0) == self.group_of(b.0));
        groups.any(|group| self.group_covers(group.iter().copied()))
    }

    /// Whether a group covers a point, from its cycles in order and their winding numbers there.
    /// Those whose number is 0 may be left out.
    pub(super) fn group_covers(&self, numbers: impl Iterator<Item = (u32, i32)>) -> bool {
        let (mut polygon, mut is_enclosed) = (u32::MAX, [false; 2]);
        for (cycle, _) in numbers.filter(|entry| entry.1 != 0) {
            let cycle = &self.cycles[cycle as usize];
            if core::mem::replace(&mut polygon, cycle.polygon) != cycle.polygon {
                if is_enclosed[0] != is_enclosed[1] {
                    break;
                }
                is_enclosed = [false; 2];
            }
            is_enclosed[usize::from(cycle.is_hole)] = true;
        }
        (is_enclosed[0] != is_enclosed[1]) == (self.cover == Cover::Insides)
    }

    /// Whether a polygon covers all of an area that only this cycle of it meets, with so many edges. On
    /// a straight way from a point with this winding number, each edge changes that by at most one.
    /// Two more are spared for rounding at their ends.
    #[inline]
    pub(super) fn covers_despite_edges(&self, number: i32, edge_count: usize) -> bool {
        self.cover == Cover::Insides && number.unsigned_abs() as usize > edge_count + 2
    }

    #[inline]
    pub(super) fn group_of(&self, cycle: u32) -> u32 {
        self.cycles[cycle as usize].group
    }
}

/// Where points lie with respect to a layer's repair, unless one is near an edge. It is a shortcut with
/// the very answers of that repair.
pub(crate) fn locate_plainly(layer: &Operand, points: &[SpherePoint]) -> Option<Vec<Containment>> {
    Shortcut::FewPoints.attempt(|| {
        let (rings, chord) =
            (RoughRings::new(&[layer], Cover::Insides), UNMOVED * step(layer.precision));
        let locate = |point| {
            let is_inside = rings.cover_plainly(approximate(point), chord)?;
            Some(if is_inside { Containment::Inside } else { Containment::Outside })
        };
        points.iter().map(locate).collect()
    })
}
