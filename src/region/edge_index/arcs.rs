//! How near two arcs are, in doubles. An arc spans at most 120°, and may have equal ends.
//!
//! A vertex is within 10^-15 of its exact point. Heights are taken from differences, so that of a
//! point over an arc that it is beside is within 10^-14, however short the arc.

use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled, unit};

pub(crate) type Arc = [Doubles; 2];

/// The normal of an arc's plane, as long as the arc's sine.
#[inline]
pub(crate) fn normal_of([from, to]: Arc) -> Doubles {
    cross(from, minus(to, from))
}

/// The point of an arc that is nearest to a point, and the square of the chord to it.
#[inline]
pub(crate) fn nearest_on(arc @ [from, to]: Arc, point: Doubles) -> (Doubles, f64) {
    let (normal, back, ahead) = (normal_of(arc), minus(point, from), minus(point, to));
    if dot(back, cross(normal, from)) > 0.0 && dot(ahead, cross(normal, to)) < 0.0 {
        let (rise, square) = (dot(back, normal), dot(normal, normal));
        let sine_squared = (rise * rise / square).min(1.0);
        let cosine = crate::word::sqrt(1.0 - sine_squared);
        // From the arc's own pole, all of it is as far.
        if cosine > 1e-6 {
            let foot = scaled(minus(point, scaled(normal, rise / square)), 1.0 / cosine);
            return (foot, 2.0 * sine_squared / (1.0 + cosine));
        }
    }
    let squares = [dot(back, back), dot(ahead, ahead)];
    if squares[0] <= squares[1] { (from, squares[0]) } else { (to, squares[1]) }
}

/// Whether the ends of each arc are on either side of the other, by more than a height.
#[inline]
pub(crate) fn cross_by(first: Arc, second: Arc, height: f64) -> bool {
    let side = |arc: Arc, [from, to]: Arc| {
        let normal = normal_of(arc);
        let [from, to] = [from, to].map(|end| dot(normal, minus(end, arc[0])));
        let least = height * height * dot(normal, normal);
        if from * to < 0.0 && from * from > least && to * to > least { to } else { 0.0 }
    };
    // With equal signs, their circles would meet on the far side.
    let own = side(first, second);
    own != 0.0 && own * side(second, first) < 0.0
}

/// A nearest point of each arc, and the square of the chord between those.
pub(crate) fn nearest_points(first: Arc, second: Arc) -> (Arc, f64) {
    if cross_by(first, second, 0.0) {
        let heights = first.map(|end| dot(normal_of(second), minus(end, second[0])).abs());
        let crossing = unit(plus(scaled(first[0], heights[1]), scaled(first[1], heights[0])));
        return ([crossing; 2], 0.0);
    }
    let mut best = ([first[0], second[0]], f64::INFINITY);
    for (side, arc, other) in [(0, first, second), (1, second, first)] {
        // Against a point, the point's own turn finds the answer.
        let is_needless = other[0] == other[1] && (arc[0] != arc[1] || side == 1);
        for &end in arc.iter().take(if is_needless { 0 } else { 1 + usize::from(arc[0] != arc[1]) })
        {
            let (foot, square) = nearest_on(other, end);
            if square < best.1 {
                best = (if side == 0 { [end, foot] } else { [foot, end] }, square);
            }
        }
    }
    best
}

/// Whether two arcs come within a chord of each other.
#[inline]
pub(crate) fn are_within(first: Arc, second: Arc, chord: f64) -> bool {
    // Most pairs that get here are parted by the plane of one of them.
    let is_beside = |arc: Arc, [from, to]: Arc| {
        let normal = normal_of(arc);
        let [from, to] = [from, to].map(|end| dot(normal, minus(end, arc[0])));
        from * to > 0.0 && from.abs().min(to.abs()) > chord * length(normal)
    };
    !is_beside(first, second) && nearest_points(first, second).1 <= chord * chord
}

/// The angle of a chord, from its square.
pub(crate) fn angle_of(square: f64) -> f64 {
    2.0 * libm::asin((crate::word::sqrt(square) / 2.0).min(1.0))
}
