//! The matrix of two regions that come near each other only at vertices and edges that both have.
//!
//! It is a shortcut with the very matrix of an overlay, which would find nothing to cross or bend there. An
//! edge that is not shared is then on one side of the other region from end to end.

use super::contact::Contact;
use super::matrix::Location::{Boundary, Exterior, Interior};
use super::{Matrix, Shape};
use crate::geometry::doubles::{plus, unit};
use crate::shortcuts::Shortcut;
use crate::spatial::arcs::is_near;
use alloc::vec::Vec;

/// The edges that two regions share.
#[derive(Default)]
pub(super) struct SharedBorder {
    /// Their slots in each region.
    slots: [Vec<u32>; 2],
    /// Whether any runs the same way in both, and whether any runs opposite ways.
    has_direction: [bool; 2],
}

impl SharedBorder {
    /// There is none unless both shapes are regions alone.
    pub(super) fn between(shapes: [&Shape; 2]) -> Option<Self> {
        shapes.iter().all(|shape| shape.lines.is_empty()).then(Self::default)
    }

    /// Whether an edge of each has the same ends, or one common end and the other beyond a chord of both.
    #[inline]
    pub(super) fn takes(&mut self, shapes: [&Shape; 2], slots: [usize; 2], chord: f64) -> bool {
        let (one, two) = (shapes[0].index.arc(slots[0]), shapes[1].index.arc(slots[1]));
        let are_same = |[own, other]: [usize; 2]| {
            one[own] == two[other]
                && shapes[0].ends_of(slots[0])[own].0 == shapes[1].ends_of(slots[1])[other].0
        };
        let Some([own, other]) =
            [[0, 1], [1, 0], [0, 0], [1, 1]].into_iter().find(|&ends| are_same(ends))
        else {
            return false;
        };
        if !are_same([1 - own, 1 - other]) {
            let square = chord * chord;
            return !is_near(one, two[1 - other], square) && !is_near(two, one[1 - own], square);
        }
        self.has_direction[usize::from(own != other)] = true;
        (0..2).for_each(|side| self.slots[side].push(slots[side] as u32));
        true
    }
}

impl Contact<'_> {
    /// The matrix with what the near edges add to it, if they are a [`SharedBorder`].
    pub(super) fn with_shared_border(&self, mut matrix: Matrix) -> Option<Matrix> {
        Shortcut::SharedBorder.attempt(|| {
            let border = self.border.as_ref()?;
            matrix.raise(0, [Boundary; 2], u8::from(!border.slots[0].is_empty()));
            for (direction, [left, right]) in
                [[Interior, Exterior], [Exterior, Interior]].into_iter().enumerate()
            {
                if border.has_direction[direction] {
                    matrix.raise(0, [Interior, left], 2);
                    matrix.raise(0, [Exterior, right], 2);
                }
            }
            for side in 0..2 {
                let mut shared = border.slots[side].clone();
                shared.sort_unstable();
                for slot in
                    self.near[side].iter().filter(|slot| shared.binary_search(slot).is_err())
                {
                    let [from, to] = self.shapes[side].index.arc(*slot as usize);
                    let is_inside = self.shapes[1 - side].index.holds(unit(plus(from, to)))?;
                    let other = if is_inside { Interior } else { Exterior };
                    for (own, dimension) in [(Interior, 2), (Boundary, 1), (Exterior, 2)] {
                        matrix.raise(side, [own, other], dimension);
                    }
                }
            }
            Some(matrix)
        })
    }
}
