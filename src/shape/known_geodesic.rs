//! A lower bound on the geodesics whose ends are near those of one that was measured.
//!
//! By the radii of curvature alone, any pair within 1% of the nearest on the sphere could be the nearest on WGS 84.
//! This bound leaves only those that are within 2.4% of how far their ends are from the known ones. It is a
//! shortcut which leaves out only pairs that are further than the best.
//!
//! Let u be the greatest radius of curvature over the least, less 1. Turning the sphere by a small angle θ changes
//! the ellipsoid's scale along any path by at most 1.25 u θ of itself, for u up to a quarter. To first order the
//! rate is u.
//!
//! To move one end of an arc of angle σ sideways by ε is to turn it by ε / sin σ about the other end. So the
//! geodesic's length changes by at most w = 1.25 u R σ / sin σ for each radian sideways, with R the greatest
//! radius. Its steepest change is between the radii, so while w is under half the least radius, it grows along the
//! arc at a rate within u R / 2 + w² / r of the mean radius. The length less that mean times σ therefore changes by
//! at most the sum of these three terms for each radian that an end moves.

use super::Surface;
use crate::shortcuts::Shortcut;
use crate::spatial::Bounds;
use crate::spatial::arcs::{Arc, angle_between, chord_of};
use core::f64::consts::PI;

const MOST_UNEVENNESS: f64 = 0.25;

/// How fast the scale changes as the sphere turns, over the unevenness.
const TURNING_RATE: f64 = 1.25;

/// A proposal: the ends may move by this share of the angle that the arc lacks of half a turn.
const REACH_SHARE: f64 = 0.125;

/// An angle within that reach is at most this times its chord.
const ANGLE_BY_CHORD: f64 = 1.01;

#[derive(Clone, Copy)]
pub(super) struct KnownGeodesic {
    ends: Arc,
    chord: f64,
    length: f64,
    /// The least growth of the length with the chord. An angle is convex in its chord, so it is above its tangent.
    slope: f64,
    /// The most that the length can fall short of that, for each unit of chord that the ends move.
    drift: f64,
    /// How far the two ends may move together.
    reach: f64,
}

impl KnownGeodesic {
    /// There is none on a sphere, on a very flat ellipsoid, or between nearly opposite ends.
    pub(super) fn new(surface: &Surface, (ends, length): (Arc, f64)) -> Option<Self> {
        let [least, most] = surface.radii;
        let unevenness =
            Some(most / least - 1.0).filter(|&own| own > 0.0 && own <= MOST_UNEVENNESS)?;
        let angle = angle_between(ends);
        let widest = angle + REACH_SHARE * (PI - angle);
        let sideways = TURNING_RATE * unevenness * most * widest / widest.sin();
        (0.0..least / 2.0).contains(&sideways).then(|| Self {
            ends,
            chord: chord_of(angle),
            length,
            slope: least.midpoint(most) / (angle / 2.0).cos(),
            drift: ANGLE_BY_CHORD
                * (sideways + unevenness * most / 2.0 + sideways * sideways / least),
            reach: (widest - angle) / ANGLE_BY_CHORD,
        })
    }

    /// Whether all geodesics between two boxes are longer than `most`, given that their ends are at least a
    /// squared chord apart. What is measured may be a chord of `slack` off what is in the boxes.
    pub(super) fn rules_out(
        &self,
        boxes: [&Bounds; 2],
        [square, slack]: [f64; 2],
        most: f64,
    ) -> bool {
        let moved = boxes[0].reach_from(self.ends[0]) + boxes[1].reach_from(self.ends[1]) + slack;
        let least =
            self.length + self.slope * (square.sqrt() - slack - self.chord) - self.drift * moved;
        Shortcut::KnownGeodesic.applies(|| moved < self.reach && least > most)
    }
}

#[cfg(test)]
#[test]
fn no_geodesic_is_shorter_than_its_bound() {
    use crate::LatLon;
    use crate::geometry::doubles::{plus, scaled, squared_distance, unit};
    let (mut rng, mut ruled_out) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..30_000 {
        let surface = Surface::ellipsoid(1.0, [0.996_647, 0.93, 1.07][round % 3]).unwrap();
        let mut near =
            |at, size: f64| unit(plus(at, scaled([(); 3].map(|()| rng.f64() - 0.5), size)));
        let start = near([0.0; 3], 1.0);
        let known = [start, near(start, [0.01, 1.0, 30.0][round / 3 % 3])];
        let moved = known.map(|end| near(end, [1e-5, 1e-3, 0.1][round / 9 % 3]));
        let length = |ends: Arc| surface.between_places(ends.map(LatLon::of_vector)).1;
        let Some(known) = KnownGeodesic::new(&surface, (known, length(known))) else { continue };
        let (boxes, square) = (moved.map(Bounds::of_point), squared_distance(moved[0], moved[1]));
        assert!(!known.rules_out(boxes.each_ref(), [square, 0.0], length(moved)));
        ruled_out += u32::from(known.rules_out(boxes.each_ref(), [square, 0.0], known.length));
    }
    assert!(ruled_out > 5000, "{ruled_out}");
}
