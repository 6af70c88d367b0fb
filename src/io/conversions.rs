//! Geometries from and to WKT, WKB, plain coordinates and regions.

use super::read::{wkb, wkt};
use super::warnings::Counts;
use super::write::geometry::{Syntax, push_wkb, wkb_of_polygons};
use super::{FileError, Geometry, Place, Position};
use crate::LatLon;
use crate::region::reading::rules::WHOLE_SPHERE;
use crate::region::{Coordinates, Form, Region, Rules};
use crate::shape::Shape;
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
        geometry.for_each_path(&mut |_, positions| {
            for position in positions.iter().filter(|position| !position.is_shortest()) {
                self.0.entry(key(position.to_f64())).or_insert_with(|| position.without_altitude());
            }
        });
    }

    #[inline]
    fn position(&self, place: LatLon) -> Position {
        let own = (!self.0.is_empty()).then(|| self.0.get(&key(place)).cloned()).flatten();
        own.unwrap_or_else(|| Position::from_f64(place).expect("a result's places are finite"))
    }

    /// A result's coordinates as the simplest geometry that has them all.
    pub(crate) fn geometry_of(&self, written: &Coordinates) -> Geometry {
        let path =
            |path: &Vec<LatLon>| Vec::from_iter(path.iter().map(|&place| self.position(place)));
        let part = |dimension: u8| match (dimension, &written.points[..], &written.lines[..]) {
            (0, [] | [_], _) => Geometry::Point(path(&written.points).pop()),
            (0, ..) => Geometry::MultiPoint(path(&written.points)),
            (1, _, [] | [_]) => {
                Geometry::LineString(written.lines.first().map(path).unwrap_or_default())
            }
            (1, _, lines) => Geometry::MultiLineString(lines.iter().map(path).collect()),
            _ => self.geometry(&written.polygons, false),
        };
        let counts = [written.points.len(), written.lines.len(), written.polygons.len()];
        if counts.iter().filter(|&&count| count > 0).count() < 2 {
            return part(written.dimension());
        }
        Geometry::Collection(
            [2, 1, 0]
                .into_iter()
                .filter(|&dimension| counts[usize::from(dimension)] > 0)
                .map(part)
                .collect(),
        )
    }

    /// Closed polygons from open ones.
    pub(crate) fn geometry<Ring: AsRef<[LatLon]>>(
        &self,
        polygons: &[Vec<Ring>],
        is_multi: bool,
    ) -> Geometry {
        let position = |&place: &LatLon| self.position(place);
        let closed = |ring: &Ring| {
            let (ring, mut closed) = (ring.as_ref(), Vec::with_capacity(ring.as_ref().len() + 1));
            closed.extend(ring.iter().map(position));
            closed.extend(
                ring.first()
                    .filter(|&first| ring.len() < 2 || Some(first) != ring.last())
                    .map(position),
            );
            closed
        };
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

    /// Reads well-known binary, in ISO's form or PostGIS's, without its altitudes.
    ///
    /// # Errors
    /// If it is malformed, or not in degrees.
    pub fn from_wkb(bytes: &[u8]) -> Result<Self, FileError> {
        wkb::parse(bytes, false)
    }

    /// As [`from_wkb`](Self::from_wkb), but it keeps altitudes.
    #[doc(hidden)]
    pub fn from_wkb_with_altitudes(bytes: &[u8]) -> Result<Self, FileError> {
        wkb::parse(bytes, true)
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

    /// Well-known binary, little-endian and without altitudes.
    pub fn to_wkb(&self) -> Vec<u8> {
        self.wkb(false)
    }

    /// Well-known binary with the altitudes that [`to_wkt`](Self::to_wkt) has.
    #[doc(hidden)]
    pub fn to_wkb_with_altitudes(&self) -> Vec<u8> {
        self.wkb(true)
    }

    fn wkb(&self, with_altitudes: bool) -> Vec<u8> {
        let mut size = 9;
        self.for_each_path(&mut |_, positions| size += 13 + 16 * positions.len());
        let mut bytes = Vec::with_capacity(size);
        push_wkb(&mut bytes, self, with_altitudes);
        bytes
    }

    /// Its polygons in doubles, as a [`Region`] is made from. Points and lines are left out.
    pub fn polygons(&self) -> Vec<Vec<Vec<LatLon>>> {
        let mut found = Coordinates::default();
        self.add_parts(&mut found, true);
        found.polygons
    }

    /// Its points, lines and polygons in doubles, as a [`Shape`](crate::shape::Shape) is made from.
    pub fn coordinates(&self) -> Coordinates {
        let mut found = Coordinates::default();
        self.add_parts(&mut found, false);
        found.polygons.retain(|rings| !rings.is_empty());
        found.lines.retain(|line| !line.is_empty());
        found
    }

    fn add_parts(&self, found: &mut Coordinates, wants_only_polygons: bool) {
        let path = |path: &Vec<Position>| Vec::from_iter(path.iter().map(Position::to_f64));
        let polygon = |rings: &Vec<Vec<Position>>| Vec::from_iter(rings.iter().map(path));
        let dimension = match self {
            Self::Collection(parts) => {
                return parts.iter().for_each(|part| part.add_parts(found, wants_only_polygons));
            }
            Self::Point(_) | Self::MultiPoint(_) => 0,
            Self::LineString(_) | Self::MultiLineString(_) => 1,
            Self::Polygon(_) | Self::MultiPolygon(_) => 2,
        };
        found.empty_dimension = found.empty_dimension.max(Some(dimension));
        match self {
            Self::Polygon(rings) => found.polygons.push(polygon(rings)),
            Self::MultiPolygon(polygons) => found.polygons.extend(polygons.iter().map(polygon)),
            _ if wants_only_polygons => {}
            Self::Point(point) => found.points.extend(point.iter().map(Position::to_f64)),
            Self::MultiPoint(points) => found.points.extend(path(points)),
            Self::LineString(line) => found.lines.push(path(line)),
            Self::MultiLineString(lines) => found.lines.extend(lines.iter().map(path)),
            Self::Collection(_) => {}
        }
    }

    /// The simplest geometry that has these coordinates. Rings may repeat their first vertex or not,
    /// and a polygon with no ring is the whole sphere, as in all that the library writes.
    ///
    /// # Errors
    /// [`Error::NotFinite`](crate::Error::NotFinite).
    ///
    /// ```
    /// use ratsphere::{io::Geometry, region::Coordinates};
    ///
    /// let line = Geometry::from_wkt("MULTILINESTRING ((1 2, 3 4))")?.coordinates();
    /// assert_eq!(Geometry::from_coordinates(&line)?.to_wkt(), "LINESTRING (1 2, 3 4)");
    /// assert_eq!(Coordinates::from_wkb(&Geometry::from_coordinates(&line)?.to_wkb())?, line);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_coordinates(written: &Coordinates) -> Result<Self, crate::Error> {
        let mut places = written
            .lines
            .iter()
            .chain(written.polygons.iter().flatten())
            .flatten()
            .chain(&written.points);
        let are_finite = places.all(|place| place.lat.is_finite() && place.lon.is_finite());
        are_finite.then(|| Digits::default().geometry_of(written)).ok_or(crate::Error::NotFinite)
    }

    /// The same geometry with `polygons` in place of its first polygon, and without its others. Its
    /// points and lines stay as they are.
    #[must_use]
    #[doc(hidden)]
    pub fn with_polygons(&self, polygons: Self) -> Self {
        self.replace_polygons(&mut Some(polygons)).expect("only a later polygon goes")
    }

    /// The same geometry with its lines as a map has them: cut at the antimeridian, and following their arcs.
    /// One that needs no change stays as it is.
    #[doc(hidden)]
    pub fn with_lines_on_map(&self, rules: Rules, form: Form) -> Result<Self, crate::Error> {
        Ok(match self {
            Self::Collection(parts) => Self::Collection(
                parts
                    .iter()
                    .map(|part| part.with_lines_on_map(rules, form))
                    .collect::<Result<_, _>>()?,
            ),
            Self::LineString(_) | Self::MultiLineString(_) if form != Form::Sphere => {
                let (given, mut digits) = (self.coordinates(), Digits::default());
                let mut written = Coordinates::default();
                for line in &given.lines {
                    let own = Shape::new(Coordinates::line(&line[..]), rules)?
                        .written(form.for_rules(rules));
                    let mut distinct = line.clone();
                    distinct.dedup();
                    let is_same = own.lines.is_empty() || own.lines == [distinct];
                    written.lines.extend(if is_same { vec![line.clone()] } else { own.lines });
                }
                digits.note(self);
                if written.lines == given.lines {
                    self.clone()
                } else {
                    digits.geometry_of(&written)
                }
            }
            _ => self.clone(),
        })
    }

    fn replace_polygons(&self, polygons: &mut Option<Self>) -> Option<Self> {
        match self {
            Self::Polygon(_) | Self::MultiPolygon(_) => polygons.take(),
            Self::Collection(parts) => Some(Self::Collection(
                parts.iter().filter_map(|part| part.replace_polygons(polygons)).collect(),
            )),
            other => Some(other.clone()),
        }
    }
}

impl Coordinates {
    /// The place of WKB that is plainly one point: little-endian, in two finite coordinates.
    #[doc(hidden)]
    #[inline]
    pub fn place_of_wkb(bytes: &[u8]) -> Option<LatLon> {
        let ([lon, lat], []) = bytes.strip_prefix(&[1, 1, 0, 0, 0])?.as_chunks() else {
            return None;
        };
        let place = LatLon::new(f64::from_le_bytes(*lat), f64::from_le_bytes(*lon));
        (place.lat.is_finite() && place.lon.is_finite()).then_some(place)
    }

    /// The WKB of the [geometry](Geometry::from_coordinates) of a result. Polygons alone need none made.
    ///
    /// # Errors
    /// As there.
    #[doc(hidden)]
    pub fn to_wkb(&self) -> Result<Vec<u8>, crate::Error> {
        let is_open = |ring: &Vec<LatLon>| ring.len() > 2 && ring.first() != ring.last();
        let is_plain = |rings: &Vec<Vec<LatLon>>| !rings.is_empty() && rings.iter().all(is_open);
        if self.has_points_or_lines()
            || self.polygons.is_empty()
            || !self.polygons.iter().all(is_plain)
        {
            return Geometry::from_coordinates(self).map(|own| own.to_wkb());
        }
        Ok(wkb_of_polygons(&self.polygons))
    }

    /// As [`Geometry::from_wkb`], straight to doubles. They are checked when they are snapped.
    ///
    /// # Errors
    /// If it is malformed, or not in degrees.
    pub fn from_wkb(bytes: &[u8]) -> Result<Self, FileError> {
        wkb::parse_coordinates(bytes)
    }

    /// As [`Geometry::from_wkt`], but a latitude just beyond a pole stays so, and can be warned of.
    ///
    /// # Errors
    /// If it is malformed, or not in degrees.
    pub fn from_wkt(text: &str) -> Result<Self, FileError> {
        let mut counts = Counts::default();
        counts.keeps_latitudes = true;
        wkt::parse(text.as_bytes(), Place::Line(1), &mut counts)
            .map(|geometry| geometry.coordinates())
    }
}
