//! For one b, every a for which a·u + b·v meets a hunt's bounds.
//!
//! In the plane of a, the size limit is a disc and the reach is a circle too, with both centres on
//! the line from the least size to the least miss. Their common part, the lens, is connected, and
//! holds the point of that line where the goal would be best met if a could be any complex number.
//! So start there, and go up and down by rows until one misses the lens.

use super::basis::Basis;
use super::gaussian::{Bowl, Gaussian};
use super::hunt::{Goal, Hunt};
use crate::word::Integer;

/// The start is rounded by up to 1 in each coordinate, which moves the bisection's end by up to
/// √2 + 1 along the line. So the best point is fewer rows than this away.
const START_ERROR: i64 = 4;

pub(super) struct Lens<'a, Z> {
    basis: &'a Basis<Z>,
    b: &'a Gaussian<Z>,
    size: Bowl<Z>,
    miss: Bowl<Z>,
}

impl<'a, Z: Integer> Lens<'a, Z> {
    #[inline]
    pub(super) fn new(basis: &'a Basis<Z>, b: &'a Gaussian<Z>) -> Self {
        Self { basis, b, size: basis.size.at(b), miss: basis.miss.at(b) }
    }

    fn offer(&self, hunt: &mut Hunt<Z>, a: &Gaussian<Z>) {
        hunt.offer(self.basis, [a, self.b], self.size.value(a), self.miss.value(a));
    }

    fn leeway(&self, hunt: &Hunt<Z>, a: &Gaussian<Z>) -> Z {
        hunt.leeway(&self.size.value(a), &self.miss.value(a))
    }

    /// Tries each a with coordinates up to `radius` in size.
    #[inline]
    pub(super) fn scan_square(&self, hunt: &mut Hunt<Z>, radius: i64, is_real: bool) {
        let (height, limit) = (if is_real { 0 } else { radius }, hunt.size_limit(self.basis));
        for im in -height..=height {
            let row = |bowl: &Bowl<Z>| bowl.base.plus(&bowl.term(&Z::small(im), &bowl.slope.im));
            let (row_size, row_miss) = (row(&self.size), row(&self.miss));
            for re in -radius..=radius {
                let along = |bowl: &Bowl<Z>| bowl.term(&Z::small(re), &bowl.slope.re);
                let size = row_size.plus(&along(&self.size));
                if size <= limit {
                    let miss = row_miss.plus(&along(&self.miss));
                    hunt.offer(self.basis, [&Gaussian::small(re, im), self.b], size, miss);
                }
            }
        }
    }

    /// Tries the whole lens, or as much as the hunt's steps allow.
    pub(super) fn scan(&self, hunt: &mut Hunt<Z>, is_real: bool) {
        let start = self.start(hunt);
        self.offer(hunt, &start);
        self.scan_row(hunt, &start.im);
        for direction in [1, -1].into_iter().filter(|_| !is_real) {
            for distance in 1.. {
                let meets_lens =
                    self.scan_row(hunt, &start.im.plus(&Z::small(direction * distance)));
                if !meets_lens && distance >= START_ERROR || !hunt.may_step() {
                    break;
                }
            }
        }
    }

    /// Bisects the line for the last point that meets the bound which the goal does not lower.
    fn start(&self, hunt: &Hunt<Z>) -> Gaussian<Z> {
        let u_is_in_reach = !hunt.leeway(&self.size.curve, &self.miss.curve).below_zero();
        let (from, to) = match hunt.goal {
            // The limit is then at most the size of u, so the disc's radius is at most 1.
            Goal::LeastDenominator if u_is_in_reach => return self.size.bottom(),
            Goal::LeastDenominator => (self.miss.bottom(), self.size.bottom()),
            Goal::Nearest if self.miss.curve.equals_zero() => return self.size.bottom(),
            Goal::Nearest => (self.size.bottom(), self.miss.bottom()),
        };
        let span = to.minus(&from);
        let bits = span.re.bit_length().max(span.im.bit_length()) + 1;
        let half = Z::two_to(bits - 1);
        let at = |part: &Z| {
            from.plus(&span.map(|length| length.times(part).plus(&half).shifted_right(bits)))
        };
        let meets_bound = |a: &Gaussian<Z>| match hunt.goal {
            Goal::LeastDenominator => !self.leeway(hunt, a).below_zero(),
            Goal::Nearest => self.size.value(a) <= hunt.size_limit(self.basis),
        };
        at(&(0..bits).rev().fold(Z::small(0), |part, bit| {
            let further = part.plus(&Z::two_to(bit));
            if meets_bound(&at(&further)) { further } else { part }
        }))
    }

    /// Tries one row. Returns `false` only if the lens has no point in it, lattice point or not.
    fn scan_row(&self, hunt: &mut Hunt<Z>, im: &Z) -> bool {
        // curve·size = |curve·a + slope|² + index·|b|².
        let Bowl { curve, slope, .. } = &self.size;
        let room = curve
            .times(&hunt.size_limit(self.basis))
            .minus(&self.basis.index.times(&self.b.norm()));
        let room = room.minus(&curve.times(im).plus(&slope.im).squared());
        if room.below_zero() {
            return false;
        }
        let (root, one) = (room.square_root(), Z::small(1));
        let (low, high) = (
            root.plus(&slope.re).floor_over(curve).negated(),
            root.minus(&slope.re).floor_over(curve),
        );
        let at = |re: &Z| Gaussian { re: re.clone(), im: im.clone() };
        let (before, beyond) = (low.minus(&one), high.plus(&one));
        // Along the row the leeway is a parabola, greatest at its peak or at the row's ends.
        let bend = hunt.leeway(curve, &self.miss.curve);
        let (starts, may_meet) = if bend.below_zero() {
            let peak = hunt.leeway(&slope.re, &self.miss.slope.re).nearest_over(&bend.negated());
            let may_meet = self.leeway(hunt, &at(&peak.clone().max(before).min(beyond))) >= bend;
            let peak = peak.max(low.clone()).min(high.clone());
            ([peak.clone(), peak.minus(&one)], may_meet)
        } else {
            (
                [low.clone(), high.clone()],
                [before, beyond].iter().any(|re| !self.leeway(hunt, &at(re)).below_zero()),
            )
        };
        for (mut re, direction) in starts.into_iter().zip([1, -1]) {
            while low <= re
                && re <= high
                && !self.leeway(hunt, &at(&re)).below_zero()
                && hunt.may_step()
            {
                self.offer(hunt, &at(&re));
                re = re.plus(&Z::small(direction));
            }
        }
        may_meet
    }
}
