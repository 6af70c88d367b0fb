//! Geometries from and to WKT, WKB and regions.

use super::feature::Path;
use super::read::{wkb, wkt};
use super::warnings::Counts;
use super::write::geometry::{Syntax, push_wkb};
use super::{FileError, Geometry, Place, Position};
use crate::LatLon;
use crate::region::Region;
use crate::region::rules::WHOLE_SPHERE;
use std::{collections::HashMap, string::String, vec, vec::Vec};

/// The positions whose digits are not simply the shortest for their doubles.
#[derive(Debug, Default)]
pub(crate) struct Digits(HashMap<[u64; 2], Position>);

fn key(place: LatLon) -> [u64; 2] {
    [place.lat, place.lon].map(|angle| (angle + 0.0).to_bits())
}

impl Digits {
    /// Of several that are one place, the first stays.
    pub(crate) fn note(&mut self, geometry: &Geometry) {
        geometry.for_each_path(&mut |path, positions| {
            for position in
                positions.iter().filter(|position| path == Path::Ring && !position.is_shortest())
            {
                self.0.entry(key(position.to_f64())).or_insert_with(|| position.clone());
            }
        });
    }

    /// Closed polygons from open ones.
    pub(crate) fn geometry<Ring: AsRef<[LatLon]>>(
        &self,
        polygons: &[Vec<Ring>],
        is_multi: bool,
    ) -> Geometry {
        let position = |&place: &LatLon| {
            let shortest = || Position::from_f64(place).expect("a region's places are finite");
            self.0.get(&key(place)).cloned().unwrap_or_else(shortest)
        };
        let closed =
            |ring: &Ring| ring.as_ref().iter().chain(ring.as_ref().first()).map(position).collect();
        let polygon = |rings: &Vec<Ring>| match rings.len() {
            0 => vec![WHOLE_SPHERE.iter().map(position).collect()],
            _ => rings.iter().map(closed).collect(),
        };
        if is_multi || polygons.len() > 1 {
            return Geometry::MultiPolygon(polygons.iter().map(polygon).collect());
        }
        Geometry::Polygon(polygons.first().map(polygon).unwrap_or_default())
    }
}

impl Geometry {
    /// Reads well-known text, with PostGIS's `SRID=…;` in front or not.
    ///
    /// # Errors
    /// If it is malformed, or not in degrees.
    ///
    /// ```
    /// use ratsphere::io::Geometry;
    /// use ratsphere::region::{Region, Rules};
    ///
    /// let given = Geometry::from_wkt("POLYGON ((179 0, 180 1, -179 0))")?;
    /// let region = Region::from_polygons(given.polygons(), Rules::default())?;
    /// assert_eq!(Geometry::from_region(&region).to_wkt(), "POLYGON ((179 0, -179 0, 180 1, 179 0))");
    /// let flat = Geometry::from_flat_region(&region, 1000.0);
    /// assert!(flat.polygons().len() == 2 && Geometry::from_wkb(&flat.to_wkb())? == flat);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_wkt(text: &str) -> Result<Self, FileError> {
        wkt::parse(text.as_bytes(), Place::Line(1), &mut Counts::default())
    }

    /// Reads well-known binary, in ISO's form or PostGIS's.
    ///
    /// # Errors
    /// If it is malformed, or not in degrees.
    pub fn from_wkb(bytes: &[u8]) -> Result<Self, FileError> {
        wkb::parse(bytes)
    }

    /// A region's [`polygons`](Region::polygons), for engines on the sphere. The whole sphere is
    /// `POLYGON ((0 -90, 0 -90))`, as in S2.
    pub fn from_region(region: &Region) -> Self {
        Digits::default().geometry(&region.polygons(), false)
    }

    /// A region's [`flat_polygons`](Region::flat_polygons), for flat maps.
    pub fn from_flat_region(region: &Region, tolerance_metres: f64) -> Self {
        Digits::default().geometry(&region.flat_polygons(tolerance_metres), false)
    }

    /// Well-known text, with the digits that the positions came with.
    pub fn to_wkt(&self) -> String {
        let mut text = Vec::new();
        Syntax::Wkt.push(&mut text, self);
        String::from_utf8(text).expect("WKT is ASCII")
    }

    /// Well-known binary, little-endian.
    pub fn to_wkb(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        push_wkb(&mut bytes, self);
        bytes
    }

    /// Its polygons in doubles, as a [`Region`] is made from. Points and lines are left out.
    pub fn polygons(&self) -> Vec<Vec<Vec<LatLon>>> {
        let polygon = |rings: &Vec<Vec<Position>>| {
            rings.iter().map(|ring| ring.iter().map(Position::to_f64).collect()).collect()
        };
        match self {
            Self::Polygon(rings) => vec![polygon(rings)],
            Self::MultiPolygon(polygons) => polygons.iter().map(polygon).collect(),
            Self::Collection(parts) => parts.iter().flat_map(Self::polygons).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it has a polygon, if only an empty one.
    pub(crate) fn is_polygonal(&self) -> bool {
        match self {
            Self::Collection(parts) => parts.iter().any(Self::is_polygonal),
            _ => matches!(self, Self::Polygon(_) | Self::MultiPolygon(_)),
        }
    }
}
