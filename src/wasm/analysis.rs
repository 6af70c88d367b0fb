//! Tracks, tilings and flat-ended buffers, for `npm/analysis/analysis.js`. The package does not export these calls
//! themselves.

use super::questions::changed;
use super::shapes::{Features, Shapes};
use crate::LatLon;
use crate::region::{Coordinates, Form, Layer, Region, Rules};
use crate::shape::{BufferStyle, Shape, ShapeIndex, ShapeLayer, Surface, Track};
use js_sys::{Array, Uint32Array};
use std::{vec, vec::Vec};
use wasm_bindgen::prelude::*;

fn tiling(regions: &[Region], form: Form) -> Array {
    let mut shapes = Shapes::default();
    for polygons in Region::written_together(&Vec::from_iter(regions), form) {
        shapes.add(&Coordinates::of_polygons(polygons));
    }
    shapes.into_arrays()
}

/// For each visit its line, its zone, its start and its end.
#[wasm_bindgen(skip_typescript)]
pub fn find_visits(lines: &Features, zones: &Features) -> Result<Vec<f64>, JsError> {
    let (index, surface) = (ShapeIndex::new(zones.each_shape()?), Surface::EARTH);
    let (mut found, mut line) = (Vec::new(), 0.0);
    lines.for_each(&mut |feature, rules| {
        let track = Track::new(feature, rules, &surface)?;
        for visit in index.visits(&track)? {
            found.extend_from_slice(&[line, visit.zone as f64, visit.start, visit.end]);
        }
        line += 1.0;
        Ok(track.doubts())
    })?;
    Ok(found)
}

/// The shapes of the pieces, and for each the numbers of its features.
#[wasm_bindgen(skip_typescript)]
pub fn overlay_itself(source: &Features) -> Result<Array, JsError> {
    let (holders, mut regions) = (Array::new(), Vec::new());
    for piece in source.layer()?.self_overlay()? {
        holders.push(&Uint32Array::from(
            &Vec::from_iter(piece.features.iter().map(|&own| own as u32))[..],
        ));
        regions.push(piece.region);
    }
    Ok(Array::of2(&tiling(&regions, source.form()), &holders))
}

/// The shapes, and for each how many features hold it.
#[wasm_bindgen(skip_typescript)]
pub fn count_overlaps(source: &Features) -> Result<Array, JsError> {
    let found = source.layer()?.overlap_counts()?.into_iter();
    let (counts, regions): (Vec<_>, Vec<_>) =
        found.map(|(count, region)| (count as u32, region)).unzip();
    Ok(Array::of2(&tiling(&regions, source.form()), &Uint32Array::from(&counts[..])))
}

/// The shape of each feature.
#[wasm_bindgen(skip_typescript)]
pub fn clean_coverage(source: &Features, gap_width: f64) -> Result<Array, JsError> {
    Ok(tiling(&Surface::EARTH.coverage_clean(&source.layer()?, gap_width)?, source.form()))
}

/// The cell of each feature.
#[wasm_bindgen(skip_typescript)]
pub fn nearest_cells(
    source: &Features,
    mask: Option<Features>,
    tolerance: Option<f64>,
) -> Result<Array, JsError> {
    let layer = source.added_to(ShapeLayer::for_measuring())?;
    let mask = match mask {
        Some(mask) => mask.layer()?.union()?,
        None => Region::sphere(),
    };
    let tolerance = tolerance.unwrap_or_else(|| Surface::EARTH.voronoi_tolerance(&layer));
    let cells = Surface::EARTH.voronoi_polygons(&layer, &mask, Some(tolerance))?;
    Ok(tiling(&cells, source.form().followed_within(Form::tolerance_for_cells(tolerance))))
}

/// The buffer of each feature with flat ends, or one of them all.
#[wasm_bindgen(skip_typescript)]
pub fn buffer_with_flat_ends(
    source: &Features,
    metres: f64,
    tolerance: Option<f64>,
    is_single_sided: bool,
    dissolves: bool,
) -> Result<Array, JsError> {
    let form = source.form().followed_within(Form::tolerance_for_buffer(metres, tolerance));
    let style = BufferStyle::chosen(true, is_single_sided);
    let buffer = |shape: &Shape| Surface::EARTH.styled_buffer(shape, metres, tolerance, style);
    if !dissolves {
        return changed(&source.each_shape()?, form, &|shape| buffer(shape).map(Shape::from));
    }
    let (mut all, mut shapes) = (Layer::default(), Shapes::default());
    source.for_each(&mut |feature, rules| {
        let shape = Shape::new(feature, rules)?;
        all.add_region(&buffer(&shape)?).map(|_| shape.doubts())
    })?;
    shapes.add(&Coordinates::of_polygons(all.union()?.written(form)));
    Ok(shapes.into_arrays())
}

/// The boundary of each feature.
#[wasm_bindgen(skip_typescript)]
pub fn find_boundaries(source: &Features) -> Result<Array, JsError> {
    changed(&source.each_shape()?, source.form(), &Shape::boundary)
}

fn shape_of(place: Option<LatLon>) -> Result<Shape, crate::Error> {
    Shape::new(place.map(Coordinates::point).unwrap_or_default(), Rules::default())
}

/// A point of each feature.
#[wasm_bindgen(skip_typescript)]
pub fn find_points_on_surface(source: &Features) -> Result<Array, JsError> {
    changed(&source.each_shape()?, source.form(), &|shape| shape_of(shape.point_on_surface()?))
}

/// Each feature with its long edges parted.
#[wasm_bindgen(skip_typescript)]
pub fn segmentize_features(source: &Features, metres: f64) -> Result<Array, JsError> {
    changed(&source.each_shape()?, source.form(), &|shape| Surface::EARTH.segmentize(shape, metres))
}

/// What of each feature's lines is between two distances.
#[wasm_bindgen(skip_typescript)]
pub fn cut_substrings(source: &Features, start: f64, end: f64) -> Result<Array, JsError> {
    changed(&source.each_shape()?, source.form(), &|shape| {
        Surface::EARTH.substring(shape, start, end)
    })
}

/// The metres along the lines of one feature to each of some others.
#[wasm_bindgen(skip_typescript)]
pub fn locate_along(line: &Features, others: &Features) -> Result<Vec<f64>, JsError> {
    let (shape, surface) = (line.each_shape()?.pop().unwrap_or_default(), Surface::EARTH);
    let lines = shape.only_lines();
    let measured = surface.measured_lines(&lines, f64::INFINITY);
    let distance = |other: &Shape| Ok(measured.distance_to(other)?.unwrap_or(f64::NAN));
    others.each_shape()?.iter().map(distance).collect()
}

/// In degrees, or NaN for equal places.
#[wasm_bindgen(skip_typescript)]
pub fn find_azimuth(lon: f64, lat: f64, to_lon: f64, to_lat: f64) -> Result<f64, JsError> {
    Ok(Surface::EARTH
        .azimuth(LatLon::new(lat, lon), LatLon::new(to_lat, to_lon))?
        .unwrap_or(f64::NAN))
}

/// A longitude and a latitude.
#[wasm_bindgen(skip_typescript)]
pub fn find_destination(
    lon: f64,
    lat: f64,
    azimuth: f64,
    metres: f64,
) -> Result<Vec<f64>, JsError> {
    let place = Surface::EARTH.destination(LatLon::new(lat, lon), azimuth, metres)?;
    Ok(vec![place.lon, place.lat])
}
