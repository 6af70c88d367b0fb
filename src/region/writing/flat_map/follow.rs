//! Following arcs by edges that are straight on the map.

use super::{is_on_frame, on_map};
use crate::LatLon;
use crate::geometry::doubles::plus;
use crate::geometry::flat_edge::{height_of, is_close_to_arc};
use crate::lists::edges;
use crate::region::reading::rules::{is_pole, step};
use alloc::vec::Vec;

/// New places have eleven decimals: a micrometre.
const DECIMALS: f64 = 1e11;

/// In degrees. Rounding makes 5 · 10^-12, and keeping off a pole 10^-11.
///
/// Each sine and tangent in [`Arc::place_at`] has a relative error of a few roundings, since its
/// angle is reduced exactly. The two terms cancel only where the ends are on either side of the
/// equator, and then neither is much above 1, as an arc spans little over 90°. So the latitude
/// before rounding is within 10^-13.
pub(super) const LATITUDE_ERROR: f64 = 1.1e-11;

/// In degrees. Doubles near 180 are 2.8 · 10^-14 apart, so under this no longitude may fit between two.
const NO_ROOM: f64 = 1e-13;

/// In degrees. An edge that is this near to 180° wide passes a pole within a tenth of the last decimal.
const OVER_POLE: f64 = 1e-12;

/// How closely places follow each other along an arc.
#[derive(Clone, Copy)]
pub(crate) enum Spacing {
    /// So that edges stay within this height over their arc's plane.
    Within(f64),
    /// On each whole meridian, and at least every 2° of latitude.
    #[cfg(feature = "io")]
    Degrees,
}

impl Spacing {
    pub(crate) fn within(tolerance_metres: f64) -> Self {
        Self::Within(height_of(tolerance_metres))
    }

    /// Whether an edge of the map needs no place in between.
    pub(super) fn allows(self, [from, to]: [LatLon; 2]) -> bool {
        match self {
            Self::Within(height) => {
                from.lon == to.lon || is_close_to_arc(from, to, height) || has_no_room([from, to])
            }
            #[cfg(feature = "io")]
            Self::Degrees => {
                whole_meridian([from, to]).is_none()
                    && ((to.lat - from.lat).abs() <= 2.0 || has_no_room([from, to]))
            }
        }
    }
}

/// Whether the longitudes are neighbouring doubles, or as good as.
fn has_no_room([from, to]: [LatLon; 2]) -> bool {
    from.lon != to.lon && (to.lon - from.lon).abs() < NO_ROOM
}

/// The one nearest to the middle of an edge, if any is between its ends.
#[cfg(feature = "io")]
fn whole_meridian([from, to]: [LatLon; 2]) -> Option<f64> {
    Some(libm::round(from.lon.midpoint(to.lon)) + 0.0)
        .filter(|lon| (lon - from.lon) * (to.lon - lon) > 0.0)
}

/// The sine of the angle from one longitude to another, to a few roundings of itself.
fn sine_between(from: f64, to: f64) -> f64 {
    let rounded = to - from;
    let lost = (to - (rounded - (rounded - to))) - (from + (rounded - to));
    let half_turns = libm::round(rounded / 180.0);
    let sine = libm::sin((rounded - 180.0 * half_turns + lost).to_radians());
    if half_turns.abs() == 1.0 { -sine } else { sine }
}

/// The tangent of a latitude, to a few roundings of itself.
fn tangent(lat: f64) -> f64 {
    if lat.abs() <= 45.0 {
        return libm::tan(lat.to_radians());
    }
    (1.0 / libm::tan((90.0 - lat.abs()).to_radians())).copysign(lat)
}

/// An arc that is along no meridian.
pub(super) struct Arc {
    lons: [f64; 2],
    /// The tangents of the ends' latitudes, over the sine between their longitudes.
    weights: [f64; 2],
}

impl Arc {
    pub(super) fn new([from, to]: [LatLon; 2]) -> Self {
        let sine = sine_between(from.lon, to.lon);
        Self {
            lons: [from.lon, to.lon],
            weights: [tangent(from.lat) / sine, tangent(to.lat) / sine],
        }
    }

    /// It is the same from either end, and never a pole.
    pub(super) fn place_at(&self, lon: f64) -> LatLon {
        let sum = self.weights[0] * sine_between(lon, self.lons[1])
            + self.weights[1] * sine_between(self.lons[0], lon);
        let lat = libm::round(libm::atan(sum).to_degrees() * DECIMALS) / DECIMALS + 0.0;
        LatLon::new(lat.clamp(-89.999_999_999_99, 89.999_999_999_99), lon)
    }
}

/// The longitude at which to split an edge of the map. It is the same from either end.
fn middle_longitude([from, to]: [LatLon; 2]) -> f64 {
    let (west, east) = (from.lon.min(to.lon), from.lon.max(to.lon));
    // Beside a pole, an arc turns through most of its longitudes in a small part of its length.
    let is_uneven =
        (90.0 - from.lat.abs()).min(90.0 - to.lat.abs()) < (to.lat - from.lat).abs() / 4.0;
    let middle = if is_uneven && east - west < 90.0 {
        LatLon::of_vector(plus(from.to_vector(), to.to_vector())).lon
    } else {
        west.midpoint(east)
    };
    let rounded = libm::round(middle * DECIMALS) / DECIMALS + 0.0;
    if west < rounded && rounded < east { rounded } else { west.midpoint(east) }
}

/// A ring or a line with places added, so that no edge crosses the frame or strays from its arc.
pub(super) struct Outline<'a> {
    given: &'a [LatLon],
    pub(super) places: Vec<LatLon>,
    /// For each place, the given vertex at which its arc starts.
    pub(super) arcs: Vec<u32>,
}

impl<'a> Outline<'a> {
    fn new(given: &'a [LatLon], arc_count: usize, spacing: Spacing) -> Self {
        let room = given.len() + given.len() / 8 + 32;
        let mut own =
            Self { given, places: Vec::with_capacity(room), arcs: Vec::with_capacity(room) };
        edges(given)
            .zip(0..)
            .take(arc_count)
            .for_each(|(edge, arc)| own.follow(edge, arc, spacing));
        own
    }

    pub(super) fn of_ring(ring: &'a [LatLon], spacing: Spacing) -> Self {
        Self::new(ring, ring.len(), spacing)
    }

    pub(super) fn of_line(line: &'a [LatLon], spacing: Spacing) -> Self {
        let mut own = Self::new(line, line.len().saturating_sub(1), spacing);
        own.places.extend(line.last());
        own
    }

    pub(super) fn has_added(&self) -> bool {
        self.places.len() > self.given.len()
    }

    /// Whether a place is a given vertex.
    pub(super) fn is_given(&self, index: usize) -> bool {
        self.places[index] == self.given[self.arcs[index] as usize]
    }

    pub(super) fn arc(&self, number: u32) -> Arc {
        Arc::new([
            self.given[number as usize],
            self.given[(number as usize + 1) % self.given.len()],
        ])
    }

    /// The same ring with no places yet.
    pub(super) fn blank(&self) -> Self {
        Self { given: self.given, places: Vec::new(), arcs: Vec::new() }
    }

    /// Adds the places of a part of an arc, without its last.
    pub(super) fn follow(&mut self, edge: [LatLon; 2], number: u32, spacing: Spacing) {
        self.follow_on(edge, (number, &mut None), spacing);
    }

    fn follow_on(
        &mut self,
        edge @ [from, to]: [LatLon; 2],
        (number, arc): (u32, &mut Option<Arc>),
        spacing: Spacing,
    ) {
        let mut place_at = |lon: f64| arc.get_or_insert_with(|| self.arc(number)).place_at(lon);
        let is_upright = is_pole(from) || is_pole(to) || step(edge) == 0.0;
        let middle = match on_map(edge) {
            _ if !is_upright && step(edge).abs() > 180.0 - OVER_POLE => {
                LatLon::new(90_f64.copysign(from.lat + to.lat), 0.0)
            }
            _ if !is_upright
                && (to.lon - from.lon).abs() > 180.0
                && !is_on_frame(from)
                && !is_on_frame(to) =>
            {
                place_at(180.0)
            }
            flat if spacing.allows(flat) => {
                self.places.push(from);
                return self.arcs.push(number);
            }
            [start, end] if start.lon == end.lon => {
                LatLon::new(start.lat.midpoint(end.lat), start.lon)
            }
            #[cfg(feature = "io")]
            flat if matches!(spacing, Spacing::Degrees) => {
                place_at(whole_meridian(flat).unwrap_or_else(|| middle_longitude(flat)))
            }
            flat => place_at(middle_longitude(flat)),
        };
        // Each split about halves the longitudes or the length, so this goes under 110 calls deep.
        self.follow_on([from, middle], (number, arc), spacing);
        self.follow_on([middle, to], (number, arc), spacing);
    }
}
