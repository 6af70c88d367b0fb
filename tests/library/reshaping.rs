//! Buffers, simplification, hulls and extents, against distances by brute force.

use super::near_misses::offset;
use super::random_place;
use super::region_oracle::vector;
use super::shapes::{brute_distance, made, shape, star, walk};
use super::written_oracle::assert_right_as_written;
use fastrand::Rng;
use ratsphere::region::{Coordinates, Form, Operation, Rules};
use ratsphere::shape::{Predicate, Shape, ShapeLayer, Surface};
use ratsphere::{Error, LatLon};
use std::f64::consts::{PI, TAU};

fn holds(shape: &Shape, place: LatLon) -> bool {
    shape.is(Predicate::Covers, &made(Coordinates::point(place))).unwrap()
}

fn closed(ring: &[LatLon]) -> Vec<LatLon> {
    [ring, &ring[..1]].concat()
}

/// By the sum of the angles that its edges span, seen from a place of the same hemisphere.
fn goes_round(ring: &[LatLon], place: LatLon) -> bool {
    let angle = |ends: &[LatLon]| {
        let ([a, b], at) = ([ends[0], ends[1]].map(vector), vector(place));
        let dot = |u: [f64; 3], v: [f64; 3]| (0..3).map(|i| u[i] * v[i]).sum::<f64>();
        let cross =
            [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
        dot(at, cross).atan2(dot(a, b) - dot(a, at) * dot(b, at))
    };
    closed(ring).windows(2).map(angle).sum::<f64>().abs() > PI
}

fn centres(rng: &mut Rng) -> [LatLon; 3] {
    [LatLon::new(90.0, 0.0), LatLon::new(-17.0, 180.0), random_place(rng)]
}

/// Samples about the result's own outline, where it would be wrong. Returns how many had to be inside
/// and how many outside.
fn assert_promise(
    rng: &mut Rng,
    buffer: &Shape,
    distance: f64,
    signed_distance: impl Fn(LatLon) -> f64,
) -> [usize; 2] {
    let rings = buffer.written(Form::Sphere).polygons.concat().concat();
    let (tolerance, mut counts) = (1e-3 * distance.abs() + 16.0 / 2_f64.powi(31), [0, 0]);
    for sample in 0..60 {
        let place = match rng.choice(&rings).filter(|_| sample % 6 > 0) {
            Some(&vertex) => {
                offset(vertex, (tolerance * 80_f64.powf(rng.f64())).to_degrees(), TAU * rng.f64())
            }
            None => random_place(rng),
        };
        let beyond = signed_distance(place) - distance;
        if beyond.abs() > tolerance {
            assert_eq!(holds(buffer, place), beyond < 0.0, "{place:?} is {beyond} from {distance}");
            counts[usize::from(beyond > 0.0)] += 1;
        }
    }
    counts
}

#[test]
fn a_buffer_keeps_its_promise_from_metres_to_most_of_the_globe() {
    let mut rng = Rng::with_seed(1);
    for (degrees, distance) in
        [(1e-4, 1e-6), (1e-4, 0.1), (3.0, 1e-4), (3.0, 0.03), (10.0, 0.6), (10.0, 1.6), (5.0, 2.7)]
    {
        for count in [1, 2, 12] {
            let mut counts = Vec::new();
            for centre in centres(&mut rng) {
                let path = walk(&mut rng, centre, degrees, count);
                let line = made(Coordinates::line(path.clone()));
                let buffer = Surface::UNIT.buffer(&line, distance, None).unwrap();
                let path = [&path[..1], &path].concat();
                counts.push(assert_promise(&mut rng, &buffer, distance, |place| {
                    brute_distance(place, &path)
                }));
            }
            let kept = [0, 1].map(|side| counts.iter().map(|count| count[side]).sum::<usize>());
            assert!(kept.iter().all(|&kept| kept > 25), "{degrees} {distance} {count}: {kept:?}");
        }
    }
}

#[test]
fn polygons_grow_and_shrink() {
    let mut rng = Rng::with_seed(2);
    for share in [-0.15, -0.01, 0.01, 0.3, 4.0] {
        for centre in centres(&mut rng) {
            let (ring, distance) = (star(&mut rng, centre, 10.0, 20), share * 10_f64.to_radians());
            let polygon = made(Coordinates::polygon([ring.clone()]));
            let buffer = Surface::UNIT.buffer(&polygon, distance, None).unwrap();
            let kept = assert_promise(&mut rng, &buffer, distance, |place| {
                let is_inside =
                    brute_distance(place, &[centre; 2]) < 1.0 && goes_round(&ring, place);
                brute_distance(place, &closed(&ring)) * if is_inside { -1.0 } else { 1.0 }
            });
            assert!(kept.iter().all(|&kept| kept > 5), "{share}: {kept:?}");
            assert_right_as_written(buffer.region(), 1000.0);
        }
    }
}

#[test]
fn buffers_at_the_limits() {
    let (square, line) = (shape("(0 0, 2 0, 2 2, 0 2)"), shape("0 0, 1 0"));
    let buffer = |shape, distance| Surface::UNIT.buffer(shape, distance, None);
    assert_eq!(buffer(&square, 0.0).as_ref(), Ok(&square));
    for (shape, distance) in [(&square, -0.02), (&square, -1e300), (&line, 0.0), (&line, -0.1)] {
        assert!(buffer(shape, distance).unwrap().is_empty());
    }
    for distance in [3.135, PI, 1e300] {
        assert!(buffer(&square, distance).unwrap().region().is_sphere(), "{distance}");
    }
    for distance in [f64::NAN, f64::INFINITY] {
        assert_eq!(buffer(&line, distance), Err(Error::InvalidDistance));
    }
    for tolerance in [1e-18, 0.0, -1.0, f64::NAN] {
        assert_eq!(Surface::UNIT.buffer(&line, 0.5, Some(tolerance)), Err(Error::ToleranceTooFine));
    }
}

#[test]
fn a_dissolved_layer_is_the_union_of_its_buffers() {
    let (mut rng, mut layer) = (Rng::with_seed(3), ShapeLayer::default());
    let mut places = Vec::from_iter(
        (0..40).map(|_| offset(LatLon::new(0.0, 180.0), 9.0 * rng.f64(), TAU * rng.f64())),
    );
    places.push(places[0]);
    for &place in &places {
        layer.add(Coordinates::point(place), Rules::default()).unwrap();
    }
    let buffer = layer.buffer(&Surface::UNIT, 0.03, None).unwrap();
    let kept = assert_promise(&mut rng, &buffer, 0.03, |place| {
        places.iter().map(|&other| brute_distance(place, &[other; 2])).fold(PI, f64::min)
    });
    assert!(kept.iter().all(|&kept| kept > 10), "{kept:?}");
}

#[test]
fn simplified_neighbours_still_tile_and_islands_keep_their_side() {
    let mut rng = Rng::with_seed(4);
    for centre in centres(&mut rng) {
        let polygon = |ring| made(Coordinates::polygon([ring]));
        let (ring, frame) = (star(&mut rng, centre, 5.0, 300), star(&mut rng, centre, 40.0, 9));
        let inner = polygon(ring.clone());
        let outer = polygon(frame).overlay(&inner, Operation::Difference).unwrap();
        let mut shapes = vec![inner, outer];
        for _ in 0..30 {
            let at = offset(centre, 6.0 * rng.f64(), TAU * rng.f64());
            shapes.push(polygon(star(&mut rng, at, 1e-3, 8)));
        }
        let simple = Surface::UNIT.simplify(&shapes, 0.03).unwrap();
        assert!(simple[0].vertex_count() < 250, "{}", simple[0].vertex_count());
        for (first, second) in (0..2).flat_map(|first| (1..32).map(move |second| (first, second))) {
            assert_eq!(
                simple[first].relate(&simple[second]),
                shapes[first].relate(&shapes[second])
            );
        }
        let kept = closed(&simple[0].written(Form::Sphere).polygons[0][0]);
        assert!(ring.iter().all(|&place| brute_distance(place, &kept) <= 0.03));
        assert!(simple[2..].iter().all(|island| (3..=4).contains(&island.vertex_count())));
    }
}

#[test]
fn simplified_lines_keep_their_ends_and_junctions() {
    let roads = ["0 0, 1 0.01, 2 0, 3 0.01, 4 0", "3 0.01, 3.01 1, 3 2"].map(shape);
    let simple = Surface::EARTH.simplify(&roads, 5000.0).unwrap();
    assert_eq!(simple, ["0 0, 3 0.01, 4 0", "3 0.01, 3 2"].map(shape));
    assert_eq!(Surface::EARTH.simplify(&roads, -1.0), Err(Error::InvalidDistance));
}

#[test]
fn a_hull_a_cap_and_a_box_hold_the_shape_and_no_more() {
    let mut rng = Rng::with_seed(5);
    for round in 0..30 {
        let (centre, mut feature) = (centres(&mut rng)[round % 3], Coordinates::default());
        let reach = [1e-3, 1.0, 44.0][round / 10];
        feature.points.extend((0..25).map(|_| offset(centre, reach * rng.f64(), TAU * rng.f64())));
        let (places, shape) = (feature.points.clone(), made(feature));
        let hull = shape.convex_hull().unwrap();
        let ring = closed(&hull.written(Form::Sphere).polygons[0][0]);
        for ends in ring.windows(2).filter(|ends| ends[0] != ends[1]) {
            let [a, b] = [ends[0], ends[1]].map(vector);
            let side = |place| {
                let [u, v] = [b, vector(place)].map(|to| [0, 1, 2].map(|i| to[i] - a[i]));
                (0..3)
                    .map(|i| {
                        a[i] * (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3])
                    })
                    .sum::<f64>()
            };
            assert!(places.contains(&ends[0]) && places.iter().all(|&place| side(place) > -1e-16));
        }

        let cap = shape.enclosing_cap().unwrap().unwrap();
        let radius_about = |centre| {
            places.iter().map(|&place| brute_distance(place, &[centre; 2])).fold(0.0, f64::max)
        };
        assert!((radius_about(cap.center) / cap.radius - 1.0).abs() < 1e-6);
        for step in 0..12 {
            let beside = offset(cap.center, reach / 100.0, TAU * f64::from(step) / 12.0);
            assert!(radius_about(beside) > cap.radius);
        }

        let bounds = hull.bounding_box().unwrap();
        let east_of_west = |lon: f64| (lon - bounds.west).rem_euclid(360.0);
        let width =
            if bounds.east - bounds.west == 360.0 { 360.0 } else { east_of_west(bounds.east) };
        assert!(places.iter().all(|place| {
            (bounds.south..=bounds.north).contains(&place.lat) && east_of_west(place.lon) <= width
        }));
        assert_eq!(
            width == 360.0,
            [90.0, -90.0].iter().any(|&lat| holds(&hull, LatLon::new(lat, 0.0)))
        );
    }
}

#[test]
fn hulls_of_thin_and_wide_shapes() {
    for (text, hull) in [("", ""), ("1 2; 1 2", "1 2"), ("179 0; -179 0; 180 0", "179 0, -179 0")] {
        assert!(shape(text).convex_hull().unwrap().is(Predicate::Equals, &shape(hull)).unwrap());
    }
    for text in ["0 0; 180 0", "0 0; 120 0; -120 0", "0 90; 0 -30; 120 -30; -120 -30"] {
        assert!(shape(text).convex_hull().unwrap().region().is_sphere(), "{text}");
    }
    let bounds = shape("-45 45, 45 45").bounding_box().unwrap();
    assert!((bounds.north - 2_f64.sqrt().atan().to_degrees()).abs() < 1e-9 && bounds.south == 45.0);
}

#[test]
fn a_line_that_retraces_itself_keeps_a_tolerance_of_centimetres() {
    let mut rng = Rng::with_seed(7);
    let turns = (0..100)
        .map(|turn| LatLon::new(0.0, f64::from(1 - turn % 2 * 2) * (50.0 + 20.0 * rng.f64())));
    let line = made(Coordinates::line(Vec::from_iter(turns)));
    for tolerance in [0.08, 0.2] {
        let buffer = Surface::EARTH.buffer(&line, 16_000.0, Some(tolerance)).unwrap();
        for sample in 0..200 {
            let beyond = (tolerance + 0.048) * if sample % 2 == 0 { 1.0 } else { -1.0 };
            let lat = ((16_000.0 + beyond) / 6_371_008.8).to_degrees().copysign(rng.f64() - 0.5);
            assert_eq!(holds(&buffer, LatLon::new(lat, 100.0 * rng.f64() - 50.0)), beyond < 0.0);
        }
    }
}
