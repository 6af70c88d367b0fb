//! Buffers, simplifications and hulls of shapes on lattices must keep their promises.
#![no_main]

use ratsphere::LatLon;
use ratsphere::region::{Coordinates, Form, Rules};
use ratsphere::shape::{Predicate, Shape, Surface};
use ratsphere_fuzz::lattice_shapes::{LATTICES, Parts, shape};

const SNAPPING: f64 = 16.0 / (1_u64 << 31) as f64;

libfuzzer_sys::fuzz_target!(|input: (u8, i8, [i8; 2], Parts)| {
    let lattice @ (origin, step) = LATTICES[usize::from(input.0) % LATTICES.len()];
    let Some(given) = shape(&input.3, lattice).filter(|shape| !shape.is_empty()) else { return };
    let distance = (step * f64::from(input.1) / 16.0).to_radians();
    let (surface, tolerance) = (Surface::UNIT, 0.02 * distance.abs());
    let Ok(buffer) = surface.buffer(&given, distance, Some(tolerance)) else {
        return assert!(distance == 0.0);
    };
    let outside = Shape::from(given.region().complement().unwrap());
    for index in 0..100 {
        let [north, east] = [(index / 10, 0), (index % 10, 1)]
            .map(|(count, axis)| f64::from(count - 5) * 3.3 + f64::from(input.2[axis]) / 32.0);
        let place =
            LatLon::new((origin[0] + step * north).clamp(-90.0, 90.0), origin[1] + step * east);
        let point = Shape::new(Coordinates::point(place), Rules::default()).unwrap();
        let source = if distance < 0.0 { &outside } else { &given };
        let found = surface.distance(&point, source).unwrap().unwrap_or(f64::INFINITY);
        if (found - distance.abs()).abs() > tolerance + 3.0 * SNAPPING {
            let is_inside = (found < distance.abs()) == (distance > 0.0);
            assert_eq!(buffer.is(Predicate::Intersects, &point), Ok(is_inside), "{place:?}");
        }
    }

    let simple = surface.simplify(std::slice::from_ref(&given), distance.abs()).unwrap().remove(0);
    let written = given.written(Form::Sphere);
    for place in [written.polygons.concat().concat(), written.lines.concat()].concat() {
        let point = Shape::new(Coordinates::point(place), Rules::default()).unwrap();
        let found = surface.distance(&point, &simple).unwrap().unwrap_or(0.0);
        assert!(found <= distance.abs() + 3.0 * SNAPPING);
    }
    let (hull, cap) = (given.convex_hull().unwrap(), given.enclosing_cap().unwrap().unwrap());
    assert!(hull.is(Predicate::Intersects, &given).unwrap() && cap.radius >= 0.0);
    assert!(given.bounding_box().is_some());
});
