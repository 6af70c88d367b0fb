//! From a strategy to the methods that make it up.

use super::buffer::Buffer;
#[cfg(feature = "alloc")]
use super::cone::Goal;
use super::dispatch::{Found, Method};
use super::{Snapped, continued, reflections, search};
use crate::point::View;
use crate::snap::input::Source;
use crate::snap::locate;
use crate::word::{Integer, PREFERS_BIGINT};
use crate::{Error, Precision, Strategy};

/// The target's extra bits. Certifying against it costs less than a part in 40 of ε.
const GUARD: u32 = 8;

/// The same for a proof, which a doubt in a part in 2^17 of ε sends to the next entry. The last
/// is where the black box, too, takes a near tie for a tie.
fn proof_guards(bits: u32) -> [u32; 3] {
    [20, 96, 3 * bits + 256]
}

/// A point from the cone that is worse than 1/ε by more bits than this is compared with others.
#[cfg(feature = "alloc")]
const USUAL_EXCESS: u32 = 4;

/// The point found so far, in lowest terms, with its numerators in `out`.
type Choice<W> = Snapped<W>;

fn choice<W>(denominator: W, strategy: Strategy, error_bound: f64) -> Choice<W> {
    Snapped { point: denominator, strategy, is_optimal: false, error_bound }
}

pub(crate) fn epsilon_bound(e: u32, dimension: usize) -> f64 {
    libm::scalbn(libm::sqrt((dimension - 1) as f64) * (1.0 + 1e-15), -(e as i32))
        + f64::from_bits(1)
}

/// Fixed point in lowest terms, which may fit a word that the plain form does not.
fn fixed_point<W: Integer>(direction: &impl Source, e: u32, out: &mut [W]) -> Result<W, Error> {
    fn run<Z: Integer, W: Integer>(
        direction: &impl Source,
        e: u32,
        out: &mut [W],
    ) -> Result<W, Error> {
        let mut grid = Buffer::<Z>::zeros(out.len())?;
        let denominator = locate(direction, e, &mut grid)?.lift(e, &mut grid);
        View { numerators: &grid, denominator: &denominator }.convert_reduced(out)
    }
    #[cfg(feature = "alloc")]
    type Widest = num_bigint::BigInt;
    #[cfg(not(feature = "alloc"))]
    type Widest = crypto_bigint::I512;
    if !PREFERS_BIGINT && 2 * e + 2 <= i128::CAPACITY {
        return run::<i128, W>(direction, e, out);
    }
    if 2 * e + 1 < Widest::CAPACITY {
        run::<Widest, W>(direction, e, out)
    } else {
        Err(Error::NeedsAllocator)
    }
}

/// Keeps the smaller denominator of two attempts, of which one that does not fit is no failure.
fn improve<W: Integer>(
    best: Result<Choice<W>, Error>,
    out: &mut [W],
    attempt: impl FnOnce(&mut [W]) -> Result<Choice<W>, Error>,
) -> Result<Choice<W>, Error> {
    let mut numerators = Buffer::<W>::zeros(out.len())?;
    match (best, attempt(&mut numerators)) {
        (Err(error), _) | (_, Err(error))
            if !matches!(error, Error::WordTooSmall | Error::DenominatorTooLong) =>
        {
            Err(error)
        }
        (best, Ok(new)) if best.as_ref().ok().is_none_or(|best| new.point < best.point) => {
            out.clone_from_slice(&numerators);
            Ok(new)
        }
        (best, _) => best,
    }
}

/// Runs one method, and falls back on fixed point if it gives up.
fn by_method<W: Integer>(
    direction: &impl Source,
    e: u32,
    (strategy, method): (Strategy, Option<Method>),
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let bound = epsilon_bound(e, out.len());
    match method.map(|method| method.run(direction, e + GUARD, out)).transpose()?.flatten() {
        Some(found) => Ok(choice(found.point, strategy, bound)),
        None => Ok(choice(fixed_point(direction, e, out)?, Strategy::FixedPoint, bound)),
    }
}

fn least_denominator<W: Integer>(
    direction: &impl Source,
    e: u32,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let guards = proof_guards(e);
    for (guard, surely) in guards.map(|guard| (guard, false)).into_iter().chain([(guards[2], true)])
    {
        let found = Method::LeastDenominator { e, surely }.run(direction, e + guard, out)?;
        if let Some(Found { point, is_complete, needs_finer_target: false, .. }) = found {
            let is_optimal = is_complete && !surely;
            return Ok(Snapped {
                is_optimal,
                ..choice(point, Strategy::Smallest, epsilon_bound(e, out.len()))
            });
        }
    }
    Err(Error::Undecided)
}

/// The denominator of a point from the cone, and a bound on its error. Finding none is
/// `DenominatorTooLong`, so that another method answers.
#[cfg(feature = "alloc")]
fn on_cone<W: Integer>(
    direction: &impl Source,
    goal: Goal,
    out: &mut [W],
) -> Result<(W, f64), Error> {
    let target = super::target::Target::new(direction, goal.target_bits())?;
    let (point, squared_residual) =
        super::cone::propose(&target, goal).ok_or(Error::DenominatorTooLong)?;
    let error_bound = target.error_bound(&squared_residual, &point.denominator);
    Ok((target.write(point, out)?, error_bound))
}

fn smallest<W: Integer>(
    direction: &impl Source,
    e: u32,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let by =
        |strategy, method| move |out: &mut [W]| by_method(direction, e, (strategy, method), out);
    let best = match out.len() {
        ..=3 => least_denominator(direction, e, out),
        4..=reflections::MAX_DIMENSION => {
            by(Strategy::Smallest, Some(Method::FirstConvergent(e)))(out)
        }
        #[cfg(not(feature = "alloc"))]
        _ => Err(Error::NeedsAllocator),
        #[cfg(feature = "alloc")]
        dimension => {
            let mut best = on_cone(direction, Goal::Within(e), out)
                .map(|(point, _)| choice(point, Strategy::Smallest, epsilon_bound(e, dimension)));
            if !best.as_ref().is_ok_and(|best| best.point.bit_length() <= e + USUAL_EXCESS) {
                let fractions = Method::ContinuedFraction { e, max_bits: e + 1 };
                best = improve(best, out, by(Strategy::ContinuedFraction, Some(fractions)));
                if Strategy::Lattice.applies_to(dimension) {
                    best = improve(best, out, by(Strategy::Lattice, Some(Method::Lattice(e))));
                }
            }
            best
        }
    };
    if best.as_ref().is_ok_and(|best| best.is_optimal) {
        best
    } else {
        improve(best, out, by(Strategy::FixedPoint, None))
    }
}

fn check_count(direction: &impl Source, expected: usize) -> Result<(), Error> {
    let found = direction.coordinate_count();
    if found == expected { Ok(()) } else { Err(Error::DimensionMismatch { expected, found }) }
}

/// Writes the numerators of a strategy's point.
pub(super) fn by_strategy<W: Integer>(
    direction: &impl Source,
    precision: Precision,
    strategy: Strategy,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let (e, dimension) = (precision.bits(), out.len());
    check_count(direction, dimension)?;
    if !strategy.applies_to(dimension) {
        return Err(Error::StrategyDoesNotApply { dimension });
    }
    let method = match strategy {
        Strategy::FixedPoint => None,
        Strategy::ContinuedFraction => {
            Some(Method::ContinuedFraction { e, max_bits: continued::MAX_DENOMINATOR_BITS })
        }
        Strategy::JacobiPerron => Some(Method::JacobiPerron(e)),
        Strategy::Lattice => Some(Method::Lattice(e)),
        Strategy::Search => {
            search::check_feasible(e, dimension).map(|()| Some(Method::Search(e)))?
        }
        Strategy::Smallest => return smallest(direction, e, out),
    };
    by_method(direction, e, (strategy, method), out)
}

/// Writes the numerators of a near point whose denominator is below 2^`bits`.
pub(super) fn by_bits<W: Integer>(
    direction: &impl Source,
    bits: u32,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    check_count(direction, out.len())?;
    if !(1..=Precision::MAX.bits()).contains(&bits) {
        return Err(Error::BitsOutOfRange);
    }
    if bits > W::CAPACITY {
        return Err(Error::WordTooSmall);
    }
    let conclude = |found: Found<W>| {
        let error_bound = found.error_bound.unwrap_or(2.0);
        Snapped {
            is_optimal: found.is_complete,
            ..choice(found.point, Strategy::Smallest, error_bound)
        }
    };
    if out.len() <= 3 {
        let [coarse, finer, finest] = proof_guards(bits);
        for guard in [coarse, finer, finest] {
            let found = Method::Nearest(bits).run(direction, bits + guard, out)?;
            if let Some(found) = found
                .filter(|found| !found.needs_finer_target || !found.is_complete || guard == finest)
            {
                return Ok(conclude(found));
            }
        }
    } else if out.len() <= reflections::MAX_DIMENSION
        && let Some(found) = Method::LastConvergent(bits).run(direction, bits + 2 * GUARD, out)?
    {
        return Ok(conclude(found));
    }
    #[cfg(feature = "alloc")]
    if out.len() > reflections::MAX_DIMENSION {
        return by_cone_or_bisection(direction, bits, out);
    }
    by_bisection(direction, bits, out)
}

/// As [`by_bits`], beyond the dimensions of the continued fraction.
#[cfg(feature = "alloc")]
fn by_cone_or_bisection<W: Integer>(
    direction: &impl Source,
    bits: u32,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let best = match on_cone(direction, Goal::Below(bits), out) {
        Ok((point, error_bound)) => choice(point, Strategy::Smallest, error_bound),
        Err(Error::DenominatorTooLong) => return by_bisection(direction, bits, out),
        Err(error) => return Err(error),
    };
    if best.error_bound <= epsilon_bound(bits.saturating_sub(USUAL_EXCESS), out.len()) {
        return Ok(best);
    }
    let mut numerators = Buffer::<W>::zeros(out.len())?;
    let other = by_bisection(direction, bits, &mut numerators)?;
    if other.error_bound >= best.error_bound {
        return Ok(best);
    }
    out.clone_from_slice(&numerators);
    Ok(other)
}

/// The highest precision that bisection finds at which `smallest` fits. The chart's centre always
/// does, and is within √2.
fn by_bisection<W: Integer>(
    direction: &impl Source,
    bits: u32,
    out: &mut [W],
) -> Result<Choice<W>, Error> {
    let mut numerators = Buffer::<W>::zeros(out.len())?;
    let chart = locate(direction, Precision::MIN.bits(), &mut numerators)?;
    out.fill(W::small(0));
    out[chart.axis] = W::small(1).negated_if(chart.negative);
    let mut best = choice(W::small(1), Strategy::Smallest, core::f64::consts::SQRT_2);
    let (mut low, mut high) = (Precision::MIN.bits(), bits + 2 * GUARD);
    while low <= high {
        let e = low.midpoint(high);
        match smallest(direction, e, &mut numerators) {
            Ok(found) if found.point.bit_length() <= bits => {
                out.clone_from_slice(&numerators);
                (best, low) = (found, e + 1);
            }
            Ok(_) | Err(Error::WordTooSmall | Error::DenominatorTooLong) => high = e - 1,
            Err(error) => return Err(error),
        }
    }
    Ok(best)
}
