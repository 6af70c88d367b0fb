//! Regions and shapes with their properties, in every form.

use super::features::{Batch, FeatureWriter, LastColumns, RegionFormat};
use super::picture::{Camera, regions::Drawn};
use super::properties::Property;
use crate::LatLon;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::io::conversions::Digits;
use crate::io::parallel::{Sink, map_in_order};
use crate::io::{Feature, FileError, Geometry, Value, Warning};
use crate::region::writing::Polygons;
use crate::region::{Coordinates, Form, Region, Rules};
use crate::shape::Shape;
use std::{boxed::Box, io::Write, sync::Arc, vec::Vec};

#[derive(Clone, Debug)]
enum Content {
    Region(Region),
    Shape(Box<Shape>),
    /// A region, what it is the repair of without the polygons, and those with their rules.
    Repair(Region, Option<Geometry>, (Polygons, Rules)),
}

/// A region or a shape to write, with its properties.
#[derive(Clone, Debug)]
#[must_use]
pub struct RegionFeature {
    content: Content,
    pub(crate) id: Option<Value>,
    pub(crate) properties: Vec<Property>,
    pub(crate) site: Option<LatLon>,
    pub(crate) digits: Option<Arc<Digits>>,
    /// In place of the writer's.
    tolerance: Option<f64>,
    /// What is written of it, if that was settled together with its neighbours.
    written: Option<Coordinates>,
    /// Whether the last property is an area that we wrote, which a table has anew.
    ends_in_old_area: bool,
}

/// Empties the polygons, and keeps their places and types.
fn clear_polygons(geometry: &mut Geometry) {
    match geometry {
        Geometry::Polygon(rings) => *rings = Vec::new(),
        Geometry::MultiPolygon(polygons) => *polygons = Vec::new(),
        Geometry::Collection(parts) => parts.iter_mut().for_each(clear_polygons),
        _ => {}
    }
}

fn has_multi_polygon(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Collection(parts) => parts.iter().any(has_multi_polygon),
        _ => matches!(geometry, Geometry::MultiPolygon(_)),
    }
}

impl RegionFeature {
    fn of(content: Content) -> Self {
        Self {
            content,
            id: None,
            properties: Vec::new(),
            site: None,
            digits: None,
            tolerance: None,
            written: None,
            ends_in_old_area: false,
        }
    }

    /// With no properties.
    pub fn new(region: Region) -> Self {
        Self::of(Content::Region(region))
    }

    /// The same for a shape, whose lines are cut and subdivided as rings are.
    pub fn of_shape(shape: Shape) -> Self {
        let is_region = shape.type_dimension() == 2 && shape.paths().next().is_none();
        Self::of(if is_region {
            Content::Region(shape.into_region())
        } else {
            Content::Shape(Box::new(shape))
        })
    }

    /// With its own tolerance for a flat map.
    pub(crate) fn followed_within(self, metres: f64) -> Self {
        Self { tolerance: Some(metres), ..self }
    }

    /// A piece of an overlay, with what is [written](Shape::written_together) of it.
    pub(crate) fn of_piece(shape: Shape, written: Coordinates) -> Self {
        Self { written: Some(written), ..Self::of_shape(shape) }
    }

    /// Regions that tile an area, which are [written together](Region::written_together).
    #[cfg(feature = "cli")]
    pub(crate) fn of_tiling(regions: Vec<Region>, form: Form) -> Vec<Self> {
        let written = Region::written_together(&Vec::from_iter(&regions), form);
        let tile = |(region, polygons)| Self {
            written: Some(Coordinates::of_polygons(polygons)),
            ..Self::new(region)
        };
        regions.into_iter().zip(written).map(tile).collect()
    }

    /// With the id and the properties of a feature, and its digits for the vertices that remain.
    pub(crate) fn replacing(self, feature: &Feature) -> Self {
        let mut digits = Digits::default();
        feature.geometry.iter().for_each(|geometry| digits.note(geometry));
        Self {
            id: feature.id.clone(),
            properties: feature.properties.clone(),
            digits: Some(digits.into()),
            ends_in_old_area: feature.ends_in_own_area,
            ..self
        }
    }

    /// A feature with this region in place of its polygons. It keeps its id, its properties, its
    /// points and lines, and the digits of the vertices that remain.
    pub fn repair_of(feature: Feature, region: Region, rules: Rules) -> Self {
        let mut rest = feature.geometry.clone();
        let polygons = rest.as_ref().map(Geometry::polygons).unwrap_or_default();
        rest.iter_mut().for_each(clear_polygons);
        Self::of(Content::Repair(region, rest, (polygons, rules))).replacing(&feature)
    }

    /// Adds a property.
    pub fn with_property(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.properties.push((name.into(), value.into()));
        self
    }

    /// Gives it GeoJSON's `id`, which is the first column of a table.
    pub fn with_id(self, id: impl Into<Value>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Adds a place that a picture marks with a dot.
    pub fn with_site(self, site: LatLon) -> Self {
        Self { site: Some(site), ..self }
    }

    pub(crate) fn region(&self) -> &Region {
        match &self.content {
            Content::Region(region) | Content::Repair(region, ..) => region,
            Content::Shape(shape) => shape.region(),
        }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        if let Content::Shape(shape) = &self.content {
            shape.vertex_count()
        } else {
            self.region().vertex_count()
        }
    }

    fn geometry(&self, form: Form) -> Option<Geometry> {
        let (none, form) =
            (Digits::default(), self.tolerance.map_or(form, |metres| form.followed_within(metres)));
        let digits = self.digits.as_deref().unwrap_or(&none);
        if let Some(written) = &self.written {
            return Some(digits.geometry_of(written));
        }
        Some(match &self.content {
            Content::Region(region) => digits.geometry(&region.written(form), false),
            Content::Shape(shape) => digits.geometry_of(&shape.written(form)),
            Content::Repair(region, rest, (given, rules)) => {
                let (rest, form) = (rest.as_ref()?, form.for_rules(*rules));
                rest.with_polygons(
                    digits.geometry(&region.written_repair(given, form), has_multi_polygon(rest)),
                )
            }
        })
    }

    fn drawn(&self) -> Drawn {
        let others = match &self.content {
            Content::Shape(shape) => shape.written(Form::Sphere),
            Content::Repair(_, Some(rest), _) => rest.coordinates(),
            _ => Coordinates::default(),
        };
        Drawn::new(self.region().clone(), others, self.site, &self.properties)
    }
}

/// Writes regions as data or as a picture.
///
/// ```
/// use ratsphere::io::{Reader, RegionFeature, RegionFormat, RegionWriter};
/// use ratsphere::region::{Region, Rules};
///
/// let (mut features, rules) = (Vec::new(), Rules::default());
/// Reader::new(&b"POLYGON ((0.0 0.0, 0 1, 1 0))"[..]).for_each_feature(|feature| {
///     let polygons = feature.geometry().map(|geometry| geometry.polygons()).unwrap_or_default();
///     Ok(features.push(RegionFeature::repair_of(feature, Region::from_polygons(polygons, rules)?, rules)))
/// })?;
/// let mut text = Vec::new();
/// RegionWriter::new(RegionFormat::Wkt).write(&features, &mut text)?;
/// assert_eq!(text, b"POLYGON ((0.0 0.0, 1 0, 0 1, 0.0 0.0))\n");
/// # Ok::<(), ratsphere::io::FileError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct RegionWriter {
    format: RegionFormat,
    tolerance: f64,
    is_cut: bool,
    /// Those by which the output is read back.
    rules: Rules,
    is_verbatim: bool,
    pub(crate) camera: Camera,
}

impl RegionWriter {
    /// GeoJSON follows arcs to within 10 metres. A picture is as a [`MeshWriter`](crate::io::MeshWriter)'s.
    pub fn new(format: RegionFormat) -> Self {
        let is_cut = matches!(format, RegionFormat::Geojson | RegionFormat::Shapefile);
        Self {
            format,
            is_cut,
            rules: Rules::default(),
            is_verbatim: false,
            tolerance: Form::MAP_TOLERANCE,
            camera: Camera::DEFAULT,
        }
    }

    /// How closely GeoJSON follows arcs, in metres on Earth, but no closer than a millimetre.
    pub fn tolerance(self, metres: f64) -> Self {
        Self { tolerance: metres, ..self }
    }

    /// Writes regions and shapes in this form, and not in the one that the format is mostly used for. A
    /// Shapefile is always for a map, since its rings' direction is judged there.
    pub fn form(self, form: Form) -> Self {
        match form {
            Form::Map(tolerance) => {
                Self { is_cut: true, tolerance, rules: Rules::default(), ..self }
            }
            Form::FlatMap(metres) => {
                Self { rules: self.rules.flat_edges(metres), ..self.form(Form::Map(metres)) }
            }
            Form::Sphere => Self { is_cut: self.format == RegionFormat::Shapefile, ..self },
        }
    }

    /// With what a user has said of the form, the tolerance and the rules. The format decides the rest.
    #[doc(hidden)]
    pub fn with_stated_form(
        self,
        is_for_sphere: Option<bool>,
        tolerance: Option<f64>,
        rules: Rules,
    ) -> Self {
        // A Shapefile needs the tolerance in either form.
        let own = tolerance.map_or(self, |metres| self.tolerance(metres));
        Self { rules, ..own.form(Form::chosen(is_for_sphere, !self.is_cut, tolerance)) }
    }

    /// Whether a table's text that a spreadsheet would run stays as it is, as databases need it. By default
    /// it gets an apostrophe in front.
    pub fn verbatim(self, is_verbatim: bool) -> Self {
        Self { is_verbatim, ..self }
    }

    /// The place in the middle of a picture.
    pub fn center(mut self, place: LatLon) -> Self {
        self.camera.center = Some([place.lat, place.lon]);
        self
    }

    /// A picture's magnification over the view in which the data fits.
    pub fn zoom(mut self, factor: f64) -> Self {
        self.camera.zoom = factor;
        self
    }

    /// Whether a picture shows the whole world with true areas, and has no centre or zoom.
    pub fn whole_world(mut self, is_world: bool) -> Self {
        self.camera.is_world = is_world;
        self
    }

    /// Whether a picture has meridians and parallels.
    pub fn graticule(mut self, has_graticule: bool) -> Self {
        self.camera.has_graticule = has_graticule;
        self
    }

    /// A picture's pixels along its longer side, from 16 to 16,000.
    pub fn size(mut self, pixels: u32) -> Self {
        self.camera.size = pixels;
        self
    }

    /// The form that its geometries have.
    pub(crate) fn geometry_form(&self) -> Form {
        if self.is_cut { Form::Map(self.tolerance).for_rules(self.rules) } else { Form::Sphere }
    }

    /// Starts to write features of any geometry, one at a time. They are written as they are, whatever the
    /// [`form`](Self::form), so nothing is cut for a map.
    ///
    /// # Errors
    /// If a picture's centre, zoom or size is out of range.
    pub fn start<W: Write>(&self, out: W) -> Result<FeatureWriter<W>, FileError> {
        let mut writer = FeatureWriter::new(out, self.format, self.camera, LastColumns::Geometry)?;
        writer.set_verbatim(self.is_verbatim);
        Ok(writer)
    }

    /// The same for what [`format`](Self::format) gives. A table has at least these columns.
    pub(crate) fn start_regions<W: Write>(
        &self,
        out: W,
        columns: &[Arc<str>],
    ) -> Result<FeatureWriter<W>, FileError> {
        let mut writer =
            FeatureWriter::new(out, self.format, self.camera, LastColumns::AreaAndGeometry)?;
        writer.set_verbatim(self.is_verbatim);
        writer.add_columns(columns.strip_suffix(&["area_m2".into()]).unwrap_or(columns));
        Ok(writer)
    }

    /// The costly part of writing, which any thread can do.
    pub(crate) fn format(&self, features: &[RegionFeature]) -> Formatted {
        let mut formatted =
            Formatted(Batch::new(self.format, LastColumns::AreaAndGeometry), Vec::new());
        features.iter().for_each(|feature| self.add_to(&mut formatted, feature));
        formatted
    }

    pub(crate) fn add_to(&self, Formatted(batch, drawn): &mut Formatted, feature: &RegionFeature) {
        if matches!(self.format, RegionFormat::Svg | RegionFormat::Png) {
            return drawn.push(feature.drawn());
        }
        let area = feature.region().area() * EARTH_RADIUS_METRES * EARTH_RADIUS_METRES;
        let is_dropped = feature.ends_in_old_area && self.format == RegionFormat::Csv;
        let old = feature.properties.iter().rposition(|own| is_dropped && &*own.0 == "area_m2");
        let kept =
            old.map(|old| [&feature.properties[..old], &feature.properties[old + 1..]].concat());
        batch.add(
            (feature.id.as_ref(), kept.as_deref().unwrap_or(&feature.properties)),
            feature.geometry(self.geometry_form()).as_ref(),
            area,
        );
    }

    /// Whether it can [write one feature's polygons in parts](Self::format_polygons).
    #[cfg(feature = "cli")]
    pub(crate) fn joins_polygons(&self) -> bool {
        matches!(self.format, RegionFormat::Geojson | RegionFormat::Wkt)
    }

    /// Some of the polygons of one feature without properties, and whether they are its first and its last.
    #[cfg(feature = "cli")]
    pub(crate) fn format_polygons(&self, part: &RegionFeature, ends: [bool; 2]) -> Formatted {
        let polygons = match part.geometry(self.geometry_form()) {
            Some(Geometry::Polygon(rings)) => Some(Geometry::MultiPolygon(std::vec![rings])),
            several => several,
        };
        let mut batch = Batch::new(self.format, LastColumns::AreaAndGeometry);
        batch.add((None, &[]), polygons.as_ref(), 0.0);
        batch.open_multi_polygon(ends);
        Formatted(batch, Vec::new())
    }

    /// Formats on all cores, and hands the results over in order, with their numbers of features.
    pub(crate) fn format_all(
        &self,
        features: &[RegionFeature],
        mut consume: impl FnMut(Formatted, usize) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let produce = |emit: Sink<'_, core::ops::Range<usize>>| {
            let (mut start, mut size) = (0, 0);
            for (feature, end) in features.iter().zip(1..) {
                size += 4 + feature.vertex_count();
                if size > 8192 || end == features.len() {
                    emit(core::mem::replace(&mut start, end)..end)?;
                    size = 0;
                }
            }
            Ok(())
        };
        map_in_order(
            produce,
            |_| 0,
            |block| Ok((block.len(), self.format(&features[block]))),
            |(count, text)| consume(text, count),
        )
    }

    /// Writes the features in their order.
    ///
    /// # Errors
    /// If `out` fails, or a picture's centre, zoom or size is out of range.
    pub fn write(&self, features: &[RegionFeature], out: impl Write) -> Result<(), FileError> {
        self.write_and_warn(features, out).map(drop)
    }

    /// The same, and returns the writer's [`warnings`](FeatureWriter::warnings).
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_and_warn(
        &self,
        features: &[RegionFeature],
        out: impl Write,
    ) -> Result<Vec<Warning>, FileError> {
        self.write_in_system(features, None, out)
    }

    /// The same, in a coordinate reference system as for [`FeatureWriter::set_crs`].
    #[doc(hidden)]
    pub fn write_in_system(
        &self,
        features: &[RegionFeature],
        system: Option<&str>,
        out: impl Write,
    ) -> Result<Vec<Warning>, FileError> {
        let mut writer = self.start_regions(out, &[])?;
        system.map(|system| writer.set_crs(system)).transpose()?;
        self.format_all(features, |formatted, _| formatted.write_to(&mut writer))?;
        let warnings = writer.warnings();
        writer.finish().map(|()| warnings)
    }
}

/// Features as text, or ready to draw.
pub(crate) struct Formatted(Batch, Vec<Drawn>);

impl Formatted {
    /// About the memory that it takes. A picture is held whole anyway, and counts for nothing.
    #[cfg(feature = "cli")]
    pub(crate) fn byte_count(&self) -> usize {
        self.0.byte_count()
    }

    pub(crate) fn write_to(self, writer: &mut FeatureWriter<impl Write>) -> Result<(), FileError> {
        writer.drawn.extend(self.1);
        writer.write_batch(&self.0)
    }
}
