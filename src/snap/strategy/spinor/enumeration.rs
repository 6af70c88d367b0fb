//! The state of a search: the bounds that a point must meet, and the best one so far.

use super::basis::{Basis, Spinor};
use super::gaussian::Gaussian;
use crate::word::Integer;

/// Rows and points that a search may visit before it settles for what it has.
const STEP_LIMIT: u32 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Each candidate lowers `limit`.
    LeastDenominator,
    /// Each candidate lowers `squared_radius`.
    Nearest,
}

#[derive(Clone)]
pub(super) struct Candidate<Z> {
    pub(super) pair: Spinor<Z>,
    pub(super) size: Z,
    pub(super) squared_residual: Z,
    halvings: u32,
}

pub(super) struct Enumeration<Z> {
    pub(super) goal: Goal,
    /// A point's squared residual is at most this times its size.
    pub(super) squared_radius: Z,
    /// A point's denominator is at most this.
    pub(super) limit: Z,
    pub(super) best: Option<Candidate<Z>>,
    /// The second nearest point.
    pub(super) second_nearest: Option<Candidate<Z>>,
    /// How much farther than the best a point may seem, and yet be nearer to the true input.
    distance_uncertainty: Z,
    steps: u32,
}

impl<Z: Integer> Enumeration<Z> {
    pub(super) fn new(goal: Goal, squared_radius: Z, limit: Z, rounding_error: &Z) -> Self {
        Self {
            goal,
            squared_radius,
            limit,
            best: None,
            second_nearest: None,
            distance_uncertainty: rounding_error.shifted_left(1).plus(&Z::small(1)),
            steps: 0,
        }
    }

    /// Counts a step, and says whether it may be taken.
    pub(super) fn may_step(&mut self) -> bool {
        self.steps += 1;
        self.is_complete()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.steps <= STEP_LIMIT
    }

    #[inline]
    pub(super) fn size_limit(&self, basis: &Basis<Z>) -> Z {
        self.limit.shifted_left(basis.halvings)
    }

    /// Not negative if a point is within the radius.
    #[inline]
    pub(super) fn radius_margin(&self, size: &Z, squared_residual: &Z) -> Z {
        self.squared_radius.times(size).minus(squared_residual)
    }

    /// Takes note of the pair a·u + b·v, if it meets the bounds.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        basis: &Basis<Z>,
        [a, b]: [&Gaussian<Z>; 2],
        size: Z,
        squared_residual: Z,
    ) {
        if size <= self.size_limit(basis)
            && !self.radius_margin(&size, &squared_residual).below_zero()
        {
            self.keep(basis, [a, b], size, squared_residual);
        }
    }

    #[inline(never)]
    fn keep(&mut self, basis: &Basis<Z>, [a, b]: [&Gaussian<Z>; 2], size: Z, squared_residual: Z) {
        let (pair, halvings) =
            (|| basis.pairs[0].times(a).plus(&basis.pairs[1].times(b)), basis.halvings);
        let key = |size: &Z, squared_residual: &Z, halvings: u32| {
            (size.shifted_right(halvings), squared_residual.shifted_right(halvings))
        };
        if self.goal == Goal::Nearest {
            self.rank(Candidate { pair: pair(), size, squared_residual, halvings });
        } else if self.best.as_ref().is_none_or(|best| {
            key(&size, &squared_residual, halvings)
                < key(&best.size, &best.squared_residual, best.halvings)
        }) {
            self.limit = size.shifted_right(halvings);
            self.best = Some(Candidate { pair: pair(), size, squared_residual, halvings });
        }
    }

    fn rank(&mut self, candidate: Candidate<Z>) {
        let beats = |other: &Candidate<Z>| {
            candidate.squared_residual.times(&other.size)
                < other.squared_residual.times(&candidate.size)
        };
        if self.best.as_ref().is_none_or(beats) {
            self.squared_radius = candidate
                .squared_residual
                .over(&candidate.size)
                .square_root()
                .plus(&self.distance_uncertainty)
                .squared();
            self.second_nearest = self.best.replace(candidate);
        } else if self.second_nearest.as_ref().is_none_or(beats)
            && self.best.as_ref().is_some_and(|best| !best.pair.is_same_point(&candidate.pair))
        {
            self.second_nearest = Some(candidate);
        }
    }
}
