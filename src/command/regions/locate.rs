//! `ratsphere locate`: a row for each point and each polygon that holds it, or for a point in none.

use super::{check_distinct, gather, layer_of, plain_options, point_of, read_polygons};
use crate::command::arguments::regions::{Locate, RowFormat};
use crate::command::output::{self, Output};
use crate::command::source::Source;
use crate::io::read::{Edges, Options};
use crate::io::write::properties::{self, COLLECTION_END, COLLECTION_START, Columns, Property};
use crate::io::{Fault, Feature, Value};
use crate::region::LayerIndex;
use std::prelude::rust_2024::*;

struct Join {
    index: LayerIndex,
    /// Each polygon's number, id and properties.
    polygons: Vec<Vec<Property>>,
    columns: Columns,
    /// The same as cells of CSV, and last the empty cells of no polygon.
    cells: Vec<Vec<u8>>,
}

impl Join {
    fn new(features: Vec<Feature>, index: LayerIndex) -> Self {
        let label = |(feature, number): (Feature, usize)| {
            let number = ("polygon".into(), Value::Json(number.to_string().into()));
            [number]
                .into_iter()
                .chain(feature.id.map(|id| ("polygon_id".into(), id)))
                .chain(feature.properties)
                .collect()
        };
        let polygons: Vec<Vec<Property>> = features.into_iter().zip(1..).map(label).collect();
        let columns = Columns::of(polygons.iter().map(|properties| (None, &properties[..])), &[]);
        let cells = |properties: &Vec<Property>| {
            let mut cells = Vec::new();
            columns.push_cells(&mut cells, None, properties);
            cells
        };
        Self {
            index,
            cells: polygons.iter().chain([&Vec::new()]).map(cells).collect(),
            polygons,
            columns,
        }
    }

    /// Calls `row` with each feature and each polygon's number, or with one beyond the last.
    fn rows(
        &self,
        features: &[Feature],
        mut row: impl FnMut(&Feature, usize),
    ) -> Result<(), Fault> {
        let points: Vec<_> = features.iter().map(point_of).collect::<Result<_, _>>()?;
        let hits = self.index.locate_batch(&Vec::from_iter(points.iter().flatten().copied()), 1);
        let (mut hits, mut number) = (hits.iter().peekable(), 0);
        for (feature, point) in features.iter().zip(points) {
            let own =
                core::iter::from_fn(|| hits.next_if(|hit| point.is_some() && hit.point == number));
            if own.map(|hit| row(feature, hit.feature)).count() == 0 {
                row(feature, self.polygons.len());
            }
            number += usize::from(point.is_some());
        }
        Ok(())
    }

    /// The header and the rows. Points that are not in their own columns get one of WKT.
    fn csv(&self, features: &[Feature], is_table: bool) -> Result<[Vec<u8>; 2], Fault> {
        let own = Columns::of(
            features.iter().map(|feature| (feature.id(), &feature.properties[..])),
            &[],
        );
        let (mut header, mut text) = (Vec::new(), Vec::new());
        own.header()
            .chain((!is_table).then_some("geometry"))
            .for_each(|name| properties::push_cell(&mut header, name));
        for name in self.columns.header() {
            properties::push_cell(
                &mut header,
                &if own.has(name) { format!("{name}_2") } else { name.into() },
            );
        }
        let end_line =
            |text: &mut Vec<u8>| text.last_mut().into_iter().for_each(|comma| *comma = b'\n');
        end_line(&mut header);
        self.rows(features, |feature, polygon| {
            own.push_cells(&mut text, feature.id(), &feature.properties);
            if !is_table {
                properties::push_geometry_cell(&mut text, feature.geometry());
                text.push(b',');
            }
            text.extend_from_slice(&self.cells[polygon]);
            end_line(&mut text);
        })?;
        Ok([header, text])
    }

    fn geojson(&self, features: &[Feature]) -> Result<Vec<u8>, Fault> {
        let mut text = Vec::new();
        self.rows(features, |feature, polygon| {
            let rename = |(name, value): &Property| {
                let is_taken = feature.properties.iter().any(|own| own.0 == *name);
                (if is_taken { format!("{name}_2").into() } else { name.clone() }, value.clone())
            };
            let added: Vec<Property> =
                self.polygons.get(polygon).into_iter().flatten().map(rename).collect();
            properties::push_feature(
                &mut text,
                feature.id(),
                feature.properties.iter().chain(&added),
                feature.geometry(),
            );
        })?;
        Ok(text)
    }
}

pub fn run(arguments: &Locate) -> Result<(), Fault> {
    let path = arguments.output.as_deref();
    let format = arguments.to.map_or_else(|| output::implied_format(path, RowFormat::Csv), Ok)?;
    if arguments.rings.tolerance.is_some() && !arguments.rings.are_flat() {
        return Err(Fault::usage("--tolerance needs --edges flat"));
    }
    check_distinct(arguments.points.as_deref(), Some(&arguments.polygons))?;
    let options =
        Options { as_features: true, edges: Edges::Ignored, ..arguments.reading.options() };
    let (mut output, polygons) =
        (Output::create(path)?, read_polygons(&arguments.polygons, plain_options(&options))?);
    let index = layer_of(&polygons, &arguments.rings)?.index()?;
    let (join, source) = (
        Join::new(polygons, index),
        Source::open(arguments.points.as_deref(), &options, output::named(path).is_none())?,
    );
    source.check_flags()?;
    if format == RowFormat::Geojson {
        let mut skipped = 1;
        output.write(COLLECTION_START)?;
        let consume = |text: Vec<u8>| {
            if text.is_empty() {
                Ok(())
            } else {
                output.write(&text[core::mem::take(&mut skipped)..])
            }
        };
        source.process(|content| join.geojson(&content.into_features()?), consume)?;
        output.write(COLLECTION_END)?;
    } else if source.input.has_coordinate_columns() {
        // All rows of a table have the same columns, so it needs no more memory than a part of it.
        let mut mark = Some(source.input.byte_order_mark());
        let consume = |[header, text]: [Vec<u8>; 2]| {
            if let Some(mark) = mark.take_if(|_| !text.is_empty()) {
                output.write(&[mark, &header].concat())?;
            }
            output.write(&text)
        };
        source.process(|content| join.csv(&content.into_features()?, true), consume)?;
    } else {
        let name = source.name.clone();
        output.write(
            &join.csv(&gather(source, Ok)?, false).map_err(|fault| fault.in_file(&name))?.concat(),
        )?;
    }
    output.finish()
}
