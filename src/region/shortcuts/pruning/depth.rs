//! A proposal: whether pruning is likely to pay, before any overlay has been tried.

use super::MARGIN;
use crate::SpherePoint;
use crate::geometry::approximate;
use crate::geometry::doubles::unit;
use crate::hashing::mixed;
use crate::lists::{edges, spans};
use crate::overlay::Operand;
use crate::overlay::margins::step;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, Circle, along_chord, is_near};
use alloc::vec::Vec;

/// How the rings of many features lie on each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stacking {
    Shallow,
    /// Their boxes lie several deep, so most edges are likely to be covered.
    Deep,
    /// Many different edges also run within a few margins of each other, where pruning cannot tell them apart.
    Coincident,
}

/// How many rings are sampled.
const SAMPLES: usize = 16;
/// So many boxes over a sample are deep.
const DEEP: usize = 4;
/// So many different edges along a sample are coincident.
const COINCIDENT: usize = 12;

/// Whether so many of some items differ.
fn has_distinct<T: PartialEq>(mut items: impl Iterator<Item = T>, count: usize) -> bool {
    let mut distinct = Vec::new();
    items.any(|item| {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
        distinct.len() >= count
    })
}

/// Whether many edges of some rings run within a chord of the middle tenth of an arc.
fn has_many_along(arc: Arc, rings: &[(Bounds, &[SpherePoint])], chord: f64) -> bool {
    let ends = [0.45, 0.55].map(|share| unit(along_chord(arc, share)));
    let (circle, target) = (Circle::of(arc), Bounds::of_point(ends[0]));
    // A box is of only some of its ring's vertices.
    let near = rings
        .iter()
        .filter(|(bounds, _)| bounds.gap_squared(&target) < bounds.radius_squared() / 16.0);
    let all = near.flat_map(|(_, ring)| {
        let mut last = ring.last().map(approximate).unwrap_or_default();
        ring.iter().map(approximate).map(move |next| [core::mem::replace(&mut last, next), next])
    });
    let is_along = |&other: &Arc| {
        !circle.has_on_one_side(other, chord)
            && ends.iter().all(|&end| is_near(other, end, chord * chord))
    };
    has_distinct(all.filter(is_along), COINCIDENT)
}

/// The rings that it asks about do not depend on the features' order.
pub(crate) fn stacking_of(layers: &[&Operand]) -> Stacking {
    let (mut rings, mut samples) = (Vec::new(), [None; SAMPLES]);
    for layer in layers {
        for ring in spans(&layer.ring_ends).map(|ring| &layer.points[ring]) {
            let bounds =
                Bounds::of_points(ring.iter().step_by(ring.len() / 8 + 1).map(approximate));
            let bits = bounds.centre().map(f64::to_bits);
            let hash = bits.into_iter().fold(0, mixed);
            let sample = &mut samples[(hash >> 60) as usize];
            *sample = (*sample).max(Some((hash, bits, ring)));
            rings.push((bounds.around_hull(), ring));
        }
    }
    let samples = samples.iter().flatten();
    let is_deep = |(_, bits, _): &&(_, [u64; 3], _)| {
        let centre = Bounds::of_point(bits.map(f64::from_bits));
        has_distinct(rings.iter().map(|ring| ring.0).filter(|bounds| bounds.meets(&centre)), DEEP)
    };
    if samples.clone().filter(is_deep).count() * 2 <= samples.clone().count() {
        return Stacking::Shallow;
    }
    let chord = layers.iter().map(|layer| 2.0 * MARGIN * step(layer.precision)).fold(1.0, f64::min);
    let is_coincident = |(number, (.., ring)): &(usize, &(_, _, &[SpherePoint]))| {
        let start = number % ring.len().max(1);
        edges(ring)
            .nth(start)
            .is_some_and(|edge| has_many_along(edge.each_ref().map(approximate), &rings, chord))
    };
    // Half of the samples are asked, and two of those decide.
    match samples.take(SAMPLES / 2).enumerate().filter(is_coincident).nth(1) {
        Some(_) => Stacking::Coincident,
        None => Stacking::Deep,
    }
}
