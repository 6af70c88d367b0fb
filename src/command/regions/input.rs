//! Reading the polygons and the points of the subcommands on regions.

use crate::command::source::Source;
use crate::command::{output, tell};
use crate::io::read::{Edges, Options};
use crate::io::{Blame, Feature, FileError, Geometry, Place};
use crate::region::rules::enclosure;
use crate::region::{Layer, Rules};
use crate::{LatLon, Precision, SpherePoint};
use std::path::Path;
use std::{format, prelude::rust_2024::*};

pub fn point_options(options: Options) -> Options {
    Options { as_features: true, as_single_points: true, edges: Edges::Ignored, ..options }
}

/// Runs `work` on each feature on all cores, and returns the results in order.
pub fn gather<T: Send>(
    source: Source<'_>,
    work: impl Fn(Feature) -> Result<T, FileError> + Sync,
) -> Result<Vec<T>, FileError> {
    let mut all = Vec::new();
    let keep = |mut batch| {
        all.append(&mut batch);
        Ok(())
    };
    source.process(|content| content.into_features()?.into_iter().map(&work).collect(), keep)?;
    Ok(all)
}

/// Two inputs cannot both be the standard one.
pub fn check_distinct(first: Option<&Path>, second: Option<&Path>) -> Result<(), FileError> {
    if output::named(first).is_none() && second.is_some() && output::named(second).is_none() {
        return Err(FileError::usage("only one input can be standard input"));
    }
    Ok(())
}

pub fn polygons_of(feature: &Feature) -> Vec<Vec<Vec<LatLon>>> {
    feature.geometry().map(Geometry::polygons).unwrap_or_default()
}

/// Signs that a feature is not read as it was meant.
struct Doubts {
    place: Place,
    loses_full_turn: bool,
    is_inside_out: bool,
}

impl Doubts {
    fn of(polygons: &[Vec<Vec<LatLon>>], place: Place, rules: Rules) -> Self {
        let is_clockwise =
            |rings: &Vec<Vec<LatLon>>| rings.first().is_some_and(|shell| enclosure(shell) < 0.0);
        Self {
            place,
            loses_full_turn: polygons.iter().flatten().any(|ring| rules.loses_full_turn(ring)),
            is_inside_out: rules.is_oriented && polygons.iter().any(is_clockwise),
        }
    }

    fn report(all: &[Self], name: &str) {
        let find = |has: fn(&Self) -> bool| {
            let first = all.iter().find(|doubts| has(doubts))?;
            Some((all.iter().filter(|doubts| has(doubts)).count(), first.place))
        };
        let total = all.len();
        if let Some((count, first)) = find(|doubts| doubts.loses_full_turn) {
            tell!(
                "warning: {name}: {count} of {total} features have an edge written as 360° long, which vanishes as an arc; --edges flat follows the longitudes as written; the first is {first}"
            );
        }
        if let Some((count @ 2.., first)) = find(|doubts| doubts.is_inside_out)
            && 2 * count > total
        {
            tell!(
                "warning: {name}: {count} of {total} features run clockwise, so --oriented takes all but them; the first is {first}"
            );
        }
    }
}

/// As [`gather`], with each feature's polygons.
pub fn read_shapes<T: Send>(
    path: Option<&Path>,
    options: Options,
    rules: Rules,
    work: impl Fn(Feature, Vec<Vec<Vec<LatLon>>>) -> Result<T, FileError> + Sync,
) -> Result<Vec<T>, FileError> {
    let options = Options { as_features: true, edges: Edges::Ignored, ..options };
    let source = Source::open(path, &options, false)?;
    let name = source.name.clone();
    if source.input.is_osm() {
        let cause = "polygons are not assembled from OpenStreetMap files; convert it to GeoJSON first, as `osmium export` does";
        return Err(FileError::new(cause).in_file(&name));
    }
    source.check_flags()?;
    let examine = |feature: Feature| {
        let polygons = polygons_of(&feature);
        Ok((Doubts::of(&polygons, feature.place(), rules), work(feature, polygons)?))
    };
    let (doubts, results): (Vec<_>, _) = gather(source, examine)?.into_iter().unzip();
    Doubts::report(&doubts, &name);
    Ok(results)
}

/// A file's features, with a warning if some have points or lines only.
pub fn read_polygons(
    path: &Path,
    options: Options,
    rules: Rules,
) -> Result<Vec<Feature>, FileError> {
    let features = read_shapes(Some(path), options, rules, |feature, _| Ok(feature))?;
    let is_other =
        |feature: &&Feature| feature.geometry().is_some_and(|geometry| !geometry.is_polygonal());
    if let Some(first) = features.iter().find(is_other) {
        let count = features.iter().filter(is_other).count();
        tell!(
            "warning: {}: points and lines enclose nothing, and {count} of {} features have no polygon; the first is {}",
            path.display(),
            features.len(),
            first.place()
        );
    }
    Ok(features)
}

/// The same for a file beside one of points, which the flags on input are about.
pub fn read_side_polygons(
    path: &Path,
    of_points: &Options,
    rules: Rules,
) -> Result<Vec<Feature>, FileError> {
    let options = Options { skip_invalid: of_points.skip_invalid, ..Options::default() };
    read_polygons(path, options, rules).map_err(|error| {
        let text = error.to_string();
        if !["--columns", "--from", "--decimal", "--hash"].iter().any(|flag| text.contains(flag)) {
            return error;
        }
        let text = format!("{text}; here such flags are for the points, so give them to `ratsphere repair` to convert this file");
        if error.blame() == Blame::Usage { FileError::usage(text) } else { FileError::new(text) }
    })
}

/// Each feature is read by its own rules.
pub fn layer_of<'a>(
    features: impl IntoIterator<Item = (&'a Feature, Rules)>,
) -> Result<Layer, FileError> {
    let mut layer = Layer::default();
    for (feature, rules) in features {
        layer.rules = rules;
        let added = layer.add_polygons(polygons_of(feature));
        added.map_err(|error| FileError::from(error).at(feature.place()))?;
    }
    Ok(layer)
}

pub fn with_rules(features: &[Feature], rules: Rules) -> impl Iterator<Item = (&Feature, Rules)> {
    features.iter().map(move |feature| (feature, rules))
}

/// Nothing for a null or empty geometry. Degrees go through doubles, as the vertices of polygons do.
pub fn point_of(feature: &Feature) -> Result<Option<SpherePoint>, FileError> {
    let Some(position) = feature.single_point()? else { return Ok(None) };
    let exact =
        feature.direction.as_ref().and_then(|_| feature.snap_point(Precision::DEFAULT).ok()?);
    Ok(Some(exact.map_or_else(|| SpherePoint::snap(position.to_f64(), Precision::DEFAULT), Ok)?))
}
