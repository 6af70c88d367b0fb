//! Any direction that a file can hold, as one type, so that each strategy is compiled once.

#[cfg(feature = "cli")]
use super::Values;
use crate::snap::chart::Chart;
use crate::snap::input::{FitsDimension, Source};
use crate::snap::tiers::Tier;
use crate::word::Integer;
use crate::{Error, LatLon, Number};

pub(crate) enum Aim<'a> {
    Geo(&'a LatLon<Number>),
    #[cfg(feature = "cli")]
    Spherical(&'a crate::Spherical<Number>),
    Cartesian(&'a [Number]),
    #[cfg(feature = "cli")]
    Geodetic(crate::geometry::Geodetic<'a, Number>),
    #[cfg(feature = "cli")]
    Ray(std::boxed::Box<[num_rational::BigRational; 3]>),
}

#[cfg(feature = "cli")]
impl<'a> Aim<'a> {
    /// The direction of a record, unless that is exact.
    pub(crate) fn on_sphere(values: &'a Values, index: usize) -> Option<Self> {
        match values {
            Values::Geo(places) => Some(Self::Geo(&places[index])),
            Values::Spherical(angles) => Some(Self::Spherical(&angles[index])),
            Values::Cartesian { dimension, numbers } => {
                Some(Self::Cartesian(&numbers[index * dimension..][..*dimension]))
            }
            Values::Exact(_) => None,
        }
    }
}

macro_rules! for_any_aim {
    ($aim:expr, $inner:ident => $call:expr) => {
        match $aim {
            Aim::Geo($inner) => $call,
            #[cfg(feature = "cli")]
            Aim::Spherical($inner) => $call,
            Aim::Cartesian($inner) => $call,
            #[cfg(feature = "cli")]
            Aim::Geodetic($inner) => $call,
            #[cfg(feature = "cli")]
            Aim::Ray($inner) => $call,
        }
    };
}

impl<const D: usize> FitsDimension<D> for Aim<'_> {}

impl Source for Aim<'_> {
    fn coordinate_count(&self) -> usize {
        for_any_aim!(self, inner => inner.coordinate_count())
    }

    fn filter<W: Integer>(&self, e: u32, grid: &mut [W]) -> Option<Chart> {
        for_any_aim!(self, inner => inner.filter(e, grid))
    }

    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error> {
        for_any_aim!(self, inner => inner.decide(e, first, grid))
    }
}
