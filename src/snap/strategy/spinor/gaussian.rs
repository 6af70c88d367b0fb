//! Gaussian integers, and Hermitian forms on pairs of them.

use crate::word::Integer;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Gaussian<Z> {
    pub(super) re: Z,
    pub(super) im: Z,
}

impl<Z: Integer> Gaussian<Z> {
    #[inline]
    pub(super) fn small(re: i64, im: i64) -> Self {
        Self { re: Z::small(re), im: Z::small(im) }
    }

    #[inline(always)]
    pub(super) fn map(&self, change: impl Fn(&Z) -> Z) -> Self {
        Self { re: change(&self.re), im: change(&self.im) }
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    #[inline]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self { re: self.re.minus(&other.re), im: self.im.minus(&other.im) }
    }

    #[inline]
    pub(super) fn times(&self, other: &Self) -> Self {
        let re = self.re.times(&other.re).minus(&self.im.times(&other.im));
        Self { re, im: self.re.times(&other.im).plus(&self.im.times(&other.re)) }
    }

    #[inline]
    pub(super) fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.negated() }
    }

    #[inline]
    pub(super) fn dot(&self, other: &Self) -> Z {
        self.re.times(&other.re).plus(&self.im.times(&other.im))
    }

    #[inline]
    pub(super) fn norm(&self) -> Z {
        self.dot(self)
    }
}

/// `first·|a|² + 2·Re(ā·mixed·b) + second·|b|²`.
#[derive(Clone)]
pub(super) struct Form<Z> {
    pub(super) first: Z,
    pub(super) mixed: Gaussian<Z>,
    pub(super) second: Z,
}

impl<Z: Integer> Form<Z> {
    /// |a·u + b·v|².
    #[inline]
    pub(super) fn square_of(u: &Gaussian<Z>, v: &Gaussian<Z>) -> Self {
        Self { first: u.norm(), mixed: u.conjugate().times(v), second: v.norm() }
    }

    /// `self·weight + other`.
    #[inline]
    pub(super) fn weighted_plus(&self, weight: &Z, other: &Self) -> Self {
        Self {
            first: self.first.times(weight).plus(&other.first),
            mixed: self.mixed.map(|part| part.times(weight)).plus(&other.mixed),
            second: self.second.times(weight).plus(&other.second),
        }
    }

    /// The form as a function of a alone.
    #[inline]
    pub(super) fn at(&self, b: &Gaussian<Z>) -> Bowl<Z> {
        Bowl {
            curve: self.first.clone(),
            slope: self.mixed.times(b),
            base: self.second.times(&b.norm()),
        }
    }
}

/// `curve·|a|² + 2·a·slope + base`, whose level sets are circles.
pub(super) struct Bowl<Z> {
    pub(super) curve: Z,
    pub(super) slope: Gaussian<Z>,
    pub(super) base: Z,
}

impl<Z: Integer> Bowl<Z> {
    /// What one coordinate of a adds, given that coordinate of the slope.
    #[inline]
    pub(super) fn term(&self, coordinate: &Z, slope: &Z) -> Z {
        self.curve.times(coordinate).plus(slope).plus(slope).times(coordinate)
    }

    #[inline]
    pub(super) fn value(&self, a: &Gaussian<Z>) -> Z {
        self.term(&a.re, &self.slope.re).plus(&self.term(&a.im, &self.slope.im)).plus(&self.base)
    }

    /// The lattice point nearest to the lowest one, for a positive curve.
    pub(super) fn bottom(&self) -> Gaussian<Z> {
        self.slope.map(|part| part.negated().nearest_over(&self.curve))
    }
}
