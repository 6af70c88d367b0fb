//! `ratsphere atlas`, and reading an atlas for other subcommands.

use super::datum;
use super::input::{Features, check_some_have, feature_options, gather, open, value_of};
use crate::atlas::{Atlas, Labels};
use crate::command::arguments::regions::Atlas as Arguments;
use crate::command::output::Output;
use crate::command::progress::while_busy;
use crate::command::source::Source;
use crate::command::tell;
use crate::io::read::crs::is_wgs_84;
use crate::io::write::properties::push_label;
use crate::io::{Feature, FileError, Reader};
use crate::shape::ShapeLayer;
use std::{format, prelude::rust_2024::*};

fn labels_of(features: &[Feature], property: Option<&str>) -> Result<Labels, FileError> {
    let Some(name) = property else {
        if features.iter().all(|own| own.id.is_none() && own.properties.is_empty()) {
            return Ok(Labels::default());
        }
        let label = |feature: &Feature| {
            let mut json = Vec::new();
            push_label(&mut json, feature.id(), &feature.properties);
            String::from_utf8(json).expect("names and values are text")
        };
        return Ok(Labels::of_features(features.iter().map(label)));
    };
    check_some_have(name, features.iter())?;
    let label = |feature| value_of(feature, name).map(|value| value.text()).unwrap_or_default();
    Ok(Labels::new(name, features.iter().map(label)))
}

/// The features whose ids and properties an atlas has as its labels.
pub fn labelled_features(atlas: &Atlas<Vec<u8>>) -> Result<Vec<Feature>, FileError> {
    let (mut text, mut features) = (String::new(), Vec::new());
    for feature in 0..atlas.len() {
        let members = atlas.label(feature).map_err(FileError::new)?.trim_start_matches('{');
        text.extend(["{\"type\":\"Feature\",\"geometry\":null,", members, "\n"]);
    }
    let keep = |feature| {
        features.push(feature);
        Ok(())
    };
    let is_sound = Reader::new(text.as_bytes()).for_each_feature(keep).is_ok();
    if is_sound && features.len() == atlas.len() {
        Ok(features)
    } else {
        Err(FileError::new("the atlas's labels are not the features that it says"))
    }
}

/// Reads and verifies an input that is an atlas.
pub fn read(source: Source<'_>) -> Result<Atlas<Vec<u8>>, FileError> {
    let mut atlas = None;
    source.read(|input, _| {
        let own = Atlas::open(input.into_atlas_bytes()?).map_err(FileError::new)?;
        atlas.insert(own).verify().map_err(FileError::new)
    })?;
    Ok(atlas.expect("it was read"))
}

pub fn summary(atlas: &Atlas<Vec<u8>>) -> String {
    let metres: f64 = atlas.most_shift_metres().to_num();
    let shift = match metres {
        ..1.0 => format!("{} mm", (1e3 * metres).ceil()),
        _ => format!("{} m", metres.ceil()),
    };
    format!(
        "an atlas of {} features and {} edges in {} bytes; no border has moved by over {shift}",
        atlas.len(),
        atlas.edge_count(),
        atlas.byte_count()
    )
}

pub fn run(arguments: &Arguments) -> Result<(), FileError> {
    let (options, rules) = (feature_options(arguments.reading.options()), arguments.rings.rules());
    arguments.rings.check_for_reading(&[rules])?;
    let mut output = Output::create(Some(&arguments.output))?;
    let source = open(arguments.input.as_deref(), &options, false)?;
    let features = Features { name: source.name.clone(), all: gather(source, Ok)?, letter: None };
    let (labels, mut layer) =
        (labels_of(&features.all, arguments.label.as_deref())?, ShapeLayer::default());
    layer.set_threads(rayon::current_num_threads());
    features.add_each(|feature| layer.add(feature.coordinates(), rules))?;
    let built = while_busy("building", || layer.to_atlas(arguments.precision, &labels));
    let built = built.map_err(|error| FileError::new(error).in_file(&features.name))?;
    if let Some(&first) = built.vanished.first() {
        tell!(
            "warning: {}: {} of {} features enclose nothing at precision {}, and are never found; the first is {}",
            features.name,
            built.vanished.len(),
            layer.len(),
            arguments.precision.bits(),
            features.all[first].place()
        );
    }
    if datum::of_inputs().is_some_and(|system| !is_wgs_84(system)) {
        tell!(
            "warning: {}: its system is not WGS 84, which the atlas does not record",
            features.name
        );
    }
    output.write(&built.bytes)?;
    output.finish()?;
    tell!("{}", summary(&Atlas::open(built.bytes).map_err(FileError::new)?));
    // The process ends next, and freeing each feature would take a tenth of its time.
    core::mem::forget(features);
    Ok(())
}
