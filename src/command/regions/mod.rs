//! The subcommands on regions and shapes, and how they write.

mod appending;
pub mod atlas;
pub mod clean;
pub mod clip;
mod datum;
mod holders;
pub(super) mod input;
pub mod join;
pub mod locate;
pub mod measure;
pub mod overlay;
mod parts;
pub mod repair;
pub mod reshape;
mod sink;
pub mod voronoi;
mod warnings;

use super::arguments::regions::{FormName, Writing};
use super::output::{self, Output};
use super::progress::while_busy;
use super::source::Source;
use super::tell;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::io::parallel::map_in_order;
use crate::io::write::regions::Formatted;
use crate::io::{Feature, FileError, RegionFeature, RegionFormat, RegionWriter};
use crate::region::{Form, Rules};
use crate::shape::Shape;
use input::FeatureDoubts;
use parts::Cursor;
use std::prelude::rust_2024::*;
use std::{ops::Range, sync::Arc, time::Instant};

/// What some features add up to.
#[derive(Default)]
struct Tally {
    features: usize,
    polygons: usize,
    vertices: usize,
    area: f64,
    /// How many the default rules would read back as their other side.
    oriented: usize,
}

impl Tally {
    fn of(features: &[RegionFeature], is_uncut: bool) -> Self {
        let regions = features.iter().map(RegionFeature::region);
        Self {
            features: features.len(),
            polygons: regions.clone().map(|region| region.polygon_ends.len()).sum(),
            vertices: features.iter().map(RegionFeature::vertex_count).sum(),
            area: regions.clone().fold(0.0, |sum, region| sum + region.area()),
            oriented: regions.filter(|region| is_uncut && region.needs_orientation()).count(),
        }
    }

    fn merge(&mut self, other: &Self) {
        self.features += other.features;
        self.polygons += other.polygons;
        self.vertices += other.vertices;
        self.area += other.area;
        self.oriented += other.oriented;
    }
}

type Consume<'a> = &'a mut dyn FnMut((Formatted, Tally)) -> Result<(), FileError>;

/// Where and how regions are written. It is made first, so that bad usage costs no work.
struct Destination<'a> {
    arguments: &'a Writing,
    is_uncut: bool,
    writer: RegionWriter,
    output: Output,
    start: Instant,
}

impl<'a> Destination<'a> {
    fn open(arguments: &'a Writing) -> Result<Self, FileError> {
        Self::open_for(arguments, &[arguments.rings.rules()])
    }

    /// For inputs that are read by these rules. The output is written by the first.
    fn open_for(arguments: &'a Writing, rules: &[Rules]) -> Result<Self, FileError> {
        let own = Self::open_with_any_tolerance(arguments, rules[0])?;
        if arguments.rings.check_for_reading(rules).is_err()
            && own.writer.geometry_form() == Form::Sphere
        {
            return Err(FileError::usage(
                "--tolerance applies only to --edges flat and to geojson, shp or --form map",
            ));
        }
        Ok(own)
    }

    /// For a subcommand that has a use of its own for `--tolerance`.
    fn open_with_any_tolerance(arguments: &'a Writing, rules: Rules) -> Result<Self, FileError> {
        let path = arguments.output.as_deref();
        let format =
            arguments.to.map_or_else(|| output::implied_format(path, RegionFormat::Geojson), Ok)?;
        let is_picture = matches!(format, RegionFormat::Svg | RegionFormat::Png);
        arguments.framing.check(is_picture)?;
        if arguments.color_by.is_some() && !is_picture {
            return Err(FileError::usage("--color-by applies only to svg and png"));
        }
        if arguments.form.is_some() && is_picture {
            return Err(FileError::usage("--form does not apply to pictures"));
        }
        let is_for_sphere = arguments.form.map(|name| name == FormName::Sphere);
        if is_for_sphere == Some(true) && format == RegionFormat::Shapefile {
            return Err(FileError::usage("a Shapefile is always cut for a map"));
        }
        let mut writer = RegionWriter::new(format).with_stated_form(
            is_for_sphere,
            arguments.rings.tolerance,
            rules,
        );
        let is_uncut = !is_picture && writer.geometry_form() == Form::Sphere;
        writer = writer.verbatim(arguments.spelling.verbatim);
        writer.camera = arguments.framing.camera();
        Ok(Self {
            arguments,
            is_uncut,
            writer,
            output: Output::create(path)?,
            start: Instant::now(),
        })
    }

    fn prints_data(&self) -> bool {
        output::named(self.arguments.output.as_deref()).is_none()
    }

    /// Makes a batch ready to write, on any thread.
    fn formatter(&self) -> impl Fn(&[RegionFeature]) -> (Formatted, Tally) + Sync + use<> {
        let (writer, is_uncut) = (self.writer, self.is_uncut);
        move |features| (writer.format(features), Tally::of(features, is_uncut))
    }

    /// Writes each feature of a file as `change` gives it, if at all. A table has at least these columns.
    fn write_changed(
        self,
        (source, columns): (Source<'_>, &[Arc<str>]),
        rules: Rules,
        change: impl Fn(&Feature, Shape) -> Result<Option<RegionFeature>, FileError> + Sync,
    ) -> Result<(), FileError> {
        let (writer, is_uncut) = (self.writer, self.is_uncut);
        let write = |features: &[Feature], cursor: &mut Cursor, doubts: &mut FeatureDoubts| {
            let (mut formatted, mut tally) = (writer.format(&[]), Tally::default());
            while let Some((item, _)) = cursor.next_item(formatted.byte_count()) {
                let feature = &features[item];
                let shape = input::shape_of(feature, rules)?;
                doubts.push((shape.doubts(), feature.place()));
                if let Some(changed) = change(feature, shape)? {
                    let changed = changed.replacing(feature);
                    writer.add_to(&mut formatted, &changed);
                    tally.merge(&Tally::of(&[changed], is_uncut));
                }
            }
            Ok((formatted, tally))
        };
        self.stream(columns, |consume| input::stream_parts(source, write, consume))
    }

    /// Writes one feature whose polygons come in so many groups, two or more, each of which has some. GeoJSON and
    /// WKT never hold them all. `feature_of` makes the feature of some groups.
    fn write_groups(
        self,
        count: usize,
        feature_of: impl Fn(Range<usize>) -> Result<RegionFeature, FileError> + Sync,
    ) -> Result<(), FileError> {
        const GROUPS_AT_ONCE: usize = 256;
        let (writer, is_uncut) = (self.writer, self.is_uncut);
        if !writer.joins_polygons() {
            return self.write(&[], &[while_busy("buffering", || feature_of(0..count))?]);
        }
        let bar = super::progress::of_steps("writing", count as u64, self.prints_data());
        let work = |start: usize| {
            let end = count.min(start + GROUPS_AT_ONCE);
            let feature = feature_of(start..end)?;
            let formatted = writer.format_polygons(&feature, [start == 0, end == count]);
            bar.inc((end - start) as u64);
            Ok((
                formatted,
                Tally { features: usize::from(start == 0), ..Tally::of(&[feature], is_uncut) },
            ))
        };
        self.stream(&[], |consume| {
            map_in_order(
                |emit| (0..count).step_by(GROUPS_AT_ONCE).try_for_each(emit),
                |_| 0,
                work,
                consume,
            )
        })
    }

    /// Writes the batches that `produce` hands over. A table has at least these columns.
    fn stream(
        mut self,
        columns: &[Arc<str>],
        produce: impl FnOnce(Consume<'_>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let (blame, mut total) = (self.output.blamer(), Tally::default());
        let mut sink = self.writer.start_regions(self.output.writer(), columns)?;

        self.arguments.color_by.iter().for_each(|name| sink.set_color_property(name));
        produce(&mut |(formatted, tally)| {
            total.merge(&tally);
            formatted.write_to(&mut sink).map_err(&blame)
        })?;
        sink::end(sink, self.arguments.output.as_deref())
            .map_err(blame)?
            .finish_with(self.output)?;
        if total.oriented > 0 {
            tell!(
                "note: {} of the features written are so large that their rings' direction matters; read them with --oriented, or --oriented-in beside another file",
                total.oriented
            );
        }
        if self.arguments.stats {
            let area = total.area * EARTH_RADIUS_METRES.powi(2);
            tell!(
                "features  {}\npolygons  {}\nvertices  {}",
                total.features,
                total.polygons,
                total.vertices
            );
            tell!("area      {area:.1} m²\ntime      {:.3} s", self.start.elapsed().as_secs_f64());
        }
        Ok(())
    }

    fn write(self, columns: &[Arc<str>], features: &[RegionFeature]) -> Result<(), FileError> {
        let (writer, mut tally) = (self.writer, Tally::of(features, self.is_uncut));
        let bar = super::progress::of_steps("writing", features.len() as u64, self.prints_data());
        self.stream(columns, move |consume| {
            writer.format_all(features, |formatted, count| {
                bar.inc(count as u64);
                consume((formatted, core::mem::take(&mut tally)))
            })
        })
    }
}
