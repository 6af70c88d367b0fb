//! Exact points to and from Python integers, floats and degrees.

use crate::errors::invalid_row;
use crate::job::Job;
use crate::limbs::{LimbArray, LimbWord, Limbs, OwnedLimbs, integers_of, with_word};
use numpy::{PyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::num_bigint::BigInt;

pub type Floats<'py> = Bound<'py, PyArray1<f64>>;
pub type Indices<'py> = Bound<'py, PyArray1<i64>>;

#[pyfunction]
pub fn from_integers(
    py: Python<'_>,
    rows: Vec<Vec<BigInt>>,
    dimension: usize,
) -> PyResult<LimbArray<'_>> {
    match rows.iter().position(|row| row.len() != dimension + 1) {
        Some(row) => Err(invalid_row(row, "it has the wrong number of integers")),
        None => OwnedLimbs::new(&rows, dimension).into_array(py),
    }
}

#[pyfunction]
pub fn to_integers(points: PyReadonlyArray3<'_, i64>) -> PyResult<Vec<BigInt>> {
    Ok(Limbs::of(&points)?.words().filter_map(BigInt::from_limbs).collect())
}

#[pyfunction]
pub fn to_lowest_terms<'py>(
    job: &Job,
    points: PyReadonlyArray3<'py, i64>,
) -> PyResult<LimbArray<'py>> {
    let (py, points) = (points.py(), Limbs::of(&points)?);
    let reduced = |row| Ok(integers_of(&points.dyn_point::<BigInt>(row)?.reduced()));
    let all =
        || job.map(points.count, reduced).map(|rows| OwnedLimbs::new(&rows, points.dimension));
    py.detach(all)?.into_array(py)
}

/// Like every reading of limbs, it checks that they are on the sphere.
#[pyfunction]
pub fn to_floats<'py>(job: &Job, points: PyReadonlyArray3<'py, i64>) -> PyResult<Floats<'py>> {
    let (py, points) = (points.py(), Limbs::of(&points)?);
    let floats = py.detach(|| {
        with_word!(points.per_word, W => if points.dimension == 3 {
            job.map(points.count, |row| Ok(points.point::<W>(row)?.to_f64())).map(Vec::into_flattened)
        } else {
            job.map(points.count, |row| Ok(points.dyn_point::<W>(row)?.to_f64())).map(|rows| rows.concat())
        })
    })?;
    Ok(PyArray1::from_vec(py, floats))
}

/// The latitude and the longitude of each point in turn.
#[pyfunction]
pub fn to_degrees<'py>(job: &Job, points: PyReadonlyArray3<'py, i64>) -> PyResult<Floats<'py>> {
    let (py, points) = (points.py(), Limbs::of(&points)?);
    let degrees = |row| {
        let place = with_word!(points.per_word, W => points.point::<W>(row)?.to_lat_lon());
        Ok([place.lat, place.lon])
    };
    Ok(PyArray1::from_vec(py, py.detach(|| job.map(points.count, degrees))?.into_flattened()))
}
