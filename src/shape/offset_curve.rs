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

use super::Surface;
use super::surface::{angle_between, point_at};
use crate::geometry::doubles::{Doubles, cross, dot, plus, scaled, unit};
use crate::region::edge_index::arcs::normal_of;
use crate::region::rules::edges;
use crate::word::sqrt;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_PI_2, PI, TAU};

/// What to draw, with lengths in the surface's unit.
pub(super) struct Offset<'a> {
    pub(super) surface: &'a Surface,
    /// At most 40° of arc.
    pub(super) distance: f64,
    /// ε, which is at most a quarter of the distance.
    pub(super) error: f64,
}

impl Offset<'_> {
    /// How far the surface's radii of curvature differ, as a ratio.
    fn unevenness(&self) -> f64 {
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
        for _ in 0..count {
            angle = (angle.0 * turn.1 + angle.1 * turn.0, angle.1 * turn.1 - angle.0 * turn.0);
            curve.push(reach(at, plus(scaled(start, angle.1), scaled(ahead, angle.0))));
        }
    }

    /// Adds the curve about a point.
    fn add_circle(&self, at @ [x, y, z]: Doubles, curve: &mut Vec<Doubles>) {
        let count = libm::ceil(TAU / self.angle_step());
        let start = unit(if x.abs() + y.abs() > 1e-9 { [-y, x, 0.0] } else { [0.0, -z, y] });
        self.add_arc(at, start, (TAU / count, count as usize), curve);
    }

    /// Adds the curve on the right of an open ring, which may have just one vertex or two. Where it
    /// goes in, it has a vertex at `depth` from the ring's. Returns whether it had to go in at all.
    pub(super) fn add_curve(&self, ring: &[Doubles], depth: f64, curve: &mut Vec<Doubles>) -> bool {
        if let [point] = *ring {
            self.add_circle(point, curve);
            return false;
        }
        let sides =
            Vec::from_iter(edges(ring).map(|arc| (unit(normal_of(arc)), angle_between(arc))));
        let (reach, inner) = (self.surface.reach(self.distance), self.surface.reach(depth));
        let (mut has_gone_in, angle_step, length_step) =
            (false, self.angle_step(), self.length_step());
        for (index, arc @ [at, _]) in edges(ring).enumerate() {
            let [before, after] = [sides[(index + ring.len() - 1) % ring.len()], sides[index]];
            let right = [before.0, after.0].map(|normal| self.surface.right_of(at, normal));
            let turn = libm::atan2(dot(at, cross(right[0], right[1])), dot(right[0], right[1]));
            // Where it turns back, it goes round the end.
            let turn = if turn < 1e-7 - PI { turn + TAU } else { turn };
            if let Some(distance) = self.mitre(turn, before.1.min(after.1).min(length_step / 2.0)) {
                curve.push(self.surface.reach(distance)(at, unit(plus(right[0], right[1]))));
            } else {
                curve.push(reach(at, right[0]));
                if turn > 0.0 {
                    // The first and the last chord start at r and not at r + ε, so they are shorter.
                    let count = libm::ceil(turn / (0.85 * angle_step)).max(2.0);
                    let is_short = turn < 0.7 * angle_step;
                    self.add_arc(
                        at,
                        right[0],
                        (turn / count, if is_short { 0 } else { count as usize - 1 }),
                        curve,
                    );
                } else {
                    curve.extend([inner(at, right[0]), at, inner(at, right[1])]);
                    has_gone_in = true;
                }
                curve.push(reach(at, right[1]));
            }
            let count = libm::ceil(after.1 / length_step);
            for on in (1..count as u32).map(|step| point_at(arc, after.1 * f64::from(step) / count))
            {
                curve.push(reach(on, self.surface.right_of(on, after.0)));
            }
        }
        has_gone_in
    }

    /// How far from a corner its two sides meet, if one vertex there will do. A turn to the left
    /// is positive. Each edge may lose under half of the angle `room`.
    fn mitre(&self, turn: f64, room: f64) -> Option<f64> {
        let ((sine, cosine), [least, most]) = (libm::sincos(turn.abs() / 2.0), self.surface.radii);
        let (radius, trimmed) = (least.midpoint(most), 1.3 * self.distance * sine / cosine);
        // On an ellipsoid, sides bend by up to its unevenness, over the length that they lose.
        let is_even = trimmed * trimmed * (self.unevenness() - 1.0) <= 0.02 * self.error * radius;
        let is_slight = if turn > 0.0 {
            self.distance * (1.0 - cosine) <= 0.4 * self.error
        } else {
            -turn <= 1.01 * FRAC_PI_2
        };
        let fits = is_slight && trimmed < 0.49 * room * least;
        let sine_of_mitre = libm::sin(self.distance / radius) / cosine;
        (fits && is_even && sine_of_mitre < 0.95)
            .then(|| if turn > 0.0 { self.distance } else { radius * libm::asin(sine_of_mitre) })
    }
}
