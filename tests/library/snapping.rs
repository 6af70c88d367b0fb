use crate::oracle::{self, Aim, exact, parse, ratio, reduced};
use crate::{precision, random_place, random_vector};
use fastrand::Rng;
use ratsphere::crypto_bigint::{I256, I512};
use ratsphere::fixed::types::{I9F23, I32F32, U0F64};
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::*;

#[track_caller]
fn agrees(direction: impl Direction + std::fmt::Debug, aim: &Aim, e: u32) {
    let point = parse(DynSpherePoint::<BigInt>::snap(&direction, precision(e)).unwrap());
    assert_eq!(reduced(&point), aim.fixed_point(e), "{direction:?} at e = {e}");
    assert!(aim.accepts(&point, e), "{direction:?} at e = {e}");
}

const PRECISIONS: [u32; 12] = [4, 8, 23, 31, 42, 43, 53, 60, 113, 119, 250, 300];

#[test]
fn degrees_match_the_oracle() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let place = random_place(&mut rng);
        let aim = Aim::place(place.lat, place.lon);
        PRECISIONS.into_iter().for_each(|e| agrees(place, &aim, e));
    }
}

#[test]
fn poles_seams_and_wrapped_longitudes_match_the_oracle() {
    let corner = 35.264389682754654_f64;
    for lat in [
        -90.0,
        -45.0,
        0.0,
        5e-324,
        30.0,
        corner,
        corner.next_up(),
        45_f64.next_down(),
        45.0,
        89.9999999,
        90.0,
    ] {
        for lon in [
            -180.0,
            -135.0,
            -1e-100,
            0.0,
            45.0,
            45_f64.next_up(),
            90.0,
            180.0,
            225.0,
            405.0,
            1e15,
            -1e308,
        ] {
            let aim = Aim::place(lat, lon);
            [4, 31, 113].into_iter().for_each(|e| agrees(LatLon::new(lat, lon), &aim, e));
        }
    }
}

#[test]
fn radians_match_the_oracle() {
    let mut rng = Rng::with_seed(2);
    let special =
        [0.0, std::f64::consts::FRAC_PI_4, std::f64::consts::PI, -7.0, 1e22, 1e300, 1e-50];
    let random: Vec<_> = (0..30).map(|_| (3.2 * rng.f64(), 13.0 * rng.f64() - 6.5)).collect();
    for (theta, phi) in special.into_iter().flat_map(|a| special.map(|b| (a, b))).chain(random) {
        let aim = Aim::spherical(&exact(theta), &exact(phi));
        [8, 31, 53, 260].into_iter().for_each(|e| agrees(Spherical::new(theta, phi), &aim, e));
    }
}

#[test]
fn vectors_match_the_oracle_in_every_dimension() {
    let mut rng = Rng::with_seed(3);
    for dimension in [2, 3, 4, 10, 100] {
        for _ in 0..200 / dimension {
            let vector = random_vector(&mut rng, dimension);
            let aim = Aim::floats(&vector);
            PRECISIONS.into_iter().for_each(|e| agrees(&vector, &aim, e));
        }
    }
    agrees([1.0, 2.0, -3.0], &Aim::floats(&[1.0, 2.0, -3.0]), 4096);
}

#[test]
fn extreme_floats_and_ties_match_the_oracle() {
    let values = [
        0.0,
        5e-324,
        -1e-308,
        1e-160,
        1.0,
        -1.0,
        1_f64.next_up(),
        64.0,
        1023.0,
        1e160,
        1e308,
        -f64::MAX,
    ];
    for vector in values.into_iter().flat_map(|x| {
        values.into_iter().flat_map(move |y| [0.0, 5e-324, 1023.0, 1e308].map(|z| [x, y, z]))
    }) {
        if vector != [0.0; 3] {
            [4, 31].into_iter().for_each(|e| agrees(vector, &Aim::floats(&vector), e));
        }
    }
    // 16 · 64 / (1025 + 1023) is exactly a half, which goes away from zero.
    let tie = SpherePoint::<2, i32>::snap([-64, 1023], precision(4)).unwrap();
    assert_eq!(tie.to_string(), "-32/257 255/257");
}

#[test]
fn exact_ties_and_their_neighbours_match_the_oracle() {
    let mut rng = Rng::with_seed(4);
    for e in [4, 31, 53, 113] {
        for _ in 0..20 {
            // The point whose chart coordinates are odd over 2Q.
            let q = BigInt::from(2) << e;
            let [a, b] = [0; 2].map(|_| (BigInt::from(rng.i32(..)) << e >> 34 << 1) + 1);
            for nudge in [-1, 0, 1] {
                let vector = [
                    ((&a * &q) << 301) + nudge,
                    (&b * &q) << 301,
                    (&q * &q - &a * &a - &b * &b) << 300,
                ];
                agrees(&vector, &Aim::cartesian(&vector.clone().map(BigRational::from)), e);
            }
        }
    }
}

#[test]
fn every_scalar_type_means_its_exact_value() {
    let aim = Aim::degrees(&ratio(195, 4), &ratio(-73, 8));
    agrees(LatLon::new(48.75_f32, -9.125), &aim, 31);
    agrees(LatLon::new(I9F23::from_num(48.75), I9F23::from_num(-9.125)), &aim, 31);
    agrees(LatLon::new(I32F32::from_num(48.75), I32F32::from_num(-9.125)), &aim, 53);
    agrees(LatLon::from_e7(487_500_000, -91_250_000), &aim, 113);
    agrees(LatLon::new(ratio(195, 4), ratio(-73, 8)), &aim, 31);
    agrees(LatLon::<Number>::new("4875e-2".parse().unwrap(), "-73/8".parse().unwrap()), &aim, 31);

    let decimal = LatLon::<Number>::new("48.7758".parse().unwrap(), "9.1829".parse().unwrap());
    agrees(&decimal, &Aim::degrees(&ratio(487_758, 10_000), &ratio(91_829, 10_000)), 113);
    assert!(
        decimal.lat == "243879/5000".parse().unwrap() && decimal.lat != "-48.7758".parse().unwrap()
    );
    assert_eq!(decimal.lon.to_string(), "91829/10000");
    let long = format!("0.{}", "3".repeat(60));
    let third = ratio((BigInt::from(10).pow(60) - 1) / 3, BigInt::from(10).pow(60));
    agrees(
        [long.parse::<Number>().unwrap(), 1.into()],
        &Aim::cartesian(&[third, ratio(1, 1)]),
        250,
    );

    let aim = Aim::cartesian(&[ratio(i128::MIN, 1), ratio(i128::MAX, 1), ratio(1, 1)]);
    agrees([i128::MIN, i128::MAX, 1], &aim, 31);
    agrees([i128::MIN, i128::MAX, 1].map(I512::from_i128), &aim, 200);
    agrees(
        [u64::MAX, 7].map(U0F64::from_bits),
        &Aim::cartesian(&[ratio(u64::MAX, 1), ratio(7, 1)]),
        113,
    );
}

#[test]
fn every_word_gives_the_same_point_or_refuses() {
    fn snap<W: Word>(e: u32) -> Result<String, Error> {
        Ok(SpherePoint::<3, W>::snap([-1, 1, 1], precision(e))?.to_string())
    }
    for (e, fits) in [(15, 4), (16, 3), (31, 3), (32, 2), (63, 2), (64, 1), (127, 1), (128, 0)] {
        let results = [snap::<I256>(e), snap::<i128>(e), snap::<i64>(e), snap::<i32>(e)];
        for (index, result) in results.into_iter().enumerate() {
            assert_eq!(
                result,
                if index < fits { snap::<BigInt>(e) } else { Err(Error::WordTooSmall) }
            );
        }
    }
}

#[test]
fn the_batch_has_the_bits_of_the_single_call() {
    fn same<S: DirectionIn<3>>(inputs: &[S], e: u32) {
        let mut points = vec![SpherePoint::<3, i64>::default(); inputs.len()];
        SpherePoint::snap_batch(inputs, precision(e), &mut points).unwrap();
        for (input, point) in inputs.iter().zip(points) {
            assert_eq!(
                format!("{point:#}"),
                format!("{:#}", SpherePoint::<3, i64>::snap(input, precision(e)).unwrap())
            );
        }
    }
    let mut rng = Rng::with_seed(5);
    let mut places: Vec<LatLon> = (0..20_001).map(|_| random_place(&mut rng)).collect();
    places.extend((-6..=6).flat_map(|lat| {
        (-30..=30).map(move |lon| LatLon::new(15.0 * f64::from(lat), 15.0 * f64::from(lon)))
    }));
    for e in [4, 20, 31] {
        same(&places, e);
        same(&places.iter().map(|p| [p.lat, p.lon, 45.0]).collect::<Vec<_>>(), e);
        same(
            &places.iter().map(|p| Spherical::new(p.lat / 9.0, p.lon / 50.0)).collect::<Vec<_>>(),
            e,
        );
    }
    places[777].lat = 90.5;
    let mut points = vec![SpherePoint::<3, i64>::default(); places.len()];
    let failure = SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points).unwrap_err();
    assert_eq!((failure.index, failure.error), (777, Error::LatitudeOutOfRange));
    assert!(SpherePoint::snap_batch(&places, Precision::DEFAULT, &mut points[1..]).is_err());
}

/// The paper's theorem: within ε, with a denominator of at most 10(d − 1)/ε².
#[test]
fn an_epsilon_bounds_distance_and_denominator() {
    let mut rng = Rng::with_seed(6);
    for dimension in [2, 3, 5, 30] {
        for _ in 0..50 {
            let (vector, epsilon) =
                (random_vector(&mut rng, dimension), 0.125 * 1e-30_f64.powf(rng.f64()));
            let chosen = Precision::for_epsilon(epsilon, dimension).unwrap();
            assert!(
                chosen.epsilon(dimension) <= epsilon
                    && (chosen.bits() == 4 || 2.0 * chosen.epsilon(dimension) > epsilon)
            );
            let point = parse(DynSpherePoint::<BigInt>::snap(&vector, chosen).unwrap());
            let square = exact(epsilon) * exact(epsilon);
            assert!(Aim::floats(&vector).is_within(&point, &square));
            assert!(square * point.last().unwrap() <= ratio(10 * (dimension - 1), 1));
        }
    }
}

#[test]
fn bad_input_is_a_typed_error() {
    fn error(direction: impl DirectionIn<3>) -> Error {
        SpherePoint::<3, i64>::snap(direction, Precision::DEFAULT).unwrap_err()
    }
    assert_eq!(error([0.0, -0.0, 0.0]), Error::ZeroVector);
    assert_eq!(error([I512::ZERO; 3]), Error::ZeroVector);
    assert_eq!(error([1.0, f64::NAN, 0.0]), Error::NotFinite);
    assert_eq!(error(LatLon::new(0.0, f64::INFINITY)), Error::NotFinite);
    assert_eq!(error(Spherical::new(f64::NAN, 0.0)), Error::NotFinite);
    assert_eq!(error(LatLon::new(90_f64.next_up(), 0.0)), Error::LatitudeOutOfRange);
    assert_eq!(error(LatLon::new(-360, 0)), Error::LatitudeOutOfRange);
    assert_eq!(error(&[1, 2][..]), Error::DimensionMismatch { expected: 3, found: 2 });
    assert_eq!(
        error([0, 1, 1].map(|d| BigRational::new_raw(1.into(), d.into()))),
        Error::InvalidDenominator
    );
    assert_eq!(
        DynSpherePoint::<i64>::snap([1], Precision::DEFAULT),
        Err(Error::DimensionOutOfRange)
    );
    assert_eq!([3, 4097].map(Precision::new), [Err(Error::PrecisionOutOfRange); 2]);
    assert_eq!(
        [0.0, -1.0].map(|epsilon| Precision::for_epsilon(epsilon, 3)),
        [Err(Error::PrecisionOutOfRange); 2]
    );
    for (text, expected) in [
        ("1e999999999", Error::NumberTooLong),
        (&"1".repeat(20_001), Error::NumberTooLong),
        ("1/0", Error::InvalidDenominator),
        ("-Infinity", Error::NotFinite),
        ("", Error::InvalidNumber),
        ("1.2.3", Error::InvalidNumber),
        ("1e", Error::InvalidNumber),
        ("0x10", Error::InvalidNumber),
    ] {
        assert_eq!(text.parse::<Number>().unwrap_err(), expected);
    }
}

/// Square roots of integers, enclosed loosely so that no tie is ever visible.
#[derive(Debug)]
struct Roots(Vec<u32>);

impl RealVector for Roots {
    fn dimension(&self) -> usize {
        self.0.len()
    }

    fn enclose(&self, index: usize, bits: u32) -> Interval {
        let root = (BigInt::from(self.0[index]) << (2 * bits)).sqrt();
        Interval::from_scaled(&root - 1, root + 2, bits)
    }
}

#[test]
fn the_black_box_snaps_real_vectors_and_assumes_ties() {
    for squares in [vec![2, 3, 5], vec![7, 7, 7], vec![64 * 64, 1023 * 1023], vec![0, 11, 1, 2]] {
        let roots: Vec<_> = squares
            .iter()
            .map(|&n| BigRational::from((BigInt::from(n) << (2 * oracle::BITS)).sqrt()))
            .collect();
        [4, 31, 113]
            .into_iter()
            .for_each(|e| agrees(BlackBox(Roots(squares.clone())), &Aim::cartesian(&roots), e));
    }
    assert_eq!(
        DynSpherePoint::<i64>::snap(BlackBox(Roots(vec![0, 0])), Precision::DEFAULT),
        Err(Error::Undecided)
    );
}
