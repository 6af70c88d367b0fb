//! Regions with their properties, in every form.

use super::geometry::Syntax;
use super::numbers::push_float;
use super::picture::{self, Camera};
use super::properties::{self, COLLECTION_END, COLLECTION_START, Columns, Property};
use crate::LatLon;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::io::conversions::Digits;
use crate::io::parallel::{Sink, map_in_order};
use crate::io::{Feature, FileError, Geometry, Value};
use crate::region::{Region, Rules};
use std::{borrow::Cow, io::Write, sync::Arc, vec::Vec};

/// A form in which to write regions.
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
}

/// A region to write, with its properties.
#[derive(Clone, Debug)]
#[must_use]
pub struct RegionFeature {
    pub(crate) region: Region,
    pub(crate) id: Option<Value>,
    pub(crate) properties: Vec<Property>,
    pub(crate) site: Option<LatLon>,
    pub(crate) digits: Option<Arc<Digits>>,
    /// What it is the repair of, without the polygons, and the rules to read it back by.
    pub(crate) given: Option<(Option<Geometry>, Rules)>,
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

/// A collection with these polygons in place of its first, and without its others.
fn with_polygons(geometry: &Geometry, polygons: &mut Option<Geometry>) -> Option<Geometry> {
    match geometry {
        Geometry::Polygon(_) | Geometry::MultiPolygon(_) => polygons.take(),
        Geometry::Collection(parts) => Some(Geometry::Collection(
            parts.iter().filter_map(|part| with_polygons(part, polygons)).collect(),
        )),
        other => Some(other.clone()),
    }
}

impl RegionFeature {
    /// With no properties.
    pub fn new(region: Region) -> Self {
        Self { region, id: None, properties: Vec::new(), site: None, digits: None, given: None }
    }

    /// A feature with this region in place of its polygons. It keeps its id, its properties, its
    /// points and lines, and the digits of the vertices that remain.
    pub fn repair_of(feature: Feature, region: Region, rules: Rules) -> Self {
        let (Feature { id, properties, mut geometry, .. }, mut digits) =
            (feature, Digits::default());
        if let Some(geometry) = &mut geometry {
            digits.note(geometry);
            clear_polygons(geometry);
        }
        let given = Some((geometry, rules.oriented(false)));
        Self { id, properties, digits: Some(digits.into()), given, ..Self::new(region) }
    }

    /// Adds a property.
    pub fn with_property(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.properties.push((name.into(), value.into()));
        self
    }

    /// Adds a place that a picture marks with a dot.
    pub fn with_site(self, site: LatLon) -> Self {
        Self { site: Some(site), ..self }
    }

    /// Following an arc can put a vertex beside another edge, which a second repair would join to
    /// it. So a repair is written as it stands once that finds nothing more to do.
    fn flat_polygons(&self, tolerance: f64) -> Vec<Vec<Vec<LatLon>>> {
        let (mut region, mut flat) =
            (Cow::Borrowed(&self.region), self.region.flat_polygons(tolerance));
        for _ in 0..8 {
            let is_unchanged =
                flat.iter().flatten().map(Vec::len).sum::<usize>() == region.vertex_count();
            let rules = self.given.as_ref().filter(|_| !is_unchanged).map(|given| given.1);
            let Some(Ok(again)) = rules.map(|rules| Region::from_polygons(&flat, rules)) else {
                break;
            };
            if core::mem::replace(&mut flat, again.flat_polygons(tolerance)) == flat {
                break;
            }
            region = Cow::Owned(again);
        }
        flat
    }

    fn geometry<Ring: AsRef<[LatLon]>>(&self, polygons: &[Vec<Ring>]) -> Option<Geometry> {
        let is_multi = matches!(&self.given, Some((Some(given), _)) if has_multi_polygon(given));
        let mut own =
            Some(self.digits.as_deref().unwrap_or(&Digits::default()).geometry(polygons, is_multi));
        match &self.given {
            Some((given, _)) => with_polygons(given.as_ref()?, &mut own),
            None => own,
        }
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
    pub(crate) camera: Camera,
}

impl RegionWriter {
    /// GeoJSON follows arcs to within 10 metres. A picture is as a [`MeshWriter`](crate::io::MeshWriter)'s.
    pub fn new(format: RegionFormat) -> Self {
        Self { format, tolerance: 10.0, camera: Camera::DEFAULT }
    }

    /// How closely GeoJSON follows arcs, in metres on Earth, but no closer than a millimetre.
    pub fn tolerance(self, metres: f64) -> Self {
        Self { tolerance: metres, ..self }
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

    /// A picture's pixels along its longer side, from 16 to 16,000.
    pub fn size(mut self, pixels: u32) -> Self {
        self.camera.size = pixels;
        self
    }

    /// Writes the features in their order.
    ///
    /// # Errors
    /// If `out` fails, or a picture's centre, zoom or size is out of range.
    pub fn write(&self, features: &[RegionFeature], out: impl Write) -> Result<(), FileError> {
        self.camera.check()?;
        let mut out = std::io::BufWriter::new(out);
        match self.format {
            RegionFormat::Geojson => {
                out.write_all(COLLECTION_START)?;
                write_each(features, &mut out, 1, |text, feature| {
                    let geometry = feature.geometry(&feature.flat_polygons(self.tolerance));
                    properties::push_feature(
                        text,
                        feature.id.as_ref(),
                        &feature.properties,
                        geometry.as_ref(),
                    );
                })?;
                out.write_all(COLLECTION_END)?;
            }
            RegionFormat::Wkt => write_each(features, &mut out, 0, |text, feature| {
                let geometry = feature.geometry(&feature.region.polygons());
                Syntax::Wkt.push(text, &geometry.unwrap_or(Geometry::Collection(Vec::new())));
                text.push(b'\n');
            })?,
            RegionFormat::Csv => write_csv(features, &mut out)?,
            RegionFormat::Svg | RegionFormat::Png => {
                picture::regions::write(
                    features,
                    &self.camera,
                    self.format == RegionFormat::Png,
                    &mut out,
                )?;
            }
        }
        Ok(out.flush()?)
    }
}

fn write_csv(features: &[RegionFeature], out: &mut dyn Write) -> Result<(), FileError> {
    let rows = features.iter().map(|feature| (feature.id.as_ref(), &feature.properties[..]));
    let (columns, mut header) = (Columns::of(rows, &["area_m2", "geometry"]), Vec::new());
    columns.header().for_each(|name| properties::push_cell(&mut header, name));
    out.write_all(&[&header[..], b"area_m2,geometry\n"].concat())?;
    write_each(features, out, 0, |text, feature| {
        columns.push_cells(text, feature.id.as_ref(), &feature.properties);
        push_float(text, feature.region.area() * EARTH_RADIUS_METRES * EARTH_RADIUS_METRES);
        text.push(b',');
        properties::push_geometry_cell(text, feature.geometry(&feature.region.polygons()).as_ref());
        text.push(b'\n');
    })
}

/// Formats on all cores, and leaves out so many bytes at the very start.
fn write_each(
    features: &[RegionFeature],
    out: &mut dyn Write,
    mut skipped: usize,
    push: impl Fn(&mut Vec<u8>, &RegionFeature) + Sync,
) -> Result<(), FileError> {
    let produce = |emit: Sink<'_, core::ops::Range<usize>>| {
        let (mut start, mut size) = (0, 0);
        for (feature, end) in features.iter().zip(1..) {
            size += 4 + feature.region.vertex_count();
            if size > 8192 || end == features.len() {
                emit(core::mem::replace(&mut start, end)..end)?;
                size = 0;
            }
        }
        Ok(())
    };
    let work = |block: core::ops::Range<usize>| {
        let mut text = Vec::new();
        features[block].iter().for_each(|feature| push(&mut text, feature));
        Ok(text)
    };
    map_in_order(
        produce,
        |_| 0,
        work,
        |text| Ok(out.write_all(&text[core::mem::take(&mut skipped)..])?),
    )
}
