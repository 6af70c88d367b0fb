//! Following arcs by edges that are straight on the map.

use super::point_tree::PointTree;
use super::{Ring, is_on_frame, on_map};
use crate::LatLon;
use crate::geometry::doubles::plus;
use crate::geometry::flat_edge::{height_of, is_close_to_arc};
use crate::region::rules::{edges, is_pole, step};
use alloc::vec::Vec;
use core::cell::LazyCell;

/// New places have eleven decimals: a micrometre.
const DECIMALS: f64 = 1e11;

/// The latitude of an arc at a longitude, all counted on from its start.
fn latitude_at([from, to]: [LatLon; 2], lon: f64) -> f64 {
    let part =
        |end: LatLon, other: f64| libm::tan(end.lat.to_radians()) * libm::sin(other.to_radians());
    let sum = part(from, to.lon - lon) + part(to, lon - from.lon);
    libm::atan(sum / libm::sin((to.lon - from.lon).to_radians())).to_degrees()
}

/// The place at which an edge must be split, if any. It is the same from either end.
fn split(edge @ [from, to]: [LatLon; 2], height: f64) -> Option<LatLon> {
    if is_pole(from) || is_pole(to) || step(edge) == 0.0 {
        return None;
    }
    if step(edge).abs() > 180.0 - 1e-9 {
        return Some(LatLon::new(90_f64.copysign(from.lat + to.lat), 0.0));
    }
    if (to.lon - from.lon).abs() > 180.0 && !is_on_frame(from) && !is_on_frame(to) {
        let [east, west] = if from.lon > 0.0 { edge } else { [to, from] };
        let shifted =
            [LatLon::new(east.lat, east.lon - 180.0), LatLon::new(west.lat, west.lon + 180.0)];
        return Some(LatLon::new(latitude_at(shifted, 0.0), 180.0).rounded(DECIMALS));
    }
    let [start, end] = on_map(edge);
    (!is_close_to_arc(start, end, height))
        .then(|| LatLon::of_vector(plus(start.to_vector(), end.to_vector())).rounded(DECIMALS))
}

/// A ring with places added, so that no edge crosses the frame or strays from its arc.
pub(super) fn follow_arcs(ring: &[LatLon], tolerance_metres: f64) -> Ring {
    let (height, mut places, mut ahead) =
        (height_of(tolerance_metres), Vec::with_capacity(ring.len()), Vec::new());
    for [mut from, to] in edges(ring) {
        ahead.push(to);
        while let Some(&next) = ahead.last() {
            // Each split halves the arc, so far fewer than these always do.
            match split([from, next], height).filter(|_| ahead.len() < 64) {
                Some(place) if place != from && place != next => ahead.push(place),
                _ => {
                    places.push(core::mem::replace(&mut from, next));
                    ahead.pop();
                }
            }
        }
    }
    places
}

/// Splits edges until each vertex is on the same side of each as of its arc. Then no vertex passes
/// over an edge as the arcs straighten, so the rings are as valid on the map as on the sphere.
///
/// An edge is split at the longitude of such a vertex. That adds no new longitude, so it ends.
pub(super) fn keep_sides(polygons: &mut [Vec<Ring>]) {
    let (mut is_settled, mut added) = (false, Vec::new());
    while !core::mem::replace(&mut is_settled, true) {
        let inner =
            polygons.iter().flatten().flatten().copied().filter(|&place| !is_on_frame(place));
        let tree = PointTree::new(inner.collect());
        for ring in polygons.iter_mut().flatten() {
            for (index, edge) in edges(ring).enumerate() {
                let (edge @ [from, to], first) = (on_map(edge), added.len());
                needed_places(&tree, if from.lon < to.lon { edge } else { [to, from] }, |place| {
                    added.push((index, place))
                });
                let along = |place: LatLon| (place.lon - from.lon).abs();
                added[first..].sort_unstable_by(|a, b| along(a.1).total_cmp(&along(b.1)));
            }
            if !added.is_empty() {
                added.dedup();
                let mut added = added.drain(..).peekable();
                for (index, place) in core::mem::take(ring).into_iter().enumerate() {
                    ring.push(place);
                    ring.extend(
                        core::iter::from_fn(|| added.next_if(|new| new.0 == index))
                            .map(|new| new.1),
                    );
                }
                is_settled = false;
            }
        }
    }
}

/// The arc's place above or below each vertex that lies between it and the eastward edge.
fn needed_places(tree: &PointTree, edge @ [west, east]: [LatLon; 2], mut add: impl FnMut(LatLon)) {
    // The edge's latitude is computed to 10^-13°.
    const MARGIN: f64 = 1e-12;
    let width = east.lon - west.lon;
    if width == 0.0 {
        return;
    }
    // An arc over Δλ ≤ 90° goes at most ½ ln sec(Δλ / 2) < Δλ² / 14 beyond the latitudes of its ends.
    let bulge = width * width.to_radians() / 14.0 + MARGIN;
    let low = LatLon::new(west.lat.min(east.lat) - bulge, west.lon);
    let high = LatLon::new(west.lat.max(east.lat) + bulge, east.lon);
    // In tan(latitude), which is at most T, the arc bends by T·Δλ² and the edge by 2T·(1 + T²)·Δφ².
    let thickness = LazyCell::new(|| {
        let slope = libm::tan(low.lat.abs().max(high.lat.abs()).min(90.0).to_radians());
        let rise = east.lat - west.lat;
        slope * (width * width + 2.0 * (1.0 + slope * slope) * rise * rise).to_radians() / 8.0
    });
    tree.visit_inside([low, high], &mut |place| {
        let straight = west.lat + (east.lat - west.lat) * ((place.lon - west.lon) / width);
        if (place.lat - straight).abs() > *thickness + 2.0 * MARGIN {
            return;
        }
        let arc = latitude_at(edge, place.lon);
        if (straight.min(arc) - MARGIN..=straight.max(arc) + MARGIN).contains(&place.lat) {
            add(LatLon::new(arc, place.lon));
        }
    });
}
