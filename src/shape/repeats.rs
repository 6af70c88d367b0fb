//! The shapes of an index that repeat an earlier one.
//!
//! It is a shortcut with the same answers. Only the first has a leaf, so a search for the nearest measures it once.

use super::Shape;
use crate::shortcuts::Shortcut;
use crate::sorting::sort_stably;
use crate::spatial::Bounds;
use alloc::vec::Vec;

/// For each shape the next that repeats it, or 0. The list is empty if there are no repeats.
#[derive(Clone)]
pub(super) struct Repeats(Vec<u32>);

/// Whether two shapes give the same answers, and each has just one leaf.
fn are_alike([own, other]: [&Shape; 2]) -> bool {
    let mut leaves = 0;
    own.for_each_box(&mut |_| leaves += 1);
    leaves == 1
        && own == other
        && own.precision == other.precision
        && own.region.flat.margin() == other.region.flat.margin()
}

impl Repeats {
    /// Drops each leaf that follows one of an equal shape. In a local order, equal shapes make a few runs at most.
    pub(super) fn taken_from(shapes: &[Shape], leaves: &mut Vec<(Bounds, u32)>) -> Self {
        for run in leaves.chunk_by_mut(|a, b| a.0 == b.0) {
            sort_stably(run, &|a, b| a.1.cmp(&b.1));
        }
        // The first shape of the current run, and its last repeat so far.
        let (mut next, mut run) = (Vec::new(), (0, 0));
        leaves.dedup_by(|&mut (bounds, number), &mut (first_bounds, first)| {
            let is_repeat = bounds == first_bounds
                && Shortcut::Repeats
                    .applies(|| are_alike([number, first].map(|own| &shapes[own as usize])));
            if is_repeat {
                let previous = if run.0 == first { run.1 } else { first };
                next.resize(shapes.len(), 0);
                (next[previous as usize], run) = (number, (first, number));
            }
            is_repeat
        });
        Self(next)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of a leaf's shape, and then those of its repeats, in order.
    pub(super) fn starting_at(&self, first: usize) -> impl Iterator<Item = usize> {
        let next = |&own: &usize| self.0.get(own).map(|&next| next as usize);
        core::iter::successors(Some(first), move |own| next(own).filter(|&next| next > 0))
    }
}
