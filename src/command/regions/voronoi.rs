//! `ratsphere voronoi`.

use super::Destination;
use super::input::{Features, check_distinct, feature_options, gather, point_of, point_options};
use crate::SpherePoint;
use crate::command::arguments::regions::Voronoi as Arguments;
use crate::command::progress::while_busy;
use crate::command::source::Source;
use crate::command::tell;
use crate::io::{Feature, FileError, RegionFeature};
use crate::region::{Form, Layer, Region};
use crate::shape::ShapeLayer;
use crate::voronoi::Voronoi;
use std::{collections::HashMap, prelude::rust_2024::*, vec};

pub fn run(arguments: &Arguments) -> Result<(), FileError> {
    check_distinct(arguments.input.as_deref(), arguments.clip.as_deref())?;
    let (rules, has_ellipsoid) =
        (arguments.writing.rings.rules(), arguments.measuring.ellipsoid.is_some());
    let destination = Destination::open_with_any_tolerance(&arguments.writing, rules)?;
    let options =
        if has_ellipsoid { feature_options } else { point_options }(arguments.reading.options());
    let read_clip = |path| Features::read_beside(path, &options)?.layer(rules);
    let clip = arguments.clip.as_deref().map(read_clip).transpose()?;
    let source = Source::open(arguments.input.as_deref(), &options, false)?;
    source.check_flags()?;
    let (names, name) = (source.input.property_names().to_vec(), source.name.clone());
    let rows = gather(source, |feature| Ok((point_of(&feature).ok(), feature)))?;
    if has_ellipsoid || rows.iter().any(|row| row.0.is_none()) {
        let (points, all): (Vec<_>, _) = rows.into_iter().unzip();
        let (features, form) =
            (Features { name, all, letter: None }, destination.writer.geometry_form());
        let mut cells = cells_of_features(arguments, &features, clip.as_ref(), form)?;
        if let Some(points) = points.into_iter().collect::<Option<Vec<_>>>() {
            share_among_equal(&points, &features, &mut cells);
        }
        let is_unused = |(cell, feature): &(&RegionFeature, &Feature)| {
            cell.region().is_empty() && feature.geometry().is_some()
        };
        if let (None, count @ 1..) =
            (clip, cells.iter().zip(&features.all).filter(is_unused).count())
        {
            tell!(
                "warning: {count} features are nowhere the nearest, or repeat an earlier one, and are written empty"
            );
        }
        return destination.write(&names, &cells);
    }
    let rows = Vec::from_iter(rows.into_iter().map(|(point, feature)| (point.flatten(), feature)));
    // The process ends next, and freeing each cell would take a tenth of its time.
    destination.write(&names, cells_of_points(rows, clip)?.leak())
}

fn cells_of_features(
    arguments: &Arguments,
    features: &Features,
    clip: Option<&Layer>,
    form: Form,
) -> Result<Vec<RegionFeature>, FileError> {
    let (mut layer, rings) = (ShapeLayer::for_measuring(), &arguments.writing.rings);
    layer.set_threads(rayon::current_num_threads());
    features.add_each(|feature| layer.add(feature.coordinates(), rings.rules()))?;
    let surface = arguments.measuring.surface();
    let tolerance = rings.tolerance.unwrap_or_else(|| surface.voronoi_tolerance(&layer));
    let cells = while_busy("making cells", || {
        let within = clip.map_or(Ok(Region::sphere()), Layer::union)?;
        surface.voronoi_polygons(&layer, &within, Some(tolerance))
    })?;
    Ok(features
        .replaced_by_tiling(cells, form.followed_within(Form::tolerance_for_cells(tolerance))))
}

fn warn_of_repeats(count: usize, total: usize) {
    tell!(
        "warning: {count} of {total} rows repeat an earlier point and get its whole cell too, so the areas overlap"
    );
}

/// Gives each point that repeats an earlier one the cell of that, as on the sphere.
fn share_among_equal(
    points: &[Option<SpherePoint>],
    features: &Features,
    cells: &mut [RegionFeature],
) {
    let (mut firsts, mut count) = (HashMap::new(), 0);
    for (row, point) in points.iter().enumerate().filter(|(_, point)| point.is_some()) {
        let first = *firsts.entry(point).or_insert(row);
        if first < row {
            (cells[row], count) = (cells[first].clone().replacing(&features.all[row]), count + 1);
        }
    }
    if count > 0 {
        warn_of_repeats(count, points.len());
    }
}

/// The exact cells on the sphere. Equal points each get their whole cell.
fn cells_of_points(
    rows: Vec<(Option<SpherePoint>, Feature)>,
    clip: Option<Layer>,
) -> Result<Vec<RegionFeature>, FileError> {
    let (diagram, mut regions) = while_busy("making cells", || {
        let diagram =
            Voronoi::new(rows.iter().filter_map(|row| row.0), rayon::current_num_threads())?;
        let within = clip.as_ref().map_or(Ok(Region::sphere()), |clip| clip.union())?;
        diagram.clipped(&within).map(|regions| (diagram, regions))
    })?;
    if let (None, count @ 1..) = (clip, regions.iter().filter(|region| region.is_empty()).count()) {
        tell!("warning: {count} cells are under a centimetre wide, and are written empty");
    }
    let mut cells = (0..).map_while(|input| diagram.cell_of(input));
    let mut rows_left = vec![0_usize; regions.len()];
    cells.clone().for_each(|cell| rows_left[cell.index()] += 1);
    if let count @ 1.. = rows_left.iter().sum::<usize>() - rows_left.len() {
        warn_of_repeats(count, rows.len());
    }
    let feature = |(point, feature): (Option<_>, Feature)| {
        let cell = point.and_then(|_| cells.next());
        let region = cell.map_or_else(Region::empty, |cell| {
            rows_left[cell.index()] -= 1;
            let region = &mut regions[cell.index()];
            if rows_left[cell.index()] == 0 { core::mem::take(region) } else { region.clone() }
        });
        let site =
            cell.map(|cell| crate::LatLon::of_vector(crate::geometry::approximate(&cell.site())));
        let mut written = RegionFeature::new(region);
        (written.id, written.properties, written.site) = (feature.id, feature.properties, site);
        written
    };
    Ok(rows.into_iter().map(feature).collect())
}
