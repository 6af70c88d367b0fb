//! Inputs for triangulations, and the bulk build of them.

use ratsphere::delaunay::{Builder, Triangulation};
use ratsphere::{DirectionIn, LatLon, Precision, SpherePoint, Word};

pub const MILLION: usize = 1_000_000;

pub fn triangulate(places: &[impl DirectionIn<3>], segments: &[[u32; 2]]) -> Triangulation {
    triangulate_with(Precision::DEFAULT, 1, places, segments)
}

pub fn triangulate_with<W: Word>(
    precision: Precision,
    threads: usize,
    places: &[impl DirectionIn<3>],
    segments: &[[u32; 2]],
) -> Triangulation<W> {
    let (mut builder, mut points) =
        (Builder::new(precision).unwrap(), vec![SpherePoint::default(); 1024]);
    builder.set_threads(threads);
    for block in places.chunks(points.len()) {
        SpherePoint::snap_batch(block, precision, &mut points[..block.len()]).unwrap();
        points[..block.len()]
            .iter()
            .try_for_each(|point| builder.add_point(point).map(drop))
            .unwrap();
    }
    segments
        .iter()
        .try_for_each(|&[from, to]| builder.add_constraint(from as usize, to as usize).map(drop))
        .unwrap();
    builder.build().unwrap().0
}

/// About four kilometres across, so a million are four metres apart.
pub fn city_places(count: usize) -> Vec<LatLon> {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..count).map(|_| LatLon::new(48.76 + 0.036 * rng.f64(), 9.15 + 0.055 * rng.f64())).collect()
}

/// A fix every so many seconds from a sun-synchronous orbit of 99 minutes.
pub fn ground_track(count: usize, seconds: f64) -> Vec<LatLon> {
    let (sin, cos) = 98.2_f64.to_radians().sin_cos();
    let place = |fix: usize| {
        let second = fix as f64 * seconds;
        let along = std::f64::consts::TAU * second / 5933.0;
        let east = (cos * along.sin()).atan2(along.cos()).to_degrees() - second / 240.0;
        LatLon::new((sin * along.sin()).asin().to_degrees(), east.rem_euclid(360.0) - 180.0)
    };
    (0..count).map(place).collect()
}
