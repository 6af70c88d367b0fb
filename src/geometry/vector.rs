//! Integer vectors in three dimensions, wide enough for the predicates.

use crate::SpherePoint;
use crate::word::{Integer, Word, dot};

#[derive(Clone)]
pub(crate) struct Vector<Z>(pub(crate) [Z; 3]);

impl<Z: Integer> Vector<Z> {
    /// The point's numerators.
    pub(crate) fn of<W: Word>(point: &SpherePoint<3, W>) -> Self {
        Self(point.numerators().each_ref().map(Integer::widened))
    }

    /// `to − from`, times both denominators.
    pub(crate) fn chord<W: Word>(from: &SpherePoint<3, W>, to: &SpherePoint<3, W>) -> Self {
        let (from_m, to_m): (Z, Z) = (from.denominator().widened(), to.denominator().widened());
        let (from, to) = (Self::of(from).0, Self::of(to).0);
        Self([0, 1, 2].map(|i| to[i].times(&from_m).minus(&from[i].times(&to_m))))
    }

    /// The normal of the great circle from `from` to `to`, which has the circle turning
    /// counter-clockwise about it. Zero for equal or opposite points.
    pub(crate) fn normal<W: Word>(from: &SpherePoint<3, W>, to: &SpherePoint<3, W>) -> Self {
        Self::of(from).cross(&Self::of(to))
    }

    pub(crate) fn cross(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self([(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i].times(&b[j]).minus(&a[j].times(&b[i]))))
    }

    pub(crate) fn dot(&self, other: &Self) -> Z {
        dot(&self.0, &other.0)
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn is_zero(&self) -> bool {
        self.0.iter().all(Z::equals_zero)
    }

    /// Whether `point`, projected along this normal of the arc from `from` to `to`, falls strictly
    /// between them.
    pub(crate) fn has_between<W: Word>(
        &self,
        [from, to]: [&SpherePoint<3, W>; 2],
        point: &SpherePoint<3, W>,
    ) -> bool {
        let advances = |a, b| self.dot(&Self::normal(a, b)).versus_zero().is_gt();
        advances(from, point) && advances(point, to)
    }
}
