//! OpenStreetMap's XML.

use super::collect::{Collector, Objects, needs_ways};
use super::is_wanted;
use super::token_limit::TokenLimit;
use crate::io::fault::quoted;
use crate::io::read::{MAX_NESTING, Options, Sink};
use crate::io::records::BATCH;
use crate::io::{Fault, Place};
use crate::{LatLon, Number};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::io::{self, BufRead, BufReader, Read};
use std::{borrow::Cow, cell::Cell, format, vec::Vec};

/// Knows which line the parser has reached.
struct LineCounter<R> {
    reader: BufReader<R>,
    line: u64,
}

impl<R: Read> Read for LineCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for LineCounter<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.line +=
            self.reader.buffer()[..count].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.reader.consume(count);
    }
}

fn malformed(error: impl core::fmt::Display) -> Fault {
    Fault::new(format!("the XML is malformed: {}", quoted(format!("{error}").as_bytes())))
}

/// The values of the named attributes.
fn attributes<'a, const N: usize>(
    element: &'a BytesStart<'_>,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N], Fault> {
    let mut values = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(index) = names.iter().position(|name| *name == attribute.key.0) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            if values[index].replace(value).is_some() {
                return Err(Fault::new(format!("the attribute {} is given twice", names[index])));
            }
        }
    }
    Ok(values)
}

fn parse<T: core::str::FromStr<Err: core::fmt::Display>>(
    name: &str,
    value: Option<Cow<'_, str>>,
) -> Result<T, Fault> {
    let value = value.ok_or_else(|| Fault::new(format!("the attribute {name} is missing")))?;
    value
        .trim()
        .parse()
        .map_err(|error| Fault::new(format!("{name} {}: {error}", quoted(value.as_bytes()))))
}

fn position(lat: Option<Cow<'_, str>>, lon: Option<Cow<'_, str>>) -> Result<LatLon<Number>, Fault> {
    let mut position = LatLon::new(parse("lat", lat)?, parse("lon", lon)?);
    crate::io::position::check_degrees(&mut position, Place::Line(0), &mut Default::default())?;
    Ok(position)
}

/// Editors keep deleted objects in the file.
fn is_deleted(action: Option<Cow<'_, str>>, visible: Option<Cow<'_, str>>) -> bool {
    action.as_deref() == Some("delete") || visible.as_deref() == Some("false")
}

struct Way {
    id: i64,
    references: Vec<i64>,
    is_wanted: bool,
}

struct Parser<'a> {
    options: &'a Options,
    objects: Objects,
    way: Option<Way>,
}

impl Parser<'_> {
    fn open(&mut self, element: &BytesStart<'_>, depth: u32) -> Result<(), Fault> {
        match (depth, element.name().0, &mut self.way) {
            (0, "osm", _) => {}
            (0, other, _) => {
                return Err(Fault::new(format!(
                    "the XML starts with {}, not with `osm`",
                    quoted(other.as_bytes())
                )));
            }
            (1, "node", _) => {
                let [id, lat, lon, action, visible] =
                    attributes(element, ["id", "lat", "lon", "action", "visible"])?;
                if !is_deleted(action, visible) {
                    self.objects.add_node(parse("id", id)?, position(lat, lon)?)?;
                }
            }
            (1, "way", _) if needs_ways(self.options) => {
                let [id, action, visible] = attributes(element, ["id", "action", "visible"])?;
                let way = Way {
                    id: parse("id", id)?,
                    references: Vec::new(),
                    is_wanted: self.options.tags.is_empty(),
                };
                self.way = (!is_deleted(action, visible)).then_some(way);
            }
            (2, "nd", Some(way)) => {
                let [reference, lat, lon] = attributes(element, ["ref", "lat", "lon"])?;
                let reference = parse("ref", reference)?;
                way.references.push(reference);
                // Overpass can give each node's position with the way.
                if lat.is_some() {
                    self.objects.add_node(reference, position(lat, lon)?)?;
                }
            }
            (2, "tag", Some(way)) if !way.is_wanted => {
                let [key, value] = attributes(element, ["k", "v"])?.map(Option::unwrap_or_default);
                way.is_wanted = is_wanted(self.options, key.as_bytes(), value.as_bytes());
            }
            (MAX_NESTING.., ..) => {
                return Err(Fault::new(format!("the XML is nested over {MAX_NESTING} deep")));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, depth: u32) {
        if let Some(way) = self.way.take_if(|_| depth == 1).filter(|way| way.is_wanted) {
            self.objects.add_way(way.id, way.references.into_iter());
        }
    }
}

pub(in crate::io::read) fn read(
    reader: impl Read,
    options: &Options,
    sink: Sink<'_>,
) -> Result<(), Fault> {
    let taken = &Cell::new(0);
    let mut xml = Reader::from_reader(LineCounter {
        reader: BufReader::with_capacity(1 << 16, TokenLimit { reader, taken }),
        line: 1,
    });
    let (mut parser, mut collector) =
        (Parser { options, objects: Objects::default(), way: None }, Collector::new(options, sink));
    let (mut buffer, mut depth, mut has_root) = (Vec::new(), 0, false);
    loop {
        buffer.clear();
        taken.set(0);
        let event = xml.read_event_into(&mut buffer);
        let at = |fault: Fault| fault.at(Place::Line(xml.get_ref().line));
        match event.map_err(|error| at(malformed(error)))? {
            Event::Start(element) => {
                if (depth, element.name().0) == (1, "remark") {
                    collector.note(
                        "the file has a remark, which is how Overpass marks a result as partial",
                    )?;
                }
                parser.open(&element, depth).map_err(at)?;
                (depth, has_root) = (depth + 1, true);
            }
            Event::Empty(element) => {
                parser.open(&element, depth).map_err(at)?;
                parser.close(depth);
                has_root = true;
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                parser.close(depth);
            }
            Event::Eof if depth > 0 || !has_root => {
                return Err(at(Fault::new("the file is cut off")));
            }
            Event::Eof => break,
            _ => {}
        }
        if parser.objects.node_count() >= BATCH {
            collector.add(core::mem::take(&mut parser.objects))?;
        }
    }
    collector.add(parser.objects)?;
    collector.finish()
}
