//! Fixed-point snapping against the inexact `f64` code it replaces, on one thread.

mod support;

use ratsphere::crypto_bigint::I256;
use ratsphere::geometry::Ellipsoid;
use ratsphere::{DirectionIn, LatLon, Precision, SpherePoint, Word};
use std::hint::black_box;
use support::*;

const COUNT: usize = 200_000;
const RUNS: usize = 15;

fn batch<const D: usize>(inputs: &[impl DirectionIn<D>]) -> f64 {
    let mut points = vec![SpherePoint::<D, i64>::default(); inputs.len()];
    let seconds = best_seconds(RUNS, || {
        SpherePoint::snap_batch(black_box(inputs), Precision::DEFAULT, black_box(&mut points))
            .unwrap();
    });
    seconds * 1e9 / inputs.len() as f64
}

fn single<const D: usize, W: Word>(inputs: &[impl DirectionIn<D>], bits: u32) -> f64 {
    let precision = Precision::new(bits).unwrap();
    nanos_each(RUNS, inputs, |input| {
        SpherePoint::<D, W>::snap(input, black_box(precision)).unwrap()
    })
}

fn cartesian<const D: usize>(batch_target: f64, single_target: Option<f64>) {
    let vectors = uniform_vectors::<D>(3 * COUNT / D, 2);
    let plain = nanos_each(RUNS, &vectors, plain_normalised);
    print_ratio(&format!("Cartesian d = {D}, batch"), batch(&vectors), plain, Some(batch_target));
    print_ratio(
        &format!("Cartesian d = {D}, single call"),
        single::<D, i64>(&vectors, 31),
        plain,
        single_target,
    );
}

fn main() {
    let places = uniform_places(COUNT, 1);
    let plain = nanos_each(RUNS, &places, plain_xyz);
    print_header("ns");
    print_ratio("degrees, batch", batch(&places), plain, Some(0.25));
    print_ratio("degrees, single call", single::<3, i64>(&places, 31), plain, Some(1.5));
    print_ratio("degrees, e = 53", single::<3, i128>(&places, 53), plain, Some(10.0));
    print_ratio("degrees, e = 113", single::<3, I256>(&places, 113), plain, Some(50.0));
    let fixes: Vec<_> = places
        .iter()
        .map(|p| LatLon::from_e7((p.lat * 1e7) as i32, (p.lon * 1e7) as i32))
        .collect();
    print_ratio("1e-7 degrees, batch", batch(&fixes), plain, None);
    let (earth, mut points) = (Ellipsoid::wgs84(), vec![SpherePoint::<3, i64>::default(); COUNT]);
    let geodetic = best_seconds(RUNS, || {
        earth.snap_batch(black_box(&places), Precision::DEFAULT, black_box(&mut points))
    });
    print_ratio(
        "WGS 84 batch, against the sphere's",
        geodetic * 1e9 / COUNT as f64,
        batch(&places),
        Some(2.0),
    );
    cartesian::<3>(1.5, None);
    cartesian::<10>(4.0, Some(4.0));
    cartesian::<100>(4.0, Some(4.0));

    let copy = nanos_each(RUNS, &places, |place| [place.lat, place.lon, place.lat, place.lon]);
    print_ratio("degrees, batch, against copying 16 bytes to 32", batch(&places), copy, None);
    let vectors = uniform_vectors::<3>(COUNT, 2);
    let copy = nanos_each(RUNS, &vectors, |&[x, y, z]| [x, y, z, x]);
    print_ratio(
        "Cartesian d = 3, batch, against copying 24 bytes to 32",
        batch(&vectors),
        copy,
        None,
    );
}
