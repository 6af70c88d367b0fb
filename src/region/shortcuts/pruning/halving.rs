//! Halving the faces of a cube until each rectangle is settled, or has few edges.
//!
//! A rectangle lists the edges that come within the margin of it, and their cycles' winding numbers
//! at one pixel, its anchor. A group with no edge left holds either all of it or none. If that group
//! covers it, the layer's other edges no longer matter there.

use super::bundles::Bundle;
use super::partition::{Leaf, Node, Partition};
use super::pixels::{HALF, PIXEL_ROUNDING, Pixel, Rectangle, Segment};
use super::zone::{Coverage, Winding, Zone};
use crate::cancellation;
use crate::region::shortcuts::rough_rings::RoughRings;
use crate::spatial::arcs::along_chord;
use crate::spatial::cube::{CubeFace, MOST_STRETCH};
use alloc::vec::Vec;
use core::ops::Range;

/// A rectangle with no more edges, or no more groups, is not halved. Under a fuzzer it is, so that
/// small inputs are pruned too.
const FEW_EDGES: usize = if cfg!(fuzzing) { 1 } else { 6 };
const FEW_GROUPS: usize = if cfg!(fuzzing) { 1 } else { 2 };

/// Halves that dropped nothing are joined again, up to this many edges.
const MOST_JOINED_EDGES: usize = 64;

/// Edges that run together are not followed further once so many splits have parted none. The more
/// they are, the more their crossings would cost.
fn most_idle_splits(edge_count: usize) -> u32 {
    edge_count.max(8).ilog2().min(8)
}

struct Halving<'a> {
    rings: &'a RoughRings,
    is_wanted: &'a dyn Fn([bool; 2]) -> bool,
    /// In pixels.
    margin: i32,
    face: CubeFace,
    /// The lists of the zones on the way down.
    segments: Vec<Segment>,
    windings: Vec<Winding>,
    /// How many more edges may be sorted into halves.
    budget: usize,
    partition: Partition,
}

/// The search was cancelled, or would cost more than it saves.
struct GaveUp;

impl Halving<'_> {
    /// Lists a cycle for a part of its zone, whose anchor is along this axis from the zone's.
    #[inline]
    fn narrow_cycle(
        &mut self,
        mut winding: Winding,
        near: Rectangle,
        path: [Pixel; 2],
        axis: usize,
    ) {
        let is_crossed = winding.bounds.meets(Rectangle::around(path));
        if !is_crossed && !near.meets(winding.bounds) {
            (winding.segments, winding.bounds) = ([0; 2], Rectangle::EMPTY);
        } else if is_crossed || !near.holds(winding.bounds) {
            let (start, mut count) = (self.segments.len(), 0);
            self.segments.extend_from_within(winding.segments());
            // Which segments of a tangle stay is as good as random, so this loop has no branch.
            let copies = &mut self.segments[start..];
            for index in 0..copies.len() {
                let segment = copies[index];
                winding.number += segment.rise(path, axis);
                copies[count] = segment;
                count += usize::from(segment.meets(near));
            }
            if count == copies.len() {
                self.segments.truncate(start);
            } else {
                let with = |all: Rectangle, own: &Segment| all.with(Rectangle::around(own.ends));
                winding.bounds = copies[..count].iter().fold(Rectangle::EMPTY, with);
                winding.segments = [start as u32, (start + count) as u32];
                self.segments.truncate(start + count);
            }
        }
        if winding.number != 0 || !winding.segments().is_empty() {
            self.windings.push(winding);
        }
    }

    fn narrow_layer(
        &mut self,
        mut list: Range<usize>,
        path: [Pixel; 2],
        axis: usize,
        zone: &mut Zone,
    ) -> Coverage {
        let (first, near) = (self.windings.len(), zone.rectangle.grown(self.margin));
        let (mut edge_count, mut group_count) = (0, 0);
        while !list.is_empty() {
            let (start, group) =
                (self.windings.len(), self.rings.group_of(self.windings[list.start].cycle));
            while !list.is_empty() && self.rings.group_of(self.windings[list.start].cycle) == group
            {
                self.narrow_cycle(self.windings[list.start], near, path, axis);
                list.start += 1;
            }
            let own = self.windings[start..].iter();
            let count = own.clone().map(|winding| winding.segments().len()).sum();
            let covers = match own.as_slice() {
                _ if count == 0 => {
                    self.rings.group_covers(own.map(|winding| (winding.cycle, winding.number)))
                }
                [only] => self.rings.covers_despite_edges(only.number, count),
                _ => false,
            };
            if covers {
                self.windings.truncate(first);
                zone.has_dropped = true;
                return Coverage::Known(true);
            }
            if count > 0 {
                (edge_count, group_count) = (edge_count + count, group_count + 1);
            } else {
                self.windings.truncate(start);
            }
        }
        (zone.edge_count, zone.group_count) =
            (zone.edge_count + edge_count, zone.group_count + group_count);
        if edge_count == 0 {
            Coverage::Known(false)
        } else {
            Coverage::Open(first..self.windings.len())
        }
    }

    fn narrow(&mut self, whole: &Zone, rectangle: Rectangle, axis: usize) -> Zone {
        let mut zone = Zone {
            rectangle,
            edge_count: 0,
            group_count: 0,
            has_dropped: false,
            may_be_bundle: false,
            ..whole.clone()
        };
        zone.anchor[axis] = rectangle.centre()[axis];
        for (side, layer) in whole.layers.iter().enumerate() {
            if let Coverage::Open(list) = layer {
                zone.layers[side] =
                    self.narrow_layer(list.clone(), [whole.anchor, zone.anchor], axis, &mut zone);
            }
        }
        zone
    }

    /// Whether the result has the zone, if that is the same whatever its open layers do.
    fn verdict(&self, zone: &Zone) -> Option<bool> {
        let case = |guesses: usize| {
            (self.is_wanted)([0, 1].map(|side| match zone.layers[side] {
                Coverage::Known(covers) => covers,
                Coverage::Open(_) => guesses >> side & 1 == 1,
            }))
        };
        Some(case(0)).filter(|&first| (1..4).all(|guesses| case(guesses) == first))
    }

    /// Repeats count once, since no split parts them.
    fn has_few_edges(&self, zone: &Zone) -> bool {
        let (mut seen, mut count) = ([[[0; 2]; 2]; FEW_EDGES], 0);
        let mut segments =
            zone.windings().flat_map(|index| &self.segments[self.windings[index].segments()]);
        zone.edge_count <= FEW_EDGES
            || segments.all(|&Segment { ends: [a, b], .. }| {
                let ends = [a.min(b), a.max(b)];
                seen[..count].contains(&ends)
                    || seen.get_mut(count).map(|free| (*free, count) = (ends, count + 1)).is_some()
            })
    }

    fn add_node(&mut self, node: Node) -> u32 {
        self.partition.nodes.push(node);
        self.partition.nodes.len() as u32 - 1
    }

    /// The zone without the groups that [others hide](super::bundles), if that is a quarter of many.
    fn thinned(&mut self, zone: &Zone, is_last_chance: bool) -> Option<Zone> {
        if zone.group_count <= 4 * FEW_GROUPS || zone.edge_count > 4 * zone.group_count {
            return None;
        }
        let (near, margin, end) =
            (zone.rectangle.grown(self.margin), self.margin, self.windings.len());
        let bundle = Bundle {
            rings: self.rings,
            segments: &self.segments,
            anchor: zone.anchor,
            near,
            margin,
        };
        let mut thinner =
            Zone { group_count: 0, has_dropped: true, may_be_bundle: false, ..zone.clone() };
        for layer in &mut thinner.layers {
            let Coverage::Open(list) = layer else { continue };
            let (windings, group_count) = bundle.thinned(
                &self.windings[list.clone()],
                if is_last_chance { 32 } else { 4 },
                &mut self.budget,
            );
            *list = self.windings.len()..self.windings.len() + windings.len();
            self.windings.extend(windings);
            thinner.group_count += group_count;
        }
        thinner.edge_count =
            self.windings[end..].iter().map(|winding| winding.segments().len()).sum();
        (4 * thinner.group_count <= 3 * zone.group_count).then_some(thinner)
    }

    /// The node of a zone, unless it is best left whole.
    fn divide(&mut self, zone: &Zone, idle_splits: u32) -> Result<Option<u32>, GaveUp> {
        let axis = usize::from(zone.rectangle.width(1) > zone.rectangle.width(0));
        if let Some(is_wanted) = self.verdict(zone) {
            let has_dropped = zone.has_dropped || zone.edge_count > 0;
            return Ok(has_dropped.then(|| self.add_node(Node::Settled(is_wanted))));
        }
        if self.has_few_edges(zone) || zone.group_count <= FEW_GROUPS && !self.rings.is_one_cycle()
        {
            return Ok(None);
        }
        let is_last = idle_splits >= most_idle_splits(zone.edge_count)
            || zone.rectangle.width(axis) < 8 * i64::from(self.margin);
        if (zone.may_be_bundle || is_last)
            && let Some(thinner) = self.thinned(zone, is_last)
        {
            return Ok(self.divide(&thinner, 0)?.or_else(|| self.add_leaf(&thinner)));
        }
        if is_last {
            return Ok(None);
        }
        self.budget = self.budget.checked_sub(zone.edge_count).ok_or(GaveUp)?;
        if zone.edge_count > 1000 {
            cancellation::check().map_err(|_| GaveUp)?;
        }
        let (lists, own) = ([self.segments.len(), self.windings.len()], &self.partition);
        let before =
            [own.nodes.len(), own.leaves.len(), own.seed_numbers.len(), own.stretches.len()];
        let (at, mut parts) = (zone.rectangle.centre()[axis], [zone.rectangle; 2]);
        (parts[0].high[axis], parts[1].low[axis]) = (at, at);
        let (mut halves, mut children) =
            (parts.map(|part| self.narrow(zone, part, axis)), [None; 2]);
        let least = halves[0].edge_count.min(halves[1].edge_count);
        let is_shared = least > 0;
        for half in &mut halves {
            half.may_be_bundle =
                8 * half.edge_count > 7 * zone.edge_count && 4 * least > zone.edge_count;
        }
        for (half, child) in halves.iter().zip(&mut children) {
            let is_idle = half.edge_count == zone.edge_count;
            *child =
                self.divide(half, if is_idle { idle_splits + u32::from(is_shared) } else { 0 })?;
        }
        let has_gained = children != [None; 2] || halves.iter().any(|half| half.has_dropped);
        if has_gained || zone.edge_count > MOST_JOINED_EDGES {
            children = [0, 1].map(|side| children[side].or_else(|| self.add_leaf(&halves[side])));
        }
        self.segments.truncate(lists[0]);
        self.windings.truncate(lists[1]);
        if let [Some(low), Some(high)] = children {
            return Ok(Some(self.add_node(Node::Split {
                axis: axis as u8,
                at,
                children: [low, high],
            })));
        }
        self.partition.nodes.truncate(before[0]);
        self.partition.leaves.truncate(before[1]);
        self.partition.seed_numbers.truncate(before[2]);
        self.partition.stretches.truncate(before[3]);
        Ok(None)
    }

    /// A pixel of a rectangle that none of these cycles' segments is within the margin of.
    fn clear_pixel(
        &self,
        rectangle: Rectangle,
        windings: impl Iterator<Item = usize> + Clone,
    ) -> Option<Pixel> {
        // Steps by the powers of the plastic number spread evenly, and along no line of a map.
        let candidate = |number: u32| {
            [(0, 0xc13f_a9a9_u32), (1, 0x91e1_0da5)].map(|(axis, stride)| {
                let offset = (i64::from(stride.wrapping_mul(number)) * rectangle.width(axis)) >> 32;
                rectangle.low[axis] + offset as i32
            })
        };
        (1..=16).map(candidate).find(|&pixel| {
            let near = Rectangle::around([pixel; 2]).grown(self.margin);
            let mut cycles = windings.clone().map(|index| &self.windings[index]);
            !cycles.any(|cycle| {
                cycle.bounds.meets(near)
                    && self.segments[cycle.segments()].iter().any(|own| own.meets(near))
            })
        })
    }

    /// There is none if the zone is too crowded for a seed.
    fn add_leaf(&mut self, zone: &Zone) -> Option<u32> {
        if let Some(is_wanted) = self.verdict(zone) {
            return Some(self.add_node(Node::Settled(is_wanted)));
        }
        let (seed, mut layers) =
            (self.clear_pixel(zone.rectangle, zone.windings())?, zone.layers.clone());
        let near = zone.rectangle.grown(2 * self.margin);
        let Partition { seed_numbers, stretches, leaves, .. } = &mut self.partition;
        for layer in &mut layers {
            let Coverage::Open(list) = layer else { continue };
            let first = seed_numbers.len();
            for winding in &self.windings[list.clone()] {
                for segment in &self.segments[winding.segments()] {
                    let part = self.face.clip(self.rings.arc(segment.edge), near);
                    stretches.extend(part.map(|part| (segment.edge, part)));
                }
                seed_numbers
                    .push((winding.cycle, winding.number_at([zone.anchor, seed], &self.segments)));
            }
            *list = first..seed_numbers.len();
        }
        leaves.push(Leaf { seed: self.face.vector_at(seed), layers });
        Some(self.add_node(Node::Open(self.partition.leaves.len() as u32 - 1)))
    }

    fn add_face(&mut self) -> Result<u32, GaveUp> {
        let (rings, face, near) = (self.rings, self.face, Rectangle::FACE.grown(2 * self.margin));
        self.segments.clear();
        self.windings.clear();
        for (cycle, number) in rings.cycles.iter().zip(0..) {
            let (start, mut bounds) = (self.segments.len() as u32, Rectangle::EMPTY);
            for edge in cycle.edges.clone() {
                let arc = rings.arc(edge);
                let Some(part) = face.clip(arc, near) else { continue };
                let ends =
                    [face.pixel(along_chord(arc, part[0])), face.pixel(along_chord(arc, part[1]))];
                bounds = bounds.with(Rectangle::around(ends));
                self.segments.push(Segment { ends, edge });
            }
            let segments = [start, self.segments.len() as u32];
            self.windings.push(Winding { cycle: number, number: 0, segments, bounds });
        }
        let anchor = self.clear_pixel(Rectangle::FACE, 0..self.windings.len()).ok_or(GaveUp)?;
        let (point, [middle, end]) =
            (face.vector_at(anchor), rings.layer_ends.map(|end| end as usize));
        for (winding, cycle) in self.windings.iter_mut().zip(&rings.cycles) {
            winding.number = rings.winding_number(cycle, point);
        }
        let (rectangle, layers) = (Rectangle::FACE, [0..middle, middle..end].map(Coverage::Open));
        let all = Zone {
            rectangle,
            anchor,
            layers,
            edge_count: 0,
            group_count: 0,
            has_dropped: false,
            may_be_bundle: false,
        };
        let root = self.narrow(&all, rectangle, 0);
        self.divide(&root, 0)?.or_else(|| self.add_leaf(&root)).ok_or(GaveUp)
    }
}

/// `margin` is an angle of at most 0.003. There is no partition where the edges are so crowded
/// that it would cost more than it saves.
pub(super) fn partition(
    rings: &RoughRings,
    margin: f64,
    is_wanted: &dyn Fn([bool; 2]) -> bool,
) -> Option<Partition> {
    let mut halving = Halving {
        rings,
        is_wanted,
        margin: (MOST_STRETCH * margin * f64::from(HALF)) as i32 + PIXEL_ROUNDING,
        face: CubeFace(0),
        segments: Vec::new(),
        windings: Vec::new(),
        budget: rings
            .ends
            .len()
            .saturating_mul(if rings.is_one_cycle() { 1024 } else { 64 })
            .saturating_add(4096 * rings.cycles.len().min(1 << 14)),
        partition: Partition::default(),
    };
    for face in 0..6 {
        halving.face = CubeFace(face);
        halving.partition.roots[face] = halving.add_face().ok()?;
    }
    Some(halving.partition)
}
