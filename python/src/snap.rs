//! Snapping arrays.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{LimbArray, OwnedLimbs, integers_of, limbs_for, split};
use numpy::{PyArray3, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::{
    BatchError, Direction, DynSpherePoint, Error, LatLon, Objective, Precision, SpherePoint,
    Strategy, Word,
};

/// Rows whose buffers stay in the cache.
pub const BLOCK: usize = 1024;

#[derive(FromPyObject)]
pub enum Directions<'py> {
    Vectors(PyReadonlyArray2<'py, f64>),
    Degrees(PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, f64>),
    /// Rows of numerators and denominators, their length, and whether they are degrees.
    Exact(Vec<Vec<(BigInt, BigInt)>>, usize, bool),
}

#[derive(Clone, Copy)]
enum Method {
    With(Precision, Strategy),
    Best(Precision),
    MaxBits(u32),
}

impl Method {
    fn snap(self, direction: impl Direction) -> Result<DynSpherePoint, Error> {
        let snapped = match self {
            Self::With(precision, Strategy::FixedPoint) => {
                return DynSpherePoint::snap(direction, precision);
            }
            Self::With(precision, strategy) => {
                DynSpherePoint::snap_with(direction, precision, strategy)
            }
            Self::Best(precision) => DynSpherePoint::snap_best(
                direction,
                precision,
                Strategy::QUICK,
                Objective::default(),
            ),
            Self::MaxBits(bits) => DynSpherePoint::snap_to_bits(direction, bits),
        };
        snapped.map(|snapped| snapped.point)
    }

    /// The precision, if this is fixed point in words of one or two limbs.
    fn batch_precision(self) -> Option<Precision> {
        match self {
            Self::With(precision, Strategy::FixedPoint) if limbs_for(precision) <= 2 => {
                Some(precision)
            }
            _ => None,
        }
    }
}

/// Directions in three dimensions.
#[derive(Clone, Copy)]
pub enum Batch<'a> {
    Vectors(&'a [[f64; 3]]),
    Degrees(&'a [f64], &'a [f64]),
}

impl Batch<'_> {
    /// Fills `results` from the rows at `start`, by the batch call for their kind, and names a bad row.
    pub fn snap_into<T>(
        self,
        start: usize,
        results: &mut [T],
        of_vectors: impl FnOnce(&[[f64; 3]], &mut [T]) -> Result<(), BatchError>,
        of_places: impl FnOnce(&[LatLon], &mut [T]) -> Result<(), BatchError>,
    ) -> PyResult<()> {
        let rows = start..start + results.len();
        let outcome = match self {
            Self::Vectors(vectors) => of_vectors(&vectors[rows], results),
            Self::Degrees(lat, lon) => {
                let pairs = lat[rows.clone()].iter().zip(&lon[rows]);
                of_places(&Vec::from_iter(pairs.map(|(&lat, &lon)| LatLon::new(lat, lon))), results)
            }
        };
        outcome.map_err(|failure| invalid_row(start + failure.index, failure.error))
    }

    fn snap_block<W: Word>(
        self,
        start: usize,
        count: usize,
        precision: Precision,
    ) -> PyResult<Vec<SpherePoint<3, W>>> {
        let mut points = vec![SpherePoint::default(); count];
        self.snap_into(
            start,
            &mut points,
            |vectors, points| SpherePoint::snap_batch(vectors, precision, points),
            |places, points| SpherePoint::snap_batch(places, precision, points),
        )?;
        Ok(points)
    }

    /// NumPy allocates the result, since it asks the system for huge pages.
    fn snap<'py, W: Word + Copy, const LIMBS: usize>(
        self,
        (py, job): (Python<'py>, &Job),
        count: usize,
        precision: Precision,
        to_limbs: impl Fn(W) -> [i64; LIMBS] + Sync,
    ) -> PyResult<LimbArray<'py>> {
        let array = PyArray3::zeros(py, [count, 4, LIMBS], false);
        let mut writable = array.try_readwrite()?;
        let rows = writable.as_slice_mut()?.as_chunks_mut::<LIMBS>().0.as_chunks_mut::<4>().0;
        py.detach(|| {
            job.for_each(rows.chunks_mut(BLOCK), |number, block| {
                let points = self.snap_block::<W>(number * BLOCK, block.len(), precision)?;
                for (row, point) in block.iter_mut().zip(points) {
                    let [x, y, z] = *point.numerators();
                    *row = [to_limbs(x), to_limbs(y), to_limbs(z), to_limbs(*point.denominator())];
                }
                Ok(())
            })
        })?;
        Ok(array)
    }
}

#[pyfunction]
pub fn precision_for(epsilon: f64, dimension: usize) -> PyResult<u32> {
    Precision::for_epsilon(epsilon, dimension).map(Precision::bits).map_err(invalid)
}

/// With no strategy, `bits` bounds the denominator. Otherwise it is the precision.
#[pyfunction]
pub fn snap<'py>(
    py: Python<'py>,
    job: &Job,
    directions: Directions<'py>,
    bits: u32,
    strategy: Option<&str>,
) -> PyResult<LimbArray<'py>> {
    let precision = || Precision::new(bits).map_err(invalid);
    let method = match strategy {
        None => Method::MaxBits(bits),
        Some("auto") => Method::Best(precision()?),
        Some(name) => Method::With(precision()?, name.parse().map_err(invalid)?),
    };
    let in_batches = |batch: Batch<'_>, count, precision| match limbs_for(precision) {
        1 => batch.snap((py, job), count, precision, |word: i64| [word]),
        _ => batch.snap((py, job), count, precision, split),
    };
    type SnapRow<'a> = &'a (dyn Fn(usize) -> Result<DynSpherePoint, Error> + Sync);
    let one_by_one = |count, dimension, snap: SnapRow<'_>| {
        let integers = |row| Ok(integers_of(&snap(row).map_err(|error| invalid_row(row, error))?));
        let all = || job.map(count, integers).map(|rows| OwnedLimbs::new(&rows, dimension));
        py.detach(all)?.into_array(py)
    };
    match directions {
        Directions::Vectors(array) => {
            let (count, dimension, values) =
                (array.shape()[0], array.shape()[1], array.as_slice()?);
            match method.batch_precision().filter(|_| dimension == 3) {
                Some(precision) => {
                    in_batches(Batch::Vectors(values.as_chunks().0), count, precision)
                }
                None => one_by_one(count, dimension, &|row| {
                    method.snap(&values[row * dimension..][..dimension])
                }),
            }
        }
        Directions::Degrees(lat, lon) => {
            let (lat, lon) = (lat.as_slice()?, lon.as_slice()?);
            let count = lat.len().min(lon.len());
            match method.batch_precision() {
                Some(precision) => in_batches(Batch::Degrees(lat, lon), count, precision),
                None => one_by_one(count, 3, &|row| method.snap(LatLon::new(lat[row], lon[row]))),
            }
        }
        Directions::Exact(rows, dimension, are_degrees) => {
            one_by_one(rows.len(), dimension, &|row| {
                let values = Vec::from_iter(rows[row].iter().cloned().map(BigRational::from));
                match &values[..] {
                    [lat, lon] if are_degrees => method.snap(LatLon::new(lat.clone(), lon.clone())),
                    vector => method.snap(vector),
                }
            })
        }
    }
}
