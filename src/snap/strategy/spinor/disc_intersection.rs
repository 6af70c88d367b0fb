//! For one b, every a for which a·u + b·v meets an enumeration's bounds.
//!
//! In the plane of a, the size limit is a disc and the radius bound is a circle too, with both
//! centres on the line from the least size to the least squared residual. Their intersection is
//! connected, and holds the point of that line where the goal would be best met if a could be any
//! complex number. So start there, and go up and down by rows until one misses the intersection.

use super::basis::Basis;
use super::enumeration::{Enumeration, Goal};
use super::gaussian::{Gaussian, Quadratic};
use crate::word::Integer;

/// The start is rounded by up to 1 in each coordinate, which moves the bisection's end by up to
/// √2 + 1 along the line. So the best point is fewer rows than this away.
const START_ERROR: i64 = 4;

pub(super) struct DiscIntersection<'a, Z> {
    basis: &'a Basis<Z>,
    b: &'a Gaussian<Z>,
    size: Quadratic<Z>,
    squared_residual: Quadratic<Z>,
}

impl<'a, Z: Integer> DiscIntersection<'a, Z> {
    #[inline]
    pub(super) fn new(basis: &'a Basis<Z>, b: &'a Gaussian<Z>) -> Self {
        Self { basis, b, size: basis.size.at(b), squared_residual: basis.squared_residual.at(b) }
    }

    fn offer(&self, enumeration: &mut Enumeration<Z>, a: &Gaussian<Z>) {
        enumeration.offer(
            self.basis,
            [a, self.b],
            self.size.value(a),
            self.squared_residual.value(a),
        );
    }

    fn radius_margin(&self, enumeration: &Enumeration<Z>, a: &Gaussian<Z>) -> Z {
        enumeration.radius_margin(&self.size.value(a), &self.squared_residual.value(a))
    }

    /// Tries each a with coordinates up to `radius` in size.
    #[inline]
    pub(super) fn scan_square(&self, enumeration: &mut Enumeration<Z>, radius: i64, is_real: bool) {
        let (height, limit) =
            (if is_real { 0 } else { radius }, enumeration.size_limit(self.basis));
        for im in -height..=height {
            let row = |quadratic: &Quadratic<Z>| {
                quadratic.constant.plus(&quadratic.term(&Z::small(im), &quadratic.linear.im))
            };
            let (row_size, row_miss) = (row(&self.size), row(&self.squared_residual));
            for re in -radius..=radius {
                let along =
                    |quadratic: &Quadratic<Z>| quadratic.term(&Z::small(re), &quadratic.linear.re);
                let size = row_size.plus(&along(&self.size));
                if size <= limit {
                    let squared_residual = row_miss.plus(&along(&self.squared_residual));
                    enumeration.offer(
                        self.basis,
                        [&Gaussian::small(re, im), self.b],
                        size,
                        squared_residual,
                    );
                }
            }
        }
    }

    /// Tries the whole intersection, or as much as the enumeration's steps allow.
    pub(super) fn scan(&self, enumeration: &mut Enumeration<Z>, is_real: bool) {
        let start = self.start(enumeration);
        self.offer(enumeration, &start);
        self.scan_row(enumeration, &start.im);
        for direction in [1, -1].into_iter().filter(|_| !is_real) {
            for distance in 1.. {
                let meets_intersection =
                    self.scan_row(enumeration, &start.im.plus(&Z::small(direction * distance)));
                if !meets_intersection && distance >= START_ERROR || !enumeration.may_step() {
                    break;
                }
            }
        }
    }

    /// Bisects the line for the last point that meets the bound which the goal does not lower.
    fn start(&self, enumeration: &Enumeration<Z>) -> Gaussian<Z> {
        let u_is_within_radius = !enumeration
            .radius_margin(&self.size.leading, &self.squared_residual.leading)
            .below_zero();
        let (from, to) = match enumeration.goal {
            // The limit is then at most the size of u, so the disc's radius is at most 1.
            Goal::LeastDenominator if u_is_within_radius => return self.size.rounded_minimum(),
            Goal::LeastDenominator => {
                (self.squared_residual.rounded_minimum(), self.size.rounded_minimum())
            }
            Goal::Nearest if self.squared_residual.leading.equals_zero() => {
                return self.size.rounded_minimum();
            }
            Goal::Nearest => (self.size.rounded_minimum(), self.squared_residual.rounded_minimum()),
        };
        let span = to.minus(&from);
        let bits = span.re.bit_length().max(span.im.bit_length()) + 1;
        let half = Z::two_to(bits - 1);
        let at = |part: &Z| {
            from.plus(&span.map(|length| length.times(part).plus(&half).shifted_right(bits)))
        };
        let meets_bound = |a: &Gaussian<Z>| match enumeration.goal {
            Goal::LeastDenominator => !self.radius_margin(enumeration, a).below_zero(),
            Goal::Nearest => self.size.value(a) <= enumeration.size_limit(self.basis),
        };
        at(&(0..bits).rev().fold(Z::small(0), |part, bit| {
            let further = part.plus(&Z::two_to(bit));
            if meets_bound(&at(&further)) { further } else { part }
        }))
    }

    /// Tries one row. Returns `false` only if the intersection has no point in it, lattice point or
    /// not.
    fn scan_row(&self, enumeration: &mut Enumeration<Z>, im: &Z) -> bool {
        // leading·size = |leading·a + linear|² + index·|b|².
        let Quadratic { leading, linear, .. } = &self.size;
        let room = leading
            .times(&enumeration.size_limit(self.basis))
            .minus(&self.basis.index.times(&self.b.norm()));
        let room = room.minus(&leading.times(im).plus(&linear.im).squared());
        if room.below_zero() {
            return false;
        }
        let (root, one) = (room.square_root(), Z::small(1));
        let (low, high) = (
            root.plus(&linear.re).floor_over(leading).negated(),
            root.minus(&linear.re).floor_over(leading),
        );
        let at = |re: &Z| Gaussian { re: re.clone(), im: im.clone() };
        let (before, beyond) = (low.minus(&one), high.plus(&one));
        // Along the row the margin is a parabola, greatest at its peak or at the row's ends.
        let margin_leading = enumeration.radius_margin(leading, &self.squared_residual.leading);
        let (starts, may_meet) = if margin_leading.below_zero() {
            let peak = enumeration
                .radius_margin(&linear.re, &self.squared_residual.linear.re)
                .nearest_over(&margin_leading.negated());
            let may_meet = self
                .radius_margin(enumeration, &at(&peak.clone().max(before).min(beyond)))
                >= margin_leading;
            let peak = peak.max(low.clone()).min(high.clone());
            ([peak.clone(), peak.minus(&one)], may_meet)
        } else {
            (
                [low.clone(), high.clone()],
                [before, beyond]
                    .iter()
                    .any(|re| !self.radius_margin(enumeration, &at(re)).below_zero()),
            )
        };
        for (mut re, direction) in starts.into_iter().zip([1, -1]) {
            while low <= re
                && re <= high
                && !self.radius_margin(enumeration, &at(&re)).below_zero()
                && enumeration.may_step()
            {
                self.offer(enumeration, &at(&re));
                re = re.plus(&Z::small(direction));
            }
        }
        may_meet
    }
}
