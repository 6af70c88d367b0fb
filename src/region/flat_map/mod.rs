//! A region for a flat map, on which edges are straight in longitude and latitude.

mod cut;
mod point_tree;
mod subdivide;

use super::Region;
use super::rules::{edges, is_pole};
use crate::LatLon;
use alloc::vec::Vec;

type Ring = Vec<LatLon>;

/// Whether a place is on the map's frame.
fn is_on_frame(place: LatLon) -> bool {
    is_pole(place) || place.lon.abs() == 180.0
}

/// Where the map has the ends of an edge that does not cross the antimeridian. One that runs along
/// it is on the side that leaves the map to its left.
fn on_map([from, to]: [LatLon; 2]) -> [LatLon; 2] {
    let own = [
        if is_pole(from) { to.lon } else { from.lon },
        if is_pole(to) { from.lon } else { to.lon },
    ];
    let side = |own: f64, other: f64| match (own.abs() == 180.0, other.abs() == 180.0) {
        (false, _) => own,
        (true, false) => 180_f64.copysign(other),
        (true, true) => 180_f64.copysign(to.lat - from.lat),
    };
    [LatLon::new(from.lat, side(own[0], own[1])), LatLon::new(to.lat, side(own[1], own[0]))]
}

/// Twice the signed area on the map.
fn map_area(ring: &[LatLon]) -> f64 {
    let first = ring[0];
    edges(ring).map(|[a, b]| (a.lon - b.lon) * (a.lat - first.lat + (b.lat - first.lat))).sum()
}

impl Region {
    /// The polygons as RFC 7946 wants them: cut at the antimeridian, closed along the poles, and with
    /// arcs followed to within so many metres on Earth, but no closer than a millimetre. Rings do not
    /// repeat their first vertex.
    ///
    /// They are valid in the plane: an arc is followed more closely wherever a straight edge would
    /// pass a vertex on the wrong side.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::{Region, Rules}};
    ///
    /// let ring = [(0.0, 179.0), (0.0, -179.0), (1.0, 180.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    /// let region = Region::from_polygons([[ring]], Rules::default())?;
    /// assert_eq!((region.polygons().len(), region.flat_polygons(100.0).len()), (1, 2));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn flat_polygons(&self, tolerance_metres: f64) -> Vec<Vec<Vec<LatLon>>> {
        let follow = |ring: &&[LatLon]| subdivide::follow_arcs(ring, tolerance_metres);
        let mut polygons: Vec<Vec<Ring>> =
            self.polygons().iter().map(|rings| rings.iter().map(follow).collect()).collect();
        subdivide::keep_sides(&mut polygons);
        let (mut flat, mut is_cut) = (Vec::new(), false);
        for mut rings in polygons {
            let meets_frame = rings.iter().flatten().any(|&place| is_on_frame(place));
            match rings.iter().position(|ring| !meets_frame && map_area(ring) > 0.0) {
                Some(shell) => {
                    rings[..=shell].rotate_right(1);
                    flat.push(rings);
                }
                None => {
                    flat.extend(cut::cut_open(&rings));
                    is_cut = true;
                }
            }
        }
        if is_cut {
            cut::put_in_order(&mut flat);
        }
        flat
    }
}
