//! The state of a search: the bounds that a point must meet, and the best one so far.

use super::basis::{Basis, Spinor};
use super::gaussian::Gaussian;
use crate::word::Integer;

/// Rows and points that a search may visit before it settles for what it has.
const STEP_LIMIT: u32 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Each find lowers `limit`.
    LeastDenominator,
    /// Each find lowers `reach`.
    Nearest,
}

#[derive(Clone)]
pub(super) struct Find<Z> {
    pub(super) pair: Spinor<Z>,
    pub(super) size: Z,
    pub(super) miss: Z,
    halvings: u32,
}

pub(super) struct Hunt<Z> {
    pub(super) goal: Goal,
    /// A point's miss is at most this times its size.
    pub(super) reach: Z,
    /// A point's denominator is at most this.
    pub(super) limit: Z,
    pub(super) best: Option<Find<Z>>,
    /// The second nearest point.
    pub(super) rival: Option<Find<Z>>,
    /// How much farther than the best a point may seem, and yet be nearer to the true input.
    doubt: Z,
    steps: u32,
}

impl<Z: Integer> Hunt<Z> {
    pub(super) fn new(goal: Goal, reach: Z, limit: Z, slack: &Z) -> Self {
        Self {
            goal,
            reach,
            limit,
            best: None,
            rival: None,
            doubt: slack.shifted_left(1).plus(&Z::small(1)),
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

    /// Not negative if a point is within reach.
    #[inline]
    pub(super) fn leeway(&self, size: &Z, miss: &Z) -> Z {
        self.reach.times(size).minus(miss)
    }

    /// Takes note of the pair a·u + b·v, if it meets the bounds.
    #[inline(always)]
    pub(super) fn offer(&mut self, basis: &Basis<Z>, [a, b]: [&Gaussian<Z>; 2], size: Z, miss: Z) {
        if size <= self.size_limit(basis) && !self.leeway(&size, &miss).below_zero() {
            self.keep(basis, [a, b], size, miss);
        }
    }

    #[inline(never)]
    fn keep(&mut self, basis: &Basis<Z>, [a, b]: [&Gaussian<Z>; 2], size: Z, miss: Z) {
        let (pair, halvings) =
            (|| basis.pairs[0].times(a).plus(&basis.pairs[1].times(b)), basis.halvings);
        let key = |size: &Z, miss: &Z, halvings: u32| {
            (size.shifted_right(halvings), miss.shifted_right(halvings))
        };
        if self.goal == Goal::Nearest {
            self.rank(Find { pair: pair(), size, miss, halvings });
        } else if self.best.as_ref().is_none_or(|best| {
            key(&size, &miss, halvings) < key(&best.size, &best.miss, best.halvings)
        }) {
            self.limit = size.shifted_right(halvings);
            self.best = Some(Find { pair: pair(), size, miss, halvings });
        }
    }

    fn rank(&mut self, find: Find<Z>) {
        let beats = |other: &Find<Z>| find.miss.times(&other.size) < other.miss.times(&find.size);
        if self.best.as_ref().is_none_or(beats) {
            self.reach = find.miss.over(&find.size).square_root().plus(&self.doubt).squared();
            self.rival = self.best.replace(find);
        } else if self.rival.as_ref().is_none_or(beats)
            && self.best.as_ref().is_some_and(|best| !best.pair.is_same_point(&find.pair))
        {
            self.rival = Some(find);
        }
    }
}
