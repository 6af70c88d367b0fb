//! A proposal: whether pruning is likely to pay, before any overlay has been tried.

use crate::geometry::approximate;
use crate::lists::spans;
use crate::overlay::Operand;
use crate::spatial::Bounds;
use alloc::vec::Vec;

/// A step of a hash, whose high bits are the better ones.
pub(super) fn mixed(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Whether the boxes of the rings lie several deep, so that most edges are likely to be covered. The
/// rings that it asks about do not depend on the features' order.
pub(crate) fn are_stacked(layers: &[&Operand]) -> bool {
    const SAMPLES: usize = 16;
    const DEEP: usize = 4;
    let (mut boxes, mut samples) = (Vec::new(), [None; SAMPLES]);
    for layer in layers {
        for ring in spans(&layer.ring_ends).map(|ring| &layer.points[ring]) {
            let bounds =
                Bounds::of_points(ring.iter().step_by(ring.len() / 8 + 1).map(approximate));
            let bits = bounds.centre().map(f64::to_bits);
            let hash = bits.into_iter().fold(0, mixed);
            let sample = &mut samples[(hash >> 60) as usize];
            *sample = (*sample).max(Some((hash, bits)));
            boxes.push(bounds.around_hull());
        }
    }
    let centres =
        samples.iter().flatten().map(|(_, bits)| Bounds::of_point(bits.map(f64::from_bits)));
    let is_deep = |centre: &Bounds| {
        let mut distinct = Vec::new();
        boxes.iter().filter(|bounds| bounds.meets(centre)).any(|bounds| {
            if !distinct.contains(bounds) {
                distinct.push(*bounds);
            }
            distinct.len() >= DEEP
        })
    };
    centres.filter(is_deep).count() * 2 > samples.iter().flatten().count()
}
