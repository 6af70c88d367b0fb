//! Pictures of features: regions filled in turn from a palette and outlined, then lines and points.

use super::legend::Legend;
use super::view::{Pixel, Vector, View};
use super::{BATCH, Camera, Canvas, Colour, VERTEX, paint, room};
use crate::io::FileError;
use crate::io::write::properties::Property;
use crate::lists::edges;
use crate::region::{Coordinates, Layer, Region};
use crate::{LatLon, Precision, SpherePoint};
use std::{collections::BTreeMap, io::Write, vec::Vec};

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

/// In pixels across. A dot would bury a smaller cell.
const LEAST_DOTTED_CELL: f64 = 10.0;

/// A feature to draw.
pub(crate) struct Drawn {
    region: Region,
    lines: Vec<Vec<LatLon>>,
    points: Vec<LatLon>,
    /// What it is the cell of.
    site: Option<LatLon>,
    properties: Vec<Property>,
}

impl Drawn {
    /// The polygons of `others` are left out.
    pub(crate) fn new(
        region: Region,
        others: Coordinates,
        site: Option<LatLon>,
        properties: &[Property],
    ) -> Self {
        Self {
            region,
            lines: others.lines,
            points: others.points,
            site,
            properties: properties.to_vec(),
        }
    }
}

/// A feature's number, and its rings.
type Shape = (usize, Vec<Vec<Pixel>>);

/// Cutting the features to the part of the near side that the picture shows leaves shapes that fill
/// as they do in the plane.
fn visible_shapes(features: &[Drawn], view: &View) -> Result<Vec<Shape>, FileError> {
    if view.is_world {
        let metres = 0.1 * crate::geometry::flat_edge::EARTH_RADIUS_METRES / view.scale;
        let rings = |feature: &Drawn| {
            Vec::from_iter(
                feature
                    .region
                    .flat_polygons(metres)
                    .iter()
                    .flatten()
                    .map(|ring| view.flat_ring(ring)),
            )
        };
        return Ok(features
            .iter()
            .map(rings)
            .enumerate()
            .filter(|shape| !shape.1.is_empty())
            .collect());
    }
    let (mut layer, mut window) = (Layer::default(), Layer::default());
    features.iter().try_for_each(|feature| layer.add_region(&feature.region).map(drop))?;
    let rim = view.rim().map(|point| SpherePoint::snap(point, Precision::DEFAULT));
    window.add_exact_rings(&[&rim.collect::<Result<Vec<_>, _>>()?], Some(core::f64::consts::PI))?;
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

/// `colours` are those of a legend.
fn draw_regions(
    features: &[Drawn],
    colours: Option<&[Colour]>,
    view: &View,
    canvas: &mut dyn Canvas,
) -> Result<(), FileError> {
    let shapes = visible_shapes(features, view)?;
    let width = (room(shapes.iter().map(|(_, rings)| rings[0][0])) / 24.0).clamp(0.25, 1.0);
    shapes.iter().try_for_each(|(number, rings)| {
        // By the golden ratio, so that no stride through the features repeats a colour.
        let turn = (*number as f64 * 0.618_033_988_749_895).fract() * PALETTE.len() as f64;
        canvas.shape(
            rings,
            colours.map_or(PALETTE[turn as usize], |own| own[*number]),
            (width, OUTLINE),
        )
    })
}

/// Each colour's features, or else all in the usual one.
fn by_colour<'a>(
    features: &'a [Drawn],
    colours: Option<&[Colour]>,
    usual: Colour,
) -> BTreeMap<Colour, Vec<&'a Drawn>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (number, feature) in features.iter().enumerate() {
        groups.entry(colours.map_or(usual, |own| own[number])).or_default().push(feature);
    }
    groups
}

fn draw_dots(
    places: impl Iterator<Item = LatLon>,
    (least, colour): (f64, Colour),
    view: &View,
    canvas: &mut dyn Canvas,
) -> Result<(), FileError> {
    let rotated = places.map(|place| view.rotate(place.to_vector()));
    let dots: Vec<_> =
        rotated.filter(|&dot| view.shows(dot, 8.0)).map(|dot| view.pixel(dot)).collect();
    let radius = (room(dots.iter().copied()) / 9.0).clamp(least, 3.0);
    dots.chunks(BATCH).try_for_each(|batch| canvas.discs(batch, radius, colour))
}

fn draw_lines(
    features: &[&Drawn],
    colour: Colour,
    view: &View,
    canvas: &mut dyn Canvas,
) -> Result<(), FileError> {
    let mut pieces = Vec::new();
    for ends in features.iter().flat_map(|feature| &feature.lines).flat_map(|line| line.windows(2))
    {
        let [from, to] = [ends[0], ends[1]].map(|end| view.rotate(end.to_vector()));
        view.trace(from, to, &mut |from, to| pieces.push([from, to]));
    }
    let width = (room(pieces.iter().map(|piece| piece[0])) / 4.0).clamp(0.8, 1.6);
    pieces.chunks(BATCH).try_for_each(|batch| canvas.lines(batch, width, colour))
}

fn draw_marks(
    features: &[Drawn],
    colours: Option<&[Colour]>,
    view: &View,
    canvas: &mut dyn Canvas,
) -> Result<(), FileError> {
    for (colour, group) in by_colour(features, colours, LINE) {
        draw_lines(&group, colour, view, canvas)?;
    }
    let has_room =
        |feature: &&Drawn| feature.region.area().sqrt() * view.scale >= LEAST_DOTTED_CELL;
    draw_dots(
        features.iter().filter(has_room).filter_map(|feature| feature.site),
        (0.5, VERTEX),
        view,
        canvas,
    )?;
    by_colour(features, colours, POINT).into_iter().try_for_each(|(colour, group)| {
        draw_dots(
            group.iter().flat_map(|feature| &feature.points).copied(),
            (1.0, colour),
            view,
            canvas,
        )
    })
}

fn legend_of(features: &[Drawn], name: &str) -> Result<Legend, FileError> {
    let values =
        Vec::from_iter(features.iter().map(|feature| {
            feature.properties.iter().find(|own| &*own.0 == name).map(|own| &own.1)
        }));
    if !values.is_empty() && values.iter().all(Option::is_none) {
        return Err(FileError::usage(std::format!(
            "no feature has the property {name:?} to colour by"
        )));
    }
    Ok(Legend::new(name, &values, &PALETTE))
}

pub(in crate::io) fn write(
    features: &[Drawn],
    camera: &Camera,
    color_property: Option<&str>,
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
    let legend = color_property.map(|name| legend_of(features, name)).transpose()?;
    let colours = legend.as_ref().map(|legend| &legend.colours[..]);
    paint(&view, is_png, out, &|canvas| {
        draw_regions(features, colours, &view, canvas)?;
        camera.has_graticule.then(|| super::graticule::draw(&view, canvas)).transpose()?;
        draw_marks(features, colours, &view, canvas)?;
        legend.iter().try_for_each(|legend| legend.draw(view.size, canvas))
    })
}
