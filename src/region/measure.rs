//! Areas, lengths and centroids.
//!
//! Chords are taken from exact differences, so a small shape loses no more digits than a large one.

use super::Region;
use crate::geometry::approximate;
use crate::geometry::area::chord;
use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled};
use crate::lists::edges;
use crate::spatial::arcs::angle_of;
use crate::{LatLon, SpherePoint};

/// A centroid's sum that is shorter than this share of its terms' lengths is all rounding.
pub(crate) const NO_MOMENT: f64 = 1e-14;

pub(crate) fn ring_length(ring: &[SpherePoint]) -> f64 {
    edges(ring).map(|[from, to]| angle_of(length(chord(&from, &to)))).sum()
}

/// An edge's share of twice the integral of the position over what is left of its ring. The ends
/// are chords from `origin`, any one point for the ring.
///
/// That integral is the sum of the edges' angles times their unit normals. Taking the part that is
/// the sines' about a point of the ring keeps the terms as small as the result.
#[inline]
pub(crate) fn moment(origin: Doubles, from: Doubles, to: Doubles) -> Doubles {
    let (side, normal) = (minus(to, from), cross(plus(origin, from), minus(to, from)));
    let square = dot(side, side);
    // The series for angle / sine − 1. Its next term is under 10^-14 of it, where the direct form cancels.
    let excess = match square {
        ..1e-4 => square * (1.0 / 6.0 + square * (1.0 / 30.0 + square / 140.0)),
        _ => angle_of(length(side)) / length(normal) - 1.0,
    };
    plus(cross(from, to), scaled(normal, excess))
}

impl Region {
    /// The area in steradians, from 0 to 4π.
    ///
    /// ```
    /// # use ratsphere::region::Region;
    /// let octant = Region::from_ring(&["1 0 0".parse()?, "0 1 0".parse()?, "0 0 1".parse()?])?;
    /// let right_angle = std::f64::consts::FRAC_PI_2;
    /// assert!((octant.area() - right_angle).abs() < 1e-15);
    /// assert!((octant.perimeter() - 3.0 * right_angle).abs() < 1e-14);
    /// assert!((octant.centroid().unwrap().lon - 45.0).abs() < 1e-13);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The length of all rings, in radians.
    pub fn perimeter(&self) -> f64 {
        self.rings().fold(0.0, |sum, ring| sum + ring_length(&self.points[ring]))
    }

    /// The direction of the centre of mass. There is none if that is the sphere's centre, as for
    /// the whole sphere, or a belt about a great circle.
    pub fn centroid(&self) -> Option<LatLon> {
        let (mut sum, mut size) = ([0.0; 3], 0.0);
        for ring in self.rings().map(|ring| &self.points[ring]) {
            for [from, to] in edges(ring) {
                let term =
                    moment(approximate(&ring[0]), chord(&ring[0], &from), chord(&ring[0], &to));
                (sum, size) = (plus(sum, term), size + length(term));
            }
        }
        (length(sum) > NO_MOMENT * size).then(|| LatLon::of_vector(sum))
    }
}
