//! Angles of integer vectors, by CORDIC, in units of 2^-62 turns.
//!
//! The vector is scaled until it is 2^59 long or more, and then turned towards the x axis by atan 2^-i
//! for each i below 56. A turn truncates both coordinates, which changes the angle by under 2^-58.5 radians
//! and all turns by under 2^-52.6. That counts twice, since it can also mislead the later turns. The angle that
//! is left is at most 2^-55 besides, and the table's 56 roundings add 2^-53.5. So an angle is within
//! 2^-51 radians, and a length within 2^-52 of itself.

use crate::{E7, LatLon, SpherePoint};

pub(crate) const TURN: i64 = 1 << 62;
pub(crate) const QUARTER_TURN: i64 = TURN / 4;

/// 2^-49.3 radians. It also covers a vector that is itself 2^-52 off, and the doubling of half an angle.
pub(crate) const ANGLE_ERROR: i64 = 1 << 10;

const ROTATIONS: usize = 56;

/// atan 2^-i, by its series with 38 more bits.
static ARCTANGENTS: [i64; ROTATIONS] = {
    /// ⌊2^100 / 2π⌋.
    const RADIAN: i128 = 0x2_8be6_0db9_3910_54a7_f09d_5f47;
    let (mut table, mut i) = ([TURN / 8; ROTATIONS], 1);
    while i < ROTATIONS {
        let (mut sum, mut power) = (0, 1);
        while i * power <= 100 {
            sum += (RADIAN >> (i * power)) / power as i128 * if power % 4 == 1 { 1 } else { -1 };
            power += 2;
        }
        table[i] = (sum >> 38) as i64;
        i += 1;
    }
    table
};

/// 2^64 over the factor by which the turns lengthen a vector, ∏ √(1 + 4^-i).
const INVERSE_GAIN: u64 = 0x9b74_eda8_435e_5a67;

/// Scales by the power of two that gives `reference` 60 bits.
fn scaled(value: u64, reference: u64) -> u64 {
    value << reference.leading_zeros() >> 4
}

/// The angle of a vector of the first quadrant, and its length as it is [`scaled`] by its longer coordinate.
/// The zero vector has the angle 0.
pub(super) fn polar(vector: [u64; 2]) -> (i64, u64) {
    let longer = vector[0].max(vector[1]);
    if longer == 0 {
        return (0, 0);
    }
    let ([mut x, mut y], mut angle) = (vector.map(|value| scaled(value, longer) as i64), 0);
    for (i, &arctangent) in ARCTANGENTS.iter().enumerate() {
        (x, y, angle) = match y < 0 {
            true => (x - (y >> i), y + (x >> i), angle - arctangent),
            false => (x + (y >> i), y - (x >> i), angle + arctangent),
        };
    }
    let length = (u128::from(x.cast_unsigned()) * u128::from(INVERSE_GAIN)) >> 64;
    (angle.clamp(0, QUARTER_TURN), length as u64)
}

/// The latitude and the longitude, each within [`ANGLE_ERROR`]. A pole has the longitude 0.
pub(crate) fn lat_lon_in_turns(point: &SpherePoint) -> [i64; 2] {
    let [x, y, z] = point.numerators.map(i64::unsigned_abs);
    let (acute, length) = polar([x, y]);
    let denominator = point.denominator.cast_unsigned();
    let from_axis = length.unbounded_shr(x.max(y).leading_zeros() - denominator.leading_zeros());
    let lat = polar([from_axis, scaled(z, denominator)]).0;
    let [is_behind, is_west, is_south] = point.numerators.map(i64::is_negative);
    let lon = if is_behind { TURN / 2 - acute } else { acute };
    [if is_south { -lat } else { lat }, if is_west { -lon } else { lon }]
}

impl SpherePoint {
    /// Latitude and longitude in 10⁻⁷ degrees, without floats. A pole has longitude 0.
    ///
    /// Each is the nearest such count, but within 10⁻⁶ of a tie it may be either. The latitude that was
    /// snapped at the default precision always comes back, and so does the longitude up to 48° north or
    /// south, but that −180° is 180°. Nearer to a pole, longitudes are closer together than snaps are.
    ///
    /// ```
    /// use ratsphere::{LatLon, Precision, SpherePoint};
    ///
    /// let sydney = LatLon::from_e7(-338_688_000, 1_512_093_000);
    /// assert_eq!(<SpherePoint>::snap(sydney, Precision::DEFAULT)?.to_e7(), sydney);
    /// # Ok::<(), ratsphere::Error>(())
    /// ```
    pub fn to_e7(&self) -> LatLon<E7> {
        let [lat, lon] = lat_lon_in_turns(self)
            .map(|turns| ((i128::from(turns) * 3_600_000_000 + (1 << 61)) >> 62) as i32);
        LatLon { lat: E7(lat), lon: E7(lon) }
    }
}
