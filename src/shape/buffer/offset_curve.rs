//! The raw outline of a buffer: a closed curve beside a ring, which may cross itself and others.
//!
//! It is the sum of the outlines of a strip on the right of each edge and of a sector at each left
//! turn. So the buffer's outline is a part of it, and the buffer is always on its left. At a right
//! turn two strips overlap: if they are long enough it turns where their sides meet, and otherwise it
//! goes in to the vertex and out again.
//!
//! **Error.** A circle of radius r gets vertices at r + ε, so its chords come no nearer than r − ε if
//! cos(θ/2) ≥ (r − ε)/(r + ε). That is the plane's bound, which is on the safe side on the sphere. The
//! side of a strip is a small circle, from which a chord of length L strays outwards by under r L²/8.

use crate::geometry::doubles::{Doubles, cross, dot, plus, scaled, unit};
use crate::lists::edges;
use crate::shape::Surface;
use crate::spatial::arcs::{Arc, angle_between, normal_of, point_at};
use crate::word::sqrt;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_PI_2, PI, TAU};

/// A chord from r to r + ε may span this share of the widest angle. Tangents from there to the circle of
/// r − ε span (√2 + 2)/4 of it for a small ε, and more for a larger one.
const RISING_CHORD: f64 = 0.85;

/// A chord with both ends at r may span this share of the widest angle, by 2√2/4.
const LEVEL_CHORD: f64 = 0.7;

/// A right turn within this angle of turning back is taken as a left one. The normals of one edge from
/// its two ends differ by under 20 u, and a needless sector is inside the buffer anyway.
const TURNING_BACK: f64 = 1e-7;

/// A mitre trims each side by at most this times what it would in the plane. Up to 40°, tan r / r is 1.2, and
/// the trimmed length is within 2% of its sine.
const MOST_TRIM: f64 = 1.3;

/// The share of an edge that a mitre may trim, so that those at its two ends do not meet.
const TRIMMED_SHARE: f64 = 0.49;

/// The shares of ε that one vertex for a left turn may cut off, and that an ellipsoid may bend a mitre by.
const CUT_CORNER: f64 = 0.4;
const UNEVEN_MITRE: f64 = 0.02;

/// A proposal: right turns up to just over 90° get a mitre, so that all corners of a box do.
const SHARPEST_MITRE: f64 = 1.01 * FRAC_PI_2;

/// A mitre whose sine is larger is near the pole of its edges, where its place is ill-conditioned.
const MOST_MITRE_SINE: f64 = 0.95;

/// A proposal: a circle starts to the east of its centre, unless that is within this of a pole.
const AT_POLE: f64 = 1e-9;

/// What to draw, with lengths in the surface's unit.
pub(super) struct Offset<'a> {
    pub(super) surface: &'a Surface,
    /// At most 40° of arc if corners get mitres, and else under 90°.
    pub(super) distance: f64,
    /// ε, which is at most a quarter of the distance.
    pub(super) error: f64,
}

impl Offset<'_> {
    /// How far the surface's radii of curvature differ, as a ratio.
    pub(super) fn unevenness(&self) -> f64 {
        self.surface.radii[1] / self.surface.radii[0]
    }

    /// The widest angle between two vertices of a circle.
    pub(super) fn angle_step(&self) -> f64 {
        // That is 2 acos((r − ε)/(r + ε)), without its cancellation.
        4.0 * libm::asin(sqrt(self.error / (self.distance + self.error)))
            / (self.unevenness() * self.unevenness())
    }

    /// The longest arc whose side is one edge.
    pub(super) fn length_step(&self) -> f64 {
        (sqrt(8.0 * self.error / self.distance) / (self.unevenness() * self.unevenness())).min(1.0)
    }

    fn add_arc(
        &self,
        at: Doubles,
        start: Doubles,
        (step, count): (f64, usize),
        curve: &mut Vec<Doubles>,
    ) {
        let (reach, ahead) = (self.surface.reach(self.distance + self.error), cross(at, start));
        let (turn, mut angle) = (libm::sincos(step), (0.0, 1.0));
        curve.reserve(count);
        for _ in 0..count {
            angle = (angle.0 * turn.1 + angle.1 * turn.0, angle.1 * turn.1 - angle.0 * turn.0);
            curve.push(reach(at, plus(scaled(start, angle.1), scaled(ahead, angle.0))));
        }
    }

    /// Adds the curve about a point.
    fn add_circle(&self, at @ [x, y, z]: Doubles, curve: &mut Vec<Doubles>) {
        let count = libm::ceil(TAU / self.angle_step());
        let start = unit(if x.abs() + y.abs() > AT_POLE { [-y, x, 0.0] } else { [0.0, -z, y] });
        self.add_arc(at, start, (TAU / count, count as usize), curve);
    }

    /// Adds the curve on the right of an open ring, which may have just one vertex or two. Where it
    /// goes in, it has a vertex at `depth` from the ring's. Returns whether it had to go in at all.
    pub(super) fn add_curve(&self, ring: &[Doubles], depth: f64, curve: &mut Vec<Doubles>) -> bool {
        if let [point] = *ring {
            self.add_circle(point, curve);
            return false;
        }
        let (sides, pen) = (Vec::from_iter(edges(ring).map(side_of)), self.pen(SHARPEST_MITRE));
        let (inner, mut has_gone_in) = (self.surface.reach(depth), false);
        for (index, arc @ [at, _]) in edges(ring).enumerate() {
            let before = sides[(index + ring.len() - 1) % ring.len()];
            pen.add_corner(at, [before, sides[index]], curve, |right, curve| {
                curve.extend([inner(at, right[0]), at, inner(at, right[1])]);
                has_gone_in = true;
            });
            pen.add_side(arc, sides[index], curve);
        }
        has_gone_in
    }

    /// A pen whose mitres are for right turns up to an angle.
    pub(super) fn pen(&self, sharpest_mitre: f64) -> Pen<'_, impl Fn(Doubles, Doubles) -> Doubles> {
        let (angle_step, length_step) = (self.angle_step(), self.length_step());
        Pen {
            offset: self,
            reach: self.surface.reach(self.distance),
            angle_step,
            length_step,
            sharpest_mitre,
        }
    }
}

/// An edge's unit normal and its angle.
pub(super) type Side = (Doubles, f64);

pub(super) fn side_of(arc: Arc) -> Side {
    (unit(normal_of(arc)), angle_between(arc))
}

/// An offset, ready to draw corners and sides.
pub(super) struct Pen<'a, Reach> {
    offset: &'a Offset<'a>,
    /// From a point and a direction to the point at the offset's distance.
    reach: Reach,
    angle_step: f64,
    length_step: f64,
    /// It is negative if no corner gets a mitre.
    sharpest_mitre: f64,
}

impl<Reach: Fn(Doubles, Doubles) -> Doubles> Pen<'_, Reach> {
    /// Adds the curve about a vertex between two edges. At a right turn without a mitre, `go_in` gets the directions to
    /// the right of both, and adds the way in to the vertex and out again.
    pub(super) fn add_corner(
        &self,
        at: Doubles,
        [before, after]: [Side; 2],
        curve: &mut Vec<Doubles>,
        go_in: impl FnOnce([Doubles; 2], &mut Vec<Doubles>),
    ) {
        let Self { offset, reach, angle_step, .. } = self;
        let right = [before.0, after.0].map(|normal| offset.surface.right_of(at, normal));
        let turn = libm::atan2(dot(at, cross(right[0], right[1])), dot(right[0], right[1]));
        // Where it turns back, it goes round the end.
        let turn = if turn < TURNING_BACK - PI { turn + TAU } else { turn };
        if let Some(distance) = self.mitre(turn, before.1.min(after.1).min(self.length_step / 2.0))
        {
            return curve.push(offset.surface.reach(distance)(at, unit(plus(right[0], right[1]))));
        }
        curve.push(reach(at, right[0]));
        if turn > 0.0 {
            // The first and the last chord start at r and not at r + ε, so they are shorter.
            let count = libm::ceil(turn / (RISING_CHORD * angle_step)).max(2.0);
            let is_short = turn < LEVEL_CHORD * angle_step;
            offset.add_arc(
                at,
                right[0],
                (turn / count, if is_short { 0 } else { count as usize - 1 }),
                curve,
            );
        } else {
            go_in(right, curve);
        }
        curve.push(reach(at, right[1]));
    }

    /// Adds the curve beside an edge, without its ends.
    pub(super) fn add_side(&self, arc: Arc, (normal, angle): Side, curve: &mut Vec<Doubles>) {
        let count = libm::ceil(angle / self.length_step);
        for on in (1..count as u32).map(|step| point_at(arc, angle * f64::from(step) / count)) {
            curve.push((self.reach)(on, self.offset.surface.right_of(on, normal)));
        }
    }

    /// How far from a corner its two sides meet, if one vertex there will do. A turn to the left
    /// is positive. Each edge may lose under half of the angle `room`.
    fn mitre(&self, turn: f64, room: f64) -> Option<f64> {
        let offset = self.offset;
        let ((sine, cosine), [least, most]) =
            (libm::sincos(turn.abs() / 2.0), offset.surface.radii);
        let (radius, trimmed) = (least.midpoint(most), MOST_TRIM * offset.distance * sine / cosine);
        // On an ellipsoid, sides bend by up to its unevenness, over the length that they lose.
        let is_even =
            trimmed * trimmed * (offset.unevenness() - 1.0) <= UNEVEN_MITRE * offset.error * radius;
        let is_slight = if turn > 0.0 {
            offset.distance * (1.0 - cosine) <= CUT_CORNER * offset.error
        } else {
            -turn <= self.sharpest_mitre
        };
        let fits =
            is_slight && self.sharpest_mitre >= 0.0 && trimmed < TRIMMED_SHARE * room * least;
        let sine_of_mitre = libm::sin(offset.distance / radius) / cosine;
        (fits && is_even && sine_of_mitre < MOST_MITRE_SINE)
            .then(|| if turn > 0.0 { offset.distance } else { radius * libm::asin(sine_of_mitre) })
    }
}
