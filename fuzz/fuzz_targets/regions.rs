//! Chains of operations on a coarse grid, against a winding count; and any rings as a layer.
//! One bit of the input turns the shortcuts off.
#![no_main]

use ratsphere::region::{Layer, Region, Rules};
use ratsphere::{LatLon, Precision};
use ratsphere_fuzz::lattice_shapes::on_path;
use ratsphere_fuzz::region_oracle::{Chain, assert_valid};

/// Lattices from a few grid steps across to the whole sphere, with its poles and its antimeridian.
fn place([north, east]: [u8; 2], (origin, step): ([f64; 2], f64)) -> LatLon {
    let lat = origin[0] + step * f64::from(north as i8 % 32);
    LatLon::new(lat.clamp(-90.0, 90.0), origin[1] + step * f64::from(east as i8 % 32))
}

fn chain(e: Precision, lattice: ([f64; 2], f64), rings: &[&[u8]]) {
    let sample = |index: u8| place([index.wrapping_mul(37), index.wrapping_mul(91)], lattice);
    let samples = (0..24)
        .map(sample)
        .map(|at| LatLon::new(at.lat + 0.31 * lattice.1, at.lon + 0.43 * lattice.1));
    let mut chain = Chain::new(e, samples);
    for ring in rings.iter().take(5) {
        let [operation, corners @ ..] = ring else { continue };
        chain.apply(
            *operation,
            corners.as_chunks().0.iter().take(6).map(|&pair| place(pair, lattice)).collect(),
        );
    }
}

/// With no rule to compare with, the parts must still add up.
fn layer(rules: Rules, lattice: ([f64; 2], f64), rings: &[&[u8]]) {
    let mut layer = Layer::new(rules);
    for ring in rings.iter().take(20) {
        let ring: Vec<_> =
            ring.as_chunks().0.iter().take(5).map(|&pair| place(pair, lattice)).collect();
        layer.add_polygons([[ring]]).unwrap();
    }
    let (union, mut all) = (layer.union().unwrap(), Layer::default());
    assert_valid(&union);
    assert!(
        (union.area() + union.complement().unwrap().area() - Region::sphere().area()).abs() < 1e-12
    );
    for ring in union.flat_polygons(1e5).concat() {
        assert!(
            ring.len() >= 3 && ring.iter().all(|at| at.lat.abs() <= 90.0 && at.lon.abs() <= 180.0)
        );
    }
    all.add_region(&Region::sphere()).unwrap();
    for (overlap, piece) in layer.pieces(&all).unwrap() {
        assert!((overlap.area - piece.area()).abs() < 1e-12, "{overlap:?} {piece:?}");
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    on_path(data.first().is_none_or(|setup| setup & 64 == 0), || check(data));
});

fn check(data: &[u8]) {
    let [setup, shape, rest @ ..] = data else { return };
    let e = Precision::new([4, 5, 7, 10, 12, 14, 31, 31][usize::from(setup % 8)]).unwrap();
    let rings: Vec<_> = rest.split(|&byte| byte == 0x80).collect();
    let lattices = [
        ([0.0, 0.0], 1.0),
        ([35.0, 180.0], 1.0),
        ([35.26, 45.0], 2e-8),
        ([0.0, 180.0], 1e-7),
        ([0.0, 0.0], 15.0),
        ([90.0, 0.0], 3.0),
    ];
    let index = usize::from(*shape) % lattices.len();
    if setup & 8 == 0 && index < 4 {
        return chain(e, lattices[index], &rings);
    }
    let rules = Rules::default().precision(e).unwrap().oriented(setup & 16 != 0);
    layer(if setup & 32 == 0 { rules } else { rules.flat_edges(3e5) }, lattices[index], &rings);
}
