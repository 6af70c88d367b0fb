//! From a file's records and segments to a triangulation's builder.

use super::read::{self, Content, Sink};
use super::{Fault, Place, Points, Segments};
use crate::delaunay::Builder;
use crate::{DynSpherePoint, Error, Precision, SpherePoint, Word};
use std::{format, string::String, vec::Vec};

/// A builder of any word.
pub trait Target {
    fn point_count(&self) -> usize;
    fn add_narrow(&mut self, point: &SpherePoint<3, i64>) -> Result<(), Error>;
    fn add_wide(&mut self, point: &DynSpherePoint) -> Result<(), Error>;
    fn add_segment(&mut self, from: usize, to: usize) -> Result<(), Error>;
}

impl<W: Word> Target for Builder<W> {
    fn point_count(&self) -> usize {
        self.point_count()
    }

    #[inline]
    fn add_narrow(&mut self, point: &SpherePoint<3, i64>) -> Result<(), Error> {
        // No numerator exceeds the denominator.
        let fits = crate::word::Integer::converted::<W>(point.denominator()).is_some();
        self.add_point(&if fits { point.widened() } else { point.convert()? }).map(drop)
    }

    fn add_wide(&mut self, point: &DynSpherePoint) -> Result<(), Error> {
        self.add_point(&point.convert()?.try_into()?).map(drop)
    }

    #[inline]
    fn add_segment(&mut self, from: usize, to: usize) -> Result<(), Error> {
        self.add_constraint(from, to).map(drop)
    }
}

/// How a file's points and segments go into a triangulation.
#[derive(Clone, Copy)]
pub struct Import {
    pub precision: Precision,
}

/// What a worker has made ready.
enum Part {
    Points { points: Points, places: Vec<Place>, segments: Segments },
    Segments(Segments),
}

fn add_points(target: &mut impl Target, points: &Points, places: &[Place]) -> Result<(), Fault> {
    places.iter().enumerate().try_for_each(|(index, &place)| {
        match points {
            Points::Narrow(points) => target.add_narrow(&points[index]),
            Points::Wide(points) => target.add_wide(&points[index]),
        }
        .map_err(|error| Fault::from(error).at(place))
    })
}

impl Import {
    fn prepare(self, content: Content) -> Result<Part, Fault> {
        Ok(match content {
            Content::Records(records) => Part::Points {
                points: records.snap(self.precision)?,
                places: records.places,
                segments: records.segments,
            },
            Content::Segments(segments) => Part::Segments(segments),
            Content::Faces(_) | Content::Features(_) => Part::Segments(Segments::default()),
        })
    }

    /// Adds what one file's reader emits.
    pub fn run(
        self,
        read: impl FnOnce(Sink<'_>) -> Result<(), Fault>,
        target: &mut impl Target,
        warn: &mut dyn FnMut(String),
    ) -> Result<(), Fault> {
        let file_start = target.point_count();
        let add = |part| {
            let (segments, start) = match part {
                Part::Points { points, places, segments } => {
                    let start = target.point_count();
                    add_points(target, &points, &places)?;
                    (segments, start)
                }
                Part::Segments(segments) => (segments, file_start),
            };
            for (&[from, to], &place) in segments.ends.iter().zip(&segments.places) {
                target.add_segment(start + from, start + to).map_err(|error| {
                    let [from, to] = [from, to].map(|end| start - file_start + end);
                    Fault::new(format!("the segment from node {from} to node {to}: {error}"))
                        .at(place)
                })?;
            }
            Ok(())
        };
        read::process(read, |content| self.prepare(content), add, warn)
    }
}
