//! Distances, lines, rings and integer degrees, against fractions and sines of 900 bits.

use crate::coverings::{awkward_place, degrees, log_uniform, moved};
use crate::key_oracle::{nearness, signed_square};
use crate::keys::{integers, random_key};
use crate::oracle::{BITS, exact, ratio, sin_cos_radians};
use crate::region_oracle::{vector, winds_about};
use crate::shape_oracle::{self, Place};
use fastrand::Rng;
use ratsphere::fixed::types::U32F32;
use ratsphere::geometry::{Containment, Distance, GreatArc, Polyline, Ring};
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::{Error, Key, LatLon, SpherePoint};

/// The [`nearness`] of so many metres.
fn nearness_of(metres: &BigRational) -> BigRational {
    let [_, cosine] = sin_cos_radians(&(metres * ratio(10, 63_710_088)));
    signed_square(ratio(cosine >> (BITS - 256), BigInt::from(1) << 256))
}

fn value_of(metres: U32F32) -> BigRational {
    ratio(metres.to_bits(), 1_u64 << 32)
}

fn snapped(vector: [f64; 3]) -> SpherePoint {
    Key::snap(vector).unwrap().into()
}

#[test]
fn the_distance_to_a_line_has_certain_bounds_and_within_is_exact() {
    let (mut rng, mut beside_an_arc) = (Rng::with_seed(1), 0);
    for trial in 0..240 {
        let (centre, size) = (vector(awkward_place(&mut rng)), log_uniform(&mut rng, 2e-9, 3.0));
        let mut near = || {
            let angle = size * rng.f64();
            snapped(moved(&mut rng, centre, angle))
        };
        let (vertices, point) = (Vec::from_iter((0..1 + trial % 4).map(|_| near())), near());
        let point = if trial % 7 == 0 { point.antipode() } else { point };
        let ends = (0..vertices.len())
            .map(|i| [i.saturating_sub(1), i].map(|end| integers(&vertices[end])));
        let truth = ends.map(|ends| nearness(integers(&point), ends)).max().unwrap();
        let to_vertices = vertices.iter().map(|end| nearness(integers(&point), [integers(end); 2]));
        beside_an_arc += usize::from(to_vertices.max().unwrap() < truth);

        let line = Polyline::new(&vertices).unwrap();
        let bounds = line.metres_to(&point);
        let [mut least, mut most] = bounds.map(value_of);
        assert!(&most - &least < ratio(20, 1_000_000_000) && nearness_of(&least) >= truth);
        if most > exact(20_015_000.0) || least < exact(0.001) {
            continue;
        }
        assert!(nearness_of(&most) <= truth);
        // Halving 20 nm twenty times leaves 2·10⁻¹⁴ m, which no double could tell.
        for _ in 0..20 {
            let middle = (&least + &most) / BigInt::from(2);
            let (distance, is_within) =
                (Distance::from_metres(middle.clone()).unwrap(), nearness_of(&middle) <= truth);
            assert_eq!(line.is_within(distance, &point), is_within, "{trial}");
            match vertices[..] {
                [only] => assert_eq!(
                    (only.is_within(distance, &point), only.metres_to(&point)),
                    (is_within, bounds)
                ),
                [from, to] => {
                    let arc = GreatArc::new(from, to).unwrap();
                    assert_eq!(
                        (arc.is_within(distance, &point), arc.metres_to(&point)),
                        (is_within, bounds)
                    );
                }
                _ => {}
            }
            *if is_within { &mut most } else { &mut least } = middle;
        }
    }
    assert!(beside_an_arc > 40, "{beside_an_arc}");
}

#[test]
fn distances_at_their_limits() {
    let [x, y, z, on]: [SpherePoint; 4] =
        ["1 0 0", "0 1 0", "0 0 1", "3/5 4/5 0"].map(|text| text.parse().unwrap());
    let (quarter, radians) =
        (GreatArc::new(x, y).unwrap(), |angle: f64| Distance::from_radians(angle).unwrap());
    let right = std::f64::consts::FRAC_PI_2;
    assert!(
        quarter.is_within(Distance::ZERO, &on)
            && !quarter.is_within(Distance::ZERO, &on.antipode())
    );
    // The double is below π/2, and the next one above.
    assert!(
        !quarter.is_within(radians(right), &z) && quarter.is_within(radians(right.next_up()), &z)
    );
    assert!(
        x.is_within(Distance::MAX, &x.antipode())
            && !x.is_within(radians(2.0 * right - 1e-9), &x.antipode())
    );
    assert_eq!(x.metres_to(&x.antipode()).map(|metres| metres.to_num::<u32>()), [20_015_114; 2]);
    assert_eq!(quarter.metres_to(&z).map(|metres| metres.to_num::<u32>()), [10_007_557; 2]);
    assert_eq!(quarter.metres_to(&on)[0], 0);
    assert_eq!([1e300, 3e7, 20_015_115.0].map(Distance::from_metres), [Ok(Distance::MAX); 3]);
    assert_eq!([0.0, -0.0, 5e-324].map(Distance::from_metres), [Ok(Distance::ZERO); 3]);
    assert_eq!(
        [-1e-9, f64::NAN, f64::INFINITY].map(Distance::from_metres),
        [Err(Error::InvalidDistance); 3]
    );
    assert_eq!(Polyline::new(&[x, y, y.antipode()]).err(), Some(Error::Antipodal));
    assert_eq!(Polyline::<Key>::new(&[]).err(), Some(Error::NoVertices));
}

/// A line skips far arcs by rough coordinates. It must keep a point that is just within the distance of any arc.
#[test]
fn a_line_skips_no_near_arc() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20_000 {
        let (centre, size) = (vector(awkward_place(&mut rng)), log_uniform(&mut rng, 1e-10, 3.0));
        let [from, to, point] = [0; 3].map(|_| snapped(moved(&mut rng, centre, size)).reduced());
        let ends = [from, to];
        let [least, most] = GreatArc::new(from, to).unwrap().metres_to(&point);
        let line = Polyline::new(&ends).unwrap();
        assert!(line.is_within(Distance::from_metres(most).unwrap(), &point));
        assert_eq!(line.metres_to(&point), [least, most]);
    }
}

#[test]
fn a_convex_ring_on_a_lattice_agrees_with_the_oracle() {
    let (mut rng, mut counts) = (Rng::with_seed(3), [0; 3]);
    let exact =
        |point: &SpherePoint| shape_oracle::Point::new(*point.numerators(), *point.denominator());
    for _ in 0..1200 {
        let mut round = || -> SpherePoint {
            Key::snap(LatLon::new(30 * rng.i32(-3..=3), 45 * rng.i32(-4..4))).unwrap().into()
        };
        let (corners, outside) = ([round(), round(), round()], round());
        let [a, b, c] = corners.map(|corner| integers(&corner).map(BigInt::from));
        let turn = crate::oracle::turn(&a, &b, &c);
        let mut ring = Vec::from_iter(corners.iter().map(exact));
        match turn.sign() {
            ratsphere::num_bigint::Sign::NoSign => continue,
            ratsphere::num_bigint::Sign::Minus => ring.reverse(),
            ratsphere::num_bigint::Sign::Plus => {}
        }
        let oracle = shape_oracle::Shape { rings: vec![ring], ..Default::default() };
        let outside_place = oracle.locate_in_region(&exact(&outside));
        let Ok(any) = Ring::with_outside(&corners, &outside) else {
            assert_eq!(outside_place, Place::Boundary);
            continue;
        };
        for point in
            (0..12).map(|_| round()).chain([outside, outside.antipode(), corners[0].antipode()])
        {
            let expected = |outside: &Place| match oracle.locate_in_region(&exact(&point)) {
                Place::Boundary => Containment::Boundary,
                place if place == *outside => Containment::Outside,
                _ => Containment::Inside,
            };
            assert_eq!(any.locate(&point), expected(&outside_place));
            if let Ok(small) = Ring::new(&corners) {
                assert_eq!(small.locate(&point), expected(&Place::Outside));
                counts[expected(&Place::Outside) as usize] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn a_tangled_ring_encloses_what_it_winds_about() {
    let (mut rng, mut counts) = (Rng::with_seed(4), [0; 2]);
    for _ in 0..300 {
        let centre = vector(LatLon::new(90.0 * rng.f64() - 45.0, 45.0 * f64::from(rng.i8(-4..4))));
        let size = log_uniform(&mut rng, 1e-6, 0.6);
        let mut near = || {
            let angle = size * rng.f64().sqrt();
            Key::snap(moved(&mut rng, centre, angle)).unwrap()
        };
        let place = |key: &Key| degrees(key.to_point().to_f64());
        let vertices = [0; 9].map(|_| near());
        let ring = Ring::new(&vertices).unwrap();
        for key in (0..20).map(|_| near()) {
            let is_inside = winds_about(&vertices.each_ref().map(place), place(&key));
            assert_eq!(ring.locate(&key.into()) == Containment::Inside, is_inside);
            assert_eq!(ring.locate(&key.to_point().antipode()), Containment::Outside);
            counts[usize::from(is_inside)] += 1;
        }
        assert!(vertices.iter().all(|&key| ring.locate(&key.into()) == Containment::Boundary));
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
    let wide = [0, 60, 120].map(|lon| Key::snap(LatLon::new(10, lon)).unwrap());
    assert_eq!(Ring::new(&wide).err(), Some(Error::RingTooWide));
    assert_eq!(Ring::<Key>::new(&[]).err(), Some(Error::NoVertices));
}

#[test]
fn integer_degrees_are_the_nearest_and_come_back_up_to_48() {
    let (mut rng, mut lost) = (Rng::with_seed(5), 0);
    for _ in 0..30_000 {
        let key = random_key(&mut rng);
        let (found, truth) = (key.to_e7(), degrees(key.to_point().to_f64()));
        assert!((f64::from(found.lat.0) - truth.lat * 1e7).abs() < 0.500_002);
        assert!((f64::from(found.lon.0) - truth.lon * 1e7).abs() < 0.500_002);

        let lat = [rng.i32(0..=900_000_000), rng.i32(479_000_000..=480_000_000)][rng.usize(..2)];
        let given = LatLon::from_e7(
            if rng.bool() { lat } else { -lat },
            rng.i32(-1_799_999_999..=1_800_000_000),
        );
        let back = Key::snap(given).unwrap().to_e7();
        assert!(back.lat == given.lat && (back == given || lat > 480_000_000));
        lost += usize::from(back != given);
    }
    assert!(lost > 1000, "{lost}");
    for (text, lat, lon) in
        [("0 0 -1", -90, 0), ("-1 0 0", 0, 180), ("0 -1 0", 0, -90), ("1 0 0", 0, 0)]
    {
        assert_eq!(
            text.parse::<SpherePoint>().unwrap().to_e7(),
            LatLon::from_e7(lat * 10_000_000, lon * 10_000_000)
        );
    }
}
