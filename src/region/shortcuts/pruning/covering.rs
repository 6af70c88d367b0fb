//! Which layers cover a domain of the pruned overlay, from the winding numbers at a seed nearby.

use super::partition::{Leaf, Partition};
use super::zone::Coverage;
use crate::delaunay::storage::topology::{next, previous};
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled};
use crate::overlay::Overlay;
use crate::region::shortcuts::rough_rings::RoughRings;
use crate::spatial::arcs::normal_of;
use alloc::vec::Vec;

impl Overlay {
    /// Visits the half-edges that the arc from a point in a face to a goal crosses. Each vertex is put
    /// on one side of the arc for good, so rounding only leads the way past it, and changes no winding
    /// number. It can mistake where the way ends only at an edge beside the goal.
    fn walk(&self, face: u32, [start, goal]: [Doubles; 2], visit: &mut dyn FnMut(u32)) {
        let (topology, normal) = (&self.arrangement.mesh.topology, normal_of([start, goal]));
        let (height, ahead) =
            (|vertex: u32| dot(normal, minus(self.at(vertex), start)), cross(normal, goal));
        let is_exit = |&edge: &u32| {
            height(topology.origin(edge)) <= 0.0 && height(topology.target(edge)) > 0.0
        };
        let mut exit = (face..face + 3).find(is_exit);
        while let Some(edge) = exit {
            let [right, left, _] = topology.corners(edge);
            let weights = [height(left), -height(right)];
            let crossing =
                plus(scaled(self.at(right), weights[0]), scaled(self.at(left), weights[1]));
            if dot(ahead, minus(scaled(crossing, 1.0 / (weights[0] + weights[1])), goal)) > 0.0 {
                return;
            }
            visit(edge);
            let entry = topology.twin(edge);
            exit = Some(if height(topology.apex(entry)) > 0.0 {
                next(entry)
            } else {
                previous(entry)
            });
        }
    }
}

pub(super) struct Pruned<'a> {
    pub(super) rings: &'a RoughRings,
    pub(super) partition: &'a Partition,
    pub(super) overlay: &'a Overlay,
    pub(super) cycle_of_segment: &'a [u32],
}

impl Pruned<'_> {
    /// Whether each layer covers a point, which is in this leaf and this face.
    pub(super) fn covering(
        &self,
        leaf: &Leaf,
        face: u32,
        point: Doubles,
        numbers: &mut Vec<(u32, i32)>,
    ) -> [bool; 2] {
        numbers.clear();
        let lists = leaf.layers.each_ref().map(|layer| match layer {
            Coverage::Known(covers) => Coverage::Known(*covers),
            Coverage::Open(list) => {
                numbers.extend_from_slice(&self.partition.seed_numbers[list.clone()]);
                Coverage::Open(numbers.len() - list.len()..numbers.len())
            }
        });
        let mut take_back = |segment: u32, amount: i32| {
            if let Ok(index) = numbers
                .binary_search_by_key(&self.cycle_of_segment[segment as usize], |entry| entry.0)
            {
                numbers[index].1 -= amount;
            }
        };
        self.overlay.walk(face, [point, leaf.seed], &mut |edge| {
            self.overlay.for_each_crossed(edge, &mut take_back)
        });
        lists.map(|layer| match layer {
            Coverage::Known(covers) => covers,
            Coverage::Open(list) => self.rings.any_group_covers(&numbers[list]),
        })
    }
}
