//! Cutting edges down to the stretches that matter, at grid points that are as good as on them.

use super::MARGIN;
use crate::geometry::approximate;
use crate::geometry::doubles::{Doubles, dot, length, minus, unit};
use crate::overlay::Operand;
use crate::overlay::margins::step;
use crate::overlay::places::NO_PLACE;
use crate::region::shortcuts::rough_rings::RoughRings;
use crate::sorting::sort_by_number;
use crate::spatial::arcs::{along_chord, normal_of};
use crate::{LatLon, Precision, SpherePoint};
use alloc::vec::Vec;

/// In steps, how far from its edge a stretch may end. Its middle is then within 0.072 steps, since no
/// edge is much over 90°.
const CUT_OFFSET: f64 = 0.05;

/// A proposal: each try for a cut is so many times as far along as the last.
const STRIDE_GROWTH: f64 = 1.09;

/// The stretches that go to the overlay.
#[derive(Default)]
pub(super) struct Kept {
    pub(super) ends: Vec<[SpherePoint; 2]>,
    pub(super) places: Vec<[LatLon; 2]>,
    pub(super) cycles: Vec<u32>,
}

/// A grid point within [`CUT_OFFSET`] of an arc, in the first half of the way from one fraction of its
/// chord to another. One snap in twenty is that near.
fn cut_point(
    arc: [Doubles; 2],
    [start, end]: [f64; 2],
    precision: Precision,
) -> Option<SpherePoint> {
    let (step, normal) = (step(precision), unit(normal_of(arc)));
    let least = MARGIN * step / length(minus(arc[1], arc[0]));
    core::iter::successors(Some(least), |stride| Some(stride * STRIDE_GROWTH))
        .take_while(|&stride| stride < (end - start).abs() / 2.0 - least)
        .filter_map(|stride| {
            SpherePoint::snap(along_chord(arc, start + stride.copysign(end - start)), precision)
                .ok()
        })
        .find(|point| dot(normal, minus(approximate(point), arc[0])).abs() < CUT_OFFSET * step)
}

impl Kept {
    pub(super) fn new(
        layers: &[&Operand],
        rings: &RoughRings,
        stretches: &mut [(u32, [f64; 2])],
        precision: Precision,
    ) -> Self {
        let vertex = |point: u32| {
            let (layer, index) = match (point as usize).checked_sub(layers[0].points.len()) {
                Some(index) => (layers[1], index),
                None => (layers[0], point as usize),
            };
            (layer.points[index], layer.places[index])
        };
        let mut own = Self::default();
        sort_by_number(stretches, |(edge, [start, _])| {
            u128::from(*edge) << 64 | u128::from(start.abs().to_bits())
        });
        for parts in stretches.chunk_by(|a, b| a.0 == b.0) {
            let (edge, first) = parts[0];
            let (arc, cycle) = (rings.arc(edge), rings.cycle_of(edge));
            let cut = |gap| cut_point(arc, gap, precision).map(|point| (point, NO_PLACE));
            let mut add = |ends: [(SpherePoint, LatLon); 2]| {
                own.ends.push(ends.map(|end| end.0));
                own.places.push(ends.map(|end| end.1));
                own.cycles.push(cycle);
            };
            // Where there is no point to cut at, more of the edge stays.
            let (mut from, mut reached) =
                (cut([first[0], 0.0]).unwrap_or_else(|| vertex(edge)), first[1]);
            for &(_, [start, end]) in &parts[1..] {
                if start > reached
                    && let Some(to) = cut([reached, start])
                    && let Some(resumed) = cut([start, reached])
                {
                    add([core::mem::replace(&mut from, resumed), to]);
                }
                reached = reached.max(end);
            }
            add([from, cut([reached, 1.0]).unwrap_or_else(|| vertex(rings.ends[edge as usize]))]);
        }
        own
    }
}
