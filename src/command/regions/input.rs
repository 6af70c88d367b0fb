//! Reading the features of the subcommands on regions and shapes.

use super::parts::{Cursor, stream_in_parts};
use super::warnings::FileDoubts;
use crate::command::output;
use crate::command::source::Source;
use crate::io::read::{Content, Edges, Options};
use crate::io::{ErrorKind, Feature, FileError, Place, RegionFeature, Value};
use crate::region::{Doubts, Form, Layer, Region, Rules};
use crate::shape::Shape;
use crate::{Error, Precision, SpherePoint};
use std::path::Path;
use std::{format, prelude::rust_2024::*};

pub fn point_options(options: Options) -> Options {
    Options { as_single_points: true, ..feature_options(options) }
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

pub fn feature_options(options: Options) -> Options {
    Options {
        as_features: true,
        edges: Edges::Ignored,
        on_crs: Some(super::datum::note),
        ..options
    }
}

/// Opens a file of features. The options are [`feature_options`].
pub fn open<'a>(
    path: Option<&Path>,
    options: &'a Options,
    prints_data: bool,
) -> Result<Source<'a>, FileError> {
    let source = Source::open(path, options, prints_data)?;
    if source.input.is_osm() {
        let cause = "lines and polygons are not assembled from OpenStreetMap files; convert it to GeoJSON first, as `osmium export` does";
        return Err(FileError::new(cause).in_file(&source.name));
    }
    source.check_flags().map(|()| source)
}

pub fn blame(feature: &Feature) -> impl Fn(Error) -> FileError + use<> {
    let file_place = feature.place();
    move |error| FileError::from(error).at(file_place)
}

/// The doubts about some features, and where each is in its file.
pub type FeatureDoubts = Vec<(Doubts, Place)>;

/// Runs `work` on each batch of features on all cores, hands the results to `consume` in order, and
/// then warns. `work` adds the doubts about each feature to its list.
pub fn stream<T: Send>(
    source: Source<'_>,
    work: impl Fn(Vec<Feature>, &mut Vec<Doubts>) -> Result<T, FileError> + Sync,
    mut consume: impl FnMut(T) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let mut all = FileDoubts::new(&source.name, source.letter);
    let examine = |content: Content| {
        let (features, mut doubts) = (content.into_features()?, Vec::new());
        let file_places = Vec::from_iter(features.iter().map(Feature::place));
        work(features, &mut doubts).map(|result| (result, doubts.into_iter().zip(file_places)))
    };
    source.process(examine, |(result, doubts)| {
        doubts.for_each(|(doubts, file_place)| all.add(doubts, file_place));
        consume(result)
    })?;
    all.report();
    Ok(())
}

/// As [`stream`], but each batch is written [in parts](super::parts). `write` lists each feature as it starts it.
pub fn stream_parts<T: Send>(
    source: Source<'_>,
    write: impl Fn(&[Feature], &mut Cursor, &mut FeatureDoubts) -> Result<T, FileError> + Sync,
    mut consume: impl FnMut(T) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let mut all = FileDoubts::new(&source.name, source.letter);
    let with_doubts = |features: &Vec<Feature>, cursor: &mut Cursor| {
        let mut doubts = Vec::new();
        write(features, cursor, &mut doubts).map(|part| (part, doubts))
    };
    stream_in_parts(source, counted_features, with_doubts, &mut |(part, doubts)| {
        doubts.into_iter().for_each(|(doubts, file_place)| all.add(doubts, file_place));
        consume(part)
    })?;
    all.report();
    Ok(())
}

fn counted_features(content: Content) -> Result<(Vec<Feature>, usize), FileError> {
    let features = content.into_features()?;
    let count = features.len();
    Ok((features, count))
}

/// A feature's property, or else its id if the name is `id`.
pub fn value_of<'a>(feature: &'a Feature, name: &str) -> Option<&'a Value> {
    let own = feature.properties().find(|property| property.0 == name);
    own.map(|property| property.1).or(feature.id().filter(|_| name == "id"))
}

/// For a name that no feature has a [value](value_of) for.
pub fn no_such_property(name: &str, first: &Feature) -> FileError {
    let names = Vec::from_iter(first.properties().take(12).map(|(name, _)| format!("{name:?}")));
    FileError::usage(format!(
        "no feature has the property {name:?}; the first has [{}]",
        names.join(", ")
    ))
}

/// For an error in a second file, which the flags on input are not about.
pub fn advise_of_other_file(error: FileError) -> FileError {
    let advice = "here such flags are for the other file, so give them to `ratsphere repair` to convert this one";
    if error.kind() == ErrorKind::Layout { error.with_advice(advice) } else { error }
}

pub fn shape_of(feature: &Feature, rules: Rules) -> Result<Shape, FileError> {
    Shape::new(feature.coordinates(), rules).map_err(blame(feature))
}

/// A file's features, and its name.
pub struct Features {
    pub name: String,
    pub all: Vec<Feature>,
    /// As for a [`Source`].
    pub letter: Option<char>,
}

impl Features {
    pub fn read(path: &Path, options: Options) -> Result<Self, FileError> {
        let options = feature_options(options);
        Self::of(open(Some(path), &options, false)?)
    }

    pub fn of(source: Source<'_>) -> Result<Self, FileError> {
        Ok(Self { name: source.name.clone(), all: gather(source, Ok)?, letter: None })
    }

    /// The same for a second file, which the flags on input are not about.
    pub fn read_beside(path: &Path, of_first: &Options) -> Result<Self, FileError> {
        Self::read(path, of_first.for_other_file()).map_err(advise_of_other_file)
    }

    /// Hands each feature to `add`, and then warns of the doubts that it returns.
    pub fn add_each<'a>(
        &'a self,
        mut add: impl FnMut(&'a Feature) -> Result<Doubts, Error>,
    ) -> Result<(), FileError> {
        let mut doubts = FileDoubts::new(&self.name, self.letter);
        for feature in &self.all {
            doubts.add(
                add(feature).map_err(|error| blame(feature)(error).in_file(&self.name))?,
                feature.place(),
            );
        }
        doubts.report();
        Ok(())
    }

    /// Their polygons.
    pub fn layer(&self, rules: Rules) -> Result<Layer, FileError> {
        let mut layer = Layer::new(rules);
        layer.set_threads(rayon::current_num_threads());
        self.add_each(|feature| layer.add(feature.coordinates(), rules)).map(|()| layer)
    }

    /// Their [`layer`](Self::layer), where a feature of only points or lines would be a mistake.
    pub fn polygons(&self, rules: Rules) -> Result<Layer, FileError> {
        let has_no_polygon = |feature: &&Feature| {
            let own = feature.coordinates();
            own.polygons.is_empty() && own.has_points_or_lines()
        };
        match self.all.iter().find(has_no_polygon) {
            Some(feature) => Err(FileError::new("it is a point or a line, and no polygon")
                .at(feature.place())
                .in_file(&self.name)),
            None => self.layer(rules),
        }
    }

    /// Each feature with its region of a tiling in place of its geometry.
    pub fn replaced_by_tiling(&self, regions: Vec<Region>, form: Form) -> Vec<RegionFeature> {
        let tiles = RegionFeature::of_tiling(regions, form).into_iter();
        tiles.zip(&self.all).map(|(tile, feature)| tile.replacing(feature)).collect()
    }
}

/// Nothing for a null or empty geometry. Degrees go through doubles, as the vertices of polygons do.
pub fn point_of(feature: &Feature) -> Result<Option<SpherePoint>, FileError> {
    let Some(position) = feature.single_point()? else { return Ok(None) };
    let exact =
        feature.direction.as_ref().and_then(|_| feature.snap_point(Precision::DEFAULT).ok()?);
    Ok(Some(exact.map_or_else(|| SpherePoint::snap(position.to_f64(), Precision::DEFAULT), Ok)?))
}
