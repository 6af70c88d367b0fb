//! Pictures of features: regions filled in turn from a palette and outlined, then lines and points.

use super::view::{Pixel, Vector, View};
use super::{BATCH, Camera, Canvas, Colour, VERTEX, paint, room};
use crate::io::FileError;
use crate::region::rules::edges;
use crate::region::{Coordinates, Layer, Region};
use crate::{LatLon, Precision, SpherePoint};
use std::{io::Write, vec::Vec};

const PALETTE: [Colour; 9] = [
    [0x8e, 0xc1, 0xdd],
    [0xf6, 0xc1, 0x77],
    [0xa7, 0xd3, 0x9b],
    [0xee, 0x9f, 0x92],
    [0xc3, 0xb1, 0xdc],
    [0xf3, 0xe3, 0x8d],
    [0x8f, 0xd0, 0xc4],
    [0xee, 0xb6, 0xd0],
    [0xd2, 0xbf, 0xa0],
];
const OUTLINE: Colour = [0x3c, 0x44, 0x50];

const LINE: Colour = [0x1d, 0x5c, 0xa8];
const POINT: Colour = [0xc0, 0x39, 0x2b];

/// A feature to draw.
pub(crate) struct Drawn {
    region: Region,
    lines: Vec<Vec<LatLon>>,
    points: Vec<LatLon>,
    /// What it is the cell of.
    site: Option<LatLon>,
}

impl Drawn {
    /// The polygons of `others` are left out.
    pub(crate) fn new(region: Region, others: Coordinates, site: Option<LatLon>) -> Self {
        Self { region, lines: others.lines, points: others.points, site }
    }
}

/// A feature's number, and its rings.
type Shape = (usize, Vec<Vec<Pixel>>);

/// Cutting the features to the part of the near side that the picture shows leaves shapes that fill
/// as they do in the plane.
fn visible_shapes(features: &[Drawn], view: &View) -> Result<Vec<Shape>, FileError> {
    let (mut layer, mut window) = (Layer::default(), Layer::default());
    features.iter().try_for_each(|feature| layer.add_region(&feature.region).map(drop))?;
    let rim = view.rim().map(|point| SpherePoint::snap(point, Precision::DEFAULT));
    window.add_exact_ring(&rim.collect::<Result<Vec<_>, _>>()?, Some(core::f64::consts::PI))?;
    let pixels = |ring: &[SpherePoint]| {
        let rotated: Vec<Vector> =
            ring.iter().map(|point| view.rotate(crate::geometry::approximate(point))).collect();
        let mut pixels = Vec::new();
        edges(&rotated).for_each(|[from, to]| view.follow(from, to, &mut pixels));
        pixels
    };
    let pieces = layer.pieces(&window)?.into_iter();
    Ok(pieces
        .map(|(overlap, piece)| {
            (overlap.first, piece.exact_polygons().concat().into_iter().map(pixels).collect())
        })
        .collect())
}

fn draw(features: &[Drawn], view: &View, canvas: &mut dyn Canvas) -> Result<(), FileError> {
    let shapes = visible_shapes(features, view)?;
    let width = (room(shapes.iter().map(|(_, rings)| rings[0][0])) / 24.0).clamp(0.25, 1.0);
    for (number, rings) in &shapes {
        // By the golden ratio, so that no stride through the features repeats a colour.
        let colour = (*number as f64 * 0.618_033_988_749_895).fract() * PALETTE.len() as f64;
        canvas.shape(rings, PALETTE[colour as usize], (width, OUTLINE))?;
    }
    draw_lines(features, view, canvas)?;
    let sites = features
        .iter()
        .filter(|feature| !feature.region.is_empty())
        .filter_map(|feature| feature.site);
    let points = features.iter().flat_map(|feature| &feature.points).copied();
    for (places, least, colour) in
        [(Vec::from_iter(sites), 0.5, VERTEX), (points.collect(), 1.0, POINT)]
    {
        let rotated = places.iter().map(|place| view.rotate(place.to_vector()));
        let dots: Vec<_> =
            rotated.filter(|&dot| view.shows(dot, 8.0)).map(|dot| view.pixel(dot)).collect();
        let radius = (room(dots.iter().copied()) / 9.0).clamp(least, 3.0);
        dots.chunks(BATCH).try_for_each(|batch| canvas.discs(batch, radius, colour))?;
    }
    Ok(())
}

fn draw_lines(features: &[Drawn], view: &View, canvas: &mut dyn Canvas) -> Result<(), FileError> {
    let mut pieces = Vec::new();
    for ends in features.iter().flat_map(|feature| &feature.lines).flat_map(|line| line.windows(2))
    {
        let [from, to] = [ends[0], ends[1]].map(|end| view.rotate(end.to_vector()));
        view.trace(from, to, &mut |from, to| pieces.push([from, to]));
    }
    let width = (room(pieces.iter().map(|piece| piece[0])) / 4.0).clamp(0.8, 1.6);
    pieces.chunks(BATCH).try_for_each(|batch| canvas.lines(batch, width, LINE))
}

pub(in crate::io) fn write(
    features: &[Drawn],
    camera: &Camera,
    is_png: bool,
    out: &mut dyn Write,
) -> Result<(), FileError> {
    // The outer cells of a town's sites reach round the globe, so the sites frame the picture.
    let has_sites = features.iter().filter(|feature| feature.site.is_some()).nth(1).is_some();
    let points = |feature: &Drawn| match has_sites {
        true => Vec::from_iter(feature.site),
        false => [
            feature.region.polygons().concat().concat(),
            feature.lines.concat(),
            feature.points.clone(),
        ]
        .concat(),
    };
    let points: Vec<Vector> =
        features.iter().flat_map(points).map(|place| place.to_vector()).collect();
    let view = View::fit(camera, points.iter().copied());
    paint(&view, is_png, out, &|canvas| draw(features, &view, canvas))
}
