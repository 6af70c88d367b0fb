//! What spares a small row its shape or its overlay, against the plain engine.

use super::{PREDICATES, rules_at, star};
use crate::LatLon;
use crate::region::{Coordinates, Form, Region, Rules};
use crate::shape::{Envelope, Predicate, Shape, ShapeIndex, Surface};
use crate::shortcuts::{Shortcut, without_shortcuts};
use fastrand::Rng;
use std::{vec, vec::Vec};

/// A point, a line, or a ring that may be thin, tangled or clockwise, of any size up to a few degrees.
fn small_feature(rng: &mut Rng, centre: LatLon) -> Coordinates {
    let (size, flatness) =
        (10_f64.powf(0.5 - 8.0 * rng.f64()), [1.0, 1.0, 1e-3, 0.0][rng.usize(..4)]);
    let count = rng.usize(3..6);
    let mut path = star(rng, centre, size, count);
    path.iter_mut().for_each(|place| place.lat = centre.lat + (place.lat - centre.lat) * flatness);
    if rng.bool() {
        rng.shuffle(&mut path);
    }
    match rng.u8(..4) {
        0 => Coordinates::point(centre),
        1 => Coordinates::line(path),
        _ => Coordinates::polygon([path]),
    }
}

#[test]
fn an_envelope_has_a_shape_with_no_doubts_and_gives_its_matches() {
    let mut rng = Rng::with_seed(1);
    for (bits, centre) in
        [(31, (35.26, 45.0)), (31, (80.0, 180.0)), (20, (0.0, -270.0)), (14, (-50.0, 0.0))]
    {
        let (centre, mut counts) = (LatLon::new(centre.0, centre.1), [0; 3]);
        let rings = [5.0, 7.0].map(|size| star(&mut rng, centre, size, 300));
        let shape = |ring: &Vec<LatLon>| {
            Shape::new(Coordinates::polygon([&ring[..]]), rules_at(bits)).unwrap()
        };
        let index = ShapeIndex::new(rings.iter().map(shape).collect());
        for round in 0..900 {
            let own = rules_at(bits);
            let rules =
                [own, own, own.oriented(true), own.flat_edges(100.0), rules_at(12)][round % 5];
            let (on, spread) =
                (rings[round % 2][rng.usize(..300)], [0.0, 1e-7, 8.0, 8.0][rng.usize(..4)]);
            let place = LatLon::new(
                on.lat + spread * (rng.f64() - 0.5),
                on.lon + spread * (rng.f64() - 0.5),
            );
            let feature = small_feature(&mut rng, place);
            let Some(envelope) = Envelope::of(&feature, rules) else {
                counts[0] += 1;
                continue;
            };
            let shape = Shape::new(feature.clone(), rules).unwrap();
            let (own, all) =
                (shape.bounds, envelope.bounds().grown(envelope.radius * envelope.radius));
            assert!(
                shape.doubts().is_empty() && !shape.is_empty() && all.with(&own) == all,
                "{feature:?}"
            );
            for (predicate, is_second) in [
                (Predicate::Intersects, false),
                (Predicate::Within, false),
                (Predicate::Contains, true),
                (Predicate::Within, true),
            ] {
                let holds = |number: &usize| {
                    let other = &index.shapes()[*number];
                    let [first, second] = if is_second { [other, &shape] } else { [&shape, other] };
                    first.relate(second).unwrap().is(predicate)
                };
                let expected = Vec::from_iter((0..2).filter(holds));
                assert_eq!(index.matches(&shape, predicate, is_second).unwrap(), expected);
                if let Some(found) = index.matches_of_envelope(&envelope, predicate, is_second) {
                    assert!(found.iter().map(|&own| own as usize).eq(expected), "{feature:?}");
                    counts[1 + usize::from(found.is_empty())] += 1;
                }
            }
        }
        assert!(counts.iter().all(|&count| count >= 20), "{bits}: {counts:?}");
    }
}

#[test]
fn regions_with_common_vertices_have_the_matrix_of_an_overlay() {
    let mut rng = Rng::with_seed(2);
    for (bits, size) in [(31, 1e-6), (31, 0.1), (31, 20.0), (20, 0.01), (12, 5.0)] {
        let mut taken = 0;
        for _ in 0..150 {
            // The corners of some cells of a lattice of three by three, of which one may be a little off.
            let features = [(); 2].map(|()| {
                let corner = |row: u8, column: u8| {
                    LatLon::new(size * f64::from(row), 44.9 + size * f64::from(column))
                };
                let mut feature = Coordinates::default();
                for _ in 0..rng.usize(1..4) {
                    let (row, column) = (rng.u8(..3), rng.u8(..3));
                    let mut ring = [(0, 0), (0, 1), (1, 1), (1, 0)]
                        .map(|(up, east)| corner(row + up, column + east))
                        .to_vec();
                    ring.truncate(rng.usize(3..=4));
                    ring[0].lon += if rng.u8(..8) == 0 { 0.01 * size * rng.f64() } else { 0.0 };
                    feature.polygons.push(vec![ring]);
                }
                feature
            });
            let work = || {
                let [a, b] = features.clone().map(|own| Shape::new(own, rules_at(bits)).unwrap());
                (a.relate(&b).unwrap(), PREDICATES.map(|predicate| a.is(predicate, &b).unwrap()))
            };
            assert_eq!(work(), without_shortcuts(work), "{features:?}");
            taken += u32::from(Shortcut::SharedBorder.was_taken());
        }
        assert!(taken >= 30, "{size}: {taken}");
    }
}

#[test]
fn a_shape_relates_to_itself_as_an_overlay_says() {
    let mut rng = Rng::with_seed(3);
    for round in 0..200 {
        let feature = small_feature(&mut rng, LatLon::new(35.26, 45.0));
        let shape = Shape::new(feature, rules_at([31, 20][round % 2])).unwrap();
        let work = || PREDICATES.map(|predicate| shape.is(predicate, &shape).unwrap());
        assert_eq!(work(), without_shortcuts(work), "{shape:?}");
    }
}

#[test]
fn two_places_are_as_far_apart_as_their_shapes() {
    let (mut rng, mut counts) = (Rng::with_seed(4), [0; 2]);
    for round in 0..600 {
        let (surface, rules) = (Surface::EARTH, rules_at([31, 20, 12][round % 3]));
        #[cfg(feature = "geodesic")]
        let surface = if round % 2 == 0 { Surface::wgs84() } else { surface };
        let (from, size) = (
            LatLon::new(160.0 * rng.f64() - 80.0, 340.0 * rng.f64()),
            10_f64.powf(1.0 - 10.0 * rng.f64()),
        );
        let places = [from, LatLon::new(from.lat + size * rng.f64(), from.lon + size * rng.f64())];
        let [a, b] = places.map(|place| Shape::new(Coordinates::point(place), rules).unwrap());
        let plain = without_shortcuts(|| surface.distance(&a, &b)).unwrap();
        let quick = surface.distance_of_places(places, [rules; 2]);
        assert!(
            surface.distance(&a, &b).unwrap() == plain
                && quick.is_none_or(|own| Some(own) == plain),
            "{places:?}"
        );
        counts[usize::from(quick.is_some())] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 150), "{counts:?}");
}

#[test]
fn a_written_disc_has_the_places_of_the_whole_outline() {
    let (mut rng, mut taken) = (Rng::with_seed(5), 0);
    for round in 0..300 {
        let centre = LatLon::new([0.0, 60.0, 89.999][round % 3], [9.0, 179.999][rng.usize(..2)]);
        let (distance, form) =
            (10_f64.powf(7.0 * rng.f64()) / 2.0, [Form::Sphere, Form::Map(0.5)][round % 2]);
        let shape =
            Shape::new(Coordinates::point(centre), rules_at([31, 16][rng.usize(..2)])).unwrap();
        let written = Surface::EARTH.written_buffer(&shape, distance, None, form).unwrap();
        taken += u32::from(Shortcut::SimpleOutline.was_taken());
        let region = Surface::EARTH.buffer_region(&shape, distance, None).unwrap();
        assert_eq!(written, without_shortcuts(|| region.written(form)), "{centre:?} {distance}");
        let plain =
            without_shortcuts(|| Surface::EARTH.buffer_region(&shape, distance, None)).unwrap();
        assert!(
            region.xor(&plain).unwrap().area() <= 2e-9 * plain.perimeter(),
            "{centre:?} {distance}"
        );
    }
    assert!(taken >= 150, "{taken}");
}

#[test]
fn separate_sources_have_the_buffer_of_one_overlay() {
    let mut rng = Rng::with_seed(6);
    for bits in [31, 20] {
        let mut all = Coordinates::default();
        for number in 0..1100 {
            let centre = LatLon::new(rng.f64(), 179.5 + rng.f64());
            match number % 40 {
                0 => all.polygons.push(vec![star(&mut rng, centre, 0.01, 5)]),
                1 => all.lines.push(star(&mut rng, centre, 0.01, 3)),
                _ => all.points.push(centre),
            }
        }
        all.points.extend((0..200).map(|_| LatLon::new(rng.f64(), 179.5 + rng.f64())));
        let shape = Shape::new(all, rules_at(bits)).unwrap();
        let work = || Surface::EARTH.buffer_region(&shape, 500.0, Some(100.0)).unwrap();
        let (shipped, plain) = (work(), without_shortcuts(work));
        assert!(Shortcut::SeparateSources.was_taken());
        assert_eq!(shipped.polygon_ends.len(), plain.polygon_ends.len());
        assert!(shipped.xor(&plain).unwrap().area() <= 2e-9 * plain.perimeter());
        let again =
            Region::from_polygons(shipped.polygons(), Rules::default().oriented(true)).unwrap();
        assert!((shipped.area() / again.area() - 1.0).abs() < 1e-12);
    }
}
