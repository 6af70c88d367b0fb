//! The searches for what is nearest, against a look at everything.

use super::{rules_at, star};
use crate::LatLon;
use crate::region::Coordinates;
use crate::shape::{Predicate, Shape, ShapeIndex, Surface};
use crate::shortcuts::{Shortcut, without_shortcuts};
use fastrand::Rng;
use std::vec::Vec;

#[test]
fn long_smooth_lines_are_as_far_apart_as_their_nearest_edges() {
    let (mut rng, mut taken) = (Rng::with_seed(1), 0);
    for (bits, radius) in [(31, 0.01), (31, 8.0), (22, 1.0)] {
        let mut ring = |radius: f64| {
            let corner = |index: u32| {
                let (sine, cosine) = (f64::from(index) / 50.0).sin_cos();
                let own = radius * (1.0 + 1e-3 * rng.f64());
                LatLon::new(own * sine, 40.0 + own * cosine)
            };
            Coordinates::line(Vec::from_iter((0..300).map(corner)))
        };
        let features = [ring(radius), ring(2.0 * radius)];
        let work = || {
            let [a, b] = features.clone().map(|own| Shape::new(own, rules_at(bits)).unwrap());
            Surface::UNIT.distance(&a, &b).unwrap()
        };
        assert_eq!(work(), without_shortcuts(work));
        taken += u32::from(Shortcut::Stretches.was_taken());
    }
    assert_eq!(taken, 3);
}

#[cfg(feature = "geodesic")]
#[test]
fn far_shapes_are_as_far_apart_on_an_ellipsoid_as_their_nearest_edges() {
    let (mut rng, mut taken) = (Rng::with_seed(2), 0);
    for round in 0..24 {
        let surface = [Surface::wgs84(), Surface::ellipsoid(1.0, 0.95).unwrap()][round % 2].clone();
        let centres =
            [0.0, 10.0 + 160.0 * rng.f64()].map(|lon| LatLon::new(120.0 * rng.f64() - 60.0, lon));
        let rings = centres.map(|centre| star(&mut rng, centre, 0.3, 20));
        let work = || {
            let shape = |feature| Shape::new(feature, rules_at([31, 20, 31][round % 3])).unwrap();
            let [a, b] = rings.each_ref().map(|ring| shape(Coordinates::polygon([&ring[..]])));
            let points = ShapeIndex::new(
                rings[1].iter().map(|&own| shape(Coordinates::point(own))).collect(),
            );
            (
                surface.distance(&a, &b).unwrap(),
                points.nearest(&shape(Coordinates::point(centres[0])), 2, f64::INFINITY, &surface),
            )
        };
        assert_eq!(work(), without_shortcuts(work), "{centres:?}");
        taken += u32::from(Shortcut::KnownGeodesic.was_taken());
    }
    assert!(taken >= 15, "{taken}");
}

#[test]
fn an_index_of_repeats_answers_as_asking_every_pair_does() {
    let mut rng = Rng::with_seed(3);
    for (bits, size) in [(31, 1e-6), (31, 10.0), (16, 0.1)] {
        let mut place =
            || LatLon::new(size * f64::from(rng.u8(..3)), size * f64::from(rng.u8(..3)));
        let features = Vec::from_iter((0..90).map(|number| match number % 3 {
            0 => Coordinates::line([place(), place()]),
            1 => Coordinates::polygon([
                [(0.0, 0.0), (0.0, size), (size, 0.0)].map(|(lat, lon)| LatLon::new(lat, lon)),
            ]),
            _ => Coordinates::point(place()),
        }));
        let work = || {
            let shapes = Vec::from_iter(
                features.iter().map(|own| Shape::new(own.clone(), rules_at(bits)).unwrap()),
            );
            let (index, reach) = (ShapeIndex::new(shapes.clone()), size.to_radians());
            Vec::from_iter(shapes[..6].iter().map(|own| {
                let nearest = [1, 40].map(|count| index.nearest(own, count, 9.0, &Surface::UNIT));
                let with_ties = index.nearest_with_ties(own, (1, 9.0), &Surface::UNIT, true);
                (
                    index.query(own, Predicate::Intersects),
                    index.within_distance(own, reach, &Surface::UNIT),
                    nearest,
                    with_ties,
                )
            }))
        };
        assert_eq!(work(), without_shortcuts(work));
        assert!(Shortcut::Repeats.was_taken());
    }
}

#[test]
fn points_are_within_a_distance_by_their_digits_and_not_by_their_snaps() {
    let (mut rng, rules) = (Rng::with_seed(4), rules_at(12));
    let places = Vec::from_iter((0..200).map(|_| LatLon::new(0.2 * rng.f64(), 0.2 * rng.f64())));
    let shapes = Vec::from_iter(
        places.iter().map(|&own| Shape::new(Coordinates::point(own), rules).unwrap()),
    );
    let (index, reach) = (ShapeIndex::new(shapes.clone()), 0.05_f64.to_radians());
    for (own, shape) in places.iter().zip(&shapes) {
        let degrees = |other: &LatLon| (other.lat - own.lat).hypot(other.lon - own.lon);
        let found = index.within_distance(shape, reach, &Surface::UNIT).unwrap();
        for (number, other) in
            places.iter().enumerate().filter(|other| (degrees(other.1) - 0.05).abs() > 1e-6)
        {
            assert_eq!(found.contains(&number), degrees(other) < 0.05);
        }
    }
}

#[test]
fn an_index_is_loose_only_if_its_edges_are_long() {
    for (degrees, is_loose) in [(0.01, false), (100.0, true)] {
        let line = |number: u32| {
            let place = |index: u32| {
                let north = if index.is_multiple_of(2) { 0.5 } else { -0.5 };
                LatLon::new(north * degrees, f64::from(number) + 0.01 * f64::from(index))
            };
            let places = Vec::from_iter((0..number + 2).map(place));
            Shape::new(Coordinates::line(places), rules_at(31)).unwrap()
        };
        assert_eq!(ShapeIndex::new((0..150).map(line).collect()).is_loose(), is_loose);
    }
}
