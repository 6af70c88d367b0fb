//! The geometry of one constraint: which vertices its chain may and must take.
//!
//! Project vertices onto the segment's plane. Its chain is the outer convex hull of those that it
//! has taken, which is the sequence of their Voronoi cells along the segment. A link of the chain
//! thus has a plane through its ends, parallel to the segment's normal, with no taken vertex
//! above. The cap above that plane is centred on the segment, at the link's *breakpoint*.

use crate::geometry::doubles::{Doubles, dot, largest_size, minus, scaled};
use crate::geometry::{Vector, approximate, determinant_sign};
use crate::word::{ExactValue, Integer, Word, power_of_two};
use crate::{Error, Precision, SpherePoint};
use core::cmp::Ordering;
use num_bigint::BigInt;

type Point<W> = SpherePoint<3, W>;

/// With u = 2^-53, each of a height's three terms has 8 u from the normal, 8 u from the point and
/// 3 u from the sum, and their sizes add up to at most √3: under 33 u.
pub(crate) const HEIGHT_ERROR: f64 = power_of_two(-47);

pub(crate) struct Tube<W: Word> {
    ends: [Point<W>; 2],
    normal: Vector<W::Wide>,
    /// The normal over its largest entry, within 8 u. NaN if a double cannot hold the normal, which
    /// leaves every decision to the integers.
    rough_normal: Doubles,
    rough_ends: [Doubles; 2],
}

impl<W: Word> Tube<W> {
    pub(crate) fn new(ends: [Point<W>; 2]) -> Self {
        let normal = Vector::<W::Wide>::normal(&ends[0], &ends[1]);
        let [x, y, z] = &normal.0;
        let rough = [x.approximate(), y.approximate(), z.approximate()];
        let largest = largest_size(rough);
        let factor = if largest < power_of_two(900) { 1.0 / largest } else { f64::NAN };
        let rough_ends = [approximate(&ends[0]), approximate(&ends[1])];
        Self { rough_normal: scaled(rough, factor), rough_ends, normal, ends }
    }

    /// [`admits`](Self::admits), if the doubles can tell.
    #[inline]
    pub(crate) fn roughly_admits(&self, at: Doubles, precision: Precision) -> Option<bool> {
        // A radius that is cut off here is far below the error, so nothing passes for inside.
        let radius = 2.5 * power_of_two(-(precision.bits().min(99) as i32));
        let excess = dot(self.rough_normal, at).abs() - radius;
        if excess > HEIGHT_ERROR {
            return Some(false);
        }
        let turn = |end: Doubles| determinant_sign([self.rough_normal, at, minus(end, at)]);
        let is_between = turn(self.rough_ends[0])?.is_lt() && turn(self.rough_ends[1])?.is_gt();
        (!is_between || excess < -HEIGHT_ERROR).then_some(is_between)
    }

    /// Whether a point is beside the segment and in its tube. The normal's largest entry stands in
    /// for its length, which makes the tube's radius between 1.44 and 2.5 times 2^-e: always more
    /// than the √2 · 2^-e of a snap.
    pub(crate) fn admits(&self, point: &Point<W>, precision: Precision) -> bool {
        // Subtracting is far cheaper than the constant-time comparison of wide integers.
        let larger = |a: W::Wide, b: W::Wide| if a.minus(&b).below_zero() { b } else { a };
        let [x, y, z] = &self.normal.0;
        let largest = larger(larger(x.unsigned(), y.unsigned()), z.unsigned());
        let radius = largest.shifted_left(2).plus(&largest).times(&point.denominator().widened());
        let height = self.normal.dot(&Vector::of(point)).unsigned();
        !radius.minus(&height.shifted_left(precision.bits() + 1)).below_zero()
            && self.normal.has_between(self.ends.each_ref(), point)
    }

    /// [`is_above`](Self::is_above), if the doubles can tell.
    #[inline]
    pub(crate) fn is_roughly_above(&self, [u, v, w]: [Doubles; 3]) -> Option<bool> {
        determinant_sign([self.rough_normal, minus(v, u), minus(w, u)]).map(Ordering::is_lt)
    }

    /// For each of three points, how far the other two advance along the segment, scaled alike.
    fn advances(&self, [u, v, w]: [&Point<W>; 3]) -> [W::Wide; 3] {
        let advance = |own: &Point<W>, from, to| {
            self.normal.dot(&Vector::normal(from, to)).times(&own.denominator().widened())
        };
        [advance(u, v, w), advance(v, w, u), advance(w, u, v)]
    }

    /// Whether the third point is above the plane of the link between the first two.
    ///
    /// Ties are broken as if each point were lifted off the sphere by an infinitesimal, by far the
    /// most for the lowest `rank`. All segments so see the same points in general position.
    pub(crate) fn is_above(&self, points: [&Point<W>; 3], ranks: [u32; 3]) -> bool {
        let advances = self.advances(points);
        let lifted = || {
            let decisive = (0..3).filter(|&i| !advances[i].equals_zero()).min_by_key(|&i| ranks[i]);
            decisive.map_or(Ordering::Equal, |i| advances[i].versus_zero().reverse())
        };
        advances[0].plus(&advances[1]).plus(&advances[2]).versus_zero().then_with(lifted).is_lt()
    }

    /// As [`is_above`](Self::is_above), but false for a tie.
    pub(crate) fn is_strictly_above(&self, points: [&Point<W>; 3]) -> bool {
        let [a, b, c] = self.advances(points);
        a.plus(&b).plus(&c).below_zero()
    }

    /// The snap of the point of the segment that is equally far from both ends of a link.
    pub(crate) fn breakpoint(
        &self,
        [u, v]: [&Point<W>; 2],
        precision: Precision,
    ) -> Result<Point<W>, Error> {
        Point::snap(Vector::chord(u, v).cross(&self.normal).0, precision)
    }

    /// The snap of one of the two points where the segments' circles meet, unless they coincide.
    pub(crate) fn crossing(
        &self,
        other: &Self,
        precision: Precision,
    ) -> Result<Option<Point<W>>, Error> {
        let direction = self.normal.cross(&other.normal);
        (!direction.is_zero()).then(|| Point::snap(direction.0, precision)).transpose()
    }

    /// Whether a link might stray beyond 5 · 2^-e. One of up to 120° is at most twice as far from
    /// the segment as its ends are, and none is further than its circle tilts from the segment's.
    pub(crate) fn may_bulge(&self, [u, v]: [&Point<W>; 2], precision: Precision) -> bool {
        // The cosine is within 33 u, as a height is.
        if dot(approximate(u), approximate(v)) > -0.49 {
            return false;
        }
        let denominators = u.denominator().widened::<W::Wide>().times(&v.denominator().widened());
        let twice_cosine = Vector::<W::Wide>::of(u).dot(&Vector::of(v)).shifted_left(1);
        twice_cosine.plus(&denominators).below_zero() && {
            let (own, link) =
                (Vector::<BigInt>::normal(&self.ends[0], &self.ends[1]), Vector::normal(u, v));
            let tilt = own.cross(&link);
            tilt.dot(&tilt).shifted_left(2 * precision.bits())
                > own.dot(&own).times(&link.dot(&link)).times(&BigInt::small(25))
        }
    }
}
