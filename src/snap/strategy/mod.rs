//! The strategies that trade time for small denominators.

#[cfg(feature = "alloc")]
mod best;
mod buffer;
#[cfg(feature = "alloc")]
mod cone;
pub(crate) mod continued;
mod dispatch;
mod jacobi_perron;
mod lattice;
mod reflections;
mod search;
pub(crate) mod select;
mod spinor;
mod target;

#[cfg(feature = "alloc")]
pub use best::Objective;

#[cfg(feature = "alloc")]
use crate::{Direction, DynSpherePoint};
use crate::{DirectionIn, Error, Precision, SpherePoint, Strategy, Word};

/// Reads the short [name](Strategy::name).
impl core::str::FromStr for Strategy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|each| each.name() == name).ok_or(Error::UnknownStrategy)
    }
}

/// A point in lowest terms, and what is known about it.
///
/// ```
/// use ratsphere::{Precision, Snapped, SpherePoint, Strategy};
///
/// let Snapped { point, error_bound, .. } =
///     SpherePoint::<2, i64>::snap_with([1, 1], Precision::new(10)?, Strategy::Smallest)?;
/// assert!((point.to_f64()[0] - 0.5_f64.sqrt()).abs() <= error_bound);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapped<P> {
    /// The point, exactly on the sphere.
    pub point: P,
    /// The strategy that found it. One that cannot beat fixed point leaves the answer to that, and
    /// beyond 8 dimensions [`Strategy::Smallest`] may leave it to `cf` or `lll`.
    pub strategy: Strategy,
    /// Whether the point is proven to have the least denominator within ε, or to be the nearest
    /// within a bound on the bits.
    ///
    /// In 2 and 3 dimensions [`Strategy::Smallest`] proves it for all input but that very close to
    /// a simple rational point, where it settles for less than twice the optimum.
    pub is_optimal: bool,
    /// A certified bound on the Euclidean distance from the input's direction: under a bound on the
    /// bits about the true distance, and otherwise ε. It is never zero.
    pub error_bound: f64,
}

impl<W> Snapped<W> {
    /// Lets `fill` find a point's integers, and `build` make the point of them.
    fn build<P>(
        build: impl FnOnce(&mut dyn FnMut(&mut [W]) -> Result<W, Error>) -> Result<P, Error>,
        fill: impl Fn(&mut [W]) -> Result<Self, Error>,
    ) -> Result<Snapped<P>, Error> {
        let mut facts = (Strategy::default(), false, 0.0);
        let point = build(&mut |numerators| {
            let found = fill(numerators)?;
            facts = (found.strategy, found.is_optimal, found.error_bound);
            Ok(found.point)
        })?;
        Ok(Snapped { point, strategy: facts.0, is_optimal: facts.1, error_bound: facts.2 })
    }
}

impl<const D: usize, W: Word> SpherePoint<D, W> {
    /// Snaps a direction by a strategy, to a point that is certified to be within
    /// √(D − 1) · 2^-e of it and is the same on every platform.
    ///
    /// `W` need only hold the result. Up to 3 dimensions and e = 31 nothing is allocated.
    ///
    /// # Errors
    /// As for [`snap`](Self::snap), or if the strategy does not apply to the dimension or would
    /// take too long.
    ///
    /// ```
    /// use ratsphere::{Precision, SpherePoint, Strategy};
    ///
    /// let found = SpherePoint::<3, i64>::snap_with([3, 4, 12], Precision::DEFAULT, Strategy::Smallest)?;
    /// assert_eq!(found.point.to_string(), "3/13 4/13 12/13");
    /// assert!(found.is_optimal);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn snap_with(
        direction: impl DirectionIn<D>,
        precision: Precision,
        strategy: Strategy,
    ) -> Result<Snapped<Self>, Error> {
        Snapped::build(
            |fill| Self::build(fill),
            |out| select::by_strategy(&direction, precision, strategy, out),
        )
    }

    /// Snaps a direction to the nearest point whose denominator is below 2^`bits`.
    ///
    /// That is proven in 2 and 3 dimensions, where distances within 2^-(4·bits + 250) of each
    /// other count as equal. In more it is the best that [`Strategy::Smallest`] finds. The error
    /// is typically 2^-`bits`, but up to 2^(−`bits`/2) beside a simple point such as a pole.
    ///
    /// # Errors
    /// As for [`snap`](Self::snap), or if `bits` is not from 1 to 4096 or more than `W` has.
    ///
    /// ```
    /// use ratsphere::{LatLon, SpherePoint};
    ///
    /// let found = SpherePoint::<3, i32>::snap_to_bits(LatLon::new(48.7758, 9.1829), 31)?;
    /// assert_eq!(size_of_val(&found.point), 16);
    /// assert!(found.error_bound * 6_371_000.0 < 0.01);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn snap_to_bits(direction: impl DirectionIn<D>, bits: u32) -> Result<Snapped<Self>, Error> {
        Snapped::build(|fill| Self::build(fill), |out| select::by_bits(&direction, bits, out))
    }

    /// The best point that any of `strategies` finds; of equally good ones, the first.
    ///
    /// Strategies that do not apply, or whose point does not fit `W`, are passed over. Errors are
    /// measured to 2e + 64 bits.
    ///
    /// # Errors
    /// As for [`snap_with`](Self::snap_with), if no strategy is left.
    ///
    /// ```
    /// use ratsphere::{Objective, Precision, SpherePoint, Strategy};
    ///
    /// let among = [Strategy::FixedPoint, Strategy::Lattice];
    /// let found = SpherePoint::<3, i64>::snap_best([1, 2, 3], Precision::DEFAULT, &among, Objective::Denominator)?;
    /// assert_eq!(found.strategy, Strategy::Lattice);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    pub fn snap_best(
        direction: impl DirectionIn<D>,
        precision: Precision,
        strategies: &[Strategy],
        objective: Objective,
    ) -> Result<Snapped<Self>, Error> {
        Snapped::build(
            |fill| Self::build(fill),
            |out| best::by_objective(&direction, precision, strategies, objective, out),
        )
    }
}

#[cfg(feature = "alloc")]
impl<W: Word> DynSpherePoint<W> {
    /// As [`SpherePoint::snap_with`], in the direction's own dimension.
    ///
    /// # Errors
    /// As there, and if the dimension is out of range.
    pub fn snap_with(
        direction: impl Direction,
        precision: Precision,
        strategy: Strategy,
    ) -> Result<Snapped<Self>, Error> {
        let dimension = direction.coordinate_count();
        Snapped::build(
            |fill| Self::build(dimension, fill),
            |out| select::by_strategy(&direction, precision, strategy, out),
        )
    }

    /// As [`SpherePoint::snap_to_bits`], in the direction's own dimension.
    ///
    /// # Errors
    /// As there, and if the dimension is out of range.
    pub fn snap_to_bits(direction: impl Direction, bits: u32) -> Result<Snapped<Self>, Error> {
        let dimension = direction.coordinate_count();
        Snapped::build(
            |fill| Self::build(dimension, fill),
            |out| select::by_bits(&direction, bits, out),
        )
    }

    /// As [`SpherePoint::snap_best`], in the direction's own dimension.
    ///
    /// # Errors
    /// As there, and if the dimension is out of range.
    pub fn snap_best(
        direction: impl Direction,
        precision: Precision,
        strategies: &[Strategy],
        objective: Objective,
    ) -> Result<Snapped<Self>, Error> {
        let dimension = direction.coordinate_count();
        let fill =
            |out: &mut [W]| best::by_objective(&direction, precision, strategies, objective, out);
        Snapped::build(|fill| Self::build(dimension, fill), fill)
    }
}

#[cfg(all(test, feature = "alloc"))]
mod tests;
