use crate::oracle::{parse, ratio};
use crate::{precision, random_place};
use fastrand::Rng;
use num_traits::ToPrimitive;
use ratsphere::crypto_bigint::I256;
use ratsphere::num_bigint::BigInt;
use ratsphere::{DynSpherePoint, Error, SpherePoint};
use std::hash::{BuildHasher, RandomState};

#[test]
fn equality_order_and_hash_go_by_value() {
    let (plain, scaled) = (
        SpherePoint::new([3_i64, -4, 0], 5).unwrap(),
        SpherePoint::new([300, -400, 0], 500).unwrap(),
    );
    let hasher = RandomState::new();
    assert!(plain == scaled && hasher.hash_one(plain) == hasher.hash_one(scaled));
    assert_eq!((scaled.reduced().numerators(), scaled.denominator_bits()), (&[3, -4, 0], 3));
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let [a, b] = [0; 2].map(|_| {
            SpherePoint::<3, i64>::snap(random_place(&mut rng), precision(rng.u32(4..6))).unwrap()
        });
        let value = |point| {
            parse(point)[..3]
                .iter()
                .map(|n| ratio(n.clone(), parse(point)[3].clone()))
                .collect::<Vec<_>>()
        };
        assert_eq!(a.cmp(&b), value(a).cmp(&value(b)));
        assert_eq!(a.to_rationals().to_vec(), value(a));
    }
}

#[test]
fn points_survive_text_bytes_floats_and_other_words() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let place = random_place(&mut rng);
        let point = SpherePoint::<3, i64>::snap(place, precision(31)).unwrap();
        assert_eq!(point.to_string().parse(), Ok(point));
        assert_eq!(SpherePoint::from_le_bytes(&point.to_le_bytes::<32>()), Ok(point));
        assert_eq!(point.to_le_bytes::<32>()[8..16], point.numerators()[1].to_le_bytes());
        assert_eq!(point.to_f64(), point.to_rationals().map(|value| value.to_f64().unwrap()));
        let wide = point.convert::<I256>().unwrap();
        assert_eq!(SpherePoint::from_le_bytes(&wide.to_le_bytes::<128>()), Ok(wide));
        assert_eq!(wide.convert::<BigInt>().unwrap().convert(), Ok(point));
        assert_eq!(point.convert::<i32>(), Err(Error::WordTooSmall));
        assert_eq!(DynSpherePoint::from(point).try_into(), Ok(point));
        let ratsphere::LatLon { lat, lon } = point.to_lat_lon();
        assert!(
            (lat - place.lat).abs() < 1e-7
                && (lon - place.lon).abs() * lat.to_radians().cos() < 1e-7
        );
    }
    assert_eq!(
        SpherePoint::new([3_i64 << 40, 4 << 40], 5 << 40)
            .unwrap()
            .convert::<i32>()
            .unwrap()
            .to_string(),
        "3/5 4/5"
    );
}

#[test]
fn nothing_off_the_sphere_becomes_a_point() {
    assert_eq!(SpherePoint::new([1_i64, 1, 0], 1), Err(Error::NotOnSphere));
    assert_eq!(SpherePoint::new([0_i64, 0, 0], 0), Err(Error::InvalidDenominator));
    assert_eq!(SpherePoint::new([1_i64, 0, 0], -1), Err(Error::InvalidDenominator));
    assert_eq!(SpherePoint::new([i64::MIN, 0, 0], i64::MAX), Err(Error::NotOnSphere));
    // These would pass if squares wrapped.
    assert_eq!(SpherePoint::new([1_i64 << 32, 1, 0], 1), Err(Error::NotOnSphere));
    assert_eq!("3/5 4/5 1/9".parse::<SpherePoint>(), Err(Error::NotOnSphere));
    assert_eq!("1/0 0 0".parse::<SpherePoint>(), Err(Error::InvalidDenominator));
    assert_eq!(
        "1 0".parse::<SpherePoint>(),
        Err(Error::DimensionMismatch { expected: 3, found: 2 })
    );
    assert_eq!(SpherePoint::<3, i64>::from_le_bytes(&[1; 32]), Err(Error::NotOnSphere));
    assert_eq!(
        SpherePoint::<3, i64>::from_le_bytes(&[0; 31]),
        Err(Error::LengthMismatch { expected: 32, found: 31 })
    );
}

#[cfg(feature = "serde")]
#[test]
fn serde_writes_text_and_checks_what_it_reads() {
    let point: SpherePoint = "3/5 -4/5 0".parse().unwrap();
    assert_eq!(serde_json::to_string(&point).unwrap(), r#""3/5 -4/5 0""#);
    assert_eq!(
        serde_json::from_str::<DynSpherePoint<i64>>(r#""3/5 -4/5 0""#).unwrap(),
        point.into()
    );
    assert!(serde_json::from_str::<SpherePoint>(r#""3/5 3/5 0""#).is_err());
}
