//! Vectors of three doubles.
#![cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "the predicates need only a few"))]

pub(crate) type Doubles = [f64; 3];

#[inline(always)]
pub(crate) fn plus(a: Doubles, b: Doubles) -> Doubles {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
pub(crate) fn minus(a: Doubles, b: Doubles) -> Doubles {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub(crate) fn scaled(a: Doubles, factor: f64) -> Doubles {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

#[inline(always)]
pub(crate) fn dot(a: Doubles, b: Doubles) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross(a: Doubles, b: Doubles) -> Doubles {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
pub(crate) fn length(a: Doubles) -> f64 {
    crate::word::sqrt(dot(a, a))
}

#[inline(always)]
pub(crate) fn squared_distance(a: Doubles, b: Doubles) -> f64 {
    dot(minus(a, b), minus(a, b))
}

#[inline(always)]
pub(crate) fn unit(a: Doubles) -> Doubles {
    scaled(a, 1.0 / length(a))
}

#[inline(always)]
pub(crate) fn largest_size([x, y, z]: Doubles) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    larger(larger(x.abs(), y.abs()), z.abs())
}
