//! Operations on arrays of regions.

use crate::errors::invalid;
use crate::job::Job;
use crate::limbs::Limbs;
use crate::points::{Floats, Indices};
use crate::shapes::{Coordinates, Encoded, Parsed, Rules, Shapes};
use numpy::{PyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::LatLon;
use ratsphere::region::{self, Containment, Layer, Operation, Overlap};

/// From about this many points on, a triangulation of the region is faster than its edges.
const MANY_POINTS: usize = 32;

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Region(pub region::Region);

#[pymethods]
impl Region {
    #[new]
    fn new(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| region::Region::from_bytes(bytes)).map(Self).map_err(invalid)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn area(&self) -> f64 {
        self.0.area()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn coordinates(&self, py: Python<'_>, rules: &Rules) -> Coordinates {
        let ring =
            |ring: Vec<LatLon>| ring.into_iter().map(|place| (place.lon, place.lat)).collect();
        let polygons = py.detach(|| rules.geometry(&self.0).polygons());
        polygons.into_iter().map(|rings| rings.into_iter().map(ring).collect()).collect()
    }
}

/// `None` for a missing geometry, a point or a line.
#[pyfunction]
pub fn repair(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Vec<Option<Encoded>>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let repaired = |row| {
        let Some(parsed) = shapes.parse(job, row)?.filter(|_| !shapes.is_missing(row)) else {
            return Ok(None);
        };
        Ok(Some(rules.encode(shapes.repair(job, row, parsed, rules)?.into_owned(), form)))
    };
    py.detach(|| job.map(shapes.count(), repaired))
}

#[pyfunction]
pub fn faults(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
) -> PyResult<Vec<Vec<&'static str>>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let names = |row| {
        let repaired = match shapes.parse(job, row)? {
            None | Some(Parsed::Region(_)) => return Ok(Vec::new()),
            Some(Parsed::Polygons(polygons)) => region::Region::repair(&*polygons, rules.reading),
            Some(Parsed::Ring(ring)) => region::Region::repair([[ring]], shapes.reading(rules)),
        };
        Ok(repaired.map_err(|error| shapes.blame(row, error))?.1.names().collect())
    };
    py.detach(|| job.map(shapes.count(), names))
}

#[pyfunction]
pub fn areas<'py>(job: &Job, shapes: &Bound<'py, PyAny>, rules: &Rules) -> PyResult<Floats<'py>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let areas =
        py.detach(|| job.map(shapes.count(), |row| Ok(shapes.region(job, row, rules)?.area())))?;
    Ok(PyArray1::from_vec(py, areas))
}

/// An operand of one shape stands for all rows.
#[pyfunction]
pub fn overlay(
    job: &Job,
    operation: &str,
    operands: [Bound<'_, PyAny>; 2],
    count: usize,
    rules: &Rules,
    form: &str,
) -> PyResult<Vec<Encoded>> {
    let operation = match operation {
        "union" => Operation::Union,
        "intersection" => Operation::Intersection,
        "difference" => Operation::Difference,
        "xor" => Operation::Xor,
        _ => return Err(invalid("there is no such operation")),
    };
    let (a, b) = (Shapes::of("a", &operands[0])?, Shapes::of("b", &operands[1])?);
    operands[0].py().detach(|| {
        let only = |shapes: &Shapes| (shapes.count() == 1).then(|| shapes.whole_layer(job, rules));
        let (only_a, only_b) = (only(&a).transpose()?, only(&b).transpose()?);
        job.map(count, |row| {
            let layer = |shapes: &Shapes| shapes.layer(job, row..row + 1, rules);
            let first = if let Some(only) = &only_a { only } else { &layer(&a)? };
            let second = if let Some(only) = &only_b { only } else { &layer(&b)? };
            Ok(rules.encode(first.overlay(second, operation).map_err(invalid)?, form))
        })
    })
}

#[pyfunction]
pub fn union_all(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    form: &str,
) -> PyResult<Encoded> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    py.detach(|| Ok(rules.encode(shapes.whole_layer(job, rules)?.union().map_err(invalid)?, form)))
}

/// One shape or one point stands for all rows.
#[pyfunction]
pub fn contains<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    points: PyReadonlyArray3<'py, i64>,
    rules: &Rules,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let (py, shapes, points) =
        (shapes.py(), Shapes::of("geometries", shapes)?, Limbs::of(&points)?);
    let found = py.detach(|| {
        if shapes.count() != 1 {
            let point = |row| points.point(if points.count == 1 { 0 } else { row });
            return job.map(shapes.count(), |row| {
                Ok(shapes.region(job, row, rules)?.locate(&point(row)?))
            });
        }
        let (region, points) = (shapes.region(job, 0, rules)?, points.points(job)?);
        if points.len() < MANY_POINTS {
            return Ok(points.iter().map(|point| region.locate(point)).collect());
        }
        region.locate_batch(&points, job.threads).map_err(invalid)
    })?;
    Ok(PyArray1::from_iter(py, found.into_iter().map(|found| found != Containment::Outside)))
}

#[pyfunction]
pub fn locate<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    points: PyReadonlyArray3<'py, i64>,
    rules: &Rules,
) -> PyResult<(Indices<'py>, Indices<'py>)> {
    let (py, shapes, points) =
        (shapes.py(), Shapes::of("geometries", shapes)?, Limbs::of(&points)?);
    let (points, features) = py.detach(|| -> PyResult<(Vec<i64>, Vec<i64>)> {
        let index = shapes.whole_layer(job, rules)?.index().map_err(invalid)?;
        let hits = index.locate_batch(&points.points(job)?, job.threads);
        Ok(hits.iter().map(|hit| (hit.point as i64, hit.feature as i64)).unzip())
    })?;
    Ok((PyArray1::from_vec(py, points), PyArray1::from_vec(py, features)))
}

/// Reads both layers side by side.
fn with_layers<T: Send>(
    job: &Job,
    [a, b]: &[Bound<'_, PyAny>; 2],
    rules: &Rules,
    work: impl FnOnce(&Layer, &Layer) -> PyResult<T> + Send,
) -> PyResult<T> {
    let operands = [Shapes::of("a", a)?, Shapes::of("b", b)?];
    a.py().detach(move || {
        let layers = job.map(2, |side| operands[side].whole_layer(job, rules))?;
        drop(operands);
        work(&layers[0], &layers[1])
    })
}

fn pair_arrays<'py>(py: Python<'py>, pairs: &[Overlap]) -> (Indices<'py>, Indices<'py>) {
    (
        PyArray1::from_iter(py, pairs.iter().map(|pair| pair.first as i64)),
        PyArray1::from_iter(py, pairs.iter().map(|pair| pair.second as i64)),
    )
}

#[pyfunction]
pub fn overlaps<'py>(
    py: Python<'py>,
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
) -> PyResult<(Floats<'py>, (Indices<'py>, Indices<'py>))> {
    let pairs = with_layers(job, &operands, rules, |a, b| a.overlaps(b).map_err(invalid))?.pairs;
    Ok((PyArray1::from_iter(py, pairs.iter().map(|pair| pair.area)), pair_arrays(py, &pairs)))
}

#[pyfunction]
pub fn pieces<'py>(
    py: Python<'py>,
    job: &Job,
    operands: [Bound<'py, PyAny>; 2],
    rules: &Rules,
    form: &str,
) -> PyResult<(Vec<Encoded>, (Indices<'py>, Indices<'py>))> {
    let (pairs, encoded) = with_layers(job, &operands, rules, |a, b| {
        let (pairs, regions): (Vec<_>, Vec<_>) = a.pieces(b).map_err(invalid)?.into_iter().unzip();
        Ok((pairs, job.map(regions.len(), |row| Ok(rules.encode(regions[row].clone(), form)))?))
    })?;
    Ok((encoded, pair_arrays(py, &pairs)))
}
