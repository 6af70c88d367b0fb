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
use ratsphere::shape::{Envelope, Shape, ShapeIndex};
use std::{cell::RefCell, iter};

/// Rows are taken in blocks, so that each needs no list of its own.
const BLOCK: usize = 512;

type Pairs<'py> = (Indices<'py>, Indices<'py>);

/// An index, and whether it is of the argument `a`, so that `b` is looked up in it.
#[pyclass(frozen, module = "ratsphere._native")]
pub struct Index(pub ShapeIndex, bool);

/// Whether a join of so many rows is quicker with an index of `a`.
#[pyfunction]
pub fn indexes_first(counts: [usize; 2]) -> bool {
    ShapeIndex::suits_first(counts)
}

impl Index {
    /// Each row with each of its answers, in order. `early` gives them from a row's envelope, if it can.
    fn answers<T: Send, Early: Iterator<Item = T>>(
        &self,
        job: &Job,
        shapes: &Bound<'_, PyAny>,
        rules: &Rules,
        early: impl Fn(usize, &Envelope) -> Option<Early> + Sync + Send,
        ask: impl Fn(usize, &Shape) -> Result<Vec<T>, Error> + Sync + Send,
    ) -> PyResult<impl Iterator<Item = (usize, T)>> {
        let (py, shapes) = (shapes.py(), Shapes::of(if self.1 { "b" } else { "a" }, shapes)?);
        let block = |number: usize, point: &mut Shape| {
            let (found, reading) = (RefCell::new(Vec::new()), shapes.reading(rules));
            for row in number * BLOCK..shapes.count().min((number + 1) * BLOCK) {
                job.check()?;
                let add = |answer| found.borrow_mut().push((row, answer));
                shapes.ask(
                    (job, rules, reading),
                    (row, point),
                    |envelope| early(row, envelope).map(|own| own.for_each(add)),
                    |shape| ask(row, shape).map(|own| own.into_iter().for_each(add)),
                )?;
            }
            Ok(found.into_inner())
        };
        Ok(py.detach(|| job.map_with(shapes.count().div_ceil(BLOCK), block))?.into_iter().flatten())
    }

    /// The rows in `a` and in `b`, in order, from each row that was looked up with what it found.
    fn pairs<'py>(
        &self,
        py: Python<'py>,
        found: impl Iterator<Item = (usize, usize)>,
    ) -> Pairs<'py> {
        if !self.1 {
            return pair_arrays(py, found);
        }
        let mut pairs = Vec::from_iter(found.map(|(row, indexed)| (indexed, row)));
        py.detach(|| pairs.sort_unstable());
        pair_arrays(py, pairs.into_iter())
    }
}

#[pymethods]
impl Index {
    #[new]
    fn new(job: &Job, shapes: &Bound<'_, PyAny>, rules: &Rules, is_first: bool) -> PyResult<Self> {
        let (py, shapes) = (shapes.py(), Shapes::of(if is_first { "a" } else { "b" }, shapes)?);
        py.detach(|| {
            let all =
                job.map(shapes.count(), |row| Ok(shapes.shape(job, row, rules)?.into_owned()))?;
            Ok(Self(ShapeIndex::new(all), is_first))
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, job: &Job, shapes: Vec<PyBackedBytes>) -> PyResult<Self> {
        py.detach(|| {
            let all =
                job.map(shapes.len(), |row| Shape::from_bytes(&shapes[row]).map_err(invalid))?;
            Ok(Self(ShapeIndex::new(all), false))
        })
    }

    fn to_bytes(&self) -> Vec<Vec<u8>> {
        self.0.shapes().iter().map(Shape::to_bytes).collect()
    }

    fn __len__(&self) -> usize {
        self.0.shapes().len()
    }

    fn is_loose(&self) -> bool {
        self.0.is_loose()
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
        let early = |_, envelope: &Envelope| {
            let found = self.0.matches_of_envelope(envelope, predicate, self.1)?;
            Some(found.iter().map(|&number| number as usize))
        };
        let ask = |_, shape: &Shape| self.0.matches(shape, predicate, self.1);
        Ok(self.pairs(shapes.py(), self.answers(job, shapes, rules, early, ask)?))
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
        let early = |row, envelope: &Envelope| {
            self.0.has_none_within(envelope, of_row(distances, row), &surface.0).then(iter::empty)
        };
        let ask =
            |row, shape: &Shape| self.0.within_distance(shape, of_row(distances, row), &surface.0);
        Ok(self.pairs(shapes.py(), self.answers(job, shapes, rules, early, ask)?))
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
        let early = |_, envelope: &Envelope| {
            self.0.has_none_within(envelope, limits.1, &surface.0).then(iter::empty)
        };
        let found =
            Vec::from_iter(self.answers(job, shapes, rules, early, |_, shape| match ties {
                Some(skips_equal) => {
                    self.0.nearest_with_ties(shape, limits, &surface.0, skips_equal)
                }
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
