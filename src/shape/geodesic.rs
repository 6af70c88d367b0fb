//! Measures on an ellipsoid of revolution, from Karney's geodesics.
//!
//! An edge is not a geodesic there. So a long one is measured as a chain of short geodesics between
//! points of its arc, which stray from it by under a centimetre for every 10 km.

use super::Surface;
use super::azimuth::compass;
use crate::geometry::area::SPHERE_AREA;
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled, unit};
use crate::lists::edges;
use crate::region::Region;
use crate::spatial::arcs::{Arc, angle_between, chord_of, nearest_on, normal_of, point_at};
use crate::{Error, LatLon};
use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic, PolygonArea, Winding};
use std::boxed::Box;

/// The longest geodesic that stands for an arc, in radians: just over 10 km on Earth for areas. In
/// lengths the error is of second order, and under 10^-9 at ten times that.
const AREA_STEP: f64 = 0.0016;
const LENGTH_STEP: f64 = 10.0 * AREA_STEP;

/// The search for a nearest point ends at a step under this share of the distance, which then is off by
/// the square of that; or at one that doubles cannot take.
const LAST_STEP_SHARE: f64 = 1e-7;
const LEAST_STEP: f64 = 1e-15;

/// Near an arc's pole, all of the arc is about as far on the sphere, and the flattening decides what is nearest.
/// That is taken to be so within this many times the flattening, in radians.
const POLAR_FLATTENINGS: f64 = 8.0;

/// There the distance has at most two dips in a turn, which parts of this angle keep apart.
const SAMPLED_ANGLE: f64 = 0.1;

/// An [estimate](Spheroid::estimated_nearest_on) is off by under this times the flattening and the fifth power of the
/// angle, in radians. A circle of the mean curvature is right to the third power, and the fourth cancels between the
/// two halves. The factor is measured up to the angle and the flattening below, and a test checks it.
const ESTIMATE_ERROR: f64 = 0.02;
const LONGEST_ESTIMATE: f64 = 0.3;
const FLATTEST_ESTIMATED: f64 = 0.025;

#[derive(Clone, Debug)]
pub(super) struct Spheroid {
    geodesic: Geodesic,
    semi_axes: [f64; 2],
}

impl Surface {
    /// The ellipsoid of GPS, in metres.
    pub fn wgs84() -> Self {
        Self::of_flattening(6_378_137.0, 1.0 / 298.257_223_563)
    }

    /// An ellipsoid with these semi-axes. The measures are good to 10^-9 if they differ by under a
    /// tenth, as those of all planets do.
    ///
    /// # Errors
    /// [`Error::InvalidSurface`] unless they are positive and finite, and within a factor of 2.
    pub fn ellipsoid(equatorial: f64, polar: f64) -> Result<Self, Error> {
        let sphere = Self::sphere(equatorial)?;
        match polar / equatorial {
            1.0 => Ok(sphere),
            ratio @ 0.5..=2.0 => Ok(Self::of_flattening(equatorial, 1.0 - ratio)),
            _ => Err(Error::InvalidSurface),
        }
    }

    fn of_flattening(a: f64, flattening: f64) -> Self {
        let b = a * (1.0 - flattening);
        let spheroid = Spheroid { geodesic: Geodesic::new(a, flattening), semi_axes: [a, b] };
        let (equatorial, polar) = (b * b / a, a * a / b);
        Self {
            radii: [equatorial.min(polar), equatorial.max(polar)],
            spheroid: Some(Box::new(spheroid)),
        }
    }
}

/// The places inside an arc that part it into steps of at most this angle.
fn steps(arc: Arc, step: f64) -> impl Iterator<Item = LatLon> {
    let angle = angle_between(arc);
    let count = libm::ceil(angle / step);
    (1..count as u32)
        .map(move |index| LatLon::of_vector(point_at(arc, angle * f64::from(index) / count)))
}

impl Spheroid {
    /// How a point moves on the ellipsoid as its latitude and longitude move along a unit tangent.
    pub(super) fn velocity(&self, at @ [x, y, z]: Doubles, heading: Doubles) -> Doubles {
        // The radius of curvature across the meridian; along it, that is less by this share of cos².
        let ([a, b], cosine_squared) = (self.semi_axes, x * x + y * y);
        let scale = a * a * cosine_squared + b * b * z * z;
        let (across, share) = (a * a / scale.sqrt(), (a * a - b * b) / scale);
        scaled(
            minus(heading, scaled(minus([0.0, 0.0, 1.0], scaled(at, z)), share * heading[2])),
            across,
        )
    }

    /// The end of the geodesic of this length that leaves a point in a direction.
    pub(super) fn reach(&self, from: Doubles, direction: Doubles, distance: f64) -> Doubles {
        let place = LatLon::of_vector(from);
        let [east, north] = compass(place).map(|axis| dot(axis, direction));
        self.destination(place, east.atan2(north).to_degrees(), distance).to_vector()
    }

    pub(super) fn destination(&self, from: LatLon, azimuth: f64, distance: f64) -> LatLon {
        let (lat, lon) = self.geodesic.direct(from.lat, from.lon, azimuth, distance);
        LatLon::new(lat, lon)
    }

    /// In degrees, from −180 to 180.
    pub(super) fn azimuth(&self, from: LatLon, to: LatLon) -> f64 {
        let (azimuth, _, _): (f64, f64, f64) =
            self.geodesic.inverse(from.lat, from.lon, to.lat, to.lon);
        azimuth
    }

    pub(super) fn between(&self, from: LatLon, to: LatLon) -> f64 {
        self.geodesic.inverse(from.lat, from.lon, to.lat, to.lon)
    }

    pub(super) fn arc_length(&self, arc: Arc) -> f64 {
        let [mut last, end] = arc.map(LatLon::of_vector);
        steps(arc, LENGTH_STEP)
            .chain([end])
            .map(|next| self.between(core::mem::replace(&mut last, next), next))
            .sum()
    }

    pub(super) fn area(&self, region: &Region) -> f64 {
        let ring_area = |ring: core::ops::Range<usize>| {
            let mut polygon = PolygonArea::new(&self.geodesic, Winding::CounterClockwise);
            for edge in edges(&region.places[ring]) {
                [edge[0]]
                    .into_iter()
                    .chain(steps(edge.map(LatLon::to_vector), AREA_STEP))
                    .for_each(|place| polygon.add_point(place.lat, place.lon));
            }
            polygon.compute(true).1
        };
        // Rings give it up to multiples of the whole, and the region's share of the sphere the rest.
        let (sum, whole) = (region.rings().map(ring_area).sum::<f64>(), self.geodesic.area());
        (sum + whole * libm::round(region.area() / SPHERE_AREA - sum / whole)).clamp(0.0, whole)
            + 0.0
    }

    /// The length of the geodesic to a point of the circle with this unit normal, the cosine of its angle
    /// with that circle there, and the circle's length for each radian.
    fn approach(&self, from: LatLon, foot: Doubles, normal: Doubles) -> [f64; 3] {
        let place = LatLon::of_vector(foot);
        let (length, _, azimuth, _): (f64, f64, f64, f64) =
            self.geodesic.inverse(from.lat, from.lon, place.lat, place.lon);
        let velocity = self.velocity(foot, cross(normal, foot));
        let ([east, north], (sine, cosine)) = (compass(place), azimuth.to_radians().sin_cos());
        let speed = dot(velocity, velocity).sqrt();
        [length, (dot(velocity, east) * sine + dot(velocity, north) * cosine) / speed, speed]
    }

    /// The nearest point of an arc and its distance, by halving each part in which the distance dips.
    fn nearest_by_halving(&self, arc: Arc, from: LatLon) -> (Doubles, f64) {
        let (whole, normal) = (angle_between(arc), unit(normal_of(arc)));
        let mut best = (arc[0], f64::INFINITY);
        let mut falls_at = |angle: f64| {
            let foot = point_at(arc, angle);
            let [length, away, _] = self.approach(from, foot, normal);
            best = if length < best.1 { (foot, length) } else { best };
            away < 0.0
        };
        let (count, mut was_falling) = ((whole / SAMPLED_ANGLE).ceil(), falls_at(0.0));
        for part in 0..count as u32 {
            let [mut low, mut high] = [part, part + 1].map(|end| whole * f64::from(end) / count);
            let is_falling = falls_at(high);
            while was_falling && !is_falling && high - low > LAST_STEP_SHARE {
                let middle = low.midpoint(high);
                *if falls_at(middle) { &mut low } else { &mut high } = middle;
            }
            was_falling = is_falling;
        }
        best
    }

    /// The place in space that has this normal.
    #[inline]
    fn position(&self, [x, y, z]: Doubles) -> Doubles {
        let [a, b] = self.semi_axes.map(|axis| axis * axis);
        scaled([a * x, a * y, b * z], 1.0 / (a * (x * x + y * y) + b * z * z).sqrt())
    }

    /// The longest chord of the sphere whose [estimate](Self::estimated_nearest_on) is within an angle of the truth.
    pub(super) fn chord_estimated_within(&self, error: f64) -> f64 {
        let flattening = (self.semi_axes[0] / self.semi_axes[1] - 1.0).abs();
        let angle = (error / ESTIMATE_ERROR / flattening).powf(0.2).min(LONGEST_ESTIMATE);
        if flattening < FLATTEST_ESTIMATED { chord_of(angle) } else { 0.0 }
    }

    /// As [`nearest_on`](Self::nearest_on) for a near point, some twenty times sooner. It starts from the sphere's
    /// `foot`, and steps along the arc to the shortest chord in space.
    pub(super) fn estimated_nearest_on(
        &self,
        arc: Arc,
        point: Doubles,
        mut foot: Doubles,
    ) -> (Doubles, f64) {
        let from = self.position(point);
        if arc[0] != arc[1] {
            let heading = cross(normal_of(arc), foot);
            let velocity = self.velocity(foot, heading);
            let ahead = dot(minus(from, self.position(foot)), velocity) / dot(velocity, velocity);
            foot = nearest_on(arc, unit(plus(foot, scaled(heading, ahead / dot(point, foot))))).0;
        }
        // The normals turn along the chord by its length times the mean curvature.
        let chord = minus(from, self.position(foot));
        let length = dot(chord, chord).sqrt();
        let sine = dot(minus(point, foot), chord) / length / 2.0;
        (foot, if sine > 0.0 { length * sine.asin() / sine } else { length })
    }

    /// The point of an arc that is nearest to a point, and the length of the geodesic to it.
    ///
    /// It starts from the sphere's answer, and steps to where the geodesic would meet the arc at a
    /// right angle on a sphere. Each step leaves about the flattening's share of the error.
    pub(super) fn nearest_on(&self, arc: Arc, point: Doubles) -> (Doubles, f64) {
        let (from, whole, [a, b]) = (LatLon::of_vector(point), angle_between(arc), self.semi_axes);
        let (normal, polar) = (normal_of(arc), POLAR_FLATTENINGS * (a / b - 1.0).abs());
        let off_pole = cross(normal, point);
        if dot(off_pole, off_pole) < polar * polar * dot(normal, normal) {
            return self.nearest_by_halving(arc, from);
        }
        let (mut foot, square) = nearest_on(arc, point);
        let mut best = (foot, f64::INFINITY);
        // From far away, both ends can be nearer than the middle.
        for end in arc.into_iter().take(if whole == 0.0 {
            1
        } else if square > 1.0 {
            2
        } else {
            0
        }) {
            best = core::cmp::min_by(
                best,
                (end, self.between(from, LatLon::of_vector(end))),
                |a, b| a.1.total_cmp(&b.1),
            );
        }
        let mut angle = angle_between([arc[0], foot]);
        for _ in 0..if whole == 0.0 { 0 } else { 20 } {
            let ([length, away, speed], radius) =
                (self.approach(from, foot, unit(normal)), (a * b).sqrt());
            if length < best.1 {
                best = (foot, length);
            }
            let step =
                -((length / radius).sin() * away).atan2((length / radius).cos()) * radius / speed;
            let next = (angle + step).clamp(0.0, whole);
            if (next - angle).abs() <= LEAST_STEP + LAST_STEP_SHARE * length / radius {
                break;
            }
            (angle, foot) = (next, point_at(arc, next));
        }
        best
    }
}
