//! The sites that may be nearest somewhere in a triangle, and how far their distances are from linear there.
//!
//! A distance is kept as the square of its chord, q(x) = 2 − 2 x·f, where the foot f is the site's nearest point. For
//! one foot, differences of q are linear in x. A site's q is the least over its feet, so it is never under what
//! its values at the corners interpolate, and it is over that by at most [`Candidate::excess`].

use super::sites::Site;
use crate::geometry::doubles::{Doubles, squared_distance};
use crate::shape::Surface;
use crate::spatial::arcs::nearest_on;
use crate::word::sqrt;
use alloc::vec::Vec;

/// A proposal: up to so many candidates are all compared with each other.
pub(super) const FEW: usize = 6;

/// What the squares at a triangle's corners are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// Those of the sphere. On an ellipsoid they only tell which sites are far too distant.
    Spherical,
    /// Those of the angle that is the geodesic over the greatest radius of curvature.
    Geodesic,
    /// Interpolated in a larger triangle, and taken as the truth.
    Linear,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) site: u32,
    pub(super) owner: u32,
    /// At each corner.
    pub(super) squares: [f64; 3],
    pub(super) feet: [Doubles; 3],
}

/// The longest of the chords between three points.
pub(super) fn width_of([a, b, c]: [Doubles; 3]) -> f64 {
    sqrt(squared_distance(a, b).max(squared_distance(b, c)).max(squared_distance(c, a)))
}

fn greatest([a, b, c]: [f64; 3]) -> f64 {
    a.max(b).max(c)
}

/// The foot of a site and its square, for a point of the sphere.
#[cfg_attr(not(feature = "geodesic"), expect(unused_variables, reason = "there are only spheres"))]
pub(super) fn measured(
    site: &Site,
    at: Doubles,
    measure: Measure,
    surface: &Surface,
) -> (Doubles, f64) {
    #[cfg(feature = "geodesic")]
    if let (Some(spheroid), Measure::Geodesic) = (&surface.spheroid, measure) {
        let (foot, length) = spheroid.nearest_on(site.arc, at);
        let chord = 2.0 * libm::sin(length / surface.radii[1] / 2.0);
        return (foot, chord * chord);
    }
    nearest_on(site.arc, at)
}

/// What the bounds need to know of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) measure: Measure,
    /// The chord of its longest side.
    pub(super) width: f64,
    /// The z of one corner.
    pub(super) height: f64,
    /// The ratio of the surface's radii of curvature.
    pub(super) unevenness: f64,
}

impl Candidate {
    pub(super) fn of(
        site: u32,
        sites: &[Site],
        corners: [Doubles; 3],
        measure: Measure,
        surface: &Surface,
    ) -> Self {
        let own = &sites[site as usize];
        let found = corners.map(|corner| measured(own, corner, measure, surface));
        Self {
            site,
            owner: own.owner,
            squares: found.map(|own| own.1),
            feet: found.map(|own| own.0),
        }
    }

    /// By how much its square can be over the interpolated one.
    ///
    /// Take the mean of the corners' feet, with the point's weights, as a foot. That loses the covariance of corners and
    /// feet, whose deviations are at most width / √3 and spread / 2, and the feet's variance as the mean is moved onto
    /// the arc. A square has twice that, and 1 + width² covers the way from the flat triangle to the sphere.
    fn excess(&self, Scale { width, unevenness, .. }: Scale) -> f64 {
        let spread = width_of(self.feet);
        (0.58 * width + 0.5 * spread) * spread * (1.0 + width * width) * unevenness
    }

    /// By how much the ellipsoid can bend the difference of two squares away from linear.
    ///
    /// It adds a function of the point and the foot to q, which is of the order of unevenness − 1, as are its
    /// derivatives. So the difference has second derivatives of that order times the chord between the feet. Towards the
    /// antipode they grow as 1 / (4 − q). The factor 2 is measured, and a test checks it. Close to the antipode, on its
    /// parallel, two geodesics are shortest, and q has a crease with the slope 2 sin θ on both sides.
    fn bend(&self, other: &Self, Scale { width, height, unevenness, .. }: Scale) -> f64 {
        let apart = |corner: usize| squared_distance(self.feet[corner], other.feet[corner]);
        let apart =
            sqrt(greatest([0, 1, 2].map(apart))) + width_of(self.feet) + width_of(other.feet);
        // A little under the angle that is left to the antipode, anywhere in the triangle.
        let left =
            sqrt((4.0 - greatest(self.squares).max(greatest(other.squares))).max(0.0)) - width;
        let creased = core::f64::consts::PI * (unevenness - 1.0);
        let least_left = left.max(creased / 4.0 / unevenness);
        let smooth = 2.0
            * (unevenness - 1.0)
            * width
            * width
            * apart
            * (1.0 + 1.0 / (least_left * least_left));
        let is_on_parallel =
            |own: &Self| (own.feet[0][2] + height).abs() < 2.0 * width + width_of(own.feet);
        let has_crease = left < creased && (is_on_parallel(self) || is_on_parallel(other));
        smooth + if has_crease { 4.0 * (creased + 2.0 * width) * width.min(apart) } else { 0.0 }
    }

    /// By how much its square, less another's, can be over what their corners interpolate.
    pub(super) fn error_against(&self, other: &Self, scale: Scale) -> f64 {
        match scale.measure {
            Measure::Spherical => self.excess(scale),
            Measure::Geodesic => self.excess(scale) + self.bend(other, scale),
            Measure::Linear => 0.0,
        }
    }

    /// Drops the others that are nowhere in the triangle nearer than this one, and returns its new index.
    fn drop_farther(self, all: &mut Vec<Self>, scale: Scale) -> usize {
        // A geodesic is between its angle times the two radii, and q(kθ) ≤ k² q(θ).
        let factor = if scale.measure == Measure::Spherical {
            scale.unevenness * scale.unevenness
        } else {
            1.0
        };
        let excess = if scale.measure == Measure::Linear { 0.0 } else { self.excess(scale) };
        let is_beyond = |other: &Self, error: f64| {
            (0..3).all(|corner| other.squares[corner] >= factor * (self.squares[corner] + error))
        };
        let is_farther = |other: &Self| {
            is_beyond(other, excess)
                && (scale.measure != Measure::Geodesic
                    || is_beyond(other, self.error_against(other, scale)))
        };
        all.retain(|other| other.site == self.site || !is_farther(other));
        all.partition_point(|other| other.site < self.site)
    }
}

/// Drops candidates that are nowhere nearest. Among [`FEW`], no two that are left have one nearer at every corner by
/// more than its error. The order of their sites is kept.
pub(super) fn prune(all: &mut Vec<Candidate>, scale: Scale) {
    // The best at each corner is tried, and then the one whose worst corner is best.
    for corner in 0..4 {
        let key = |own: &Candidate| {
            own.squares.get(corner).copied().unwrap_or_else(|| greatest(own.squares))
        };
        if all.len() > FEW {
            let best =
                all.iter().fold(&all[0], |best, own| if key(own) < key(best) { own } else { best });
            best.drop_farther(all, scale);
        }
    }
    let mut next = 0;
    while next < all.len() && all.len() <= FEW {
        next = all[next].drop_farther(all, scale) + 1;
    }
}
