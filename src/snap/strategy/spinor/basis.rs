//! Reduced bases of the lattice of pairs (p, q).

use super::gaussian::{Form, Gaussian};
use crate::snap::strategy::target::Target;
use crate::word::Integer;

/// The chart point p/q.
#[derive(Clone)]
pub(super) struct Spinor<Z> {
    pub(super) p: Gaussian<Z>,
    pub(super) q: Gaussian<Z>,
}

impl<Z: Integer> Spinor<Z> {
    #[inline]
    pub(super) fn times(&self, factor: &Gaussian<Z>) -> Self {
        Self { p: self.p.times(factor), q: self.q.times(factor) }
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { p: self.p.plus(&other.p), q: self.q.plus(&other.q) }
    }

    pub(super) fn is_same_point(&self, other: &Self) -> bool {
        self.p.times(&other.q) == self.q.times(&other.p)
    }

    fn has_even_size(&self) -> bool {
        [&self.p.re, &self.p.im, &self.q.re, &self.q.im]
            .iter()
            .filter(|part| part.has_low_bit())
            .count()
            % 2
            == 0
    }
}

/// Two pairs that generate a lattice, with the size and the squared residual of their combinations.
pub(super) struct Basis<Z> {
    pub(super) pairs: [Spinor<Z>; 2],
    pub(super) size: Form<Z>,
    pub(super) squared_residual: Form<Z>,
    /// 1 on the lattice of even sizes, whose denominators are half the size; else 0.
    pub(super) halvings: u32,
    /// The determinant of `size`.
    pub(super) index: Z,
}

impl<Z: Integer> Basis<Z> {
    fn new(target: &Target<Z>, pairs: [Spinor<Z>; 2], halvings: u32, index: Z) -> Self {
        let grid = target.coordinates();
        let aim = Gaussian { re: grid[0].clone(), im: grid.get(1).cloned().unwrap_or(Z::small(0)) };
        let [u, v] = &pairs;
        let residual = |pair: &Spinor<Z>| {
            pair.q.times(&aim).minus(&pair.p.map(|part| part.shifted_left(target.bits)))
        };
        let size =
            Form::square_of(&u.p, &v.p).weighted_plus(&Z::small(1), &Form::square_of(&u.q, &v.q));
        Self {
            size,
            squared_residual: Form::square_of(&residual(u), &residual(v)),
            pairs,
            halvings,
            index,
        }
    }

    /// All pairs, reduced for `weight · size + squared_residual`.
    pub(super) fn whole(target: &Target<Z>, weight: &Z) -> Self {
        let pair = |p, q| Spinor { p: Gaussian::small(p, 0), q: Gaussian::small(q, 0) };
        Self::new(target, [pair(0, 1), pair(1, 0)], 0, Z::small(1)).reduced(target, weight)
    }

    /// Those of all pairs whose size is even, reduced alike.
    pub(super) fn even(&self, target: &Target<Z>, weight: &Z) -> Self {
        let prime =
            if target.dimension() == 2 { Gaussian::small(2, 0) } else { Gaussian::small(1, 1) };
        let [u, v] = &self.pairs;
        let pairs = match (u.has_even_size(), v.has_even_size()) {
            (true, _) => [u.clone(), v.times(&prime)],
            (false, true) => [u.times(&prime), v.clone()],
            (false, false) => [u.times(&prime), u.plus(v)],
        };
        Self::new(target, pairs, 1, prime.norm()).reduced(target, weight)
    }

    /// Gauss's reduction, which here is Hurwitz's continued fraction.
    fn reduced(self, target: &Target<Z>, weight: &Z) -> Self {
        let Form { mut first, mut mixed, mut second } =
            self.size.weighted_plus(weight, &self.squared_residual);
        let [mut u, mut v] = self.pairs;
        loop {
            let multiple = mixed.map(|part| part.negated().nearest_over(&first));
            let shifted = mixed.plus(&multiple.map(|part| part.times(&first)));
            second = second.plus(&multiple.dot(&shifted.plus(&mixed)));
            v = v.plus(&u.times(&multiple));
            if second >= first {
                return Self::new(target, [u, v], self.halvings, self.index);
            }
            (first, mixed, second, u, v) = (second, shifted.conjugate(), first, v, u);
        }
    }
}
