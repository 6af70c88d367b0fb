//! Keys of arrays, and coverings. A signed key has the bits of [`Key::to_i64`].

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use crate::limbs::{LimbArray, LimbWord, Limbs, with_word};
use crate::relations::of_row;
use crate::shapes::Shapes;
use crate::snap::{BLOCK, Batch, Directions};
use crate::values::{Rules, Surface};
use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray3};
use pyo3::prelude::*;
use ratsphere::{Error, Key};

type Numbers<'py> = Bound<'py, PyArray1<u64>>;

fn number_of(key: Key, is_signed: bool) -> u64 {
    if is_signed { key.to_i64().cast_unsigned() } else { key.to_u64() }
}

/// Lets `fill` make the keys of each block of rows from its first row on.
fn in_blocks<'py>(
    (py, job): (Python<'py>, &Job),
    count: usize,
    is_signed: bool,
    fill: impl Fn(usize, &mut [Key]) -> PyResult<()> + Sync,
) -> PyResult<Numbers<'py>> {
    let array = PyArray1::zeros(py, count, false);
    let mut writable = array.try_readwrite()?;
    let numbers = writable.as_slice_mut()?;
    py.detach(|| {
        job.for_each(numbers.chunks_mut(BLOCK), |block, numbers| {
            let keys = &mut [Key::MIN; BLOCK][..numbers.len()];
            fill(block * BLOCK, keys)?;
            numbers.iter_mut().zip(keys).for_each(|(slot, key)| *slot = number_of(*key, is_signed));
            Ok(())
        })
    })?;
    Ok(array)
}

/// For doubles in three dimensions.
#[pyfunction]
pub fn snap_keys<'py>(
    py: Python<'py>,
    job: &Job,
    directions: Directions<'py>,
    is_signed: bool,
) -> PyResult<Numbers<'py>> {
    let (batch, count) = match &directions {
        Directions::Vectors(array) => {
            let vectors = array.as_slice()?.as_chunks().0;
            (Batch::Vectors(vectors), vectors.len())
        }
        Directions::Degrees(lat, lon) => {
            let (lat, lon) = (lat.as_slice()?, lon.as_slice()?);
            (Batch::Degrees(lat, lon), lat.len().min(lon.len()))
        }
        Directions::Exact(..) => return Err(invalid("fractions must be snapped first")),
    };
    in_blocks((py, job), count, is_signed, |start, keys| {
        batch.snap_into(start, keys, Key::snap_batch, Key::snap_batch)
    })
}

#[pyfunction]
pub fn to_keys<'py>(
    job: &Job,
    points: PyReadonlyArray3<'py, i64>,
    is_signed: bool,
) -> PyResult<Numbers<'py>> {
    fn key_at<W: LimbWord>(points: Limbs<'_>, row: usize) -> PyResult<Key> {
        Key::try_from(points.point::<W>(row)?).map_err(|error| invalid_row(row, error))
    }
    let (py, points) = (points.py(), Limbs::of(&points)?);
    in_blocks((py, job), points.count, is_signed, |start, keys| {
        for (row, key) in (start..).zip(keys) {
            *key = with_word!(points.per_word, W => key_at::<W>(points, row))?;
        }
        Ok(())
    })
}

#[pyfunction]
pub fn from_keys<'py>(
    job: &Job,
    numbers: PyReadonlyArray1<'py, u64>,
    is_signed: bool,
) -> PyResult<LimbArray<'py>> {
    let (py, numbers) = (numbers.py(), numbers.as_slice()?);
    let key_of = |number: u64| -> Result<Key, Error> {
        if is_signed { Key::from_i64(number.cast_signed()) } else { Key::new(number) }
    };
    let array = PyArray3::zeros(py, [numbers.len(), 4, 1], false);
    let mut writable = array.try_readwrite()?;
    let rows = writable.as_slice_mut()?.as_chunks_mut::<4>().0;
    py.detach(|| {
        job.for_each(rows.chunks_mut(BLOCK), |block, rows| {
            for (row, integers) in (block * BLOCK..).zip(rows) {
                let point =
                    key_of(numbers[row]).map_err(|error| invalid_row(row, error))?.to_point();
                let [x, y, z] = *point.numerators();
                *integers = [x, y, z, *point.denominator()];
            }
            Ok(())
        })
    })?;
    Ok(array)
}

/// A distance for each row or one for all, the most ranges, and whether keys are signed.
type Limits<'py> = (PyReadonlyArray1<'py, f64>, usize, bool);

/// For each row, the first and the last key of each range in turn. A single geometry stands for each of many distances.
#[pyfunction]
pub fn coverings<'py>(
    job: &Job,
    shapes: &Bound<'py, PyAny>,
    rules: &Rules,
    surface: &Surface,
    limits: Limits<'py>,
) -> PyResult<Vec<Numbers<'py>>> {
    let (py, shapes) = (shapes.py(), Shapes::of("geometries", shapes)?);
    let (distances, most, is_signed) = (limits.0.as_slice()?, limits.1, limits.2);
    let count = if shapes.count() == 1 { distances.len() } else { shapes.count() };
    let ends_of = |row: usize| {
        let shape = shapes.shape(job, row.min(shapes.count() - 1), rules)?;
        let ranges = surface.0.covering(&shape, of_row(distances, row), most);
        let ranges = ranges.map_err(|error| shapes.blame(row, error))?;
        let ends = ranges.into_iter().flat_map(|range| [range.first, range.last]);
        Ok(Vec::from_iter(ends.map(|key| number_of(key, is_signed))))
    };
    let rows = py.detach(|| job.map(count, ends_of))?;
    Ok(rows.into_iter().map(|ends| PyArray1::from_vec(py, ends)).collect())
}
