use crate::oracle::{Aim, cross, dot, height, parse, ratio, turn};
use crate::{precision, random_place};
use fastrand::Rng;
use ratsphere::crypto_bigint::I256;
use ratsphere::geometry::*;
use ratsphere::num_bigint::BigInt;
use ratsphere::{Error, LatLon, SpherePoint, Word};

fn predicates_match_the_oracle<W: Word>(e: u32) {
    let mut rng = Rng::with_seed(e.into());
    for _ in 0..400 {
        let (centre, size) =
            (random_place(&mut rng), 100.0 * 0.5_f64.powi(rng.i32(0..=e.min(50) as i32)));
        let points = [0; 4].map(|_| {
            let place = LatLon::new(
                (centre.lat + size * rng.f64()).min(90.0),
                centre.lon + size * rng.f64(),
            );
            SpherePoint::<3, W>::snap(place, precision(e)).unwrap()
        });
        let ([p, q, r, s], [a, b, c, d]) = (&points, points.each_ref().map(parse));
        let sign = |value: BigInt| value.cmp(&BigInt::ZERO) as i8;
        assert_eq!(orientation(p, q, r) as i8 - 1, sign(turn(&a, &b, &c)));
        assert_eq!(in_circle(p, q, r, s) as i8 - 1, sign(height(&a, &b, &c, &d)));
        let cosine = |a: &[BigInt], b: &[BigInt]| ratio(dot(&a[..3], b), &a[3] * &b[3]);
        assert_eq!(compare_distances([p, q], [r, s]), cosine(&c, &d).cmp(&cosine(&a, &b)));
    }
}

#[test]
fn predicates_are_exact_for_every_word() {
    predicates_match_the_oracle::<i32>(4);
    predicates_match_the_oracle::<i32>(15);
    predicates_match_the_oracle::<i64>(31);
    predicates_match_the_oracle::<i128>(63);
    predicates_match_the_oracle::<I256>(127);
    predicates_match_the_oracle::<BigInt>(600);
}

fn at(lat: i32, lon: i32) -> SpherePoint {
    SpherePoint::snap(LatLon::new(lat, lon), precision(31)).unwrap()
}

fn arc([a, b, c, d]: [i32; 4]) -> GreatArc {
    GreatArc::new(at(a, b), at(c, d)).unwrap()
}

#[test]
fn arcs_meet_in_four_ways() {
    let equator = arc([0, -10, 0, 100]);
    for (other, expected) in [
        ([-5, 20, 5, 21], Meeting::Cross),
        ([-5, -160, 5, -159], Meeting::Apart),
        ([1, 20, 5, 21], Meeting::Apart),
        ([0, 101, 0, -120], Meeting::Apart),
        ([0, 170, 0, 170], Meeting::Apart),
        ([0, 20, 5, 21], Meeting::Touch),
        ([0, 100, 0, 170], Meeting::Touch),
        ([0, 30, 0, 30], Meeting::Touch),
        ([0, 90, 0, 170], Meeting::Overlap),
        ([0, 0, 0, 1], Meeting::Overlap),
        ([0, 100, 0, -10], Meeting::Overlap),
    ] {
        let [a, b, c, d] = other;
        for other in [arc([a, b, c, d]), arc([c, d, a, b])] {
            assert_eq!(
                (equator.meet(&other), other.meet(&equator)),
                (expected, expected),
                "{other:?}"
            );
            assert_eq!(
                equator.crossing(&other, precision(31)).unwrap().is_some(),
                expected == Meeting::Cross
            );
        }
    }
    assert!(
        equator.contains(&at(0, 99))
            && !equator.contains(&at(0, 101))
            && !equator.contains(&at(0, -100))
    );
    assert_eq!(GreatArc::new(at(10, 20), at(-10, -160)), Err(Error::Antipodal));
}

#[test]
fn a_crossing_is_the_snap_of_the_true_one_at_any_angle() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let (centre, gap) = (random_place(&mut rng), 1e-6_f64.powf(rng.f64()));
        let ends = [(-gap, -1.0), (gap, 1.0), (gap, -1.0), (-gap, 1.0)].map(|(lat, lon)| {
            SpherePoint::<3, i64>::snap(
                LatLon::new(0.9 * centre.lat + lat, centre.lon + lon),
                precision(31),
            )
            .unwrap()
        });
        let [first, second] = [0, 2].map(|i| GreatArc::new(ends[i], ends[i + 1]).unwrap());
        let [a, b, c, d] = ends.map(parse);
        let line = cross(&cross(&a, &b), &cross(&c, &d));
        let sign = if dot(&line, &a) > BigInt::ZERO { 1 } else { -1 };
        let aim = Aim::cartesian(&line.iter().map(|x| ratio(x * sign, 1)).collect::<Vec<_>>());
        for crossing in
            [first.crossing(&second, precision(31)), second.crossing(&first, precision(31))]
        {
            assert_eq!(parse(crossing.unwrap().unwrap().reduced()), aim.fixed_point(31));
        }
    }
}
