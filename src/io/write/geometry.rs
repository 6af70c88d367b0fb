//! One geometry as WKT, GeoJSON or WKB.

use super::numbers::push_joined;
use crate::LatLon;
use crate::io::feature::Path;
use crate::io::{Geometry, Position};
use std::vec::Vec;

/// WKB's number, and GeoJSON's name, which in capitals is WKT's.
fn type_of(geometry: &Geometry) -> (u32, &'static str) {
    match geometry {
        Geometry::Point(_) => (1, "Point"),
        Geometry::LineString(_) => (2, "LineString"),
        Geometry::Polygon(_) => (3, "Polygon"),
        Geometry::MultiPoint(_) => (4, "MultiPoint"),
        Geometry::MultiLineString(_) => (5, "MultiLineString"),
        Geometry::MultiPolygon(_) => (6, "MultiPolygon"),
        Geometry::Collection(_) => (7, "GeometryCollection"),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Wkt,
    Json,
}

/// Only points and lines keep their altitudes, and only if all of their positions have one. Each part of a
/// collection is asked by itself.
fn keeps_altitudes(geometry: &Geometry) -> bool {
    let (mut any, mut all) = (false, !matches!(geometry, Geometry::Collection(_)));
    geometry.for_each_path(&mut |path, positions| {
        any |= !positions.is_empty();
        all &= path != Path::Ring && positions.iter().all(Position::has_altitude);
    });
    any && all
}

impl Syntax {
    pub(crate) fn push(self, out: &mut Vec<u8>, geometry: &Geometry) {
        Text { syntax: self, has_altitudes: keeps_altitudes(geometry) }.push(out, geometry);
    }
}

#[derive(Clone, Copy)]
struct Text {
    syntax: Syntax,
    has_altitudes: bool,
}

impl Text {
    fn list<T>(self, out: &mut Vec<u8>, items: &[T], push: impl Fn(&mut Vec<u8>, &T)) {
        let [open, between, close] = match self.syntax {
            Syntax::Wkt if items.is_empty() => ["EMPTY", "", ""],
            Syntax::Wkt => ["(", ", ", ")"],
            Syntax::Json => ["[", ",", "]"],
        };
        out.extend_from_slice(open.as_bytes());
        push_joined(out, items, between, push);
        out.extend_from_slice(close.as_bytes());
    }

    fn numbers(self, out: &mut Vec<u8>, position: &Position) {
        let separator = if self.syntax == Syntax::Wkt { b' ' } else { b',' };
        position.push_text(out, separator);
        if self.has_altitudes {
            position.push_altitude(out, separator);
        }
    }

    fn point(self, out: &mut Vec<u8>, point: &[Position]) {
        self.list(out, point, |out, position| self.numbers(out, position));
    }

    fn path(self, out: &mut Vec<u8>, path: &[Position]) {
        self.list(out, path, |out, position| match self.syntax {
            Syntax::Wkt => self.numbers(out, position),
            Syntax::Json => self.point(out, core::slice::from_ref(position)),
        });
    }

    fn paths(self, out: &mut Vec<u8>, paths: &[Vec<Position>]) {
        self.list(out, paths, |out, path| self.path(out, path));
    }

    fn push(self, out: &mut Vec<u8>, geometry: &Geometry) {
        let (number, name) = type_of(geometry);
        if self.syntax == Syntax::Wkt {
            out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
            out.extend(if self.has_altitudes { " Z " } else { " " }.bytes());
        } else {
            let member = if number == 7 { "geometries" } else { "coordinates" };
            out.extend(
                ["{\"type\":\"", name, "\",\"", member, "\":"].iter().flat_map(|part| part.bytes()),
            );
        }
        match geometry {
            Geometry::Point(point) => self.point(out, point.as_slice()),
            Geometry::MultiPoint(points) => {
                self.list(out, points, |out, point| self.point(out, core::slice::from_ref(point)))
            }
            Geometry::LineString(line) => self.path(out, line),
            Geometry::MultiLineString(paths) | Geometry::Polygon(paths) => self.paths(out, paths),
            Geometry::MultiPolygon(polygons) => {
                self.list(out, polygons, |out, rings| self.paths(out, rings))
            }
            Geometry::Collection(parts) => {
                self.list(out, parts, |out, part| self.syntax.push(out, part))
            }
        }
        out.extend((self.syntax == Syntax::Json).then_some(b'}'));
    }
}

fn header(out: &mut Vec<u8>, number: u32) {
    out.push(1);
    out.extend(number.to_le_bytes());
}
/// `number` is the type of items that have headers.
fn list<T>(out: &mut Vec<u8>, number: Option<u32>, items: &[T], push: impl Fn(&mut Vec<u8>, &T)) {
    out.extend((items.len() as u32).to_le_bytes());
    for item in items {
        number.into_iter().for_each(|number| header(out, number));
        push(out, item);
    }
}

/// The WKB of one or more polygons, whose rings are open.
pub(crate) fn wkb_of_polygons(polygons: &[Vec<Vec<LatLon>>]) -> Vec<u8> {
    let size = polygons.iter().flatten().map(|ring| 29 + 16 * ring.len()).sum::<usize>();
    let mut out = Vec::with_capacity(9 + size);
    let ring = |out: &mut Vec<u8>, ring: &Vec<LatLon>| {
        out.extend((ring.len() as u32 + 1).to_le_bytes());
        for place in ring.iter().chain(ring.first()) {
            out.extend_from_slice(&(place.lon + 0.0).to_le_bytes());
            out.extend_from_slice(&(place.lat + 0.0).to_le_bytes());
        }
    };
    let rings = |out: &mut Vec<u8>, rings: &Vec<Vec<LatLon>>| list(out, None, rings, ring);
    if let [only] = polygons {
        header(&mut out, 3);
        rings(&mut out, only);
    } else {
        header(&mut out, 6);
        list(&mut out, Some(3), polygons, rings);
    }
    out
}

/// Little-endian, and in ISO's form.
pub(crate) fn push_wkb(out: &mut Vec<u8>, geometry: &Geometry, with_altitudes: bool) {
    let has_altitudes = with_altitudes && keeps_altitudes(geometry);
    let typed = |number: u32| if has_altitudes { 1000 + number } else { number };
    let pair = |out: &mut Vec<u8>, pair: [f64; 2]| {
        out.extend_from_slice(pair.map(f64::to_le_bytes).as_flattened())
    };
    let point = |out: &mut Vec<u8>, position: &Position| {
        let place = position.to_f64();
        pair(out, [place.lon, place.lat]);
        if has_altitudes {
            out.extend(position.altitude().unwrap_or(f64::NAN).to_le_bytes());
        }
    };
    let path = |out: &mut Vec<u8>, path: &Vec<Position>| list(out, None, path, point);
    let paths = |out: &mut Vec<u8>, paths: &Vec<Vec<Position>>| list(out, None, paths, path);
    header(out, typed(type_of(geometry).0));
    match geometry {
        Geometry::Point(None) => pair(out, [f64::NAN; 2]),
        Geometry::Point(Some(position)) => point(out, position),
        Geometry::LineString(line) => path(out, line),
        Geometry::Polygon(rings) => paths(out, rings),
        Geometry::MultiPoint(points) => list(out, Some(typed(1)), points, point),
        Geometry::MultiLineString(lines) => list(out, Some(typed(2)), lines, path),
        Geometry::MultiPolygon(polygons) => list(out, Some(3), polygons, paths),
        Geometry::Collection(parts) => {
            list(out, None, parts, |out, part| push_wkb(out, part, with_altitudes))
        }
    }
}
