//! The smallest cap about some points, and whether a hemisphere holds them.

use crate::geometry::doubles::{Doubles, cross, dot, length, minus, plus, scaled, unit};
use alloc::vec::Vec;

/// Each round of the search for a hemisphere adds the point that is furthest outside the last cap. Few are needed.
const MOST_ROUNDS: usize = 32;

/// A proposal: a point must be this far outside a cap to move it. That is over the roundings of a chord, so
/// that points of one circle do not take turns.
const OUTSIDE_CAP: f64 = 1e-14;

/// The centre of the smaller cap that has three points on its rim.
fn circumcentre([a, b, c]: [Doubles; 3]) -> Doubles {
    let (u, v) = (minus(b, a), minus(c, a));
    let (normal, mixed) = (cross(u, v), minus(scaled(v, dot(u, u)), scaled(u, dot(v, v))));
    let in_plane = plus(a, scaled(cross(mixed, normal), 0.5 / dot(normal, normal)));
    // The roundings of a tiny triangle tilt its normal, and those of a great one drown its plane's centre.
    unit(if length(in_plane) > 0.5 { in_plane } else { scaled(normal, dot(normal, a).signum()) })
}

/// A proposal for the centre of the smallest cap about points of a hemisphere that has `rim` on its rim, as in
/// Welzl's method.
pub(crate) fn centre_with(points: &[Doubles], rim: &[Doubles]) -> Doubles {
    let mut centre = match *rim {
        [a, b] => unit(plus(a, b)),
        [a, b, c] => return circumcentre([a, b, c]),
        _ => *rim.first().unwrap_or(&points[0]),
    };
    let mut on_rim = *rim.first().unwrap_or(&centre);
    for (index, &point) in points.iter().enumerate() {
        if length(minus(point, centre)) > length(minus(on_rim, centre)) + OUTSIDE_CAP {
            (centre, on_rim) = (centre_with(&points[..index], &[rim, &[point]].concat()), point);
        }
    }
    centre
}

/// The centre of a hemisphere in which all the points are higher than `clearance`, if the search finds one.
pub(crate) fn hemisphere_about(points: &[Doubles], clearance: f64) -> Option<Doubles> {
    let mut outermost = Vec::from([*points.first()?]);
    for _ in 0..MOST_ROUNDS {
        let centre = centre_with(&outermost, &[]);
        let is_inside = |point: &Doubles| dot(*point, centre) > clearance;
        let furthest =
            points.iter().min_by(|a, b| dot(**a, centre).total_cmp(&dot(**b, centre)))?;
        if is_inside(furthest) || !outermost.iter().all(is_inside) {
            return is_inside(furthest).then_some(centre);
        }
        outermost.insert(0, *furthest);
    }
    None
}
