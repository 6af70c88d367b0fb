//! A mesh's arcs and faces as paths in longitude and latitude, as RFC 7946 wants them.

use crate::geometry::doubles::{dot, plus};
use crate::region::writing::flat_map::follow::Spacing;
use crate::region::writing::flat_map::{line_on_map, polygons_on_map};
use crate::{LatLon, SpherePoint, Word};
use std::{vec, vec::Vec};

/// The start of an arc, and its middle if it is over 90° long.
fn places<W: Word>(ends: [&SpherePoint<3, W>; 2]) -> impl Iterator<Item = LatLon> {
    let [from, to] = ends.map(SpherePoint::to_f64);
    [from].into_iter().chain((dot(from, to) < 0.0).then(|| plus(from, to))).map(LatLon::of_vector)
}

fn positions<'a>(path: impl IntoIterator<Item = &'a LatLon>) -> Vec<[f64; 2]> {
    path.into_iter().map(|place| [place.lon, place.lat]).collect()
}

/// An arc as one or more lines.
pub(super) fn lines<W: Word>(ends: [&SpherePoint<3, W>; 2]) -> Vec<Vec<[f64; 2]>> {
    let line = Vec::from_iter(places(ends).chain([LatLon::of_vector(ends[1].to_f64())]));
    line_on_map(&line, Spacing::Degrees).iter().map(positions).collect()
}

/// A counter-clockwise face as closed counter-clockwise rings.
pub(super) fn rings<W: Word>([a, b, c]: [&SpherePoint<3, W>; 3]) -> Vec<Vec<[f64; 2]>> {
    let ring = Vec::from_iter([[a, b], [b, c], [c, a]].into_iter().flat_map(places));
    let closed = |ring: &Vec<LatLon>| positions(ring.iter().chain(ring.first()));
    let polygons = polygons_on_map(&[vec![&ring]], Spacing::Degrees, false);
    // A face that is too thin for doubles vanishes or turns over, and then is the rest of the map.
    let corners = |ring: &Vec<LatLon>| {
        ring.iter().filter(|at| at.lat.abs() == 90.0 && at.lon.abs() == 180.0).count()
    };
    if polygons.is_empty()
        || polygons.iter().any(|rings| rings.len() > 1 || corners(&rings[0]) == 4)
    {
        let west = ring[0].lon;
        let beside = |at: &LatLon| {
            if (at.lon - west).abs() > 180.0 {
                LatLon::new(at.lat, 180_f64.copysign(west))
            } else {
                *at
            }
        };
        return vec![closed(&ring.iter().map(beside).collect())];
    }
    polygons.iter().flatten().map(closed).collect()
}
