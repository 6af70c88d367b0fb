//! Writing features as they came, with more properties.

use super::input::{FeatureDoubts, feature_options, open, stream_parts};
use super::parts::Cursor;
use crate::Error;
use crate::command::arguments::shapes::{AppendedFormat, Appending};
use crate::command::output::{self, Output};
use crate::io::write::features::{Batch, LastColumns};
use crate::io::write::picture::Camera;
use crate::io::write::properties::{Property, appended};
use crate::io::{Feature, FeatureWriter, FileError, RegionFormat, Value};
use crate::region::{Coordinates, Doubts, Rules};
use crate::shape::Shape;
use std::{path::Path, prelude::rust_2024::*, sync::Arc};

/// Each part finds its feature's rows again, so a part may grow with their number. Writing then outweighs finding.
const SPARE_BYTES_A_ROW: usize = 128;

/// Where the rows go. It is made first, so that bad usage costs no work.
pub struct Appender<'a> {
    arguments: &'a Appending,
    rules: Rules,
    /// As for a [`Source`](crate::command::source::Source).
    letter: Option<char>,
    format: RegionFormat,
    output: Output,
}

impl<'a> Appender<'a> {
    /// With the rules of each input. It appends to the first.
    pub fn open(arguments: &'a Appending, rules: &[Rules]) -> Result<Self, FileError> {
        arguments.rings.check_for_reading(rules)?;
        let path = arguments.output.as_deref();
        let format = match arguments
            .to
            .map_or_else(|| output::implied_format(path, AppendedFormat::Csv), Ok)?
        {
            AppendedFormat::Csv => RegionFormat::Csv,
            AppendedFormat::Geojson => RegionFormat::Geojson,
            AppendedFormat::Shp => RegionFormat::Shapefile,
        };
        Ok(Self {
            arguments,
            rules: rules[0],
            letter: (rules.len() > 1).then_some('A'),
            format,
            output: Output::create(path)?,
        })
    }

    /// Writes each feature of a file once for each row that `rows_of` gives, with that row's properties. A table
    /// has at least the columns that `names` add to its own.
    pub fn run<Row>(
        self,
        input: Option<&Path>,
        names: &[Arc<str>],
        rows_of: impl Fn(&Shape) -> Result<Vec<Row>, Error> + Sync,
        properties_of: impl Fn(Row) -> Vec<Property> + Sync,
    ) -> Result<(), FileError> {
        let of_coordinates = |coordinates, rules| {
            let shape = Shape::new(coordinates, rules)?;
            Ok((rows_of(&shape)?, shape.doubts()))
        };
        self.run_on_coordinates((input, true), names, of_coordinates, properties_of)
    }

    /// As [`run`](Self::run), for rows that depend on the vertices as they were given, and may leave out the geometry.
    pub fn run_on_coordinates<Row>(
        mut self,
        (input, keeps_geometry): (Option<&Path>, bool),
        names: &[Arc<str>],
        rows_of: impl Fn(Coordinates, Rules) -> Result<(Vec<Row>, Doubts), Error> + Sync,
        properties_of: impl Fn(Row) -> Vec<Property> + Sync,
    ) -> Result<(), FileError> {
        let (options, path) =
            (feature_options(self.arguments.reading.options()), self.arguments.output.as_deref());
        let mut source = open(input, &options, output::named(path).is_none())?;
        source.letter = self.letter;
        // Points that are in their own columns need none of WKT.
        let last = if source.input.has_coordinate_columns() || !keeps_geometry {
            LastColumns::None
        } else {
            LastColumns::Geometry
        };
        let (blame, format, rules) = (self.output.blamer(), self.format, self.rules);
        self.output.write(if format == RegionFormat::Csv {
            source.input.byte_order_mark()
        } else {
            &[]
        })?;
        let mut sink = FeatureWriter::new(self.output.writer(), format, Camera::DEFAULT, last)?;
        sink.set_verbatim(self.arguments.spelling.verbatim);
        if source.input.is_table() {
            let blank = |names: &[Arc<str>]| {
                Vec::from_iter(names.iter().map(|name| (name.clone(), Value::from(""))))
            };
            let all = appended(&blank(source.input.property_names()), &blank(names));
            sink.add_columns(&Vec::from_iter(all.into_iter().map(|property| property.0)));
        }
        let write = |features: &[Feature], cursor: &mut Cursor, doubts: &mut FeatureDoubts| {
            let mut batch = Batch::new(format, last);
            while let Some((item, skipped)) = cursor.next_item(batch.byte_count()) {
                let feature = &features[item];
                let (rows, own) =
                    rows_of(feature.coordinates(), rules).map_err(super::input::blame(feature))?;
                doubts.extend((skipped == 0).then(|| (own, feature.place())));
                let spare = SPARE_BYTES_A_ROW * rows.len();
                for (number, row) in rows.into_iter().enumerate().skip(skipped) {
                    if cursor.stops_before((item, number), batch.byte_count().saturating_sub(spare))
                    {
                        break;
                    }
                    let all = appended(&feature.properties, &properties_of(row));
                    batch.add(
                        (feature.id(), &all),
                        feature.geometry().filter(|_| keeps_geometry),
                        0.0,
                    );
                }
            }
            Ok(batch)
        };
        stream_parts(source, write, |batch| sink.write_batch(&batch).map_err(&blame))?;
        super::sink::end(sink, path).map_err(blame)?.finish_with(self.output)
    }
}
