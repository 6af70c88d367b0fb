//! The covering of a box of latitudes and longitudes.

use super::KeyRange;
use super::covering::{Overlap, cover};
use crate::geometry::arctangent::{QUARTER_TURN, TURN, lat_lon_in_turns};
use crate::{Error, LatLon, Scalar, SpherePoint};

/// A step of 2^-31 radians is 341,782,637.8 units of 2^-62 turns. The excess, on three steps or more,
/// covers the error of an arctangent and of the box's sides a hundred times.
const UNITS_IN_A_STEP: i64 = 342_000_000;

/// In units of 2^-62 turns, the most by which [`in_turns`] is off.
const ROUNDING: u64 = 4;

/// An angle of at most so many degrees either way, in units of 2^-62 turns.
fn in_turns<T: Scalar>(degrees: &T, most: u32) -> Result<i64, Error> {
    const FRACTION_BITS: u32 = 52;
    let size = degrees.exact_magnitude()?;
    if !size.is_zero() && size.log2_bound() > 11 {
        return Err(Error::InvalidBox);
    }
    let [scaled] = size.scaled_limbs(FRACTION_BITS as i32);
    if scaled > u64::from(most) << FRACTION_BITS {
        return Err(Error::InvalidBox);
    }
    let turns = ((u128::from(scaled) << (62 - FRACTION_BITS)) / 360) as i64;
    Ok(if degrees.has_minus_sign() { -turns } else { turns })
}

fn is_less<T: Scalar>(a: &T, b: &T) -> bool {
    let is_zero = |x: &T| x.exact_magnitude().is_ok_and(|size| size.is_zero());
    match (a.has_minus_sign(), b.has_minus_sign()) {
        (false, false) => a.compare_magnitude(b).is_lt(),
        (true, true) => a.compare_magnitude(b).is_gt(),
        (is_negative, _) => is_negative && !(is_zero(a) && is_zero(b)),
    }
}

/// A lower bound on the distance from a place to a meridian that is some way east or west.
///
/// Its sine is cos(lat) · sin(that way, up to 90°). A sine of t turns is at least 4t up to there, so
/// the distance is at least 16 · colatitude · way radians, or 2.54 times that product in turns.
fn distance_to_meridian(lat: i64, way: i64) -> i64 {
    let colatitude = (QUARTER_TURN - lat.abs()).max(0);
    ((i128::from(colatitude) * i128::from(way.min(QUARTER_TURN))) >> 62) as i64 * 5 / 2
}

/// Ranges that hold the key of every place in a box, as [`cover_cap`](super::cover_cap) gives them.
///
/// The box's sides are parallels and meridians. It runs east from its first longitude, so one from
/// 170° to −170° crosses the antimeridian, and one whose longitudes are 360° apart is a whole band.
///
/// # Errors
/// [`Error::InvalidBox`] if the latitudes are out of order or beyond ±90°, or a longitude is beyond ±360°.
/// [`Error::RangeCountOutOfRange`] if `room` is empty, or longer than [`MAX_RANGES`](super::MAX_RANGES).
///
/// ```
/// use ratsphere::key::{KeyRange, cover_box};
/// use ratsphere::{Key, LatLon};
///
/// let mut room = [KeyRange::default(); 16];
/// let fiji = cover_box(LatLon::new(-21, 176), LatLon::new(-12, -178), &mut room)?;
/// let suva = Key::snap(LatLon::new(-18.14, 178.44))?;
/// assert!(fiji.iter().any(|range| range.contains(suva)));
/// # Ok::<(), ratsphere::Error>(())
/// ```
pub fn cover_box<T: Scalar>(
    south_west: LatLon<T>,
    north_east: LatLon<T>,
    room: &mut [KeyRange],
) -> Result<&[KeyRange], Error> {
    let (south, north) = (in_turns(&south_west.lat, 90)?, in_turns(&north_east.lat, 90)?);
    let (west, east) = (in_turns(&south_west.lon, 360)?, in_turns(&north_east.lon, 360)?);
    if is_less(&north_east.lat, &south_west.lat) {
        return Err(Error::InvalidBox);
    }
    let width = match is_less(&north_east.lon, &south_west.lon) {
        true => {
            // Rounding must not make a single meridian of what is nearly a whole band.
            let left_out = (west.abs_diff(east) + 2 * ROUNDING) % TURN as u64;
            TURN - left_out.saturating_sub(2 * ROUNDING) as i64
        }
        false => west.abs_diff(east).min(TURN as u64) as i64,
    };
    cover_sides([south, north], west.rem_euclid(TURN), width, room)
}

fn cover_sides(
    [south, north]: [i64; 2],
    west: i64,
    width: i64,
    room: &mut [KeyRange],
) -> Result<&[KeyRange], Error> {
    let overlap = |middle: &SpherePoint, steps: u32| {
        let ([lat, lon], radius) = (lat_lon_in_turns(middle), i64::from(steps) * UNITS_IN_A_STEP);
        // Each depth is positive inside and negative outside, and no further from 0 than the distance to a side.
        let to_parallel = |depth: i64, side: i64| if side == QUARTER_TURN { TURN } else { depth };
        let lat_depth = to_parallel(lat - south, -south).min(to_parallel(north - lat, north));
        let lon_depth = match (lon - west).rem_euclid(TURN) {
            _ if width == TURN => TURN,
            way if way <= width => distance_to_meridian(lat, way.min(width - way)),
            way => -distance_to_meridian(lat, (way - width).min(TURN - way)),
        };
        match lat_depth.min(lon_depth) {
            depth if depth < -radius => Overlap::Outside,
            depth if depth > radius => Overlap::Inside,
            _ => Overlap::Border,
        }
    };
    cover(&overlap, room)
}
