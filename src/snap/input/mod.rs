//! What can be snapped.

#[cfg(feature = "alloc")]
mod black_box;
pub(crate) mod cartesian;
mod degrees;
mod e7;
mod number;
mod radians;

#[cfg(feature = "alloc")]
pub use black_box::{BlackBox, RealVector};
#[cfg(feature = "alloc")]
pub(crate) use degrees::SplitLatLon;
pub use e7::E7;
pub use number::Number;
#[cfg(any(feature = "io", feature = "wasm"))]
pub(crate) use number::PlainDecimal;
#[cfg(feature = "io")]
pub(crate) use radians::LatLonRadians;
pub use radians::Spherical;

use super::chart::Chart;
use super::filter::Guess;
use super::tiers::Tier;
use crate::Error;
use crate::word::{ExactValue, Integer, Scalar};

/// A direction in space, which stands for its exact value.
///
/// | type | meaning |
/// |---|---|
/// | [`LatLon`](crate::LatLon) | latitude and longitude in degrees |
/// | [`Spherical`] | polar angle and azimuth in radians |
/// | array, slice or `Vec` of a [`Scalar`] | a Cartesian vector of any length but zero |
/// | a point | its own direction |
/// | `geometry::Geodetic`, `geometry::Ray` | a point of an ellipsoid |
/// | `BlackBox` | any real vector that can enclose itself |
///
/// References to these are directions too. The trait is sealed; implement `RealVector` instead.
///
/// ```
/// use ratsphere::{Direction, DynSpherePoint, Error, LatLon, Precision};
///
/// fn as_text(direction: impl Direction) -> Result<String, Error> {
///     Ok(DynSpherePoint::<i64>::snap(direction, Precision::DEFAULT)?.to_string())
/// }
/// assert_eq!(as_text(LatLon::new(90, 0))?, as_text([0.0, 0.0, 2.5])?);
/// # Ok::<(), Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a direction",
    note = "use `LatLon::new(lat, lon)`, `Spherical::new(theta, phi)` or an array `[x, y, z]`"
)]
#[expect(private_bounds, reason = "the seal")]
pub trait Direction: Source {}

#[diagnostic::do_not_recommend]
impl<S: Source + ?Sized> Direction for S {}

/// A [`Direction`] that can have `D` coordinates. Where the type does not fix the dimension, as
/// with a slice, it is checked at run time.
///
/// ```
/// use ratsphere::{DirectionIn, Error, Precision, SpherePoint};
///
/// fn on_circle(direction: impl DirectionIn<2>) -> Result<SpherePoint<2>, Error> {
///     SpherePoint::snap(direction, Precision::DEFAULT)
/// }
/// assert!(on_circle([1, 2]).is_ok() && on_circle(&[1, 2, 3][..]).is_err());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a direction in {D} dimensions",
    note = "use an array of {D} numbers, `LatLon::new(lat, lon)` in 3 dimensions, `BlackBox(vector)` for a `RealVector`, or in generic code the bound `DirectionIn<{D}>`"
)]
#[expect(private_bounds, reason = "the seal")]
pub trait DirectionIn<const D: usize>: Direction + FitsDimension<D> {}

#[diagnostic::do_not_recommend]
impl<const D: usize, S: Source + FitsDimension<D> + ?Sized> DirectionIn<D> for S {}

/// Seals [`DirectionIn`].
pub(crate) trait FitsDimension<const D: usize> {}

/// Finds a direction's chart and grid coordinates. `grid` has one entry for each coordinate, of
/// a type that holds e + 2 bits; the entry of the chart's axis is set to zero.
pub(crate) trait Source {
    /// Whether [`lanes`](Self::lanes) and [`guess`](Self::guess) work in three dimensions.
    const HAS_LANES: bool = false;

    fn coordinate_count(&self) -> usize;

    /// The float tier, which passes on bad input too.
    #[inline(always)]
    fn filter<W: Integer>(&self, e: u32, grid: &mut [W]) -> Option<Chart> {
        if !Self::HAS_LANES {
            return None;
        }
        Self::guess(self.lanes(), e).write(grid)
    }

    /// The tiers from `first` on.
    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error>;

    /// The input as floats.
    #[inline(always)]
    fn lanes(&self) -> [f64; 3] {
        [f64::NAN; 3]
    }

    /// The float tier without branches, so that a loop over it vectorises.
    #[inline(always)]
    fn guess(_lanes: [f64; 3], _e: u32) -> Guess {
        Guess::default()
    }
}

/// Bare-metal targets mostly emulate doubles, which is slower than the first integer tier.
const fn floats_pay<T: ExactValue>() -> bool {
    T::IS_FLOAT || !cfg!(target_os = "none")
}

/// Implements [`Source`] for a type by handing everything to the `$inner` source.
macro_rules! forward_source {
    ([$($generics:tt)*] $type:ty => $inner:ty, |$this:ident| $access:expr) => {
        impl<$($generics)*> Source for $type {
            const HAS_LANES: bool = <$inner>::HAS_LANES;

            #[inline(always)]
            fn coordinate_count(&self) -> usize {
                let $this = self;
                <$inner>::coordinate_count($access)
            }

            #[inline(always)]
            fn filter<Z: Integer>(&self, e: u32, grid: &mut [Z]) -> Option<Chart> {
                let $this = self;
                <$inner>::filter($access, e, grid)
            }

            #[inline]
            fn decide<Z: Integer>(&self, e: u32, first: Tier, grid: &mut [Z]) -> Result<Chart, Error> {
                let $this = self;
                <$inner>::decide($access, e, first, grid)
            }

            #[inline(always)]
            fn lanes(&self) -> [f64; 3] {
                let $this = self;
                <$inner>::lanes($access)
            }

            #[inline(always)]
            fn guess(lanes: [f64; 3], e: u32) -> Guess {
                <$inner>::guess(lanes, e)
            }
        }
    };
}

#[cfg(feature = "alloc")]
pub(crate) use forward_source;

forward_source!([S: Source + ?Sized] &S => S, |this| this);
forward_source!([const D: usize, T: Scalar] [T; D] => [T], |this| this);
forward_source!([const D: usize, W: crate::Word] crate::SpherePoint<D, W> => [W], |this| this.numerators());
#[cfg(feature = "alloc")]
forward_source!([T: Scalar] alloc::vec::Vec<T> => [T], |this| this);
#[cfg(feature = "alloc")]
forward_source!([W: crate::Word] crate::DynSpherePoint<W> => [W], |this| this.numerators());

impl<const D: usize, S: FitsDimension<D> + ?Sized> FitsDimension<D> for &S {}
impl<const D: usize, T> FitsDimension<D> for [T; D] {}
impl<const D: usize, T> FitsDimension<D> for [T] {}
impl<const D: usize, W> FitsDimension<D> for crate::SpherePoint<D, W> {}
#[cfg(feature = "alloc")]
impl<const D: usize, T> FitsDimension<D> for alloc::vec::Vec<T> {}
#[cfg(feature = "alloc")]
impl<const D: usize, W> FitsDimension<D> for crate::DynSpherePoint<W> {}
