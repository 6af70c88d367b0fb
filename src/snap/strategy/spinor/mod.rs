//! The provably least denominator, and the provably nearest point, in 2 and 3 dimensions.
//!
//! Every rational point of S² is a chart point p/q for coprime Gaussian integers, and of S¹ for
//! coprime integers. Its denominator in lowest terms is its size |p|² + |q|², or half of that if
//! it is even. Size and miss are Hermitian forms on the lattice of pairs (p, q), so it is enough to
//! search that lattice and the one of even sizes. All arithmetic is exact.
//!
//! In a basis (u, v), the pair a·u + b·v has |b|²·index·N ≤ 2·(size·miss(u) + miss·size(u)), by
//! the determinant with u. With u short, that leaves a handful of b, and [`lens`] finds the a.

mod basis;
mod gaussian;
mod hunt;
mod lens;

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;
use basis::{Basis, Spinor};
use gaussian::Gaussian;
use hunt::{Goal, Hunt};
use lens::Lens;

/// The widest square that is cheaper to scan than the lens.
const MAX_SQUARE_RADIUS: i64 = 4;

/// What a search found.
pub(super) struct Optimum<Z> {
    pub(super) point: ChartPoint<Z>,
    pub(super) size: Z,
    pub(super) miss: Z,
    /// Whether the search ran to its end. If not, the lens was so large that its start alone is
    /// far within twice the optimum.
    pub(super) is_complete: bool,
    /// Whether a finer target could change the answer.
    pub(super) is_doubtful: bool,
}

/// One b from each class of associates, by rising norm.
fn multipliers(is_real: bool) -> impl Iterator<Item = [i64; 2]> {
    (1_i64..).flat_map(move |norm| {
        let pairs = (1..=norm.isqrt()).map(move |re| [re, (norm - re * re).isqrt()]);
        pairs.filter(move |[re, im]| re * re + im * im == norm && !(is_real && *im != 0))
    })
}

/// A square of a that holds the lens, for a basis that is reduced for the hunt's reach.
///
/// With F = reach·size + miss, a point in the lens has F ≤ 2·reach·limit. Reduction makes
/// F ≥ F(u)·|a − c|² + |b|²·(F(v) − F(u)/2), where each coordinate of c is at most (|re b| + |im b|)/2.
fn square_radius<Z: Integer>(hunt: &Hunt<Z>, basis: &Basis<Z>, [re, im]: [i64; 2]) -> Option<i64> {
    let first = hunt.reach.times(&basis.size.first).plus(&basis.miss.first);
    let second = hunt.reach.times(&basis.size.second).plus(&basis.miss.second);
    let floor = second.shifted_left(1).minus(&first).times(&Z::small(2 * (re * re + im * im)));
    let room = hunt.reach.times(&hunt.size_limit(basis)).shifted_left(3).minus(&floor);
    let twice_the_gap = |radius: i64| (2 * radius + 2 - re - im).max(0);
    (0..=MAX_SQUARE_RADIUS)
        .find(|&radius| first.times(&Z::small(twice_the_gap(radius).pow(2))) > room)
}

fn search<Z: Integer>(target: &Target<Z>, hunt: &mut Hunt<Z>, basis: &Basis<Z>, use_squares: bool) {
    let (is_real, zero, one) =
        (target.dimension() == 2, Gaussian::small(0, 0), Gaussian::small(1, 0));
    hunt.offer(basis, [&one, &zero], basis.size.first.clone(), basis.miss.first.clone());
    if use_squares && hunt.best.is_none() {
        Lens::new(basis, &one).scan_square(hunt, 1, is_real);
    }
    let unit = basis.index.times(&target.size);
    for multiplier @ [re, im] in multipliers(is_real) {
        let short = hunt.reach.times(&basis.size.first).plus(&basis.miss.first);
        if unit.times(&Z::small(re * re + im * im))
            > short.times(&hunt.size_limit(basis)).shifted_left(1)
        {
            return;
        }
        let b = Gaussian::small(re, im);
        match use_squares.then(|| square_radius(hunt, basis, multiplier)).flatten() {
            Some(radius) => Lens::new(basis, &b).scan_square(hunt, radius, is_real),
            None => Lens::new(basis, &b).scan(hunt, is_real),
        }
    }
}

fn conclude<Z: Integer>(
    target: &Target<Z>,
    hunt: Hunt<Z>,
    is_doubtful: bool,
) -> Result<Optimum<Z>, Error> {
    let is_complete = hunt.is_complete();
    let best = hunt.best.ok_or(Error::Undecided)?;
    let Spinor { p, q } = &best.pair;
    let product = p.times(&q.conjugate()).map(|part| part.shifted_left(1));
    let mut numerators = Buffer::<Z>::zeros(target.dimension())?;
    (numerators[0], numerators[1]) = (product.re, product.im);
    numerators[target.dimension() - 1] = q.norm().minus(&p.norm());
    let point = ChartPoint { numerators, denominator: best.size.clone() };
    Ok(Optimum { point, size: best.size, miss: best.miss, is_complete, is_doubtful })
}

/// The point of least denominator that may be within ε, or with `surely`, that certainly is.
/// `Z` holds 2f + 24 bits.
pub(super) fn least_denominator<Z: Integer>(
    target: &Target<Z>,
    e: u32,
    surely: bool,
) -> Result<Optimum<Z>, Error> {
    least_denominator_by(target, e, surely, true)
}

pub(super) fn least_denominator_by<Z: Integer>(
    target: &Target<Z>,
    e: u32,
    surely: bool,
    use_squares: bool,
) -> Result<Optimum<Z>, Error> {
    let (radius, slack) = (target.radius(e), target.slack());
    let sure_reach = radius.minus(&slack).squared();
    // The radius was rounded down twice.
    let reach =
        if surely { sure_reach.clone() } else { radius.plus(&slack).plus(&Z::small(2)).squared() };
    let whole = Basis::whole(target, &reach);
    // With b = 1 the reach is a disc that holds a lattice point of at most half this size.
    let limit =
        whole.size.second.plus(&whole.miss.second.over(&reach)).plus(&Z::small(1)).shifted_left(4);
    let mut hunt = Hunt::new(Goal::LeastDenominator, reach.clone(), limit, &slack);
    search(target, &mut hunt, &whole, use_squares);
    search(target, &mut hunt, &whole.even(target, &reach), use_squares);
    let is_doubtful =
        hunt.best.as_ref().is_some_and(|best| best.miss > sure_reach.times(&best.size));
    conclude(target, hunt, is_doubtful)
}

/// The nearest point with a denominator below 2^`bits`. `Z` holds 2f + `bits` + 24 bits.
pub(super) fn nearest<Z: Integer>(target: &Target<Z>, bits: u32) -> Result<Optimum<Z>, Error> {
    // At this weight the first pair of a reduced basis is within the limit, by Hermite's bound.
    let weight = target.size.shifted_left(4).shifted_right(2 * bits);
    let limit = Z::two_to(bits).minus(&Z::small(1));
    let mut hunt = Hunt::new(Goal::Nearest, target.size.clone(), limit, &target.slack());
    let whole = Basis::whole(target, &weight);
    search(target, &mut hunt, &whole, false);
    search(target, &mut hunt, &whole.even(target, &weight), false);
    let is_doubtful = hunt
        .rival
        .as_ref()
        .is_some_and(|rival| !hunt.leeway(&rival.size, &rival.miss).below_zero());
    conclude(target, hunt, is_doubtful)
}
