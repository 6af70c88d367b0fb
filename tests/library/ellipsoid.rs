use crate::oracle::{Aim, exact, parse, ratio};
use crate::{precision, random_place};
use fastrand::Rng;
use ratsphere::geometry::Ellipsoid;
use ratsphere::num_bigint::BigInt;
use ratsphere::num_rational::BigRational;
use ratsphere::{Error, LatLon, SpherePoint, Strategy, Word};

fn is_on<W: Word>(ellipsoid: &Ellipsoid, point: &SpherePoint<3, W>) -> bool {
    ellipsoid
        .position(point)
        .iter()
        .zip(ellipsoid.axes())
        .map(|(x, axis)| (x / axis).pow(2))
        .sum::<BigRational>()
        == ratio(1, 1)
}

/// The textbook formula, with the prime vertical radius.
fn earth_centred(place: LatLon) -> [f64; 3] {
    let (flattening, (sin, cos), lon) =
        (1.0 / 298.257223563, place.lat.to_radians().sin_cos(), place.lon.to_radians());
    let eccentricity_squared = flattening * (2.0 - flattening);
    let radius = 6_378_137.0 / (1.0 - eccentricity_squared * sin * sin).sqrt();
    [
        radius * cos * lon.cos(),
        radius * cos * lon.sin(),
        radius * (1.0 - eccentricity_squared) * sin,
    ]
}

#[test]
fn wgs84_points_are_exact_and_within_the_distance() {
    let (earth, mut rng) = (Ellipsoid::wgs84(), Rng::with_seed(1));
    assert_eq!(earth.precision_for(0.005), Ok(precision(31)));
    for (round, metres) in (0..300).zip([1000.0, 0.005, 1e-6].into_iter().cycle()) {
        let (place, strategy) = (
            random_place(&mut rng),
            [Strategy::FixedPoint, Strategy::Smallest, Strategy::Lattice, Strategy::JacobiPerron]
                [round % 4],
        );
        let found = SpherePoint::<3, i128>::snap_with(
            earth.geodetic(place).unwrap(),
            earth.precision_for(metres).unwrap(),
            strategy,
        );
        let point = found.unwrap().point;
        assert!(is_on(&earth, &point));
        let gap = earth
            .position_f64(&point)
            .iter()
            .zip(earth_centred(place))
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>()
            .sqrt();
        assert!(gap <= metres + 5e-9, "{place:?}");
        let LatLon { lat, lon } = earth.to_geodetic(&point).unwrap();
        assert!(
            (lat - place.lat).hypot((lon - place.lon) * lat.to_radians().cos()) * 110_000.0
                < 1.01 * metres
        );
    }
}

#[test]
fn any_spheroid_snaps_its_pre_image_and_the_batch_agrees() {
    let mut rng = Rng::with_seed(2);
    for [a, c] in
        [[6_378_137.0, 6_356_752.3], [1.0, 1.0], [1.0, 1.99], [2.0, 1.0], [1.0, 1e-9], [1e-40, 3.0]]
    {
        let spheroid = Ellipsoid::new([a, a, c]).unwrap();
        let mut places: Vec<LatLon> = (0..30).map(|_| random_place(&mut rng)).collect();
        places.extend(
            [(90.0, 0.0), (-45.0, 0.0), (0.0, 45.0), (20.0, -135.0), (0.0, 180.0)]
                .map(|(lat, lon)| LatLon::new(lat, lon)),
        );
        let mut batch = vec![SpherePoint::<3, i64>::default(); places.len()];
        spheroid.snap_batch(&places, precision(31), &mut batch).unwrap();
        for (place, from_batch) in places.into_iter().zip(batch) {
            let aim = Aim::place(place.lat, place.lon).stretched(&[a, a, c].map(exact));
            assert_eq!(parse(from_batch.reduced()), aim.fixed_point(31), "{a} {c} {place:?}");
            for e in [31, 53, 113, 260] {
                let point =
                    SpherePoint::<3, BigInt>::snap(spheroid.geodetic(place).unwrap(), precision(e))
                        .unwrap();
                assert_eq!(parse(point.reduced()), aim.fixed_point(e), "{a} {c} {place:?}");
            }
        }
    }
}

#[test]
fn a_vector_gives_the_surface_point_on_its_ray() {
    let ellipsoid = Ellipsoid::new([3, 2, 1]).unwrap();
    let point = SpherePoint::<3, i64>::snap_with(
        ellipsoid.ray([90, 80, -120]).unwrap(),
        precision(31),
        Strategy::Smallest,
    )
    .unwrap()
    .point;
    assert_eq!(ellipsoid.position(&point), [ratio(9, 13), ratio(8, 13), ratio(-12, 13)]);
    assert_eq!(ellipsoid.geodetic(LatLon::new(1, 2)).unwrap_err(), Error::NotASpheroid);
    assert_eq!(ellipsoid.to_geodetic(&point), Err(Error::NotASpheroid));
    assert_eq!(
        [[1.0, 0.0, 1.0], [1.0, 1.0, -2.0]].map(Ellipsoid::new),
        [Err(Error::InvalidAxis), Err(Error::InvalidAxis)]
    );
    assert_eq!(Ellipsoid::new([1.0, f64::NAN, 1.0]), Err(Error::NotFinite));
}
