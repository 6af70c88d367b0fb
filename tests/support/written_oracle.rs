//! Judges written doubles without the code that wrote them: on the flat map in integers, and on the
//! sphere with sines that are summed here to 200 bits.

use super::region_oracle::{edges, vector};
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use ratsphere::LatLon;
use ratsphere::num_bigint::BigInt;
use ratsphere::region::{Coordinates, Form, Region, Repair, Rules};
use std::f64::consts::PI;

pub type Polygons = Vec<Vec<Vec<LatLon>>>;

/// A point of the map is (x, y, 1), so that one determinant serves both.
type Exact = [BigInt; 3];

const BITS: usize = 200;

fn fixed(value: f64) -> BigInt {
    let scaled = value * 2_f64.powi(BITS as i32);
    assert_eq!(scaled.fract(), 0.0, "{value} has too many digits");
    BigInt::from_f64(scaled).unwrap()
}

/// Right angles are exact, so that the poles and the antimeridian have one place.
fn sine_and_cosine(degrees: f64) -> [BigInt; 2] {
    let pi: BigInt =
        "314159265358979323846264338327950288419716939937510582097494459230781640".parse().unwrap();
    let quarters = (degrees / 90.0).round();
    let angle = fixed(degrees - 90.0 * quarters) * pi / (BigInt::from(10).pow(71) * 180);
    let (mut sums, mut term) = ([fixed(0.0), fixed(0.0)], fixed(1.0));
    for power in 0..50 {
        sums[1 - power % 2] += if power % 4 < 2 { term.clone() } else { -&term };
        term = term * &angle / (BigInt::from(power + 1) << BITS);
    }
    (0..(quarters as i32).rem_euclid(4)).fold(sums, |[sine, cosine], _| [cosine, -sine])
}

fn on_sphere(place: LatLon) -> Exact {
    let ([sin_lat, cos_lat], [sin_lon, cos_lon]) =
        (sine_and_cosine(place.lat), sine_and_cosine(place.lon));
    [&cos_lat * cos_lon / fixed(1.0), cos_lat * sin_lon / fixed(1.0), sin_lat]
}

fn on_map(place: LatLon) -> Exact {
    [fixed(place.lon), fixed(place.lat), fixed(1.0)]
}

fn cross(a: &Exact, b: &Exact) -> Exact {
    [0, 1, 2].map(|i| &a[(i + 1) % 3] * &b[(i + 2) % 3] - &a[(i + 2) % 3] * &b[(i + 1) % 3])
}

fn dot(a: &Exact, b: &Exact) -> BigInt {
    (0..3).map(|i| &a[i] * &b[i]).sum()
}

/// No ring has a vertex twice, no edges cross or overlap, and no vertex is inside an edge.
fn assert_simple(
    polygons: &Polygons,
    exact: fn(LatLon) -> Exact,
    may_meet: impl Fn(&[LatLon; 2], &[LatLon; 2]) -> bool,
) {
    let mut all = Vec::new();
    for ring in polygons.iter().flatten() {
        let points: Vec<Exact> = ring.iter().map(|&place| exact(place)).collect();
        let distinct: std::collections::BTreeSet<_> = points.iter().collect();
        assert!(ring.len() >= 3 && distinct.len() == ring.len(), "{polygons:?}");
        all.extend(
            edges(ring)
                .into_iter()
                .zip(edges(&points))
                .map(|(places, [a, b])| (places, cross(&a, &b), [a, b])),
        );
    }
    for (index, (first, normal, [a, b])) in all.iter().enumerate() {
        for (second, other_normal, [c, d]) in
            all[..index].iter().filter(|other| may_meet(first, &other.0))
        {
            let signs =
                [dot(normal, d), -dot(normal, c), dot(other_normal, a), -dot(other_normal, b)];
            let crosses =
                signs.iter().all(Signed::is_positive) || signs.iter().all(Signed::is_negative);
            let cases = [
                (normal, [a, b], d),
                (normal, [a, b], c),
                (other_normal, [c, d], a),
                (other_normal, [c, d], b),
            ];
            let touches =
                cases.into_iter().zip(&signs).any(|((normal, [from, to], point), sign)| {
                    sign.is_zero()
                        && dot(&cross(from, point), normal).is_positive()
                        && dot(&cross(point, to), normal).is_positive()
                });
            let is_doubled = [a, b] == [c, d] || [a, b] == [d, c];
            assert!(
                !crosses && !touches && !is_doubled,
                "{first:?} meets {second:?} in {polygons:?}"
            );
        }
    }
}

/// The area on the left of a ring, from 0 to 4π. Its sign is exact where the ring is small.
fn area_on_left(ring: &[LatLon]) -> f64 {
    let (points, to_f64) = (
        Vec::from_iter(ring.iter().map(|&place| on_sphere(place))),
        |value: BigInt, power: i32| value.to_f64().unwrap() / 2_f64.powi(power * BITS as i32),
    );
    let term = |[b, c]: &[Exact; 2]| {
        let a = &points[0];
        2.0 * to_f64(dot(a, &cross(b, c)), 3)
            .atan2(1.0 + to_f64(dot(a, b) + dot(b, c) + dot(c, a), 2))
    };
    let area = edges(&points).iter().map(term).sum::<f64>() % (4.0 * PI);
    if area > 0.0 { area } else { area + 4.0 * PI }
}

/// The rings must also run the right way: the area to their left is the region's.
pub fn assert_valid_on_sphere(polygons: &Polygons, area: f64, slack: f64) {
    let apart = |a: LatLon, b: LatLon| {
        (0..3).map(|i| (vector(a)[i] - vector(b)[i]).powi(2)).sum::<f64>().sqrt()
    };
    assert_simple(polygons, on_sphere, |[a, b], [c, d]| {
        apart(*a, *c) <= apart(*a, *b) + apart(*c, *d) + 1e-12
    });
    let of_polygon = |rings: &Vec<Vec<LatLon>>| {
        4.0 * PI + rings.iter().map(|ring| area_on_left(ring) - 4.0 * PI).sum::<f64>()
    };
    let found: f64 = polygons.iter().map(of_polygon).sum();
    assert!((found - area).abs() <= slack, "{found} is not {area}: {polygons:?}");
}

/// How often a ring of the map winds about a point that is not on it.
fn winding(ring: &[Exact], point: &Exact) -> i32 {
    let is_west = |end: &Exact| &end[0] * &point[2] <= &point[0] * &end[2];
    let count = |[a, b]: &[Exact; 2]| {
        let direction = i32::from(is_west(b)) - i32::from(is_west(a));
        if direction != 0 && dot(&cross(a, b), point).is_positive() == (direction > 0) {
            direction
        } else {
            0
        }
    };
    edges(ring).iter().map(count).sum()
}

/// As GEOS wants them, with shells counter-clockwise. Their area on the sphere is the region's.
pub fn assert_valid_on_map(polygons: &Polygons, area: f64, slack: f64) {
    let overlap = |[a, b]: [f64; 2], [c, d]: [f64; 2]| a.min(b) <= c.max(d) && c.min(d) <= a.max(b);
    assert_simple(polygons, on_map, |a, b| {
        overlap(a.map(|at| at.lon), b.map(|at| at.lon))
            && overlap(a.map(|at| at.lat), b.map(|at| at.lat))
    });
    let rings = polygons.iter().enumerate().flat_map(|(polygon, rings)| {
        rings.iter().enumerate().map(move |(index, ring)| (polygon, index > 0, ring))
    });
    let rings = Vec::from_iter(rings.map(|(polygon, is_hole, ring)| {
        (polygon, is_hole, Vec::from_iter(ring.iter().map(|&place| on_map(place))))
    }));
    for (number, (polygon, is_hole, ring)) in rings.iter().enumerate() {
        let twice_area: BigInt = edges(ring).iter().map(|[a, b]| cross(a, b)[2].clone()).sum();
        let (middle, mut windings) = ([0, 1, 2].map(|i| &ring[0][i] + &ring[1][i]), [0, 0]);
        for (_, (other_polygon, _, other)) in
            rings.iter().enumerate().filter(|other| other.0 != number)
        {
            windings[usize::from(other_polygon != polygon)] += winding(other, &middle);
        }
        assert!(
            twice_area.is_negative() == *is_hole && windings == [i32::from(*is_hole), 0],
            "ring {number} of {polygons:?}"
        );
    }
    let under = |[a, b]: [LatLon; 2]| {
        let (middle, half) =
            ((a.lat + b.lat).to_radians() / 2.0, (b.lat - a.lat).to_radians() / 2.0);
        (a.lon - b.lon).to_radians()
            * middle.sin()
            * if half == 0.0 { 1.0 } else { half.sin() / half }
    };
    let found: f64 = polygons.iter().flatten().flat_map(|ring| edges(ring)).map(under).sum();
    assert!(
        polygons.iter().flatten().flatten().all(|at| at.lat.abs() <= 90.0 && at.lon.abs() <= 180.0)
    );
    assert!((found - area).abs() <= slack, "{found} is not {area}: {polygons:?}");
}

/// Both forms of a region at the default precision are valid, and a repair leaves them as they are.
pub fn assert_right_as_written(region: &Region, tolerance_metres: f64) {
    let forms = [
        (Form::Sphere, Rules::default().oriented(true)),
        (Form::Map(tolerance_metres), Rules::default()),
    ];
    for (form, rules) in forms.into_iter().filter(|_| !region.is_sphere()) {
        let (mut feature, slack) =
            (Coordinates::default(), |metres: f64| 1e-12 + region.perimeter() * metres / 6.37e6);
        feature.polygons = region.written(form);
        match form {
            Form::Sphere => assert_valid_on_sphere(&feature.polygons, region.area(), slack(0.01)),
            _ => assert_valid_on_map(
                &feature.polygons,
                region.area(),
                slack(0.01 + tolerance_metres),
            ),
        }
        let again = Repair::new(feature.clone(), rules, form).unwrap();
        assert_eq!(again.polygons(), feature.polygons, "{form:?}");
        assert_eq!(again.faults.names().next(), None, "{:?}", feature.polygons);
    }
    assert_eq!(Region::from_bytes(&region.to_bytes()).as_ref(), Ok(region));
}
