//! A Voronoi diagram of distinct sites, with its cells in the order of the input.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{LimbWord, Limbs, with_word};
use crate::points::{Floats, Indices};
use crate::regions::Region;
use numpy::{PyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::{Precision, SpherePoint, region, voronoi};

/// The finest precision that has the fast predicates. Its grid is finer than the doubles near 1.
const PRECISION: u32 = 62;

#[derive(FromPyObject)]
pub enum Sites<'py> {
    Vectors(PyReadonlyArray2<'py, f64>),
    Exact(PyReadonlyArray3<'py, i64>),
}

/// What Python asks of a diagram, whatever its word. Cells have the library's numbers.
trait AnyDiagram: Send + Sync {
    fn corners(&self) -> &[[f64; 3]];
    fn areas(&self) -> &[f64];
    fn corner_arrays(&self) -> &voronoi::CellArrays;
    fn clipped(&self, region: &region::Region) -> Result<Vec<region::Region>, ratsphere::Error>;
}

impl<W: LimbWord> AnyDiagram for voronoi::Voronoi<W> {
    fn corners(&self) -> &[[f64; 3]] {
        self.corners()
    }

    fn areas(&self) -> &[f64] {
        self.areas()
    }

    fn corner_arrays(&self) -> &voronoi::CellArrays {
        self.corner_arrays()
    }

    fn clipped(&self, region: &region::Region) -> Result<Vec<region::Region>, ratsphere::Error> {
        self.clipped(region)
    }
}

#[pyclass(frozen, module = "ratsphere._native")]
pub struct Voronoi {
    diagram: Box<dyn AnyDiagram>,
    cell_of_row: Vec<u32>,
}

impl Voronoi {
    /// Sites are made as the diagram takes them, which spares a copy of them all.
    fn build<W: LimbWord>(
        job: &Job,
        count: usize,
        site: impl Fn(usize) -> PyResult<SpherePoint<3, W>>,
    ) -> PyResult<Self> {
        let mut failure = None;
        let sites = (0..count).map_while(|row| {
            job.check().and_then(|()| site(row)).map_err(|error| failure = Some(error)).ok()
        });
        let diagram = voronoi::Voronoi::<W>::new(sites, job.threads).map_err(invalid)?;
        failure.map_or(Ok(()), Err)?;
        let cells = (0..count).filter_map(|row| diagram.cell_of(row));
        let cell_of_row = Vec::from_iter(cells.map(|cell| cell.index() as u32));
        if diagram.cells().len() < count {
            let mut first_rows = vec![None; count];
            for (row, &cell) in cell_of_row.iter().enumerate() {
                if let Some(first) = first_rows[cell as usize].replace(row) {
                    let cause = format!("Duplicate generators present: it repeats row {first}");
                    return Err(invalid_row(row, cause));
                }
            }
        }
        Ok(Self { diagram: Box::new(diagram), cell_of_row })
    }

    fn cells(&self) -> impl Iterator<Item = usize> {
        self.cell_of_row.iter().map(|&cell| cell as usize)
    }
}

#[pymethods]
impl Voronoi {
    #[new]
    fn new(py: Python<'_>, job: &Job, sites: Sites<'_>) -> PyResult<Self> {
        match sites {
            Sites::Vectors(array) => {
                let vectors = array.as_slice()?.as_chunks::<3>().0;
                let precision = Precision::new(PRECISION).map_err(invalid)?;
                let snap = |row: usize| {
                    SpherePoint::snap(vectors[row], precision)
                        .map_err(|error| invalid_row(row, error))
                };
                py.detach(|| Self::build::<i128>(job, vectors.len(), snap))
            }
            Sites::Exact(array) => {
                let sites = Limbs::of(&array)?;
                py.detach(|| {
                    with_word!(sites.per_word, W => Self::build::<W>(job, sites.count, |row| sites.point(row)))
                })
            }
        }
    }

    fn corners<'py>(&self, py: Python<'py>) -> Floats<'py> {
        PyArray1::from_slice(py, self.diagram.corners().as_flattened())
    }

    fn areas<'py>(&self, py: Python<'py>) -> Floats<'py> {
        let areas = py.detach(|| {
            let areas = self.diagram.areas();
            self.cells().map(|cell| areas[cell]).collect()
        });
        PyArray1::from_vec(py, areas)
    }

    /// Where each cell's corners start, and those corners.
    fn corner_arrays<'py>(&self, py: Python<'py>) -> (Indices<'py>, Indices<'py>) {
        let (mut offsets, mut corners) = (vec![0], Vec::new());
        py.detach(|| {
            let arrays = self.diagram.corner_arrays();
            for cell in self.cells() {
                let entries = arrays.offsets[cell] as usize..arrays.offsets[cell + 1] as usize;
                corners.extend(arrays.entries[entries].iter().map(|&corner| i64::from(corner)));
                offsets.push(corners.len() as i64);
            }
        });
        (PyArray1::from_vec(py, offsets), PyArray1::from_vec(py, corners))
    }

    fn clipped(&self, py: Python<'_>, region: Option<&Region>) -> PyResult<Vec<Region>> {
        py.detach(|| {
            let sphere = region::Region::sphere();
            let clipped = self.diagram.clipped(region.map_or(&sphere, |region| &region.0));
            let mut clipped = clipped.map_err(invalid)?;
            Ok(self.cells().map(|cell| Region(std::mem::take(&mut clipped[cell]))).collect())
        })
    }
}
