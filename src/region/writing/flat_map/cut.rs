//! Cutting a polygon open along the map's frame: the antimeridian and the poles.

use super::plane::{compare, is_counter_clockwise, least, side};
use super::{Ring, is_on_frame, on_map, sweep};
use crate::LatLon;
use crate::lists::edges;
use crate::sorting::sort_stably;
use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

type Edge = [LatLon; 2];

/// Counter-clockwise about their common start, from just after due south.
fn by_bearing([from, first]: Edge, second: LatLon) -> Ordering {
    let is_backward = |to: LatLon| compare(to, from).is_lt();
    is_backward(first).cmp(&is_backward(second)).then_with(|| side(from, second, first))
}

fn by_start_and_bearing(a: &Edge, b: &Edge) -> Ordering {
    compare(a[0], b[0]).then_with(|| by_bearing(*a, b[1]))
}

/// The edges that are left once those that run there and back have gone.
fn without_returns(mut all: Vec<Edge>) -> Vec<Edge> {
    let ordered = |&[a, b]: &Edge| if compare(a, b).is_lt() { [a, b] } else { [b, a] };
    sort_stably(&mut all, &|a, b| by_start_and_bearing(&ordered(a), &ordered(b)));
    let net = |same: &[Edge]| {
        let ([a, b], forward) =
            (ordered(&same[0]), same.iter().filter(|edge| **edge == ordered(edge)).count());
        (2 * forward != same.len()).then_some(if 2 * forward > same.len() {
            [a, b]
        } else {
            [b, a]
        })
    };
    all.chunk_by(|a, b| ordered(a) == ordered(b)).filter_map(net).collect()
}

/// Rises counter-clockwise along the frame.
fn along_frame(place: LatLon) -> (u8, f64) {
    match place {
        LatLon { lat: -90.0, lon } => (0, lon),
        LatLon { lat, lon: 180.0 } => (1, lat),
        LatLon { lat: 90.0, lon } => (2, -lon),
        LatLon { lat, .. } => (3, -lat),
    }
}

/// The rings' edges on the map, and the parts of the frame that are inside them.
fn edges_with_frame(rings: &[Ring], is_large: bool) -> Vec<Edge> {
    let is_inner =
        |[from, to]: &Edge| from != to && (from.lon.abs() != 180.0 || from.lon != to.lon);
    let given = || rings.iter().flat_map(|ring| edges(ring)).map(on_map);
    let mut all = without_returns(given().filter(is_inner).collect());
    // Each stop has the number of edges that arrive there, less those that leave.
    let corners = [(-90.0, -180.0), (-90.0, 180.0), (90.0, 180.0), (90.0, -180.0)];
    let mut stops = Vec::from(corners.map(|(lat, lon)| (LatLon::new(lat, lon), 0)));
    let ends = all.iter().flat_map(|&[from, to]| [(from, -1), (to, 1)]);
    let along = given().filter(|edge| !is_inner(edge)).flatten().map(|place| (place, 0));
    stops.extend(ends.chain(along).filter(|stop| is_on_frame(stop.0)));
    sort_stably(&mut stops, &|a, b| {
        along_frame(a.0).partial_cmp(&along_frame(b.0)).unwrap_or(Ordering::Equal)
    });
    let mut level = 0;
    let levels: Vec<(LatLon, i32)> = (stops.chunk_by(|a, b| a.0 == b.0))
        .map(|same| {
            level += same.iter().map(|stop| stop.1).sum::<i32>();
            (same[0].0, level)
        })
        .collect();
    let mut outside = levels.iter().map(|stop| stop.1).min().unwrap_or(0);
    // If no ring crosses the frame, that is inside if what is under the first edge is.
    let is_inside = all.first().map_or(is_large, |&[from, to]| compare(from, to).is_gt());
    if is_inside && levels.iter().all(|stop| stop.1 == outside) {
        outside -= 1;
    }
    all.extend(
        edges(&levels).filter(|[from, _]| from.1 > outside).map(|[from, to]| [from.0, to.0]),
    );
    all
}

/// Follows the edges, turning through the inside where several leave a vertex. Wherever the path
/// comes back to such a vertex, what lies between is a ring of its own.
fn trace(mut all: Vec<Edge>) -> Vec<Ring> {
    sort_stably(&mut all, &by_start_and_bearing);
    let first_leaving = |place: LatLon| all.partition_point(|edge| compare(edge[0], place).is_lt());
    let (mut is_traced, mut rings) = (vec![false; all.len()], Vec::new());
    // By a vertex's first edge, where on the path it was last put.
    let mut positions = vec![usize::MAX; all.len()];
    for mut index in 0..all.len() {
        let (mut path, mut first) =
            (Vec::new(), if is_traced[index] { continue } else { first_leaving(all[index][0]) });
        while !core::mem::replace(&mut is_traced[index], true) {
            let [from, to] = all[index];
            positions[first] = path.len();
            path.push(from);
            first = first_leaving(to).min(all.len() - 1);
            if path.get(positions[first]) == Some(&to) {
                rings.push(path.split_off(positions[first]));
            }
            index = first;
            if all.get(first + 1).is_some_and(|edge| edge[0] == to) {
                // The next one clockwise from the way back.
                let choices = &all[first..][..all[first..].partition_point(|edge| edge[0] == to)];
                let before = choices.partition_point(|&edge| by_bearing(edge, from).is_lt());
                index += (before + choices.len() - 1) % choices.len();
            }
        }
    }
    rings
}

/// The polygons that lie to the left of some edges.
pub(super) fn polygons_of(all: Vec<Edge>) -> Vec<Vec<Ring>> {
    let mut rings = trace(all);
    rings.retain(|ring| ring.len() >= 3);
    let are_shells: Vec<bool> = rings.iter().map(|ring| is_counter_clockwise(ring)).collect();
    let shells = Vec::from_iter((0..rings.len()).filter(|&ring| are_shells[ring]));
    let is_in_doubt = (2..rings.len()).contains(&shells.len());
    let owners =
        is_in_doubt.then(|| sweep::shells_of(&Vec::from_iter(rings.iter().map(Vec::as_slice))));
    debug_assert_ne!(owners, Some(None), "{rings:?}");
    let mut polygons: Vec<Vec<Ring>> =
        shells.iter().map(|&shell| vec![core::mem::take(&mut rings[shell])]).collect();
    for (hole, ring) in rings.into_iter().enumerate().filter(|(ring, _)| !are_shells[*ring]) {
        let owner =
            owners.iter().flatten().find_map(|owners| shells.binary_search(&owners[hole]).ok());
        polygons
            .get_mut(owner.unwrap_or(0))
            .into_iter()
            .zip([ring])
            .for_each(|(rings, ring)| rings.push(ring));
    }
    polygons
}

/// The polygons of the map that some rings bound. Their edges do not cross the frame.
pub(super) fn cut_open(rings: &[Ring], is_large: bool) -> Vec<Vec<Ring>> {
    polygons_of(edges_with_frame(rings, is_large))
}

/// Orders rings and polygons by their places alone, so that cutting them again gives the same.
pub(super) fn put_in_order(polygons: &mut [Vec<Ring>]) {
    let by_start = |a: &Ring, b: &Ring| compare(a[0], b[0]).then_with(|| compare(a[1], b[1]));
    for rings in polygons.iter_mut() {
        for ring in rings.iter_mut() {
            let first = least(ring);
            ring.rotate_left(first);
        }
        sort_stably(&mut rings[1..], &by_start);
    }
    sort_stably(polygons, &|a, b| by_start(&a[0], &b[0]));
}
