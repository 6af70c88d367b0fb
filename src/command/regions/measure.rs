//! `ratsphere measure`.

use super::appending::Appender;
use crate::command::arguments::shapes::Measure;
use crate::io::{FileError, Value};
use std::{prelude::rust_2024::*, sync::Arc, vec};

const MEASURES: [&str; 5] = ["area_m2", "length_m", "perimeter_m", "centroid_lat", "centroid_lon"];
const EXTENT: [&str; 7] = ["west", "south", "east", "north", "cap_lat", "cap_lon", "cap_degrees"];

pub fn run(arguments: &Measure) -> Result<(), FileError> {
    let names = Vec::from_iter(
        MEASURES.into_iter().chain(EXTENT.into_iter().filter(|_| arguments.extent)).map(Arc::from),
    );
    let surface = arguments.appending.measuring.surface();
    Appender::open(&arguments.appending, &[arguments.appending.rings.rules()])?.run(
        arguments.input.as_deref(),
        &names,
        |shape| {
            let mut values =
                vec![surface.area(shape), surface.line_length(shape), surface.perimeter(shape)];
            values.extend(shape.centroid().map_or([f64::NAN; 2], |place| [place.lat, place.lon]));
            if arguments.extent {
                values.extend(shape.bounding_box().map_or([f64::NAN; 4], |found| {
                    [found.west, found.south, found.east, found.north]
                }));
                values.extend(shape.enclosing_cap()?.map_or([f64::NAN; 3], |cap| {
                    [cap.center.lat, cap.center.lon, cap.radius.to_degrees()]
                }));
            }
            Ok(vec![values])
        },
        |values| names.iter().cloned().zip(values.into_iter().map(Value::from)).collect(),
    )
}
