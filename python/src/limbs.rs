//! Exact points as an `int64` array of shape (points, dimension + 1, limbs): the numerators and the
//! denominator, each in two's complement with its lowest limb first.

use crate::errors::{invalid, invalid_row};
use crate::job::Job;
use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use ratsphere::num_bigint::{BigInt, Sign};
use ratsphere::{DynSpherePoint, Error, Precision, SpherePoint, Word};

pub type LimbArray<'py> = Bound<'py, PyArray3<i64>>;

pub trait LimbWord: Word {
    /// `None` if the integer does not fit.
    fn from_limbs(limbs: &[i64]) -> Option<Self>;
    fn to_limbs(rows: Vec<[Self; 4]>) -> OwnedLimbs;
}

impl LimbWord for i64 {
    #[inline]
    fn from_limbs(limbs: &[i64]) -> Option<Self> {
        limbs[1..].iter().all(|&limb| limb == limbs[0] >> 63).then_some(limbs[0])
    }

    fn to_limbs(rows: Vec<[Self; 4]>) -> OwnedLimbs {
        OwnedLimbs { shape: [rows.len(), 4, 1], data: rows.into_flattened() }
    }
}

impl LimbWord for i128 {
    #[inline]
    fn from_limbs(limbs: &[i64]) -> Option<Self> {
        let [low, high, rest @ ..] = limbs else { return Some(limbs[0].into()) };
        let value = i128::from(*high) << 64 | i128::from(*low as u64);
        rest.iter().all(|&limb| limb == high >> 63).then_some(value)
    }

    fn to_limbs(rows: Vec<[Self; 4]>) -> OwnedLimbs {
        let data = rows.iter().flatten().flat_map(|&word| split(word)).collect();
        OwnedLimbs { shape: [rows.len(), 4, 2], data }
    }
}

impl LimbWord for BigInt {
    fn from_limbs(limbs: &[i64]) -> Option<Self> {
        Some(i128::from_limbs(limbs).map(Self::from).unwrap_or_else(|| {
            Self::from_signed_bytes_le(&Vec::from_iter(limbs.iter().flat_map(|l| l.to_le_bytes())))
        }))
    }

    fn to_limbs(rows: Vec<[Self; 4]>) -> OwnedLimbs {
        OwnedLimbs::new(&rows, 3)
    }
}

#[inline]
pub fn split(word: i128) -> [i64; 2] {
    [word as i64, (word >> 64) as i64]
}

/// The fewest limbs of a word that holds all points of a precision.
pub fn limbs_for(precision: Precision) -> usize {
    (2 * precision.bits() as usize + 2).div_ceil(64)
}

/// Runs the same code with `$word` as the narrowest word that has so many limbs.
macro_rules! with_word {
    ($limbs:expr, $word:ident => $code:expr) => {
        match $limbs {
            1 => {
                type $word = i64;
                $code
            }
            2 => {
                type $word = i128;
                $code
            }
            _ => {
                type $word = ratsphere::num_bigint::BigInt;
                $code
            }
        }
    };
}
pub(crate) use with_word;

/// A view that can be read without the GIL.
#[derive(Clone, Copy)]
pub struct Limbs<'a> {
    data: &'a [i64],
    pub count: usize,
    pub dimension: usize,
    pub per_word: usize,
}

impl<'a> Limbs<'a> {
    pub fn of(array: &'a PyReadonlyArray3<'_, i64>) -> PyResult<Self> {
        match *array.shape() {
            [count, words, per_word] if words >= 3 && per_word >= 1 && array.is_c_contiguous() => {
                Ok(Self { data: array.as_slice()?, count, dimension: words - 1, per_word })
            }
            _ => Err(invalid("the array does not hold points")),
        }
    }

    pub fn words(self) -> impl Iterator<Item = &'a [i64]> {
        self.data.chunks_exact(self.per_word)
    }

    #[inline(always)]
    fn word<W: LimbWord>(self, row: usize, index: usize) -> PyResult<W> {
        let start = (row * (self.dimension + 1) + index) * self.per_word;
        W::from_limbs(&self.data[start..start + self.per_word]).ok_or_else(|| too_fine(row))
    }

    #[inline]
    pub fn point<W: LimbWord>(self, row: usize) -> PyResult<SpherePoint<3, W>> {
        if self.dimension != 3 {
            let found = self.dimension;
            return Err(invalid_row(row, Error::DimensionMismatch { expected: 3, found }));
        }
        let numerators = [self.word(row, 0)?, self.word(row, 1)?, self.word(row, 2)?];
        SpherePoint::new(numerators, self.word(row, 3)?).map_err(|error| invalid_row(row, error))
    }

    pub fn points<W: LimbWord>(self, job: &Job) -> PyResult<Vec<SpherePoint<3, W>>> {
        job.map(self.count, |row| self.point(row))
    }

    pub fn dyn_point<W: LimbWord>(self, row: usize) -> PyResult<DynSpherePoint<W>> {
        let numerators = (0..self.dimension).map(|index| self.word(row, index));
        DynSpherePoint::new(numerators.collect::<PyResult<_>>()?, self.word(row, self.dimension)?)
            .map_err(|error| invalid_row(row, error))
    }
}

#[cold]
fn too_fine(row: usize) -> PyErr {
    invalid_row(
        row,
        "the point's integers are too long for the precision of what it is looked up in",
    )
}

/// The numerators, and then the denominator.
pub fn integers_of(point: &DynSpherePoint) -> Vec<BigInt> {
    point.numerators().iter().chain([point.denominator()]).cloned().collect()
}

/// Limbs that can be made without the GIL.
pub struct OwnedLimbs {
    data: Vec<i64>,
    shape: [usize; 3],
}

impl OwnedLimbs {
    /// Each row has `dimension + 1` integers. They get as few limbs as the longest needs.
    pub fn new(rows: &[impl AsRef<[BigInt]>], dimension: usize) -> Self {
        let integers = || rows.iter().flat_map(AsRef::as_ref);
        let per_word = integers().map(BigInt::bits).max().unwrap_or(0) as usize / 64 + 1;
        let mut data = Vec::with_capacity(rows.len() * (dimension + 1) * per_word);
        for integer in integers() {
            let digits = integer.iter_u64_digits().chain(std::iter::repeat(0)).take(per_word);
            let mut carry = true;
            data.extend(digits.map(|mut digit| {
                if integer.sign() == Sign::Minus {
                    (digit, carry) = (!digit).overflowing_add(carry.into());
                }
                digit as i64
            }));
        }
        Self { data, shape: [rows.len(), dimension + 1, per_word] }
    }

    pub fn of_points<W: LimbWord>(points: impl Iterator<Item = SpherePoint<3, W>>) -> Self {
        let integers = |point: SpherePoint<3, W>| {
            let [x, y, z] = point.numerators();
            [x, y, z, point.denominator()].map(W::clone)
        };
        W::to_limbs(points.map(integers).collect())
    }

    pub fn into_array(self, py: Python<'_>) -> PyResult<LimbArray<'_>> {
        PyArray1::from_vec(py, self.data).reshape(self.shape)
    }
}
