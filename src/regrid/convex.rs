//! Convex polygons within a hemisphere, and the area that two of them share.
//!
//! One is clipped by the planes of the other's edges (Sutherland and Hodgman), as offsets from its
//! own first corner. So every rounding is relative to its size, however small it is. An edge gives
//! the same plane from either end, so neighbours part a cell along the very same line.
//!
//! The sides that corners are found on are proposals: the result is an area, and a wrong side moves an
//! edge by at most [`ON_EDGE`], which is within the accuracy that the module promises.

use crate::geometry::area::fan_area;
use crate::geometry::doubles::{Doubles, dot, length, minus, plus, scaled};
use crate::spatial::arcs::normal_of;
use crate::word::{power_of_two, sqrt};
use alloc::vec::Vec;

/// A corner this near an edge, in radians, is on it: four roundings of a longitude near 360°.
pub(super) const ON_EDGE: f64 = power_of_two(-48);

/// The signed area of the ring through the directions `origin + offset`, which need not be unit vectors.
#[inline]
fn area_through(origin: Doubles, offsets: &[Doubles]) -> f64 {
    // A direction's squared length is 1 + t, and 1 / √(1 + t) − 1 is taken in the form that does not cancel.
    let onto_sphere = |&offset: &Doubles| {
        let point = plus(origin, offset);
        let excess = dot(offset, plus(origin, point));
        minus(offset, scaled(point, excess / (1.0 + excess + sqrt(1.0 + excess))))
    };
    let mut offsets = offsets.iter().map(onto_sphere);
    let first = offsets.next().unwrap_or_default();
    fan_area(plus(origin, first), offsets.map(|offset| minus(offset, first)))
}

/// The signed area of a ring within a hemisphere.
pub(super) fn ring_area(corners: &[Doubles]) -> f64 {
    fan_area(corners[0], corners[1..].iter().map(|&corner| minus(corner, corners[0])))
}

/// The inner side of an edge.
#[derive(Clone, Copy)]
pub(super) struct HalfSpace {
    /// Of length 1.
    pub(super) normal: Doubles,
    /// The end of the edge that sorts first.
    anchor: Doubles,
}

impl HalfSpace {
    #[inline]
    fn left_of(from: Doubles, to: Doubles) -> Self {
        let (anchor, end, sign) = if from < to { (from, to, 1.0) } else { (to, from, -1.0) };
        let normal = normal_of([anchor, end]);
        Self { normal: scaled(normal, sign / length(normal)), anchor }
    }
}

#[derive(Clone, Default)]
pub(super) struct Convex {
    origin: Doubles,
    offsets: Vec<Doubles>,
    pub(super) sides: Vec<HalfSpace>,
    /// The square of the longest offset.
    reach: f64,
    area: f64,
}

/// Scratch space for clipping.
#[derive(Default)]
pub(super) struct Clipper {
    ring: Vec<Doubles>,
    clipped: Vec<Doubles>,
}

impl Convex {
    /// The corners run counter-clockwise, and are from 3 to 64.
    pub(super) fn set(&mut self, corners: &[Doubles], area: f64) {
        (self.origin, self.area) = (corners[0], area);
        self.offsets.clear();
        self.offsets.extend(corners.iter().map(|&corner| minus(corner, corners[0])));
        self.reach = self.offsets.iter().map(|&offset| dot(offset, offset)).fold(0.0, f64::max);
        let mut last = corners[corners.len() - 1];
        let side =
            |&corner: &Doubles| HalfSpace::left_of(core::mem::replace(&mut last, corner), corner);
        self.sides.clear();
        self.sides.extend(corners.iter().map(side));
    }
}

impl Clipper {
    pub(super) fn shared_area(&mut self, a: &Convex, b: &Convex) -> f64 {
        let (small, large) = if a.reach <= b.reach { (a, b) } else { (b, a) };
        let base = |side: &HalfSpace| dot(side.normal, minus(small.origin, side.anchor));
        let mut cutting_sides = 0_u64;
        for (index, side) in large.sides.iter().enumerate() {
            let (base, mut has_inside, mut has_outside) = (base(side), false, false);
            for &offset in &small.offsets {
                let height = base + dot(side.normal, offset);
                has_inside |= height > ON_EDGE;
                has_outside |= height < -ON_EDGE;
            }
            if !has_inside {
                return 0.0;
            }
            cutting_sides |= u64::from(has_outside) << index;
        }
        if cutting_sides == 0 {
            return small.area;
        }
        self.ring.clone_from(&small.offsets);
        while cutting_sides != 0 && self.ring.len() >= 3 {
            let side = &large.sides[cutting_sides.trailing_zeros() as usize];
            cutting_sides &= cutting_sides - 1;
            self.cut(side.normal, base(side));
        }
        area_through(small.origin, &self.ring)
    }

    #[inline]
    fn cut(&mut self, normal: Doubles, base: f64) {
        let height_of = |offset: Doubles| {
            let height = base + dot(normal, offset);
            if height.abs() <= ON_EDGE { 0.0 } else { height }
        };
        self.clipped.clear();
        let mut last = self.ring[self.ring.len() - 1];
        let mut last_height = height_of(last);
        for &offset in &self.ring {
            let height = height_of(offset);
            if height * last_height < 0.0 {
                let share = last_height / (last_height - height);
                self.clipped.push(plus(last, scaled(minus(offset, last), share)));
            }
            if height >= 0.0 {
                self.clipped.push(offset);
            }
            (last, last_height) = (offset, height);
        }
        core::mem::swap(&mut self.ring, &mut self.clipped);
    }
}
