//! Integer vectors in three dimensions, wide enough for the predicates.

use crate::SpherePoint;
use crate::word::{Integer, Word};

#[derive(Clone)]
pub(crate) struct Vector<Z>(pub(crate) [Z; 3]);

impl<Z: Integer> Vector<Z> {
    /// The point's numerators.
    #[inline]
    pub(crate) fn of<W: Word>(point: &SpherePoint<3, W>) -> Self {
        let [x, y, z] = point.numerators();
        Self([x.widened(), y.widened(), z.widened()])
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
        if const { W::CAPACITY <= 63 } {
            // No entry is above the product of the denominators.
            let [x, y, z] = Vector::<i128>::of(from).cross(&Vector::of(to)).0;
            return Self([Z::from_i128(x), Z::from_i128(y), Z::from_i128(z)]);
        }
        Self::of(from).cross(&Self::of(to))
    }

    #[inline]
    pub(crate) fn cross(&self, other: &Self) -> Self {
        let minor =
            |i: usize, j: usize| self.0[i].times(&other.0[j]).minus(&self.0[j].times(&other.0[i]));
        Self([minor(1, 2), minor(2, 0), minor(0, 1)])
    }

    pub(crate) fn dot(&self, other: &Self) -> Z {
        let ([a, b, c], [x, y, z]) = (&self.0, &other.0);
        a.times(x).plus(&b.times(y)).plus(&c.times(z))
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
