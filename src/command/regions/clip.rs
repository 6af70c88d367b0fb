//! `ratsphere clip`.

use super::Destination;
use super::input::{Features, blame, check_distinct, feature_options, open};
use crate::command::arguments::shapes::Clip;
use crate::command::{progress::while_busy, tell};
use crate::io::{FileError, RegionFeature};
use crate::shape::Shape;
use std::prelude::rust_2024::*;

pub fn run(arguments: &Clip) -> Result<(), FileError> {
    check_distinct(arguments.input.as_deref(), Some(&arguments.by))?;
    let both @ [rules, mask_rules] = arguments.own_rules.of_each(&arguments.writing.rings)?;
    let destination = Destination::open_for(&arguments.writing, &both)?;
    let options = feature_options(arguments.reading.options());
    let layer = Features { letter: Some('B'), ..Features::read_beside(&arguments.by, &options)? }
        .layer(mask_rules)?;
    let mask = while_busy("uniting the mask", move || layer.union().map(Shape::from))?;
    if mask.is_empty() {
        tell!("warning: {}: it encloses nothing, so nothing is inside it", arguments.by.display());
    }
    let mut source = open(arguments.input.as_deref(), &options, destination.prints_data())?;
    source.letter = Some('A');
    let columns = source.input.property_names().to_vec();
    destination.write_changed((source, &columns), rules, |feature, shape| {
        let part = shape.clip_to(&mask, arguments.outside).map_err(blame(feature))?;
        Ok((!part.is_empty()).then(|| RegionFeature::of_shape(part)))
    })
}
