//! The winding numbers of all cycles at one domain, and the features that follow from them.

use super::operand::Cycle;
use super::{Operand, Overlay};
use crate::geometry::area::{SPHERE_AREA, area_from_opposite};
use crate::geometry::doubles::Doubles;
use crate::lists::span;
use alloc::{vec, vec::Vec};

/// The faults that winding numbers show.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    pub(crate) stray_holes: bool,
    pub(crate) overlapping_polygons: bool,
}

#[derive(Clone, Copy)]
struct Polygon {
    feature: u32,
    /// How many of its shells and of its holes enclose the domain.
    enclosing: [u32; 2],
}

impl Polygon {
    fn holds(self) -> bool {
        (self.enclosing[0] > 0) != (self.enclosing[1] > 0)
    }
}

#[derive(Clone, Copy, Default)]
struct Feature {
    /// How many of its polygons hold the domain.
    holding: u32,
    /// What the last report said.
    was_holding: bool,
}

pub(super) struct Windings {
    cycle_of_segment: Vec<u32>,
    cycles: Vec<Cycle>,
    numbers: Vec<i32>,
    polygons: Vec<Polygon>,
    features: Vec<Feature>,
    /// The polygons whose counts have moved since the last report.
    touched: Vec<u32>,
    /// Each cycle and amount of the steps that have not been taken back.
    pub(super) steps: Vec<(u32, i32)>,
}

impl Overlay {
    /// Visits each segment along a half-edge, with what a step out of its face adds to the winding number.
    #[inline]
    pub(crate) fn for_each_crossed(&self, edge: u32, visit: &mut impl FnMut(u32, i32)) {
        let (mesh, chains) = (&self.arrangement.mesh, &self.arrangement.chains);
        let [from, to, _] = mesh.topology.corners(edge);
        for &owner in mesh.links.owners([from, to]) {
            let chain = chains.get(owner);
            let is_along = chain.link_from(from).is_some_and(|index| chain.vertex(index + 1) == to);
            for segment in chains.with_repeats(owner) {
                visit(segment, if is_along == chains.is_reversed(segment) { 1 } else { -1 });
            }
        }
    }
}

impl Windings {
    /// At a point that is [`FAN_CLEARANCE`](super::margins::FAN_CLEARANCE) from all links.
    pub(super) fn at(overlay: &Overlay, layers: &[&Operand], point: Doubles) -> Self {
        let (cycle_of_segment, cycles, numbers, polygons, features, touched, steps) =
            Default::default();
        let mut own =
            Self { cycle_of_segment, cycles, numbers, polygons, features, touched, steps };
        for layer in layers {
            let (cycles, polygons) = (own.cycles.len() as u32, own.polygons.len() as u32);
            for (ring, cycle) in layer.cycle_of_ring.iter().enumerate() {
                own.cycle_of_segment.extend(span(&layer.ring_ends, ring).map(|_| cycles + cycle));
            }
            let moved = |cycle: &Cycle| Cycle { polygon: polygons + cycle.polygon, ..*cycle };
            own.cycles.extend(layer.cycles.iter().map(moved));
            let first = own.features.len() as u32;
            let polygon = |feature| Polygon { feature: first + feature, enclosing: [0; 2] };
            own.polygons.extend(layer.feature_of_polygon.iter().map(polygon));
            own.features.resize(first as usize + layer.len(), Feature::default());
        }
        // A fan from the opposite point measures the enclosure as if the winding number were 0 here.
        let (chains, mut fans) = (&overlay.arrangement.chains, vec![0.0; own.cycles.len()]);
        for (segment, &cycle) in (0..).zip(&own.cycle_of_segment) {
            let chain = chains.get(segment);
            let term = |[from, to]: [u32; 2]| {
                area_from_opposite(point, [overlay.at(from), overlay.at(to)])
            };
            let area: f64 = chain.links().map(term).sum();
            fans[cycle as usize] += if chains.is_reversed(segment) { -area } else { area };
        }
        own.numbers.resize(fans.len(), 0);
        for (cycle, fan) in fans.into_iter().enumerate() {
            own.change(
                cycle,
                libm::round((own.cycles[cycle].enclosure - fan) / SPHERE_AREA) as i32,
            );
        }
        own
    }

    fn change(&mut self, cycle: usize, amount: i32) {
        let was_enclosed = self.numbers[cycle] != 0;
        self.numbers[cycle] += amount;
        if was_enclosed == (self.numbers[cycle] != 0) {
            return;
        }
        let Cycle { polygon: index, is_hole, .. } = self.cycles[cycle];
        let polygon = &mut self.polygons[index as usize];
        let (held, count) = (polygon.holds(), &mut polygon.enclosing[usize::from(is_hole)]);
        *count = if was_enclosed { *count - 1 } else { *count + 1 };
        let feature = &mut self.features[polygon.feature as usize];
        feature.holding = feature.holding + u32::from(polygon.holds()) - u32::from(held);
        self.touched.push(index);
    }

    /// Steps over a half-edge of a link, out of its face.
    pub(super) fn step_over(&mut self, overlay: &Overlay, edge: u32) {
        overlay.for_each_crossed(edge, &mut |segment, amount| {
            if let Some(&cycle) = self.cycle_of_segment.get(segment as usize) {
                self.change(cycle as usize, amount);
                self.steps.push((cycle, amount));
            }
        });
    }

    /// Takes back all but so many of the `steps`.
    pub(super) fn step_back(&mut self, kept: usize) {
        while self.steps.len() > kept
            && let Some((cycle, amount)) = self.steps.pop()
        {
            self.change(cycle as usize, -amount);
        }
    }

    /// Adds the features that have come or gone since the last call.
    pub(super) fn report(&mut self, changes: &mut Vec<u32>, faults: &mut Nesting) {
        for index in self.touched.drain(..) {
            let Polygon { feature: number, enclosing: [shells, holes] } =
                self.polygons[index as usize];
            let feature = &mut self.features[number as usize];
            faults.stray_holes |= holes > shells;
            faults.overlapping_polygons |= feature.holding > 1;
            if feature.was_holding != (feature.holding > 0) {
                feature.was_holding ^= true;
                changes.push(number);
            }
        }
    }
}
