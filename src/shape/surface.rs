//! What shapes are measured on, and the measures of one shape.

use super::Shape;
#[cfg(feature = "geodesic")]
use super::geodesic::Spheroid;
use crate::geometry::doubles::{Doubles, length, minus, plus, scaled, unit};
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::lists::edges;
use crate::region::measure::NO_MOMENT;
use crate::spatial::arcs::{Arc, angle_between};
use crate::{Error, LatLon};
use alloc::vec::Vec;

/// A sphere or an ellipsoid of revolution. Measures on it are in the unit of its radius.
///
/// An edge is always the great-circle arc between its latitudes and longitudes; an ellipsoid only
/// measures it. Lengths and distances are taken from the vertices' own digits.
///
/// ```
/// use ratsphere::region::{Coordinates, Rules};
/// use ratsphere::shape::{Shape, Surface};
/// use ratsphere::LatLon;
///
/// let at = |lat, lon| LatLon::new(lat, lon);
/// let meridian = Shape::new(Coordinates::line([at(0.0, 9.0), at(90.0, 9.0)]), Rules::default())?;
/// assert!((Surface::UNIT.line_length(&meridian) - std::f64::consts::FRAC_PI_2).abs() < 1e-15);
/// let halfway = Surface::sphere(2.0)?.point_along(&meridian, std::f64::consts::FRAC_PI_2)?;
/// assert!((halfway.unwrap().lat - 45.0).abs() < 1e-12);
/// # #[cfg(feature = "geodesic")]
/// assert_eq!(Surface::wgs84().line_length(&meridian).round(), 10_001_966.0);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Surface {
    /// The least and the greatest radius of curvature. A length is between these times its angle.
    pub(super) radii: [f64; 2],
    #[cfg(feature = "geodesic")]
    pub(super) spheroid: Option<std::boxed::Box<Spheroid>>,
}

pub(super) fn arcs_of(path: &[LatLon]) -> impl Iterator<Item = Arc> {
    let mut vectors = path.iter().map(|place| place.to_vector());
    let first = vectors.next().unwrap_or_default();
    vectors.scan(first, |last, next| Some([core::mem::replace(last, next), next]))
}

impl Surface {
    /// The unit sphere, for radians and steradians.
    pub const UNIT: Self = Self::of_radius(1.0);

    /// The sphere of the Earth's mean radius, 6,371,008.8 m.
    pub const EARTH: Self = Self::of_radius(EARTH_RADIUS_METRES);

    const fn of_radius(radius: f64) -> Self {
        Self {
            radii: [radius; 2],
            #[cfg(feature = "geodesic")]
            spheroid: None,
        }
    }

    /// # Errors
    /// [`Error::InvalidSurface`] unless the radius is positive and finite.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        (radius > 0.0 && radius.is_finite())
            .then(|| Self::of_radius(radius))
            .ok_or(Error::InvalidSurface)
    }

    /// The length of an arc.
    pub(super) fn arc_length(&self, arc: Arc) -> f64 {
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = &self.spheroid {
            return spheroid.arc_length(arc);
        }
        self.radii[0] * angle_between(arc)
    }

    /// A function from a point and a direction there to the point at this distance that way.
    /// Directions are unit tangents, with their true azimuth.
    pub(super) fn reach(&self, distance: f64) -> impl Fn(Doubles, Doubles) -> Doubles {
        let (sine, cosine) = libm::sincos(distance / self.radii[0]);
        move |from, direction| {
            #[cfg(feature = "geodesic")]
            if let Some(spheroid) = &self.spheroid {
                return spheroid.reach(from, direction, distance);
            }
            plus(scaled(from, cosine), scaled(direction, sine))
        }
    }

    /// The direction at a right angle to the right of an arc with this unit normal, at a point of it.
    #[cfg_attr(
        not(feature = "geodesic"),
        expect(unused_variables, reason = "on a sphere it is the same all along")
    )]
    pub(super) fn right_of(&self, at: Doubles, normal: Doubles) -> Doubles {
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = &self.spheroid {
            use crate::geometry::doubles::cross;
            return unit(cross(spheroid.velocity(at, cross(normal, at)), at));
        }
        scaled(normal, -1.0)
    }

    /// The area of a shape's region.
    pub fn area(&self, shape: &Shape) -> f64 {
        #[cfg(feature = "geodesic")]
        if let Some(spheroid) = &self.spheroid {
            return spheroid.area(&shape.region);
        }
        shape.region.area() * self.radii[0] * self.radii[0]
    }

    /// The length of a shape's lines. Its rings count for the [`perimeter`](Self::perimeter).
    pub fn line_length(&self, shape: &Shape) -> f64 {
        shape.paths().flat_map(arcs_of).fold(0.0, |sum, arc| sum + self.arc_length(arc))
    }

    /// The length of a shape's rings.
    pub fn perimeter(&self, shape: &Shape) -> f64 {
        let ring_length = |ring: core::ops::Range<usize>| {
            let vectors =
                Vec::from_iter(shape.region.places[ring].iter().map(|place| place.to_vector()));
            edges(&vectors).map(|arc| self.arc_length(arc)).sum::<f64>()
        };
        shape.region.rings().fold(0.0, |sum, ring| sum + ring_length(ring))
    }
}

impl Shape {
    /// The direction of the centre of mass of its region, or else of its lines, or else of its points.
    /// There is none if it is empty, or if that is the sphere's centre.
    pub fn centroid(&self) -> Option<LatLon> {
        // An arc's moment is along its middle, and as long as its chord.
        let moment = |[from, to]: Arc| scaled(unit(plus(from, to)), length(minus(to, from)));
        let terms: Vec<Doubles> = match self.dimension()? {
            2 => return self.region.centroid(),
            1 => self.paths().flat_map(arcs_of).map(moment).collect(),
            _ if self.lines.places.len() == 1 => return Some(self.lines.places[0]),
            _ => self.lines.places.iter().map(|place| place.to_vector()).collect(),
        };
        let (sum, size) = terms
            .into_iter()
            .fold(([0.0; 3], 0.0), |(sum, size), term| (plus(sum, term), size + length(term)));
        (length(sum) > NO_MOMENT * size).then(|| LatLon::of_vector(sum))
    }
}
