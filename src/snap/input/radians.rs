//! Spherical coordinates in radians as a direction.
//!
//! Nothing ties here. By Lindemann and Weierstrass the numbers exp(i·r) of distinct rationals r are
//! linearly independent over the algebraic numbers, and every tie is such a relation.

use super::{FitsDimension, Scalar, Source, floats_pay};
use crate::Error;
use crate::interval::{Scale, sin_cos_radians};
use crate::snap::chart::Chart;
use crate::snap::filter::{self, Guess};
use crate::snap::rounding::{Ties, largest, round_unit_vector};
use crate::snap::tiers::{self, Enclosed, Tier};
use crate::word::{Integer, Magnitude};

/// Spherical coordinates in radians: the direction (sin θ · cos φ, sin θ · sin φ, cos θ).
///
/// Both angles may be any finite number.
///
/// ```
/// use ratsphere::{Precision, SpherePoint, Spherical};
///
/// let point: SpherePoint = SpherePoint::snap(Spherical::new(0.5, 2.0), Precision::DEFAULT)?;
/// assert!((point.to_f64()[2] - 0.5_f64.cos()).abs() < 1e-9);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Spherical<T = f64> {
    /// The angle from +z.
    pub theta: T,
    /// The angle from +x towards +y.
    pub phi: T,
}

impl<T: Scalar> Spherical<T> {
    /// The angle from +z first.
    #[inline]
    pub const fn new(theta: T, phi: T) -> Self {
        Self { theta, phi }
    }
}

impl<T> FitsDimension<3> for Spherical<T> {}

impl<T: Scalar> Source for Spherical<T> {
    const HAS_LANES: bool = floats_pay::<T>();

    #[inline(always)]
    fn coordinate_count(&self) -> usize {
        3
    }

    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error> {
        tiers::until_decided(&ExactRadians::<false>::new([&self.theta, &self.phi])?, e, first, grid)
    }

    #[inline(always)]
    fn lanes(&self) -> [f64; 3] {
        [self.theta.approximate(), self.phi.approximate(), 0.0]
    }

    #[inline(always)]
    fn guess([theta, phi, _]: [f64; 3], e: u32) -> Guess {
        filter::degrees(90.0 - theta.to_degrees(), phi.to_degrees(), e)
    }
}

/// Latitude and longitude in radians, as a table may have them.
#[cfg(feature = "io")]
#[derive(Clone, Debug)]
pub struct LatLonRadians(pub(crate) crate::LatLon<crate::Number>);

#[cfg(feature = "io")]
impl Source for LatLonRadians {
    const HAS_LANES: bool = true;

    fn coordinate_count(&self) -> usize {
        3
    }

    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error> {
        let angles = ExactRadians::<true>::new([&self.0.lat, &self.0.lon])?;
        tiers::until_decided(&angles, e, first, grid)
    }

    fn lanes(&self) -> [f64; 3] {
        self.0.lanes()
    }

    /// One rounding fewer than for [`Spherical`], so the same margin holds.
    fn guess([lat, lon, _]: [f64; 3], e: u32) -> Guess {
        filter::degrees(lat.to_degrees(), lon.to_degrees(), e)
    }
}

/// θ or the latitude, and φ, each as a magnitude and whether it is negative.
struct ExactRadians<const IS_LATITUDE: bool>([(Magnitude, bool); 2]);

impl<const IS_LATITUDE: bool> ExactRadians<IS_LATITUDE> {
    fn new<T: Scalar>([first, second]: [&T; 2]) -> Result<Self, Error> {
        let split = |angle: &T| angle.exact_magnitude().map(|size| (size, angle.has_minus_sign()));
        Ok(Self([split(first)?, split(second)?]))
    }
}

impl<const IS_LATITUDE: bool> Enclosed for ExactRadians<IS_LATITUDE> {
    fn attempt<S: Scale, W: Integer>(&self, scale: &S, e: u32, grid: &mut [W]) -> Option<Chart> {
        let [theta, phi] =
            self.0.each_ref().map(|(size, negative)| sin_cos_radians(scale, size, *negative));
        let (theta, phi) = (theta?, phi?);
        let (radius, z) = if IS_LATITUDE { (theta.cos, theta.sin) } else { (theta.sin, theta.cos) };
        let vector = [radius.mul(scale, &phi.cos), radius.mul(scale, &phi.sin), z];
        round_unit_vector(scale, &vector, largest(&vector, Ties::PassOn)?, e, grid)
    }
}
