//! Well-known binary: ISO's, and PostGIS's extension of it. No count is trusted beyond the bytes
//! that are there.

use super::{MAX_NESTING, crs};
use crate::LatLon;
use crate::io::warnings::Counts;
use crate::io::{FileError, Geometry, Place, Position};
use std::{format, string::ToString, vec::Vec};

struct Parser<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    /// How many of an altitude and a measure follow each position.
    extras: u32,
}

impl Parser<'_> {
    /// In little-endian order.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], FileError> {
        let (&(mut taken), rest) =
            self.bytes.split_first_chunk().ok_or_else(|| FileError::new("the WKB is cut off"))?;
        self.bytes = rest;
        if !self.is_little_endian {
            taken.reverse();
        }
        Ok(taken)
    }

    fn list<T>(
        &mut self,
        item: impl Fn(&mut Self) -> Result<T, FileError>,
    ) -> Result<Vec<T>, FileError> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    /// An empty point is two NaNs.
    fn point(&mut self) -> Result<Option<Position>, FileError> {
        let (lon, lat) = (f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?));
        (0..self.extras).try_for_each(|_| self.take::<8>().map(drop))?;
        if lon.is_nan() && lat.is_nan() {
            return Ok(None);
        }
        let mut position = Position::from_f64(LatLon::new(lat, lon))?;
        position.check(Place::Line(1), &mut Counts::default())?;
        Ok(Some(position))
    }

    fn path(&mut self) -> Result<Vec<Position>, FileError> {
        self.list(|parser| parser.point()?.ok_or_else(|| crate::Error::NotFinite.into()))
    }

    /// The parts of a multi-geometry, each with a header of its own.
    fn parts<T>(
        &mut self,
        depth: u32,
        content: fn(Geometry) -> Option<T>,
    ) -> Result<Vec<T>, FileError> {
        let mixed = || FileError::new("a part of the WKB is not of its whole's type");
        self.list(|parser| content(parser.geometry(depth + 1)?).ok_or_else(mixed))
    }

    fn geometry(&mut self, depth: u32) -> Result<Geometry, FileError> {
        let [order] = self.take()?;
        if order > 1 || depth > MAX_NESTING {
            return Err(FileError::new(if order > 1 {
                "not WKB"
            } else {
                "the WKB is nested too deeply"
            }));
        }
        self.is_little_endian = order == 1;
        let word = u32::from_le_bytes(self.take()?);
        let code = word & 0x1fff_ffff;
        self.extras = (word >> 30).count_ones().max((code / 1000).count_ones());
        if word & 1 << 29 != 0 {
            let system = Some(u32::from_le_bytes(self.take()?)).filter(|&code| code != 0);
            system.map(|code| crs::check(code.to_string().as_bytes())).transpose()?;
        }
        Ok(match if code < 4000 { code % 1000 } else { 0 } {
            1 => Geometry::Point(self.point()?),
            2 => Geometry::LineString(self.path()?),
            3 => Geometry::Polygon(self.list(Self::path)?),
            4 => {
                let points = self.parts(depth, |part| {
                    if let Geometry::Point(point) = part { Some(point) } else { None }
                })?;
                Geometry::MultiPoint(points.into_iter().flatten().collect())
            }
            5 => Geometry::MultiLineString(self.parts(depth, |part| {
                if let Geometry::LineString(line) = part { Some(line) } else { None }
            })?),
            6 => Geometry::MultiPolygon(self.parts(depth, |part| {
                if let Geometry::Polygon(rings) = part { Some(rings) } else { None }
            })?),
            7 => Geometry::Collection(self.parts(depth, Some)?),
            _ => {
                return Err(FileError::new(format!(
                    "WKB of type {code} is no point, line or polygon"
                )));
            }
        })
    }
}

pub(in crate::io) fn parse(bytes: &[u8]) -> Result<Geometry, FileError> {
    let mut parser = Parser { bytes, is_little_endian: true, extras: 0 };
    let geometry = parser.geometry(0)?;
    parser
        .bytes
        .is_empty()
        .then_some(geometry)
        .ok_or_else(|| FileError::new("the WKB has bytes after its end"))
}
