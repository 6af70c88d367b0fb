//! Holds the library's answers about shapes to those of the [oracle](crate::shape_oracle), within what the
//! manual allows. Each check returns how many of its samples were far enough from all edges to count.
#![allow(dead_code, reason = "the tests and the fuzz targets use different parts")]

use crate::shape_oracle::{self as oracle, Hull, Place, Point};
use ratsphere::region::{Coordinates, Operation, Rules};
use ratsphere::shape::{Predicate, Shape, ShapeIndex, Surface};
use ratsphere::{LatLon, Precision, SpherePoint};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::prelude::rust_2024::*;

/// In steps of 2^-e, from the manual: beyond this, shapes do not touch.
const APART: f64 = 24.0;

/// No operation moves a boundary further.
const MOST_SHIFT: f64 = 16.0;

/// A vertex's digits are this near to it, and an edge's to the edge.
const DIGITS: f64 = 2.02;

pub fn exact_point(point: &SpherePoint) -> Point {
    Point::new(*point.numerators(), *point.denominator())
}

fn snapped(place: LatLon) -> Point {
    exact_point(&SpherePoint::snap(place, Precision::DEFAULT).unwrap())
}

/// A shape's exact points, and its step. Those of lines are read from the documented bytes.
pub fn exact(shape: &Shape) -> (oracle::Shape, f64) {
    let bytes = shape.to_bytes();
    let mut words = bytes[8..].as_chunks().0.iter().map(|&word| i64::from_le_bytes(word));
    let mut next = || words.next().unwrap();
    let (bits, _, path_count, mut paths) = (next(), next(), next(), Vec::new());
    for _ in 0..path_count {
        let vertex_count = next();
        let vertex = |_| {
            let [x, y, z, denominator, _, _] = [(); 6].map(|()| next());
            Point::new([x, y, z], denominator)
        };
        paths.push((0..vertex_count).map(vertex).collect());
    }
    let rings = shape.region().exact_polygons().concat();
    let rings = rings.into_iter().map(|ring| ring.iter().map(exact_point).collect()).collect();
    (
        oracle::Shape { rings, is_sphere: shape.region().is_sphere(), paths },
        0.5_f64.powi(bits as i32),
    )
}

fn is_in_region(shape: &oracle::Shape, point: &Point) -> bool {
    shape.locate_in_region(point) != Place::Outside
}

fn gap_to(shape: &oracle::Shape, point: &Point) -> f64 {
    if is_in_region(shape, point) { 0.0 } else { shape.distance_to_edges(point) }
}

/// Whether they intersect, their distance, and that nothing is covered which sticks out; also by an index.
pub fn pair(a: &Shape, b: &Shape) -> usize {
    let ((first, step), (second, _)) = (exact(a), exact(b));
    let (gap, measured) = (first.distance(&second), Surface::UNIT.distance(a, b).unwrap());
    let meets = a.is(Predicate::Intersects, b).unwrap();
    assert_eq!((gap.is_some(), measured == Some(0.0)), (measured.is_some(), meets), "{a:?} {b:?}");
    assert_eq!(a.relate(b).unwrap().is(Predicate::Intersects), meets, "{a:?} {b:?}");
    let index = ShapeIndex::new(std::vec![b.clone()]);
    assert_eq!(index.query(a, Predicate::Intersects).unwrap().len(), usize::from(meets));
    let (Some(gap), Some(measured)) = (gap, measured) else { return 0 };
    assert!(if meets { gap <= APART * step } else { gap > 0.0 }, "{gap} between {a:?} and {b:?}");
    assert!(
        meets || (measured - gap).abs() <= 2.0 * DIGITS * step,
        "{measured} for {gap}: {a:?} {b:?}"
    );
    for (limit, is_within) in [(gap + 5.0 * step, true), (gap - APART * step, false)] {
        if limit > 0.0 {
            let found = index.within_distance(a, limit, &Surface::UNIT).unwrap();
            let nearest = index.nearest(a, 1, limit, &Surface::UNIT).unwrap();
            assert_eq!([found.len(), nearest.len()], [usize::from(is_within); 2], "{a:?} {b:?}");
        }
    }
    let sticks_out = second.vertices().any(|vertex| gap_to(&first, vertex) > APART * step);
    assert!(!(sticks_out && a.is(Predicate::Covers, b).unwrap()), "{a:?} covers {b:?}");
    usize::from(gap == 0.0 || gap > APART * step)
}

/// Whether the results of the four operations have some places, and the vertices of the first's lines.
pub fn overlays(a: &Shape, b: &Shape, places: &[LatLon]) -> usize {
    let ((first, step), (second, _), mut count) = (exact(a), exact(b), 0);
    let is_clear =
        |shape: &oracle::Shape, point: &Point| shape.distance_to_edges(point) > APART * step;
    let samples = places.iter().map(|&place| snapped(place));
    let samples =
        Vec::from_iter(samples.filter(|own| is_clear(&first, own) && is_clear(&second, own)));
    let vertices =
        Vec::from_iter(first.paths.iter().flatten().filter(|own| is_clear(&second, own)));
    let is_operand = a.written(ratsphere::region::Form::Sphere).has_points_or_lines();
    type Rule = fn(bool, bool) -> bool;
    let rules: [(_, Rule); 4] = [
        (Operation::Union, |a, b| a | b),
        (Operation::Intersection, |a, b| a & b),
        (Operation::Difference, |a, b| a & !b),
        (Operation::Xor, |a, b| a ^ b),
    ];
    for (operation, rule) in rules {
        let (result, _) = exact(&a.overlay(b, operation).unwrap());
        for sample in &samples {
            let wanted = rule(is_in_region(&first, sample), is_in_region(&second, sample));
            assert_eq!(is_in_region(&result, sample), wanted, "{operation:?} of {a:?} and {b:?}");
            count += 1;
        }
        // In an xor, a line that is in the other's region leaves that region as it is.
        for vertex in vertices.iter().filter(|_| is_operand && operation != Operation::Xor) {
            let (wanted, gap) =
                (rule(true, is_in_region(&second, vertex)), gap_to(&result, vertex));
            assert_eq!(gap <= MOST_SHIFT * step, wanted, "{operation:?} of {a:?} and {b:?}");
            count += 1;
        }
    }
    count
}

/// That the hull has every vertex and the oracle's corners, and that the cap has the shape and no more
/// than a hemisphere. It returns whether the oracle could say what the hull is.
pub fn hull_and_cap(shape: &Shape) -> bool {
    let (hull, cap) = (shape.convex_hull().unwrap(), shape.enclosing_cap().unwrap());
    let ((given, step), (found, _)) = (exact(shape), exact(&hull));
    let Some(cap) = cap else { return shape.is_empty() && hull.is_empty() };
    let centre = snapped(cap.center);
    for vertex in given.vertices() {
        assert!(gap_to(&found, vertex) <= 3.5 * step, "{hull:?} misses a vertex of {shape:?}");
        assert!(
            oracle::distance_to_arc(vertex, [&centre; 2]) <= cap.radius + 3.0 * step,
            "{cap:?} {shape:?}"
        );
    }
    assert!(hull.is(Predicate::Covers, shape).unwrap(), "{hull:?} does not cover {shape:?}");
    assert!(found.is_sphere || cap.radius <= FRAC_PI_2 + 4.0 * step, "{cap:?} {shape:?}");
    let wanted = match oracle::hull(&Vec::from_iter(given.vertices().cloned())) {
        Hull::Sphere => {
            assert!(found.is_sphere, "{shape:?}");
            return true;
        }
        _ if shape.region().area() > TAU - 0.003 => return false,
        Hull::Polygon(corners) => oracle::Shape { rings: std::vec![corners], ..Default::default() },
        Hull::Arc(ends) => oracle::Shape { paths: std::vec![ends.into()], ..Default::default() },
        Hull::Point(point) => {
            oracle::Shape { paths: std::vec![std::vec![point]], ..Default::default() }
        }
        Hull::Empty | Hull::Degenerate => return false,
    };
    // The arc between ends that are opposite but for 30 cm is not fixed by their digits.
    let is_opposite = |[from, to]: [&Point; 2]| oracle::distance_to_arc(from, [to; 2]) > PI - 5e-8;
    if wanted.arcs().into_iter().any(is_opposite) {
        return false;
    }
    assert!(!found.is_sphere, "{shape:?}");
    assert!(
        found.vertices().all(|vertex| wanted.distance_to_edges(vertex) <= 3.5 * step),
        "{hull:?} {shape:?}"
    );
    true
}

/// The promise of a buffer at some places, and at the shape's own vertices.
pub fn buffer(shape: &Shape, [distance, tolerance]: [f64; 2], places: &[LatLon]) -> usize {
    let result = Surface::UNIT.buffer(shape, distance, Some(tolerance)).unwrap();
    let ((given, step), (found, _), mut count) = (exact(shape), exact(&result), 0);
    let stages = (distance.abs() / 0.69).ceil();
    let slack = tolerance + stages * MOST_SHIFT * 0.5_f64.powi(31) + DIGITS * step;
    for sample in
        places.iter().map(|&place| snapped(place)).chain(given.vertices().take(8).cloned())
    {
        let signed = match (is_in_region(&given, &sample), distance < 0.0) {
            (true, true) => -given.distance_to_rings(&sample),
            (true, false) => f64::NEG_INFINITY,
            (false, true) => given.distance_to_rings(&sample),
            (false, false) => given.distance_to_edges(&sample),
        };
        if (signed - distance).abs() > slack {
            assert_eq!(
                is_in_region(&found, &sample),
                signed < distance,
                "{distance} {tolerance} {sample:?} {shape:?}"
            );
            count += 1;
        }
    }
    count
}

/// That simplifying moves no vertex by more than the tolerance.
pub fn simplified(shape: &Shape, tolerance: f64) {
    let result = Surface::UNIT.simplify(std::slice::from_ref(shape), tolerance).unwrap().remove(0);
    let ((given, step), (found, _)) = (exact(shape), exact(&result));
    for vertex in given.vertices() {
        assert!(
            gap_to(&found, vertex) <= tolerance + MOST_SHIFT * step,
            "{tolerance} {shape:?} {result:?}"
        );
    }
}

/// The shape of a feature, after a check that it has the feature's lines and points. There is none if a
/// line has opposite ends.
pub fn shape_of(feature: Coordinates, rules: Rules) -> Option<Shape> {
    let places = [feature.lines.concat(), feature.points.clone()].concat();
    let shape = Shape::new(feature, rules)
        .inspect_err(|error| assert_eq!(*error, ratsphere::Error::Antipodal))
        .ok()?;
    let (found, step) = exact(&shape);
    assert!(
        places.into_iter().all(|place| gap_to(&found, &snapped(place)) <= APART * step),
        "{shape:?}"
    );
    Some(shape)
}
