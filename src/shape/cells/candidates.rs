//! The sites that may be nearest somewhere in a triangle, and how far their distances are from linear there.
//!
//! A distance is kept as the square of its chord, q(x) = 2 − 2 x·f, where the foot f is the site's nearest point. For
//! one foot, differences of q are linear in x. A site's q is the least over its feet, so it is never under what
//! its values at the corners interpolate, and it is over that by at most [`Candidate::excess`].

use crate::geometry::doubles::{Doubles, dot, length, minus, plus, squared_distance};
use crate::shape::Surface;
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
    /// The number of its site times [`PARTS`](super::distances::PARTS), plus that of its part.
    pub(super) site: u32,
    pub(super) owner: u32,
    /// The chord of its whole site.
    pub(super) length: f64,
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

/// What the bounds need to know of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) measure: Measure,
    /// The chord of its longest side.
    pub(super) width: f64,
    pub(super) corners: [Doubles; 3],
    /// The ratio of the surface's radii of curvature.
    pub(super) unevenness: f64,
}

impl Scale {
    pub(super) fn of(corners: [Doubles; 3], measure: Measure, surface: &Surface) -> Self {
        Self {
            measure,
            width: width_of(corners),
            corners,
            unevenness: surface.radii[1] / surface.radii[0],
        }
    }
}

impl Candidate {
    /// By how much its square can be over the interpolated one.
    ///
    /// For a point with the weights b, take the mean of the corners' feet and move it onto the arc. Against the
    /// interpolation, x·f then loses the sum of bᵢbⱼ (Δc·Δf − |Δf|² x·f / 2) over the three sides, where Δc and Δf are
    /// the chords of a side's corners and feet. Where x·f is negative, the last term is at most twice as large. Such a
    /// sum is at most a third of its greatest factor. A square has twice that, and 1 + width² covers the way from the flat
    /// triangle to the sphere.
    fn excess(&self, scale: &Scale) -> f64 {
        let (feet, corners) = (&self.feet, &scale.corners);
        if feet[0] == feet[1] && feet[1] == feet[2] {
            return 0.0;
        }
        let cosine = dot(corners[0], feet[0]) - 2.0 * scale.width - width_of(*feet);
        let gain = cosine.min(cosine / 2.0).max(-1.0);
        let of_side = |from: usize, to: usize| {
            let (side, step) = (minus(corners[to], corners[from]), minus(feet[to], feet[from]));
            // An ellipsoid turns right angles by under unevenness − 1.
            let skew = (scale.unevenness - 1.0) * sqrt(dot(side, side) * dot(step, step));
            dot(side, step) - gain * dot(step, step) + skew
        };
        let factor = greatest([of_side(0, 1), of_side(1, 2), of_side(2, 0)]).max(0.0);
        2.0 / 3.0 * factor * (1.0 + scale.width * scale.width) * scale.unevenness
    }

    /// The most that its foot and another's are apart in the triangle.
    fn chord_between_feet(&self, other: &Self) -> f64 {
        let apart = |corner: usize| squared_distance(self.feet[corner], other.feet[corner]);
        sqrt(greatest([0, 1, 2].map(apart))) + width_of(self.feet) + width_of(other.feet)
    }

    /// By how much its square, less another's, can be greater on the ellipsoid than on the sphere.
    ///
    /// As a foot moves, its square has the slope 2 sin θ. The ellipsoid changes the foot's speed by a share of under
    /// unevenness − 1, and both θ and the sine times the slope's direction by under that share of θ. Together that is 6 θ,
    /// and θ is under 1.6 chords.
    pub(super) fn shift(&self, other: &Self, scale: &Scale) -> f64 {
        // The other's foot on the ellipsoid may be anywhere on its site.
        let apart = self.chord_between_feet(other) + other.length;
        9.6 * (scale.unevenness - 1.0) * apart * (sqrt(self.squares[0]) + scale.width + apart)
    }

    /// By how much the ellipsoid can bend the difference of two squares away from linear.
    ///
    /// It adds a function of the point and the foot to q, which is of the order of unevenness − 1, as are its
    /// derivatives. So the difference has second derivatives of that order times the chord between the feet. Towards the
    /// antipode they grow as 1 / (4 − q). Close to the antipode, on its parallel, two geodesics are shortest. There q has a
    /// crease, and they grow as its slope over the distance from its ends. The factors are measured, and a test checks
    /// them on flattened ellipsoids.
    fn bend(&self, other: &Self, &Scale { width, corners, unevenness, .. }: &Scale) -> f64 {
        let apart = self.chord_between_feet(other);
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
        if left >= 2.0 * creased {
            return smooth;
        }
        // How far the triangle is from a site's crease, and from the ends of that.
        let clearances = |own: &Self| {
            let (foot, reach) = (own.feet[0], width + width_of(own.feet));
            let (half, across) =
                (creased / 3.0 * (1.0 - foot[2] * foot[2]), (foot[2] + corners[0][2]).abs());
            let (along, doubt) =
                (length(plus(foot, corners[0])) - half, 3.0 * (unevenness - 1.0) * half);
            [along, along.abs()].map(|along| across.max(along - doubt) - reach)
        };
        let [first, second] = [self, other].map(clearances);
        let [crease, ends] = [0, 1].map(|own| first[own].min(second[own]).max(width));
        // Across the other's crease its square is only over the interpolated one.
        let off_ends = if first[0] > 0.0 { ends } else { width };
        smooth
            + 2.0 * (creased + 2.0 * width) * width * width / off_ends * (apart / crease).min(1.0)
    }

    /// By how much its square, less that of any of some others, can be over what their corners interpolate.
    pub(super) fn error_against(&self, others: &[Self], scale: &Scale) -> f64 {
        let bent = others
            .iter()
            .filter(|other| scale.measure == Measure::Geodesic && other.site != self.site);
        self.excess(scale) + bent.map(|other| self.bend(other, scale)).fold(0.0, f64::max)
    }

    /// Drops the others that are nowhere in the triangle nearer than this one, and returns its new index.
    fn drop_farther(self, all: &mut Vec<Self>, scale: &Scale) -> usize {
        let excess = if scale.measure == Measure::Linear { 0.0 } else { self.excess(scale) };
        let is_beyond = |other: &Self, factor: f64, error: f64| {
            (0..3).all(|corner| {
                other.squares[corner] >= factor * (self.squares[corner] + excess) + error
            })
        };
        let is_farther = |other: &Self| {
            is_beyond(other, 1.0, 0.0)
                && match scale.measure {
                    Measure::Geodesic => is_beyond(other, 1.0, self.bend(other, scale)),
                    // A geodesic is between its angle times the two radii, and q(kθ) ≤ k² q(θ).
                    Measure::Spherical if scale.unevenness > 1.0 => {
                        is_beyond(other, scale.unevenness * scale.unevenness, 0.0)
                            || is_beyond(other, 1.0, self.shift(other, scale))
                    }
                    _ => true,
                }
        };
        all.retain(|other| other.site == self.site || !is_farther(other));
        all.partition_point(|other| other.site < self.site)
    }
}

/// Drops candidates that are nowhere nearest. Among [`FEW`], no two that are left have one nearer at every corner by
/// more than its error. The order of their sites is kept.
pub(super) fn prune(all: &mut Vec<Candidate>, scale: &Scale) {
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
