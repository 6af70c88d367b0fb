//! Regions from and to the polygons of `geo-types`, whose x is the longitude and y the latitude.

use super::reading::rules::WHOLE_SPHERE;
use super::{Region, Rules};
use crate::{Error, LatLon};
use alloc::{vec, vec::Vec};
use geo_types::{LineString, MultiPolygon, Polygon};

pub(crate) fn places_of(line: &LineString) -> Vec<LatLon> {
    line.coords().map(|at| LatLon::new(at.y, at.x)).collect()
}

pub(crate) fn rings_of(polygon: &Polygon) -> Vec<Vec<LatLon>> {
    [polygon.exterior()].into_iter().chain(polygon.interiors()).map(places_of).collect()
}

pub(crate) fn line_string(places: &[LatLon]) -> LineString {
    places.iter().map(|place| (place.lon, place.lat)).collect()
}

pub(crate) fn multi_polygon<Ring: AsRef<[LatLon]>>(polygons: Vec<Vec<Ring>>) -> MultiPolygon {
    let polygon = |rings: Vec<Ring>| match rings.split_first() {
        Some((shell, holes)) => Polygon::new(
            line_string(shell.as_ref()),
            holes.iter().map(|hole| line_string(hole.as_ref())).collect(),
        ),
        None => Polygon::new(line_string(&WHOLE_SPHERE), vec![]),
    };
    polygons.into_iter().map(polygon).collect()
}

impl Region {
    /// As [`from_polygons`](Self::from_polygons), for polygons of `geo-types`.
    ///
    /// # Errors
    /// As there.
    ///
    /// ```
    /// use ratsphere::geo_types::{MultiPolygon, polygon};
    /// use ratsphere::region::{Region, Rules};
    ///
    /// let given = polygon![(x: 179.0, y: 0.0), (x: -179.0, y: 0.0), (x: 180.0, y: 1.0)];
    /// let region = Region::from_geo([&given], Rules::default())?;
    /// assert_eq!(MultiPolygon::from(&region).0, [given]);
    /// assert_eq!(region.to_flat_geo(100.0).0.len(), 2);
    /// assert!(Region::try_from(&MultiPolygon::from(&Region::sphere()))?.is_sphere());
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn from_geo<'a>(
        polygons: impl IntoIterator<Item = &'a Polygon>,
        rules: Rules,
    ) -> Result<Self, Error> {
        Self::from_polygons(polygons.into_iter().map(rings_of), rules)
    }

    /// The [`flat_polygons`](Self::flat_polygons), for the planar algorithms of `geo`.
    pub fn to_flat_geo(&self, tolerance_metres: f64) -> MultiPolygon {
        multi_polygon(self.flat_polygons(tolerance_metres))
    }
}

/// The [`polygons`](Region::polygons), uncut and with the inside on the left.
impl From<&Region> for MultiPolygon {
    fn from(region: &Region) -> Self {
        multi_polygon(region.polygons())
    }
}

/// By the default [`Rules`].
impl TryFrom<&Polygon> for Region {
    type Error = Error;

    fn try_from(polygon: &Polygon) -> Result<Self, Error> {
        Self::from_geo([polygon], Rules::default())
    }
}

/// By the default [`Rules`].
impl TryFrom<&MultiPolygon> for Region {
    type Error = Error;

    fn try_from(polygons: &MultiPolygon) -> Result<Self, Error> {
        Self::from_geo(polygons, Rules::default())
    }
}
