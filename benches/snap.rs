//! Fixed-point snapping against the inexact `f64` code it replaces, on one thread.

mod support;

use ratsphere::crypto_bigint::I256;
use ratsphere::geometry::Ellipsoid;
use ratsphere::{DirectionIn, Key, LatLon, Precision, SpherePoint, Word};
use std::hint::black_box;
use support::*;

/// Inputs and outputs that stay in the cache, and ones that do not.
const FEW: usize = 20_000;
const MANY: usize = 4_000_000;

fn batch<const D: usize>(inputs: &[impl DirectionIn<D>]) -> impl FnMut() {
    let mut points = vec![SpherePoint::<D, i64>::default(); inputs.len()];
    move || {
        SpherePoint::snap_batch(black_box(inputs), Precision::DEFAULT, black_box(&mut points))
            .unwrap()
    }
}

fn keys(inputs: &[impl DirectionIn<3>]) -> impl FnMut() {
    let mut keys = vec![Key::MIN; inputs.len()];
    move || Key::snap_batch(black_box(inputs), black_box(&mut keys)).unwrap()
}

fn single<const D: usize, W: Word>(inputs: &[impl DirectionIn<D>], bits: u32) -> impl FnMut() {
    let precision = Precision::new(bits).unwrap();
    mapping(inputs, move |input| SpherePoint::<D, W>::snap(input, black_box(precision)).unwrap())
}

fn compare(
    work: &str,
    target: Option<f64>,
    count: usize,
    ours: impl FnMut(),
    theirs: impl FnMut(),
) {
    let [ours, theirs] = best_of_both(if count == MANY { 8 } else { 200 }, ours, theirs)
        .map(|seconds| seconds * 1e9 / count as f64);
    print_ratio(work, ours, theirs, target);
}

fn cartesian<const D: usize>(target: f64) {
    let count = 3 * FEW / D;
    let vectors = uniform_vectors::<D>(count, 2);
    let plain = || mapping(&vectors, plain_normalised);
    compare(&format!("Cartesian d = {D}, batch"), Some(target), count, batch(&vectors), plain());
    compare(
        &format!("Cartesian d = {D}, single call"),
        None,
        count,
        single::<D, i64>(&vectors, 31),
        plain(),
    );
}

fn main() {
    let places = uniform_places(FEW, 1);
    let plain = || mapping(&places, plain_xyz);
    print_header("ns");
    compare("degrees, batch", Some(0.25), FEW, batch(&places), plain());
    compare("degrees, single call", Some(1.5), FEW, single::<3, i64>(&places, 31), plain());
    compare("degrees, e = 53", Some(10.0), FEW, single::<3, i128>(&places, 53), plain());
    compare("degrees, e = 113", Some(50.0), FEW, single::<3, I256>(&places, 113), plain());
    let vectors = Vec::from_iter(places.iter().map(plain_xyz));
    for e in [53, 62] {
        let (ours, plain) = (single::<3, i128>(&vectors, e), mapping(&vectors, plain_normalised));
        compare(&format!("Cartesian d = 3, e = {e}"), None, FEW, ours, plain);
    }
    let fixes: Vec<_> = places
        .iter()
        .map(|p| LatLon::from_e7((p.lat * 1e7) as i32, (p.lon * 1e7) as i32))
        .collect();
    compare("1e-7 degrees, batch", None, FEW, batch(&fixes), plain());
    let (earth, mut points) = (Ellipsoid::wgs84(), vec![SpherePoint::<3, i64>::default(); FEW]);
    let geodetic = || {
        earth.snap_batch(black_box(&places), Precision::DEFAULT, black_box(&mut points)).unwrap()
    };
    compare("WGS 84 batch, against the sphere's", Some(2.0), FEW, geodetic, batch(&places));
    compare("keys, against a batch of snaps", Some(2.0), FEW, keys(&places), batch(&places));
    compare("keys of 1e-7 degrees, the same", Some(2.0), FEW, keys(&fixes), batch(&fixes));
    cartesian::<3>(1.5);
    cartesian::<10>(4.0);
    cartesian::<100>(4.0);

    let (places, vectors) = (uniform_places(MANY, 1), uniform_vectors::<3>(MANY, 2));
    compare("4M degrees, batch", Some(0.25), MANY, batch(&places), mapping(&places, plain_xyz));
    compare(
        "4M Cartesian d = 3, batch",
        Some(1.5),
        MANY,
        batch(&vectors),
        mapping(&vectors, plain_normalised),
    );
    compare("4M keys, against a batch of snaps", Some(2.0), MANY, keys(&places), batch(&places));
    let copy = mapping(&places, |place| [place.lat, place.lon, place.lat, place.lon]);
    compare("4M degrees, batch, against copying 16 bytes to 32", None, MANY, batch(&places), copy);
    let copy = mapping(&vectors, |&[x, y, z]| [x, y, z, x]);
    compare(
        "4M Cartesian d = 3, batch, against copying 24 bytes to 32",
        None,
        MANY,
        batch(&vectors),
        copy,
    );
}
