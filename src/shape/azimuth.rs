//! Directions on the compass, in degrees clockwise from north.
//!
//! At a pole, north is the way on along the meridian of the pole's own longitude, as in GeographicLib.

use super::Surface;
use crate::geometry::doubles::{Doubles, cross, dot, minus, plus, scaled};
use crate::overlay::places::within_half_turn;
use crate::region::reading::rules::is_pole;
use crate::{Error, LatLon};

/// The unit tangents to the east and to the north. At a pole they go by its longitude.
pub(super) fn compass(place: LatLon) -> [Doubles; 2] {
    let (sine, cosine) = libm::sincos(place.lon.to_radians());
    [[-sine, cosine, 0.0], cross(place.to_vector(), [-sine, cosine, 0.0])]
}

fn checked(place: LatLon) -> Result<LatLon, Error> {
    match place {
        LatLon { lat, lon } if !(lat.is_finite() && lon.is_finite()) => Err(Error::NotFinite),
        LatLon { lat, .. } if lat.abs() > 90.0 => Err(Error::LatitudeOutOfRange),
        _ => Ok(within_half_turn(place)),
    }
}

impl Surface {
    /// The direction in which the shortest way from one place to another starts, in degrees clockwise from north and
    /// under 360. Equal places have none, and opposite ones get one of their many.
    ///
    /// # Errors
    /// If a coordinate is not finite, or a latitude is beyond ±90°.
    ///
    /// ```
    /// use ratsphere::{LatLon, shape::Surface};
    ///
    /// let (from, to) = (LatLon::new(0.0, -179.0), LatLon::new(0.0, 179.0));
    /// let azimuth = Surface::UNIT.azimuth(from, to)?.unwrap();
    /// let reached = Surface::UNIT.destination(from, azimuth, 2_f64.to_radians())?;
    /// assert!(azimuth == 270.0 && (reached.lon - 179.0).abs() < 1e-12);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn azimuth(&self, from: LatLon, to: LatLon) -> Result<Option<f64>, Error> {
        let (from, to) = (checked(from)?, checked(to)?);
        if from.lat == to.lat && (is_pole(from) || (to.lon - from.lon) % 360.0 == 0.0) {
            return Ok(None);
        }
        let degrees = || {
            #[cfg(feature = "geodesic")]
            if let Some(spheroid) = &self.spheroid {
                return spheroid.azimuth(from, to);
            }
            let [from, to] = [LatLon::new(from.lat, 0.0), LatLon::new(to.lat, to.lon - from.lon)];
            let chord = minus(to.to_vector(), from.to_vector());
            let [east, north] = compass(from).map(|axis| dot(axis, chord));
            libm::atan2(east, north).to_degrees()
        };
        let degrees = degrees();
        Ok(Some(if degrees < 0.0 { (degrees + 360.0) % 360.0 } else { degrees + 0.0 }))
    }

    /// The place that is a distance from another, along the geodesic that starts at an [azimuth](Self::azimuth). A
    /// negative distance goes the other way.
    ///
    /// # Errors
    /// If a coordinate, the azimuth or the distance is not finite, or the latitude is beyond ±90°.
    pub fn destination(&self, from: LatLon, azimuth: f64, distance: f64) -> Result<LatLon, Error> {
        let from = checked(from)?;
        if !azimuth.is_finite() {
            return Err(Error::NotFinite);
        }
        if !distance.is_finite() {
            return Err(Error::InvalidDistance);
        }
        if distance == 0.0 {
            return Ok(from);
        }
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = &self.spheroid {
            return Ok(spheroid.destination(from, azimuth, distance));
        }
        let ([east, north], (sine, cosine)) =
            (compass(from), libm::sincos((azimuth % 360.0).to_radians()));
        let direction = plus(scaled(east, sine), scaled(north, cosine));
        Ok(LatLon::of_vector(self.reach(distance)(from.to_vector(), direction)))
    }
}
