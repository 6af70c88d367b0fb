//! `ratsphere locate`: a row for each point and each polygon that holds it, or for a point in none.

use super::holders::Holders;
use super::input::{check_distinct, gather, point_of, point_options};
use super::parts::{Cursor, stream_in_parts, write_in_parts};
use crate::command::arguments::regions::{Locate, RowFormat};
use crate::command::output::{self, Output};
use crate::command::source::Source;
use crate::io::fields::Fields;
use crate::io::read::Content;
use crate::io::write::properties::{self, COLLECTION_START, Columns, appended};
use crate::io::{Feature, FileError, Position, Records, Value, Values};
use crate::{Precision, SpherePoint};
use std::{format, prelude::rust_2024::*, vec};

/// So many points are located together. More would hold too many hits where polygons lie deep.
const POINTS_AT_ONCE: usize = 1024;

/// Some points with their features, or else with the fields of their rows.
#[derive(Default)]
struct Batch {
    points: Vec<Option<SpherePoint>>,
    features: Vec<Feature>,
    fields: Fields,
}

impl Batch {
    fn of_features(features: Vec<Feature>) -> Result<(Self, usize), FileError> {
        let (points, count) =
            (features.iter().map(point_of).collect::<Result<_, _>>()?, features.len());
        Ok((Self { points, features, ..Self::default() }, count))
    }

    /// Rows with columns of degrees need not become features.
    fn of_table(content: Content) -> Result<(Self, usize), FileError> {
        let Content::Records(Records { values: Values::Geo(degrees), fields, .. }) = content else {
            return Self::of_features(content.into_features()?);
        };
        let places =
            Vec::from_iter(degrees.into_iter().map(|place| Position::from_numbers(place).to_f64()));
        let mut points = vec![SpherePoint::default(); places.len()];
        SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points)
            .map_err(|failure| failure.error)?;
        Ok((
            Self { points: points.into_iter().map(Some).collect(), fields, ..Self::default() },
            places.len(),
        ))
    }
}

fn end_line(text: &mut [u8]) {
    text.last_mut().into_iter().for_each(|comma| *comma = b'\n');
}

/// Adds a row to a text, for a point's number and a polygon that holds it, if any does.
type Row<'a> = &'a dyn Fn(&mut Vec<u8>, usize, Option<usize>) -> Result<(), FileError>;

impl Holders {
    /// One part of the text.
    fn part(
        &self,
        points: &[Option<SpherePoint>],
        cursor: &mut Cursor,
        row: Row<'_>,
    ) -> Result<Vec<u8>, FileError> {
        let mut text = Vec::new();
        while let Some(numbers) = cursor.next_items(text.len(), POINTS_AT_ONCE) {
            let present = Vec::from_iter(points[numbers.clone()].iter().flatten().copied());
            let (pairs, mut located) = (self.pairs(&present)?, 0);
            let mut later = &pairs[..];
            for number in numbers {
                if cursor.stops_before((number, 0), text.len()) {
                    break;
                }
                located += usize::from(points[number].is_some());
                let own;
                (own, later) =
                    later.split_at(later.iter().take_while(|pair| pair[0] < located).count());
                if own.is_empty() {
                    row(&mut text, number, None)?;
                }
                own.iter().try_for_each(|&[_, polygon]| row(&mut text, number, Some(polygon)))?;
            }
        }
        Ok(text)
    }

    /// Points that are not in their own columns get one of WKT.
    fn header(&self, own: &Columns, is_table: bool) -> Vec<u8> {
        let mut header = Vec::new();
        let names = own.header().chain((!is_table).then_some("geometry"));
        names.for_each(|name| own.push_field(&mut header, name));
        for name in self.columns.header() {
            let name = if own.has(name) { format!("{name}_2") } else { name.into() };
            own.push_field(&mut header, &name);
        }
        end_line(&mut header);
        header
    }

    fn csv(
        &self,
        batch: &Batch,
        cursor: &mut Cursor,
        own: &Columns,
        is_table: bool,
    ) -> Result<Vec<u8>, FileError> {
        self.part(&batch.points, cursor, &|text, number, polygon| {
            match batch.features.get(number) {
                Some(feature) => {
                    own.push_fields(text, feature.id(), &feature.properties);
                    if !is_table {
                        properties::push_geometry_field(text, feature.geometry());
                        text.push(b',');
                    }
                }
                None => batch.fields.texts(number).for_each(|field| own.push_field(text, field)),
            }
            self.push_fields(text, polygon).map(|()| end_line(text))
        })
    }

    fn geojson(&self, batch: &Batch, cursor: &mut Cursor) -> Result<Vec<u8>, FileError> {
        self.part(&batch.points, cursor, &|text, number, polygon| {
            let feature = &batch.features[number];
            let all = appended(&feature.properties, &self.properties(polygon)?);
            properties::push_feature(text, feature.id(), &all, feature.geometry());
            Ok(())
        })
    }
}

pub fn run(arguments: &Locate) -> Result<(), FileError> {
    let path = arguments.output.as_deref();
    let format = arguments.to.map_or_else(|| output::implied_format(path, RowFormat::Csv), Ok)?;
    check_distinct(arguments.points.as_deref(), Some(&arguments.polygons))?;
    let (options, rules) = (point_options(arguments.reading.options()), arguments.rings.rules());
    arguments.rings.check_for_reading(&[rules])?;
    let mut output = Output::create(path)?;
    let (join, is_verbatim) = (Holders::read(arguments, &options)?, arguments.spelling.verbatim);
    let warn = |columns: &Columns| {
        columns.warning().into_iter().for_each(|text| crate::command::tell!("warning: {text}"))
    };
    let source =
        Source::open(arguments.points.as_deref(), &options, output::named(path).is_none())?;
    let blank = |name: &std::sync::Arc<str>| (name.clone(), Value::from(""));
    let blank_row = Vec::from_iter(source.input.property_names().iter().map(blank));
    source.check_flags()?;
    if format == RowFormat::Geojson {
        let mut skipped = 1;
        output.write(COLLECTION_START)?;
        let mut consume = |text: Vec<u8>| {
            if text.is_empty() {
                Ok(())
            } else {
                output.write(&text[core::mem::take(&mut skipped)..])
            }
        };
        let read = |content: Content| Batch::of_features(content.into_features()?);
        stream_in_parts(source, read, |batch, cursor| join.geojson(batch, cursor), &mut consume)?;
        output.write(&properties::collection_end(super::datum::of_inputs()))?;
    } else if source.input.has_coordinate_columns() {
        // All rows of a table have the same columns, so it needs no more memory than a part of it.
        let own = Columns::of([(None, &blank_row[..])].into_iter(), is_verbatim);
        output.write(&[source.input.byte_order_mark(), &join.header(&own, true)].concat())?;
        let write = |batch: &Batch, cursor: &mut Cursor| join.csv(batch, cursor, &own, true);
        stream_in_parts(source, Batch::of_table, write, &mut |text| output.write(&text))?;
        [&own, &join.columns].into_iter().for_each(warn);
    } else {
        let (name, features) = (source.name.clone(), gather(source, Ok)?);
        let all = features.iter().map(|feature| (feature.id(), &feature.properties[..]));
        let own = Columns::of([(None, &blank_row[..])].into_iter().chain(all), is_verbatim);
        let (batch, count) = Batch::of_features(features).map_err(|error| error.in_file(&name))?;
        output.write(&join.header(&own, false))?;
        let write = |cursor: &mut Cursor| join.csv(&batch, cursor, &own, false);
        write_in_parts(count, &write, &mut |text| output.write(&text))?;
        [&own, &join.columns].into_iter().for_each(warn);
    }
    output.finish()
}
