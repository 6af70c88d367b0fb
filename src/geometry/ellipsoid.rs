//! Ellipsoids with rational semi-axes.

use super::geodetic::{Geodetic, Stretch};
use crate::snap::batch::snap_slices;
use crate::snap::chart::Chart;
use crate::snap::filter::{self, Guess};
use crate::snap::input::{FitsDimension, Source, forward_source};
use crate::snap::tiers::Tier;
use crate::word::{Integer, ratio_to_f64};
use crate::{BatchError, Error, LatLon, Precision, Scalar, SpherePoint, Word};
use num_bigint::BigInt;
use num_rational::BigRational;

/// The surface (x/a)² + (y/b)² + (z/c)² = 1 for rational semi-axes.
///
/// It is the unit sphere scaled by the axes, so its exact points are stored as [`SpherePoint`]s,
/// their *pre-images*. [`geodetic`](Self::geodetic) and [`ray`](Self::ray) give the direction of a
/// pre-image, to snap by any strategy, and [`position`](Self::position) scales the result back.
/// Read its angles with [`to_geodetic`](Self::to_geodetic): on Earth, those of
/// [`to_lat_lon`](SpherePoint::to_lat_lon) are up to 11 km off.
///
/// ```
/// use ratsphere::geometry::Ellipsoid;
/// use ratsphere::{LatLon, SpherePoint};
///
/// let earth = Ellipsoid::wgs84();
/// let precision = earth.precision_for(0.005)?; // metres
/// let point: SpherePoint = SpherePoint::snap(earth.geodetic(LatLon::new(48.7758, 9.1829))?, precision)?;
/// let LatLon { lat, lon } = earth.to_geodetic(&point)?;
/// assert!((lat - 48.7758).abs() < 1e-7 && (lon - 9.1829).abs() < 1e-7);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ellipsoid {
    axes: [BigRational; 3],
    /// Present if a = b.
    stretch: Option<Stretch>,
}

/// A [`Direction`](crate::Direction) from [`Ellipsoid::ray`].
#[derive(Clone, Debug)]
pub struct Ray([BigRational; 3]);

impl FitsDimension<3> for Ray {}
forward_source!([] Ray => [BigRational], |this| &this.0);

impl core::hash::Hash for Ellipsoid {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.axes.hash(state);
    }
}

impl PartialEq for Ellipsoid {
    fn eq(&self, other: &Self) -> bool {
        self.axes == other.axes
    }
}

impl Eq for Ellipsoid {}

impl Ellipsoid {
    /// The ellipsoid of the semi-axes a, b and c, along x, y and z.
    ///
    /// # Errors
    /// If an axis is not positive and finite.
    pub fn new<T: Scalar>(axes: [T; 3]) -> Result<Self, Error> {
        let [a, b, c] = axes.map(|axis| axis.exact_ratio().map(|ratio| ratio.reduced()));
        let axes = [a?, b?, c?];
        if axes.iter().any(|axis| axis.numer().versus_zero().is_le()) {
            return Err(Error::InvalidAxis);
        }
        Ok(Self::from_axes(axes))
    }

    fn from_axes(axes: [BigRational; 3]) -> Self {
        Self { stretch: (axes[0] == axes[1]).then(|| Stretch::new(&axes[0], &axes[2])), axes }
    }

    /// WGS 84 in metres: a = b = 6378137 and a flattening of 1/298.257223563, both exact.
    pub fn wgs84() -> Self {
        let equatorial = BigRational::from(BigInt::from(6_378_137));
        let polar =
            &equatorial * BigRational::new(297_257_223_563_i64.into(), 298_257_223_563_i64.into());
        Self::from_axes([equatorial.clone(), equatorial, polar])
    }

    /// The semi-axes.
    pub fn axes(&self) -> &[BigRational; 3] {
        &self.axes
    }

    /// The least precision that keeps a position within `distance`, in the axes' unit. Scaling
    /// multiplies ε by at most the largest axis.
    ///
    /// # Errors
    /// If `distance` is not positive and finite, or needs more than 4096 bits.
    pub fn precision_for(&self, distance: impl Scalar) -> Result<Precision, Error> {
        let [a, b, c] = &self.axes;
        Precision::for_epsilon(distance.exact_ratio()? / a.max(b).max(c), 3)
    }

    /// The pre-image of the surface point at a *geodetic* latitude and longitude: the one whose
    /// normal has that direction.
    ///
    /// # Errors
    /// [`Error::NotASpheroid`] unless a = b.
    #[inline]
    pub fn geodetic<T: Scalar>(&self, place: LatLon<T>) -> Result<Geodetic<'_, T>, Error> {
        Ok(Geodetic { place, stretch: self.stretch.as_ref().ok_or(Error::NotASpheroid)? })
    }

    /// The pre-image of the surface point on the ray from the centre through `vector`. For a point
    /// off the surface, that is not the nearest surface point.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    ///
    /// ```
    /// # use ratsphere::{Precision, SpherePoint, geometry::Ellipsoid};
    /// let ellipsoid = Ellipsoid::new([3, 2, 1])?;
    /// let point: SpherePoint = SpherePoint::snap(ellipsoid.ray([0, 7, 0])?, Precision::DEFAULT)?;
    /// assert_eq!(ellipsoid.position(&point)[1], ellipsoid.axes()[1]);
    /// assert_eq!(ellipsoid.position_f64(&point), [0.0, 2.0, 0.0]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn ray<T: Scalar>(&self, vector: [T; 3]) -> Result<Ray, Error> {
        self.unscaled(&vector).map(Ray)
    }

    /// A vector divided by the axes, not in lowest terms.
    pub(crate) fn unscaled<T: Scalar>(&self, vector: &[T; 3]) -> Result<[BigRational; 3], Error> {
        let [x, y, z] = [0, 1, 2].map(|i| {
            let (value, axis) = (vector[i].exact_ratio()?, &self.axes[i]);
            Ok::<_, Error>(BigRational::new_raw(
                value.numer() * axis.denom(),
                value.denom() * axis.numer(),
            ))
        });
        Ok([x?, y?, z?])
    }

    /// As [`SpherePoint::snap_batch`], for geodetic places.
    ///
    /// # Errors
    /// As there, and [`Error::NotASpheroid`] at index 0.
    ///
    /// ```
    /// # use ratsphere::{LatLon, Precision, SpherePoint, geometry::Ellipsoid};
    /// let (earth, mut points) = (Ellipsoid::wgs84(), [SpherePoint::<3, i64>::default()]);
    /// earth.snap_batch(&[LatLon::new(0.0, 90.0)], Precision::DEFAULT, &mut points)?;
    /// assert_eq!(earth.position_f64(&points[0]), [0.0, 6_378_137.0, 0.0]);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn snap_batch<T: Scalar, W: Word>(
        &self,
        places: &[LatLon<T>],
        precision: Precision,
        points: &mut [SpherePoint<3, W>],
    ) -> Result<(), BatchError> {
        let stretch =
            self.stretch.as_ref().ok_or(BatchError { index: 0, error: Error::NotASpheroid })?;
        let kernel = stretch.floats.map(|factors| {
            let lanes = |place: &LatLon<T>| [place.lat.approximate(), place.lon.approximate(), 0.0];
            (
                lanes,
                #[inline(always)]
                move |[lat, lon, _]: [f64; 3], e| filter::stretched_degrees(lat, lon, factors, e),
            )
        });
        let single = |place: &LatLon<T>| {
            SpherePoint::snap(Geodetic { place: place.clone(), stretch }, precision)
        };
        snap_slices(places, precision, points, kernel, single)
    }

    fn scaled<W: Word>(&self, point: &SpherePoint<3, W>, index: usize) -> (BigInt, BigInt) {
        let axis = &self.axes[index];
        (
            point.numerators()[index].widened::<BigInt>() * axis.numer(),
            point.denominator().widened::<BigInt>() * axis.denom(),
        )
    }

    /// The numerators of the position over one denominator.
    #[cfg(feature = "io")]
    pub(crate) fn homogeneous<W: Word>(&self, point: &SpherePoint<3, W>) -> ([BigInt; 3], BigInt) {
        let shared = self
            .axes
            .iter()
            .fold(BigInt::small(1), |shared, axis| shared.missing_factor(axis.denom()) * shared);
        let numerators = [0, 1, 2]
            .map(|index| self.scaled(point, index).0 * (&shared / self.axes[index].denom()));
        (numerators, shared * point.denominator().widened::<BigInt>())
    }

    /// The point exactly on the ellipsoid that has this pre-image.
    pub fn position<W: Word>(&self, point: &SpherePoint<3, W>) -> [BigRational; 3] {
        [0, 1, 2].map(|index| self.scaled(point, index).into())
    }

    /// The coordinates of [`position`](Self::position), each correctly rounded.
    pub fn position_f64<W: Word>(&self, point: &SpherePoint<3, W>) -> [f64; 3] {
        [0, 1, 2]
            .map(|index| self.scaled(point, index))
            .map(|(above, below)| ratio_to_f64(&above, &below))
    }

    /// The geodetic latitude and longitude of a pre-image in degrees, good to about 10⁻¹³.
    ///
    /// # Errors
    /// [`Error::NotASpheroid`] unless a = b.
    pub fn to_geodetic<W: Word>(&self, point: &SpherePoint<3, W>) -> Result<LatLon, Error> {
        self.stretch.as_ref().ok_or(Error::NotASpheroid)?;
        // The normal is the pre-image divided by the axes.
        let normal =
            SpherePoint::<3, i128>::snap(self.unscaled(point.numerators())?, Precision::new(63)?)?;
        Ok(LatLon::new(normal.to_lat_lon().lat, point.to_lat_lon().lon))
    }
}
