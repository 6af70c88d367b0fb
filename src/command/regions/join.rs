//! `ratsphere join` and `visits`, which look up each feature in an index of another file.

use super::appending::Appender;
use super::input::{Features, check_distinct};
use crate::command::arguments::shapes::{Appending, Join, Relation, Visits};
use crate::io::write::properties::{Columns, Property, appended};
use crate::io::{Feature, FileError, Value};
use crate::region::Rules;
use crate::shape::{JoinCondition, JoinMisuse, Shape, ShapeIndex, Track, Visit};
use rayon::prelude::*;
use std::{path::Path, prelude::rust_2024::*, sync::Arc};

const NEEDLESS_MEASURES: &str = "--distance and --ellipsoid apply only to dwithin and nearest";

fn refusal(misuse: JoinMisuse) -> FileError {
    FileError::usage(match misuse {
        JoinMisuse::MissingDistance => "dwithin needs --distance",
        JoinMisuse::NeedlessDistance => NEEDLESS_MEASURES,
        JoinMisuse::UnknownName => "there is no such predicate",
    })
}

/// `None` stands for the nearest.
fn condition_of(arguments: &Join) -> Result<Option<JoinCondition>, FileError> {
    let name = arguments.predicate.and_then(Relation::name);
    let condition = (arguments.predicate != Some(Relation::Nearest))
        .then(|| JoinCondition::named(name.as_deref(), arguments.distance.is_some()))
        .transpose()
        .map_err(refusal)?;
    let has_ellipsoid = arguments.appending.measuring.ellipsoid.is_some();
    let misuses = [
        (matches!(condition, Some(JoinCondition::Holds(_))) && has_ellipsoid, NEEDLESS_MEASURES),
        (condition.is_some() && arguments.count.is_some(), "--count applies only to nearest"),
        (arguments.distance.is_some_and(|metres| metres < 0.0), "--distance must not be negative"),
    ];
    misuses
        .into_iter()
        .find(|misuse| misuse.0)
        .map_or(Ok(condition), |misuse| Err(FileError::usage(misuse.1)))
}

/// A feature's number, id and properties.
fn label((feature, number): (Feature, i64)) -> Vec<Property> {
    let own = [("feature_2".into(), Value::from(number))]
        .into_iter()
        .chain(feature.id.map(|id| ("feature_id_2".into(), id)));
    appended(&Vec::from_iter(own), &feature.properties)
}

/// The features of the second file in an index, and the label of each.
fn indexed(
    path: &Path,
    appending: &Appending,
    rules: Rules,
) -> Result<(ShapeIndex, Vec<Vec<Property>>), FileError> {
    let features = Features::read_beside(path, &appending.reading.options())?;
    let features = Features { letter: Some('B'), ..features };
    let made: Vec<_> =
        features.all.par_iter().map(|feature| Shape::new(feature.coordinates(), rules)).collect();
    let (mut made, mut shapes) = (made.into_iter(), Vec::new());
    features.add_each(|_| {
        shapes.extend(made.next().transpose()?);
        Ok(shapes[shapes.len() - 1].doubts())
    })?;
    Ok((ShapeIndex::new(shapes), features.all.into_iter().zip(1..).map(label).collect()))
}

pub fn run(arguments: &Join) -> Result<(), FileError> {
    check_distinct(Some(&arguments.first), Some(&arguments.second))?;
    let both @ [_, rules] = arguments.own_rules.of_each(&arguments.appending.rings)?;
    let (condition, appender) =
        (condition_of(arguments)?, Appender::open(&arguments.appending, &both)?);
    let (index, labels) = indexed(&arguments.second, &arguments.appending, rules)?;
    let (columns, distance) = (
        Columns::of(labels.iter().map(|label| (None, &label[..])), false),
        Arc::<str>::from("distance_m"),
    );
    let names = Vec::from_iter(
        columns.header().map(Arc::from).chain(condition.is_none().then(|| distance.clone())),
    );
    let (surface, most) =
        (arguments.appending.measuring.surface(), arguments.distance.unwrap_or(f64::INFINITY));
    // A row has a feature of the second file and perhaps its distance, unless nothing has matched.
    let rows_of = |shape: &Shape| {
        let plain =
            |found: Vec<usize>| Vec::from_iter(found.into_iter().map(|own| Some((own, None))));
        let mut rows = match condition {
            Some(JoinCondition::Holds(predicate)) => plain(index.query(shape, predicate)?),
            Some(JoinCondition::WithinDistance) => {
                plain(index.within_distance(shape, most, &surface)?)
            }
            None => {
                let count = arguments.count.map_or(1, |count| count as usize);
                let nearest = index.nearest(shape, count, most, &surface)?;
                nearest.iter().map(|found| Some((found.feature, Some(found.distance)))).collect()
            }
        };
        rows.extend((rows.is_empty() && arguments.keep_unmatched).then_some(None));
        Ok(rows)
    };
    appender.run(Some(&arguments.first), &names, rows_of, |row: Option<(usize, Option<f64>)>| {
        match row {
            Some((feature, Some(metres))) => {
                appended(&labels[feature], &[(distance.clone(), metres.into())])
            }
            Some((feature, None)) => labels[feature].clone(),
            None => Vec::new(),
        }
    })
}

pub fn visits(arguments: &Visits) -> Result<(), FileError> {
    check_distinct(arguments.lines.as_deref(), Some(&arguments.zones))?;
    let both @ [_, rules] = arguments.own_rules.of_each(&arguments.appending.rings)?;
    let (appender, surface) =
        (Appender::open(&arguments.appending, &both)?, arguments.appending.measuring.surface());
    let (index, labels) = indexed(&arguments.zones, &arguments.appending, rules)?;
    if index.shapes().iter().all(|zone| zone.region().is_empty()) {
        crate::command::tell!(
            "warning: {} has no polygons, so nothing visits it",
            arguments.zones.display()
        );
    }
    let ends = ["visit_start", "visit_end"].map(Arc::<str>::from);
    let columns = Columns::of(labels.iter().map(|label| (None, &label[..])), false);
    let names = Vec::from_iter(columns.header().map(Arc::from).chain(ends.clone()));
    let rows_of = |coordinates, rules| {
        let track = Track::new(coordinates, rules, &surface)?;
        Ok((index.visits(&track)?, track.doubts()))
    };
    appender.run_on_coordinates(
        (arguments.lines.as_deref(), false),
        &names,
        rows_of,
        |visit: Visit| {
            appended(
                &labels[visit.zone],
                &[(ends[0].clone(), visit.start.into()), (ends[1].clone(), visit.end.into())],
            )
        },
    )
}
