//! The Delaunay triangulation and Voronoi diagram in any dimension.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{Limbs, with_word};
use crate::points::{Floats, Indices};
use crate::voronoi::Sites;
use numpy::{PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use ratsphere::hull::{self, Builder, HullError};
use std::ops::ControlFlow;

fn refusal(error: HullError) -> PyErr {
    match error {
        HullError::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        // SciPy's type and first words.
        HullError::NoMeasure(_) => {
            PyTypeError::new_err(format!("Only supported up to S³: {error}"))
        }
        HullError::TooManySimplices { .. } => invalid(format_args!("{error}; see max_simplices")),
        _ => invalid(error),
    }
}

fn build(
    py: Python<'_>,
    job: &Job,
    sites: Sites<'_>,
    antipodal: bool,
    max_simplices: Option<usize>,
) -> PyResult<hull::Hull> {
    type Add<'a> = &'a (dyn Fn(&mut Builder, usize) -> PyResult<()> + Sync);
    let finish = |count: usize, dimension: usize, add: Add<'_>| {
        let mut builder = Builder::new(dimension).map_err(refusal)?;
        builder.reserve(count);
        (0..count).try_for_each(|row| job.check().and_then(|()| add(&mut builder, row)))?;
        builder.set_antipodal(antipodal);
        builder.set_max_simplices(max_simplices.unwrap_or(hull::DEFAULT_MAX_SIMPLICES));
        let proceed = |_| job.check().map_or(ControlFlow::Break(()), ControlFlow::Continue);
        builder.build_with_progress(proceed).map_err(refusal)
    };
    match sites {
        Sites::Vectors(array) => {
            let (count, width, values) = (array.shape()[0], array.shape()[1], array.as_slice()?);
            let add = |builder: &mut Builder, row: usize| {
                let added = builder.add_vector(&values[row * width..][..width]);
                added.map(drop).map_err(|error| invalid_row(row, error))
            };
            py.detach(|| finish(count, width, &add))
        }
        Sites::Exact(array) => {
            let sites = Limbs::of(&array)?;
            let add = |builder: &mut Builder, row: usize| {
                let added =
                    with_word!(sites.per_word, W => builder.add_point(&sites.dyn_point::<W>(row)?));
                added.map(drop).map_err(refusal)
            };
            py.detach(|| finish(sites.count, sites.dimension, &add))
        }
    }
}

/// NumPy allocates the result, since it asks the system for huge pages.
fn indices<'py>(py: Python<'py>, numbers: &[u32]) -> PyResult<Indices<'py>> {
    let array = PyArray1::zeros(py, numbers.len(), false);
    let mut writable = array.try_readwrite()?;
    let slots = writable.as_slice_mut()?;
    py.detach(|| slots.iter_mut().zip(numbers).for_each(|(slot, &n)| *slot = i64::from(n)));
    Ok(array)
}

/// The size of a simplex, and the simplices, neighbours and representatives. Nothing else is kept,
/// and each array is freed once it is copied.
#[pyfunction]
pub fn hull_arrays<'py>(
    py: Python<'py>,
    job: &Job,
    sites: Sites<'_>,
    antipodal: bool,
    max_simplices: Option<usize>,
) -> PyResult<(usize, Vec<Indices<'py>>)> {
    let hull = build(py, job, sites, antipodal, max_simplices)?;
    let size = hull.simplex_size();
    let arrays = hull.into_arrays().into_iter().map(|array| indices(py, &array));
    Ok((size, arrays.collect::<PyResult<_>>()?))
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Hull(hull::Hull);

#[pymethods]
impl Hull {
    #[new]
    fn new(
        py: Python<'_>,
        job: &Job,
        sites: Sites<'_>,
        antipodal: bool,
        max_simplices: Option<usize>,
    ) -> PyResult<Self> {
        build(py, job, sites, antipodal, max_simplices).map(Self)
    }

    /// The number of simplices, and of the vertices of each.
    fn shape(&self) -> (usize, usize) {
        (self.0.simplex_count(), self.0.simplex_size())
    }

    fn simplices<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        indices(py, self.0.simplices())
    }

    fn representatives<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        indices(py, self.0.representatives())
    }

    fn front_facing<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<bool>> {
        PyArray1::from_vec(py, py.detach(|| self.0.front_facing()))
    }

    fn corners<'py>(&self, py: Python<'py>) -> Floats<'py> {
        PyArray1::from_vec(py, py.detach(|| self.0.corners()))
    }

    fn areas<'py>(&self, py: Python<'py>) -> PyResult<Floats<'py>> {
        Ok(PyArray1::from_vec(py, py.detach(|| self.0.measures()).map_err(refusal)?))
    }

    /// Where each cell's corners start, and those corners.
    fn corner_arrays<'py>(&self, py: Python<'py>) -> PyResult<(Indices<'py>, Indices<'py>)> {
        let regions = py.detach(|| self.0.regions());
        Ok((indices(py, &regions.offsets)?, indices(py, &regions.entries)?))
    }
}
