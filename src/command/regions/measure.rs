//! `ratsphere measure`.

use super::appending::Appender;
use crate::command::arguments::shapes::Measure;
use crate::io::{FileError, Value};
use std::{sync::Arc, vec};

pub fn run(arguments: &Measure) -> Result<(), FileError> {
    let names =
        ["area_m2", "length_m", "perimeter_m", "centroid_lat", "centroid_lon"].map(Arc::from);
    let surface = arguments.appending.measuring.surface();
    Appender::open(&arguments.appending)?.run(arguments.input.as_deref(), &names, |shape| {
        let [lat, lon] = shape.centroid().map_or([f64::NAN; 2], |place| [place.lat, place.lon]);
        let measures =
            [surface.area(shape), surface.length(shape), surface.perimeter(shape), lat, lon];
        Ok(vec![names.iter().cloned().zip(measures.map(Value::from)).collect()])
    })
}
