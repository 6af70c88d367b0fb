//! Inputs that roundings alone would decide, if a margin did not.

use super::near_misses::offset;
use super::shapes::{made, shape};
use fastrand::Rng;
use ratsphere::LatLon;
use ratsphere::region::{Coordinates, Region, Rules};
use ratsphere::regrid::{Cells, Overlaps, Reduction};
use ratsphere::shape::{Predicate, ShapeIndex, Surface};
use std::f64::consts::{PI, TAU};

fn circle(centre: LatLon, radius: f64, count: u32) -> impl Iterator<Item = LatLon> {
    (0..count).map(move |index| offset(centre, radius, TAU * f64::from(index) / f64::from(count)))
}

#[test]
fn a_balanced_shape_has_no_centroid() {
    for text in ["10.1 20.3; -169.9 -20.3", "7 0, 127 0, -113 0, 7 0"] {
        assert_eq!(shape(text).centroid(), None, "{text}");
    }
    let nearly = shape("0 0; 180 0.000001").centroid().unwrap();
    assert!(nearly.lat > 89.0, "{nearly:?}");
}

#[test]
fn equally_near_shapes_come_in_the_order_of_their_numbers() {
    let point = |lat: f64, lon: f64| made(Coordinates::point(LatLon::new(lat, lon)));
    let mut points = Vec::from_iter((0..30).map(|index| point(71.3, 11.7 * f64::from(index))));
    // It is nearer by ten micrometres.
    points.push(point(71.3 + 9e-11, 5.0));
    let found = ShapeIndex::new(points).nearest(&point(90.0, 0.0), 31, PI, &Surface::UNIT).unwrap();
    let numbers = Vec::from_iter(found.iter().map(|neighbour| neighbour.feature));
    assert_eq!(numbers, Vec::from_iter([30].into_iter().chain(0..30)));
}

#[test]
fn the_cap_of_points_on_one_circle_is_that_circle() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let centre = LatLon::new(120.0 * rng.f64() - 60.0, 360.0 * rng.f64() - 180.0);
        let (radius, mut feature) = ([1e-5_f64, 1.0, 80.0][round % 3], Coordinates::default());
        feature.points.extend(circle(centre, radius, rng.u32(4..60)));
        let found = made(feature).enclosing_cap().unwrap().unwrap().radius;
        assert!((found - radius.to_radians()).abs() < 1e-12, "{centre:?} {radius} {found}");
    }
}

#[test]
fn a_simplified_line_does_not_come_to_touch_a_point() {
    // The point is 5 mm or 11 cm beyond the straight way, and the line bends away from it.
    for (point, vertex_count) in [("1 -0.00000005", 3), ("1 -0.000001", 2)] {
        let shapes =
            Surface::UNIT.simplify(&[shape("0 0, 1 0.1, 2 0"), shape(point)], 0.01).unwrap();
        assert_eq!(shapes[0].vertex_count(), vertex_count, "{point}");
        assert!(!shapes[0].is(Predicate::Intersects, &shapes[1]).unwrap());
    }
}

#[test]
fn a_cell_along_a_great_circle_is_the_half_that_a_polygon_would_be() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..40 {
        let pole = LatLon::new(30.0 + 50.0 * rng.f64(), 360.0 * rng.f64() - 180.0);
        let ring = Vec::from_iter(circle(pole, 90.0, 5));
        let (lat, lon): (Vec<_>, Vec<_>) = ring.iter().map(|at| (at.lat, at.lon)).unzip();
        let half = [Region::from_polygons([[ring]], Rules::default()).unwrap()];
        let cell = Cells::mesh(&lat, &lon, 5).unwrap();
        let overlaps = Overlaps::new(&cell, &Cells::polygons(&half)).unwrap();
        let shared: f64 = overlaps.row(0).map(|(_, area)| area).sum();
        assert!((shared - TAU).abs() < 1e-6, "{pole:?} {shared}");
    }
}

#[test]
fn a_cell_that_is_covered_up_to_roundings_is_wholly_covered() {
    let lines = |count: u32, first: f64, last: f64| {
        Vec::from_iter(
            (0..=count).map(|at| first + (last - first) * f64::from(at) / f64::from(count)),
        )
    };
    let grid =
        |rows, columns| Cells::lat_lon(&lines(rows, -90.0, 90.0), &lines(columns, 0.0, 360.0));
    let overlaps = Overlaps::new(&grid(37, 41).unwrap(), &grid(7, 11).unwrap()).unwrap();
    let mut means = [0.0; 7 * 11];
    overlaps
        .apply(&[2.0; 37 * 41], Reduction::MEAN.min_coverage(1.0).unwrap(), &mut means)
        .unwrap();
    assert!(means.iter().all(|mean| (mean - 2.0).abs() < 1e-12), "{means:?}");
}
