//! Distances from a point to a point or an arc, in integers.
//!
//! The squared sine of such a distance, or of its half, is a fraction of the points' integers. So
//! "within" compares two fractions, and only a length in metres needs an arctangent.
//!
//! The steps that hold wide integers are out of line, so that only one's are on a small stack at a time.

use super::arctangent::{ANGLE_ERROR, TURN, polar};
use super::{GreatArc, Vector};
use crate::interval::{DoubleWordScale, Scale, sin_cos_radians};
use crate::word::{Integer, Magnitude, Widen};
use crate::{Error, Scalar, SpherePoint};
use crypto_bigint::{Int, nlimbs};
use fixed::types::{U2F126, U32F32};

type Wide = <i64 as Widen>::Wide;

/// Holds the product of an arc's squared sine, which has 378 bits above and below, with 250 more bits.
type Widest = Int<{ nlimbs(640) }>;

/// The diameter of the sphere that stands for Earth.
const EARTH_DIAMETER_DECIMETRES: u64 = 127_420_176;

/// Its circumference in metres, times 2^38 and rounded down.
const EARTH_CIRCUMFERENCE: u64 = 0x98b4_0538_94a2_174a;

/// A distance along the sphere to compare others with, exactly and without floats.
///
/// It is kept as the squared sine of half its angle, to 126 bits. Making one rounds that, by under
/// 10⁻¹⁶ m on Earth from 1 mm to 20,000 km, and every later decision is exact. It takes a sine, so make it once.
///
/// ```
/// use ratsphere::geometry::Distance;
/// use ratsphere::{Key, LatLon};
///
/// let [here, there] = [0, 10_000].map(|lat| Key::snap(LatLon::from_e7(lat, 0)).unwrap().to_point());
/// assert!(here.is_within(Distance::from_metres(112)?, &there));
/// assert!(!here.is_within(Distance::from_metres(111)?, &there));
/// let [least, most] = here.metres_to(&there);
/// assert!(least > 111.19 && most < 111.20);
/// # Ok::<(), ratsphere::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Distance {
    haversine: U2F126,
}

impl Distance {
    /// Only a point itself is within it.
    pub const ZERO: Self = Self { haversine: U2F126::ZERO };
    /// Half a great circle, within which everything is.
    pub const MAX: Self = Self { haversine: U2F126::ONE };

    /// Metres on the sphere of radius 6,371,008.8 m. A length on WGS 84 is from 0.56% shorter to 0.45% longer
    /// than that between the same degrees here. Anything beyond [`MAX`](Self::MAX) is that.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] if it is negative or not finite.
    pub fn from_metres(metres: impl Scalar) -> Result<Self, Error> {
        const SHIFT: i32 = 25;
        let per_diameter =
            Magnitude::Ratio { numerator: 10, denominator: EARTH_DIAMETER_DECIMETRES };
        let factor = DoubleWordScale.floor(&per_diameter, SHIFT);
        Ok(Self::of_half_angle(at_most_one(&metres, -SHIFT)? * factor))
    }

    /// An angle, for a sphere of any size.
    ///
    /// # Errors
    /// [`Error::InvalidDistance`] if it is negative or not finite.
    pub fn from_radians(radians: impl Scalar) -> Result<Self, Error> {
        Ok(Self::of_half_angle(at_most_one(&radians, -2)? << 1))
    }

    /// The half angle is under 5 units of 2^-126 too low, and its sine under 40 more.
    fn of_half_angle(radians: U2F126) -> Self {
        let angle = Magnitude::Dyadic { mantissa: radians.to_bits(), exponent: -126 };
        match sin_cos_radians(&DoubleWordScale, &angle, false) {
            Some(found) if radians < U2F126::FRAC_PI_2 => {
                Self { haversine: found.sin.size.low * found.sin.size.low }
            }
            _ => Self::MAX,
        }
    }

    /// That with a chord of so many steps of 2^-31.
    pub(crate) fn of_chord(steps: u64) -> Self {
        Self { haversine: U2F126::from_bits(u128::from(steps.min(1 << 32)).pow(2) << 62) }
    }

    /// Its chord in steps of 2^-31, too long by at most one.
    pub(crate) fn chord_above(self) -> u64 {
        u64::try_from(self.haversine.to_bits() >> 62).map_or(1 << 32, u64::isqrt) + 1
    }
}

/// A distance times 2^shift, rounded down, or 1 if it is more.
fn at_most_one(distance: &impl Scalar, shift: i32) -> Result<U2F126, Error> {
    match distance.exact_magnitude().map_err(|_| Error::InvalidDistance)? {
        size if size.is_zero() => Ok(U2F126::ZERO),
        _ if distance.has_minus_sign() => Err(Error::InvalidDistance),
        size if size.log2_bound() + shift >= 2 => Ok(U2F126::ONE),
        size => Ok(DoubleWordScale.floor(&size, shift).min(U2F126::ONE)),
    }
}

/// The squared sine of half the angle between two points, as a numerator and a denominator below 2^127.
fn haversine(from: &SpherePoint, to: &SpherePoint) -> [u128; 2] {
    let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
    let cosine: i128 = (0..3).map(|i| product(from.numerators[i], to.numerators[i])).sum();
    let one = product(from.denominator, to.denominator);
    [one - cosine, 2 * one].map(i128::cast_unsigned)
}

/// The squared sine of the angle from a point to an arc's great circle, as a numerator and a denominator.
/// `None` unless the circle's nearest point is inside the arc.
fn squared_sine(point: &SpherePoint, ends: [&SpherePoint; 2]) -> Option<[Widest; 2]> {
    let normal = Vector::<Wide>::normal(ends[0], ends[1]);
    normal.has_between(ends, point).then(|| {
        let height: Widest = normal.dot(&Vector::of(point)).resize();
        let denominator = Widest::from_i128(i128::from(point.denominator).pow(2));
        [height.squared(), normal.dot(&normal).resize::<{ nlimbs(640) }>().times(&denominator)]
    })
}

/// The angle that has a squared sine, in units of 2^-62 turns. Its two roots have 60 bits.
#[inline(never)]
fn arcsine([above, below]: [u128; 2]) -> i64 {
    let root = |square: u128| (square << (below.leading_zeros() & !1)).isqrt() as u64;
    polar([root(below - above), root(above)]).0
}

/// The angle from a point to another.
fn angle_to_point(point: &SpherePoint, other: &SpherePoint) -> i64 {
    2 * arcsine(haversine(point, other))
}

/// The angle from a point to an arc, if its nearest point is no end.
fn angle_beside_arc(point: &SpherePoint, ends: [&SpherePoint; 2]) -> Option<i64> {
    #[inline(never)]
    fn leading_bits(fraction: &[Widest; 2]) -> [u128; 2] {
        let excess = fraction[1].bit_length().saturating_sub(126);
        fraction.each_ref().map(|part| part.shifted_right(excess).widened::<i128>().cast_unsigned())
    }
    squared_sine(point, ends).as_ref().map(leading_bits).map(arcsine)
}

/// Whether a point is within a distance of a point of an arc that is nearer than its ends.
#[inline(never)]
fn is_beside_arc(point: &SpherePoint, ends: [&SpherePoint; 2], most: Distance) -> bool {
    #[inline(never)]
    fn is_at_most([above, below]: &[Widest; 2], most: Distance) -> bool {
        // The squared sine is 4h(1 − h), up to 90°, and no point is further from a great circle.
        let half = most.haversine.min(U2F126::ONE >> 1);
        let [h, rest] = [half, U2F126::ONE - half].map(|x| Widest::from_i128(x.to_bits() as i128));
        above.shifted_left(250) <= h.times(&rest).times(below)
    }
    squared_sine(point, ends).as_ref().is_some_and(|fraction| is_at_most(fraction, most))
}

/// Bounds in metres on an angle that is within [`ANGLE_ERROR`].
pub(super) fn metres_of(angle: i64) -> [U32F32; 2] {
    let metres = |angle: i64| {
        let angle = u128::from(angle.clamp(0, TURN / 2).cast_unsigned());
        ((angle * u128::from(EARTH_CIRCUMFERENCE)) >> (62 + 38 - 32)) as u64
    };
    [metres(angle - ANGLE_ERROR), metres(angle + ANGLE_ERROR) + 2].map(U32F32::from_bits)
}

impl SpherePoint {
    /// Whether another point is at most a distance away. That is exact.
    pub fn is_within(&self, distance: Distance, other: &Self) -> bool {
        // The product is rounded down, which changes no comparison with an integer.
        let [above, below] = haversine(self, other).map(U2F126::from_bits);
        above <= distance.haversine * below
    }

    /// A lower and an upper bound on the [metres](Distance::from_metres) to another point. Both are certain,
    /// and they are under 20 nm apart.
    pub fn metres_to(&self, other: &Self) -> [U32F32; 2] {
        metres_of(angle_to_point(self, other))
    }
}

impl GreatArc {
    /// Whether a point is at most a distance away. That is exact.
    pub fn is_within(&self, distance: Distance, point: &SpherePoint) -> bool {
        let ends = [self.start(), self.end()];
        ends.iter().any(|end| end.is_within(distance, point))
            || is_beside_arc(point, ends, distance)
    }

    /// Bounds on the metres to a point, as [`SpherePoint::metres_to`] gives them.
    pub fn metres_to(&self, point: &SpherePoint) -> [U32F32; 2] {
        metres_of(angle_to_arc(point, [self.start(), self.end()]))
    }
}

/// The angle from a point to an arc, whose ends may be equal.
pub(super) fn angle_to_arc(point: &SpherePoint, ends: [&SpherePoint; 2]) -> i64 {
    angle_beside_arc(point, ends)
        .unwrap_or_else(|| angle_to_point(point, ends[0]).min(angle_to_point(point, ends[1])))
}

#[cfg(feature = "defmt")]
impl defmt::Format for Distance {
    fn format(&self, out: defmt::Formatter<'_>) {
        let angle = 2 * arcsine([self.haversine, U2F126::ONE].map(U2F126::to_bits));
        let millimetres: u64 = (metres_of(angle)[1].wide_mul(U32F32::lit("1000"))).to_num();
        defmt::write!(out, "{=u64} mm", millimetres);
    }
}
