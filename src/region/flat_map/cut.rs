//! Cutting a polygon open along the map's frame: the antimeridian and the poles.

use super::{Ring, is_on_frame, map_area, on_map};
use crate::LatLon;
use crate::region::rules::edges;
use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

type Edge = [LatLon; 2];

fn compare(a: LatLon, b: LatLon) -> Ordering {
    (a.lon, a.lat).partial_cmp(&(b.lon, b.lat)).unwrap_or(Ordering::Equal)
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
fn edges_with_frame(rings: &[Ring]) -> Vec<Edge> {
    // Each stop has the number of edges that arrive there, less those that leave.
    let corners = [(-90.0, -180.0), (-90.0, 180.0), (90.0, 180.0), (90.0, -180.0)];
    let mut stops = Vec::from(corners.map(|(lat, lon)| (LatLon::new(lat, lon), 0)));
    let mut all = Vec::new();
    for edge @ [from, to] in rings.iter().flat_map(|ring| edges(ring)).map(on_map) {
        let is_inner = i32::from(from.lon.abs() != 180.0 || from.lon != to.lon);
        stops.extend(
            [(from, -is_inner), (to, is_inner)].into_iter().filter(|stop| is_on_frame(stop.0)),
        );
        all.extend((is_inner == 1 && from != to).then_some(edge));
    }
    stops.sort_unstable_by(|a, b| {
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
    // If no ring crosses the frame, it is inside unless one of them is a shell.
    let area = |first: &Edge| {
        all.iter()
            .map(|[a, b]| (a.lon - b.lon) * (a.lat - first[0].lat + (b.lat - first[0].lat)))
            .sum::<f64>()
    };
    if levels.iter().all(|stop| stop.1 == outside)
        && all.first().is_none_or(|first| area(first) < 0.0)
    {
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
    let bearing = |[from, to]: Edge| libm::atan2(to.lat - from.lat + 0.0, to.lon - from.lon);
    all.sort_unstable_by(|a, b| {
        compare(a[0], b[0]).then_with(|| bearing(*a).total_cmp(&bearing(*b)))
    });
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
                let before = choices.partition_point(|&edge| bearing(edge) < bearing([to, from]));
                index += (before + choices.len() - 1) % choices.len();
            }
        }
    }
    // Two cuts that round to one place leave a ring with no area.
    rings.retain(|ring| ring.len() >= 3);
    rings
}

/// The south-west and the north-east corner.
fn bounds(ring: &[LatLon]) -> [LatLon; 2] {
    let widen = |[low, high]: [LatLon; 2], at: &LatLon| {
        [
            LatLon::new(low.lat.min(at.lat), low.lon.min(at.lon)),
            LatLon::new(high.lat.max(at.lat), high.lon.max(at.lon)),
        ]
    };
    ring.iter().fold([ring[0]; 2], widen)
}

fn encloses(ring: &[LatLon], place: LatLon) -> bool {
    let is_above = |[a, b]: &Edge| {
        (a.lon <= place.lon) != (b.lon <= place.lon)
            && a.lat + (b.lat - a.lat) * ((place.lon - a.lon) / (b.lon - a.lon)) > place.lat
    };
    edges(ring).filter(is_above).count() % 2 == 1
}

/// The polygons that a connected one becomes. Its edges do not cross the frame.
pub(super) fn cut_open(rings: &[Ring]) -> Vec<Vec<Ring>> {
    let (mut shells, holes): (Vec<Ring>, Vec<Ring>) =
        trace(edges_with_frame(rings)).into_iter().partition(|ring| map_area(ring) > 0.0);
    // All parts reach the frame or each other, so none is inside another. The longest is not tested.
    shells.sort_by_key(Vec::len);
    let boxes: Vec<_> = shells.iter().map(|shell| bounds(shell)).collect();
    let mut polygons: Vec<Vec<Ring>> = shells.into_iter().map(|shell| vec![shell]).collect();
    let Some(longest) = polygons.len().checked_sub(1) else { return polygons };
    for hole in holes {
        let at = LatLon::new(hole[0].lat.midpoint(hole[1].lat), hole[0].lon.midpoint(hole[1].lon));
        let holds = |&index: &usize| {
            let [low, high] = boxes[index];
            (low.lat..high.lat).contains(&at.lat)
                && (low.lon..high.lon).contains(&at.lon)
                && encloses(&polygons[index][0], at)
        };
        let shell = (0..longest).find(holds).unwrap_or(longest);
        polygons[shell].push(hole);
    }
    polygons
}

/// Orders rings and polygons by their places alone, so that cutting them again gives the same.
pub(super) fn put_in_order(polygons: &mut [Vec<Ring>]) {
    let by_start = |a: &Ring, b: &Ring| compare(a[0], b[0]).then_with(|| compare(a[1], b[1]));
    for rings in polygons.iter_mut() {
        for ring in rings.iter_mut() {
            let least = (0..ring.len()).min_by(|&a, &b| compare(ring[a], ring[b]));
            ring.rotate_left(least.unwrap_or(0));
        }
        rings[1..].sort_unstable_by(by_start);
    }
    polygons.sort_unstable_by(|a, b| by_start(&a[0], &b[0]));
}
