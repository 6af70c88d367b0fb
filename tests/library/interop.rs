//! The traits and types of other crates.

#[cfg(feature = "arbitrary")]
#[test]
fn any_bytes_give_valid_values() {
    use arbitrary::Unstructured;
    use ratsphere::{Key, LatLon, SpherePoint};
    let (mut rng, mut charts, mut poles) = (fastrand::Rng::with_seed(1), [0; 6], 0);
    for length in 0..3000 {
        let bytes = Vec::from_iter((0..length % 90).map(|_| rng.u8(..)));
        let (key, place, narrow, wide): (Key, LatLon, SpherePoint<3, i32>, SpherePoint<5, i128>) =
            Unstructured::new(&bytes).arbitrary().unwrap();
        assert!(key <= Key::MAX && place.lat.abs() <= 90.0 && place.lon.abs() <= 180.0);
        assert!(
            [crate::oracle::parse(narrow), crate::oracle::parse(wide)]
                .iter()
                .all(|point| crate::oracle::is_on_sphere(point))
        );
        charts[(key.to_u64() >> 50) as usize / 2696] += 1;
        poles += usize::from(place.lat == 90.0);
    }
    assert!(charts.iter().all(|&count| count > 300) && poles > 30, "{charts:?} {poles}");
}

#[cfg(feature = "bytemuck")]
#[test]
fn casts_keep_points_on_the_sphere() {
    use bytemuck::{cast_slice, checked::try_cast_slice};
    use ratsphere::{E7, Key, LatLon, SpherePoint};
    let points = [SpherePoint::new([2_i64, -3, 6], 7).unwrap(), SpherePoint::default()];
    assert_eq!(cast_slice::<_, i64>(&points), [2, -3, 6, 7, 1, 0, 0, 1]);
    assert_eq!(try_cast_slice::<i64, SpherePoint>(&[2, -3, 6, 7, 1, 0, 0, 1]).unwrap(), points);
    for wrong in [[2, -3, 6, 8], [0; 4], [1, 0, 0, -1], [i64::MIN; 4]] {
        assert!(try_cast_slice::<i64, SpherePoint>(&wrong).is_err());
    }
    assert_eq!(cast_slice::<_, u64>(&[Key::MAX]), [Key::MAX.to_u64()]);
    assert!(
        try_cast_slice::<u64, Key>(&[7]).is_ok()
            && try_cast_slice::<u64, Key>(&[u64::MAX]).is_err()
    );
    assert_eq!(cast_slice::<i32, LatLon<E7>>(&[1, 2]), [LatLon::from_e7(1, 2)]);
}

#[cfg(feature = "serde")]
#[test]
fn stored_serde_forms_open() {
    use ratsphere::key::KeyRange;
    use ratsphere::{E7, Key, LatLon, region::Region, shape::Shape};
    type All = (Key, KeyRange, LatLon, LatLon<E7>, Region, Shape);
    let key = Key::new(0xc250_2a06_0102_0304).unwrap();
    let all: All = (
        key,
        KeyRange { first: Key::MIN, last: key },
        LatLon::new(48.5, -9.25),
        LatLon::from_e7(1, -2),
        Region::from_bytes(include_bytes!("../golden/region-v1.bin")).unwrap(),
        Shape::from_bytes(include_bytes!("../golden/shape-v1.bin")).unwrap(),
    );
    let (json, binary) =
        (serde_json::to_string(&all).unwrap(), postcard::to_allocvec(&all).unwrap());
    let start = r#"["14001737446769951492",{"first":"0","last":"14001737446769951492"},{"lat":48.5,"lon":-9.25},{"lat":1,"lon":-2},["#;
    assert_eq!(json[..start.len()], *start);
    assert_eq!(postcard::to_allocvec(&key).unwrap(), [0xc2, 0x50, 0x2a, 6, 1, 2, 3, 4]);
    for json in [&json, include_str!("../golden/serde-v1.json")] {
        assert_eq!(serde_json::from_str::<All>(json).unwrap(), all);
    }
    for binary in [&binary[..], include_bytes!("../golden/serde-v1.postcard")] {
        assert_eq!(postcard::from_bytes::<All>(binary).unwrap(), all);
    }
    assert!(
        serde_json::from_str::<Key>("1.4e19").is_err()
            && postcard::from_bytes::<Key>(&[255; 8]).is_err()
    );
    assert!(
        serde_json::from_str::<Shape>("[1, 2, 3]")
            .unwrap_err()
            .to_string()
            .contains("not a valid shape")
    );
}

#[cfg(feature = "geo-types")]
#[test]
fn geometries_of_geo_types_come_back() {
    use ratsphere::geo_types::{
        Geometry, GeometryCollection, MultiPoint, Point, Rect, line_string, polygon,
    };
    use ratsphere::{Error, Key, LatLon, SpherePoint, shape::Shape};
    let (point, other) = (Point::new(9.25, 48.5), Point::new(-170.0, -3.0));
    let line = line_string![(x: 179.0, y: 5.0), (x: -179.0, y: 6.0)];
    let area = polygon![(x: 0.0, y: 0.0), (x: 1.0, y: 0.0), (x: 0.0, y: 1.0)];
    let both = MultiPoint(vec![point, other]);
    let mixed =
        GeometryCollection(vec![both.clone().into(), line.clone().into(), area.clone().into()]);
    let all = [
        point.into(),
        both.into(),
        MultiPoint(vec![]).into(),
        line.into(),
        area.into(),
        Geometry::GeometryCollection(mixed),
    ];
    for given in all {
        assert_eq!(Geometry::from(&Shape::try_from(&given).unwrap()), given);
    }
    let square = Shape::try_from(&Geometry::from(Rect::new((0.0, 0.0), (0.01, 0.01)))).unwrap();
    assert!((square.region().area() / 0.01_f64.to_radians().powi(2) - 1.0).abs() < 1e-4);

    let key = Key::try_from(point).unwrap();
    assert_eq!(
        (LatLon::from(point), Key::snap(LatLon::new(48.5, 9.25))),
        (LatLon::new(48.5, 9.25), Ok(key))
    );
    assert!(
        (Point::from(key).x() - 9.25).abs() < 1e-7
            && SpherePoint::try_from(point) == Ok(key.into())
    );
    assert_eq!(Shape::try_from(&Point::new(48.5, 170.0)), Err(Error::LatitudeOutOfRange));
}
