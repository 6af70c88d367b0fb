//! `ratsphere overlay`.

use super::Destination;
use super::input::{Features, check_distinct, no_such_property, value_of};
use crate::command::arguments::regions::{OperationName, Overlay};
use crate::command::progress::while_busy;
use crate::io::conversions::Digits;
use crate::io::read::Options;
use crate::io::write::properties::{Columns, Property};
use crate::io::{Feature, FileError, RegionFeature, Value};
use crate::region::{Coordinates, Form, Operation, Rules, SharedPiece};
use crate::shape::{Piece, Shape, ShapeLayer};
use rayon::prelude::*;
use std::{collections::HashMap, sync::Arc};
use std::{format, prelude::rust_2024::*, vec};

/// A union for each value of a property, in the order in which the values first come. A feature
/// without it counts as null.
fn dissolve(files: &[(Features, Rules)], name: &str) -> Result<Vec<RegionFeature>, FileError> {
    let features = || files.iter().flat_map(|file| &file.0.all);
    if let Some(first) =
        features().next().filter(|_| features().all(|own| value_of(own, name).is_none()))
    {
        return Err(no_such_property(name, first));
    }
    let (mut groups, mut numbers) = (Vec::<(Value, ShapeLayer)>::new(), HashMap::new());
    for (file, rules) in files {
        file.add_each(|feature| {
            let value = value_of(feature, name).cloned().unwrap_or(Value::json("null"));
            let number = *numbers.entry(value.identity()).or_insert(groups.len());
            groups.extend((number == groups.len()).then(|| (value, ShapeLayer::default())));
            groups[number].1.add(feature.coordinates(), *rules)
        })?;
    }
    let unite = |(value, layer): (Value, ShapeLayer)| {
        Ok(RegionFeature::of_shape(layer.union()?).with_property(name, value))
    };
    while_busy("overlaying", || groups.into_par_iter().map(unite).collect())
}

/// Each feature's number, id and properties. A name that the other side has too gets this side's
/// number, as the first two always do.
fn labelled(own: &[Feature], other: &[Feature], side: u8) -> Vec<Vec<Property>> {
    let taken = Columns::of(other.iter().map(|feature| (None, &feature.properties[..])), false);
    let [number, id] =
        ["feature", "feature_id"].map(|name| Arc::<str>::from(format!("{name}_{side}")));
    let label = |(feature, count): (&Feature, i64)| {
        let mut properties = vec![(number.clone(), Value::from(count))];
        properties.extend(feature.id.clone().map(|value| (id.clone(), value)));
        properties.extend(feature.properties.iter().map(|(name, value)| {
            let is_taken = taken.has(name) || name.starts_with("feature_");
            (if is_taken { format!("{name}_{side}").into() } else { name.clone() }, value.clone())
        }));
        properties
    };
    own.iter().zip(1..).map(label).collect()
}

fn pieces(pieces: Vec<Piece>, [first, second]: [&[Feature]; 2], form: Form) -> Vec<RegionFeature> {
    let labels = [labelled(first, second, 1), labelled(second, first, 2)];
    let written =
        Shape::written_together(&Vec::from_iter(pieces.iter().map(|piece| &piece.shape)), form);
    let feature = |(piece, written): (Piece, Coordinates)| {
        let mut feature = RegionFeature::of_piece(piece.shape, written);
        feature.properties = [&labels[0][piece.first][..], &labels[1][piece.second]].concat();
        feature
    };
    pieces.into_iter().zip(written).map(feature).collect()
}

/// What the polygons of one file cut each other into: pieces with their features' numbers, or only their counts.
fn self_overlay(
    lists_features: bool,
    (file, rules): &(Features, Rules),
    form: Form,
) -> Result<Vec<RegionFeature>, FileError> {
    let (layer, count) =
        (file.polygons(*rules)?, |count: usize| ("count".into(), Value::from(count as i64)));
    let (properties, regions): (Vec<Vec<Property>>, _) = if lists_features {
        let labelled = |piece: SharedPiece| {
            let numbers =
                Vec::from_iter(piece.features.iter().map(|number| (number + 1).to_string()));
            let listed = ("features".into(), Value::json(format!("[{}]", numbers.join(","))));
            (vec![count(numbers.len()), listed], piece.region)
        };
        while_busy("overlaying", || layer.self_overlay())?.into_iter().map(labelled).unzip()
    } else {
        let found = while_busy("overlaying", || layer.overlap_counts())?;
        found.into_iter().map(|(number, region)| (vec![count(number)], region)).unzip()
    };
    let mut features = RegionFeature::of_tiling(regions, form);
    features.iter_mut().zip(properties).for_each(|(feature, own)| feature.properties = own);
    Ok(features)
}

fn combine(
    operation: OperationName,
    files: &[(Features, Rules)],
    form: Form,
) -> Result<Vec<RegionFeature>, FileError> {
    use OperationName::{Counts, Difference, Intersection, Pieces, Union, Xor};
    if let (Pieces | Counts, [only]) = (operation, files) {
        return self_overlay(operation == Pieces, only, form);
    }
    let mut layers = vec![ShapeLayer::default(); files.len()];
    for ((file, rules), layer) in files.iter().zip(&mut layers) {
        layer.set_threads(rayon::current_num_threads());
        file.add_each(|feature| layer.add(feature.coordinates(), *rules))?;
    }
    let (first, second) = (&layers[0], layers.get(1));
    if let (Pieces, Some(second)) = (operation, second) {
        let found = while_busy("overlaying", || first.pieces(second))?;
        return Ok(pieces(found, [&files[0].0.all, &files[1].0.all], form));
    }
    let shape = while_busy("overlaying", || match (operation, second) {
        (Union, Some(second)) => first.overlay(second, Operation::Union),
        (Intersection, Some(second)) => first.overlay(second, Operation::Intersection),
        (Difference, Some(second)) => first.overlay(second, Operation::Difference),
        (Xor, Some(second)) => first.overlay(second, Operation::Xor),
        (Intersection, None) => first.intersection(),
        (Xor, None) => first.xor(),
        _ => first.union(),
    });
    Ok(vec![RegionFeature::of_shape(shape?)])
}

pub fn run(arguments: &Overlay) -> Result<(), FileError> {
    use OperationName::{Counts, Difference, Union};
    let (operation, rules) =
        (arguments.operation, arguments.own_rules.of_each(&arguments.writing.rings)?);
    if arguments.second.is_none() && arguments.own_rules.are_stated() {
        return Err(FileError::usage("a second file is required for --oriented-in and --flat-in"));
    }
    if arguments.second.is_none() && operation == Difference {
        return Err(FileError::usage("difference needs two files"));
    }
    if arguments.second.is_some() && operation == Counts {
        return Err(FileError::usage("counts takes one file"));
    }
    if arguments.by.is_some() && operation != Union {
        return Err(FileError::usage("--by applies only to union"));
    }
    check_distinct(Some(&arguments.first), arguments.second.as_deref())?;
    let destination = Destination::open_for(&arguments.writing, &rules)?;
    let (paths, options) =
        ([&arguments.first].into_iter().chain(&arguments.second), arguments.reading.options());
    let read = |((path, rules), letter): ((&std::path::PathBuf, Rules), char)| {
        let features =
            Features::read(path, Options { shares_encoding: letter == 'B', ..options.clone() })?;
        Ok((Features { letter: arguments.second.as_ref().map(|_| letter), ..features }, rules))
    };
    let files =
        paths.zip(rules).zip(['A', 'B']).map(read).collect::<Result<Vec<_>, FileError>>()?;
    let form = destination.writer.geometry_form();
    let mut features = arguments
        .by
        .as_ref()
        .map_or_else(|| combine(operation, &files, form), |name| dissolve(&files, name))?;
    let mut digits = Digits::default();
    files
        .iter()
        .flat_map(|file| &file.0.all)
        .filter_map(Feature::geometry)
        .for_each(|geometry| digits.note(geometry));
    let digits = Arc::new(digits);
    features.iter_mut().for_each(|feature| feature.digits = Some(digits.clone()));
    // The process ends next, and freeing each feature would take a tenth of its time.
    core::mem::forget(files);
    destination.write(&[], &features)
}
