//! A filter for distances that needs no floats: unit vectors in units of 2^-29, which are 12 mm on Earth.

use super::Distance;
use crate::SpherePoint;

/// Each coordinate is within 2 units.
pub(crate) type Rough = [i32; 3];

/// The length of a unit vector.
pub(crate) const ROUGH_ONE: i64 = 1 << 29;

/// Two rough vectors are together within 4√3 units of their points.
const POINTS_ERROR: u64 = 7;

/// The foot on a chord is found to 2^-29 of that chord, which is 2 units, and rounded by √3. The chord's
/// own error changes its sagitta by at most 7, and rounding that by 1.
const CHORD_ERROR: u64 = POINTS_ERROR + 4 + 8;

/// Up to 120°, the arc between two rough vectors is within 7.1 units of the true one. Its unit normal is found to 5.6,
/// and so a height to 6.6, and to 3.5 more for the point's own error. Up to 30°, a chord is off by 1.12 times that, and by 1
/// for a root. A point can be taken for abreast, or for not, up to 13 beyond an end. That makes 32.4.
const PLANE_ERROR: u64 = 33;

/// The squared chord of 120°, less what a rough one can be off.
const LONGEST_FOR_PLANE: i64 = 3 * (ROUGH_ONE - 8) * (ROUGH_ONE - 8);

/// Cutting the integers to 32 bits, and the reciprocal to 31, costs one unit, and so does the last shift.
#[inline]
pub(crate) fn rough(point: &SpherePoint) -> Rough {
    let leading = |value: i64| value << (point.denominator.leading_zeros() - 1) >> 31;
    let reciprocal = ((1 << 62) / leading(point.denominator).cast_unsigned()).cast_signed();
    point.numerators.map(|numerator| ((leading(numerator) * reciprocal) >> 33) as i32)
}

/// At most a little over 2^60, for chords.
#[inline]
pub(crate) fn rough_dot(a: Rough, b: Rough) -> i64 {
    let product = |i: usize| i64::from(a[i]) * i64::from(b[i]);
    product(0) + product(1) + product(2)
}

#[inline]
fn minus(a: Rough, b: Rough) -> Rough {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// In units of 2^-58.
fn cross(a: Rough, b: Rough) -> [i64; 3] {
    let product = |i: usize, j: usize| i64::from(a[i]) * i64::from(b[j]);
    [product(1, 2) - product(2, 1), product(2, 0) - product(0, 2), product(0, 1) - product(1, 0)]
}

/// Out of line, since a root takes much code.
#[inline(never)]
pub(super) fn root(square: u64) -> u64 {
    square.isqrt()
}

impl Distance {
    /// A lower and an upper bound on its chord, in rough units.
    pub(crate) fn rough_chords(self) -> [u64; 2] {
        let above = self.chord_above();
        [(above - 1) / 4, above.div_ceil(4)]
    }
}

/// The chord from a point to something, in rough units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoughGap {
    square: u64,
    /// The most by which the root of `square` is off.
    error: u64,
}

impl RoughGap {
    /// No chord is this long. The square of three times as much still fits.
    pub(crate) const BEYOND_ALL: u64 = (1 << 30) + 1;

    #[inline]
    pub(crate) fn to_point(point: Rough, other: Rough) -> Self {
        let chord = minus(point, other);
        Self { square: rough_dot(chord, chord).cast_unsigned(), error: POINTS_ERROR }
    }

    /// There is none if the arc is surely further than a chord.
    #[inline]
    pub(crate) fn to_arc_within(point: Rough, ends: [Rough; 2], chord: u64) -> Option<Self> {
        let loose = Some(Self::to_chord(point, ends)).filter(|own| own.may_be_within(chord))?;
        let close = (loose.error > 2 * PLANE_ERROR).then(|| Self::by_plane(point, ends)).flatten();
        Some(close.unwrap_or(loose)).filter(|own| own.may_be_within(chord))
    }

    /// For an arc of over a kilometre. There is none beyond 120°, or for a point over 30° from its plane.
    #[inline(never)]
    fn by_plane(point: Rough, [from, to]: [Rough; 2]) -> Option<Self> {
        let (side, normal) = (minus(to, from), cross(from, to));
        if rough_dot(side, side) > LONGEST_FOR_PLANE {
            return None;
        }
        let excess = 34 - normal.iter().fold(0, |bits, own| bits | own.abs()).leading_zeros();
        let normal = normal.map(|own| (own >> excess) as i32);
        let reciprocal =
            ((1 << 60) / root(rough_dot(normal, normal).cast_unsigned())).cast_signed();
        let normal = normal.map(|own| ((i64::from(own) * reciprocal) >> 31) as i32);
        let sine =
            Some(rough_dot(normal, point) / ROUGH_ONE).filter(|own| own.abs() <= ROUGH_ONE / 2)?;
        let ahead_of =
            |end: &Rough| rough_dot(cross(normal, *end).map(|own| (own >> 29) as i32), point);
        let square = if ahead_of(&from) > 0 && ahead_of(&to) < 0 {
            let versine =
                ROUGH_ONE - root((ROUGH_ONE.pow(2) - sine.pow(2)).cast_unsigned()).cast_signed();
            (sine.pow(2) + versine.pow(2)).cast_unsigned()
        } else {
            Self::to_point(point, from).square.min(Self::to_point(point, to).square)
        };
        Some(Self { square, error: PLANE_ERROR })
    }

    /// A chord of length c and its arc are within c²/4 of each other.
    #[inline]
    fn to_chord(point: Rough, [from, to]: [Rough; 2]) -> Self {
        let side = minus(to, from);
        let (along, length) = (rough_dot(minus(point, from), side), rough_dot(side, side));
        let foot = if along <= 0 {
            from
        } else if along >= length {
            to
        } else {
            let excess = 32_u32.saturating_sub(length.leading_zeros());
            let share =
                (along >> excess << 30).cast_unsigned() / (length >> excess).cast_unsigned();
            let moved =
                |i: usize| from[i] + ((i64::from(side[i]) * share.cast_signed()) >> 30) as i32;
            [moved(0), moved(1), moved(2)]
        };
        Self { error: CHORD_ERROR + (length >> 31).cast_unsigned(), ..Self::to_point(point, foot) }
    }

    /// False only if it is longer than a chord, which is at most three times [`BEYOND_ALL`](Self::BEYOND_ALL).
    #[inline]
    pub(crate) fn may_be_within(self, chord: u64) -> bool {
        self.square <= (chord + self.error).pow(2)
    }

    /// True only if it is no longer than a chord.
    #[inline]
    pub(crate) fn is_surely_within(self, chord: u64) -> bool {
        chord.checked_sub(self.error).is_some_and(|rest| self.square <= rest.pow(2))
    }

    /// The lesser of a chord and an upper bound on its own.
    #[inline]
    pub(crate) fn lowered(self, chord: u64) -> u64 {
        if self.is_surely_within(chord) {
            chord.min(root(self.square) + 1 + self.error)
        } else {
            chord
        }
    }
}
