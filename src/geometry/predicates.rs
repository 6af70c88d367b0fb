//! Orientation, in-circle and distance comparison.

use super::{Vector, filter, leading_bits, product_sum};
use crate::SpherePoint;
use crate::word::{Integer, Word};
use core::cmp::Ordering;

/// How three points turn, seen from outside the sphere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Orientation {
    /// The third point is right of the great circle from the first to the second.
    Clockwise,
    /// The points lie on one great circle.
    Collinear,
    /// The third point is left of the great circle from the first to the second.
    CounterClockwise,
}

/// Where a point lies with respect to a directed circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum CircleSide {
    /// To its right, seen from outside the sphere.
    Outside,
    /// On it.
    On,
    /// To its left: in the smaller cap if the circle's points turn counter-clockwise.
    Inside,
}

/// How `a`, `b` and `c` turn.
///
/// ```
/// use ratsphere::SpherePoint;
/// use ratsphere::geometry::{Orientation, orientation};
///
/// let [x, y]: [SpherePoint; 2] = ["1 0 0".parse()?, "0 1 0".parse()?];
/// assert_eq!(orientation(&x, &y, &"0 0 1".parse()?), Orientation::CounterClockwise);
/// assert_eq!(orientation(&x, &y, &"3/5 -4/5 0".parse()?), Orientation::Collinear);
/// # Ok::<(), ratsphere::Error>(())
/// ```
pub fn orientation<W: Word>(
    a: &SpherePoint<3, W>,
    b: &SpherePoint<3, W>,
    c: &SpherePoint<3, W>,
) -> Orientation {
    match orientation_sign([a, b, c]) {
        Ordering::Less => Orientation::Clockwise,
        Ordering::Equal => Orientation::Collinear,
        Ordering::Greater => Orientation::CounterClockwise,
    }
}

/// Where `d` lies with respect to the circle from `a` through `b` to `c`. If two of those three
/// are equal, the answer is [`CircleSide::On`].
///
/// ```
/// use ratsphere::SpherePoint;
/// use ratsphere::geometry::{CircleSide, in_circle};
///
/// let [x, y, z]: [SpherePoint; 3] = ["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?];
/// assert_eq!(in_circle(&x, &y, &z, &"1/3 2/3 2/3".parse()?), CircleSide::Inside);
/// assert_eq!(in_circle(&x, &y, &z, &"-1/3 2/3 2/3".parse()?), CircleSide::On);
/// # Ok::<(), ratsphere::Error>(())
/// ```
pub fn in_circle<W: Word>(
    a: &SpherePoint<3, W>,
    b: &SpherePoint<3, W>,
    c: &SpherePoint<3, W>,
    d: &SpherePoint<3, W>,
) -> CircleSide {
    match in_circle_sign([a, b, c, d]) {
        Ordering::Less => CircleSide::Outside,
        Ordering::Equal => CircleSide::On,
        Ordering::Greater => CircleSide::Inside,
    }
}

/// Compares the distance between the `first` two points with that between the `second` two.
/// Arcs and chords give the same order.
///
/// ```
/// use ratsphere::SpherePoint;
/// use ratsphere::geometry::compare_distances;
///
/// let [x, near, far]: [SpherePoint<2>; 3] = ["1 0".parse()?, "4/5 3/5".parse()?, "3/5 4/5".parse()?];
/// assert!(compare_distances([&x, &near], [&x, &far]).is_lt());
/// # Ok::<(), ratsphere::Error>(())
/// ```
pub fn compare_distances<const D: usize, W: Word>(
    first: [&SpherePoint<D, W>; 2],
    second: [&SpherePoint<D, W>; 2],
) -> Ordering {
    let product = |a: &W, b: &W| a.widened::<W::Wide>().times(&b.widened());
    let cosine = |[a, b]: [&SpherePoint<D, W>; 2], [c, d]: [&SpherePoint<D, W>; 2]| {
        let pairs = a.numerators().iter().zip(b.numerators());
        let dot = pairs.fold(W::Wide::small(0), |sum, (x, y)| sum.plus(&product(x, y)));
        dot.times(&product(c.denominator(), d.denominator()))
    };
    cosine(second, first).cmp(&cosine(first, second))
}

pub(crate) fn orientation_sign<W: Word>(points: [&SpherePoint<3, W>; 3]) -> Ordering {
    let quick = match filter::FLOATS_PAY {
        true => filter::orientation(points),
        false => leading_bits::orientation(points),
    };
    quick.unwrap_or_else(|| exact_orientation(points))
}

pub(crate) fn in_circle_sign<W: Word>(points: [&SpherePoint<3, W>; 4]) -> Ordering {
    filter::in_circle(points).unwrap_or_else(|| exact_in_circle(points))
}

pub(super) fn exact_orientation<W: Word>([a, b, c]: [&SpherePoint<3, W>; 3]) -> Ordering {
    // Bare metal has little stack.
    if const { cfg!(target_os = "none") && W::CAPACITY <= 63 } {
        let rows = [Vector::of(a).0, Vector::of(b).0, Vector::of(c).0];
        return product_sum::determinant(&rows).versus_zero();
    }
    Vector::<W::Wide>::normal(a, b).dot(&Vector::of(c)).versus_zero()
}

/// The 4×4 determinant of numerators and denominators, by the 2×2 minors of (a, b) and (c, d).
pub(super) fn exact_in_circle<W: Word>([a, b, c, d]: [&SpherePoint<3, W>; 4]) -> Ordering {
    let half = |a, b, c, d| Vector::<W::Wide>::normal(a, b).dot(&Vector::chord(c, d));
    half(a, b, c, d).plus(&half(c, d, a, b)).versus_zero()
}
