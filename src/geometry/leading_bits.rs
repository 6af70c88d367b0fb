//! The integer tier of orientation, for targets that emulate doubles: the sign of the determinant, or nothing.
//!
//! The determinant of three points' numerators is also that of one point and any two sides of their
//! triangle, which are exact differences. The two shorter sides are taken, as they are the furthest
//! from parallel. Each row is scaled by a power of two to at most 2^30 and rounded down. A minor is
//! then within 4·2^30 + 2, and within 3.01 once 31 bits are dropped, which leaves it at most 2^30. So
//! each of three products is within 4.02·2^30, and their sum within [`MARGIN`].

use crate::SpherePoint;
use crate::word::Word;
use core::cmp::Ordering;

const MARGIN: i64 = 13 << 30;

type Row = [i64; 3];

/// How far a row can be shifted left.
#[inline(always)]
fn headroom([x, y, z]: &Row) -> u32 {
    ((x ^ x >> 63) | (y ^ y >> 63) | (z ^ z >> 63)).leading_zeros() - 1
}

#[inline(always)]
fn leading(row: &Row, headroom: u32) -> [i64; 3] {
    let cut = |value: i64| i64::from((value << headroom >> 33) as i32);
    [cut(row[0]), cut(row[1]), cut(row[2])]
}

#[inline(always)]
fn difference(from: &Row, to: &Row) -> Option<Row> {
    Some([to[0].checked_sub(from[0])?, to[1].checked_sub(from[1])?, to[2].checked_sub(from[2])?])
}

/// `None` also for words of over 64 bits.
#[inline]
pub(super) fn orientation<W: Word>([a, b, c]: [&SpherePoint<3, W>; 3]) -> Option<Ordering> {
    let row = |point: &SpherePoint<3, W>| {
        let [x, y, z] = point.numerators();
        [x.widened(), y.widened(), z.widened()]
    };
    if W::CAPACITY > 63 { None } else { determinant_sign(&row(a), &row(b), &row(c)) }
}

/// Out of line, so that its frame is gone before the exact tier needs the stack.
#[inline(never)]
fn determinant_sign(a: &Row, b: &Row, c: &Row) -> Option<Ordering> {
    let sides = [difference(a, b)?, difference(b, c)?, difference(c, a)?];
    let rooms = [headroom(&sides[0]), headroom(&sides[1]), headroom(&sides[2])];
    let [first, second] = match rooms {
        [own, next, last] if own <= next && own <= last => [1, 2],
        [_, own, next] if own <= next => [2, 0],
        _ => [0, 1],
    };
    let (u, v) = (leading(&sides[first], rooms[first]), leading(&sides[second], rooms[second]));
    let minor = |i: usize, j: usize| i64::from(((u[i] * v[j] - u[j] * v[i]) >> 31) as i32);
    let [x, y, z] = leading(a, headroom(a));
    let determinant = x * minor(1, 2) + y * minor(2, 0) + z * minor(0, 1);
    if determinant.abs() > MARGIN {
        return Some(determinant.cmp(&0));
    }
    sides.contains(&[0; 3]).then_some(Ordering::Equal)
}
