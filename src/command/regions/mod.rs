//! The subcommands on regions, and how they read and write.

pub mod locate;
pub mod overlay;
pub mod repair;
pub mod voronoi;

use super::arguments::regions::{Rings, Writing};
use super::output::{self, Output};
use super::source::Source;
use super::tell;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::io::read::{Edges, Options};
use crate::io::{Fault, Feature, Geometry, RegionFeature, RegionFormat, RegionWriter};
use crate::region::Layer;
use crate::{LatLon, Precision, SpherePoint};
use std::prelude::rust_2024::*;
use std::{path::Path, time::Instant};

/// Runs `work` on batches of a file's features on all cores, and returns the results in order.
fn read_features<T: Send>(
    path: Option<&Path>,
    options: Options,
    work: impl Fn(Vec<Feature>) -> Result<Vec<T>, Fault> + Sync,
) -> Result<Vec<T>, Fault> {
    let options = Options { as_features: true, edges: Edges::Ignored, ..options };
    let source = Source::open(path, &options, false)?;
    source.check_flags().and_then(|()| gather(source, work))
}

fn gather<T: Send>(
    source: Source<'_>,
    work: impl Fn(Vec<Feature>) -> Result<Vec<T>, Fault> + Sync,
) -> Result<Vec<T>, Fault> {
    let mut all = Vec::new();
    let keep = |mut batch| {
        all.append(&mut batch);
        Ok(())
    };
    source.process(|content| work(content.into_features()?), keep).map(|()| all)
}

fn polygons_of(feature: &Feature) -> Vec<Vec<Vec<LatLon>>> {
    feature.geometry().map(Geometry::polygons).unwrap_or_default()
}

/// A file's features, with a warning if some have points or lines only.
fn read_polygons(path: &Path, options: Options) -> Result<Vec<Feature>, Fault> {
    let features = read_features(Some(path), options, Ok)?;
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

fn layer_of<'a>(
    features: impl IntoIterator<Item = &'a Feature>,
    rings: &Rings,
) -> Result<Layer, Fault> {
    let mut layer = Layer::new(rings.rules());
    for feature in features {
        layer
            .add_polygons(polygons_of(feature))
            .map_err(|error| Fault::from(error).at(feature.place()))?;
    }
    Ok(layer)
}

/// The options for a file of polygons beside one of points, which the flags are about.
fn plain_options(of_points: &Options) -> Options {
    Options { skip_invalid: of_points.skip_invalid, ..Options::default() }
}

/// Two inputs cannot both be the standard one.
fn check_distinct(first: Option<&Path>, second: Option<&Path>) -> Result<(), Fault> {
    let are_both_standard =
        output::named(first).is_none() && second.is_some() && output::named(second).is_none();
    if are_both_standard {
        Err(Fault::usage("only one input can be standard input"))
    } else {
        Ok(())
    }
}

/// Nothing for a null or empty geometry. Degrees go through doubles, as the vertices of polygons do.
fn point_of(feature: &Feature) -> Result<Option<SpherePoint>, Fault> {
    match feature.geometry() {
        None | Some(Geometry::Point(None)) => Ok(None),
        Some(Geometry::Point(Some(position))) => {
            let exact = feature
                .direction
                .as_ref()
                .and_then(|_| feature.snap_point(Precision::DEFAULT).ok()?);
            Ok(Some(
                exact
                    .map_or_else(|| SpherePoint::snap(position.to_f64(), Precision::DEFAULT), Ok)?,
            ))
        }
        Some(_) => Err(Fault::new("expected a single point").at(feature.place())),
    }
}

/// Where and how regions are written. It is made first, so that bad usage costs no work.
struct Destination<'a> {
    arguments: &'a Writing,
    format: RegionFormat,
    output: Output,
    start: Instant,
}

impl<'a> Destination<'a> {
    fn open(arguments: &'a Writing) -> Result<Self, Fault> {
        let path = arguments.output.as_deref();
        let format =
            arguments.to.map_or_else(|| output::implied_format(path, RegionFormat::Geojson), Ok)?;
        arguments.framing.check(matches!(format, RegionFormat::Svg | RegionFormat::Png))?;
        if arguments.rings.tolerance.is_some()
            && !arguments.rings.are_flat()
            && format != RegionFormat::Geojson
        {
            return Err(Fault::usage("--tolerance applies only to --edges flat and to geojson"));
        }
        Ok(Self { arguments, format, output: Output::create(path)?, start: Instant::now() })
    }

    fn write(mut self, features: Vec<RegionFeature>) -> Result<(), Fault> {
        let mut writer = RegionWriter::new(self.format);
        writer.camera = self.arguments.framing.camera();
        writer = self.arguments.rings.tolerance.map_or(writer, |metres| writer.tolerance(metres));
        writer.write(&features, self.output.writer()).map_err(|fault| self.output.blame(fault))?;
        self.output.finish()?;
        let regions = || features.iter().map(|feature| &feature.region);
        if matches!(self.format, RegionFormat::Wkt | RegionFormat::Csv)
            && let count @ 1.. = regions().filter(|region| region.needs_orientation()).count()
        {
            tell!(
                "note: {count} of the features written are so large that their rings' direction matters; read them with --oriented"
            );
        }
        if self.arguments.stats {
            let polygons: usize = regions().map(|region| region.polygons().len()).sum();
            let area = regions().fold(0.0, |sum, region| sum + region.area())
                * EARTH_RADIUS_METRES.powi(2);
            tell!("features  {}\npolygons  {polygons}", features.len());
            tell!("vertices  {}", regions().map(|region| region.vertex_count()).sum::<usize>());
            tell!("area      {area:.1} m²\ntime      {:.3} s", self.start.elapsed().as_secs_f64());
        }
        Ok(())
    }
}
