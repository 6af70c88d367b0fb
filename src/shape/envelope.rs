//! A cap about a small feature's degrees, which can answer a join before the feature is snapped or repaired.
//!
//! It is a shortcut with the very answers of the feature's [`Shape`](super::Shape). There is none for a
//! feature that may be refused, be warned of, be empty, or enclose anything outside its cap.

use crate::LatLon;
use crate::geometry::doubles::Doubles;
use crate::geometry::flat_edge::most_stray;
use crate::lists::edges;
use crate::overlay::margins::{MOST_SHIFT, step};
use crate::region::reading::flat_area::fan_on_map;
use crate::region::{Coordinates, Rules};
use crate::shortcuts::Shortcut;
use crate::spatial::Bounds;

/// A feature's height and width in degrees add up to less than this. No edge under 9° is in doubt.
const LARGEST: f64 = 8.0;

/// The same limit for oriented rings. Under it, one formula measures all edges, so that a ring's direction is
/// that on the map.
const LARGEST_ORIENTED: f64 = 1.0;

/// The error of a [`rough_vector`]. Each sine is within (π/2)^15 / 15!, which is 6.7 · 10^-10. So x and y are
/// within twice that, and the vector within three times.
const ROUGH_ERROR: f64 = 2.1e-9;

/// The unit vector of a place whose longitude is within ±180°, in a fifth of the usual time.
#[inline]
fn rough_vector(LatLon { lat, lon }: LatLon) -> Doubles {
    const FACTORIALS: [f64; 7] =
        [6_227_020_800.0, -39_916_800.0, 362_880.0, -5040.0, 120.0, -6.0, 1.0];
    let sine = |degrees: f64| {
        let x = degrees.to_radians();
        x * FACTORIALS.iter().fold(0.0, |sum, factorial| sum * (x * x) + 1.0 / factorial)
    };
    let (radius, complement) = (sine(90.0 - lat.abs()), 90.0 - lon.abs());
    [radius * sine(complement), radius * sine((90.0 - complement.abs()).copysign(lon)), sine(lat)]
}

/// The south-west and north-east corners of some places, if they are all ordinary and off the poles.
#[inline]
fn corners_of<'a>(places: impl Iterator<Item = &'a LatLon>) -> Option<[LatLon; 2]> {
    let (mut low, mut high) = (LatLon::new(90.0, 360.0), LatLon::new(-90.0, -360.0));
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    let mut are_ordinary = true;
    for &LatLon { lat, lon } in places {
        are_ordinary &= (lat.abs() < 90.0) & (lon.abs() <= 360.0);
        low = LatLon::new(lesser(low.lat, lat), lesser(low.lon, lon));
        high = LatLon::new(greater(high.lat, lat), greater(high.lon, lon));
    }
    (are_ordinary && low.lat <= high.lat).then_some([low, high])
}

/// Whether a ring has more area on the map than its arcs and a repair could sweep over, so that it encloses
/// something. An oriented ring must run counter-clockwise too.
#[inline]
fn is_plainly_wide(ring: &[LatLon], corners @ [low, high]: [LatLon; 2], rules: Rules) -> bool {
    let (mut doubled_area, mut length) = (0.0, 0.0);
    for edge @ [from, to] in edges(ring) {
        doubled_area += fan_on_map(ring[0], edge);
        length += (to.lat - from.lat).abs() + (to.lon - from.lon).abs();
    }
    let shift = (most_stray(corners) + MOST_SHIFT * step(rules.precision)).to_degrees();
    // The cosine is at least 1 − lat / 90°.
    let cosine = 1.0 - (high.lat.max(-low.lat) + shift) / 90.0;
    let area = if rules.is_oriented { doubled_area } else { doubled_area.abs() } / 2.0;
    cosine > 0.0 && area * cosine > shift * length
}

/// A cap that holds all of a feature's shape, which is not empty and has no doubts.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    pub(super) centre: Doubles,
    /// As a chord.
    pub(super) radius: f64,
}

impl Envelope {
    /// A chord that is more than the radius of a point's envelope, at the default precision.
    pub(super) const POINT_RADIUS: f64 = 1e-8;

    #[inline]
    pub(super) fn bounds(&self) -> Bounds {
        Bounds::of_point(self.centre).grown(self.radius)
    }

    /// For any feature.
    pub fn of(feature: &Coordinates, rules: Rules) -> Option<Self> {
        let paths = feature.lines.iter().chain(feature.polygons.iter().flatten());
        let corners = corners_of(feature.points.iter().chain(paths.flatten()))?;
        Self::of_polygons(&feature.polygons, corners, rules)
    }

    /// For one point or one line, or for a polygon of one ring if `is_ring`.
    #[inline]
    pub fn of_path(path: &[LatLon], is_ring: bool, rules: Rules) -> Option<Self> {
        Self::of_polygons(&[[path]][..usize::from(is_ring)], corners_of(path.iter())?, rules)
    }

    /// `corners` are those of the whole feature.
    #[inline]
    fn of_polygons<Ring: AsRef<[LatLon]>>(
        polygons: &[impl AsRef<[Ring]>],
        corners @ [low, high]: [LatLon; 2],
        rules: Rules,
    ) -> Option<Self> {
        let size = (high.lat - low.lat) + (high.lon - low.lon);
        let is_wide = |rings: &[Ring]| matches!(rings, [ring] if is_plainly_wide(ring.as_ref(), corners, rules));
        let are_polygons_plain = || {
            (!rules.is_oriented || size < LARGEST_ORIENTED)
                && polygons.iter().map(AsRef::as_ref).all(is_wide)
                && !rules.doubts_area_of(polygons)
        };
        let is_plain = || size < LARGEST && (polygons.is_empty() || are_polygons_plain());
        Shortcut::Envelope.applies(is_plain).then(|| {
            let lon = (low.lon + high.lon) / 2.0;
            let lon = if lon.abs() > 180.0 { lon - 360_f64.copysign(lon) } else { lon };
            let centre = rough_vector(LatLon::new((low.lat + high.lat) / 2.0, lon));
            // A cap of half the size has the corners' box, and so all edges, whether they are arcs or flat.
            let shift = MOST_SHIFT * step(rules.precision) + rules.edge_kind().margin();
            Self { centre, radius: size.to_radians() / 2.0 + ROUGH_ERROR + shift }
        })
    }
}

#[cfg(test)]
#[test]
fn a_rough_vector_is_within_its_error() {
    use crate::geometry::doubles::{length, minus};
    let places = (-36..=36).flat_map(|row| (-72..=72).map(move |column| [row, column]));
    let errors = places.map(|place| place.map(|own| 2.5 * f64::from(own))).map(|[lat, lon]| {
        length(minus(rough_vector(LatLon::new(lat, lon)), LatLon::new(lat, lon).to_vector()))
    });
    let worst = errors.fold(0.0, f64::max);
    assert!(worst < ROUGH_ERROR && worst > ROUGH_ERROR / 4.0, "{worst}");
}
