//! Running a method in the narrowest integers that suffice.

use super::target::{ChartPoint, Target};
use super::{continued, jacobi_perron, lattice, reflections, search, spinor};
use crate::Error;
use crate::snap::input::Source;
use crate::word::{Integer, PREFERS_BIGINT, Widen};

/// One algorithm, with its precision e or its bound on the denominator's bits.
#[derive(Clone, Copy)]
pub(super) enum Method {
    ContinuedFraction { e: u32, max_bits: u32 },
    JacobiPerron(u32),
    Lattice(u32),
    Search(u32),
    LeastDenominator { e: u32, surely: bool },
    Nearest(u32),
    FirstConvergent(u32),
    LastConvergent(u32),
}

/// A point's denominator, and what its method knows of it.
pub(super) struct Found<P> {
    pub(super) point: P,
    pub(super) is_complete: bool,
    pub(super) needs_finer_target: bool,
    /// Only from the methods that bound the denominator.
    pub(super) error_bound: Option<f64>,
}

impl<P> Found<P> {
    fn plain(point: P) -> Self {
        Self { point, is_complete: false, needs_finer_target: false, error_bound: None }
    }
}

impl Method {
    /// The bits of the longest integer that the method meets with a target of f bits.
    fn width(self, f: u32, dimension: usize) -> u32 {
        match self {
            Self::ContinuedFraction { e, max_bits } => {
                (2 * f + 2).max(continued::most_bits(e, dimension).min(2 * max_bits + e + 2) + 1)
            }
            Self::Nearest(bits) => 2 * f + bits + 24,
            // A poor candidate's residual is somewhat above Q, and is squared.
            Self::JacobiPerron(_) | Self::Lattice(_) | Self::Search(_) => 2 * f + 32,
            Self::LeastDenominator { .. } | Self::FirstConvergent(_) | Self::LastConvergent(_) => {
                2 * f + 24
            }
        }
    }

    fn solve<Z: Integer>(self, target: &Target<Z>) -> Result<Option<Found<ChartPoint<Z>>>, Error> {
        let optimum = |optimum: spinor::Optimum<Z>, is_bounded: bool| Found {
            error_bound: is_bounded
                .then(|| target.error_bound(&optimum.squared_residual, &optimum.size)),
            point: optimum.point,
            is_complete: optimum.is_complete,
            needs_finer_target: optimum.needs_finer_target,
        };
        Ok(match self {
            Self::ContinuedFraction { e, max_bits } => {
                Some(Found::plain(continued::propose(target, e, max_bits)?))
            }
            Self::JacobiPerron(e) => jacobi_perron::propose(target, e)?.map(Found::plain),
            Self::Lattice(e) => lattice::propose(target, e)?.map(Found::plain),
            Self::Search(e) => search::propose(target, e)?.map(Found::plain),
            Self::LeastDenominator { e, surely } => {
                Some(optimum(spinor::least_denominator(target, e, surely)?, false))
            }
            Self::Nearest(bits) => Some(optimum(spinor::nearest(target, bits)?, true)),
            Self::FirstConvergent(e) => {
                let (squared_radius, mut found) = (target.certain_squared_radius(e), None);
                reflections::expand(target, |point, squared_residual| {
                    let fits = point.denominator.bit_length() <= 2 * e + 1;
                    found = (fits && squared_residual <= squared_radius.times(&point.denominator))
                        .then(|| Found::plain(point));
                    fits && found.is_none()
                })?;
                found
            }
            Self::LastConvergent(bits) => {
                let mut last = None;
                reflections::expand(target, |point, squared_residual| {
                    let fits = point.denominator.bit_length() <= bits;
                    if fits {
                        last = Some((point, squared_residual));
                    }
                    fits
                })?;
                last.map(|(point, squared_residual)| Found {
                    error_bound: Some(target.error_bound(&squared_residual, &point.denominator)),
                    ..Found::plain(point)
                })
            }
        })
    }

    fn run_in<Z: Integer, W: Integer>(
        self,
        direction: &impl Source,
        f: u32,
        out: &mut [W],
    ) -> Result<Option<Found<W>>, Error> {
        let target = Target::<Z>::new(direction, f)?;
        let Some(Found { point, is_complete, needs_finer_target, error_bound }) =
            self.solve(&target)?
        else {
            return Ok(None);
        };
        Ok(Some(Found {
            point: target.write(point, out)?,
            is_complete,
            needs_finer_target,
            error_bound,
        }))
    }

    /// Aims at the target of f bits, and writes the numerators. `None` if the method gives up.
    pub(super) fn run<W: Integer>(
        self,
        direction: &impl Source,
        f: u32,
        out: &mut [W],
    ) -> Result<Option<Found<W>>, Error> {
        type Wide = <i64 as Widen>::Wide;
        let width = self.width(f, out.len());
        if !PREFERS_BIGINT && width <= i128::CAPACITY {
            return self.run_in::<i128, W>(direction, f, out);
        }
        if !PREFERS_BIGINT && width <= Wide::CAPACITY {
            return self.run_in::<Wide, W>(direction, f, out);
        }
        #[cfg(feature = "alloc")]
        return self.run_in::<num_bigint::BigInt, W>(direction, f, out);
        #[cfg(not(feature = "alloc"))]
        Err(Error::NeedsAllocator)
    }
}
