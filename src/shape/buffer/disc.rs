//! The buffer of one point, which needs no overlay, and no snap either if it is only to be written.
//!
//! Both are shortcuts with the vertices of the [simple outline](super::plain_outline). Their digits are computed
//! another way, so one that is within 10^-14° of halfway between two last decimals can round to the other.

use super::{DECIMALS, LEAST_WIDENING, STAGE, Stage, Widening, place_of};
use crate::geometry::area::double_angle;
use crate::geometry::doubles::Doubles;
use crate::overlay::margins::step;
use crate::region::coordinates::BUFFER_TOLERANCE;
use crate::region::shortcuts::convex_ring::is_plainly_convex;
use crate::region::writing::Polygons;
use crate::region::writing::flat_map::{follow::Spacing, is_plain_on_map};
use crate::region::{Form, Region};
use crate::shape::{Shape, Surface};
use crate::shortcuts::Shortcut;
use crate::word::sqrt;
use crate::{Error, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};

/// The places of a circle's vertices, if it is [plainly convex](is_plainly_convex) and off the frame of a map. Small
/// angles from the first vertex need no arc tangent.
///
/// Snaps lower a height by under 4 of those 16 steps, so the snapped ring is plainly valid too.
fn places_of(circle: &[Doubles]) -> Option<Vec<LatLon>> {
    let [x, y, z] = *circle.first()?;
    let (first, radius) = (LatLon::of_vector([x, y, z]), sqrt(x * x + y * y));
    let degrees_from = |[cosine, sine]: [f64; 2], [x, y]: [f64; 2]| {
        (double_angle(y * cosine - x * sine, x * cosine + y * sine) / 2.0).to_degrees()
    };
    let place_of_near = |&point: &Doubles| {
        let own_radius = sqrt(point[0] * point[0] + point[1] * point[1]);
        let lat = first.lat + degrees_from([radius, z], [own_radius, point[2]]);
        let lon = first.lon + degrees_from([x, y], [point[0], point[1]]);
        if lon.abs() < 180.0 { LatLon::new(lat, lon).rounded(DECIMALS) } else { place_of(point) }
    };
    let places = Vec::from_iter(circle.iter().map(place_of_near));
    let is_plain = radius > 0.0
        && places.iter().all(|place| place.lat.abs() < 90.0 && place.lon.abs() < 180.0)
        && is_plainly_convex(circle.iter().copied(), Precision::DEFAULT);
    is_plain.then_some(places)
}

/// The region of a small circle's vertices, if they are plainly valid.
pub(super) fn plain_disc(circle: &[Doubles]) -> Option<Region> {
    let places = places_of(circle)?;
    let mut points = vec![SpherePoint::default(); places.len()];
    SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points).ok()?;
    Some(Region::of_plain_ring(points, places, Precision::DEFAULT))
}

impl Surface {
    /// The polygons to write for a [`buffer`](Self::buffer).
    ///
    /// # Errors
    /// As there.
    #[doc(hidden)]
    pub fn written_buffer(
        &self,
        shape: &Shape,
        distance: f64,
        tolerance: Option<f64>,
        form: Form,
    ) -> Result<Polygons, Error> {
        let disc = || {
            let (centre, angle) = (shape.only_place()?, distance / self.radii[0]);
            let tolerance = tolerance.unwrap_or(BUFFER_TOLERANCE * distance);
            let is_ordinary = angle < STAGE
                && distance.min(tolerance)
                    > LEAST_WIDENING * step(Precision::DEFAULT) * self.radii[0];
            let (widening, mut circle) =
                (Widening::new(shape, self, Stage::new(distance, tolerance)), Vec::new());
            (is_ordinary && !tolerance.is_nan())
                .then(|| widening.offset.add_curve(&[centre.to_vector()], 0.0, &mut circle))?;
            let is_on_map = |ring: &Vec<LatLon>| {
                form.map_tolerance()
                    .is_none_or(|metres| is_plain_on_map(ring, Spacing::within(metres)))
            };
            places_of(&circle).filter(is_on_map)
        };
        match Shortcut::SimpleOutline.attempt(disc) {
            Some(ring) => Ok(vec![vec![ring]]),
            None => Ok(self.buffer_region(shape, distance, tolerance)?.written(form)),
        }
    }
}
