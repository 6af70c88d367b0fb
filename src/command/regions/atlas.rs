//! `ratsphere atlas`, and reading an atlas for other subcommands.

use super::datum;
use super::input::{feature_options, no_such_property, open, value_of};
use super::warnings::FileDoubts;
use crate::atlas::{Atlas, Labels};
use crate::command::arguments::regions::Atlas as Arguments;
use crate::command::output::{Output, extension};
use crate::command::progress::while_busy;
use crate::command::source::Source;
use crate::command::tell;
use crate::io::read::{Content, crs::is_wgs_84};
use crate::io::write::properties::push_label;
use crate::io::{Feature, FileError, Place, Reader};
use crate::region::Coordinates;
use crate::shape::ShapeLayer;
use std::{format, prelude::rust_2024::*};

/// The label of a feature with no id and no properties.
const NO_PROPERTIES: &str = r#"{"properties":{}}"#;

const FORMATS_OF_FEATURES: [&str; 7] = ["csv", "geojson", "json", "shp", "tsv", "wkt", "zip"];

/// What is kept of a feature.
struct Kept {
    coordinates: Coordinates,
    file_place: Place,
    /// There is none if it lacks the property, or if none is named and it has no id and no properties.
    label: Option<String>,
}

fn label_of(feature: &Feature, property: Option<&str>) -> Option<String> {
    let Some(name) = property else {
        let mut json = Vec::new();
        push_label(&mut json, feature.id(), &feature.properties);
        return String::from_utf8(json).ok().filter(|json| json != NO_PROPERTIES);
    };
    value_of(feature, name).map(|value| value.text().into_owned())
}

/// The layer and its labels, and where each feature is in the file. No more of the file is held.
fn read_layer(
    source: Source<'_>,
    arguments: &Arguments,
) -> Result<(ShapeLayer, Labels, Vec<Place>), FileError> {
    let (property, rules) = (arguments.label.as_deref(), arguments.rings.rules());
    let (mut layer, mut doubts) = (ShapeLayer::default(), FileDoubts::new(&source.name, None));
    let mut labels = property.map_or_else(Labels::of_features, |name| Labels::new(name, [""; 0]));
    let (mut file_places, mut first, mut has_label) = (Vec::new(), None, false);
    let (name, mut without_polygons) = (source.name.clone(), 0);
    let keep = |content: Content| {
        let features = content.into_features()?;
        let kept = |own: &Feature| Kept {
            coordinates: own.coordinates(),
            file_place: own.place(),
            label: label_of(own, property),
        };
        Ok((Vec::from_iter(features.iter().map(kept)), features.into_iter().next()))
    };
    source.process(keep, |(batch, first_of_batch)| {
        first = first.take().or(first_of_batch);
        for Kept { coordinates, file_place, label } in batch {
            without_polygons += usize::from(
                coordinates.polygons.is_empty()
                    && !(coordinates.lines.is_empty() && coordinates.points.is_empty()),
            );
            let added = layer.add(coordinates, rules);
            doubts.add(added.map_err(|error| FileError::from(error).at(file_place))?, file_place);
            file_places.push(file_place);
            has_label |= label.is_some();
            labels.push(label.as_deref().unwrap_or(if property.is_some() {
                ""
            } else {
                NO_PROPERTIES
            }));
        }
        Ok(())
    })?;
    if let Some((name, first)) = property.zip(first).filter(|_| !has_label) {
        return Err(no_such_property(name, &first));
    }
    doubts.report();
    if without_polygons > 0 {
        tell!(
            "{name}: {without_polygons} of {} features have only lines and points, which distances find and `locate` does not",
            layer.len()
        );
    }
    Ok((
        layer,
        if has_label || property.is_some() { labels } else { Labels::default() },
        file_places,
    ))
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
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!(
        "an atlas of {} and {} in {} bytes; no border has moved by over {shift}",
        counted(atlas.len(), "feature"),
        counted(atlas.edge_count(), "edge"),
        atlas.byte_count()
    )
}

pub fn run(arguments: &Arguments) -> Result<(), FileError> {
    arguments.rings.check_for_reading(&[arguments.rings.rules()])?;
    // That also keeps a slip from replacing the input, which an atlas does not give back.
    if let Some(name) =
        extension(Some(&arguments.output)).filter(|name| FORMATS_OF_FEATURES.contains(&&**name))
    {
        return Err(FileError::usage(format!(
            "an atlas is no .{name} file; name the output .atlas"
        )));
    }
    let (options, mut output) =
        (feature_options(arguments.reading.options()), Output::create(Some(&arguments.output))?);
    let source = open(arguments.input.as_deref(), &options, false)?;
    let name = source.name.clone();
    let (mut layer, labels, file_places) = read_layer(source, arguments)?;
    layer.set_threads(rayon::current_num_threads());
    let built = while_busy("building", || layer.to_atlas(arguments.precision, &labels));
    let built = built.map_err(|error| FileError::new(error).in_file(&name))?;
    if let Some(&first) = built.vanished.first() {
        tell!(
            "warning: {name}: {} of {} features enclose nothing at precision {}, and are never found; the first is {}",
            built.vanished.len(),
            layer.len(),
            arguments.precision.bits(),
            file_places[first]
        );
    }
    if datum::of_inputs().is_some_and(|system| !is_wgs_84(system)) {
        tell!("warning: {name}: its system is not WGS 84, which the atlas does not record");
    }
    output.write(&built.bytes)?;
    output.finish()?;
    tell!("{}", summary(&Atlas::open(built.bytes).map_err(FileError::new)?));
    Ok(())
}
