//! The subcommands on regions, and how they write.

mod input;
pub mod locate;
pub mod overlay;
pub mod repair;
pub mod voronoi;

use super::arguments::regions::Writing;
use super::output::{self, Output};
use super::tell;
use crate::geometry::flat_edge::EARTH_RADIUS_METRES;
use crate::io::write::properties::push_cell;
use crate::io::{FileError, RegionFeature, RegionFormat, RegionWriter};
use std::prelude::rust_2024::*;
use std::{sync::Arc, time::Instant};

/// Where and how regions are written. It is made first, so that bad usage costs no work.
struct Destination<'a> {
    arguments: &'a Writing,
    format: RegionFormat,
    output: Output,
    start: Instant,
    columns: Vec<Arc<str>>,
}

impl<'a> Destination<'a> {
    fn open(arguments: &'a Writing) -> Result<Self, FileError> {
        let path = arguments.output.as_deref();
        let format =
            arguments.to.map_or_else(|| output::implied_format(path, RegionFormat::Geojson), Ok)?;
        arguments.framing.check(matches!(format, RegionFormat::Svg | RegionFormat::Png))?;
        if arguments.rings.tolerance.is_some()
            && !arguments.rings.are_flat()
            && format != RegionFormat::Geojson
        {
            return Err(FileError::usage(
                "--tolerance applies only to --edges flat and to geojson",
            ));
        }
        Ok(Self {
            arguments,
            format,
            output: Output::create(path)?,
            start: Instant::now(),
            columns: Vec::new(),
        })
    }

    /// Those that CSV has if there are no features.
    fn with_columns(self, columns: Vec<Arc<str>>) -> Self {
        Self { columns, ..self }
    }

    fn write(mut self, features: Vec<RegionFeature>) -> Result<(), FileError> {
        let mut writer = RegionWriter::new(self.format);
        writer.camera = self.arguments.framing.camera();
        writer = self.arguments.rings.tolerance.map_or(writer, |metres| writer.tolerance(metres));
        if features.is_empty() && self.format == RegionFormat::Csv {
            let mut names = Vec::new();
            self.columns.iter().for_each(|name| push_cell(&mut names, name));
            self.output.write(&names)?;
        }
        writer.write(&features, self.output.writer()).map_err(|fault| self.output.blame(fault))?;
        self.output.finish()?;
        let regions = || features.iter().map(|feature| &feature.region);
        if matches!(self.format, RegionFormat::Wkt | RegionFormat::Csv)
            && let count @ 1.. = regions().filter(|region| region.needs_orientation()).count()
        {
            tell!(
                "note: {count} of the features written are so large that their rings' direction matters; read them with --oriented, or --oriented-in beside another file"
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
