//! Angles as integers in units of 2^-52 degrees, so that sums, differences and turns are exact.
//!
//! Every double from 1° on is a whole number of units. Quadrants are taken off exactly, so a sine
//! or cosine is within 3 · 2^-53 of itself even beside its zero, which the poles need.

use crate::LatLon;
use crate::geometry::doubles::Doubles;
use crate::word::power_of_two;

pub(super) type Angle = i64;

pub(super) const QUARTER_TURN: Angle = 90 << 52;
pub(super) const HALF_TURN: Angle = 2 * QUARTER_TURN;
pub(super) const TURN: Angle = 4 * QUARTER_TURN;

const UNITS_PER_DEGREE: f64 = power_of_two(52);
const RADIANS_PER_UNIT: f64 = core::f64::consts::PI / 180.0 / UNITS_PER_DEGREE;

/// The degrees are within ±720.
#[inline]
pub(super) fn of_degrees(degrees: f64) -> Angle {
    (degrees * UNITS_PER_DEGREE) as Angle
}

/// From 0 up to a turn.
#[inline]
pub(super) fn longitude(degrees: f64) -> Angle {
    of_degrees(if degrees.abs() < 720.0 { degrees } else { degrees % 360.0 }).rem_euclid(TURN)
}

#[inline]
pub(super) fn radians(angle: Angle) -> f64 {
    angle as f64 * RADIANS_PER_UNIT
}

#[inline]
pub(super) fn of_radians(radians: f64) -> Angle {
    (radians * (1.0 / RADIANS_PER_UNIT)) as Angle
}

#[inline(always)]
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    let (mut sum, mut index) = (coefficients[N - 1], N - 1);
    while index > 0 {
        index -= 1;
        sum = sum * x + coefficients[index];
    }
    sum
}

/// (−1)^i / (first + 2i)!
const fn taylor<const N: usize>(first: usize) -> [f64; N] {
    let (mut terms, mut i) = ([1.0; N], 1);
    while i < N {
        terms[i] = -terms[i - 1] / ((first + 2 * i - 1) * (first + 2 * i)) as f64;
        i += 1;
    }
    terms
}

/// Both series alternate, so the first term left out bounds the error: x^8 / 8! < 2^-54 up to 1.9°,
/// and x^18 / 18! < 2^-58 up to 45°.
#[inline]
pub(super) fn sin_cos(angle: Angle) -> (f64, f64) {
    if angle.abs() < (19 << 52) / 10 {
        let x = radians(angle);
        let square = x * x;
        let sin = x * polynomial(square, const { taylor::<4>(1) });
        return (sin, polynomial(square, const { taylor::<4>(0) }));
    }
    let quadrant = (angle + QUARTER_TURN / 2).div_euclid(QUARTER_TURN);
    let x = radians(angle - quadrant * QUARTER_TURN);
    let sin = x * polynomial(x * x, const { taylor::<9>(1) });
    let cos = polynomial(x * x, const { taylor::<9>(0) });
    let (sin, cos) = if quadrant & 1 == 0 { (sin, cos) } else { (cos, -sin) };
    if quadrant & 2 == 0 { (sin, cos) } else { (-sin, -cos) }
}

/// sin(to) − sin(from), with no cancellation.
#[inline]
pub(super) fn sine_difference(from: Angle, to: Angle) -> f64 {
    2.0 * sin_cos((from + to) / 2).1 * sin_cos((to - from) / 2).0
}

/// The same doubles for every way of writing the place.
#[inline]
pub(super) fn unit_vector(place: LatLon) -> Doubles {
    let (lat, lon) = (sin_cos(of_degrees(place.lat)), sin_cos(longitude(place.lon)));
    [lat.1 * lon.1, lat.1 * lon.0, lat.0]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_agree_with_libm_on_both_sides_of_their_limits() {
        let mut rng = fastrand::Rng::with_seed(1);
        let is_close = |ours: f64, theirs: f64| (ours - theirs).abs() <= 5e-16 * theirs.abs();
        for round in 0..4000 {
            let angle = of_degrees((rng.f64() - 0.5) * [1e-6, 4.0, 8.0, 90.0][round % 4]);
            let (sin, cos) = libm::sincos(radians(angle));
            let turned = [(sin, cos), (cos, -sin), (-sin, -cos), (-cos, sin)];
            for quadrant in -4..5 {
                let ours = sin_cos(angle + quadrant * QUARTER_TURN);
                let theirs = turned[quadrant.rem_euclid(4) as usize];
                assert!(is_close(ours.0, theirs.0) && is_close(ours.1, theirs.1), "{angle}");
            }
        }
    }
}
