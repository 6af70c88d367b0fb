//! Hulls in every dimension against their definition, on input full of ties and near ties.
#![no_main]

#[path = "../../tests/support/hull_oracle.rs"]
mod hull_oracle;

use hull_oracle::{build, by_value, check};
use ratsphere::{DynSpherePoint, Precision};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [shape, setup, coordinates @ ..] = data else { return };
    let dimension = 2 + usize::from(shape % 7);
    let precision = Precision::new([4, 10, 31, 62][usize::from(setup % 4)]).unwrap();
    let (origin, step) =
        [(0.0, 1.0), (1.0, 0.25), (1.0, 1e-8), (1.0, 1e-15)][usize::from(setup >> 6)];
    let levels = [3, 5, 255][usize::from(shape / 7 % 3)];
    let value = |byte: &u8| origin + step * (f64::from(byte % levels) - f64::from(levels / 2));
    let snap = |bytes: &[u8]| {
        DynSpherePoint::snap(&Vec::from_iter(bytes.iter().map(value))[..], precision).ok()
    };
    let most = if dimension <= 4 { 20 } else { dimension + 4 };
    let mut points =
        Vec::from_iter(coordinates.chunks_exact(dimension).take(most).filter_map(snap));
    let hull = build(dimension, &points);
    check(&hull, &points);
    let simplices = by_value(&hull, &points);
    points.reverse();
    assert!(by_value(&build(dimension, &points), &points) == simplices);
});
