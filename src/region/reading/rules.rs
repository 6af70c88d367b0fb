//! What a ring of latitudes and longitudes encloses.
//!
//! The sphere has no point at infinity, so a ring gives winding numbers only up to a constant. The
//! rules fix that constant through the *enclosure*: the integral of the winding number over the
//! sphere. It only has to be known to within 2π, so snapping cannot change it.
//!
//! The thresholds in this folder are part of the rules: they say what the given doubles mean, or when
//! to warn, and replace no work of the engine.

use super::map_sides;
use crate::geometry::doubles::{dot, length, plus};
use crate::geometry::flat_edge::{followed_to, subdivide};
use crate::limit::check_positions;
use crate::lists::edges;
use crate::overlay::margins::LONGEST_EDGE_COSINE;
use crate::region::flat_edges::FlatEdges;
use crate::spatial::smallest_cap::hemisphere_about;
use crate::{Error, LatLon, Precision, cancellation};
use alloc::vec::Vec;
use core::f64::consts::{PI, TAU};

/// Ends whose sum is shorter are opposite: 6 µm on Earth, which is beyond any rounding of their degrees.
pub(crate) const OPPOSITE_ENDS: f64 = 1e-12;

/// An area that is this near to a hemisphere's or the sphere's is taken as that. It is far above the
/// roundings of a sum over a ring.
pub(super) const SAME_AREA: f64 = 1e-9;

/// Longitudes that are this near to a full turn apart, in degrees, get a warning that they may mean one.
pub(super) const FULL_TURN_SLACK: f64 = 1e-6;

/// An edge between opposite latitudes that is this near to 180° wide is halved, as its area would be 0 / 0.
const HALF_TURN_SLACK: f64 = 1e-10;

/// In degrees. The two sides of a ring that is nearer to a great circle may count as [equal](SAME_AREA).
const CLEAR_OF_CIRCLE: f64 = 1e-6;

/// How rings are read.
///
/// By default their direction does not matter, since files disagree on it:
///
/// - Longitudes are followed the short way, but to, from and along a pole as they are written. If
///   they come back to the start, outside is what a flat map shows as outside. Otherwise the ring
///   circles a pole and encloses its smaller side.
/// - But a ring that jumps the antimeridian, touches no pole, spans over 270° of longitude and would so
///   enclose over three quarters of the sphere is a swath over both poles, and encloses the rest.
/// - Outside a swath, or a ring that circles a pole once, is the whole number that is nearest to its
///   mean winding number. So the ends of a swath may overlap. But a ring that keeps to one side of the
///   equator, or of any other great circle, never encloses the other side.
/// - A side of a map, such as that of a box from −180° to 180°, follows its parallel. From 89.8° on
///   it follows the pole.
/// - A ring encloses all that it winds about. A polygon is its first ring XOR the union of the
///   others, and a feature is the union of its polygons.
/// - The ring of just the place (−90, 0) twice is the whole sphere, as in S2.
///
/// ```
/// use ratsphere::region::{Region, Rules};
/// use ratsphere::{LatLon, Precision};
///
/// let clockwise = [(0.0, 0.0), (90.0, 0.0), (0.0, 90.0)].map(|(lat, lon)| LatLon::new(lat, lon));
/// let eighths = |rules| Region::from_polygons([[clockwise]], rules).map(|region| region.area() / 1.5708);
/// assert_eq!(eighths(Rules::default().precision(Precision::new(20)?)?)?.round(), 1.0);
/// assert_eq!(eighths(Rules::default().oriented(true))?.round(), 7.0);
/// assert!(eighths(Rules::default().flat_edges(1000.0))? < 0.7);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    pub(crate) precision: Precision,
    pub(crate) flat_tolerance: Option<f64>,
    /// Whether arcs were asked for by name.
    pub(super) has_stated_arcs: bool,
    pub(crate) is_oriented: bool,
    /// Whether a nearly full turn along a parallel may be a [side of a map](map_sides).
    has_map_sides: bool,
}

/// Arcs, either direction, and [`Precision::DEFAULT`].
impl Default for Rules {
    fn default() -> Self {
        Self {
            precision: Precision::DEFAULT,
            flat_tolerance: None,
            has_stated_arcs: false,
            is_oriented: false,
            has_map_sides: true,
        }
    }
}

impl Rules {
    /// For rings that were made here and not read: every edge is its arc, with the inside on its left.
    pub(crate) fn of_own_rings() -> Self {
        Self { has_map_sides: false, ..Self::default().oriented(true) }
    }

    /// Snaps vertices and crossings at this precision.
    ///
    /// # Errors
    /// [`Error::WordTooSmall`] beyond 31 bits.
    pub fn precision(self, precision: Precision) -> Result<Self, Error> {
        precision.check_fits::<i64>().map(|()| Self { precision, ..self })
    }

    /// Takes edges as straight in longitude and latitude, as RFC 7946 and GEOS do, and follows them
    /// to within so many metres on Earth, but no closer than a millimetre. A vertex or a point that is
    /// on such an edge as it is written counts as on it.
    #[must_use]
    pub fn flat_edges(self, tolerance_metres: f64) -> Self {
        Self { flat_tolerance: Some(tolerance_metres), has_stated_arcs: false, ..self }
    }

    /// Takes edges as arcs, as the default does, but with no [`Doubt`](crate::region::Doubt) about it.
    #[must_use]
    pub fn arc_edges(self) -> Self {
        Self { flat_tolerance: None, has_stated_arcs: true, ..self }
    }

    /// The metres to which front ends follow flat edges, unless they are told otherwise.
    pub const FLAT_TOLERANCE: f64 = 1.0;

    /// Whether a polygon lies to the left of each of its rings, seen from outside the sphere.
    #[must_use]
    pub fn oriented(self, is_oriented: bool) -> Self {
        Self { is_oriented, ..self }
    }

    /// Whether a ring has a side like that of a box from −180° to 180°, which would vanish as an arc.
    /// Where that is a side of a map, it follows its parallel instead.
    ///
    /// ```
    /// use ratsphere::{LatLon, region::Rules};
    ///
    /// let ring = |lat| [(0.0, -180.0), (0.0, 0.0), (0.0, 180.0), (lat, 180.0), (lat, -180.0)].map(|(lat, lon)| LatLon::new(lat, lon));
    /// assert!(Rules::default().loses_full_turn(&ring(60.0)) && !Rules::default().loses_full_turn(&ring(90.0)));
    /// assert!(!Rules::default().flat_edges(1.0).loses_full_turn(&ring(60.0)));
    /// ```
    pub fn loses_full_turn(self, ring: &[LatLon]) -> bool {
        let ring = open(ring);
        let is_lost = |(index, [from, to]): (usize, [LatLon; 2])| {
            let gap = 360.0 - (to.lon - from.lon).abs();
            let is_along_meridian = |end: LatLon, offset: usize| {
                let other = ring[(index + offset) % ring.len()];
                let leg = (other.lat - end.lat).abs();
                other.lon == end.lon && leg > 0.0 && !map_sides::is_in_tiny_ring(gap, leg)
            };
            // Maps close Antarctica just short of the pole, and a ring about a pole by a jump back.
            (to.lon - from.lon).abs() > 360.0 - FULL_TURN_SLACK
                && from.lat == to.lat
                && from.lat.abs() < 89.9
                && is_along_meridian(from, ring.len() - 1)
                && is_along_meridian(to, 2)
        };
        self.flat_tolerance.is_none() && edges(ring).enumerate().any(is_lost)
    }

    /// Adds the start of an edge, and the places that make it a chain of arcs.
    pub(crate) fn follow_edge(self, [from, to]: [LatLon; 2], arcs: &mut Vec<LatLon>) {
        arcs.push(from);
        if let Some(tolerance) = self.flat_tolerance {
            // An edge of over two turns is no flat edge that anyone means, and stays an arc.
            _ = subdivide(from, to, tolerance, &mut |place| arcs.push(place));
        }
    }

    /// The kind of edges that it reads.
    pub(crate) fn edge_kind(self) -> FlatEdges {
        FlatEdges {
            tolerance: self.flat_tolerance.map_or(0.0, followed_to),
            ..FlatEdges::default()
        }
    }

    /// The open ring, with edges that are arcs. Its geometry has so many positions `before` it.
    pub(crate) fn arcs_of(
        self,
        ring: &[LatLon],
        before: usize,
        arcs: &mut Vec<LatLon>,
    ) -> Result<(), Error> {
        let ring = open(ring);
        let sides = if self.flat_tolerance.is_none() && self.has_map_sides {
            map_sides::find(ring, self.is_oriented)
        } else {
            Vec::new()
        };
        for (index, edge) in edges(ring).enumerate() {
            let count = arcs.len();
            if sides.get(index) == Some(&true) {
                map_sides::follow(edge, Self::FLAT_TOLERANCE, arcs);
            } else {
                self.follow_edge(edge, arcs);
            }
            // One edge can become 100,000 arcs.
            if arcs.len() > count + 1 {
                cancellation::check().and_then(|()| check_positions(before + arcs.len()))?;
            }
        }
        cancellation::check().and_then(|()| check_positions(before + arcs.len()))
    }
}

/// A ring without the repeat of its first vertex.
pub(crate) fn open(ring: &[LatLon]) -> &[LatLon] {
    &ring[..ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last())]
}

pub(crate) const WHOLE_SPHERE: [LatLon; 2] = [LatLon { lat: -90.0, lon: 0.0 }; 2];

pub(crate) fn is_pole(place: LatLon) -> bool {
    place.lat.abs() >= 90.0
}

/// The change of longitude along an edge.
#[inline]
pub(crate) fn step([from, to]: [LatLon; 2]) -> f64 {
    let written = to.lon - from.lon;
    if written.abs() <= 180.0 || (written.abs() <= 1080.0 && (is_pole(from) || is_pole(to))) {
        return written;
    }
    libm::remainder(libm::remainder(to.lon, 360.0) - libm::remainder(from.lon, 360.0), 360.0)
}

/// The middle of an edge that is too long. Between opposite ends it is the flat map's.
#[inline]
pub(crate) fn middle_if_long(edge @ [from, to]: [LatLon; 2]) -> Option<LatLon> {
    if (to.lat - from.lat).abs() + step(edge).abs() <= 90.0 {
        return None;
    }
    let (a, b) = (from.to_vector(), to.to_vector());
    (dot(a, b) < LONGEST_EDGE_COSINE).then(|| match length(plus(a, b)) {
        _ if is_pole(from) && is_pole(to) => LatLon::new(0.0, from.lon.max(to.lon)),
        ..OPPOSITE_ENDS => LatLon::new(0.0, libm::remainder(from.lon, 360.0) + step(edge) / 2.0),
        _ => LatLon::of_vector(plus(a, b)),
    })
}

/// The area between an edge and the north pole, positive eastwards.
pub(super) fn area_to_north_pole(edge @ [from, to]: [LatLon; 2]) -> f64 {
    let degrees = step(edge);
    let angle = degrees.to_radians();
    if degrees == 0.0 {
        return 0.0;
    }
    if is_pole(from) || is_pole(to) {
        let [west, east] = if degrees > 0.0 { edge } else { [to, from] };
        let pole = if is_pole(west) { west } else { east };
        return if pole.lat > 0.0 { 0.0 } else { 2.0 * angle };
    }
    if degrees.abs() + (to.lat - from.lat).abs() < 1.0 {
        // Within 2·10^-4 of the step, so it would take thousands of turns of such edges to matter.
        let x = (from.lat + to.lat).to_radians() / 2.0;
        let sine = x * (1.0 - x * x * (0.166_05 - x * x * 0.007_61));
        return angle * (1.0 - sine);
    }
    if from.lat == -to.lat && degrees.abs() > 180.0 - HALF_TURN_SLACK {
        let middle = LatLon::new(0.0, libm::remainder(from.lon, 360.0) + degrees / 2.0);
        return area_to_north_pole([from, middle]) + area_to_north_pole([middle, to]);
    }
    triangle_to_north_pole([from.lat, to.lat], angle)
}

/// The area between the north pole and the arc whose ends have these latitudes and are an angle apart.
pub(super) fn triangle_to_north_pole(latitudes: [f64; 2], angle: f64) -> f64 {
    let [from, to] = latitudes.map(|lat| libm::tan((90.0 - lat).to_radians() / 2.0));
    2.0 * libm::atan2(from * to * libm::sin(angle), 1.0 + from * to * libm::cos(angle))
}

/// Whether an edge goes the other way round than it is written.
pub(crate) fn is_jump(edge @ [from, to]: [LatLon; 2]) -> bool {
    step(edge) != to.lon - from.lon
}

/// The degrees of longitude that a ring reaches over. Many laps add up to a large enclosure, but cannot
/// enclose three quarters of the sphere within less than three quarters of a turn.
fn width(ring: &[LatLon]) -> f64 {
    let widen = |[at, west, east]: [f64; 3], step: f64| {
        [at + step, west.min(at + step), east.max(at + step)]
    };
    let [_, west, east] = edges(ring).map(step).fold([0.0; 3], widen);
    east - west
}

/// The enclosure of an open ring whose direction does not matter, and whether it is a swath.
pub(crate) fn enclosure(ring: &[LatLon]) -> (f64, bool) {
    let turns = libm::round(edges(ring).map(step).sum::<f64>() / 360.0);
    let area: f64 = edges(ring).map(area_to_north_pole).sum();
    // However many laps it makes, a ring that keeps to one hemisphere has the other pole outside.
    let within = |north: f64| (area - if north > 0.0 { 0.0 } else { 4.0 * PI * turns }, false);
    for side in [1.0, -1.0] {
        if ring.iter().all(|place| side * place.lat > CLEAR_OF_CIRCLE) {
            return within(side);
        }
    }
    let is_like_flat_map = || {
        area.abs() <= 3.0 * PI
            || !edges(ring).any(is_jump)
            || ring.iter().copied().any(is_pole)
            || width(ring) <= 270.0
    };
    if turns == 0.0 && is_like_flat_map() {
        return (area, false);
    }
    let vectors = Vec::from_iter(ring.iter().map(|place| place.to_vector()));
    if let Some(centre) = hemisphere_about(&vectors, CLEAR_OF_CIRCLE.to_radians()) {
        return within(centre[2]);
    }
    // A swath's ends can overlap, and then neither pole is outside.
    if turns == 0.0 || turns.abs() == 1.0 && !(-TAU..3.0 * TAU).contains(&(area * turns)) {
        return (libm::remainder(area, 4.0 * PI), true);
    }
    // Of two equal sides, the southern one.
    let is_south = area * turns >= (TAU - SAME_AREA) * turns * turns;
    (if is_south { area - 4.0 * PI * turns } else { area }, false)
}
