//! Rings that miss each other, the antimeridian, a pole or a seam of the charts by millimetres.

use ratsphere::LatLon;
use ratsphere::region::{Layer, Operation, Region};
use std::f64::consts::TAU;

/// A source of numbers from 0 to 1.
pub type Unit<'a> = &'a mut dyn FnMut() -> f64;

/// The places where rounding is hardest. The last two are on the seams of two and three charts.
const CENTRES: [(f64, f64); 7] = [
    (48.3, 9.1),
    (45.0, 180.0),
    (0.0, 180.0),
    (90.0, 0.0),
    (-90.0, 0.0),
    (12.0, 45.0),
    (35.264_389_682_754_654, -135.0),
];

/// The place at so many degrees from another, on a bearing.
pub fn offset(centre: LatLon, degrees: f64, bearing: f64) -> LatLon {
    let ((sin_lat, cos_lat), (sine, cosine)) =
        (centre.lat.to_radians().sin_cos(), degrees.to_radians().sin_cos());
    let (north, east) = (sine * bearing.cos(), sine * bearing.sin());
    let (x, z) = (cos_lat * cosine - sin_lat * north, sin_lat * cosine + cos_lat * north);
    let lon = centre.lon + east.atan2(x).to_degrees();
    LatLon::new(z.atan2(x.hypot(east)).to_degrees(), lon - 360.0 * (lon / 360.0).round())
}

fn choose(unit: Unit<'_>, count: usize) -> usize {
    ((unit() * count as f64) as usize).min(count - 1)
}

fn power(unit: Unit<'_>, least: f64, most: f64) -> f64 {
    10_f64.powf(least + (most - least) * unit())
}

pub fn rings(unit: Unit<'_>) -> Vec<Vec<LatLon>> {
    let (lat, lon) = CENTRES[choose(unit, CENTRES.len())];
    let (centre, size, count) =
        (LatLon::new(lat, lon), power(unit, -4.0, 0.0), 2 + choose(unit, 5));
    let near = |unit: Unit<'_>, place| offset(place, power(unit, -9.0, -6.8), TAU * unit());
    match choose(unit, 4) {
        // Copies of a triangle, each vertex moved by millimetres.
        0 => {
            let triangle = [0.0, size, size].map(|distance| offset(centre, distance, TAU * unit()));
            (0..count).map(|_| triangle.map(|corner| near(unit, corner)).into()).collect()
        }
        // Needles with their tips together, some of them far nearer to the centre than a snap.
        1 | 2 => {
            let needle = |_| {
                let (bearing, tip) =
                    (TAU * unit(), offset(centre, power(unit, -13.0, -7.0), TAU * unit()));
                vec![
                    tip,
                    offset(centre, size, bearing),
                    offset(centre, size, bearing + power(unit, -6.0, 0.3)),
                ]
            };
            (0..count).map(needle).collect()
        }
        // Tangles of a few centimetres.
        _ => (0..2)
            .map(|_| {
                (0..2 + count)
                    .map(|_| offset(centre, 3e-7 * unit() * unit(), TAU * unit()))
                    .collect()
            })
            .collect(),
    }
}

/// The results of one operation on some of these rings.
pub fn results(unit: Unit<'_>) -> Vec<Region> {
    let mut layers = [Layer::default(), Layer::default()];
    for (index, ring) in rings(unit).into_iter().enumerate() {
        layers[index % 2].add_polygons([[ring]]).unwrap();
    }
    let [first, second] = &layers;
    let operations =
        [Operation::Union, Operation::Intersection, Operation::Difference, Operation::Xor];
    match choose(unit, 7) {
        4 => first.pieces(second).unwrap().into_iter().map(|piece| piece.1).collect(),
        5 => vec![first.repaired().unwrap()],
        6 => vec![first.overlay(second, Operation::Xor).unwrap().complement().unwrap()],
        index => vec![first.overlay(second, operations[index]).unwrap()],
    }
}
