//! Arcs and triangles in doubles. They propose vertices and judge shapes, and decide no topology.

use crate::geometry::doubles::{
    Doubles, cross, dot, largest_size, minus, plus, scaled, squared_distance, unit,
};
use crate::spatial::arcs::normal_of;
use crate::word::{power_of_two, sqrt};
use crate::{Error, Precision, SpherePoint};

/// The chord.
#[inline(always)]
pub(super) fn distance(a: Doubles, b: Doubles) -> f64 {
    sqrt(squared_distance(a, b))
}

/// The unit normal to the left of an arc. It is accurate for a short one too.
#[inline]
pub(super) fn left_of(from: Doubles, to: Doubles) -> Doubles {
    unit(normal_of([from, to]))
}

/// The angle at a point between the arcs to two others, counter-clockwise from 0 to 2π.
pub(super) fn corner_angle(at: Doubles, from: Doubles, to: Doubles) -> f64 {
    let (first, second) = (cross(at, minus(from, at)), cross(at, minus(to, at)));
    let angle = libm::atan2(dot(cross(first, second), at), dot(first, second));
    if angle < 0.0 { angle + core::f64::consts::TAU } else { angle }
}

/// Snaps a direction. On a seam between charts it looks for a point that snaps to itself, so that
/// a vertex that is written in degrees and read back stays where it is.
#[inline]
pub(super) fn snap(direction: Doubles) -> Result<SpherePoint, Error> {
    let mut point = SpherePoint::snap(direction, Precision::DEFAULT)?;
    let nearly_largest = largest_size(direction) * (1.0 - power_of_two(-27));
    if direction.iter().filter(|x| x.abs() > nearly_largest).count() > 1 {
        for _ in 0..4 {
            point = SpherePoint::snap(point, Precision::DEFAULT)?;
        }
    }
    Ok(point)
}

/// The flat triangle on three points.
#[derive(Clone, Copy)]
pub(super) struct Triangle {
    corners: [Doubles; 3],
    /// Of the side that starts at each corner.
    pub(super) squares: [f64; 3],
    /// The square of twice the area.
    area_square: f64,
}

impl Triangle {
    #[inline(always)]
    pub(super) fn new(corners @ [a, b, c]: [Doubles; 3]) -> Self {
        let normal = cross(minus(b, a), minus(c, a));
        let squares = [squared_distance(a, b), squared_distance(b, c), squared_distance(c, a)];
        Self { corners, squares, area_square: dot(normal, normal) }
    }

    #[inline(always)]
    pub(super) fn area(&self) -> f64 {
        sqrt(self.area_square) / 2.0
    }

    #[inline(always)]
    pub(super) fn squared_radius(&self) -> f64 {
        self.squares[0] * self.squares[1] * self.squares[2] / (4.0 * self.area_square)
    }

    #[inline(always)]
    pub(super) fn shortest_side(&self) -> usize {
        let [a, b, c] = self.squares;
        if a <= b && a <= c { 0 } else { 1 + usize::from(c < b) }
    }

    /// The square of the sine of the least angle.
    #[inline(always)]
    pub(super) fn squared_least_sine(&self) -> f64 {
        let [a, b, c] = self.squares;
        self.area_square * a.min(b).min(c) / (a * b * c)
    }

    /// Of the angle opposite each side.
    #[inline(always)]
    pub(super) fn cosines(&self) -> [f64; 3] {
        let [a, b, c] = self.squares;
        let cosine = |far: f64, x: f64, y: f64| (x + y - far) / (2.0 * sqrt(x * y));
        [cosine(a, b, c), cosine(b, c, a), cosine(c, a, b)]
    }

    /// 4√3 times the area over the sum of the sides' squares, which is 1 if they are equal.
    pub(super) fn quality(&self) -> f64 {
        sqrt(48.0) * self.area() / self.squares.iter().sum::<f64>()
    }

    /// The circumcentre in the triangle's plane. Unlike the normal, it is accurate for a tiny one.
    #[inline(always)]
    pub(super) fn centre(&self) -> Doubles {
        let [a, b, c] = self.corners;
        let (u, v) = (minus(b, a), minus(c, a));
        let mixed = minus(scaled(v, self.squares[0]), scaled(u, self.squares[2]));
        plus(a, scaled(cross(mixed, cross(u, v)), 0.5 / self.area_square))
    }
}
