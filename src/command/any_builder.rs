//! A builder in the narrowest word that holds its points.

use crate::delaunay::Builder;
use crate::io::network::Target;
use crate::{DynSpherePoint, Error, Precision, SpherePoint};
use num_bigint::BigInt;

pub enum AnyBuilder {
    Narrow(Builder<i64>),
    Double(Builder<i128>),
    Wide(Builder<BigInt>),
}

/// Runs the same code on whichever builder there is.
macro_rules! for_any_builder {
    ($any:expr, $builder:pat => $call:expr) => {
        match $any {
            AnyBuilder::Narrow($builder) => $call,
            AnyBuilder::Double($builder) => $call,
            AnyBuilder::Wide($builder) => $call,
        }
    };
}
pub(super) use for_any_builder;

impl AnyBuilder {
    pub fn new(precision: Precision) -> Result<Self, Error> {
        (Builder::new(precision).map(Self::Narrow))
            .or_else(|_| Builder::new(precision).map(Self::Double))
            .or_else(|_| Builder::new(precision).map(Self::Wide))
    }
}

impl Target for AnyBuilder {
    fn point_count(&self) -> usize {
        for_any_builder!(self, builder => builder.point_count())
    }

    #[inline]
    fn add_narrow(&mut self, point: &SpherePoint<3, i64>) -> Result<(), Error> {
        for_any_builder!(self, builder => builder.add_narrow(point))
    }

    fn add_wide(&mut self, point: &DynSpherePoint) -> Result<(), Error> {
        let added = for_any_builder!(&mut *self, builder => builder.add_wide(point));
        *self = match (added, &mut *self) {
            (Err(Error::WordTooSmall), Self::Narrow(builder)) => {
                Self::Double(builder.take_widened())
            }
            (Err(Error::WordTooSmall), Self::Double(builder)) => Self::Wide(builder.take_widened()),
            _ => return added,
        };
        self.add_wide(point)
    }

    #[inline]
    fn add_segment(&mut self, from: usize, to: usize) -> Result<(), Error> {
        for_any_builder!(self, builder => builder.add_segment(from, to))
    }
}
