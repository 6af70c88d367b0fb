//! A k-d tree of places on the map, kept in one sorted array.

use crate::LatLon;
use alloc::vec::Vec;

const LEAF_PLACES: usize = 16;

/// The middle place of each part splits it, by longitude and by latitude in turn.
pub(super) struct PointTree(Vec<LatLon>);

#[inline(always)]
fn coordinate(place: &LatLon, is_lon: bool) -> f64 {
    if is_lon { place.lon } else { place.lat }
}

fn arrange(places: &mut [LatLon], is_lon: bool) {
    if places.len() > LEAF_PLACES {
        let order =
            |a: &LatLon, b: &LatLon| coordinate(a, is_lon).total_cmp(&coordinate(b, is_lon));
        let (low, _, high) = places.select_nth_unstable_by(places.len() / 2, order);
        arrange(low, !is_lon);
        arrange(high, !is_lon);
    }
}

fn search(
    mut places: &[LatLon],
    mut is_lon: bool,
    corners @ [low, high]: &[LatLon; 2],
    visit: &mut dyn FnMut(LatLon),
) {
    let is_inside = |place: &&LatLon| {
        (low.lon < place.lon)
            & (place.lon < high.lon)
            & (low.lat < place.lat)
            & (place.lat < high.lat)
    };
    while places.len() > LEAF_PLACES {
        let (below, rest) = places.split_at(places.len() / 2);
        let middle = coordinate(&rest[0], is_lon);
        let reaches = [coordinate(low, is_lon) < middle, middle < coordinate(high, is_lon)];
        is_lon = !is_lon;
        if reaches[0] && reaches[1] {
            rest.first().filter(is_inside).into_iter().for_each(|&place| visit(place));
            search(below, is_lon, corners, visit);
        }
        places = if reaches[1] { &rest[1..] } else { below };
    }
    places.iter().filter(is_inside).for_each(|&place| visit(place));
}

impl PointTree {
    pub(super) fn new(mut places: Vec<LatLon>) -> Self {
        arrange(&mut places, true);
        Self(places)
    }

    /// Visits the places strictly between a south-west and a north-east corner.
    pub(super) fn visit_inside(&self, corners: [LatLon; 2], visit: &mut dyn FnMut(LatLon)) {
        search(&self.0, true, &corners, visit);
    }
}
