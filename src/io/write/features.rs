//! Features of any geometry, written one at a time.

use super::HELD_BYTES;
use super::geometry::Syntax;
use super::numbers::push_float;
use super::picture::{self, Camera, regions::Drawn};
use super::properties::{self, COLLECTION_START, Columns, Property, renamed};
use super::shapefile::{self, ShapefileWriter};
use crate::io::feature::Path;
use crate::io::{Feature, FileError, Geometry, Position, Value, Warning, WarningKind};
use crate::region::{Region, Rules};
use std::io::{BufReader, BufWriter, Read, Seek, Write};
use std::{boxed::Box, fmt, format, string::String, sync::Arc, vec::Vec};
use tempfile::SpooledTempFile;

/// A form in which to write regions, shapes and features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum RegionFormat {
    /// For flat maps: cut at the antimeridian, with long arcs subdivided
    Geojson,
    /// For engines on the sphere: a line for each feature, uncut, with the inside on the left
    Wkt,
    /// For databases: the properties, area_m2, and that WKT as geometry
    Csv,
    /// A drawing
    Svg,
    /// A picture
    Png,
    /// A Shapefile in a ZIP archive. Only the command writes its files side by side, if OUT ends in .shp
    #[cfg_attr(feature = "cli", value(name = "shp", alias = "zip"))]
    Shapefile,
}

/// Which columns end a row of CSV.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastColumns {
    None,
    Geometry,
    AreaAndGeometry,
}

impl LastColumns {
    fn names(self) -> &'static [&'static str] {
        &["area_m2", "geometry"][2 - self as usize..]
    }
}

/// Some features, formatted as far as any thread can do that.
pub(crate) struct Batch {
    format: RegionFormat,
    last_columns: LastColumns,
    /// Whole features, or the last cells of each row.
    text: Vec<u8>,
    /// Each row's id and properties, and where its last cells end.
    rows: Vec<(Option<Value>, Vec<Property>, usize)>,
    /// About the memory that those rows take.
    row_bytes: usize,
}

impl Batch {
    pub(crate) fn new(format: RegionFormat, last_columns: LastColumns) -> Self {
        Self { format, last_columns, text: Vec::new(), rows: Vec::new(), row_bytes: 0 }
    }

    /// About the memory that it takes.
    #[cfg(feature = "cli")]
    pub(crate) fn byte_count(&self) -> usize {
        self.text.len() + self.row_bytes
    }

    /// Makes its one MultiPolygon, in GeoJSON or WKT, go on from an earlier batch unless it `is_first`, and into a
    /// later one unless it `is_last`.
    #[cfg(feature = "cli")]
    pub(crate) fn open_multi_polygon(&mut self, [is_first, is_last]: [bool; 2]) {
        let (opening, between, closing) =
            if self.format == RegionFormat::Wkt { (b'(', ", ", ")\n") } else { (b'[', ",", "]}}") };
        if !is_last {
            self.text.truncate(self.text.len() - closing.len());
        }
        if let Some(start) =
            self.text.iter().position(|&byte| byte == opening).filter(|_| !is_first)
        {
            self.text.splice(..=start, between.bytes());
        }
    }

    /// The area is in square metres, and counts only if it has a column.
    pub(crate) fn add(
        &mut self,
        (id, properties): (Option<&Value>, &[Property]),
        geometry: Option<&Geometry>,
        area: f64,
    ) {
        if !matches!(self.format, RegionFormat::Geojson | RegionFormat::Wkt) {
            let bytes = properties.iter().map(|own| size_of::<Property>() + own.1.byte_count());
            self.row_bytes +=
                size_of::<(Option<Value>, Vec<Property>, usize)>() + bytes.sum::<usize>();
        }
        let text = &mut self.text;
        match self.format {
            RegionFormat::Geojson => properties::push_feature(text, id, properties, geometry),
            RegionFormat::Wkt => {
                Syntax::Wkt.push(text, geometry.unwrap_or(&Geometry::Collection(Vec::new())));
                text.push(b'\n');
            }
            RegionFormat::Shapefile => {
                shapefile::push_shape(text, geometry);
                let id_name =
                    if properties.iter().any(|own| &*own.0 == "id") { "feature_id" } else { "id" };
                let all = Vec::from_iter(
                    id.map(|id| (id_name.into(), id.clone()))
                        .into_iter()
                        .chain(properties.iter().cloned()),
                );
                self.rows.push((None, renamed(&all, &[], true).into_owned(), text.len()));
            }
            _ => {
                if self.last_columns == LastColumns::AreaAndGeometry {
                    push_float(text, area);
                    text.push(b',');
                }
                if self.last_columns != LastColumns::None {
                    properties::push_geometry_field(text, geometry);
                    text.push(b',');
                }
                self.rows.push((id.cloned(), properties.to_vec(), text.len()));
            }
        }
    }
}

/// Takes features of any geometry one at a time, and writes them as they are, in constant memory.
/// [`RegionWriter::start`](super::regions::RegionWriter::start) makes one.
///
/// A table's header needs every property's name, so its rows wait in a temporary file. A picture
/// needs all features, and keeps them.
///
/// ```
/// use ratsphere::io::{Feature, Geometry, RegionFormat, RegionWriter};
///
/// let mut text = Vec::new();
/// let mut writer = RegionWriter::new(RegionFormat::Csv).start(&mut text)?;
/// writer.write(&Feature::of(Some(Geometry::from_wkt("POINT (1.50 2)")?)).with_property("name", "a"))?;
/// writer.write(&Feature::of(None).with_property("size", 7))?;
/// writer.finish()?;
/// assert_eq!(text, b"name,size,geometry\na,,\"POINT (1.50 2)\"\n,7,\n");
/// # Ok::<(), ratsphere::io::FileError>(())
/// ```
#[must_use = "nothing is complete before `finish`"]
pub struct FeatureWriter<W: Write> {
    out: BufWriter<W>,
    format: RegionFormat,
    camera: Camera,
    last_columns: LastColumns,
    is_empty: bool,
    columns: Columns,
    /// For each row four words: the columns so far, and the lengths of its cells and its last cells.
    held: BufWriter<SpooledTempFile>,
    pub(super) drawn: Vec<Drawn>,
    shapefile: Option<ShapefileWriter>,
    system: Option<String>,
    color_property: Option<String>,
    /// Whether a property had the name of one of the last columns.
    has_renamed: bool,
    /// Whether a Shapefile got a feature that jumps the antimeridian.
    has_uncut: bool,
}

impl<W: Write> fmt::Debug for FeatureWriter<W> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("FeatureWriter").field("format", &self.format).finish_non_exhaustive()
    }
}

impl<W: Write> FeatureWriter<W> {
    pub(crate) fn new(
        out: W,
        format: RegionFormat,
        camera: Camera,
        last_columns: LastColumns,
    ) -> Result<Self, FileError> {
        camera.check()?;
        let (out, held) = (BufWriter::new(out), BufWriter::new(SpooledTempFile::new(HELD_BYTES)));
        Ok(Self {
            out,
            format,
            camera,
            last_columns,
            is_empty: true,
            columns: Columns::default(),
            held,
            drawn: Vec::new(),
            shapefile: (format == RegionFormat::Shapefile).then(ShapefileWriter::new),
            system: None,
            color_property: None,
            has_renamed: false,
            has_uncut: false,
        })
    }

    /// Gives a table these columns, even if no feature has them.
    pub(crate) fn add_columns(&mut self, names: &[Arc<str>]) {
        let blank = Vec::from_iter(names.iter().map(|name| (name.clone(), Value::from(""))));
        self.columns.add(None, &renamed(&blank, self.last_columns.names(), false));
    }

    pub(crate) fn set_verbatim(&mut self, is_verbatim: bool) {
        self.columns.is_verbatim = is_verbatim;
    }

    /// Colours a picture by this property, and gives it a legend.
    pub fn set_color_property(&mut self, name: &str) {
        self.color_property = Some(name.into());
    }

    /// States the coordinate reference system in GeoJSON or a Shapefile. The default is WGS 84.
    ///
    /// # Errors
    /// As [`check_crs`](crate::io::check_crs).
    pub fn set_crs(&mut self, system: &str) -> Result<(), FileError> {
        crate::io::check_crs(system).map(|()| self.system = Some(system.into()))
    }

    /// What the format makes of the features so far other than they were given.
    pub fn warnings(&self) -> Vec<Warning> {
        let renaming = self.has_renamed.then(|| {
          let names = self.last_columns.names().join(" or ");
          Warning::new(WarningKind::Altered, format!("a property named {names} has _2 after its name, since the table has such a column"))
      });
        let of_shapefile =
            self.shapefile.iter().flat_map(|own| own.warnings(self.system.as_deref()));
        let text = "a feature jumps the antimeridian and is written uncut, so a map draws it round the world; repair it first";
        let uncut = self.has_uncut.then(|| Warning::new(WarningKind::Altered, text));
        renaming
            .into_iter()
            .chain(uncut)
            .chain(self.columns.warning())
            .chain(of_shapefile)
            .collect()
    }

    /// For writing a Shapefile's files apart. Any other writer comes back.
    pub(crate) fn into_shapefile(mut self) -> Result<(ShapefileWriter, W), Box<Self>> {
        match self.shapefile.take() {
            Some(shapefile) => Ok((shapefile, self.out.into_parts().0)),
            None => Err(Box::new(self)),
        }
    }

    pub(crate) fn write_batch(&mut self, batch: &Batch) -> Result<(), FileError> {
        if let Some(shapefile) = &mut self.shapefile {
            let mut start = 0;
            return batch.rows.iter().try_for_each(|(_, properties, end)| {
                shapefile.add(properties, &batch.text[core::mem::replace(&mut start, *end)..*end])
            });
        }
        if self.format != RegionFormat::Csv {
            // The first feature of a collection has no comma before it.
            let is_first = !batch.text.is_empty()
                && core::mem::take(&mut self.is_empty)
                && self.format == RegionFormat::Geojson;
            self.out.write_all(if is_first { COLLECTION_START } else { &[] })?;
            return Ok(self.out.write_all(&batch.text[usize::from(is_first)..])?);
        }
        let (mut fields, mut start) = (Vec::new(), 0);
        for (id, properties, end) in &batch.rows {
            let properties = &renamed(properties, self.last_columns.names(), false);
            self.has_renamed |= matches!(properties, std::borrow::Cow::Owned(_));
            self.columns.add(id.as_ref(), properties);
            fields.clear();
            self.columns.push_fields(&mut fields, id.as_ref(), properties);
            let ((has_id, count), last) =
                (self.columns.counts(), &batch.text[core::mem::replace(&mut start, *end)..*end]);
            let words = [has_id.into(), count, fields.len(), last.len()]
                .map(|word| (word as u64).to_le_bytes());
            [words.as_flattened(), &fields, last]
                .into_iter()
                .try_for_each(|part| self.held.write_all(part))?;
        }
        Ok(())
    }

    /// Writes a feature with its id, its properties and its geometry's own digits.
    ///
    /// # Errors
    /// If the output fails, or a picture cannot draw the geometry.
    pub fn write(&mut self, feature: &Feature) -> Result<(), FileError> {
        if matches!(self.format, RegionFormat::Svg | RegionFormat::Png) {
            let given = feature.coordinates();
            self.drawn.push(Drawn::new(
                Region::from_polygons(&given.polygons, Rules::default())?,
                given,
                None,
                &feature.properties,
            ));
            return Ok(());
        }
        if let (RegionFormat::Shapefile, Some(geometry)) = (self.format, feature.geometry()) {
            geometry.for_each_path(&mut |path, positions| {
                let jumps = |ends: &[Position]| {
                    (180.001..359.999)
                        .contains(&(ends[1].to_f64().lon - ends[0].to_f64().lon).abs())
                };
                self.has_uncut |= path != Path::Points && positions.windows(2).any(jumps);
            });
        }
        let mut batch = Batch::new(self.format, self.last_columns);
        batch.add((feature.id(), &feature.properties), feature.geometry(), 0.0);
        self.write_batch(&batch)
    }

    fn write_table(&mut self) -> Result<(), FileError> {
        let (mut line, (has_id, count)) = (Vec::new(), self.columns.counts());
        self.columns
            .header()
            .chain(self.last_columns.names().iter().copied())
            .for_each(|name| self.columns.push_field(&mut line, name));
        self.held.flush()?;
        self.held.get_mut().rewind()?;
        let (mut held, mut words) = (BufReader::new(self.held.get_mut()), [0; 32]);
        loop {
            line.pop();
            line.push(b'\n');
            self.out.write_all(&line)?;
            if held.read(&mut words[..1])? == 0 {
                return Ok(());
            }
            held.read_exact(&mut words[1..])?;
            let [had_id, had, fields, last] =
                [0, 1, 2, 3].map(|index| u64::from_le_bytes(words.as_chunks().0[index]));
            line.clear();
            line.extend((has_id && had_id == 0).then_some(b','));
            held.by_ref().take(fields).read_to_end(&mut line)?;
            line.resize(line.len() + count - had as usize, b',');
            held.by_ref().take(last).read_to_end(&mut line)?;
        }
    }

    /// Writes what is left.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(mut self) -> Result<(), FileError> {
        match self.format {
            RegionFormat::Geojson => self.out.write_all(
                &[
                    if self.is_empty { COLLECTION_START } else { &[] },
                    &properties::collection_end(self.system.as_deref()),
                ]
                .concat(),
            )?,
            RegionFormat::Wkt => {}
            RegionFormat::Shapefile => {
                if let Some(shapefile) = &mut self.shapefile {
                    shapefile.write_zip("features", self.system.as_deref(), &mut self.out)?;
                }
            }
            RegionFormat::Csv => self.write_table()?,
            RegionFormat::Svg | RegionFormat::Png => picture::regions::write(
                &self.drawn,
                &self.camera,
                self.color_property.as_deref(),
                self.format == RegionFormat::Png,
                &mut self.out,
            )?,
        }
        Ok(self.out.flush()?)
    }
}
