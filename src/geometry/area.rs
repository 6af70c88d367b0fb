//! Areas in doubles, as fans of triangles. They are measures, and decide nothing by themselves.
//!
//! Chords are taken from exact differences, so a small shape loses no more digits than a large one.

use super::approximate;
use super::doubles::{Doubles, cross, dot, minus, plus, scaled};
use crate::SpherePoint;
use crate::sorting::sort_stably;
use crate::word::wide_to_f64;
use alloc::vec::Vec;
use core::f64::consts::PI;

pub(crate) const SPHERE_AREA: f64 = 4.0 * PI;

/// A fan loses digits where its ring comes near the point opposite the apex. So a ring that has a
/// vertex beyond this squared chord from its first, which is 120°, gets another apex.
const FARTHEST_FROM_APEX: f64 = 3.0;

/// `to − from`, each coordinate within a few roundings of itself.
#[inline]
pub(crate) fn chord(from: &SpherePoint, to: &SpherePoint) -> Doubles {
    let (from_m, to_m) = (*from.denominator(), *to.denominator());
    let factor = 1.0 / (from_m as f64 * to_m as f64);
    let coordinate = |i: usize| {
        let product = |n: i64, m: i64| i128::from(n) * i128::from(m);
        wide_to_f64(product(to.numerators()[i], from_m) - product(from.numerators()[i], to_m))
            * factor
    };
    [coordinate(0), coordinate(1), coordinate(2)]
}

/// 2 · atan of a ratio r under 1/32 in size, where the series leaves out less than r^10 / 11 < 2^-53.
#[inline(always)]
pub(crate) fn small_double_angle(ratio: f64) -> f64 {
    let square = ratio * ratio;
    let tail = 0.4 - square * (2.0 / 7.0 - square * (2.0 / 9.0));
    ratio * (2.0 - square * (2.0 / 3.0) + square * square * tail)
}

/// 2 · atan2(y, x).
#[inline]
pub(crate) fn double_angle(y: f64, x: f64) -> f64 {
    if y.abs() * 32.0 < x { small_double_angle(y / x) } else { 2.0 * libm::atan2(y, x) }
}

/// The signed area of the triangle with a corner at `apex` and these chords from it, by Van Oosterom
/// and Strackee's formula.
#[inline]
pub(crate) fn triangle_area(apex: Doubles, first: Doubles, second: Doubles) -> f64 {
    let twice = scaled(apex, 2.0);
    double_angle(dot(apex, cross(first, second)), dot(plus(twice, first), plus(twice, second)))
}

/// The signed area of the fan from an apex over a path, whose vertices are at these chords from it.
#[inline]
pub(crate) fn fan_area(apex: Doubles, mut chords: impl Iterator<Item = Doubles>) -> f64 {
    let mut last = chords.next().unwrap_or_default();
    chords.map(|next| triangle_area(apex, core::mem::replace(&mut last, next), next)).sum()
}

/// The signed area of the triangle of an edge and the point opposite this one. Summed over rings, it
/// is the integral of their winding number, if that is 0 at the point. For a point that is h from the
/// edge, it is within 2^-47 / h.
#[inline]
pub(crate) fn area_from_opposite(point: Doubles, edge: [Doubles; 2]) -> f64 {
    let [from, to] = edge.map(|end| minus(end, point));
    double_angle(-dot(point, cross(from, to)), dot(from, to))
}

/// The same area of the sphere, from −2π to 2π.
#[inline]
fn reduced(area: f64) -> f64 {
    if area.abs() < 2.0 * PI { area } else { libm::remainder(area, SPHERE_AREA) }
}

/// The area left of a ring, from −2π to 2π: less the sphere's if it is the larger side.
pub(crate) fn signed_area(ring: &[SpherePoint]) -> f64 {
    // The area, and the square of the longest chord from the apex.
    let fan_from = |apex: &SpherePoint| {
        let mut longest = 0.0;
        let chords = ring.last().into_iter().chain(ring).map(|point| chord(apex, point));
        let note = |&own: &Doubles| {
            longest = if dot(own, own) > longest { dot(own, own) } else { longest }
        };
        (fan_area(approximate(apex), chords.inspect(note)), longest)
    };
    let (area, longest) = ring.first().map(fan_from).unwrap_or_default();
    if longest <= FARTHEST_FROM_APEX {
        return reduced(area);
    }
    let others = [[2, 3, 6], [-6, 2, 3], [3, -6, 2], [-2, -3, -6], [6, -2, -3], [-3, 6, -2]];
    let fans = others.map(|numerators| fan_from(&SpherePoint::trusted(numerators, 7)));
    reduced(fans.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(area, |best| best.0))
}

/// An area that is known up to multiples of the sphere's, in (0, 4π].
pub(crate) fn positive_area(area: f64) -> f64 {
    let signed = reduced(area);
    if signed > 0.0 { signed } else { signed + SPHERE_AREA }
}

/// A polygon's area, from the signed areas of its rings. It adds in a fixed order, so that a polygon
/// has one area however it was made.
pub(crate) fn polygon_area(signed: &mut [f64]) -> f64 {
    sort_stably(signed, &f64::total_cmp);
    positive_area(signed.iter().sum())
}

/// The sum of some polygons' areas, whatever their order.
pub(crate) fn total_area(areas: &[f64]) -> f64 {
    // No area is negative, so their bits sort as they do.
    let mut bits = Vec::from_iter(areas.iter().map(|area| area.to_bits()));
    bits.sort_unstable();
    bits.into_iter().map(f64::from_bits).fold(0.0, |sum, area| sum + area).min(SPHERE_AREA)
}

#[cfg(test)]
#[test]
fn the_series_agrees_with_libm_on_both_sides_of_its_limit() {
    let mut rng = fastrand::Rng::with_seed(1);
    for y in core::iter::repeat_with(|| (rng.f64() - 0.5) / 8.0).take(4000) {
        assert!((double_angle(y, 1.0) - 2.0 * libm::atan(y)).abs() <= 1e-15 * y.abs(), "{y}");
    }
}
