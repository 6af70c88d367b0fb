//! Gathering points and segments for a triangulation, in the narrowest word that holds them.

use super::{Fault, Place, Points, Segments};
use crate::delaunay::Builder;
use crate::{DynSpherePoint, Error, Precision, SpherePoint, Word};
use num_bigint::BigInt;
use std::format;

pub enum AnyBuilder {
    Narrow(Builder<i64>),
    Double(Builder<i128>),
    Wide(Builder<BigInt>),
}

/// Runs the same code on whichever builder there is.
#[macro_export]
#[doc(hidden)]
macro_rules! for_any_builder {
    ($any:expr, $builder:pat => $call:expr) => {
        match $any {
            $crate::format::network::AnyBuilder::Narrow($builder) => $call,
            $crate::format::network::AnyBuilder::Double($builder) => $call,
            $crate::format::network::AnyBuilder::Wide($builder) => $call,
        }
    };
}

fn add_wide<W: Word>(builder: &mut Builder<W>, point: &DynSpherePoint) -> Result<usize, Error> {
    builder.add_point(&SpherePoint::try_from(point.convert::<W>()?)?)
}

impl AnyBuilder {
    pub fn new(precision: Precision) -> Result<Self, Error> {
        (Builder::new(precision).map(Self::Narrow))
            .or_else(|_| Builder::new(precision).map(Self::Double))
            .or_else(|_| Builder::new(precision).map(Self::Wide))
    }

    pub fn point_count(&self) -> usize {
        for_any_builder!(self, builder => builder.point_count())
    }

    fn add_wide(&mut self, point: &DynSpherePoint) -> Result<usize, Error> {
        *self =
            match (for_any_builder!(&mut *self, builder => add_wide(builder, point)), &mut *self) {
                (Err(Error::WordTooSmall), Self::Narrow(builder)) => {
                    Self::Double(builder.take_widened())
                }
                (Err(Error::WordTooSmall), Self::Double(builder)) => {
                    Self::Wide(builder.take_widened())
                }
                (result, _) => return result,
            };
        self.add_wide(point)
    }

    pub fn add_points(&mut self, points: &Points, places: &[Place]) -> Result<(), Fault> {
        for (index, &place) in places.iter().enumerate() {
            let added = match (points, &mut *self) {
                (Points::Narrow(points), Self::Narrow(builder)) => {
                    builder.add_point(&points[index])
                }
                (Points::Narrow(points), any) => {
                    for_any_builder!(any, builder => builder.add_point(&points[index].widened()))
                }
                (Points::Wide(points), any) => any.add_wide(&points[index]),
            };
            added.map_err(|error| Fault::from(error).at(place))?;
        }
        Ok(())
    }

    /// `first` is the number of the first point of the segments' file.
    pub fn add_segments(&mut self, segments: &Segments, first: usize) -> Result<(), Fault> {
        for (&[from, to], &place) in segments.ends.iter().zip(&segments.places) {
            let added = for_any_builder!(&mut *self, builder => builder.add_constraint(first + from, first + to));
            added.map_err(|error| {
                Fault::new(format!("the segment from node {from} to node {to}: {error}")).at(place)
            })?;
        }
        Ok(())
    }
}
