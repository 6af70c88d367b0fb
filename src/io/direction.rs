//! Any direction that a file can hold, as one type, so that each strategy is compiled once.

use super::Values;
use crate::snap::chart::Chart;
use crate::snap::input::{FitsDimension, Source};
use crate::snap::tiers::Tier;
use crate::word::Integer;
use crate::{Error, LatLon, Number};

pub(crate) enum AnyDirection<'a> {
    Geo(&'a LatLon<Number>),
    #[cfg(feature = "io")]
    Spherical(&'a crate::Spherical<Number>),
    #[cfg(feature = "io")]
    Radians(&'a crate::snap::input::LatLonRadians),
    Cartesian(&'a [Number]),
    #[cfg(feature = "io")]
    Geodetic(crate::geometry::Geodetic<'a, Number>),
    #[cfg(feature = "io")]
    Ray(std::boxed::Box<[num_rational::BigRational; 3]>),
}

impl<'a> AnyDirection<'a> {
    /// The direction of a record, unless that is exact.
    pub(crate) fn on_sphere(values: &'a Values, index: usize) -> Option<Self> {
        match values {
            Values::Geo(places) => Some(Self::Geo(&places[index])),
            #[cfg(feature = "io")]
            Values::Spherical(angles) => Some(Self::Spherical(&angles[index])),
            #[cfg(feature = "io")]
            Values::Radians(places) => Some(Self::Radians(&places[index])),
            Values::Cartesian { dimension, numbers } => {
                Some(Self::Cartesian(&numbers[index * dimension..][..*dimension]))
            }
            _ => None,
        }
    }
}

macro_rules! for_any_direction {
    ($direction:expr, $inner:ident => $call:expr) => {
        match $direction {
            AnyDirection::Geo($inner) => $call,
            #[cfg(feature = "io")]
            AnyDirection::Spherical($inner) => $call,
            #[cfg(feature = "io")]
            AnyDirection::Radians($inner) => $call,
            AnyDirection::Cartesian($inner) => $call,
            #[cfg(feature = "io")]
            AnyDirection::Geodetic($inner) => $call,
            #[cfg(feature = "io")]
            AnyDirection::Ray($inner) => $call,
        }
    };
}

impl<const D: usize> FitsDimension<D> for AnyDirection<'_> {}

impl Source for AnyDirection<'_> {
    fn coordinate_count(&self) -> usize {
        for_any_direction!(self, inner => inner.coordinate_count())
    }

    fn filter<W: Integer>(&self, e: u32, grid: &mut [W]) -> Option<Chart> {
        for_any_direction!(self, inner => inner.filter(e, grid))
    }

    fn decide<W: Integer>(&self, e: u32, first: Tier, grid: &mut [W]) -> Result<Chart, Error> {
        for_any_direction!(self, inner => inner.decide(e, first, grid))
    }
}
