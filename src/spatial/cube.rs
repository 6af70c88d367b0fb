//! The faces of a cube about the sphere, in central projection, which keeps great circles straight.

use crate::geometry::doubles::{Doubles, unit};
use core::hint::select_unpredictable;

/// On a face and up to 2% beyond it, the projection stretches no distance by more than this. At
/// (u, v) it stretches by at most 1 + u² + v², which is 3.081 at (1.02, 1.02).
pub(crate) const MOST_STRETCH: f64 = 3.1;

/// Twice the axis, plus one if it is negative. A face reaches from −1 to 1 in its two coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CubeFace(pub(crate) usize);

impl CubeFace {
    pub(crate) const ALL: [Self; 6] = [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5)];

    /// The face that a vector points at; on a seam, that of the first axis.
    #[inline]
    pub(crate) fn of(vector: Doubles) -> Self {
        let larger =
            |a: usize, b: usize| select_unpredictable(vector[b].abs() > vector[a].abs(), b, a);
        let axis = larger(larger(0, 1), 2);
        Self(2 * axis + usize::from(vector[axis] < 0.0))
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.0 % 2 == 1
    }

    /// The axes of its two coordinates, which turn counter-clockwise from outside, and its own axis.
    #[inline]
    pub(crate) fn axes(self) -> [usize; 3] {
        [[1, 2, 0], [2, 1, 0], [2, 0, 1], [0, 2, 1], [0, 1, 2], [1, 0, 2]][self.0]
    }

    /// The vector along those [`axes`](Self::axes), with the last pointing at this face.
    #[inline]
    pub(crate) fn turned(self, vector: Doubles) -> Doubles {
        let [u, v, w] = self.axes();
        [vector[u], vector[v], select_unpredictable(self.is_negative(), -vector[w], vector[w])]
    }

    /// The coordinates of a vector that points at this face or just beyond it, each within 2 u.
    #[inline]
    pub(crate) fn project(self, vector: Doubles) -> [f64; 2] {
        let [u, v, w] = self.turned(vector);
        [u / w, v / w]
    }

    /// The unit vector at these coordinates.
    pub(crate) fn vector(self, [u, v]: [f64; 2]) -> Doubles {
        let ([first, second, own], mut vector) = (self.axes(), [0.0; 3]);
        (vector[first], vector[second]) = (u, v);
        vector[own] = if self.is_negative() { -1.0 } else { 1.0 };
        unit(vector)
    }
}
