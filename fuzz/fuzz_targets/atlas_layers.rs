//! An atlas of features on a lattice gives what the layer's index gives, and for one shape what the oracle does.
#![no_main]

use ratsphere::atlas::{Atlas, Labels};
use ratsphere::region::{Layer, Rules};
use ratsphere::shape::ShapeLayer;
use ratsphere::{Precision, SpherePoint};
use ratsphere_fuzz::atlas_judge::{holders, judge_distances, judge_holders};
use ratsphere_fuzz::lattice_shapes::{Lattice, Parts, on_path};
use ratsphere_fuzz::shape_judge;

#[derive(Debug, arbitrary::Arbitrary)]
enum Case {
    Rings(Vec<Vec<[i8; 2]>>),
    Shape(Parts),
}

/// Places of the lattice, at its precision, and others between those.
fn points(lattice: Lattice, shifts: [[i8; 2]; 4]) -> impl Iterator<Item = SpherePoint> {
    let corners =
        shifts.map(|shift| (lattice.place(shift.map(|own| f64::from(own % 16))), lattice.2));
    let all = corners.into_iter().chain(lattice.samples(shifts).map(|place| (place, 31)));
    all.map(|(place, bits)| SpherePoint::snap(place, Precision::new(bits).unwrap()).unwrap())
}

fn rings(lattice: Lattice, rings: &[Vec<[i8; 2]>], shifts: [[i8; 2]; 4]) {
    let mut layer =
        Layer::new(Rules::default().precision(Precision::new(lattice.2).unwrap()).unwrap());
    for ring in rings.iter().take(20) {
        let places =
            ring.iter().take(8).map(|corner| lattice.place(corner.map(|own| f64::from(own % 16))));
        let _ = layer.add_polygons([[Vec::from_iter(places)]]);
    }
    let atlas =
        Atlas::open(layer.to_atlas(Precision::DEFAULT, &Labels::default()).unwrap().bytes).unwrap();
    let (index, odd) = (layer.index().unwrap(), layer.xor().unwrap());
    for point in
        points(lattice, shifts).chain(odd.exact_polygons().concat().concat().into_iter().take(40))
    {
        let hits =
            Vec::from_iter(index.locate(&point).iter().map(|own| (own.feature, own.containment)));
        assert_eq!(holders(&atlas, &point), hits, "{point}");
    }
    let coarse = layer
        .to_atlas(ratsphere_fuzz::precision(shifts[0][0].cast_unsigned(), 31), &Labels::default());
    assert_eq!(Atlas::open(coarse.unwrap().bytes).and_then(|atlas| atlas.verify()), Ok(()));
}

fn shape(lattice: Lattice, parts: &Parts, shifts: [[i8; 2]; 4]) {
    // An outline is no part of a layer.
    let Some(shape) = lattice.shape(parts).filter(|own| own.doubts().is_empty()) else { return };
    let mut layer = ShapeLayer::default();
    layer.add_shape(&shape).unwrap();
    let atlas =
        Atlas::open(layer.to_atlas(Precision::DEFAULT, &Labels::default()).unwrap().bytes).unwrap();
    let features = [shape_judge::exact(&shape).0];
    for point in points(lattice, shifts) {
        judge_holders(&atlas, &features, &point);
        judge_distances(&atlas, &features, &point);
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, bool, [[i8; 2]; 4], Case)| {
    let (lattice, shifts) = (Lattice::numbered(input.0), input.2);
    on_path(input.1, || match &input.3 {
        Case::Rings(own) => rings(lattice, own, shifts),
        Case::Shape(parts) => shape(lattice, parts, shifts),
    });
});
