//! Shapes, as text: `lon lat` pairs parted by commas, and parts by `;`. A ring is in brackets.

use super::near_misses::offset;
use super::random_place;
use super::region_oracle::{vector, winds_about};
use fastrand::Rng;
use ratsphere::region::{Coordinates, Form, Operation, Region, Rules};
use ratsphere::shape::{Predicate, Shape, ShapeIndex, ShapeLayer, Surface};
use ratsphere::{Error, LatLon};
use std::f64::consts::{PI, TAU};

fn coordinates(text: &str) -> Coordinates {
    let mut feature = Coordinates::default();
    for part in text.split(';').map(str::trim).filter(|part| !part.is_empty()) {
        let place = |text: &str| {
            let (lon, lat) = text.trim().split_once(' ').unwrap();
            LatLon::new(lat.parse().unwrap(), lon.parse().unwrap())
        };
        match Vec::from_iter(part.trim_matches(['(', ')']).split(',').map(place)) {
            ring if part.starts_with('(') => feature.polygons.push(vec![ring]),
            point if point.len() == 1 => feature.points.push(point[0]),
            line => feature.lines.push(line),
        }
    }
    feature
}

pub fn made(feature: Coordinates) -> Shape {
    Shape::new(feature, Rules::default()).unwrap()
}

pub fn shape(text: &str) -> Shape {
    made(coordinates(text))
}

/// To a tenth of a degree.
fn text_of(shape: &Shape, form: Form) -> String {
    let place = |at: &LatLon| {
        format!("{} {}", (at.lon * 10.0).round() / 10.0 + 0.0, (at.lat * 10.0).round() / 10.0 + 0.0)
    };
    let (written, path) = (shape.written(form), |path: &Vec<LatLon>| {
        Vec::from_iter(path.iter().map(place)).join(", ")
    });
    let rings = written.polygons.iter().flatten().map(|ring| format!("({})", path(ring)));
    Vec::from_iter(
        rings.chain(written.lines.iter().map(path)).chain(written.points.iter().map(place)),
    )
    .join("; ")
}

const SQUARE: &str = "(0 0, 2 0, 2 2, 0 2)";
const SPHERE: &str = "(0 -90, 0 -90)";

#[test]
fn matrices() {
    for (first, second, matrix) in [
        (SQUARE, "(1 1, 3 1, 3 3)", "212101212"),
        (SQUARE, "(2 0.5, 3 1, 2 1.5)", "FF2F11212"),
        (SQUARE, "(2 2, 3 2, 3 3)", "FF2F01212"),
        (SQUARE, "(0.5 0.5, 1 0.5, 1 1)", "212FF1FF2"),
        (SQUARE, "(2 2, 0 2, 0 0, 2 0)", "2FFF1FFF2"),
        (SQUARE, "(5 5, 6 5, 6 6)", "FF2FF1212"),
        (SQUARE, "1 1, 3 1", "1020F1102"),
        (SQUARE, "2 0.5, 2 1.5", "FF2101FF2"),
        (SQUARE, "2 1.3", "FF20F1FF2"),
        (SQUARE, "1 1; 9 9", "0F2FF10F2"),
        ("0 0, 2 0", "1 -1, 1 1", "0F1FF0102"),
        ("0 0, 2 0", "1 0, 3 0", "1010F0102"),
        ("0 0, 2 0", "1 0, 1 1", "F01FF0102"),
        ("0 0, 1 0; 1 0, 2 0", "1 0", "0F1FF0FF2"),
        ("0 0, 1 0, 1 1, 0 0", "0 0", "0F1FFFFF2"),
        ("179 0, -179 0", "180 0", "0F1FF0FF2"),
        ("0 80, 180 80", "77 90", "0F1FF0FF2"),
        ("1 1", "1 1, 1 1", "0FFFFFFF2"),
        ("(0 0, 2 0, 2 2, 0 2); 1 1, 4 1", "4 1", "FF20F1FF2"),
        ("(0 0, 2 0, 2 2, 0 2); 1 1, 4 1", "1 1", "0F2FF1FF2"),
        ("", SQUARE, "FFFFFF212"),
        ("", "", "FFFFFFFF2"),
        (SPHERE, SQUARE, "212FFFFFF"),
        (SPHERE, SPHERE, "2FFFFFFFF"),
    ] {
        let (a, b) = (shape(first), shape(second));
        let transposed = String::from_iter(
            [0, 3, 6, 1, 4, 7, 2, 5, 8].map(|index| char::from(matrix.as_bytes()[index])),
        );
        assert_eq!(
            [a.relate(&b), b.relate(&a)].map(|found| found.unwrap().to_string()),
            [matrix, &transposed],
            "{first} and {second}"
        );
    }
}

#[test]
fn operations() {
    for (first, operation, second, result) in [
        ("3 0.5, 1 0.5, 1 -1", '&', SQUARE, "2 0.5, 1 0.5, 1 0"),
        ("3 0.5, 1 0.5, 1 -1", '-', SQUARE, "3 0.5, 2 0.5; 1 0, 1 -1"),
        ("3 0.5, 1 0.5", '|', SQUARE, "(0 0, 2 0, 2 2, 0 2); 3 0.5, 2 0.5"),
        ("3 0, -1 0", '&', SQUARE, "2 0, 0 0"),
        ("3 0, -1 0", '-', SQUARE, "3 0, 2 0; 0 0, -1 0"),
        ("3 1, 2 1, 3 2", '&', SQUARE, "2 1"),
        ("3 1, 2 1, 3 2", 'c', SQUARE, ""),
        ("1 1; 2 1; 3 1", 'c', SQUARE, "1 1; 2 1"),
        ("0 0, 2 0", '&', "1 -1, 1 1", "1 0"),
        ("0 0, 2 0", '&', "3 0, 1 0", "1 0, 2 0"),
        ("0 0, 2 0", '|', "3 0, 1 0", "0 0, 1 0, 2 0; 3 0, 2 0"),
        ("0 0, 2 0", '^', "3 0, 1 0", "0 0, 1 0; 3 0, 2 0"),
        ("0 0, 2 0", '&', "1 0; 1 1", "1 0"),
        ("1 0; 1 1", '|', "0 0, 2 0", "0 0, 2 0; 1 1"),
        ("1 1; 2 2", '^', "1 1; 3 3", "2 2; 3 3"),
        (SQUARE, '&', "(2 0, 3 0, 2 2)", ""),
        (SQUARE, '-', "1 1, 3 1", "(0 0, 2 0, 2 2, 0 2)"),
        ("1 1, 2 2", 'c', SPHERE, "1 1, 2 2"),
    ] {
        let (a, b) = (shape(first), shape(second));
        let found = match operation {
            'c' => a.clip(&b),
            '|' => a.overlay(&b, Operation::Union),
            '&' => a.overlay(&b, Operation::Intersection),
            '-' => a.overlay(&b, Operation::Difference),
            _ => a.overlay(&b, Operation::Xor),
        };
        assert_eq!(text_of(&found.unwrap(), Form::Sphere), result, "{first} {operation} {second}");
    }
    let mut layer = ShapeLayer::default();
    for text in ["0 0, 2 0", "3 0, 1 0", "1 0; 5 5; 5 5"] {
        layer.add(coordinates(text), Rules::default()).unwrap();
    }
    assert_eq!(text_of(&layer.union().unwrap(), Form::Sphere), "0 0, 2 0; 3 0, 2 0; 5 5");
    assert_eq!(text_of(&layer.intersection().unwrap(), Form::Sphere), "1 0");
}

#[test]
fn lines_are_cut_for_a_flat_map() {
    for (given, flat) in [
        ("179 0, -179 2", "179 0, 180 1; -180 1, -179 2"),
        ("10 89, -170 89", "10 89, 10 90; -170 90, -170 89"),
        ("-179 0, 180 0, 180 1, -179 1", "-179 0, -180 0, -180 1, -179 1"),
    ] {
        assert_eq!(text_of(&shape(given), Form::Map(1e4)), flat);
    }
}

#[test]
fn odd_input_has_a_stated_result() {
    for (text, error) in [
        ("0 0, 180 0", Error::Antipodal),
        ("0 0, NaN 1", Error::NotFinite),
        ("0 90.01", Error::LatitudeOutOfRange),
    ] {
        assert_eq!(Shape::new(coordinates(text), Rules::default()), Err(error));
    }
    let (empty, point, surface) = (shape(""), shape("1 1, 1 1"), Surface::UNIT);
    assert!(
        (surface.line_length(&shape("7 -90, 7 90")) - PI).abs() < 1e-15
            && point.dimension() == Some(0)
    );
    assert!((surface.distance(&point, &shape("-179 -1")).unwrap().unwrap() - PI).abs() < 1e-15);
    assert_eq!((surface.distance(&point, &empty), empty.centroid()), (Ok(None), None));
    assert_eq!(surface.point_along(&point, 0.0), Ok(Some(LatLon::new(1.0, 1.0))));
    assert_eq!(surface.point_along(&empty, 0.0), Ok(None));
    assert_eq!(surface.are_within(&point, &point, f64::NAN), Err(Error::InvalidDistance));
    assert_eq!(
        (surface.are_within(&point, &empty, 9.0), empty.is(Predicate::Equals, &empty)),
        (Ok(false), Ok(true))
    );
    assert!(ShapeIndex::new(Vec::new()).nearest(&point, 1, PI, &surface).unwrap().is_empty());
}

pub fn walk(rng: &mut Rng, start: LatLon, stride: f64, count: usize) -> Vec<LatLon> {
    let next = |last: &LatLon| Some(offset(*last, stride * rng.f64(), TAU * rng.f64()));
    std::iter::successors(Some(start), next).take(count).collect()
}

pub fn star(rng: &mut Rng, centre: LatLon, size: f64, count: usize) -> Vec<LatLon> {
    (0..count)
        .map(|index| {
            offset(centre, size * (0.5 + 0.5 * rng.f64()), TAU * index as f64 / count as f64)
        })
        .collect()
}

#[test]
fn a_line_s_parts_add_up_and_lie_where_they_should() {
    let (mut rng, mut split) = (Rng::with_seed(1), [0; 3]);
    for round in 0..240 {
        let (centre, size) = (
            if round % 4 == 0 { LatLon::new(90.0, 0.0) } else { random_place(&mut rng) },
            [1e-3, 1.0, 50.0][round % 3],
        );
        let ring = star(&mut rng, centre, size, 70);
        // Some of it runs along the border, a few millimetres off.
        let along = Vec::from_iter(
            ring[..4].iter().map(|&corner| offset(corner, 4e-8 * rng.f64(), TAU * rng.f64())),
        );
        let (line, mask) = (
            made(Coordinates::line([along, walk(&mut rng, centre, size, 12)].concat())),
            made(Coordinates::polygon([ring])),
        );
        let (inside, outside) =
            (line.clip(&mask).unwrap(), line.overlay(&mask, Operation::Difference).unwrap());
        let [whole, first, second] =
            [&line, &inside, &outside].map(|shape| Surface::EARTH.line_length(shape));
        assert!((first + second - whole).abs() < 0.3, "{whole} {first} {second}");
        assert!(mask.is(Predicate::Covers, &inside).unwrap(), "{inside:?} {mask:?}");
        assert!(line.is(Predicate::Covers, &inside).unwrap(), "{inside:?} {line:?}");
        assert!(
            outside.is_empty() || outside.is(Predicate::Touches, &mask).unwrap(),
            "{outside:?} {mask:?}"
        );
        split[round % 3] += usize::from(!outside.is_empty());
    }
    assert!(split.iter().all(|&count| count > 60), "{split:?}");
}

/// The least angle to places along a path, which are searched by thirds.
pub fn brute_distance(place: LatLon, path: &[LatLon]) -> f64 {
    let point = vector(place);
    let of_edge = |ends: &[LatLon]| {
        let ([from, to], mut range) = ([ends[0], ends[1]].map(vector), [0.0, 1.0]);
        let angle = |share: f64| {
            let on = [0, 1, 2].map(|i| from[i] + share * (to[i] - from[i]));
            let size = on.iter().map(|x| x * x).sum::<f64>().sqrt();
            2.0 * ((0..3).map(|i| (on[i] / size - point[i]).powi(2)).sum::<f64>().sqrt() / 2.0)
                .asin()
        };
        for _ in 0..60 {
            let thirds = [1.0, 2.0].map(|step| range[0] + step * (range[1] - range[0]) / 3.0);
            range = if angle(thirds[0]) < angle(thirds[1]) {
                [range[0], thirds[1]]
            } else {
                [thirds[0], range[1]]
            };
        }
        angle(range[0]).min(angle(0.0)).min(angle(1.0))
    };
    path.windows(2).map(of_edge).fold(PI, f64::min)
}

#[test]
fn distances_agree_with_brute_force() {
    let (mut rng, mut apart) = (Rng::with_seed(2), 0);
    for round in 0..60 {
        let (start, stride) = (random_place(&mut rng), [1e-3, 1.0, 20.0][round % 3]);
        let other = offset(start, stride * 9.0 * rng.f64(), TAU * rng.f64());
        let paths =
            [walk(&mut rng, start, stride, 25), walk(&mut rng, other, stride, 1 + round % 12)];
        let [a, b] = paths.clone().map(|path| made(Coordinates::line(path)));
        let (found, [from, to]) = (
            Surface::UNIT.distance(&a, &b).unwrap().unwrap(),
            Surface::UNIT.closest_points(&a, &b).unwrap().unwrap(),
        );
        assert!(
            brute_distance(from, &paths[0]) < 1e-8
                && (brute_distance(from, &[to, to]) - found).abs() < 1e-9
        );
        if found > 0.0 {
            let of_side = |side: usize| {
                paths[side]
                    .iter()
                    .map(|&place| brute_distance(place, &paths[1 - side]))
                    .fold(PI, f64::min)
            };
            assert!((found / of_side(0).min(of_side(1)) - 1.0).abs() < 1e-9);
            assert_eq!(
                [1.0 - 1e-9, 1.0]
                    .map(|share| Surface::UNIT.are_within(&a, &b, share * found).unwrap()),
                [false, true]
            );
            apart += 1;
        }
    }
    assert!((35..60).contains(&apart), "{apart}");
}

#[test]
fn an_index_answers_as_every_pair_does() {
    let mut rng = Rng::with_seed(3);
    for (centre, spread) in [(LatLon::new(0.0, 180.0), 180.0), (LatLon::new(35.0, 45.0), 0.5)] {
        let random = |rng: &mut Rng, size: f64| {
            let at = offset(centre, spread * rng.f64(), TAU * rng.f64());
            made(match rng.usize(..4) {
                0 => Coordinates::point(at),
                1 => Coordinates::line(walk(rng, at, size * spread, 9)),
                _ => Coordinates::polygon([star(rng, at, size * spread, 40)]),
            })
        };
        let mut shapes = Vec::from_iter((0..30).map(|_| random(&mut rng, 0.2)));
        shapes.extend([
            Shape::default(),
            Region::sphere().into(),
            shapes[3].region().complement().unwrap().into(),
        ]);
        let (index, mut matches) = (ShapeIndex::new(shapes.clone()), 0);
        for round in 0..300 {
            let (asked, reach) =
                (random(&mut rng, [0.002, 0.002, 0.3][round % 3]), spread.to_radians() / 9.0);
            let those = |test: &dyn Fn(&Shape) -> bool| {
                Vec::from_iter((0..shapes.len()).filter(|&number| test(&shapes[number])))
            };
            for predicate in [Predicate::Intersects, Predicate::Within, Predicate::Covers] {
                let expected = those(&|other| asked.is(predicate, other).unwrap());
                assert_eq!(
                    index.query(&asked, predicate).unwrap(),
                    expected,
                    "{predicate:?} {asked:?}"
                );
                matches += expected.len();
            }
            if round % 5 == 0 {
                let distances =
                    Vec::from_iter(shapes.iter().map(|other| {
                        Surface::UNIT.distance(&asked, other).unwrap().unwrap_or(9.0)
                    }));
                let mut order = Vec::from_iter(0..shapes.len());
                assert!(
                    index
                        .within_distance(&asked, reach, &Surface::UNIT)
                        .unwrap()
                        .iter()
                        .eq(order.iter().filter(|&&number| distances[number] <= reach))
                );
                order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
                assert!(
                    index
                        .nearest(&asked, 6, PI, &Surface::UNIT)
                        .unwrap()
                        .iter()
                        .map(|found| found.feature)
                        .eq(order[..6].iter().copied())
                );
            }
        }
        assert!(matches > 1300, "{matches}");
    }
}

#[test]
fn points_are_in_a_region_just_if_its_ring_winds_about_them() {
    let (mut rng, mut inside) = (Rng::with_seed(4), 0);
    let ring = star(&mut rng, LatLon::new(20.0, 180.0), 50.0, 500);
    let (index, mut point) =
        (ShapeIndex::new(vec![made(Coordinates::polygon([ring.clone()]))]), Shape::default());
    for place in (0..2000).map(|_| random_place(&mut rng)) {
        point.set_point(place, Rules::default()).unwrap();
        assert_eq!(point, made(Coordinates::point(place)));
        assert_eq!(
            index.query(&point, Predicate::Within).unwrap().len(),
            usize::from(winds_about(&ring, place)),
            "{place:?}"
        );
        inside += usize::from(winds_about(&ring, place));
    }
    assert!((100..400).contains(&inside), "{inside}");
}

#[test]
fn version_1_bytes_open_and_damaged_ones_do_not() {
    let own = shape("(170 0, -170 0, 180 9); 1.25 2, 3 4, 5 4; 7 8");
    let bytes = std::fs::read("tests/golden/shape-v1.bin").unwrap();
    assert_eq!(Shape::from_bytes(&bytes), Ok(own));
    assert!(
        (0..bytes.len()).all(|length| Shape::from_bytes(&bytes[..length]) == Err(Error::NotAShape))
    );
}

#[test]
fn indexes_find_what_is_in_a_small_disc_between_two_faces_of_the_cube() {
    use ratsphere::region::{Coordinates, Layer, Rules};
    use ratsphere::shape::{Predicate, Shape, ShapeIndex};
    for (lat, lon) in [(0.0, 45.0), (45.0, 0.0), (20.0, 45.0), (0.0, -135.0), (35.2644, 45.0)] {
        let at = |x: f64, y: f64| LatLon::new(lat + 0.003 * y, lon + 0.003 * x);
        let angles = (0..256).map(|corner| f64::from(corner) * std::f64::consts::TAU / 256.0);
        let disc = Coordinates::polygon([Vec::from_iter(
            angles.map(|angle| at(angle.cos(), angle.sin())),
        )]);
        let (mut layer, rules) = (Layer::default(), Rules::default());
        layer.add(disc.clone(), rules).unwrap();
        let (layer, shapes) =
            (layer.index().unwrap(), ShapeIndex::new(vec![Shape::new(disc, rules).unwrap()]));
        for (x, y) in (0..441)
            .map(|number| (f64::from(number % 21 - 10) * 0.13, f64::from(number / 21 - 10) * 0.13))
        {
            let point =
                ratsphere::SpherePoint::snap(at(x, y), ratsphere::Precision::DEFAULT).unwrap();
            let found = shapes.query(
                &Shape::new(Coordinates::point(at(x, y)), rules).unwrap(),
                Predicate::Intersects,
            );
            assert_eq!(
                [layer.locate_batch(&[point], 1).len(), found.unwrap().len()],
                [usize::from(x.hypot(y) < 1.0); 2]
            );
        }
    }
}
