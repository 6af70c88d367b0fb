//! The point type whose dimension is known only at run time.

use super::{SpherePoint, check_dimension, shared_point_api, text};
use crate::Error;
use crate::word::Word;
use alloc::{vec, vec::Vec};
use core::str::FromStr;
use num_bigint::BigInt;
use num_rational::BigRational;

/// A [`SpherePoint`] whose dimension is known only at run time.
///
/// ```
/// use ratsphere::DynSpherePoint;
///
/// let point: DynSpherePoint<i64> = "1/2 1/2 -1/2 1/2".parse()?;
/// assert_eq!(point.dimension(), 4);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone)]
pub struct DynSpherePoint<W = BigInt> {
    pub(crate) numerators: Vec<W>,
    pub(crate) denominator: W,
}

shared_point_api!([W: Word] DynSpherePoint<W>);

impl<W: Word> DynSpherePoint<W> {
    /// The point `numerators / denominator`.
    ///
    /// # Errors
    /// If the dimension is out of range, the denominator is not positive, or the point is not
    /// exactly on the sphere.
    ///
    /// ```
    /// use ratsphere::{DynSpherePoint, SpherePoint};
    ///
    /// let point = DynSpherePoint::new(vec![3_i64, 4], 5)?;
    /// assert_eq!(point.to_f64(), [0.6, 0.8]);
    /// assert_eq!(point.to_rationals()[0].to_string(), "3/5");
    /// let fixed: SpherePoint<2, i32> = point.convert()?.try_into()?;
    /// assert_eq!(fixed.numerators(), &[3, 4]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn new(numerators: Vec<W>, denominator: W) -> Result<Self, Error> {
        let point = Self { numerators, denominator };
        point.view().validate()?;
        Ok(point)
    }

    /// Lets `fill` write the numerators and return the denominator of a point of the sphere.
    pub(crate) fn build(
        dimension: usize,
        fill: impl FnOnce(&mut [W]) -> Result<W, Error>,
    ) -> Result<Self, Error> {
        check_dimension(dimension)?;
        let mut numerators = vec![W::small(0); dimension];
        let denominator = fill(&mut numerators)?;
        Ok(Self { numerators, denominator })
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.numerators.len()
    }

    /// The numerators over [`denominator`](Self::denominator).
    pub fn numerators(&self) -> &[W] {
        &self.numerators
    }

    /// The same point in another word type, reduced if that is needed to fit.
    ///
    /// # Errors
    /// [`Error::WordTooSmall`] if even the lowest terms do not fit.
    pub fn convert<V: Word>(&self) -> Result<DynSpherePoint<V>, Error> {
        DynSpherePoint::build(self.dimension(), |numerators| self.view().convert(numerators))
    }

    /// The coordinates, each correctly rounded.
    pub fn to_f64(&self) -> Vec<f64> {
        (0..self.dimension()).map(|index| self.view().coordinate(index)).collect()
    }

    /// The exact coordinates.
    pub fn to_rationals(&self) -> Vec<BigRational> {
        (0..self.dimension()).map(|index| self.view().rational(index)).collect()
    }
}

impl<const D: usize, W: Word> From<SpherePoint<D, W>> for DynSpherePoint<W> {
    fn from(point: SpherePoint<D, W>) -> Self {
        Self { numerators: point.numerators.into(), denominator: point.denominator }
    }
}

impl<const D: usize, W: Word> TryFrom<DynSpherePoint<W>> for SpherePoint<D, W> {
    type Error = Error;

    fn try_from(point: DynSpherePoint<W>) -> Result<Self, Error> {
        let mismatch = Error::DimensionMismatch { expected: D, found: point.dimension() };
        Ok(Self::trusted(point.numerators.try_into().map_err(|_| mismatch)?, point.denominator))
    }
}

/// Reads integers or fractions, `3/5 -4/5 0`, which must be exactly on the sphere.
impl<W: Word> FromStr for DynSpherePoint<W> {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self, Error> {
        let dimension = source.split_whitespace().count();
        let point = Self::build(dimension, |numerators| text::parse(source, numerators))?;
        Self::new(point.numerators, point.denominator)
    }
}
