//! Exact predicates on the map, with the longitude as x.

use crate::LatLon;
use core::cmp::Ordering;
use num_bigint::BigInt;

/// From west to east, and then from south to north.
#[inline]
pub(super) fn compare(a: LatLon, b: LatLon) -> Ordering {
    (a.lon, a.lat).partial_cmp(&(b.lon, b.lat)).unwrap_or(Ordering::Equal)
}

/// `Greater` if `c` is left of the line from `a` to `b`.
///
/// A filter. Each product has three roundings, and their difference one more, so that is within 4.01 · 2^-53
/// of the sum of their sizes. The margin is over twice that, and its last term covers underflow.
#[inline]
pub(super) fn side(a: LatLon, b: LatLon, c: LatLon) -> Ordering {
    let (left, right) = ((b.lon - a.lon) * (c.lat - a.lat), (b.lat - a.lat) * (c.lon - a.lon));
    if (left - right).abs() > 1e-15 * (left.abs() + right.abs()) + 1e-300 {
        return left.total_cmp(&right);
    }
    let is_on_axis = a.lon == b.lon && a.lon == c.lon || a.lat == b.lat && a.lat == c.lat;
    if is_on_axis || c == a || c == b { Ordering::Equal } else { exact_side(a, b, c) }
}

#[cold]
fn exact_side(a: LatLon, b: LatLon, c: LatLon) -> Ordering {
    // In units of 2^-1074.
    let whole = |value: f64| {
        let (exponent, fraction) =
            (value.to_bits() >> 52 & 0x7ff, value.to_bits() & ((1 << 52) - 1));
        let size = BigInt::from(fraction | u64::from(exponent > 0) << 52)
            << exponent.saturating_sub(1) as usize;
        if value < 0.0 { -size } else { size }
    };
    let [[ax, ay], [bx, by], [cx, cy]] = [a, b, c].map(|at| [whole(at.lon), whole(at.lat)]);
    (&(&bx - &ax) * &(&cy - &ay)).cmp(&(&(&by - &ay) * &(&cx - &ax)))
}

/// The position of a ring's least vertex.
pub(super) fn least(ring: &[LatLon]) -> usize {
    let west =
        ring.iter().fold(f64::INFINITY, |west, own| if own.lon < west { own.lon } else { west });
    let westmost = (0..ring.len()).filter(|&index| ring[index].lon == west);
    westmost.min_by(|&a, &b| compare(ring[a], ring[b])).unwrap_or(0)
}

/// For a ring that does not meet itself. It is convex at its least vertex.
pub(super) fn is_counter_clockwise(ring: &[LatLon]) -> bool {
    let first = least(ring);
    let at = |offset: usize| ring[(first + offset) % ring.len()];
    side(at(ring.len() - 1), at(0), at(1)).is_gt()
}

#[cfg(test)]
#[test]
fn sides_that_doubles_cannot_tell_are_those_of_integers() {
    let (mut rng, mut close) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let [x, y, up, across] = [(); 4].map(|()| rng.i128(-1 << 50..1 << 50));
        let (divisor, shift) = (rng.i128(1..4), rng.u32(0..3) * 10);
        let points = [
            [x, y],
            [x + across, y + up],
            [x + across / divisor, y + up / divisor + (rng.i128(-1..2) << shift)],
        ];
        let [a, b, c] = points.map(|[x, y]| {
            LatLon::new(y as f64 / (1_u64 << 46) as f64, x as f64 / (1_u64 << 46) as f64)
        });
        let turn = across * (points[2][1] - y) - up * (points[2][0] - x);
        assert!(side(a, b, c) == turn.cmp(&0) && exact_side(a, b, c) == turn.cmp(&0));
        close += usize::from(turn.abs() < (across * up).abs() >> 51);
    }
    assert!(close > 300, "{close}");
}
