//! Distances from a point to a point or an arc, in integers.
//!
//! The squared sine of such a distance, or of its half, is a fraction of the points' integers. So
//! "within" compares two fractions, and only a length in metres needs an arctangent.
//!
//! The steps that hold wide integers are out of line, so that only one's are on a small stack at a time.

use super::GreatArc;
use super::arctangent::{ANGLE_ERROR, TURN, polar};
use super::product_sum::{Wide, add_product};
use crate::interval::{DoubleWordScale, Scale, sin_cos_radians};
use crate::word::{Integer, Magnitude};
use crate::{Error, Scalar, SpherePoint};
use crypto_bigint::{U256, nlimbs};
use fixed::types::{U2F126, U32F32};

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
        u64::try_from(self.haversine.to_bits() >> 62).map_or(1 << 32, super::rough::root) + 1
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

/// The product of two points' numerators. With itself, a point's is its denominator's square.
#[inline(never)]
fn dot(a: &SpherePoint, b: &SpherePoint) -> i128 {
    a.numerators.iter().zip(&b.numerators).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The squared sine of half the angle between two points, as a numerator and a denominator below 2^127.
fn haversine(from: &SpherePoint, to: &SpherePoint) -> [u128; 2] {
    let one = i128::from(from.denominator) * i128::from(to.denominator);
    [one - dot(from, to), 2 * one].map(i128::cast_unsigned)
}

/// (a×b)·(a×p), which is positive if p is ahead of a on the way to b.
#[inline(never)]
fn advance([a, b]: [&SpherePoint; 2], p: &SpherePoint) -> Wide {
    let mut sum = Wide::ZERO;
    add_product(&mut sum, &Wide::from_i128(dot(a, a)), dot(b, p));
    add_product(&mut sum, &Wide::from_i128(-dot(a, b)), dot(a, p));
    sum
}

/// Whether the nearest point of an arc's great circle is inside the arc.
#[inline(never)]
pub(crate) fn is_abreast(point: &SpherePoint, [a, b]: [&SpherePoint; 2]) -> bool {
    [[a, b], [b, a]].iter().all(|&ends| advance(ends, point).versus_zero().is_gt())
}

/// The squared sine of the angle from a point to an arc's great circle, as a numerator and a denominator.
/// The first is the Gram determinant of the three points, expanded along the point's row.
#[inline(never)]
fn squared_sine(point: &SpherePoint, [a, b]: [&SpherePoint; 2]) -> [Wide; 2] {
    let mut parts = [Wide::ZERO; 2];
    add_product(&mut parts[1], &advance([a, b], b), dot(point, point));
    parts[0] = parts[1];
    for ends in [[a, b], [b, a]] {
        add_product(&mut parts[0], &advance(ends, point), -dot(ends[1], point));
    }
    parts
}

/// What `u128::isqrt` gives, in a tenth of its code on bare metal.
fn root(square: u128) -> u64 {
    if !cfg!(target_os = "none") {
        return square.isqrt() as u64;
    }
    let with_bit = |root: u64, bit: u32| {
        Some(root | 1 << bit).filter(|&own| u128::from(own).pow(2) <= square).unwrap_or(root)
    };
    (0..64).rev().fold(0, with_bit)
}

/// The angle that has a squared sine, in units of 2^-62 turns. Its two roots have 60 bits.
#[inline(never)]
fn arcsine([above, below]: [u128; 2]) -> i64 {
    let scaled_root = |square: u128| root(square << (below.leading_zeros() & !1));
    polar([scaled_root(below - above), scaled_root(above)]).0
}

/// The angle from a point to another.
fn angle_to_point(point: &SpherePoint, other: &SpherePoint) -> i64 {
    2 * arcsine(haversine(point, other))
}

/// The angle from a point to an arc, if its nearest point is no end.
fn angle_beside_arc(point: &SpherePoint, ends: [&SpherePoint; 2]) -> Option<i64> {
    #[inline(never)]
    fn leading_bits(fraction: &[Wide; 2]) -> [u128; 2] {
        let excess = fraction[1].bit_length().saturating_sub(126);
        fraction
            .each_ref()
            .map(|part| part.as_uint().shr_vartime(excess).resize::<{ nlimbs(128) }>().into())
    }
    is_abreast(point, ends).then(|| arcsine(leading_bits(&squared_sine(point, ends))))
}

/// Whether a point is within a distance of a point of an arc that is nearer than its ends.
#[inline(never)]
fn is_beside_arc(point: &SpherePoint, ends: [&SpherePoint; 2], most: Distance) -> bool {
    /// The squared sine is 4h(1 − h), here in units of 2^-256. Rounding the product down changes no comparison
    /// with an integer.
    #[inline(never)]
    fn is_at_most([above, below]: &[Wide; 2], h: i128) -> bool {
        let mut square = Wide::ZERO;
        add_product(&mut square, &Wide::from_i128(h).shifted_left(6), (1 << 126) - h);
        let square: U256 = square.as_uint().resize();
        above.as_uint().cmp_vartime(&square.widening_mul(below.as_uint()).1).is_le()
    }
    // No point is over 90° from a great circle.
    is_abreast(point, ends)
        && (most.haversine >= U2F126::ONE >> 1
            || is_at_most(&squared_sine(point, ends), most.haversine.to_bits().cast_signed()))
}

/// Bounds in metres on an angle that is within [`ANGLE_ERROR`].
pub(crate) fn metres_of(angle: i64) -> [U32F32; 2] {
    let metres = |angle: i64| {
        let angle = u128::from(angle.clamp(0, TURN / 2).cast_unsigned());
        ((angle * u128::from(EARTH_CIRCUMFERENCE)) >> (62 + 38 - 32)) as u64
    };
    [metres(angle - ANGLE_ERROR), metres(angle + ANGLE_ERROR) + 2].map(U32F32::from_bits)
}

/// In [rough](super::rough) units, a chord that is no shorter than that of an angle within twice [`ANGLE_ERROR`].
/// No chord is longer than its angle, and 6434/1024 is over 2π.
pub(crate) fn chord_above_angle(angle: i64) -> u64 {
    (((angle.max(0).cast_unsigned() >> 20) * 6434) >> 23) + 2
}

impl SpherePoint {
    /// Whether another point is at most a distance away. That is exact.
    #[cfg_attr(target_os = "none", inline(never))]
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
pub(crate) fn angle_to_arc(point: &SpherePoint, ends: [&SpherePoint; 2]) -> i64 {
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
