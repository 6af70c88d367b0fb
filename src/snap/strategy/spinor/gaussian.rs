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
    pub(super) fn at(&self, b: &Gaussian<Z>) -> Quadratic<Z> {
        Quadratic {
            leading: self.first.clone(),
            linear: self.mixed.times(b),
            constant: self.second.times(&b.norm()),
        }
    }
}

/// `leading·|a|² + 2·a·linear + constant`, whose level sets are circles.
pub(super) struct Quadratic<Z> {
    pub(super) leading: Z,
    pub(super) linear: Gaussian<Z>,
    pub(super) constant: Z,
}

impl<Z: Integer> Quadratic<Z> {
    /// What one coordinate of a adds, given that coordinate of `linear`.
    #[inline]
    pub(super) fn term(&self, coordinate: &Z, linear: &Z) -> Z {
        self.leading.times(coordinate).plus(linear).plus(linear).times(coordinate)
    }

    #[inline]
    pub(super) fn value(&self, a: &Gaussian<Z>) -> Z {
        self.term(&a.re, &self.linear.re)
            .plus(&self.term(&a.im, &self.linear.im))
            .plus(&self.constant)
    }

    /// The lattice point nearest to the lowest one, for a positive leading coefficient.
    pub(super) fn rounded_minimum(&self) -> Gaussian<Z> {
        self.linear.map(|part| part.negated().nearest_over(&self.leading))
    }
}
