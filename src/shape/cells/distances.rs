//! Measuring from the corners of a triangle to the sites, on the sphere or along geodesics.

use super::candidates::{Candidate, Measure, Scale, prune, width_of};
use super::sites::Site;
use crate::geometry::doubles::{Doubles, length, minus, plus, unit};
use crate::shape::Surface;
use crate::spatial::arcs::nearest_on;
use alloc::vec::Vec;

/// A candidate is a whole site, its start or its end, or its first or its second half, in this order.
pub(super) const PARTS: u32 = 5;

/// A proposal: a foot jumps if it moves this many times as far as the point.
const JUMP: f64 = 100.0;

/// The sites, and how their distances are measured.
pub(super) struct Distances<'a> {
    pub(super) sites: &'a [Site],
    pub(super) surface: &'a Surface,
    /// Within this squared chord, a geodesic is estimated from its chord.
    #[cfg(feature = "geodesic")]
    estimated: f64,
}

impl<'a> Distances<'a> {
    /// They are right to within the angle `error`.
    #[cfg_attr(
        not(feature = "geodesic"),
        expect(unused_variables, reason = "a sphere's are not estimated")
    )]
    pub(super) fn new(sites: &'a [Site], surface: &'a Surface, error: f64) -> Self {
        #[cfg(feature = "geodesic")]
        let estimated =
            surface.spheroid.as_ref().map_or(0.0, |own| own.chord_estimated_within(error).powi(2));
        Self {
            sites,
            surface,
            #[cfg(feature = "geodesic")]
            estimated,
        }
    }

    /// The foot of a site and its square, for a point of the sphere.
    #[cfg_attr(
        not(feature = "geodesic"),
        expect(unused_variables, reason = "there are only spheres")
    )]
    #[inline]
    pub(super) fn to(&self, site: u32, at: Doubles, measure: Measure) -> (Doubles, f64) {
        let whole @ [start, end] = self.sites[(site / PARTS) as usize].arc;
        let arc = match site % PARTS {
            0 => whole,
            1 => [start; 2],
            2 => [end; 2],
            3 => [start, unit(plus(start, end))],
            _ => [unit(plus(start, end)), end],
        };
        let on_sphere = nearest_on(arc, at);
        #[cfg(feature = "geodesic")]
        if let (Some(spheroid), Measure::Geodesic) = (&self.surface.spheroid, measure) {
            let (foot, length) = match crate::shortcuts::Shortcut::ShortGeodesic
                .applies(|| on_sphere.1 < self.estimated)
            {
                true => spheroid.estimated_nearest_on(arc, at, on_sphere.0),
                false => spheroid.nearest_on(arc, at),
            };
            return (foot, (2.0 * (length / self.surface.radii[1] / 2.0).sin()).powi(2));
        }
        on_sphere
    }

    /// Parts the arcs whose foot can jump from one end to the other, since a border may run all along that crease.
    /// Of one that is well over 90° from all of the triangle only the ends can be nearest. Another is halved.
    pub(super) fn part_far_arcs(&self, all: &mut Vec<Candidate>, scale: &Scale) {
        let least = 2.0 + 2.0 * (scale.width + 4.0 * (scale.unevenness - 1.0));
        let parts_of = |own: &Candidate| {
            let [start, end] = self.sites[(own.site / PARTS) as usize].arc;
            match own.squares[0] {
                _ if !own.site.is_multiple_of(PARTS) || start == end => None,
                square if square > least => Some([1, 2]),
                _ => (width_of(own.feet) > JUMP * scale.width).then_some([3, 4]),
            }
        };
        if all.iter().any(|own| own.squares[0] > 1.0 && parts_of(own).is_some()) {
            for own in core::mem::take(all) {
                let part = |part| self.candidate(own.site + part, scale.corners, scale.measure);
                match parts_of(&own) {
                    Some(parts) => all.extend(parts.map(part)),
                    None => all.push(own),
                }
            }
            prune(all, scale);
        }
    }

    pub(super) fn candidate(
        &self,
        site: u32,
        corners: [Doubles; 3],
        measure: Measure,
    ) -> Candidate {
        let [a, b, c] = [0, 1, 2].map(|corner| self.to(site, corners[corner], measure));
        let Site { arc, owner } = self.sites[(site / PARTS) as usize];
        let length = length(minus(arc[1], arc[0]));
        Candidate { site, owner, length, squares: [a.1, b.1, c.1], feet: [a.0, b.0, c.0] }
    }
}
