//! Reading the region, the coast, and what must be kept.

use crate::LatLon;
use crate::command::arguments::mesh::Arguments;
use crate::command::regions::input::Features;

use crate::io::{Feature, FileError, Geometry, Position};
use crate::region::{Region, Rules};
use std::{path::Path, prelude::rust_2024::*};

/// Of the polygons among the features.
pub fn union(features: &[Feature], rules: Rules) -> Result<Region, FileError> {
    let mut layer = crate::region::Layer::new(rules);
    for feature in features {
        layer
            .add(feature.coordinates(), rules)
            .map_err(crate::command::regions::input::blame(feature))?;
    }
    Ok(layer.union()?)
}

pub fn region(arguments: &Arguments) -> Result<Option<Region>, FileError> {
    let Some(path) = &arguments.polygons else { return Ok(None) };
    let rules = arguments.rings.rules();
    let region = Features::read(path, arguments.reading.options())?.layer(rules)?.union()?;
    Ok(Some(if arguments.outside { region.complement()? } else { region }))
}

/// A file beside the polygons, which the flags on input are about if there are any.
pub fn features(path: &Path, arguments: &Arguments) -> Result<Vec<Feature>, FileError> {
    let options = arguments.reading.options();
    let read = if arguments.polygons.is_some() {
        Features::read_beside(path, &options)
    } else {
        Features::read(path, options)
    };
    read.map(|features| features.all)
}

#[derive(Default)]
pub struct Paths {
    pub points: Vec<LatLon>,
    pub lines: Vec<Vec<LatLon>>,
}

impl Paths {
    pub fn of(features: &[Feature], with_rings: bool) -> Self {
        let mut paths = Self::default();
        features.iter().filter_map(Feature::geometry).for_each(|each| paths.add(each, with_rings));
        paths
    }

    fn add(&mut self, geometry: &Geometry, with_rings: bool) {
        let places = |positions: &Vec<Position>| positions.iter().map(Position::to_f64).collect();
        match geometry {
            Geometry::Point(point) => self.points.extend(point.iter().map(Position::to_f64)),
            Geometry::MultiPoint(points) => self.points.extend(points.iter().map(Position::to_f64)),
            Geometry::LineString(line) => self.lines.push(places(line)),
            Geometry::MultiLineString(lines) => self.lines.extend(lines.iter().map(places)),
            Geometry::Collection(parts) => parts.iter().for_each(|part| self.add(part, with_rings)),
            _ => {
                let rings = geometry.polygons().into_iter().flatten().filter(|_| with_rings);
                self.lines
                    .extend(rings.map(|ring| ring.iter().chain(ring.first()).copied().collect()));
            }
        }
    }
}
