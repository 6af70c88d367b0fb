//! An index of shapes, and joins with it.

use crate::errors::invalid;
use crate::job::Job;
use crate::points::{Floats, Indices};
use crate::regions::pair_arrays;
use crate::relations::{of_row, predicate_named};
use crate::shapes::Shapes;
use crate::values::{Rules, Surface};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use ratsphere::Error;
use ratsphere::shape::{Shape, ShapeIndex};

/// Rows are taken in blocks, so that each needs no list of its own.
const BLOCK: usize = 512;

type Pairs<'py> = (Indices<'py>, Indices<'py>);

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Index(ShapeIndex);

/// Each row with each of its answers, in order.
fn answers<T: Send>(
    job: &Job,
    shapes: &Bound<'_, PyAny>,
    rules: &Rules,
    ask: impl Fn(usize, &Shape) -> Result<Vec<T>, Error> + Sync + Send,
) -> PyResult<impl Iterator<Item = (usize, T)>> {
    let (py, shapes) = (shapes.py(), Shapes::of("a", shapes)?);
    let block = |number: usize| {
        let (mut found, mut point) = (Vec::new(), Shape::default());
        for row in number * BLOCK..shapes.count().min((number + 1) * BLOCK) {
            job.check()?;
            let is_point = shapes
                .point(row)
                .is_some_and(|place| point.set_point(place, rules.reading).is_ok());
            let own = if is_point {
                ask(row, &point)
            } else {
                ask(row, &*shapes.shape(job, row, rules)?)
            };
            found.extend(
                own.map_err(|error| shapes.blame(row, error))?
                    .into_iter()
                    .map(|answer| (row, answer)),
            );
        }
        Ok(found)
    };
    Ok(py.detach(|| job.map(shapes.count().div_ceil(BLOCK), block))?.into_iter().flatten())
}

#[pymethods]
impl Index {
    #[new]
    fn new(job: &Job, shapes: &Bound<'_, PyAny>, rules: &Rules) -> PyResult<Self> {
        let (py, shapes) = (shapes.py(), Shapes::of("b", shapes)?);
        py.detach(|| {
            Ok(Self(ShapeIndex::new(
                job.map(shapes.count(), |row| Ok(shapes.shape(job, row, rules)?.into_owned()))?,
            )))
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, job: &Job, shapes: Vec<PyBackedBytes>) -> PyResult<Self> {
        py.detach(|| {
            Ok(Self(ShapeIndex::new(
                job.map(shapes.len(), |row| Shape::from_bytes(&shapes[row]).map_err(invalid))?,
            )))
        })
    }

    fn to_bytes(&self) -> Vec<Vec<u8>> {
        self.0.shapes().iter().map(Shape::to_bytes).collect()
    }

    fn __len__(&self) -> usize {
        self.0.shapes().len()
    }

    fn vertex_count(&self) -> usize {
        self.0.shapes().iter().map(Shape::vertex_count).sum()
    }

    fn query<'py>(
        &self,
        job: &Job,
        shapes: &Bound<'py, PyAny>,
        rules: &Rules,
        predicate: &str,
    ) -> PyResult<Pairs<'py>> {
        let predicate = predicate_named(predicate)?;
        Ok(pair_arrays(
            shapes.py(),
            answers(job, shapes, rules, |_, shape| self.0.query(shape, predicate))?,
        ))
    }

    /// The pairs within each distance of a single shape, which stands for a row of each.
    fn within_each<'py>(
        &self,
        job: &Job,
        shapes: &Bound<'py, PyAny>,
        rules: &Rules,
        surface: &Surface,
        distances: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Pairs<'py>> {
        let (py, shapes, distances) =
            (shapes.py(), Shapes::of("a", shapes)?, distances.as_slice()?);
        let found = py.detach(|| {
            let only = shapes.shape(job, 0, rules)?;
            job.map(distances.len(), |row| {
                self.0
                    .within_distance(&only, distances[row], &surface.0)
                    .map_err(|error| shapes.blame(row, error))
            })
        })?;
        let pairs = found
            .into_iter()
            .enumerate()
            .flat_map(|(row, own)| own.into_iter().map(move |other| (row, other)));
        Ok(pair_arrays(py, pairs))
    }

    fn within<'py>(
        &self,
        job: &Job,
        shapes: &Bound<'py, PyAny>,
        rules: &Rules,
        surface: &Surface,
        distances: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Pairs<'py>> {
        let distances = distances.as_slice()?;
        Ok(pair_arrays(
            shapes.py(),
            answers(job, shapes, rules, |row, shape| {
                self.0.within_distance(shape, of_row(distances, row), &surface.0)
            })?,
        ))
    }

    /// With `ties`, all that are as near as the last come too, and it says whether equal shapes are skipped.
    fn nearest<'py>(
        &self,
        job: &Job,
        shapes: &Bound<'py, PyAny>,
        rules: &Rules,
        surface: &Surface,
        limits: (usize, f64),
        ties: Option<bool>,
    ) -> PyResult<(Floats<'py>, Pairs<'py>)> {
        let found = Vec::from_iter(answers(job, shapes, rules, |_, shape| match ties {
            Some(skips_equal) => self.0.nearest_with_ties(shape, limits, &surface.0, skips_equal),
            None => self.0.nearest(shape, limits.0, limits.1, &surface.0),
        })?);
        let distances =
            PyArray1::from_iter(shapes.py(), found.iter().map(|(_, neighbour)| neighbour.distance));
        Ok((
            distances,
            pair_arrays(
                shapes.py(),
                found.iter().map(|(row, neighbour)| (*row, neighbour.feature)),
            ),
        ))
    }
}
