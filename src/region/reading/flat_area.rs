//! How much a polygon's area depends on whether its edges are arcs or flat.

use super::map_sides;
use super::rules::{Rules, area_to_north_pole, is_jump, is_pole, open, triangle_to_north_pole};
use crate::LatLon;
use crate::geometry::flat_edge::{EARTH_RADIUS_METRES, most_stray};
use crate::lists::edges;
use alloc::vec::Vec;
use core::f64::consts::TAU;

/// The share by which the two areas may differ without a doubt.
const MOST_DIFFERENCE: f64 = 0.01;

/// No difference counts where the edges stray less on average than flat edges are followed anyway.
const LEAST_STRAY: f64 = Rules::FLAT_TOLERANCE / EARTH_RADIUS_METRES;

/// The area between a flat edge and the north pole, positive eastwards.
fn flat_area_to_north_pole([from, to]: [LatLon; 2]) -> f64 {
    let half = (to.lat - from.lat).to_radians() / 2.0;
    let spread = if half == 0.0 { 1.0 } else { libm::sin(half) / half };
    let mean_sine = libm::sin(from.lat.midpoint(to.lat).to_radians()) * spread;
    (to.lon - from.lon).to_radians() * (1.0 - mean_sine)
}

/// Twice the area on the map, in square degrees, of the triangle from a place to an edge.
#[inline]
pub(crate) fn fan_on_map(apex: LatLon, [from, to]: [LatLon; 2]) -> f64 {
    (from.lon - apex.lon) * (to.lat - apex.lat) - (to.lon - apex.lon) * (from.lat - apex.lat)
}

/// Whether a ring on the map turns once in all, as every simple one does.
fn turns_once(ring: &[LatLon]) -> bool {
    let bearing = |[from, to]: [LatLon; 2]| libm::atan2(to.lat - from.lat, to.lon - from.lon);
    let bearings = Vec::from_iter(edges(ring).filter(|[from, to]| from != to).map(bearing));
    let turns = edges(&bearings).map(|[from, to]| libm::remainder(to - from, TAU)).sum::<f64>();
    libm::round(turns.abs() / TAU) == 1.0
}

/// An open ring's area with flat edges, and what arcs add to it. There are none for a ring that jumps
/// the antimeridian, which is no flat map's.
fn areas_of(ring: &[LatLon], is_oriented: bool) -> Option<[f64; 2]> {
    let (sides, mut areas) = (map_sides::find(ring, is_oriented), [0.0; 2]);
    for (index, edge @ [from, to]) in edges(ring).enumerate() {
        let (flat, width) = (flat_area_to_north_pole(edge), to.lon - from.lon);
        let arc = match sides.get(index) {
            Some(true) => flat,
            _ if is_jump(edge) => return None,
            _ if is_pole(from) || is_pole(to) || width.abs() > 1.0 => area_to_north_pole(edge),
            _ => triangle_to_north_pole([from.lat, to.lat], width.to_radians()),
        };
        areas = [areas[0] + flat, areas[1] + arc - flat];
    }
    let [area, difference] = areas.map(|own| own * areas[0].signum());
    if turns_once(ring) {
        return Some([area, difference]);
    }
    // The loops of a tangle cancel in its signed area, though each is a part of its region.
    let size = |edge: [LatLon; 2]| {
        let lat = (ring[0].lat + edge[0].lat + edge[1].lat) / 3.0;
        fan_on_map(ring[0], edge).abs() * libm::cos(lat.to_radians())
    };
    let fan = edges(ring).map(size).sum::<f64>().to_radians().to_radians() / 2.0;
    Some([area.max(fan), difference])
}

/// Whether a few sums without sines show that the areas differ by less. A piece of length L that strays by
/// at most h differs by at most L·h, and the flat area is at least that on the map times the least cosine.
#[inline]
fn is_plainly_alike<'a>(rings: impl Iterator<Item = (usize, &'a [LatLon])>) -> bool {
    let (mut difference, mut most, mut least_area) = (0.0, 0.0_f64, 0.0);
    for (index, ring) in rings {
        let (mut on_map, mut furthest) = (0.0, 0.0_f64);
        for edge @ [from, to] in edges(ring) {
            let (stray, length) =
                (most_stray(edge), (to.lat - from.lat).abs() + (to.lon - from.lon).abs());
            (difference, most) = (difference + stray * length.to_radians(), most.max(stray));
            (on_map, furthest) = (on_map + fan_on_map(ring[0], edge), furthest.max(from.lat.abs()));
        }
        // The cosine is at least 1 − lat / 90°.
        let scale = if index == 0 { 1.0 - furthest / 90.0 } else { -1.0 };
        least_area += scale * on_map.abs().to_radians().to_radians() / 2.0;
    }
    most < LEAST_STRAY || difference < MOST_DIFFERENCE * least_area
}

/// Whether a feature's areas with arcs and with flat edges differ by over 1%.
pub(super) fn areas_differ<Ring: AsRef<[LatLon]>>(
    polygons: &[impl AsRef<[Ring]>],
    is_oriented: bool,
) -> bool {
    let rings =
        || polygons.iter().flat_map(|own| own.as_ref().iter().map(Ring::as_ref).enumerate());
    if is_plainly_alike(rings()) {
        return false;
    }
    let (mut area, mut difference) = (0.0, 0.0);
    for (index, ring) in rings() {
        let Some(own) = areas_of(open(ring), is_oriented) else { return false };
        let sign = if index == 0 { 1.0 } else { -1.0 };
        (area, difference) = (area + sign * own[0], difference + sign * own[1]);
    }
    let length = |[from, to]: [LatLon; 2]| (to.lon - from.lon).abs().to_radians();
    let width: f64 = rings().flat_map(|(_, ring)| edges(ring)).map(length).sum();
    difference.abs() > (MOST_DIFFERENCE * area.abs()).max(LEAST_STRAY * width)
}
