//! `ratsphere overlay`.

use super::Destination;
use super::input::{check_distinct, layer_of, read_polygons, with_rules};
use crate::command::arguments::regions::{OperationName, Overlay};
use crate::io::conversions::Digits;
use crate::io::write::properties::{Columns, Property};
use crate::io::{Feature, FileError, RegionFeature, Value};
use crate::region::{Operation, Rules};
use rayon::prelude::*;
use std::{collections::HashMap, sync::Arc};
use std::{format, prelude::rust_2024::*, vec};

/// A union for each value of a property, in the order in which the values first come. A feature
/// without it counts as null.
fn dissolve(features: &[(&Feature, Rules)], name: &str) -> Result<Vec<RegionFeature>, FileError> {
    let value_of = |feature: &'_ Feature| {
        let own =
            feature.properties().find(|property| property.0 == name).map(|property| property.1);
        own.or(feature.id().filter(|_| name == "id")).cloned()
    };
    if !features.is_empty() && features.iter().all(|(feature, _)| value_of(feature).is_none()) {
        let names: Vec<_> =
            features[0].0.properties().take(12).map(|(name, _)| format!("{name:?}")).collect();
        return Err(FileError::usage(format!(
            "no feature has the property {name:?}; the first has [{}]",
            names.join(", ")
        )));
    }
    let (mut groups, mut numbers) = (Vec::<(Value, Vec<_>)>::new(), HashMap::new());
    for &(feature, rules) in features {
        let value = value_of(feature).unwrap_or(Value::json("null"));
        let number = *numbers.entry(value.text().into_owned()).or_insert(groups.len());
        groups.extend((number == groups.len()).then(|| (value, Vec::new())));
        groups[number].1.push((feature, rules));
    }
    let unite = |(value, members): (Value, Vec<_>)| {
        Ok(RegionFeature::new(layer_of(members)?.union()?).with_property(name, value))
    };
    groups.into_par_iter().map(unite).collect()
}

/// Each feature's number, id and properties. A name that the other side has too gets this side's
/// number, as the first two always do.
fn labelled(own: &[Feature], other: &[Feature], side: u8) -> Vec<Vec<Property>> {
    let taken = Columns::of(other.iter().map(|feature| (None, &feature.properties[..])), &[]);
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

fn pieces(
    first: &[Feature],
    second: &[Feature],
    rules: [Rules; 2],
) -> Result<Vec<RegionFeature>, FileError> {
    let labels = [labelled(first, second, 1), labelled(second, first, 2)];
    let pieces = layer_of(with_rules(first, rules[0]))?
        .pieces(&layer_of(with_rules(second, rules[1]))?)?
        .into_iter();
    let feature = |(overlap, region): (crate::region::Overlap, _)| {
        let properties = [&labels[0][overlap.first][..], &labels[1][overlap.second]].concat();
        RegionFeature { properties, ..RegionFeature::new(region) }
    };
    Ok(pieces.map(feature).collect())
}

pub fn run(arguments: &Overlay) -> Result<(), FileError> {
    use OperationName::{Difference, Intersection, Pieces, Union, Xor};
    let (operation, rules) = (arguments.operation, arguments.rules());
    if arguments.second.is_none() && matches!(operation, Difference | Pieces) {
        return Err(FileError::usage("difference and pieces need two files"));
    }
    if arguments.by.is_some() && operation != Union {
        return Err(FileError::usage("--by applies only to union"));
    }
    check_distinct(Some(&arguments.first), arguments.second.as_deref())?;
    let destination = Destination::open(&arguments.writing)?;
    let read = |path, rules| read_polygons(path, arguments.reading.options(), rules);
    let first = read(&arguments.first, rules[0])?;
    let second = arguments.second.as_deref().map(|path| read(path, rules[1])).transpose()?;
    let others = with_rules(second.as_deref().unwrap_or_default(), rules[1]);
    let all = Vec::from_iter(with_rules(&first, rules[0]).chain(others));
    let (layer, one) =
        (|| layer_of(with_rules(&first, rules[0])), |region| vec![RegionFeature::new(region)]);
    let both = |second, operation| {
        let other = layer_of(with_rules(second, rules[1]))?;
        Ok::<_, FileError>(one(layer()?.overlay(&other, operation)?))
    };
    let mut features = match (operation, &second, &arguments.by) {
        (_, _, Some(name)) => dissolve(&all, name)?,
        (Pieces, Some(second), _) => pieces(&first, second, rules)?,
        (Union, Some(second), _) => both(second, Operation::Union)?,
        (Intersection, Some(second), _) => both(second, Operation::Intersection)?,
        (Difference, Some(second), _) => both(second, Operation::Difference)?,
        (Xor, Some(second), _) => both(second, Operation::Xor)?,
        (Intersection, None, _) => one(layer()?.intersection()?),
        (Xor, None, _) => one(layer()?.xor()?),
        (_, None, _) => one(layer()?.union()?),
    };
    let mut digits = Digits::default();
    all.iter()
        .filter_map(|(feature, _)| feature.geometry())
        .for_each(|geometry| digits.note(geometry));
    let digits = Arc::new(digits);
    features.iter_mut().for_each(|feature| feature.digits = Some(digits.clone()));
    destination.write(features)
}
