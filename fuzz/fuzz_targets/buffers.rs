//! Buffers, simplifications and hulls of shapes on lattices, with the shortcuts or without: the oracle holds
//! them to their promises.
#![no_main]

use ratsphere_fuzz::lattice_shapes::{Lattice, Parts, on_path};
use ratsphere_fuzz::shape_judge as judge;

libfuzzer_sys::fuzz_target!(|input: (u8, [bool; 2], i8, [[i8; 2]; 4], Parts)| {
    let (lattice, [has_shortcuts, is_fine]) = (Lattice::numbered(input.0), input.1);
    on_path(has_shortcuts, || {
        let Some(shape) = lattice.shape(&input.4).filter(|shape| !shape.is_empty()) else { return };
        let distance = (lattice.1 * f64::from(input.2) / 16.0).to_radians();
        if distance != 0.0 {
            let tolerance = distance.abs() * if is_fine { 0.02 } else { 0.3 };
            judge::buffer(&shape, [distance, tolerance], &lattice.samples(input.3));
        }
        judge::simplified(&shape, distance.abs());
        judge::hull_and_cap(&shape);
        assert!(shape.bounding_box().is_some());
    });
});
