//! Sides, crossings and distances of arcs in doubles. An arc may have equal ends.

use crate::geometry::doubles::{
    Doubles, cross, dot, largest_size, length, minus, plus, scaled, squared_distance, unit,
};
use crate::word::{power_of_two, sqrt};
use core::f64::consts::PI;

pub(crate) type Arc = [Doubles; 2];

/// The error of a volume det(a, s, b), for each unit of the largest coordinates of its chords.
///
/// The corner a is within η and each chord within 2η, which moves the volume by at most
/// η|s||b| + 2η(|s| + |b|) + 4η². No chord is over 2, and only chords of over 40 u can pass the filter, so
/// that is 28 u (|s| + |b|). Rounding adds under 9 u (|s| + |b|), and a length is at most √3 times its
/// largest coordinate: 65 u in all. A clearance adds 2η times itself through the normal's length, and is
/// less than |b|: 93 u. This is 128 u, and holds for arcs of any length.
const VOLUME_ERROR: f64 = power_of_two(-46);

/// The error of a chord from [`nearest_on`] or [`nearest_points`], for arcs of up to 120°.
///
/// Moving the ends by η moves such an arc by 2η, and the point moves by η. The normal is at least half
/// as long as the arc's chord, so its direction is within 10 u, and a height within 28 u: 52 u in all.
/// Arcs that cross too narrowly for [`crossing`] to tell have an end within 256 u of the other arc.
pub(crate) const DISTANCE_ERROR: f64 = power_of_two(-44);

/// The normal of an arc's plane, as long as the arc's sine. It is accurate for a short arc too.
#[inline]
pub(crate) fn normal_of([from, to]: Arc) -> Doubles {
    cross(from, minus(to, from))
}

/// The great circle of an arc, ready to tell its sides apart.
#[derive(Clone, Copy)]
pub(crate) struct Circle {
    from: Doubles,
    normal: Doubles,
    size: f64,
}

impl Circle {
    #[inline]
    pub(crate) fn of(arc @ [from, to]: Arc) -> Self {
        Self { from, normal: normal_of(arc), size: largest_size(minus(to, from)) }
    }

    /// A filter: 1 if the exact point is left of the exact circle, at a height over `clearance`; −1 if
    /// it is that far right; and 0 if it is nearer, or if doubles cannot tell.
    #[inline]
    pub(crate) fn side(&self, point: Doubles, clearance: f64) -> i32 {
        let chord = minus(point, self.from);
        let volume = dot(self.normal, chord);
        let spare = volume.abs() - VOLUME_ERROR * (self.size + largest_size(chord));
        let is_clear =
            (spare > 0.0) & (spare * spare > clearance * clearance * dot(self.normal, self.normal));
        i32::from(is_clear & (volume > 0.0)) - i32::from(is_clear & (volume < 0.0))
    }

    /// Whether all of an arc is on one side, at a height over `clearance`. Its ends are its lowest points.
    #[inline]
    pub(crate) fn has_on_one_side(&self, [from, to]: Arc, clearance: f64) -> bool {
        self.side(from, clearance) * self.side(to, clearance) > 0
    }
}

/// How one arc passes another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crossing {
    /// They have no point in common.
    Apart,
    /// The first passes to the left of the second, with 1, or to its right, with −1.
    Towards(i32),
    /// An end is too near to the other's circle to tell.
    Unsure,
}

/// A filter: whether the exact arcs cross, with all four ends over `clearance` from the other's circle.
#[inline]
pub(crate) fn crossing(first: Arc, second: Arc, clearance: f64) -> Crossing {
    // They cross just if all four sides agree, so two that are known to differ settle it.
    let circle = Circle::of(first);
    let [a, b] = [circle.side(second[0], clearance), -circle.side(second[1], clearance)];
    if a * b < 0 {
        return Crossing::Apart;
    }
    let circle = Circle::of(second);
    let sides = [a, b, circle.side(first[1], clearance), -circle.side(first[0], clearance)];
    match (sides.contains(&1) && sides.contains(&-1), sides.contains(&0)) {
        (true, _) => Crossing::Apart,
        (_, true) => Crossing::Unsure,
        _ => Crossing::Towards(a),
    }
}

/// Whether two arcs surely [cross](crossing).
#[inline]
pub(crate) fn cross_by(first: Arc, second: Arc, clearance: f64) -> bool {
    matches!(crossing(first, second, clearance), Crossing::Towards(_))
}

/// The point of an arc that is nearest to a point, and the square of the chord to it.
#[inline]
pub(crate) fn nearest_on(arc @ [from, to]: Arc, point: Doubles) -> (Doubles, f64) {
    let (normal, back, ahead) = (normal_of(arc), minus(point, from), minus(point, to));
    let forward = cross(normal, from);
    if dot(back, forward) > 0.0 && dot(ahead, cross(normal, to)) < 0.0 {
        let (rise, square) = (dot(back, normal), dot(normal, normal));
        let sine_squared = rise * rise / square;
        if sine_squared < 0.5 {
            let cosine = sqrt(1.0 - sine_squared);
            let foot = scaled(minus(point, scaled(normal, rise / square)), 1.0 / cosine);
            return (foot, 2.0 * sine_squared / (1.0 + cosine));
        }
        // Towards the arc's pole the sine says little, so the foot is built from two axes of its plane.
        let shadow =
            plus(scaled(from, dot(point, from)), scaled(forward, dot(point, forward) / square));
        if dot(shadow, shadow) > 0.0 {
            return (unit(shadow), 2.0 - 2.0 * length(shadow));
        }
    }
    let squares = [dot(back, back), dot(ahead, ahead)];
    if squares[0] <= squares[1] { (from, squares[0]) } else { (to, squares[1]) }
}

/// The chord from a point to the [nearest](nearest_on) point of an arc.
#[inline]
pub(crate) fn distance_to_arc(point: Doubles, arc: Arc) -> f64 {
    sqrt(nearest_on(arc, point).1)
}

/// Whether an arc is within a squared chord of a point. It is as [`nearest_on`] says, and quick for
/// far points: all of the arc is within its own chord of its start, and (a + b)² ≤ 2(a² + b²).
#[inline]
pub(crate) fn is_near(arc @ [from, to]: Arc, point: Doubles, square: f64) -> bool {
    squared_distance(from, point) <= 2.0 * (squared_distance(from, to) + square)
        && nearest_on(arc, point).1 <= square
}

/// A nearest point of each arc, and the square of the chord between those.
pub(crate) fn nearest_points(first: Arc, second: Arc) -> (Arc, f64) {
    let is_point = [first, second].map(|arc| arc[0] == arc[1]);
    if is_point == [false; 2] && cross_by(first, second, 0.0) {
        let heights = first.map(|end| dot(normal_of(second), minus(end, second[0])).abs());
        let crossing = unit(plus(scaled(first[0], heights[1]), scaled(first[1], heights[0])));
        return ([crossing; 2], 0.0);
    }
    let mut best = ([first[0], second[0]], f64::INFINITY);
    for (side, arc, other) in [(0, first, second), (1, second, first)] {
        // Against a point, the point's own turn finds the answer.
        let is_needless = is_point[1 - side] && (!is_point[side] || side == 1);
        for &end in arc.iter().take(if is_needless { 0 } else { 2 - usize::from(is_point[side]) }) {
            let (foot, square) = nearest_on(other, end);
            if square < best.1 {
                best = (if side == 0 { [end, foot] } else { [foot, end] }, square);
            }
        }
    }
    best
}

/// Whether two arcs come within a chord of each other, up to [`DISTANCE_ERROR`].
#[inline]
pub(crate) fn are_within(first: Arc, second: Arc, chord: f64) -> bool {
    // Most pairs that get here are parted by the plane of one of them, or share an end.
    !Circle::of(first).has_on_one_side(second, chord)
        && (second.contains(&first[0])
            || second.contains(&first[1])
            || nearest_points(first, second).1 <= chord * chord)
}

/// The angle of an arc, good to its last digits however small or large.
pub(crate) fn angle_between([from, to]: Arc) -> f64 {
    2.0 * libm::atan2(length(minus(to, from)), length(plus(from, to)))
}

/// The point at an angle from an arc's start, towards its end.
pub(crate) fn point_at(arc: Arc, angle: f64) -> Doubles {
    let (sine, cosine) = libm::sincos(angle);
    plus(scaled(arc[0], cosine), scaled(cross(unit(normal_of(arc)), arc[0]), sine))
}

/// The point at a fraction of an arc's chord, which is inside the sphere. At 0 and 1 it is that very end.
#[inline]
pub(crate) fn along_chord([from, to]: Arc, fraction: f64) -> Doubles {
    plus(scaled(from, 1.0 - fraction), scaled(to, fraction))
}

/// The angle of a chord.
pub(crate) fn angle_of(chord: f64) -> f64 {
    2.0 * libm::asin((chord / 2.0).min(1.0))
}

/// The chord of an angle. From half a turn on it is 3, which is more than any chord.
pub(crate) fn chord_of(angle: f64) -> f64 {
    if angle < PI { 2.0 * libm::sin(angle / 2.0) } else { 3.0 }
}
