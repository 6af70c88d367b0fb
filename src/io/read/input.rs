//! Recognising a file by its content.

use super::binary::{self, BinaryHeader};
use super::charset::Charset;
use super::chunks::Chunker;
use super::counted::{self, Counted};
use super::decode::Stream;
use super::shapefile::{self, Shapefile};
use super::table::{DecimalMark, Table};
use super::{Content, Options, Sink, geojson, json, osm};
use crate::io::FileError;
use crate::io::warnings::Warning;
use std::{boxed::Box, format, io::Read, path::Path, vec::Vec};

type Bytes<'a> = Box<dyn Read + 'a>;

enum Body<'a> {
    Binary(Box<BinaryHeader>, Bytes<'a>),
    Atlas(
        #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command reads it"))]
        Bytes<'a>,
    ),
    Pbf(Bytes<'a>),
    Xml(Bytes<'a>),
    OsmJson(Bytes<'a>),
    GeoJson(Bytes<'a>),
    Shapefile(Shapefile<'a>),
    Counted {
        chunker: Chunker<Bytes<'a>>,
        is_mesh: bool,
    },
    Table {
        table: Box<Table<Bytes<'a>>>,
        was_marked: bool,
    },
}

/// A file whose form is known.
pub struct Input<'a> {
    body: Body<'a>,
    options: &'a Options,
}

/// Formats that GDAL reads and we do not.
fn refuse_other_formats(head: &[u8], path: Option<&Path>) -> Result<(), FileError> {
    let is_kml =
        head.trim_ascii_start().starts_with(b"<") && memchr::memmem::find(head, b"<kml").is_some();
    let name = match head {
        _ if head.starts_with(b"SQLite format 3\0") => "a GeoPackage or another SQLite database",
        [b'P', b'A', b'R', b'1', ..b' ', ..] => "GeoParquet",
        [b'f', b'g', b'b', ..b' ', ..] => "FlatGeobuf",
        _ if is_kml => "KML",
        _ => return Ok(()),
    };
    let file = path.unwrap_or(Path::new("FILE")).display();
    let gdal = format!("ogr2ogr -f GeoJSON -t_srs EPSG:4326 /vsistdout/ '{file}' | ratsphere …");
    Err(FileError::new(if name == "GeoParquet" {
        let script = "import sys, geopandas; print(geopandas.read_parquet(sys.argv[1]).to_crs(4326).to_json(drop_id=True, default=str))";
        format!(
            "the file is {name}; pipe it through geopandas: python -c '{script}' '{file}' | ratsphere …\nFew builds of GDAL read it, and those take: {gdal}"
        )
    } else {
        format!("the file is {name}; pipe it through GDAL: {gdal}")
    }))
}

fn recognise<'a>(
    reader: Bytes<'a>,
    path: Option<&Path>,
    options: &Options,
) -> Result<Body<'a>, FileError> {
    let stream = Stream::new(reader)?.unpacked()?;
    if !stream.head.is_empty() && stream.head.iter().zip(binary::MAGIC).all(|(a, b)| a == b) {
        let mut reader = stream.into_reader();
        return Ok(Body::Binary(Box::new(BinaryHeader::read(&mut reader)?), reader));
    }
    if stream.head.starts_with(crate::atlas::header::MAGIC) {
        return Ok(Body::Atlas(stream.into_reader()));
    }
    if stream.head.starts_with(shapefile::MAGIC) {
        return Ok(Body::Shapefile(Shapefile::Loose(
            stream.into_reader(),
            path.map(Path::to_path_buf),
        )));
    }
    if stream.head.starts_with(shapefile::ZIP_MAGIC) {
        return Shapefile::zipped(stream.into_reader()).map(Body::Shapefile);
    }
    refuse_other_formats(&stream.head, path)?;
    if stream.head.get(4..15) == Some(b"\x0a\x09OSMHeader") {
        return Ok(Body::Pbf(stream.into_reader()));
    }
    let stream = stream.text(options.own_encoding())?;
    let mut visible = stream
        .head
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace() && **byte != json::RECORD_SEPARATOR);
    Ok(match (visible.next(), visible.next()) {
        (Some(b'<'), _) => {
            let is_decoded = options.own_encoding().is_some();
            let charset = if is_decoded { Charset::UTF_8 } else { stream.declared_encoding() };
            Body::Xml(charset.transcoded(stream.into_reader()))
        }
        (Some(b'{'), _) if osm::is_json(&stream.head) => Body::OsmJson(stream.into_reader()),
        (Some(b'{'), _) | (Some(b'['), Some(b'{' | b'[' | b']')) => {
            Body::GeoJson(stream.into_reader())
        }
        _ => {
            let was_marked = stream.was_marked;
            let mut chunker = Chunker::new(stream.into_reader());
            let head = chunker.peek(|text, _| text.len())?;
            let is_mesh = head.trim_ascii_start().starts_with(counted::MESH_MAGIC);
            let has_keys = options.kind.is_some_and(super::Kind::is_key);
            if is_mesh || (!has_keys && counted::is_nodes_edges(head)) {
                Body::Counted { chunker, is_mesh }
            } else {
                Body::Table { table: Box::new(Table::from_chunker(chunker, options)?), was_marked }
            }
        }
    })
}

impl<'a> Input<'a> {
    #[cfg(fuzzing)]
    pub fn open(reader: Bytes<'a>, options: &'a Options) -> Result<Self, FileError> {
        Self::open_file(reader, None, options)
    }

    /// With the path, by which a Shapefile's other files are found.
    pub fn open_file(
        reader: Bytes<'a>,
        path: Option<&Path>,
        options: &'a Options,
    ) -> Result<Self, FileError> {
        Ok(Self { body: recognise(reader, path, options)?, options })
    }

    /// Whether the file is OpenStreetMap data, to which `--tag` applies.
    pub fn is_osm(&self) -> bool {
        matches!(self.body, Body::Pbf(_) | Body::Xml(_) | Body::OsmJson(_))
    }

    #[cfg(feature = "cli")]
    pub fn is_atlas(&self) -> bool {
        matches!(self.body, Body::Atlas(_))
    }

    /// There are none unless it is an atlas. No more are read than an atlas can have.
    #[cfg(feature = "cli")]
    pub fn into_atlas_bytes(self) -> Result<Vec<u8>, FileError> {
        let mut bytes = Vec::new();
        if let Body::Atlas(reader) = self.body {
            reader.take(u32::MAX.into()).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.body, Body::Table { .. })
    }

    pub fn is_mesh(&self) -> bool {
        matches!(self.body, Body::Counted { is_mesh: true, .. })
    }

    /// Refuses the flags that would be ignored.
    pub fn check_flags(&self) -> Result<(), FileError> {
        let is_missing =
            |name: &&std::string::String| !self.property_names().iter().any(|own| **own == ***name);
        if let Some(name) = self.options.numbers.iter().find(is_missing) {
            return Err(FileError::usage(format!(
                "--numbers names {name:?}, but no such column of a table is read as a property"
            )));
        }
        let unused = [
            (!self.options.tags.is_empty() && !self.is_osm(), "--tag", "OpenStreetMap files"),
            (!self.options.columns.is_empty() && !self.is_table(), "--columns", "tables"),
            (
                self.options.kind == Some(super::Kind::Cartesian)
                    && !matches!(
                        self.body,
                        Body::Table { .. } | Body::Counted { is_mesh: false, .. }
                    ),
                "--from cartesian",
                "columns of numbers",
            ),
        ];
        unused.into_iter().find(|case| case.0).map_or(Ok(()), |(_, flag, scope)| {
            Err(FileError::usage(format!("{flag} applies only to {scope}")))
        })
    }

    pub fn binary_header(&self) -> Option<&BinaryHeader> {
        if let Body::Binary(header, _) = &self.body { Some(header) } else { None }
    }

    /// The names of the cells that each record's row has, as CSV with a comma after each. A
    /// byte-order mark is kept, since Excel goes by it.
    pub fn column_names(&self) -> Vec<u8> {
        let Body::Table { table, .. } = &self.body else { return Vec::new() };
        [self.byte_order_mark(), table.names()].concat()
    }

    /// Those of each row of a table, if features are wanted.
    pub fn property_names(&self) -> &[std::sync::Arc<str>] {
        if let Body::Table { table, .. } = &self.body { table.property_names() } else { &[] }
    }

    /// How the numbers among its properties are written.
    pub fn decimal_mark(&self) -> DecimalMark {
        let seen =
            if let Body::Table { table, .. } = &self.body { table.decimal_mark() } else { None };
        seen.unwrap_or(DecimalMark::of(self.options.decimal_comma, false))
    }

    /// UTF-8's, if a table had any.
    pub fn byte_order_mark(&self) -> &'static [u8] {
        if matches!(self.body, Body::Table { was_marked: true, .. }) { "\u{feff}" } else { "" }
            .as_bytes()
    }

    /// Whether it is a table whose rows have their points among their properties.
    pub fn has_coordinate_columns(&self) -> bool {
        matches!(&self.body, Body::Table { table, .. } if !table.has_wkt())
    }

    /// As [`process`](super::process).
    pub fn process<T: Send>(
        self,
        work: impl Fn(Content) -> Result<T, FileError> + Sync,
        consume: impl FnMut(T) -> Result<(), FileError>,
        warn: &mut dyn FnMut(Warning),
    ) -> Result<(), FileError> {
        super::process(|sink| self.read_wanted(sink), work, consume, warn)
    }

    fn read_wanted(self, sink: Sink<'_>) -> Result<(), FileError> {
        if !(self.options.as_single_points && self.options.skip_invalid) {
            return self.read(sink);
        }
        self.read(&mut |piece| sink(super::Piece(super::Stage::SinglePoints(piece.into()))))
    }

    pub fn read(self, sink: Sink<'_>) -> Result<(), FileError> {
        match self.body {
            Body::Binary(header, reader) => header.read_records(reader, sink),
            Body::Atlas(_) => Err(FileError::new(
                "the file is an atlas, which only answers questions, as with `ratsphere locate --in`; use the file that it was built from",
            )),
            Body::Pbf(reader) => osm::read_pbf(reader, self.options, sink),
            Body::Xml(reader) => osm::read_xml(reader, self.options, sink),
            Body::OsmJson(reader) => osm::read_json(reader, self.options, sink),
            Body::GeoJson(reader) => geojson::read(reader, self.options, sink),
            Body::Shapefile(files) => files.read(self.options, sink),
            Body::Counted { chunker, is_mesh } => {
                Counted { chunker, options: self.options, is_mesh }.read(sink)
            }
            Body::Table { table, .. } => table.read(sink),
        }
    }
}
