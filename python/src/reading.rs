//! Reading points, triangulations and regions from files.

use crate::errors::{invalid, invalid_row};
use crate::files::on_one_thread;
use crate::job::Job;
use crate::limbs::{LimbArray, LimbWord, OwnedLimbs, integers_of, limbs_for, with_word};
use crate::triangulation::Triangulation;
use crate::values::{Region, Rules};
use pyo3::prelude::*;
use ratsphere::delaunay::Builder;
use ratsphere::io::{ErrorKind, Feature, FileError, Kind, Reader, Value};
use ratsphere::region::Layer;
use ratsphere::{Error, Precision};
use std::path::PathBuf;

#[derive(FromPyObject)]
pub struct Source {
    path: PathBuf,
    kind: Option<String>,
    columns: Vec<String>,
    skip_invalid: bool,
    encoding: Option<String>,
}

impl Source {
    fn reader(&self) -> Result<Reader<'static>, FileError> {
        let reader =
            Reader::open(&self.path)?.columns(&self.columns).skip_invalid(self.skip_invalid);
        let reader = match &self.encoding {
            Some(name) => reader.encoding(name)?,
            None => reader,
        };
        let Some(name) = &self.kind else { return Ok(reader) };
        Ok(reader.kind(match name.as_str() {
            "geo" => Kind::Geo,
            "lonlat" => Kind::Lonlat,
            "spherical" => Kind::Spherical,
            "cartesian" => Kind::Cartesian,
            "rational" => Kind::Rational,
            "split" => Kind::Split,
            "homogeneous" => Kind::Homogeneous,
            "key" => Kind::Key,
            "signed-key" => Kind::SignedKey,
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
        Err(fault) if fault.kind() == ErrorKind::Value(Error::WordTooSmall) => Ok(None),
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
            features.push(feature.coordinates());
            properties.push(properties_of(&feature));
            Ok(())
        };
        let warnings = source.reader().and_then(|reader| reader.for_each_feature(keep));
        warnings.map_err(invalid)?.iter().for_each(|warning| job.warn(warning, None));
        let regions = job.map(features.len(), |row| {
            let mut layer = Layer::default();
            let doubts = layer
                .add(features[row].clone(), rules.reading)
                .map_err(|error| invalid_row(row, error))?;
            job.doubt(&source.path.to_string_lossy(), [row, features.len()], doubts);
            layer.repaired().map(Region).map_err(invalid)
        })?;
        Ok((regions, properties))
    })
}

#[pyfunction]
pub fn read_points<'py>(
    py: Python<'py>,
    job: &Job,
    source: Source,
    precision: u32,
) -> PyResult<LimbArray<'py>> {
    let (precision, mut rows, mut dimension) =
        (Precision::new(precision).map_err(invalid)?, Vec::new(), 3);
    on_one_thread(py, || {
        let keep = |point: ratsphere::DynSpherePoint| {
            job.check().map_err(|_| Error::Cancelled)?;
            dimension = point.dimension();
            rows.push(integers_of(&point));
            Ok(())
        };
        let warnings = source.reader().and_then(|reader| reader.for_each_point(precision, keep));
        warnings
            .map_err(invalid)?
            .iter()
            .for_each(|warning| job.warn(format!("{}: {warning}", source.path.display()), None));
        Ok(())
    })?;
    py.detach(|| OwnedLimbs::new(&rows, dimension)).into_array(py)
}
