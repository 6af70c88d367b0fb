//! `auto`: the best of several strategies.

use super::{Snapped, select};
use crate::point::View;
use crate::snap::input::Source;
use crate::snap::locate;
use crate::word::Integer;
use crate::{Error, Precision, Strategy};
use alloc::{vec, vec::Vec};
use num_bigint::BigInt;
use num_rational::BigRational;

/// What makes one strategy's point better than another's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The smaller denominator.
    #[default]
    Denominator,
    /// The smaller Euclidean distance from the input.
    EuclideanError,
    /// The smaller largest error of a coordinate.
    MaxNormError,
    /// The fewer bytes in the magnitudes of the numerators and the denominator.
    Bytes,
}

/// Lower is better. `reference` stands for the input.
fn score(
    objective: Objective,
    point: View<'_, BigInt>,
    reference: Option<&View<'_, BigInt>>,
) -> BigRational {
    let gaps = reference.into_iter().flat_map(|reference| {
        let pairs = point.numerators.iter().zip(reference.numerators);
        pairs.map(move |(own, other)| {
            (own * reference.denominator - other * point.denominator).unsigned()
        })
    });
    let bytes =
        point.numerators.iter().chain([point.denominator]).map(|value| value.bits().div_ceil(8));
    match objective {
        Objective::Denominator => point.denominator.clone().into(),
        Objective::Bytes => BigInt::from(bytes.sum::<u64>()).into(),
        Objective::EuclideanError => {
            BigRational::new_raw(gaps.map(|gap| gap.squared()).sum(), point.denominator.squared())
        }
        Objective::MaxNormError => {
            BigRational::new_raw(gaps.max().unwrap_or_default(), point.denominator.clone())
        }
    }
}

/// Writes the numerators of the best point.
pub(super) fn by_objective<W: Integer>(
    direction: &impl Source,
    precision: Precision,
    strategies: &[Strategy],
    objective: Objective,
    out: &mut [W],
) -> Result<Snapped<W>, Error> {
    let dimension = out.len();
    let reference =
        matches!(objective, Objective::EuclideanError | Objective::MaxNormError).then(|| {
            let (e, mut grid) = (2 * precision.bits() + 64, vec![BigInt::ZERO; dimension]);
            let denominator = locate(direction, e, &mut grid)?.lift(e, &mut grid);
            Ok::<_, Error>((grid, denominator))
        });
    let reference = reference.transpose()?;
    let reference =
        reference.as_ref().map(|(numerators, denominator)| View { numerators, denominator });
    let mut best: Result<(BigRational, Snapped<W>), Error> =
        Err(Error::StrategyDoesNotApply { dimension });
    let mut numerators = vec![W::small(0); dimension];
    for &strategy in strategies.iter().filter(|strategy| strategy.applies_to(dimension)) {
        match select::by_strategy(direction, precision, strategy, &mut numerators) {
            Ok(found) => {
                let wide: Vec<BigInt> = numerators.iter().map(Integer::widened).collect();
                let score = score(
                    objective,
                    View { numerators: &wide, denominator: &found.point.widened() },
                    reference.as_ref(),
                );
                if best.as_ref().ok().is_none_or(|(lowest, _)| score < *lowest) {
                    out.clone_from_slice(&numerators);
                    best = Ok((score, found));
                }
            }
            Err(
                error @ (Error::WordTooSmall | Error::DenominatorTooLong | Error::SearchTooLong),
            ) => best = best.or(Err(error)),
            Err(error) => return Err(error),
        }
    }
    best.map(|(_, found)| found)
}
