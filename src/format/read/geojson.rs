//! GeoJSON, and its line-delimited forms. Members may come in any order.

use super::json::{self, place_of};
use super::table::push_exact;
use super::{Content, Kind, Sink};
use crate::format::fault::quoted;
use crate::format::records::{BATCH, check_latitude};
use crate::format::{Fault, Place, Points, Records, Segments, Values};
use crate::word::ExactValue;
use crate::{LatLon, Number, SpherePoint};
use std::io::Read;
use std::string::String;
use std::{cell::Cell, format, vec::Vec};
use struson::reader::{JsonReader, JsonStreamReader, ValueType};

/// The ends of the names of reference systems in longitude and latitude.
const GEOGRAPHIC_SYSTEMS: [&str; 16] = [
    "CRS84", "CRS84h", "CRS83", "84", "4326", "4979", "4269", "4258", "4283", "4167", "4171",
    "4490", "4617", "4674", "6668", "7844",
];

/// Each type with the member that holds its content, and for geometries the depth of that.
const TYPES: [(&str, &str, usize); 9] = [
    ("FeatureCollection", "features", 0),
    ("Feature", "geometry", 0),
    ("GeometryCollection", "geometries", 0),
    ("Point", "coordinates", 1),
    ("MultiPoint", "coordinates", 2),
    ("LineString", "coordinates", 2),
    ("MultiLineString", "coordinates", 3),
    ("Polygon", "coordinates", 3),
    ("MultiPolygon", "coordinates", 4),
];

/// A `coordinates` member.
#[derive(Default)]
struct Coordinates {
    positions: Vec<(LatLon<Number>, Place)>,
    /// Where each array of positions ends.
    ends: Vec<usize>,
    /// How many arrays are around a number, if there is any.
    depth: Option<usize>,
}

struct Parser<'a, R: Read> {
    json: JsonStreamReader<R>,
    taken: &'a Cell<usize>,
    sink: Sink<'a>,
    records: Records,
    segments: Segments,
    points: usize,
    /// A latitude out of range, held back in case a `crs` further on explains it.
    out_of_range: Option<Fault>,
    /// The integers that `--to geojson` gave the current feature.
    exact: Option<Vec<Number>>,
    ignored_exact: u64,
}

impl<R: Read> Parser<'_, R> {
    fn place(&self) -> Place {
        place_of(&self.json.current_position(false))
    }

    fn has_next(&mut self) -> Result<bool, Fault> {
        self.taken.set(0);
        Ok(self.json.has_next()?)
    }

    fn each_element(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.json.begin_array()?;
        while self.has_next()? {
            read(self)?;
        }
        Ok(self.json.end_array()?)
    }

    fn each_member(
        &mut self,
        mut read: impl FnMut(&mut Self, String) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.json.begin_object()?;
        while self.has_next()? {
            let name = self.json.next_name_owned()?;
            read(self, name)?;
        }
        Ok(self.json.end_object()?)
    }

    fn number(&mut self) -> Result<Number, Fault> {
        if !self.has_next()? {
            return Err(Fault::new("a position needs a longitude and a latitude").at(self.place()));
        }
        let place = self.place();
        let text = self.json.next_number_as_str()?;
        text.parse()
            .map_err(|error| Fault::new(format!("{}: {error}", quoted(text.as_bytes()))).at(place))
    }

    fn coordinates(&mut self, found: &mut Coordinates, depth: usize) -> Result<(), Fault> {
        self.json.begin_array()?;
        let is_position = self.has_next()? && self.json.peek()? != ValueType::Array;
        let place = self.place();
        if (is_position && *found.depth.get_or_insert(depth) != depth)
            || (!is_position && found.depth == Some(depth))
        {
            return Err(Fault::new("the coordinates are not all nested alike").at(place));
        }
        if is_position {
            let (lon, lat) = (self.number()?, self.number()?);
            found.positions.push((LatLon::new(lat, lon), place));
        }
        while self.has_next()? {
            // What follows the latitude is an altitude or a measure.
            if is_position { self.json.skip_value()? } else { self.coordinates(found, depth + 1)? }
        }
        if found.depth == Some(depth + 1) {
            found.ends.push(found.positions.len());
        }
        Ok(self.json.end_array()?)
    }

    fn check_crs(&mut self) -> Result<(), Fault> {
        if self.json.peek()? == ValueType::Null {
            return Ok(self.json.skip_value()?);
        }
        let (place, mut name) = (self.place(), String::new());
        let mut read_name = |this: &mut Self| {
            name = if this.json.peek()? == ValueType::Number {
                this.json.next_number_as_string()
            } else {
                this.json.next_string()
            }?;
            Ok(())
        };
        if self.json.peek()? == ValueType::Object {
            self.each_member(|this, member| match member.as_str() {
                "properties" => this.each_member(|this, member| match member.as_str() {
                    "name" | "code" | "href" | "urn" => read_name(this),
                    _ => Ok(this.json.skip_value()?),
                }),
                _ => Ok(this.json.skip_value()?),
            })
        } else {
            read_name(self)
        }?;
        let code = name.rsplit([':', '/']).next().unwrap_or_default();
        if GEOGRAPHIC_SYSTEMS.iter().any(|system| system.eq_ignore_ascii_case(code)) {
            return Ok(());
        }
        Err(Fault::new(format!(
            "the crs {} is not known to be longitude and latitude; reproject it to EPSG:4326",
            quoted(name.as_bytes())
        ))
        .at(place))
    }

    fn properties(&mut self) -> Result<(), Fault> {
        self.each_member(|this, name| {
            if name != "homogeneous" || this.json.peek()? != ValueType::Array {
                return Ok(this.json.skip_value()?);
            }
            let mut integers = Vec::new();
            this.each_element(|this| {
                match this.json.peek()? {
                    ValueType::String if integers.len() <= 4 => {
                        integers.extend(this.json.next_str()?.parse::<Number>())
                    }
                    _ => this.json.skip_value()?,
                }
                Ok(())
            })?;
            this.exact = Some(integers);
            Ok(())
        })
    }

    /// The feature's exact point, unless its position has been moved since.
    fn exact_point(&self, position: &LatLon<Number>) -> Option<Points> {
        let mut points = Points::Narrow(Vec::new());
        push_exact(
            &mut points,
            Kind::Homogeneous,
            self.exact.as_ref().filter(|integers| integers.len() == 4)?,
            None,
        )
        .ok()?;
        let stored = match &points {
            Points::Narrow(points) => points[0].to_lat_lon(),
            Points::Wide(points) => {
                SpherePoint::<3, _>::try_from(points[0].clone()).ok()?.to_lat_lon()
            }
        };
        // Other tools print 15 decimals or fewer.
        let gaps =
            [stored.lat - position.lat.approximate(), stored.lon - position.lon.approximate()];
        gaps.iter().all(|gap| gap.abs() < 1e-12).then_some(points)
    }

    fn object(&mut self) -> Result<(), Fault> {
        let (mut kind, mut content, mut coordinates) = (None, None, Coordinates::default());
        self.json.peek()?;
        let place = self.place();
        self.each_member(|this, name| {
            // Once the type is known, another type's member is a foreign one.
            let is_content = kind
                .map_or(TYPES.iter().any(|known| known.1 == name), |(_, member, _)| member == name);
            if (name == "type" && kind.is_some()) || (is_content && content.is_some()) {
                return Err(Fault::new(format!(
                    "the object has a second type or content in \"{name}\""
                ))
                .at(this.place()));
            }
            match name.as_str() {
                "type" => {
                    let text = this.json.next_string()?;
                    let unknown = || {
                        Fault::new(format!("{} is no GeoJSON type", quoted(text.as_bytes())))
                            .at(this.place())
                    };
                    kind =
                        Some(TYPES.into_iter().find(|known| known.0 == text).ok_or_else(unknown)?);
                }
                "crs" => this.check_crs()?,
                "properties" if cfg!(feature = "cli") && this.json.peek()? == ValueType::Object => {
                    this.properties()?
                }
                _ if !is_content || this.json.peek()? == ValueType::Null => {
                    this.json.skip_value()?
                }
                "coordinates" => this.coordinates(&mut coordinates, 1)?,
                "geometry" => this.object()?,
                _ => this.each_element(Self::object)?,
            }
            content = content.take().or(is_content.then_some(name));
            Ok(())
        })?;
        let (name, member, depth) = kind.ok_or_else(|| {
            Fault::new("the object has no \"type\", so it is not GeoJSON").at(place)
        })?;
        if content.as_deref() != Some(member) {
            return Err(Fault::new(format!("a {name} needs \"{member}\"")).at(place));
        }
        if coordinates.depth.is_some_and(|found| found != depth) {
            return Err(
                Fault::new(format!("a {name} has its numbers {depth} arrays deep")).at(place)
            );
        }
        if cfg!(feature = "cli")
            && let ("Point", [(position, place)]) = (name, &coordinates.positions[..])
            && let Some(points) = self.exact_point(position)
        {
            return self.emit_exact(points, *place);
        }
        self.ignored_exact += u64::from(name == "Feature" && self.exact.take().is_some());
        if matches!(self.records.values, Values::Exact(_)) && !coordinates.positions.is_empty() {
            self.flush()?;
        }
        self.emit(coordinates, name)
    }

    fn emit_exact(&mut self, point: Points, place: Place) -> Result<(), Fault> {
        if let Values::Exact(points) = &mut self.records.values {
            points.append(point);
        } else {
            self.flush()?;
            self.records = Records::new(Values::Exact(point));
        }
        self.records.places.push(place);
        (self.points, self.exact) = (self.points + 1, None);
        Ok(())
    }

    fn emit(
        &mut self,
        Coordinates { positions, ends, .. }: Coordinates,
        name: &str,
    ) -> Result<(), Fault> {
        let mut start = 0;
        for end in ends.into_iter().filter(|_| !name.ends_with("Point")) {
            // A ring that is closed already gets a segment of no length, which changes nothing.
            let closing = (name.ends_with("Polygon") && end > start).then(|| [end - 1, start]);
            for [from, to] in (start + 1..end).map(|to| [to - 1, to]).chain(closing) {
                self.segments
                    .push([self.points + from, self.points + to], positions[to.max(from)].1);
            }
            start = end;
        }
        self.points += positions.len();
        for (position, place) in positions {
            if let Err(error) = check_latitude(&position.lat) {
                self.out_of_range.get_or_insert(
                    Fault::new(format!("{error} GeoJSON has the longitude first")).at(place),
                );
            }
            self.records.push_geo(position, place);
        }
        if self.records.places.len() >= BATCH { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Fault> {
        let (records, segments) = (
            core::mem::replace(&mut self.records, Records::geo()),
            core::mem::take(&mut self.segments),
        );
        if self.out_of_range.is_none() {
            (self.sink)(Content::Records(records).into())?;
            (self.sink)(Content::Segments(segments).into())?;
        }
        Ok(())
    }
}

/// Emits every position as a point, and lines and rings as segments.
pub fn read(reader: impl Read, sink: Sink<'_>) -> Result<(), Fault> {
    let taken = &Cell::new(0);
    let json = json::stream(reader, taken);
    let sink = &mut |piece| sink(piece);
    let mut parser = Parser {
        json,
        taken,
        sink,
        records: Records::geo(),
        segments: Segments::default(),
        points: 0,
        out_of_range: None,
        exact: None,
        ignored_exact: 0,
    };
    loop {
        if parser.json.peek()? == ValueType::Array {
            parser.each_element(Parser::object)
        } else {
            parser.object()
        }?;
        if !parser.has_next()? {
            parser.flush()?;
            if parser.ignored_exact > 0 {
                let note = format!(
                    "{} features have exact integers that follow or do not match their position, which is used instead",
                    parser.ignored_exact
                );
                (parser.sink)(Content::Note(note).into())?;
            }
            return parser.out_of_range.map_or(Ok(()), Err);
        }
    }
}
