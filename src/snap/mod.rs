//! Snapping: from a direction to a nearby rational point of the sphere.
//!
//! The fixed-point strategy has one right answer. With Q = 2^e and k the first index of the
//! largest |x_k|, p_i is the integer nearest to Q·x_i / (‖x‖ + |x_k|), ties away from zero, and the
//! result is σ(p / Q). The tiers that find p are the float [`filter`] and [`double_double`], the intervals of [`tiers`],
//! and [`exact`] for rational vectors.

pub(crate) mod batch;
pub(crate) mod chart;
mod double_double;
pub(crate) mod exact;
pub(crate) mod filter;
pub(crate) mod input;
mod precision;
pub(crate) mod rounding;
pub(crate) mod strategy;
pub(crate) mod tiers;

pub use batch::BatchError;
pub use input::{Direction, DirectionIn};
pub use precision::Precision;

use crate::word::Integer;
use crate::{Error, SpherePoint, Word};
use chart::Chart;
use input::Source;
use tiers::Tier;

#[inline(always)]
fn try_floats<S: Source + ?Sized, W: Integer>(
    direction: &S,
    e: u32,
    grid: &mut [W],
) -> Result<Option<Chart>, Error> {
    let found = direction.coordinate_count();
    if found != grid.len() {
        return Err(Error::DimensionMismatch { expected: grid.len(), found });
    }
    Ok(if e <= filter::MAX_PRECISION { direction.filter(e, grid) } else { None })
}

/// Finds the chart and the grid point at precision `e`.
#[inline(always)]
pub(crate) fn locate<S: Source + ?Sized, W: Integer>(
    direction: &S,
    e: u32,
    grid: &mut [W],
) -> Result<Chart, Error> {
    match try_floats(direction, e, grid)? {
        Some(chart) => Ok(chart),
        None => direction.decide(e, Tier::Word, grid),
    }
}

impl<const D: usize, W: Word> SpherePoint<D, W> {
    /// Snaps a direction to the fixed-point grid of the given precision e.
    ///
    /// The result is exactly on the sphere, within √(D − 1) · 2^-e of the direction, has a
    /// denominator of about 2e bits, and is the same on every platform.
    ///
    /// # Errors
    /// If `W` cannot hold the precision (see [`Word`]), or the input is the zero vector, not
    /// finite, or a latitude beyond ±90.
    ///
    /// ```
    /// use ratsphere::{LatLon, Precision, SpherePoint};
    ///
    /// let point: SpherePoint = SpherePoint::snap(LatLon::new(48.7758, 9.1829), Precision::DEFAULT)?;
    /// let [x, y, z] = point.numerators().map(i128::from);
    /// assert_eq!(x * x + y * y + z * z, i128::from(*point.denominator()).pow(2));
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    #[inline(always)]
    pub fn snap(direction: impl DirectionIn<D>, precision: Precision) -> Result<Self, Error> {
        if const { D >= VECTOR_DIMENSION } {
            snap_on_vector_unit(&direction, precision)
        } else {
            Self::snap_in_line(&direction, precision)
        }
    }

    #[inline(always)]
    fn snap_in_line(direction: &impl Source, precision: Precision) -> Result<Self, Error> {
        precision.check_fits::<W>()?;
        let (e, mut grid) = (precision.bits(), core::array::from_fn(|_| W::small(0)));
        if let Some(chart) = try_floats(direction, e, &mut grid)? {
            let denominator = chart.lift(e, &mut grid);
            return Ok(Self::trusted(grid, denominator));
        }
        // An array of its own lets the first one stay in registers.
        Self::build(|grid| Ok(direction.decide(e, Tier::Word, grid)?.lift(e, grid)))
    }
}

/// From here on, one point has enough coordinates to pay for choosing the vector instructions.
const VECTOR_DIMENSION: usize = 8;

#[cfg_attr(
    all(feature = "std", target_arch = "x86_64"),
    multiversion::multiversion(targets(
        "x86_64+avx512f+avx512dq+avx512vl+avx512bw",
        "x86_64+avx2"
    ))
)]
fn snap_on_vector_unit<const D: usize, W: Word, S: Source>(
    direction: &S,
    precision: Precision,
) -> Result<SpherePoint<D, W>, Error> {
    SpherePoint::snap_in_line(direction, precision)
}

#[cfg(feature = "alloc")]
impl<W: Word> crate::DynSpherePoint<W> {
    /// As [`SpherePoint::snap`], in the direction's own dimension.
    ///
    /// # Errors
    /// As there, and if the dimension is out of range.
    pub fn snap(direction: impl Direction, precision: Precision) -> Result<Self, Error> {
        Self::build(direction.coordinate_count(), |numerators| {
            precision.check_fits::<W>()?;
            Ok(locate(&direction, precision.bits(), numerators)?.lift(precision.bits(), numerators))
        })
    }
}

/// The snap by each tier that follows the float filter, for tests that the tiers agree.
#[cfg(all(feature = "alloc", any(test, fuzzing)))]
pub fn snap_by_each_tier(
    direction: impl Direction,
    precision: Precision,
) -> [Result<crate::DynSpherePoint, Error>; 5] {
    let e = precision.bits();
    [Tier::Word, Tier::DoubleWord, Tier::QuadWord, Tier::Big, Tier::Exact].map(|first| {
        crate::DynSpherePoint::build(direction.coordinate_count(), |grid| {
            Ok(direction.decide(e, first, grid)?.lift(e, grid))
        })
    })
}

#[cfg(all(test, feature = "alloc"))]
mod tests;
