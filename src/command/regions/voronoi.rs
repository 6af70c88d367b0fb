//! `ratsphere voronoi`.

use super::{
    Destination, check_distinct, layer_of, plain_options, point_of, read_features, read_polygons,
};
use crate::command::arguments::regions::Voronoi as Arguments;
use crate::command::tell;
use crate::io::{Fault, Feature, RegionFeature};
use crate::region::Region;
use crate::voronoi::Voronoi;
use rayon::prelude::*;
use std::prelude::rust_2024::*;

pub fn run(arguments: &Arguments) -> Result<(), Fault> {
    check_distinct(arguments.points.as_deref(), arguments.clip.as_deref())?;
    let (destination, options) =
        (Destination::open(&arguments.writing)?, arguments.reading.options());
    let clip = arguments
        .clip
        .as_deref()
        .map(|path| read_polygons(path, plain_options(&options)))
        .transpose()?;
    let with_point = |feature: Feature| Ok((point_of(&feature)?, feature));
    let rows = read_features(arguments.points.as_deref(), options, |batch| {
        batch.into_iter().map(with_point).collect()
    })?;
    let diagram = Voronoi::new(rows.iter().filter_map(|row| row.0), rayon::current_num_threads())?;
    let mut regions: Vec<Region> = match clip {
        Some(polygons) => {
            diagram.clipped(&layer_of(&polygons, &arguments.writing.rings)?.union()?)?
        }
        None => {
            let regions: Vec<Region> = Vec::from_iter(diagram.cells())
                .into_par_iter()
                .map(|cell| cell.region())
                .collect::<Result<_, _>>()?;
            if let count @ 1.. = regions.iter().filter(|region| region.is_empty()).count() {
                tell!("warning: {count} cells are under a centimetre wide, and are written empty");
            }
            regions
        }
    };
    let mut cells = (0..).map_while(|input| diagram.cell_of(input));
    let mut rows_left = vec![0_usize; regions.len()];
    cells.clone().for_each(|cell| rows_left[cell.index()] += 1);
    let feature = |(point, feature): (Option<_>, Feature)| {
        let cell = point.and_then(|_| cells.next());
        let region = cell.map_or_else(Region::empty, |cell| {
            rows_left[cell.index()] -= 1;
            let region = &mut regions[cell.index()];
            if rows_left[cell.index()] == 0 { core::mem::take(region) } else { region.clone() }
        });
        let site =
            cell.map(|cell| crate::LatLon::of_vector(crate::geometry::approximate(&cell.site())));
        RegionFeature {
            id: feature.id,
            properties: feature.properties,
            site,
            ..RegionFeature::new(region)
        }
    };
    destination.write(rows.into_iter().map(feature).collect())
}
