//! Cutting a polygon open along the map's frame: the antimeridian and the poles.

use super::{Ring, is_on_frame, map_area, on_map};
use crate::LatLon;
use crate::region::rules::edges;
use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::cmp::Ordering;
use core::f64::consts::TAU;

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
    all.sort_unstable_by(|a, b| compare(a[0], b[0]).then_with(|| compare(a[1], b[1])));
    let leaving = |place: LatLon| {
        let first = all.partition_point(|edge| compare(edge[0], place).is_lt());
        first..first + all[first..].iter().take_while(|edge| edge[0] == place).count()
    };
    let (mut is_traced, mut rings) = (vec![false; all.len()], Vec::new());
    for mut index in 0..all.len() {
        if is_traced[index] {
            continue;
        }
        let (mut path, mut positions) =
            (Vec::new(), BTreeMap::from([(leaving(all[index][0]).start, 0)]));
        while !core::mem::replace(&mut is_traced[index], true) {
            let [from, to] = all[index];
            path.push(from);
            let choices = leaving(to);
            if let Some(&position) = positions.get(&choices.start) {
                rings.push(path.split_off(position));
                positions.retain(|_, other| *other <= position);
            } else if choices.len() > 1 {
                positions.insert(choices.start, path.len());
            }
            let bearing = |place: LatLon| libm::atan2(place.lat - to.lat, place.lon - to.lon);
            let clockwise = |choice: &usize| match bearing(from) - bearing(all[*choice][1]) {
                turn @ ..=0.0 => turn + TAU,
                turn => turn,
            };
            index = choices.min_by(|a, b| clockwise(a).total_cmp(&clockwise(b))).unwrap_or(index);
        }
    }
    rings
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
    let mut polygons: Vec<Vec<Ring>> = shells.into_iter().map(|shell| vec![shell]).collect();
    for hole in holes {
        let middle =
            LatLon::new(hole[0].lat.midpoint(hole[1].lat), hole[0].lon.midpoint(hole[1].lon));
        if let Some((longest, others)) = polygons.split_last_mut() {
            others
                .iter_mut()
                .find(|rings| encloses(&rings[0], middle))
                .unwrap_or(longest)
                .push(hole);
        }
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
