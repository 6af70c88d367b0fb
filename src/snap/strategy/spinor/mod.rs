//! The provably least denominator, and the provably nearest point, in 2 and 3 dimensions.
//!
//! Every rational point of S² is a chart point p/q for coprime Gaussian integers, and of S¹ for
//! coprime integers. Its denominator in lowest terms is its size |p|² + |q|², or half of that if it
//! is even. Size and squared residual are Hermitian forms on the lattice of pairs (p, q), so it is
//! enough to search that lattice and the one of even sizes. All arithmetic is exact.
//!
//! In a basis (u, v), the pair a·u + b·v of size H and squared residual R has
//! |b|²·index·N ≤ 2·(H·R(u) + R·H(u)), by the determinant with u. With u short, that leaves a
//! handful of b, and [`disc_intersection`] finds the a.

mod basis;
mod disc_intersection;
mod enumeration;
mod gaussian;

use super::buffer::Buffer;
use super::target::{ChartPoint, Target};
use crate::Error;
use crate::word::Integer;
use basis::{Basis, Spinor};
use disc_intersection::DiscIntersection;
use enumeration::{Enumeration, Goal};
use gaussian::Gaussian;

/// The widest square that is cheaper to scan than the intersection.
const MAX_SQUARE_HALF_WIDTH: i64 = 4;

/// What a search found.
pub(super) struct Optimum<Z> {
    pub(super) point: ChartPoint<Z>,
    pub(super) size: Z,
    pub(super) squared_residual: Z,
    /// Whether the search ran to its end. If not, the intersection was so large that its start
    /// alone is far within twice the optimum.
    pub(super) is_complete: bool,
    /// Whether a finer target could change the answer.
    pub(super) needs_finer_target: bool,
}

/// One b from each class of associates, by rising norm.
fn multipliers(is_real: bool) -> impl Iterator<Item = [i64; 2]> {
    (1_i64..).flat_map(move |norm| {
        let pairs = (1..=norm.isqrt()).map(move |re| [re, (norm - re * re).isqrt()]);
        pairs.filter(move |[re, im]| re * re + im * im == norm && !(is_real && *im != 0))
    })
}

/// A square of a that holds the intersection, for a basis that is reduced for the enumeration's
/// radius.
///
/// With F = squared_radius·size + squared_residual, a point in the intersection has
/// F ≤ 2·squared_radius·limit. Reduction makes F ≥ F(u)·|a − c|² + |b|²·(F(v) − F(u)/2), where each
/// coordinate of c is at most (|re b| + |im b|)/2.
fn square_half_width<Z: Integer>(
    enumeration: &Enumeration<Z>,
    basis: &Basis<Z>,
    [re, im]: [i64; 2],
) -> Option<i64> {
    let first =
        enumeration.squared_radius.times(&basis.size.first).plus(&basis.squared_residual.first);
    let second =
        enumeration.squared_radius.times(&basis.size.second).plus(&basis.squared_residual.second);
    let floor = second.shifted_left(1).minus(&first).times(&Z::small(2 * (re * re + im * im)));
    let room = enumeration
        .squared_radius
        .times(&enumeration.size_limit(basis))
        .shifted_left(3)
        .minus(&floor);
    let twice_the_gap = |radius: i64| (2 * radius + 2 - re - im).max(0);
    (0..=MAX_SQUARE_HALF_WIDTH)
        .find(|&radius| first.times(&Z::small(twice_the_gap(radius).pow(2))) > room)
}

fn search<Z: Integer>(
    target: &Target<Z>,
    enumeration: &mut Enumeration<Z>,
    basis: &Basis<Z>,
    use_squares: bool,
) {
    let (is_real, zero, one) =
        (target.dimension() == 2, Gaussian::small(0, 0), Gaussian::small(1, 0));
    enumeration.offer(
        basis,
        [&one, &zero],
        basis.size.first.clone(),
        basis.squared_residual.first.clone(),
    );
    if use_squares && enumeration.best.is_none() {
        DiscIntersection::new(basis, &one).scan_square(enumeration, 1, is_real);
    }
    let unit = basis.index.times(&target.size);
    for multiplier @ [re, im] in multipliers(is_real) {
        let short =
            enumeration.squared_radius.times(&basis.size.first).plus(&basis.squared_residual.first);
        if unit.times(&Z::small(re * re + im * im))
            > short.times(&enumeration.size_limit(basis)).shifted_left(1)
        {
            return;
        }
        let b = Gaussian::small(re, im);
        match use_squares.then(|| square_half_width(enumeration, basis, multiplier)).flatten() {
            Some(radius) => {
                DiscIntersection::new(basis, &b).scan_square(enumeration, radius, is_real)
            }
            None => DiscIntersection::new(basis, &b).scan(enumeration, is_real),
        }
    }
}

fn conclude<Z: Integer>(
    target: &Target<Z>,
    enumeration: Enumeration<Z>,
    needs_finer_target: bool,
) -> Result<Optimum<Z>, Error> {
    let is_complete = enumeration.is_complete();
    let best = enumeration.best.ok_or(Error::Undecided)?;
    let Spinor { p, q } = &best.pair;
    let product = p.times(&q.conjugate()).map(|part| part.shifted_left(1));
    let mut numerators = Buffer::<Z>::zeros(target.dimension())?;
    (numerators[0], numerators[1]) = (product.re, product.im);
    numerators[target.dimension() - 1] = q.norm().minus(&p.norm());
    let point = ChartPoint { numerators, denominator: best.size.clone() };
    Ok(Optimum {
        point,
        size: best.size,
        squared_residual: best.squared_residual,
        is_complete,
        needs_finer_target,
    })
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
    let (radius, rounding_error) = (target.radius(e), target.rounding_error());
    let certain_squared_radius = radius.minus(&rounding_error).squared();
    // The radius was rounded down twice.
    let squared_radius = if surely {
        certain_squared_radius.clone()
    } else {
        radius.plus(&rounding_error).plus(&Z::small(2)).squared()
    };
    let whole = Basis::whole(target, &squared_radius);
    // With b = 1 the radius bound is a disc that holds a lattice point of at most half this size.
    let limit = whole
        .size
        .second
        .plus(&whole.squared_residual.second.over(&squared_radius))
        .plus(&Z::small(1))
        .shifted_left(4);
    let mut enumeration =
        Enumeration::new(Goal::LeastDenominator, squared_radius.clone(), limit, &rounding_error);
    search(target, &mut enumeration, &whole, use_squares);
    search(target, &mut enumeration, &whole.even(target, &squared_radius), use_squares);
    let needs_finer_target = enumeration
        .best
        .as_ref()
        .is_some_and(|best| best.squared_residual > certain_squared_radius.times(&best.size));
    conclude(target, enumeration, needs_finer_target)
}

/// The nearest point with a denominator below 2^`bits`. `Z` holds 2f + `bits` + 24 bits.
pub(super) fn nearest<Z: Integer>(target: &Target<Z>, bits: u32) -> Result<Optimum<Z>, Error> {
    // At this weight the first pair of a reduced basis is within the limit, by Hermite's bound.
    let weight = target.size.shifted_left(4).shifted_right(2 * bits);
    let limit = Z::two_to(bits).minus(&Z::small(1));
    let mut enumeration =
        Enumeration::new(Goal::Nearest, target.size.clone(), limit, &target.rounding_error());
    let whole = Basis::whole(target, &weight);
    search(target, &mut enumeration, &whole, false);
    search(target, &mut enumeration, &whole.even(target, &weight), false);
    let needs_finer_target = enumeration.second_nearest.as_ref().is_some_and(|second_nearest| {
        !enumeration
            .radius_margin(&second_nearest.size, &second_nearest.squared_residual)
            .below_zero()
    });
    conclude(target, enumeration, needs_finer_target)
}
