//! What readers produce: batches of checked coordinates, and of segments between them.

use super::{Fault, Place};
use crate::word::ExactValue;
use crate::{DynSpherePoint, Error, LatLon, Number, SpherePoint, Spherical};
use std::vec::Vec;

/// Exact points, in the narrow form if all of them fit it.
#[derive(Clone, Debug)]
pub enum Points {
    Narrow(Vec<SpherePoint<3, i64>>),
    Wide(Vec<DynSpherePoint>),
}

impl Points {
    /// The dimension, unless there are no points.
    pub fn dimension(&self) -> Option<usize> {
        match self {
            Self::Narrow(points) => points.first().map(|_| 3),
            Self::Wide(points) => points.first().map(DynSpherePoint::dimension),
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Narrow(points) => points.len(),
            Self::Wide(points) => points.len(),
        }
    }

    pub fn append(&mut self, more: Self) {
        match more {
            Self::Narrow(points) => points.into_iter().for_each(|point| self.push_narrow(point)),
            Self::Wide(points) => points.into_iter().for_each(|point| self.push(point)),
        }
    }

    pub(super) fn push_narrow(&mut self, point: SpherePoint<3, i64>) {
        match self {
            Self::Narrow(points) => points.push(point),
            Self::Wide(points) => points.push(point.widened().into()),
        }
    }

    /// Keeps the point's integers as they are.
    pub(super) fn push(&mut self, point: DynSpherePoint) {
        if let Self::Narrow(points) = self {
            if point.denominator().bits() < 64
                && let Ok(narrow) = point.convert::<i64>().and_then(TryInto::try_into)
            {
                return points.push(narrow);
            }
            *self = Self::Wide(points.iter().map(|point| point.widened().into()).collect());
        }
        if let Self::Wide(points) = self {
            points.push(point);
        }
    }
}

#[derive(Clone, Debug)]
pub enum Values {
    Geo(Vec<LatLon<Number>>),
    Spherical(Vec<Spherical<Number>>),
    Cartesian { dimension: usize, numbers: Vec<Number> },
    Exact(Points),
}

#[derive(Clone, Debug)]
pub struct Records {
    pub values: Values,
    /// One for each value.
    pub places: Vec<Place>,
    /// If asked for, each value's row as CSV, with a comma after every cell.
    pub rows: Vec<u8>,
    pub row_ends: Vec<usize>,
    /// How many invalid rows were skipped, and why the first was.
    pub skipped: Option<(u64, Fault)>,
}

/// The most records of a batch, unless a chunk of text decides.
pub(super) const BATCH: usize = 8192;

impl Records {
    pub fn new(values: Values) -> Self {
        Self { values, places: Vec::new(), rows: Vec::new(), row_ends: Vec::new(), skipped: None }
    }

    pub(super) fn geo() -> Self {
        Self::new(Values::Geo(Vec::new()))
    }

    /// Adds to a batch that was made by [`geo`](Self::geo).
    pub(super) fn push_geo(&mut self, value: LatLon<Number>, place: Place) {
        if let Values::Geo(values) = &mut self.values {
            values.push(value);
            self.places.push(place);
        }
    }

    pub fn dimension(&self) -> Option<usize> {
        match &self.values {
            _ if self.places.is_empty() => None,
            Values::Geo(_) | Values::Spherical(_) => Some(3),
            Values::Cartesian { dimension, .. } => Some(*dimension),
            Values::Exact(points) => points.dimension(),
        }
    }

    /// The kept row of a value; empty if none were kept.
    pub fn row(&self, index: usize) -> &[u8] {
        let start =
            index.checked_sub(1).and_then(|before| self.row_ends.get(before)).copied().unwrap_or(0);
        self.row_ends.get(index).map_or(&[], |&end| &self.rows[start..end])
    }
}

#[inline]
pub(super) fn check_latitude(latitude: &Number) -> Result<(), Error> {
    // The approximation is off by a few parts in 2^53, and anything near the limit is compared exactly.
    if latitude.approximate().abs() < 89.0 || latitude.compare_magnitude(&90.into()).is_le() {
        Ok(())
    } else {
        Err(Error::LatitudeOutOfRange)
    }
}

/// Pairs of points that were read before, numbered from 0 within their file.
#[derive(Clone, Debug, Default)]
pub struct Segments {
    pub ends: Vec<[usize; 2]>,
    pub places: Vec<Place>,
}

impl Segments {
    pub(super) fn push(&mut self, ends: [usize; 2], place: Place) {
        self.ends.push(ends);
        self.places.push(place);
    }
}
