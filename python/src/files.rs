//! The command, and its readers and writers.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{LimbWord, limbs_for, with_word};
use crate::regions::Region;
use crate::shapes::{ENCLOSE_NOTHING, FULL_TURN, Rules, Shapes, has_points_or_lines};
use crate::triangulation::Triangulation;
use pyo3::{exceptions::PyOSError, prelude::*};
use ratsphere::delaunay::Builder;
use ratsphere::io::{
    Feature, FileError, Geometry, Kind, Reader, RegionFeature, RegionFormat, RegionWriter, Value,
};
use ratsphere::{Error, LatLon, Precision, region};
use std::{ffi::OsString, path::PathBuf};

#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ratsphere::command::run(arguments))
}

/// Keeps readers and writers off rayon's global pool, which would hang in a forked process.
pub fn on_one_thread<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
    py.detach(|| pool.install(work))
}

#[derive(FromPyObject)]
pub struct Picture {
    center: Option<(f64, f64)>,
    pub zoom: Option<f64>,
    pub size: Option<u32>,
}

impl Picture {
    pub fn center(&self) -> Option<LatLon> {
        self.center.map(|(lat, lon)| LatLon::new(lat, lon))
    }
}

#[derive(FromPyObject)]
pub struct Source {
    path: PathBuf,
    kind: Option<String>,
    columns: Vec<String>,
    skip_invalid: bool,
}

impl Source {
    fn reader(&self) -> Result<Reader<'static>, FileError> {
        let reader =
            Reader::open(&self.path)?.columns(&self.columns).skip_invalid(self.skip_invalid);
        let Some(name) = &self.kind else { return Ok(reader) };
        Ok(reader.kind(match name.as_str() {
            "geo" => Kind::Geo,
            "lonlat" => Kind::Lonlat,
            "spherical" => Kind::Spherical,
            "cartesian" => Kind::Cartesian,
            "rational" => Kind::Rational,
            "split" => Kind::Split,
            "homogeneous" => Kind::Homogeneous,
            _ => return Err(FileError::new(format!("'{name}' is no kind of columns"))),
        }))
    }
}

/// `None` if the file has an exact point that is too long for `W`.
fn read_in_word<W: LimbWord>(
    job: &Job,
    source: &Source,
    precision: Precision,
    tags: &[(String, Option<String>)],
) -> PyResult<Option<Triangulation>> {
    let mut builder = Builder::<W>::new(precision).map_err(invalid)?;
    let reader = source.reader().map_err(invalid)?;
    let reader = tags.iter().fold(reader, |reader, (key, value)| reader.tag(key, value.as_deref()));
    match reader.read_into(&mut builder, precision) {
        Ok(warnings) => {
            warnings.iter().for_each(|warning| job.warn(warning, None));
            Triangulation::from_builder(job, builder).map(Some)
        }
        // A fault tells its cause only as text.
        Err(fault) if fault.to_string().contains(&Error::WordTooSmall.to_string()) => Ok(None),
        Err(fault) => Err(invalid(fault)),
    }
}

#[pyfunction]
pub fn read_triangulation(
    py: Python<'_>,
    job: &Job,
    source: Source,
    precision: u32,
    tags: Vec<(String, Option<String>)>,
) -> PyResult<Triangulation> {
    let precision = Precision::new(precision).map_err(invalid)?;
    on_one_thread(py, || {
        let read =
            |limbs| with_word!(limbs, W => read_in_word::<W>(job, &source, precision, &tags));
        let first_that_fits =
            (limbs_for(precision).min(3)..=3).find_map(|limbs| read(limbs).transpose());
        first_that_fits.unwrap_or_else(|| Err(invalid(Error::WordTooSmall)))
    })
}

/// Names and values, and whether each value is JSON.
type Properties = Vec<(String, String, bool)>;

fn properties_of(feature: &Feature) -> Properties {
    let property = |(name, value): (&str, &Value)| match value.as_json() {
        Some(json) => (name.into(), json.into(), true),
        None => (name.into(), value.text().into_owned(), false),
    };
    feature.properties().map(property).collect()
}

#[pyfunction]
pub fn read_regions(
    py: Python<'_>,
    job: &Job,
    source: Source,
    rules: &Rules,
) -> PyResult<(Vec<Region>, Vec<Properties>)> {
    on_one_thread(py, || {
        let (mut features, mut properties) = (Vec::new(), Vec::new());
        let keep = |feature: Feature| {
            job.check().map_err(|_| Error::Cancelled)?;
            let (row, geometry) = (features.len(), feature.geometry());
            let polygons = geometry.map(Geometry::polygons).unwrap_or_default();
            if geometry.is_some_and(has_points_or_lines) {
                job.warn(format!("{}: {ENCLOSE_NOTHING}", source.path.display()), Some(row));
            }
            if rules.loses_full_turn(&polygons) {
                job.warn(format!("{}: {FULL_TURN}", source.path.display()), Some(row));
            }
            features.push(polygons);
            properties.push(properties_of(&feature));
            Ok(())
        };
        let warnings = source.reader().and_then(|reader| reader.for_each_feature(keep));
        warnings.map_err(invalid)?.iter().for_each(|warning| job.warn(warning, None));
        let regions = job.map(features.len(), |row| {
            let region = region::Region::from_polygons(&features[row], rules.reading);
            region.map(Region).map_err(|error| invalid_row(row, error))
        })?;
        Ok((regions, properties))
    })
}

/// Each row has its properties as names and JSON, and perhaps the latitude and longitude of a site.
#[derive(FromPyObject)]
pub struct Attributes {
    properties: Vec<Vec<(String, String)>>,
    sites: Vec<(f64, f64)>,
}

#[pyfunction]
pub fn write_regions(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    attributes: Attributes,
    rules: &Rules,
    format: &str,
    picture: Picture,
) -> PyResult<Vec<u8>> {
    let mut writer = RegionWriter::new(match format {
        "geojson" => RegionFormat::Geojson,
        "wkt" => RegionFormat::Wkt,
        "csv" => RegionFormat::Csv,
        "svg" => RegionFormat::Svg,
        "png" => RegionFormat::Png,
        _ => return Err(invalid("there is no such format")),
    })
    .tolerance(rules.written_tolerance);
    writer = picture.center().map_or(writer, |place| writer.center(place));
    writer = picture.zoom.map_or(writer, |factor| writer.zoom(factor));
    writer = picture.size.map_or(writer, |pixels| writer.size(pixels));
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    on_one_thread(py, || {
        let features = job.map(shapes.count(), |row| {
            let mut feature = RegionFeature::new(shapes.region(job, row, rules)?.into_owned());
            for (name, json) in attributes.properties.get(row).into_iter().flatten() {
                feature = feature.with_property(name, Value::from_json(json).map_err(invalid)?);
            }
            if let Some(&(lat, lon)) = attributes.sites.get(row) {
                feature = feature.with_site(LatLon::new(lat, lon));
            }
            Ok(feature)
        })?;
        let mut out = Vec::new();
        writer.write(&features, &mut out).map_err(invalid)?;
        Ok(out)
    })
}
