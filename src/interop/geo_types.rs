//! Points, lines and any geometry of `geo-types`, whose x is the longitude and y the latitude.

use crate::region::geo::{line_string, multi_polygon, places_of, rings_of};
use crate::region::{Coordinates, Form, Rules};
use crate::shape::Shape;
use crate::{Error, Key, LatLon, Precision, SpherePoint};
use alloc::{vec, vec::Vec};
use geo_types::{
    Coord, Geometry, GeometryCollection, Line, LineString, MultiLineString, MultiPoint,
    MultiPolygon, Point, Polygon,
};

impl From<Coord> for LatLon {
    fn from(Coord { x, y }: Coord) -> Self {
        Self::new(y, x)
    }
}

impl From<LatLon> for Coord {
    fn from(LatLon { lat, lon }: LatLon) -> Self {
        Self { x: lon, y: lat }
    }
}

impl From<Point> for LatLon {
    fn from(point: Point) -> Self {
        point.0.into()
    }
}

impl From<LatLon> for Point {
    fn from(place: LatLon) -> Self {
        Self(place.into())
    }
}

/// Its snap at the default precision.
impl TryFrom<Point> for SpherePoint {
    type Error = Error;

    fn try_from(point: Point) -> Result<Self, Error> {
        Self::snap(LatLon::from(point), Precision::DEFAULT)
    }
}

/// Its [degrees](SpherePoint::to_lat_lon).
impl From<SpherePoint> for Point {
    fn from(point: SpherePoint) -> Self {
        point.to_lat_lon().into()
    }
}

/// Its [snap](Key::snap).
impl TryFrom<Point> for Key {
    type Error = Error;

    fn try_from(point: Point) -> Result<Self, Error> {
        Self::snap(LatLon::from(point))
    }
}

/// Its point's degrees.
impl From<Key> for Point {
    fn from(key: Key) -> Self {
        key.to_point().into()
    }
}

/// A `Rect` and a `Triangle` are polygons through their corners.
impl From<&Geometry> for Coordinates {
    fn from(geometry: &Geometry) -> Self {
        let (mut own, mut waiting) = (Self::default(), vec![geometry]);
        while let Some(part) = waiting.pop() {
            match part {
                Geometry::Point(point) => own.points.push((*point).into()),
                Geometry::MultiPoint(all) => {
                    own.points.extend(all.iter().map(|&at| LatLon::from(at)))
                }
                Geometry::Line(line) => own.lines.push(vec![line.start.into(), line.end.into()]),
                Geometry::LineString(line) => own.lines.push(places_of(line)),
                Geometry::MultiLineString(all) => own.lines.extend(all.iter().map(places_of)),
                Geometry::Polygon(polygon) => own.polygons.push(rings_of(polygon)),
                Geometry::MultiPolygon(all) => own.polygons.extend(all.iter().map(rings_of)),
                Geometry::Rect(corners) => own.polygons.push(rings_of(&corners.to_polygon())),
                Geometry::Triangle(corners) => own.polygons.push(rings_of(&corners.to_polygon())),
                Geometry::GeometryCollection(all) => waiting.extend(all.0.iter().rev()),
            }
        }
        own.empty_dimension = match geometry {
            Geometry::MultiPoint(_) => Some(0),
            Geometry::MultiLineString(_) => Some(1),
            _ => None,
        };
        own
    }
}

/// The simplest type that holds them. With no part at all, it is the empty multiple type of their dimension.
impl From<Coordinates> for Geometry {
    fn from(coordinates: Coordinates) -> Self {
        fn one_or_all<T: Into<Geometry>, All: From<Vec<T>>>(
            parts: Vec<T>,
            of_all: fn(All) -> Geometry,
        ) -> Geometry {
            <[T; 1]>::try_from(parts).map_or_else(|parts| of_all(parts.into()), |[one]| one.into())
        }
        let dimension = usize::from(coordinates.dimension());
        let Coordinates { points, lines, polygons, .. } = coordinates;
        let has_kind = [!points.is_empty(), !lines.is_empty(), !polygons.is_empty()];
        let kinds = [
            one_or_all(Vec::from_iter(points.into_iter().map(Point::from)), Self::MultiPoint),
            one_or_all(Vec::from_iter(lines.iter().map(|line| line_string(line))), |all| {
                Self::MultiLineString(MultiLineString(all))
            }),
            one_or_all(multi_polygon(polygons).0, Self::MultiPolygon),
        ];
        let kept = (0..).zip(kinds).filter(|&(kind, _)| has_kind[kind] || kind == dimension);
        one_or_all(Vec::from_iter(kept.map(|(_, kind)| kind)), |all| {
            Self::GeometryCollection(GeometryCollection(all))
        })
    }
}

/// As it is [written](Shape::written) for the sphere: uncut, and with the inside on the left. For a flat map,
/// convert `shape.written(Form::Map(metres))`.
///
/// ```
/// use ratsphere::geo_types::{Geometry, line_string};
/// use ratsphere::region::{Form, Rules};
/// use ratsphere::shape::Shape;
///
/// let route = Geometry::from(line_string![(x: 179.0, y: 0.0), (x: -179.0, y: 0.0)]);
/// let shape = Shape::new((&route).into(), Rules::default())?;
/// assert_eq!(Geometry::from(&shape), route);
/// assert!(matches!(shape.written(Form::Map(10.0)).into(), Geometry::MultiLineString(_)));
/// # Ok::<(), ratsphere::Error>(())
/// ```
impl From<&Shape> for Geometry {
    fn from(shape: &Shape) -> Self {
        shape.written(Form::Sphere).into()
    }
}

/// By the default [`Rules`].
impl TryFrom<&Geometry> for Shape {
    type Error = Error;

    fn try_from(geometry: &Geometry) -> Result<Self, Error> {
        Self::new(geometry.into(), Rules::default())
    }
}

macro_rules! shape_from {
    ($($type:ty)*) => {$(
        /// By the default [`Rules`].
        impl TryFrom<&$type> for Shape {
            type Error = Error;

            fn try_from(geometry: &$type) -> Result<Self, Error> {
                Self::try_from(&Geometry::from(Clone::clone(geometry)))
            }
        }
    )*};
}

shape_from!(Point MultiPoint Line LineString MultiLineString Polygon MultiPolygon);
